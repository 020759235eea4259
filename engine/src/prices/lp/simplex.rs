//! A dense simplex on a condensed tableau that grows and shrinks between solves.
//!
//! A new row may make the basis infeasible but leaves it optimal, so dual pivots mend it. A new column
//! leaves it feasible, so primal pivots do. Either way a few pivots from the last basis suffice.

use super::master::Master;
use crate::simd::*;
use crate::tuning::KEPT_BY_PRUNING;

/// A guard: the simplex counts as cycling after this many pivots for each of its variables.
const MOST_PIVOTS_PER_VARIABLE: usize = 20;

/// A value or cost nearer to zero than this is rounding noise.
const TOLERANCE: f64 = 1e-8;
/// Dividing by a smaller entry would magnify that noise.
const SMALLEST_PIVOT: f64 = 1e-7;
/// The floats in one vector.
const WIDTH_STEP: usize = 8;

#[derive(Clone, Copy)]
enum Variable {
    Column(usize),
    Slack(usize),
}

/// Basic variable i equals `values[i]` − Σ `tableau[i][j]`·(nonbasic variable j).
#[derive(Default)]
pub struct Simplex {
    /// Rows of `stride` entries, zero past the last nonbasic variable.
    tableau: Vec<f64>,
    stride: usize,
    basic: Vec<Variable>,
    values: Vec<f64>,
    nonbasic: Vec<Variable>,
    /// The loss of profit for each unit of a nonbasic variable; `stride` entries.
    costs: Vec<f64>,
    rows_added: usize,
    columns_added: usize,
    scratch: Vec<f64>,
}

impl Simplex {
    fn row(&self, index: usize) -> &[f64] {
        &self.tableau[index * self.stride..][..self.width()]
    }

    /// The entries of a row that are in use, in whole vectors.
    fn width(&self) -> usize {
        self.nonbasic.len().next_multiple_of(WIDTH_STEP)
    }

    /// Makes room for more columns.
    fn widen(&mut self) {
        let stride = self.stride + 4 * WIDTH_STEP;
        let mut tableau = vec![0.0; self.basic.len() * stride];
        for (index, row) in tableau.chunks_mut(stride).enumerate() {
            row[..self.width()].copy_from_slice(self.row(index));
        }
        (self.tableau, self.stride) = (tableau, stride);
        self.costs.resize(stride, 0.0);
    }

    /// A pivot towards feasibility: the row that is furthest out, by its length, and the dual ratio test.
    #[inline(always)]
    fn dual_pivot<S: Simd>(&self, simd: S) -> Choice {
        let (mut merit, mut leaving) = (0.0, None);
        for (row, &value) in self.values.iter().enumerate() {
            if value < -TOLERANCE {
                let distance = value * value / (1.0 + dot(simd, self.row(row), self.row(row)));
                if distance > merit {
                    (merit, leaving) = (distance, Some(row));
                }
            }
        }
        let Some(row) = leaving else { return Choice::Done };
        let mut best = Best::new(simd);
        for (entries, costs) in chunks(self.row(row)).iter().zip(chunks(&self.costs)) {
            let (entries, costs) = (f64x8::load_array_ref(simd, entries), f64x8::load_array_ref(simd, costs));
            best.offer(
                entries
                    .simd_lt(-SMALLEST_PIVOT)
                    .select(-entries / (costs.max(0.0) + TOLERANCE), f64x8::splat(simd, 0.0)),
            );
        }
        best.index().map_or(Choice::Failed, |column| Choice::Pivot(row, column))
    }

    /// A pivot towards optimality: the steepest edge, and the primal ratio test.
    #[inline(always)]
    fn primal_pivot<S: Simd>(&self, simd: S) -> Choice {
        let mut best = Best::new(simd);
        for (index, costs) in chunks(&self.costs[..self.width()]).iter().enumerate() {
            let costs = f64x8::load_array_ref(simd, costs);
            let (improving, mut squares) = (costs.simd_lt(-TOLERANCE), f64x8::splat(simd, 1.0));
            if improving.any_true() {
                for row in self.tableau.chunks_exact(self.stride) {
                    let entries = f64x8::load_array_ref(simd, &chunks(row)[index]);
                    squares = entries.mul_add(entries, squares);
                }
            }
            best.offer(improving.select(costs * costs / squares, f64x8::splat(simd, 0.0)));
        }
        let Some(column) = best.index() else { return Choice::Done };
        let (mut merit, mut choice) = (0.0, Choice::Failed);
        for (row, &value) in self.values.iter().enumerate() {
            let entry = self.tableau[row * self.stride + column];
            let ratio = entry / (value.max(0.0) + TOLERANCE);
            if (ratio > merit) & (entry > SMALLEST_PIVOT) {
                (merit, choice) = (ratio, Choice::Pivot(row, column));
            }
        }
        choice
    }

