//! The one-level LP: cut each part fractionally so that the children's load, under the pool one level
//! down, is least. Its multipliers are the weights of the best inequality.
//!
//! Rows (functions) and columns (options) are both generated. Each part starts wholly on a key option,
//! and a column moves a share of it to another.

use std::sync::Arc;

use super::lp::{LpBackend, MOST_ROUNDS, Master};
use super::{Blend, CAPACITY, Demand, Function, Grid, PoolCache, PricePool, WEIGHT_TOTAL, kernel};
use crate::model::{Outcome, Part, Pick};
use crate::tuning::{self, costs};
use crate::work::Work;

/// Loads are multiplied by this in the master, to be near the shares in size.
const SCALE: f64 = 64.0;
/// The master maximises this minus the load, so that its origin is feasible.
const CEILING: f64 = 4096.0;
/// An option that saves less than this may only look cheaper, because the tables are `f32`.
const LEAST_SAVING: f64 = 3e-7;
/// A smaller share of a part is rounding noise.
const LEAST_SHARE: f32 = 1e-6;
/// Added before a weight is rounded down, so that rounding noise cannot cost a whole unit.
const WEIGHT_NOISE: f64 = 1e-6;

/// One part of the state that an LP cuts.
pub struct LpPart {
    /// Its shores.
    pub part: Part,
    /// Its number of copies, which may be fractional.
    pub weight: f32,
    /// `None` allows every open option.
    pub options: Option<Vec<Pick>>,
}

/// When the LP has been solved well enough.
#[derive(Clone, Copy)]
pub struct LpGoal {
    /// The gap between the bounds that may stay.
    pub gap: f64,
    /// A lower bound above this is enough.
    pub above: f64,
    /// An upper bound below this is enough.
    pub below: f64,
}

impl LpGoal {
    /// A goal that only closing the gap meets.
    pub fn within(gap: f64) -> LpGoal {
        LpGoal { gap, above: f64::INFINITY, below: 0.0 }
    }
}

/// With no restricted part the two pure children are interchangeable, and `Zero` stands for their mean.
type Side = Outcome;

enum Row {
    /// The load of one child under one function is at most the objective's.
    Load { function: Arc<Function>, side: Side },
    /// The shares that columns move away from the key of this part add up to at most 1.
    Shares { index: usize },
}

/// One option of the part with this index.
#[derive(Clone, Copy)]
struct Column {
    index: usize,
    pick: Pick,
    cells: [u32; 4],
}

/// The LP of one fractional state, with the best bounds on its load so far.
pub struct Relaxation<'a> {
    pool: &'a PricePool,
    parts: Vec<LpPart>,
    /// Whether no part is restricted to listed options.
    symmetric: bool,
    master: Box<dyn Master>,
    /// By part, the option that holds whatever share no column has taken.
    keys: Vec<Column>,
    has_shares_row: Vec<bool>,
    /// Column 0 of the master is the objective; the rest are these.
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// By side, the functions mixed by the present multipliers.
    tables: [Vec<f32>; 3],
    /// The multipliers of the best lower bound, by row.
    multipliers: Vec<(usize, f64)>,
    /// Whether the master has failed numerically. The bounds so far still hold.
    failed: bool,
    /// The load that the inequality of `blends` gives the state.
    pub lower: f64,
    /// No mix of the functions at hand gives more than this.
    pub upper: f64,
    /// The work done since the caller last took it.
    pub work: Work,
}

