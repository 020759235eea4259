//! The one-level LP: cut each part fractionally so that the children's load, under the pool one level
//! down, is least. Its multipliers are the weights of the best inequality.
//!
//! Rows (functions) and columns (options) are both generated. Each part starts wholly on a key option,
//! and a column moves a share of it to another.

use std::sync::Arc;

use super::master::{LpBackend, Master};
use super::{Blend, CAPACITY, Demand, Function, Grid, Pool, Shelf, WEIGHT_TOTAL, kernel};
use crate::model::{Outcome, Part, Pick};

/// Loads are multiplied by this in the master, to be near the shares in size.
const SCALE: f64 = 64.0;
/// The master maximises this minus the load, so that its origin is feasible.
const CEILING: f64 = 4096.0;
const MOST_ROUNDS: usize = 200;
const ROWS_A_ROUND: usize = 3;

pub struct Item {
    pub part: Part,
    pub weight: f32,
    /// `None` allows every open option.
    pub options: Option<Vec<Pick>>,
}

/// When the LP has been solved well enough.
#[derive(Clone, Copy)]
pub struct Goal {
    /// The gap between the bounds that may stay.
    pub gap: f64,
    /// A lower bound above this is enough.
    pub above: f64,
    /// An upper bound below this is enough.
    pub below: f64,
}

impl Goal {
    pub fn within(gap: f64) -> Goal {
        Goal { gap, above: f64::INFINITY, below: 0.0 }
    }
}

/// With no restricted item the two pure children are interchangeable, and `Zero` stands for their mean.
type Side = Outcome;

enum Row {
    Load { function: Arc<Function>, side: Side },
    Shares { item: usize },
}

#[derive(Clone, Copy)]
struct Column {
    item: usize,
    pick: Pick,
    cells: [u32; 4],
}

pub struct Relaxation<'a> {
    pool: &'a Pool,
    items: Vec<Item>,
    symmetric: bool,
    master: Box<dyn Master>,
    keys: Vec<Column>,
    has_shares_row: Vec<bool>,
    /// Column 0 of the master is the objective; the rest are these.
    columns: Vec<Column>,
    rows: Vec<Row>,
    tables: [Vec<f32>; 3],
    /// The multipliers of the best lower bound, by row.
    multipliers: Vec<(usize, f64)>,
    failed: bool,
    pub lower: f64,
    pub upper: f64,
    /// In nanoseconds, roughly.
    pub work: u64,
}

impl<'a> Relaxation<'a> {
    /// Starts from the weighted functions of `start`, which is not empty. Fails if an item has no option.
    pub fn new(
        pool: &'a Pool,
        backend: LpBackend,
        items: Vec<Item>,
        start: Vec<(Side, f64, Arc<Function>)>,
    ) -> Option<Self> {
        let mut lp = Relaxation {
            pool,
            symmetric: items.iter().all(|item| item.options.is_none()),
            has_shares_row: vec![false; items.len()],
            items,
            master: backend.master(),
            keys: Vec::new(),
            columns: Vec::new(),
            rows: Vec::new(),
            tables: Default::default(),
            multipliers: Vec::new(),
            failed: false,
            lower: 0.0,
            upper: f64::INFINITY,
            work: 0,
        };
        let total: f64 = start.iter().map(|&(_, weight, _)| weight).sum();
        for (row, (side, weight, function)) in start.into_iter().enumerate() {
            lp.rows.push(Row::Load { function, side });
            lp.multipliers.push((row, weight / total));
        }
        lp.mix_tables(&lp.multipliers.clone());
        for item in 0..lp.items.len() {
            let (cost, key) = lp.cheapest(item)?;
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

    /// Improves the bounds. May be called again after the shelf has gained functions.
    pub fn solve(&mut self, shelf: &mut Shelf, goal: Goal) {
        self.upper = f64::INFINITY;
        for _ in 0..MOST_ROUNDS {
            let done = |lp: &Self| {
                lp.failed || lp.upper - lp.lower < goal.gap || lp.lower > goal.above || lp.upper < goal.below
            };
            let added_rows = self.generate_rows(shelf, goal.gap / 4.0);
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
        self.terms().for_each(|(_, _, function)| shelf.reward(function.id));
    }

    fn optimise(&mut self) {
        match self.master.optimise() {
            Some(work) => self.work += 500 + work / 3,
            None => self.failed = true,
        }
    }

    fn sides(&self) -> &'static [Side] {
        if self.symmetric { &[Side::Zero, Side::One] } else { &Side::ALL }
    }

    fn add_row(&mut self, row: Row) {
        let entry = |column: usize| match column {
            0 => f64::from(matches!(row, Row::Load { .. })),
            _ => entry(&row, &self.columns[column - 1], &self.keys, &self.items, self.symmetric),
        };
        let bound = match &row {
            Row::Shares { .. } => 1.0,
            Row::Load { function, side } => {
                let price = |key: &Column| {
                    price(function, *side, key, self.symmetric) * f64::from(self.items[key.item].weight)
                };
                CEILING - self.keys.iter().map(price).sum::<f64>()
            }
        };
        self.master.add_row(bound, &entry);
        self.rows.push(row);
        self.work += 300;
    }

    /// Adds the functions that price the fractional children above the master's load.
    fn generate_rows(&mut self, shelf: &mut Shelf, margin: f64) -> bool {
        let primal = self.master.primal();
        let objective = primal.iter().find(|&&(column, _)| column == 0).map_or(0.0, |&(_, value)| value);
        let load = (CEILING - objective) / SCALE;
        let shares = self.shares(&primal);
        let (before, mut upper) = (self.rows.len(), 0f64);
        for &side in self.sides() {
            let child = self.child_of(&shares, side);
            self.work += (child.len() * shelf.size() / 16) as u64;
            let ranking = shelf.rank(self.pool, child);
            upper = upper.max(ranking[0].0.into());
            let cutoff = load + margin.max(2e-6).max((f64::from(ranking[0].0) - load) / 2.0);
            let mut last = usize::MAX;
            for &(score, slot) in &ranking[..ROWS_A_ROUND] {
                if f64::from(score) > cutoff && std::mem::replace(&mut last, slot) != slot {
                    self.add_row(Row::Load { function: shelf.function(slot).clone(), side });
                }
            }
        }
        self.upper = self.upper.min(upper);
        self.rows.len() > before
    }

    /// Adds, for each part, its cheapest option under the master's multipliers if that beats the ones in use.
    fn generate_columns(&mut self) -> bool {
        let dual = self.master.dual();
        let mut rebates = vec![0.0; self.items.len()];
        for &(row, multiplier) in &dual {
            if let Row::Shares { item } = self.rows[row] {
                rebates[item] = multiplier / SCALE;
            }
        }
        self.mix_tables(&dual);
        let (before, mut lower) = (self.columns.len(), 0.0);
        for (item, rebate) in rebates.into_iter().enumerate() {
            // A limit proved meanwhile can close a part's last option.
            let Some((cost, column)) = self.cheapest(item) else { continue };
            lower += cost;
            if cost < self.cost(&self.keys[item]) - rebate - 3e-7 {
                self.add_column(column);
            }
        }
        if lower > self.lower {
            (self.lower, self.multipliers) = (lower, dual);
        }
        self.columns.len() > before
    }

    fn add_column(&mut self, column: Column) {
        if !std::mem::replace(&mut self.has_shares_row[column.item], true) {
            self.add_row(Row::Shares { item: column.item });
        }
        self.master
            .add_column(0.0, &|row| entry(&self.rows[row], &column, &self.keys, &self.items, self.symmetric));
        self.columns.push(column);
        self.work += 400;
    }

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
            self.work += (terms.len() * table.len() / 16) as u64;
        }
    }