    /// Exchanges the basic variable of `row` with the nonbasic one of `column`.
    #[inline(always)]
    fn pivot<S: Simd>(&mut self, simd: S, row: usize, column: usize) {
        let (stride, width) = (self.stride, self.width());
        let inverse = 1.0 / self.tableau[row * stride + column];
        self.scratch.clear();
        self.scratch.extend(self.tableau[row * stride..][..width].iter().map(|entry| entry * inverse));
        // With this entry, one subtraction also turns the pivot column into that of the leaving variable.
        self.scratch[column] = 1.0 + inverse;
        let step = self.values[row] * inverse;
        for (entries, value) in self.tableau.chunks_exact_mut(stride).zip(&mut self.values) {
            let factor = entries[column];
            if factor != 0.0 {
                subtract_multiple(simd, entries, factor, &self.scratch);
                *value -= factor * step;
            }
        }
        let factor = self.costs[column];
        subtract_multiple(simd, &mut self.costs, factor, &self.scratch);
        self.scratch[column] = inverse;
        self.tableau[row * stride..][..width].copy_from_slice(&self.scratch);
        self.values[row] = step;
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
    }
}

enum Choice {
    Pivot(usize, usize),
    Done,
    /// The LP looks infeasible or unbounded, which only rounding can make it.
    Failed,
}

/// The place of the greatest positive value in a run of vectors.
struct Best<S: Simd> {
    merits: f64x8<S>,
    starts: f64x8<S>,
    offered: usize,
}

impl<S: Simd> Best<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Best { merits: f64x8::splat(simd, 0.0), starts: f64x8::splat(simd, 0.0), offered: 0 }
    }

    #[inline(always)]
    fn offer(&mut self, merits: f64x8<S>) {
        let better = merits.simd_gt(self.merits);
        self.starts = better.select(f64x8::splat(merits.simd, self.offered as f64), self.starts);
        self.merits = better.select(merits, self.merits);
        self.offered += WIDTH_STEP;
    }

    #[inline(always)]
    fn index(&self) -> Option<usize> {
        let merit = self.merits.reduce_max();
        let lane = self.merits.simd_eq(merit).to_bitmask().trailing_zeros() as usize;
        if merit > 0.0 { Some(self.starts[lane] as usize + lane) } else { None }
    }
}

#[inline(always)]
fn chunks(values: &[f64]) -> &[[f64; WIDTH_STEP]] {
    values.as_chunks().0
}

#[inline(always)]
fn subtract_multiple<S: Simd>(simd: S, row: &mut [f64], factor: f64, other: &[f64]) {
    for (row, other) in row.as_chunks_mut().0.iter_mut().zip(chunks(other)) {
        f64x8::load_array_ref(simd, other)
            .mul_add(-factor, f64x8::load_array_ref(simd, row))
            .store_array(row);
    }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, first: &[f64], second: &[f64]) -> f64 {
    let mut sums = f64x8::splat(simd, 0.0);
    for (x, y) in chunks(first).iter().zip(chunks(second)) {
        sums = f64x8::load_array_ref(simd, x).mul_add(f64x8::load_array_ref(simd, y), sums);
    }
    sums.reduce_sum()
}

vectorised! {
    /// The number of pivots to an optimum.
    fn pivot_to_optimum[simd](lp: &mut Simplex) -> Option<usize> {
        for pivots in 0..MOST_PIVOTS_PER_VARIABLE * (lp.basic.len() + lp.nonbasic.len()) {
            let choice = match lp.dual_pivot(simd) {
                Choice::Done => lp.primal_pivot(simd),
                choice => choice,
            };
            match choice {
                Choice::Pivot(row, column) => lp.pivot(simd, row, column),
                Choice::Done => return Some(pivots),
                Choice::Failed => break,
            }
        }
        None
    }
}

vectorised! {
    /// Rewrites the last row, which also has the coefficients `through` on basic variables, without them.
    fn eliminate_basics[simd](lp: &mut Simplex, bound: f64, through: &[f64]) {
        let mut bound = bound;
        let width = lp.width();
        let (rows, last) = lp.tableau.split_at_mut(through.len() * lp.stride);
        for ((&factor, row), value) in through.iter().zip(rows.chunks_exact(lp.stride)).zip(&lp.values) {
            if factor != 0.0 {
                subtract_multiple(simd, last, factor, &row[..width]);
                bound -= factor * value;
            }
        }
        lp.values.push(bound);
    }
}

