//! The exact constraints, which both finders only approximate.

use std::ops::Range;

use itertools::Itertools;

use super::problem::{Constraint, Nogood, Problem, share};

/// A problem with its constraints so far, and the options that they leave open.
#[derive(Clone)]
pub(super) struct Choices {
    /// The parts, with all their options.
    pub problem: Problem,
    /// For each part, the options that no sum has ruled out on its own. Equal parts have equal lists.
    pub open: Vec<Vec<usize>>,
    /// In the order given.
    pub constraints: Vec<Constraint>,
    /// The fraction of its capacity that a sum may fill.
    pub load: f64,
    /// Whether symmetry is broken. If so, a square part has only the options with a ≥ b.
    pub symmetry: bool,
}

/// A sum over the open options with smaller numbers. Every cut within the exact sum is within this one.
pub(super) struct Scaled {
    /// For each part, in the order of its open options.
    pub weights: Vec<Vec<usize>>,
    /// The largest sum of weights allowed.
    pub capacity: usize,
    /// The load that a weight of 1 stands for.
    pub unit: f64,
}

impl Scaled {
    /// Whether some open cut exceeds it.
    pub fn can_exclude(&self) -> bool {
        self.weights.iter().filter_map(|weights| weights.iter().max()).sum::<usize>() > self.capacity
    }
}

impl Choices {
    /// No constraint yet, and no limit on the load.
    pub fn new(problem: Problem, symmetry: bool) -> Choices {
        let mut choices = Choices { problem, open: vec![], constraints: vec![], load: 1.0, symmetry };
        choices.reopen();
        choices
    }

    /// Changes the load limit, and with it the open options. Returns whether it was another.
    pub fn limit_load(&mut self, load: f64) -> bool {
        let is_new = std::mem::replace(&mut self.load, load) != load;
        if is_new {
            self.reopen();
        }
        is_new
    }

    /// Opens every option, then closes those that the sums rule out.
    fn reopen(&mut self) {
        let open = self.problem.parts.iter().zip(&self.problem.options).map(|(&(n, m), options)| {
            options.iter().positions(|&(a, b)| !(self.symmetry && n == m && a < b)).collect()
        });
        self.open = open.collect();
        self.close_to_fixed_point();
    }

    /// Closing an option can raise the cheapest value of its part in another sum, so this repeats until none
    /// closes.
    fn close_to_fixed_point(&mut self) {
        let mut changed = true;
        while changed {
            changed = false;
            for constraint in &self.constraints {
                changed |= close_options(&mut self.open, constraint, self.load);
            }
        }
    }

    /// Whether that option of that part is open.
    pub fn is_open(&self, part: usize, option: usize) -> bool {
        self.open[part].binary_search(&option).is_ok()
    }

    /// The open options of a part that are not among the `listed`.
    pub fn unlisted(&self, part: usize, listed: &[usize]) -> Vec<usize> {
        let listed = listed.iter().sorted_unstable().collect_vec();
        self.open[part].iter().filter(|option| listed.binary_search(option).is_err()).copied().collect()
    }

    /// The ranges of adjacent equal parts.
    pub fn runs(&self) -> Vec<Range<usize>> {
        let mut runs = vec![];
        let mut start = 0;
        for run in self.problem.parts.chunk_by(|a, b| a == b) {
            runs.push(start..start + run.len());
            start += run.len();
        }
        runs
    }

    /// The ranges of parts that an integer program counts together: equal ones, if symmetry is broken.
    pub fn counted_runs(&self) -> Vec<Range<usize>> {
        if self.symmetry { self.runs() } else { (0..self.open.len()).map(|part| part..part + 1).collect() }
    }

    /// Adds a constraint, and closes the options that exceed a sum even with the cheapest of every other part.
    pub fn require(&mut self, constraint: Constraint) {
        let changed = close_options(&mut self.open, &constraint, self.load);
        self.constraints.push(constraint);
        if changed {
            self.close_to_fixed_point();
        }
    }

    /// The indices of the constraints that `cut` violates.
    pub fn violated(&self, cut: &[usize]) -> Vec<usize> {
        self.constraints.iter().positions(|constraint| !constraint.allows_within(cut, self.load)).collect()
    }

    /// Takes each part's least value off, and rounds down so that the capacity is at most `resolution`.
    /// `None` for a nogood, and for a sum that no open cut satisfies.
    pub fn scaled(&self, index: usize, resolution: u64) -> Option<Scaled> {
        let Constraint::AtMost { values, capacity } = &self.constraints[index] else { return None };
        let least = cheapest(&self.open, values)?;
        let limit = share(*capacity, self.load);
        let slack = limit.checked_sub(least.iter().sum())?;
        let open_values =
            |part: usize| self.open[part].iter().map(move |&option| u64::from(values[part][option]));
        let divisor = slack.div_ceil(resolution).max(1);
        let weights =
            |(part, &least)| open_values(part).map(|value| ((value - least) / divisor) as usize).collect();
        Some(Scaled {
            weights: least.iter().enumerate().map(weights).collect(),
            capacity: (slack / divisor) as usize,
            unit: divisor as f64 / f64::from((*capacity).max(1)),
        })
    }

    /// A nogood that `cut` violates, and that follows from the violated constraint and the closed options.
    pub fn explain(&self, index: usize, cut: &[usize]) -> Nogood {
        let (values, capacity) = match &self.constraints[index] {
            Constraint::Nogood(listed) => return listed.clone(),
            Constraint::AtMost { values, capacity } => (values, share(*capacity, self.load)),
        };
        let Some(least) = cheapest(&self.open, values) else { return vec![] };
        let value = |part: usize, option: usize| u64::from(values[part][option]);
        let above_least = |part: usize| value(part, cut[part]) - least[part];
        // The overshoot is spent on leaving parts out, cheapest first, and then on widening the other lists.
        let mut spare = (0..cut.len()).map(|part| value(part, cut[part])).sum::<u64>() - capacity - 1;
        let mut nogood = vec![];
        for (rank, part) in (0..cut.len()).sorted_by_key(|&part| above_least(part)).enumerate() {
            if above_least(part) <= spare {
                spare -= above_least(part);
                continue;
            }
            let threshold = value(part, cut[part]) - spare / (cut.len() - rank) as u64;
            let listed = self.open[part].iter().copied().filter(|&option| value(part, option) >= threshold);
            let lowest = listed.clone().map(|option| value(part, option)).min().unwrap_or(threshold);
            spare -= value(part, cut[part]) - lowest;
            nogood.push((part, listed.collect()));
        }
        nogood
    }
}

/// The least value of each part, unless one has no open option.
fn cheapest(open: &[Vec<usize>], values: &[Vec<u32>]) -> Option<Vec<u64>> {
    let least = |(open, values): (&Vec<usize>, &Vec<u32>)| open.iter().map(|&o| u64::from(values[o])).min();
    open.iter().zip(values).map(least).collect()
}

/// Closes the options that exceed a sum with the cheapest of every other part. Returns whether there were
/// any.
fn close_options(open: &mut [Vec<usize>], constraint: &Constraint, load: f64) -> bool {
    let Constraint::AtMost { values, capacity } = constraint else { return false };
    let Some(least) = cheapest(open, values) else { return false };
    let (total, limit): (u64, u64) = (least.iter().sum(), share(*capacity, load));
    let mut changed = false;
    for ((open, values), least) in open.iter_mut().zip(values).zip(least) {
        let before = open.len();
        open.retain(|&option| total - least + u64::from(values[option]) <= limit);
        changed |= open.len() < before;
    }
    changed
}