    fn cost(&self, column: &Column) -> f64 {
        let [zero, one, two] = &self.tables;
        let two = if self.symmetric { zero } else { two };
        let [c0, c1, c2, c3] = column.cells.map(|cell| cell as usize);
        f64::from((zero[c0] + one[c1] + one[c2] + two[c3]) * self.items[column.item].weight)
    }

    fn cheapest(&mut self, item: usize) -> Option<(f64, Column)> {
        let (grid, part): (&Grid, Part) = (&self.pool.grid, self.items[item].part);
        let priced = |pick| {
            let column = Column { item, pick, cells: grid.piece_cells(part, pick) };
            (self.cost(&column), column)
        };
        let (cheapest, work) = match &self.items[item].options {
            None => {
                let cheapest = kernel::cheapest_option(grid, &self.tables[0], &self.tables[1], part);
                (cheapest.map(|(_, pick)| priced(pick)), 40 + part.mass() / 4)
            }
            Some(options) => (
                options.iter().map(|&pick| priced(pick)).min_by(|x, y| x.0.total_cmp(&y.0)),
                3 * options.len() as u64,
            ),
        };
        self.work += work;
        cheapest
    }

    fn shares(&self, primal: &[(usize, f64)]) -> Vec<(Column, f32)> {
        let mut shares: Vec<_> = self.keys.iter().map(|&key| (key, 1.0)).collect();
        for &(column, share) in primal.iter().filter(|&&(column, _)| column > 0) {
            let column = self.columns[column - 1];
            shares[column.item].1 -= share as f32;
            shares.push((column, share as f32));
        }
        shares.retain(|&(_, share)| share > 1e-6);
        shares
    }

    fn child_of(&self, shares: &[(Column, f32)], side: Side) -> Demand {
        let mut child = Demand::with_capacity(2 * shares.len());
        for &(Column { item, pick, .. }, share) in shares {
            let Item { part, weight, .. } = self.items[item];
            let (pieces, weight) = match side {
                Side::Zero if self.symmetric => {
                    ([Side::Zero, Side::Two].map(|side| pick.pieces(part, side)[0]), weight / 2.0)
                }
                _ => (pick.pieces(part, side), weight),
            };
            child.extend(pieces.into_iter().flatten().map(|piece| (piece, weight * share)));
        }
        child.sort_unstable_by_key(|&(part, _)| u64::from(part.m) << 32 | u64::from(part.n));
        child.dedup_by(|next, kept| next.0 == kept.0 && (kept.1 += next.1, true).1);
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
                let weight = ((exact + 1e-6) as u32).min(WEIGHT_TOTAL).saturating_sub(spent) / copies;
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

#[inline]
fn entry(row: &Row, column: &Column, keys: &[Column], items: &[Item], symmetric: bool) -> f64 {
    match row {
        Row::Shares { item } => f64::from(*item == column.item),
        Row::Load { function, side } => {
            let change = price(function, *side, column, symmetric)
                - price(function, *side, &keys[column.item], symmetric);
            change * f64::from(items[column.item].weight)
        }
    }
}
