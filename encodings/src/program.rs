//! Integer programs, solved through `good_lp` or written as LP text.

use std::io::{self, Write};
use std::time::Duration;

use good_lp::{Expression, ProblemVariables, Solver, SolverModel, Variable, variable};
use itertools::Itertools;
use microlp::{ResumeOptions, SolveOptions};

use crate::cnf::Lit;
use crate::opb::{Linear, Opb};
use crate::stop::Meter;
use crate::{Error, StopSignal};

/// Branch-and-bound nodes, and the longest time, between two looks at the stop signal.
const NODES_PER_ROUND: u64 = 16;
const TIME_PER_ROUND: Duration = Duration::from_millis(500);

/// How far below a whole number a value may be, and count as that number.
const WHOLE_WITHIN: f64 = 1e-3;

/// The effort of building a program for the solver, and of one pivot, for each of its coefficients.
const EFFORT_TO_BUILD: u64 = 200;
const EFFORT_TO_PIVOT: u64 = 5;

/// Coefficients with the indices of their variables, each variable at most once.
pub(crate) type Terms = Vec<(i64, usize)>;

struct Row {
    terms: Terms,
    is_equation: bool,
    bound: i64,
    /// The coefficient of the margin.
    per_margin: f64,
}

/// Variables are integers from 0 to an upper bound. One more, the *margin*, is a real number from 0 to 1 that
/// the solver tries to make large. It only steers the search: any point is taken, and LP text leaves it out.
#[derive(Default)]
pub(crate) struct Program {
    upper_bounds: Vec<usize>,
    /// By variable, whether it need not be whole after all. Only `solve` and `solve_while` heed that.
    is_fraction: Vec<bool>,
    rows: Vec<Row>,
}

/// How solving a program ended.
pub(crate) enum Solution {
    /// Found in floating point: the caller checks it in integers. Fractions are rounded down.
    Point(Vec<usize>),
    /// No point satisfies the rows.
    Infeasible,
    /// The limit on nodes came first.
    OutOfNodes,
}