impl<'a> Relaxation<'a> {
    /// Starts from the weighted functions of `start`, which is not empty. Fails if a part has no option.
    pub fn new(
        pool: &'a PricePool,
        backend: LpBackend,
        parts: Vec<LpPart>,
        start: Vec<(Side, f64, Arc<Function>)>,
    ) -> Option<Self> {
        let mut lp = Relaxation {
            pool,
            symmetric: parts.iter().all(|index| index.options.is_none()),
            has_shares_row: vec![false; parts.len()],
            parts,
            master: backend.master(),
            keys: Vec::new(),
            columns: Vec::new(),
            rows: Vec::new(),
            tables: Default::default(),
            multipliers: Vec::new(),
            failed: false,
            lower: 0.0,
            upper: f64::INFINITY,
            work: Work::ZERO,
        };
        let total: f64 = start.iter().map(|&(_, weight, _)| weight).sum();
        for (row, (side, weight, function)) in start.into_iter().enumerate() {
            lp.rows.push(Row::Load { function, side });
            lp.multipliers.push((row, weight / total));
        }
        lp.mix_tables(&lp.multipliers.clone());
        for index in 0..lp.parts.len() {
            let (cost, key) = lp.cheapest(index)?;
            lp.lower += cost;
            lp.keys.push(key);
        }
        for row in std::mem::take(&mut lp.rows) {
            lp.add_row(row);
        }
        lp.master.add_column(1.0, &|_| 1.0);
        lp.optimise();
        Some(lp)
    }

    /// Improves the bounds. May be called again after the cache has gained functions.
    ///
    /// Each round first adds rows: pricing the fractional children under the whole cache gives an upper
    /// bound. It then adds columns: every part's cheapest option under the multipliers gives a lower bound.
    pub fn solve(&mut self, cache: &mut PoolCache, goal: LpGoal) {
        self.upper = f64::INFINITY;
        for _ in 0..MOST_ROUNDS {
            let done = |lp: &Self| {
                lp.failed || lp.upper - lp.lower < goal.gap || lp.lower > goal.above || lp.upper < goal.below
            };
            let added_rows = self.generate_rows(cache, goal.gap);
            if done(self) {
                break;
            }
            if added_rows {
                self.optimise();
            }
            let added_columns = self.generate_columns();
            if added_columns {
                self.optimise();
            }
            if done(self) || !(added_rows || added_columns) {
                break;
            }
            let rows = &self.rows;
            self.master.prune(&|row| matches!(rows[row], Row::Load { .. }));
        }
        self.terms().for_each(|(_, _, function)| cache.reward(function.id));
    }

    fn optimise(&mut self) {
        match self.master.optimise() {
            Some(multiply_adds) => self.work += costs::optimising(multiply_adds),
            None => self.failed = true,
        }
    }

