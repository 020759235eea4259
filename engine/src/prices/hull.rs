//! The convex hull of the solvable states of one small budget. Its facets are the strongest price
//! functions there, and every level above inherits the gain.

use itertools::Itertools;

use super::lp::{LpBackend, MOST_ROUNDS};
use super::{CAPACITY, Demand, kernel, solvable_cores};
use crate::model::{Budget, Part, mass, words};

/// Too little to outweigh any demand, and enough to stand out from the simplex's rounding noise.
const BASE_PROFIT: f64 = 1e-3;

/// The budget whose solvable states are few enough to list.
pub const HULL_LEVEL: Budget = 3;

/// A state priced less than this above the capacity does not become a row; scaling takes care of it.
const TOLERANCE: f32 = 1e-5;

/// Above the rounding error of a state's load in `f32`.
const ROUNDING_MARGIN: f64 = 2e-6;

/// The solvable states of `HULL_LEVEL`, as points with one coordinate for each part.
pub struct Hull {
    parts: Vec<Part>,
    /// `counts[part][state]`, for each solvable core filled up with units; whole strips long.
    counts: Vec<Vec<f32>>,
}

impl Default for Hull {
    fn default() -> Hull {
        let cores = solvable_cores(HULL_LEVEL);
        let parts: Vec<Part> = cores.iter().flatten().copied().chain([Part::UNIT]).sorted().dedup().collect();
        let mut counts = vec![vec![0.0; cores.len().next_multiple_of(kernel::STRIP)]; parts.len()];
        for (state, core) in cores.iter().enumerate() {
            counts[0][state] = (words(HULL_LEVEL) - mass(core)) as f32;
            core.iter().for_each(|part| counts[parts.partition_point(|other| other < part)][state] += 1.0);
        }
        Hull { parts, counts }
    }
}

impl Hull {
    /// The facet that prices `demand` highest, and that load.
    ///
    /// The LP has a price for each part, and asks that no solvable state cost more than 1. It starts with
    /// the single parts, and adds the states that its prices violate most until there is none.
    pub fn best_facet(&self, demand: &Demand, backend: LpBackend) -> Option<(f64, Vec<(Part, u32)>)> {
        let mut master = backend.master();
        for _ in &self.parts {
            master.add_row(1.0, &|_| 0.0);
        }
        for (index, part) in self.parts.iter().enumerate() {
            // A little profit for every part prices the absent ones as high as they can go.
            let wanted = demand.iter().find(|(other, _)| other == part).map_or(0.0, |&(_, weight)| weight);
            master.add_column(f64::from(wanted) + BASE_PROFIT, &|row| f64::from(row == index));
        }
        let mut highest = 1.0;
        let mut prices = vec![0.0; self.parts.len()];
        for _ in 0..MOST_ROUNDS {
            master.optimise()?;
            master.prune(&|row| row >= self.parts.len());
            prices.fill(0.0);
            master.primal().into_iter().for_each(|(part, price)| prices[part] = price);
            let rows: Vec<_> =
                prices.iter().zip(&self.counts).map(|(&price, row)| (price as f32, &row[..])).collect();
            let worst = kernel::best_sums(&rows, self.counts[0].len());
            highest = worst.iter().map(|&(load, _)| load).fold(1.0, f32::max);
            let violated = worst.into_iter().filter(|&(load, _)| load > 1.0 + TOLERANCE).collect_vec();
            if violated.is_empty() {
                break;
            }
            for (_, state) in violated {
                master.add_row(1.0, &|part| self.counts[part][state].into());
            }
        }
        // The margin covers the rounding of `highest`, so that no state is priced above the capacity.
        let scale = (1.0 - ROUNDING_MARGIN) / f64::from(highest);
        let facet = self
            .parts
            .iter()
            .zip(&prices)
            .map(|(&part, price)| (part, (price * scale * f64::from(CAPACITY)) as u32));
        let price_of =
            |part: &Part| self.parts.binary_search(part).map_or(0.0, |index| prices[index] * scale);
        Some((demand.iter().map(|(part, weight)| price_of(part) * f64::from(*weight)).sum(), facet.collect()))
    }
}
