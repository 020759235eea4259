//! The `cut` encoding written out: one option for each part, and each sum as a decision diagram.

use itertools::Itertools;

use super::choices::{Choices, Scaled};
use super::{Constraint, CutFinder, Meter, Next, Nogood, Problem};
use crate::cnf::{Lit, MAX_CLAUSES, Unary};
use crate::context::IncrementalSolver;
use crate::sums::{Term, at_most_within};
use crate::{Cnf, Context, Error};

/// A sum is rounded to the first of these capacities whose diagram has at most `DIAGRAM_CLAUSES`.
const RESOLUTIONS: [u64; 4] = [4096, 512, 128, 32];
const DIAGRAM_CLAUSES: usize = 30_000;

/// Finds cuts with a formula that stands alone: for an outside solver, a file or a DRAT proof. A linked
/// solver finds them much sooner with the finder that [`sat_finder`](super::sat_finder) gives it.
///
/// Writing a sum as clauses is dear, and most sums are never violated. So the solver starts without them,
/// each model is checked against the exact sums, and only what it violates is added before the next call.
pub struct SatFinder<'a> {
    context: &'a Context,
    choices: Choices,
    cnf: Cnf,
    solver: IncrementalSolver<'a>,
    /// For each part, the index of its option, and a literal for each value of that index.
    index: Vec<Unary>,
    chosen: Vec<Vec<Lit>>,
    /// For each part, the options that no unit clause excludes yet.
    unexcluded: Vec<Vec<usize>>,
    /// For each constraint, whether it is written out.
    written: Vec<bool>,
    /// The sums that have no diagram, because even the coarsest was too large.
    left_out: usize,
    /// Whether sums wait until they are violated. An outside solver starts afresh, and gets them all at once.
    is_lazy: bool,
}