vectorised! {
    /// Fills the next column from its coefficients in the slack rows and, in `scratch`, the tight ones.
    fn append_column[simd](lp: &mut Simplex, profit: f64, direct: &[f64]) {
        let column = lp.nonbasic.len();
        for (entries, direct) in lp.tableau.chunks_exact_mut(lp.stride).zip(direct) {
            entries[column] = direct + dot(simd, entries, &lp.scratch);
        }
        lp.costs[column] = dot(simd, &lp.costs, &lp.scratch) - profit;
    }
}

impl Master for Simplex {
    fn add_row(&mut self, bound: f64, entry: &dyn Fn(usize) -> f64) -> usize {
        if self.stride == 0 {
            self.widen();
        }
        let coefficient = |variable: &Variable| match *variable {
            Variable::Column(column) => entry(column),
            Variable::Slack(_) => 0.0,
        };
        self.tableau.extend(self.nonbasic.iter().map(coefficient));
        self.tableau.resize((self.basic.len() + 1) * self.stride, 0.0);
        let through: Vec<f64> = self.basic.iter().map(coefficient).collect();
        eliminate_basics(self, bound, &through);
        self.basic.push(Variable::Slack(self.rows_added));
        self.rows_added += 1;
        self.rows_added - 1
    }

    fn add_column(&mut self, profit: f64, entry: &dyn Fn(usize) -> f64) -> usize {
        if self.nonbasic.len() == self.stride {
            self.widen();
        }
        let coefficient = |variable: &Variable| match *variable {
            Variable::Column(_) => 0.0,
            Variable::Slack(row) => entry(row),
        };
        self.scratch.clear();
        self.scratch.extend(self.nonbasic.iter().map(coefficient));
        self.scratch.resize(self.width(), 0.0);
        let direct: Vec<f64> = self.basic.iter().map(coefficient).collect();
        append_column(self, profit, &direct);
        self.nonbasic.push(Variable::Column(self.columns_added));
        self.columns_added += 1;
        self.columns_added - 1
    }

    fn optimise(&mut self) -> Option<u64> {
        pivot_to_optimum(self).map(|pivots| (self.basic.len() * self.width() * (pivots + 1)) as u64)
    }

    fn primal(&self) -> Vec<(usize, f64)> {
        let positive = |(variable, &value): (&Variable, &f64)| match *variable {
            Variable::Column(column) if value > TOLERANCE => Some((column, value)),
            _ => None,
        };
        self.basic.iter().zip(&self.values).filter_map(positive).collect()
    }

    fn dual(&self) -> Vec<(usize, f64)> {
        let positive = |(variable, &cost): (&Variable, &f64)| match *variable {
            Variable::Slack(row) if cost > TOLERANCE => Some((row, cost)),
            _ => None,
        };
        self.nonbasic.iter().zip(&self.costs).filter_map(positive).collect()
    }

    fn prune(&mut self, droppable: &dyn Fn(usize) -> bool) {
        let idle = (0..self.nonbasic.len()).filter(|&j| matches!(self.nonbasic[j], Variable::Column(_)));
        for column in surplus(idle.collect(), &self.costs) {
            let last = self.nonbasic.len() - 1;
            for entries in self.tableau.chunks_exact_mut(self.stride).chain([&mut self.costs[..]]) {
                entries[column] = entries[last];
                entries[last] = 0.0;
            }
            self.nonbasic.swap_remove(column);
        }
        let slack = (0..self.basic.len())
            .filter(|&i| matches!(self.basic[i], Variable::Slack(row) if droppable(row)));
        for row in surplus(slack.collect(), &self.values) {
            let last = (self.basic.len() - 1) * self.stride;
            self.tableau.copy_within(last.., row * self.stride);
            self.tableau.truncate(last);
            self.values.swap_remove(row);
            self.basic.swap_remove(row);
        }
    }
}

/// All but the indices of least distance, highest index first; none until there are a good many.
fn surplus(mut indices: Vec<usize>, distance: &[f64]) -> Vec<usize> {
    if indices.len() <= KEPT_BY_PRUNING + KEPT_BY_PRUNING / 2 {
        return Vec::new();
    }
    indices.select_nth_unstable_by(KEPT_BY_PRUNING, |&x, &y| distance[x].total_cmp(&distance[y]));
    let mut surplus = indices.split_off(KEPT_BY_PRUNING);
    surplus.sort_unstable_by(|x, y| y.cmp(x));
    surplus
}
