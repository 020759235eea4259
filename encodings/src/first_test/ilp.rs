//! The `ilp` encoding: for each run of equal parts, how many of them take each option.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use itertools::Itertools;

use super::choices::{Choices, Scaled};
use super::{Constraint, CutFinder, Meter, Next, Nogood, Problem};
use crate::program::{Program, Solution};
use crate::{Context, Error, Pair};

/// Sums are rounded to the first of these capacities on which the solver has no numerical trouble.
const RESOLUTIONS: [u64; 4] = [1 << 15, 1 << 12, 1 << 9, 1 << 6];
/// How far the roundings inside a value may have taken it below a whole number of units.
const ROUNDING: u64 = 4;

/// At least `parts` parts of a run take one of these options.
struct Demand {
    run: usize,
    options: BTreeSet<usize>,
    parts: usize,
}

/// Finds cuts with an integer program, which is built afresh for each call.
///
/// Its objective is the margin by which every sum stays below the load limit, so light cuts come first.
/// The solver works in floating point on rounded sums. Each of its points is checked against the exact
/// constraints, and one that fails is forbidden before the next call.
pub struct IlpFinder<'a> {
    context: &'a Context,
    choices: Choices,
    /// Without symmetry breaking, each part is a run of its own.
    runs: Vec<Range<usize>>,
    /// No cut meets all the demands of one list.
    forbidden: Vec<Vec<Demand>>,
    /// The same under the present load limit only.
    too_heavy: Vec<Vec<Demand>>,
    /// The cut that was handed out last.
    latest: Option<Vec<usize>>,
    /// The largest numbers of variables and rows so far.
    counted: (usize, usize),
}