impl<'a> SatFinder<'a> {
    /// A finder without constraints, apart from those that break symmetry.
    pub fn new(problem: Problem, context: &'a Context) -> SatFinder<'a> {
        SatFinder::of(Choices::new(problem, context.switches.symmetry), context)
    }

    /// A new formula and solver, with no constraint of `choices` written out yet.
    fn of(choices: Choices, context: &'a Context) -> SatFinder<'a> {
        let mut cnf = Cnf::default();
        let chosen =
            choices.problem.options.iter().map(|options| cnf.fresh_many(options.len())).collect_vec();
        let index = chosen.iter().map(|chosen| exactly_one(&mut cnf, chosen)).collect();
        let mut finder = SatFinder {
            unexcluded: chosen.iter().map(|chosen| (0..chosen.len()).collect()).collect(),
            solver: context.incremental_solver(),
            is_lazy: context.backend.is_incremental(),
            left_out: 0,
            written: vec![false; choices.constraints.len()],
            context,
            choices,
            cnf,
            index,
            chosen,
        };
        if context.switches.symmetry {
            finder.break_symmetry();
        }
        finder
    }

    /// Every clause that the solver has seen. The first variables are the options, part after part.
    pub fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    /// Writes every constraint out now, for a solver that is called only once. Returns how many sums are
    /// left out because they are too large.
    pub fn write_constraints(&mut self) -> usize {
        self.exclude_closed_options();
        for constraint in 0..self.written.len() {
            self.write(constraint);
        }
        self.left_out
    }

    /// Rules 2 and 3 of `docs/certificates.md`. Rule 1 is among the closed options.
    fn break_symmetry(&mut self) {
        let runs = self.choices.runs();
        for (part, next) in runs.iter().flat_map(|run| run.clone().tuple_windows()) {
            self.index[part].require_at_most(&mut self.cnf, &self.index[next]);
        }
        for part in runs.into_iter().take(1).flatten() {
            let problem = &self.choices.problem;
            for (option, &chosen) in self.chosen[part].iter().enumerate() {
                let complement = problem.complement(part, option);
                let beyond = problem.options[0].partition_point(|&option| option <= complement);
                self.cnf.add([!chosen, !self.index[0].at_least(beyond)]);
            }
        }
    }

    /// Adds a unit clause for each option that was closed since the last call.
    fn exclude_closed_options(&mut self) {
        for (part, open) in self.choices.open.iter().enumerate() {
            let closed = self.unexcluded[part].extract_if(.., |option| open.binary_search(option).is_err());
            for option in closed {
                self.cnf.add([!self.chosen[part][option]]);
            }
        }
    }

    /// Writes a constraint as clauses, once. A sum gets the finest rounding whose diagram is small enough, or
    /// none.
    fn write(&mut self, constraint: usize) {
        if self.written[constraint] {
            return;
        }
        self.written[constraint] = true;
        if let Constraint::Nogood(listed) = &self.choices.constraints[constraint] {
            self.forbid(listed.clone());
            return;
        }
        let limit = (self.cnf.clauses() + DIAGRAM_CLAUSES).min(MAX_CLAUSES / 2);
        for resolution in RESOLUTIONS {
            let Some(sum) = self.choices.scaled(constraint, resolution).filter(Scaled::can_exclude) else {
                return;
            };
            let term = |(part, weights): (usize, Vec<usize>)| -> Term {
                weights
                    .into_iter()
                    .zip(&self.choices.open[part])
                    .map(|(w, &o)| (w, self.chosen[part][o]))
                    .collect()
            };
            let terms = sum.weights.into_iter().enumerate().map(term).collect_vec();
            if self.cnf.try_extend(|cnf| at_most_within(cnf, &terms, sum.capacity, limit)) {
                return;
            }
        }
        self.left_out += 1;
    }

    /// One clause: some listed part takes an option that is not listed.
    fn forbid(&mut self, nogood: Nogood) {
        let mut clause = vec![];
        for (part, listed) in nogood {
            let others = self.choices.unlisted(part, &listed);
            clause.extend(others.into_iter().map(|option| self.chosen[part][option]));
        }
        self.cnf.add(clause);
    }
}

impl CutFinder for SatFinder<'_> {
    fn require(&mut self, constraint: Constraint) {
        let is_nogood = matches!(constraint, Constraint::Nogood(_));
        self.choices.require(constraint);
        self.written.push(false);
        if is_nogood {
            self.write(self.written.len() - 1);
        }
    }

    /// The diagrams hold the limit, so another limit takes another formula.
    fn limit_load(&mut self, load: f64) {
        if self.choices.limit_load(load) {
            *self = SatFinder::of(self.choices.clone(), self.context);
        }
    }

    fn allows(&self, cut: &[usize]) -> bool {
        self.choices.violated(cut).is_empty()
    }

    fn next_cut(&mut self, meter: &mut Meter) -> Result<Next, Error> {
        // A load limit that leaves a part no option is not worth starting a solver for.
        if self.choices.load < 1.0 && self.choices.open.iter().any(Vec::is_empty) {
            return Ok(Next::Exhausted);
        }
        if self.is_lazy {
            self.exclude_closed_options();
        } else {
            self.write_constraints();
        }
        while let Some(model) = self.solver.solve(&self.cnf)? {
            let cut = self.index.iter().map(|index| index.value(&model)).collect_vec();
            let violated = self.choices.violated(&cut);
            if violated.is_empty() {
                return Ok(if meter(self.solver.take_effort()) { Next::Cut(cut) } else { Next::Abandoned });
            }
            if self.cnf.is_full() {
                return Err(Error::TooLarge { encoding: "cut", limit: MAX_CLAUSES });
            }
            // The clause is exact, so this cut cannot come back even if a rounded diagram lets it through.
            for &constraint in &violated {
                self.forbid(self.choices.explain(constraint, &cut));
            }
            if let Some(&constraint) = violated.iter().find(|&&constraint| !self.written[constraint]) {
                self.write(constraint);
            }
            if !meter(self.solver.take_effort()) {
                return Ok(Next::Abandoned);
            }
        }
        Ok(Next::Exhausted)
    }
}

/// Ties the literals to the values of a new number, so that exactly one of them holds.
fn exactly_one(cnf: &mut Cnf, chosen: &[Lit]) -> Unary {
    let index = Unary::fresh(cnf, chosen.len().saturating_sub(1));
    for (value, &chosen) in chosen.iter().enumerate() {
        let (reached, passed) = (index.at_least(value), index.at_least(value + 1));
        cnf.add([!chosen, reached]);
        cnf.add([!chosen, !passed]);
        cnf.add([!reached, passed, chosen]);
    }
    cnf.add(chosen.iter().copied());
    index
}