impl Program {
    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.upper_bounds.len()
    }

    /// The number of constraints.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// Adds a variable, and returns its index.
    pub fn fresh(&mut self, upper_bound: usize) -> usize {
        self.upper_bounds.push(upper_bound);
        self.is_fraction.push(false);
        self.upper_bounds.len() - 1
    }

    /// Adds a real variable from 0 to 1, and returns its index.
    pub fn fraction(&mut self) -> usize {
        let variable = self.fresh(1);
        self.is_fraction[variable] = true;
        variable
    }

    /// Requires the terms to add up to at most `bound`.
    pub fn at_most(&mut self, terms: Terms, bound: i64) {
        self.at_most_with_margin(terms, bound, 0.0);
    }

    /// Requires the terms and `per_margin` times the margin to add up to at most `bound`.
    pub fn at_most_with_margin(&mut self, terms: Terms, bound: i64, per_margin: f64) {
        self.add(Row { terms, is_equation: false, bound, per_margin });
    }

    /// Requires the terms to add up to exactly `bound`.
    pub fn equal(&mut self, terms: Terms, bound: i64) {
        self.add(Row { terms, is_equation: true, bound, per_margin: 0.0 });
    }

    fn add(&mut self, mut row: Row) {
        row.terms.retain(|&(coefficient, _)| coefficient != 0);
        let holds_at_zero = row.bound == 0 || (row.bound > 0 && !row.is_equation);
        if row.terms.is_empty() && !holds_at_zero {
            // Neither solvers nor LP text take a row without variables.
            row.terms.push((1, self.fresh(0)));
        }
        if !row.terms.is_empty() {
            self.rows.push(row);
        }
    }

    /// With a limit on nodes, the answer does not depend on the clock.
    pub fn solve(&self, node_limit: Option<u64>, stop: &StopSignal) -> Result<Solution, Error> {
        let mut nodes = 0;
        let mut may_go_on = |_| {
            nodes += NODES_PER_ROUND;
            node_limit.is_none_or(|limit| nodes < limit)
        };
        self.solve_in_rounds(node_limit.is_none().then_some(TIME_PER_ROUND), &mut may_go_on, stop)
    }

    /// Goes on for as long as the meter allows.
    pub fn solve_while(&self, meter: &mut Meter, stop: &StopSignal) -> Result<Solution, Error> {
        self.solve_in_rounds(Some(TIME_PER_ROUND), meter, stop)
    }

    /// Returns the best point of the first round of nodes that has one.
    fn solve_in_rounds(
        &self,
        time_per_round: Option<Duration>,
        meter: &mut Meter,
        stop: &StopSignal,
    ) -> Result<Solution, Error> {
        let mut options = SolveOptions::default();
        (options.node_limit, options.time_limit) = (Some(NODES_PER_ROUND), time_per_round);
        let mut next_round = ResumeOptions::default();
        (next_round.node_limit, next_round.time_limit) = (options.node_limit, options.time_limit);
        let (mut effort, mut pivots) = (self.effort_to_build(), 0);
        let size = self.coefficients();

        // `good_lp` can neither count nodes nor resume, so its model is run through the solver's own handle.
        let mut outcome = self.model(good_lp::microlp).0.as_inner().solve_with(options);
        loop {
            let progress = match outcome {
                Ok(progress) => progress,
                Err(microlp::Error::Infeasible) => {
                    meter(effort);
                    return Ok(Solution::Infeasible);
                }
                Err(error) => return Err(Error::Failed(format!("microlp: {error}"))),
            };
            let before = std::mem::replace(&mut pivots, progress.stats().lp_iterations);
            effort += EFFORT_TO_PIVOT * size * pivots.saturating_sub(before);
            let may_go_on = meter(std::mem::take(&mut effort));
            if let Some(solution) = progress.solution() {
                let values = solution.iter().take(self.variables());
                return Ok(Solution::Point(
                    values.map(|(_, value)| (value + WHOLE_WITHIN) as usize).collect(),
                ));
            }
            stop.check()?;
            if !may_go_on {
                return Ok(Solution::OutOfNodes);
            }
            outcome = progress.resume_with(next_round.clone());
        }
    }

    fn coefficients(&self) -> u64 {
        self.rows.iter().map(|row| row.terms.len() as u64).sum()
    }

    /// The effort of handing the program to a solver.
    pub fn effort_to_build(&self) -> u64 {
        EFFORT_TO_BUILD * self.coefficients()
    }

    /// `None` if there is no point. HiGHS cannot be interrupted through `good_lp`, so it starts anew with twice the
    /// time until it has an answer.
    #[cfg(feature = "highs")]
    pub fn solve_by_highs(&self, stop: &StopSignal) -> Result<Option<Vec<usize>>, Error> {
        use good_lp::{ResolutionError, Solution};
        let mut time = TIME_PER_ROUND;
        loop {
            let (model, variables) = self.model(good_lp::highs);
            let model = model.set_threads(1).set_option("mip_max_improving_sols", 1);
            match model.set_time_limit(time.as_secs_f64()).solve() {
                Ok(point) => {
                    return Ok(Some(
                        variables.iter().map(|&it| (point.value(it) + WHOLE_WITHIN) as usize).collect(),
                    ));
                }
                Err(ResolutionError::Infeasible) => return Ok(None),
                Err(ResolutionError::Other("NoSolutionFound")) => stop.check()?,
                Err(error) => return Err(Error::Failed(format!("HiGHS: {error}"))),
            }
            time *= 2;
        }
    }

    /// The point, if it is within the bounds and meets every row exactly.
    pub fn admitted(&self, point: &[i64]) -> Option<Vec<usize>> {
        let within = |(&value, &upper): (&i64, &usize)| usize::try_from(value).ok().filter(|&it| it <= upper);
        let admitted = point.iter().zip(&self.upper_bounds).map(within).collect::<Option<_>>()?;
        let is_met = |row: &Row| {
            let sum: i64 = row.terms.iter().map(|&(coefficient, index)| coefficient * point[index]).sum();
            sum == row.bound || (sum < row.bound && !row.is_equation)
        };
        self.rows.iter().all(is_met).then_some(admitted)
    }

    /// The rows of a pseudo-Boolean formula, with the variable x1 first.
    pub fn of_binary(opb: &Opb) -> Program {
        let mut program = Program::default();
        (0..opb.cnf.variables().max(1)).for_each(|_| _ = program.fresh(1));
        for row in opb.linear_rows() {
            // LP text takes no variable twice in a row, as a clause may have it.
            let terms = row.terms.into_iter().sorted_by_key(|&(_, variable)| variable);
            let terms = terms.coalesce(|x, y| if x.1 == y.1 { Ok((x.0 + y.0, x.1)) } else { Err((x, y)) });
            let terms = terms.map(|(weight, variable)| (-weight, variable - 1)).collect();
            program.add(Row { terms, is_equation: row.is_equation, bound: -row.bound, per_margin: 0.0 });
        }
        program
    }

    /// The program for a solver, with each row scaled so that its largest coefficient is 1, and its variables.
    fn model<S: Solver>(&self, solver: S) -> (S::Model, Vec<Variable>) {
        let mut problem = ProblemVariables::new();
        let bounded = |(&upper, &is_fraction): (&usize, &bool)| {
            problem.add(if is_fraction { variable() } else { variable().integer() }.min(0).max(upper as f64))
        };
        let variables = self.upper_bounds.iter().zip(&self.is_fraction).map(bounded).collect_vec();
        let has_margin = self.rows.iter().any(|row| row.per_margin > 0.0);
        let margin: Expression =
            if has_margin { problem.add(variable().min(0).max(1)).into() } else { 0.into() };
        let mut model = problem.minimise(-margin.clone()).using(solver);
        for row in &self.rows {
            let scale = row.terms.iter().map(|&(coefficient, _)| coefficient.abs()).max().unwrap_or(1) as f64;
            let mut sum = Expression::with_capacity(row.terms.len() + 1);
            row.terms.iter().for_each(|&(c, index)| sum.add_mul(c as f64 / scale, variables[index]));
            if row.per_margin > 0.0 {
                sum.add_mul(row.per_margin / scale, &margin);
            }
            let bound = row.bound as f64 / scale;
            model.add_constraint(if row.is_equation { sum.eq(bound) } else { sum.leq(bound) });
        }
        (model, variables)
    }

    /// The same rows on binary variables, and the digits of each integer, lowest first.
    pub fn in_binary(&self) -> (Opb, Vec<Vec<Lit>>) {
        let mut opb = Opb::default();
        let length = |upper: usize| upper.max(1).ilog2() as usize + 1;
        let digits = self.upper_bounds.iter().map(|&upper| opb.cnf.fresh_many(length(upper))).collect_vec();
        let expanded = |&(coefficient, variable): &(i64, usize)| {
            (0..).zip(&digits[variable]).map(move |(place, &digit)| (coefficient << place, digit))
        };
        for (variable, &upper) in self.upper_bounds.iter().enumerate() {
            if upper + 1 < 1 << length(upper) {
                opb.constraints.push(Linear::at_most(expanded(&(1, variable)), upper as i64));
            }
        }
        for Row { terms, is_equation, bound, .. } in &self.rows {
            let terms = terms.iter().flat_map(expanded);
            opb.constraints.push(match is_equation {
                true => Linear { terms: terms.collect(), is_equation: true, bound: *bound },
                false => Linear::at_most(terms, *bound),
            });
        }
        (opb, digits)
    }

    /// The CPLEX LP format, with variables `z0`, `z1`, and so on.
    pub fn write_lp(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        writeln!(out, "Minimize\n objective: 0 z0\nSubject To")?;
        for (index, row) in self.rows.iter().enumerate() {
            let lines =
                row.terms.chunks(8).map(|line| line.iter().map(|(c, z)| format!("{c:+} z{z}")).join(" "));
            let relation = if row.is_equation { "=" } else { "<=" };
            writeln!(out, " r{index}: {} {relation} {}", lines.format("\n  "), row.bound)?;
        }
        if self.rows.is_empty() {
            writeln!(out, " r0: z0 >= 0")?;
        }
        writeln!(out, "Bounds")?;
        for (index, upper) in self.upper_bounds.iter().enumerate() {
            writeln!(out, " 0 <= z{index} <= {upper}")?;
        }
        writeln!(out, "General")?;
        for index in 0..self.variables() {
            writeln!(out, " z{index}")?;
        }
        writeln!(out, "End")?;
        out.flush()
    }
}
