//! Aigner's canonical star forest N(k): what fits in it is solvable, and what it does not majorize is not.

use std::cmp::Reverse;

use itertools::Itertools;

use super::{Budget, Part};

/// N(k) as runs of `(width, number of slots)`, widest first. Requires `budget <= 64`.
pub fn slot_runs(budget: Budget) -> impl Iterator<Item = (u128, u128)> {
    let (mut width, mut binomial) = (1u128 << budget, 1u128);
    (0..=budget).map(move |j| {
        let run = (width, 1 << j.saturating_sub(1));
        width -= binomial;
        binomial = binomial * u128::from(budget - j) / u128::from(j + 1);
        run
    })
}

/// The widths of the slots of N(k), in order.
pub fn slot_widths(budget: Budget) -> impl Iterator<Item = u128> {
    slot_runs(budget).flat_map(|(width, count)| (0..count).map(move |_| width))
}

/// The total width of the first `count` slots.
fn slot_prefix(budget: Budget, mut count: u128) -> u128 {
    let take = |(width, slots): (u128, u128)| {
        let used = slots.min(count);
        count -= used;
        width * used
    };
    slot_runs(budget).map(take).sum()
}

/// Whether the parts are stars that fit one to a slot. Requires falling widths, as in a `State`.
pub fn fits_coordinatewise(parts: &[Part], budget: Budget) -> bool {
    if !parts.iter().all(|part| part.is_star()) {
        return false;
    }
    let mut widths = slot_widths(budget);
    parts.iter().all(|part| widths.next().is_some_and(|width| u128::from(part.n) <= width))
}

/// The widest `stars` stars of a state's full expansion hold more edges than as many slots do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Violation {
    /// The number of stars in the prefix.
    pub stars: u128,
    /// The edges that they hold.
    pub edges: u128,
    /// The edges that as many slots hold.
    pub capacity: u128,
}

/// A prefix that violates weak majorization by N(k), after each part n:m becomes m stars of width n.
///
/// The slots' prefix sums are concave, so the ends of the runs are the only places to look.
pub fn majorization_violation(parts: &[Part], budget: Budget) -> Option<Violation> {
    let (mut stars, mut edges) = (0, 0);
    parts.iter().sorted_by_key(|part| Reverse(part.n)).find_map(|part| {
        stars += u128::from(part.m);
        edges += u128::from(part.mass());
        let capacity = slot_prefix(budget, stars);
        (edges > capacity).then_some(Violation { stars, edges, capacity })
    })
}
