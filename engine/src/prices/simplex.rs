//! A dense simplex on a condensed tableau that grows and shrinks between solves.

use super::master::Master;
use super::vectorised;

const TOLERANCE: f64 = 1e-8;
const SMALLEST_PIVOT: f64 = 1e-7;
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

    fn width(&self) -> usize {
        self.nonbasic.len().next_multiple_of(WIDTH_STEP)
    }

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
    fn dual_pivot(&self) -> Option<Option<(usize, usize)>> {
        let violated = (0..self.values.len()).filter(|&row| self.values[row] < -TOLERANCE);
        let row =
            best_by(violated, |row| self.values[row].powi(2) / (1.0 + dot(self.row(row), self.row(row))))?;
        let entries = self.row(row);
        let candidates = (0..entries.len()).filter(|&column| entries[column] < -SMALLEST_PIVOT);
        let column =
            best_by(candidates, |column| -entries[column] / (self.costs[column].max(0.0) + TOLERANCE));
        Some(column.map(|column| (row, column)))
    }

    /// A pivot towards optimality: the steepest edge, and the primal ratio test.
    #[inline(always)]
    fn primal_pivot(&mut self) -> Option<Option<(usize, usize)>> {
        self.costs.iter().find(|&&cost| cost < -TOLERANCE)?;
        self.scratch.clear();
        for start in (0..self.width()).step_by(WIDTH_STEP) {
            let mut squares = [1.0; WIDTH_STEP];
            for row in self.tableau.chunks_exact(self.stride) {
                let entries = &row[start..start + WIDTH_STEP];
                squares = std::array::from_fn(|lane| squares[lane] + entries[lane] * entries[lane]);
            }
            self.scratch.extend(squares);
        }
        let improving = (0..self.nonbasic.len()).filter(|&column| self.costs[column] < -TOLERANCE);
        let column = best_by(improving, |column| self.costs[column].powi(2) / self.scratch[column])?;
        let entry = |row: usize| self.tableau[row * self.stride + column];
        let candidates = (0..self.values.len()).filter(|&row| entry(row) > SMALLEST_PIVOT);
        let row = best_by(candidates, |row| entry(row) / (self.values[row].max(0.0) + TOLERANCE));
        Some(row.map(|row| (row, column)))
    }

    #[inline(always)]
    fn pivot(&mut self, row: usize, column: usize) {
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
                subtract_multiple(entries, factor, &self.scratch);
                *value -= factor * step;
            }
        }
        let factor = self.costs[column];
        subtract_multiple(&mut self.costs, factor, &self.scratch);
        self.scratch[column] = inverse;
        self.tableau[row * stride..][..width].copy_from_slice(&self.scratch);
        self.values[row] = step;
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
    }
}

#[inline(always)]
fn best_by(candidates: impl Iterator<Item = usize>, merit: impl Fn(usize) -> f64) -> Option<usize> {
    let mut best = (f64::NEG_INFINITY, None);
    for candidate in candidates {
        let merit = merit(candidate);
        if merit > best.0 {
            best = (merit, Some(candidate));
        }
    }
    best.1
}

#[inline(always)]
fn subtract_multiple(row: &mut [f64], factor: f64, other: &[f64]) {
    for (row, other) in row.as_chunks_mut::<WIDTH_STEP>().0.iter_mut().zip(other.as_chunks::<WIDTH_STEP>().0)
    {
        *row = std::array::from_fn(|lane| row[lane] - factor * other[lane]);
    }
}

#[inline(always)]
fn dot(first: &[f64], second: &[f64]) -> f64 {
    let mut sums = [0.0; WIDTH_STEP];
    for (x, y) in first.as_chunks::<WIDTH_STEP>().0.iter().zip(second.as_chunks::<WIDTH_STEP>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + x[lane] * y[lane]);
    }
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
}

vectorised! {
    /// The number of pivots to an optimum.
    fn pivot_to_optimum(lp: &mut Simplex) -> Option<usize> {
        for pivots in 0..20 * (lp.basic.len() + lp.nonbasic.len()) {
            let (row, column) = match lp.dual_pivot() {
                Some(choice) => choice?,
                None => match lp.primal_pivot() {
                    Some(choice) => choice?,
                    None => return Some(pivots),
                },
            };
            lp.pivot(row, column);
        }
        None
    }
}

vectorised! {
    /// Rewrites the last row, which also has the coefficients `through` on basic variables, without them.
    fn eliminate_basics(lp: &mut Simplex, mut bound: f64, through: &[f64]) {
        let width = lp.width();
        let (rows, last) = lp.tableau.split_at_mut(through.len() * lp.stride);
        for ((&factor, row), value) in through.iter().zip(rows.chunks_exact(lp.stride)).zip(&lp.values) {
            if factor != 0.0 {
                subtract_multiple(last, factor, &row[..width]);
                bound -= factor * value;
            }
        }
        lp.values.push(bound);
    }
}

vectorised! {
    /// Fills the next column from its coefficients in the slack rows and, in `scratch`, the tight ones.
    fn append_column(lp: &mut Simplex, profit: f64, direct: &[f64]) {
        let column = lp.nonbasic.len();
        for (entries, direct) in lp.tableau.chunks_exact_mut(lp.stride).zip(direct) {
            entries[column] = direct + dot(entries, &lp.scratch);
        }
        lp.costs[column] = dot(&lp.costs, &lp.scratch) - profit;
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
    const KEEP: usize = 20;
    if indices.len() <= KEEP + KEEP / 2 {
        return Vec::new();
    }
    indices.select_nth_unstable_by(KEEP, |&x, &y| distance[x].total_cmp(&distance[y]));
    let mut surplus = indices.split_off(KEEP);
    surplus.sort_unstable_by(|x, y| y.cmp(x));
    surplus
}