impl<'a> IlpFinder<'a> {
    /// A finder without constraints.
    pub fn new(problem: Problem, context: &'a Context) -> IlpFinder<'a> {
        let choices = Choices::new(problem, context.switches.symmetry);
        let runs = choices.counted_runs();
        IlpFinder {
            context,
            choices,
            runs,
            forbidden: vec![],
            too_heavy: vec![],
            latest: None,
            counted: (0, 0),
        }
    }

    /// The same with a binary variable for each option of each part, as `cut` has them.
    pub fn by_options(problem: Problem, context: &'a Context) -> IlpFinder<'a> {
        let runs = (0..problem.parts.len()).map(|part| part..part + 1).collect();
        IlpFinder { runs, ..IlpFinder::new(problem, context) }
    }

    /// The run and option of each count, in the order of the program's first variables.
    fn columns(&self) -> impl Iterator<Item = (usize, usize)> {
        let open = self.runs.iter().map(|parts| &self.choices.open[parts.start]).enumerate();
        open.flat_map(|(run, open)| open.iter().map(move |&option| (run, option)))
    }

    /// The rows: each part takes one option, symmetry, the sums rounded to `resolution`, and what is
    /// forbidden.
    fn program(&self, resolution: u64) -> Program {
        let (mut program, counts) = take_one_each(&self.choices, &self.runs);
        for index in 0..self.choices.constraints.len() {
            let Some(sum) = self.choices.scaled(index, resolution).filter(Scaled::can_exclude) else {
                continue;
            };
            let weighted = self
                .runs
                .iter()
                .zip(&counts)
                .flat_map(|(parts, counts)| sum.weights[parts.start].iter().zip(counts));
            program.at_most_with_margin(
                weighted.map(|(&weight, &(_, count))| (weight as i64, count)).collect(),
                sum.capacity as i64,
                1.0 / sum.unit,
            );
        }
        for demands in self.forbidden.iter().chain(&self.too_heavy) {
            self.fail_one(&mut program, &counts, demands);
        }
        program
    }

    /// Adds the rows that make at least one demand fail.
    fn fail_one(&self, program: &mut Program, counts: &[Vec<(usize, usize)>], demands: &[Demand]) {
        let mut failures = BTreeMap::new();
        for demand in demands {
            let others = counts[demand.run].iter().filter(|(option, _)| !demand.options.contains(option));
            let others = others.map(|&(_, count)| count);
            // The demand fails if this many parts of the run take other options.
            let needed = self.runs[demand.run].len() + 1 - demand.parts;
            if needed == 1 {
                failures.extend(others.map(|count| (count, -1)));
            } else {
                let fails = program.fresh(1);
                program.at_most(others.map(|count| (-1, count)).chain([(needed as i64, fails)]).collect(), 0);
                failures.insert(fails, -1);
            }
        }
        program.at_most(
            failures.into_iter().map(|(variable, coefficient)| (coefficient, variable)).collect(),
            -1,
        );
    }

    /// The demands that stand for a nogood that `cut` violates, in every order of the equal parts.
    ///
    /// The lists of a run are first shrunk, around the cut's own options, until any two are nested or
    /// disjoint. By Hall's theorem the parts can then be matched to the lists exactly when each list is
    /// taken as often as there are lists inside it.
    fn demands(&self, nogood: &Nogood, cut: &[usize]) -> Vec<Demand> {
        let mut demands = vec![];
        for (run, parts) in self.runs.iter().enumerate() {
            let mut lists: Vec<BTreeSet<usize>> = vec![];
            for (part, listed) in nogood.iter().filter(|(part, _)| parts.contains(part)) {
                let mut list: BTreeSet<usize> = listed.iter().copied().collect();
                for other in &lists {
                    if !list.is_superset(other) {
                        list.retain(|option| other.contains(option) == other.contains(&cut[*part]));
                    }
                }
                lists.push(list);
            }
            for options in lists.iter().unique() {
                let parts = lists.iter().filter(|list| list.is_subset(options)).count();
                demands.push(Demand { run, options: options.clone(), parts });
            }
        }
        demands
    }

    fn solve_at(&mut self, resolution: u64, meter: &mut Meter) -> Result<Solution, Error> {
        let program = self.program(resolution);
        let (variables, rows) = self.counted;
        self.counted = (variables.max(program.variables()), rows.max(program.rows()));
        let solve = || self.context.solve_program(&program, meter);
        self.context.call(self.counted.0 - variables, self.counted.1 - rows, solve)
    }

    /// A cut that satisfies the rounded program. Coarser roundings are tried while the solver fails.
    fn solve(&mut self, meter: &mut Meter) -> Result<Next, Error> {
        let mut answer = self.solve_at(RESOLUTIONS[0], meter);
        for &resolution in &RESOLUTIONS[1..] {
            if matches!(answer, Err(Error::Failed(_))) {
                answer = self.solve_at(resolution, meter);
            }
        }
        let counts = match answer? {
            Solution::Point(counts) => counts,
            Solution::Infeasible => return Ok(Next::Exhausted),
            Solution::OutOfNodes => return Ok(Next::Abandoned),
        };
        let picks = self.columns().zip(counts).flat_map(|(column, count)| std::iter::repeat_n(column, count));
        let (runs, cut): (Vec<usize>, Vec<usize>) = picks.unzip();
        let expected = self.runs.iter().enumerate().flat_map(|(run, parts)| parts.clone().map(move |_| run));
        if !expected.eq(runs) {
            return Err(Error::Failed("the solver returned counts that do not add up".into()));
        }
        Ok(Next::Cut(cut))
    }
}

impl CutFinder for IlpFinder<'_> {
    fn require(&mut self, constraint: Constraint) {
        if let (Constraint::Nogood(nogood), Some(cut)) = (&constraint, self.latest.clone())
            && !constraint.allows(&cut)
        {
            self.forbidden.push(self.demands(nogood, &cut));
        }
        self.choices.require(in_whole_units(&constraint).unwrap_or(constraint));
    }

    fn limit_load(&mut self, load: f64) {
        if self.choices.limit_load(load) {
            self.too_heavy.clear();
        }
    }

    fn allows(&self, cut: &[usize]) -> bool {
        self.choices.violated(cut).is_empty()
    }

    fn next_cut(&mut self, meter: &mut Meter) -> Result<Next, Error> {
        loop {
            let cut = match self.solve(meter)? {
                Next::Cut(cut) => cut,
                other => return Ok(other),
            };
            let Some(&constraint) = self.choices.violated(&cut).first() else {
                self.latest = Some(cut.clone());
                return Ok(Next::Cut(cut));
            };
            let demands = self.demands(&self.choices.explain(constraint, &cut), &cut);
            match self.choices.constraints[constraint] {
                Constraint::Nogood(_) => self.forbidden.push(demands),
                Constraint::AtMost { .. } => self.too_heavy.push(demands),
            }
        }
    }
}

/// A program in which each part takes one open option, and the rows that break symmetry. With it, for each
/// run, its open options with their variables.
pub(super) fn take_one_each(choices: &Choices, runs: &[Range<usize>]) -> (Program, Vec<Vec<(usize, usize)>>) {
    let (mut program, Problem { parts, options }) = (Program::default(), &choices.problem);
    let mut counts_of = |run: &Range<usize>| {
        choices.open[run.start].iter().map(|&option| (option, program.fresh(run.len()))).collect_vec()
    };
    let counts = runs.iter().map(&mut counts_of).collect_vec();
    for (run, counts) in runs.iter().zip(&counts) {
        program.equal(counts.iter().map(|&(_, count)| (1, count)).collect(), run.len() as i64);
    }
    if choices.symmetry {
        // A test or its complement takes at most half of the vertices of the first part and its equals.
        let size = |(n, m): Pair| i64::from(n) + i64::from(m);
        let first = runs.iter().zip(&counts).take_while(|(run, _)| parts[run.start] == parts[0]);
        let surplus =
            |&(option, count): &(usize, usize)| (2 * size(options[0][option]) - size(parts[0]), count);
        program.at_most(first.flat_map(|(_, counts)| counts).map(surplus).collect(), 0);
        // Equal parts that are not counted together take their options in rising order.
        for ((run, earlier), (next, later)) in runs.iter().zip(&counts).tuple_windows() {
            if parts[run.start] == parts[next.start] {
                let index =
                    |sign: i64| move |&(option, count): &(usize, usize)| (sign * option as i64, count);
                program.at_most(earlier.iter().map(index(1)).chain(later.iter().map(index(-1))).collect(), 0);
            }
        }
    }
    (program, counts)
}

/// The same sum in small integers, if its values are whole units of capacity/S, rounded down.
///
/// Mass and majorization are such sums. Their rows are often linearly dependent, and rounding noise would
/// make them nearly so, which the simplex method cannot bear.
pub(super) fn in_whole_units(constraint: &Constraint) -> Option<Constraint> {
    let Constraint::AtMost { values, capacity } = constraint else { return None };
    let capacity = u64::from(*capacity);
    let units = |value: u32, whole: u64| match u64::from(value) {
        value if value > capacity => Some(whole as u32 + 1),
        value => {
            let units = (value * whole).div_ceil(capacity);
            (units * capacity <= (value + ROUNDING) * whole).then_some(units as u32)
        }
    };
    // Below this bound, the roundings of all parts together are less than one unit.
    let most = RESOLUTIONS[0].min(capacity / (ROUNDING * values.len() as u64 + 1));
    // The least positive value is a whole number of units too, which leaves one S to try for each number.
    let least = values.iter().flatten().map(|&value| u64::from(value)).filter(|&value| value > 0).min()?;
    let candidates = (1..).map(|count| count * capacity / least).take_while(|&whole| whole <= most);
    let is_whole = |whole| values.iter().flatten().all(|&value| units(value, whole).is_some());
    let whole = candidates.take(most as usize).find(|&whole| whole > 0 && is_whole(whole))?;
    let values = values.iter().map(|values| values.iter().map(|&value| units(value, whole)).collect());
    Some(Constraint::AtMost { values: values.collect::<Option<_>>()?, capacity: whole as u32 })
}