    fn sides(&self) -> &'static [Side] {
        if self.symmetric { &[Side::Zero, Side::One] } else { &Side::ALL }
    }

    fn add_row(&mut self, row: Row) {
        let entry = |column: usize| match column {
            0 => f64::from(matches!(row, Row::Load { .. })),
            _ => entry(&row, &self.columns[column - 1], &self.keys, &self.parts, self.symmetric),
        };
        let bound = match &row {
            Row::Shares { .. } => 1.0,
            Row::Load { function, side } => {
                let price = |key: &Column| {
                    price(function, *side, key, self.symmetric) * f64::from(self.parts[key.index].weight)
                };
                CEILING - self.keys.iter().map(price).sum::<f64>()
            }
        };
        self.master.add_row(bound, &entry);
        self.rows.push(row);
        self.work += costs::LOOKUP;
    }

    /// Adds the functions that price the fractional children above the master's load.
    fn generate_rows(&mut self, cache: &mut PoolCache, gap: f64) -> bool {
        let primal = self.master.primal();
        let objective = primal.iter().find(|&&(column, _)| column == 0).map_or(0.0, |&(_, value)| value);
        let load = (CEILING - objective) / SCALE;
        let shares = self.shares(&primal);
        let (before, mut upper) = (self.rows.len(), 0f64);
        for &side in self.sides() {
            let child = self.child_of(&shares, side);
            self.work += costs::packed(child.len() * cache.size());
            let ranking = cache.rank(self.pool, child);
            upper = upper.max(ranking[0].0.into());
            // A row must close a share of the gap, and be at least half as good as the best.
            let cutoff = (load + tuning::gap_beside(gap)).max(load.midpoint(ranking[0].0.into()));
            let mut last = usize::MAX;
            for &(score, slot) in &ranking[..tuning::BEST_FUNCTIONS] {
                if f64::from(score) > cutoff && std::mem::replace(&mut last, slot) != slot {
                    self.add_row(Row::Load { function: cache.function(slot).clone(), side });
                }
            }
        }
        self.upper = self.upper.min(upper);
        self.rows.len() > before
    }

    /// Adds, for each part, its cheapest option under the master's multipliers if that beats the ones in use.
    fn generate_columns(&mut self) -> bool {
        let dual = self.master.dual();
        let mut rebates = vec![0.0; self.parts.len()];
        for &(row, multiplier) in &dual {
            if let Row::Shares { index } = self.rows[row] {
                rebates[index] = multiplier / SCALE;
            }
        }
        self.mix_tables(&dual);
        let (before, mut lower) = (self.columns.len(), 0.0);
        for (index, rebate) in rebates.into_iter().enumerate() {
            // A limit proved meanwhile can close a part's last option.
            let Some((cost, column)) = self.cheapest(index) else { continue };
            lower += cost;
            if cost < self.cost(&self.keys[index]) - rebate - LEAST_SAVING {
                self.add_column(column);
            }
        }
        if lower > self.lower {
            (self.lower, self.multipliers) = (lower, dual);
        }
        self.columns.len() > before
    }

    fn add_column(&mut self, column: Column) {
        if !std::mem::replace(&mut self.has_shares_row[column.index], true) {
            self.add_row(Row::Shares { index: column.index });
        }
        self.master
            .add_column(0.0, &|row| entry(&self.rows[row], &column, &self.keys, &self.parts, self.symmetric));
        self.columns.push(column);
        self.work += costs::LOOKUP;
    }

    /// Fills `tables` from multipliers by row.
    fn mix_tables(&mut self, multipliers: &[(usize, f64)]) {
        for &side in self.sides() {
            let scale = if self.symmetric && side == Side::Zero { 0.5 } else { 1.0 } / f64::from(CAPACITY);
            let term = |&(row, multiplier): &(usize, f64)| match &self.rows[row] {
                Row::Load { function, side: own } if *own == side => {
                    Some(((multiplier * scale) as f32, &*function.table))
                }
                _ => None,
            };
            let terms: Vec<_> = multipliers.iter().filter_map(term).collect();
            let table = &mut self.tables[side as usize];
            table.resize(self.pool.grid.table_len(), 0.0);
            kernel::mix_roughly(&terms, table);
            self.work += costs::packed(terms.len() * table.len());
        }
    }

    /// What an option adds to the load under `tables`.
    fn cost(&self, column: &Column) -> f64 {
        let [zero, one, two] = &self.tables;
        let two = if self.symmetric { zero } else { two };
        let [c0, c1, c2, c3] = column.cells.map(|cell| cell as usize);
        f64::from((zero[c0] + one[c1] + one[c2] + two[c3]) * self.parts[column.index].weight)
    }

    /// The option of a part that costs least under `tables`, with that cost.
    fn cheapest(&mut self, index: usize) -> Option<(f64, Column)> {
        let (grid, part): (&Grid, Part) = (&self.pool.grid, self.parts[index].part);
        let priced = |pick| {
            let column = Column { index, pick, cells: grid.piece_cells(part, pick) };
            (self.cost(&column), column)
        };
        let (cheapest, work) = match &self.parts[index].options {
            None => {
                let cheapest = kernel::cheapest_option(grid, &self.tables[0], &self.tables[1], part);
                (cheapest.map(|(_, pick)| priced(pick)), costs::vectors(part.mass() as usize / 4))
            }
            Some(options) => (
                options.iter().map(|&pick| priced(pick)).min_by(|x, y| x.0.total_cmp(&y.0)),
                costs::singly(options.len()),
            ),
        };
        self.work += work;
        cheapest
    }

    /// The options in use in a solution of the master, each with its share of its part.
    fn shares(&self, primal: &[(usize, f64)]) -> Vec<(Column, f32)> {
        let mut shares: Vec<_> = self.keys.iter().map(|&key| (key, 1.0)).collect();
        for &(column, share) in primal.iter().filter(|&&(column, _)| column > 0) {
            let column = self.columns[column - 1];
            shares[column.index].1 -= share as f32;
            shares.push((column, share as f32));
        }
        shares.retain(|&(_, share)| share > LEAST_SHARE);
        shares
    }

    /// The pieces that these shares leave on one side, with equal ones merged.
    fn child_of(&self, shares: &[(Column, f32)], side: Side) -> Demand {
        let mut child = Demand::with_capacity(2 * shares.len());
        for &(Column { index, pick, .. }, share) in shares {
            let LpPart { part, weight, .. } = self.parts[index];
            let (pieces, weight) = match side {
                Side::Zero if self.symmetric => {
                    ([Side::Zero, Side::Two].map(|side| pick.pieces(part, side)[0]), weight / 2.0)
                }
                _ => (pick.pieces(part, side), weight),
            };
            child.extend(pieces.into_iter().flatten().map(|piece| (piece, weight * share)));
        }
        child.sort_unstable_by_key(|&(part, _)| u64::from(part.m) << 32 | u64::from(part.n));
        child.dedup_by(|(part, weight), (kept_part, kept_weight)| {
            let is_repeat = part == kept_part;
            if is_repeat {
                *kept_weight += *weight;
            }
            is_repeat
        });
        child
    }

    /// One child of the fractional cut that the master holds.
    pub fn child(&self, side: Side) -> Demand {
        self.child_of(&self.shares(&self.master.primal()), side)
    }

    /// The weighted functions behind the lower bound.
    pub fn terms(&self) -> impl Iterator<Item = (Side, f64, &Arc<Function>)> {
        self.multipliers.iter().filter_map(|&(row, multiplier)| match &self.rows[row] {
            Row::Load { function, side } => Some((*side, multiplier, function)),
            Row::Shares { .. } => None,
        })
    }

    /// The lower bound's inequality in integer weights, one blend for each outcome.
    pub fn blends(&self) -> [Blend; 3] {
        let total: f64 = self.terms().map(|(_, multiplier, _)| multiplier).sum();
        let mut blends: [Blend; 3] = Default::default();
        // Rounding the running sum, pure sides first, loses no weight in all.
        let (mut exact, mut spent) = (0.0, 0);
        for &side in self.sides() {
            let copies = if self.symmetric && side == Side::Zero { 2 } else { 1 };
            for (_, multiplier, function) in self.terms().filter(|&(own, _, _)| own == side) {
                exact += multiplier / total * f64::from(WEIGHT_TOTAL);
                let weight = ((exact + WEIGHT_NOISE) as u32).min(WEIGHT_TOTAL).saturating_sub(spent) / copies;
                spent += weight * copies;
                if weight > 0 {
                    blends[side as usize].0.push((weight, function.clone()));
                }
            }
        }
        if self.symmetric {
            blends[2] = blends[0].clone();
        }
        blends
    }
}

/// What one copy of an option adds to a child's load, times `SCALE`.
#[inline]
fn price(function: &Function, side: Side, column: &Column, symmetric: bool) -> f64 {
    let at = |piece: usize| function.table[column.cells[piece] as usize];
    let doubled = match side {
        Side::Zero if symmetric => at(0) + at(3),
        Side::Zero => 2 * at(0),
        Side::One => 2 * (at(1) + at(2)),
        Side::Two => 2 * at(3),
    };
    f64::from(doubled) * (SCALE / 2.0 / f64::from(CAPACITY))
}

/// The coefficient of a column in a row.
#[inline]
fn entry(row: &Row, column: &Column, keys: &[Column], parts: &[LpPart], symmetric: bool) -> f64 {
    match row {
        Row::Shares { index } => f64::from(*index == column.index),
        Row::Load { function, side } => {
            let change = price(function, *side, column, symmetric)
                - price(function, *side, &keys[column.index], symmetric);
            change * f64::from(parts[column.index].weight)
        }
    }
}
