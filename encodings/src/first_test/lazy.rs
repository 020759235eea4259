//! The `cut` encoding for a linked solver: the sums reach the formula only as the clauses that they imply.
//!
//! One solver serves all the rounds of a state. The load limit, the trail of the [dive](super::dive) and the
//! wish for a light option are all assumptions.

use itertools::Itertools;

use super::choices::Choices;
use super::dive::{Chooser, Position};
use super::{Nogood, Problem};
use crate::cnf::{Lit, MAX_CLAUSES};
use crate::context::IncrementalSolver;
use crate::{Cnf, Context, Error};

/// A formula that grows with the dive, and its solver.
pub(super) struct LazyFormula<'a> {
    cnf: Cnf,
    solver: IncrementalSolver<'a>,
    /// By part.
    variables: Vec<Variables>,
    /// Assumed under the present load limit. The clauses that depend on the limit hold its negation.
    within_limit: Lit,
}

/// The variables of one part. A call takes time for every variable, so an option gets its own only once a
/// load limit leaves it open.
struct Variables {
    /// By option, whether the part takes it.
    takes: Vec<Lit>,
    /// The options that have a variable.
    options: Vec<usize>,
    /// True if the part takes one of those.
    takes_any: Lit,
}

impl Variables {
    /// Gives an option its variable, unless it has one. A ladder lets at most one of them be true.
    fn introduce(&mut self, option: usize, cnf: &mut Cnf) {
        if self.takes[option] == Lit::FALSE {
            let (takes, takes_any) = (cnf.fresh(), cnf.fresh());
            cnf.add([!takes, !self.takes_any]);
            cnf.add([!takes, takes_any]);
            cnf.add([!self.takes_any, takes_any]);
            (self.takes[option], self.takes_any) = (takes, takes_any);
            self.options.push(option);
        }
    }
}

impl<'a> LazyFormula<'a> {
    /// An empty formula. The back end must take assumptions.
    pub fn new(problem: &Problem, context: &'a Context) -> LazyFormula<'a> {
        let variables = problem.options.iter().map(|options| Variables {
            takes: vec![Lit::FALSE; options.len()],
            options: vec![],
            takes_any: Lit::FALSE,
        });
        LazyFormula {
            cnf: Cnf::default(),
            solver: context.incremental_solver(),
            variables: variables.collect(),
            within_limit: Lit::FALSE,
        }
    }

    /// The literals of the load limit and of a trail.
    fn premises(&self, trail: &[usize]) -> Vec<Lit> {
        let trail = trail.iter().zip(&self.variables).map(|(&option, part)| part.takes[option]);
        [self.within_limit].into_iter().chain(trail).collect()
    }
}

impl Chooser for LazyFormula<'_> {
    /// Retires the clauses of the last load limit, and lets each part take one option that is open now.
    fn start_round(&mut self, choices: &Choices) {
        self.cnf.add([!self.within_limit]);
        self.within_limit = self.cnf.fresh();
        for (variables, open) in self.variables.iter_mut().zip(&choices.open) {
            open.iter().for_each(|&option| variables.introduce(option, &mut self.cnf));
            self.cnf.add(open.iter().map(|&option| variables.takes[option]).chain([!self.within_limit]));
        }
    }

    /// One clause: some listed part takes another option, or simply not the one that is listed.
    fn exclude(&mut self, choices: &Choices, nogood: &Nogood) {
        let mut clause = vec![!self.within_limit];
        for (part, listed) in nogood {
            let takes = &self.variables[*part].takes;
            match listed.iter().filter(|&&option| choices.is_open(*part, option)).at_most_one() {
                Ok(only) => clause.push(only.map_or(Lit::TRUE, |&option| !takes[option])),
                Err(_) => clause.extend(choices.unlisted(*part, listed).iter().map(|&option| takes[option])),
            }
        }
        self.cnf.add(clause);
    }

    fn forbid(&mut self, trail: &[usize]) {
        self.cnf.add(self.premises(trail).into_iter().map(|lit| !lit));
    }

    fn extend(&mut self, position: &Position) -> Result<Option<Vec<usize>>, Error> {
        let (part, premises) = (position.trail.len(), self.premises(position.trail));
        let left = position.domains[part].iter().map(|&option| self.variables[part].takes[option]);
        if position.is_news {
            // What the sums say: the trail implies one of the options that they leave.
            self.cnf.add(premises.iter().map(|&lit| !lit).chain(left.clone()));
        }
        if self.cnf.is_full() {
            return Err(Error::TooLarge { encoding: "cut", limit: MAX_CLAUSES });
        }
        let no_heavier =
            premises.iter().copied().chain(left.skip(position.lightest).map(|lit| !lit)).collect_vec();
        let mut model = self.solver.solve_assuming(&self.cnf, &no_heavier)?;
        if model.is_none() && no_heavier.len() > premises.len() {
            model = self.solver.solve_assuming(&self.cnf, &premises)?;
        }
        let Some(model) = model else { return Ok(None) };
        let taken = |part: &Variables| part.options.iter().copied().find(|&o| model.holds(part.takes[o]));
        let cut = self.variables.iter().map(taken).collect::<Option<_>>();
        cut.map(Some).ok_or_else(|| Error::Failed("the solver's model gives a part no option".into()))
    }

    fn take_effort(&mut self) -> u64 {
        self.solver.take_effort()
    }
}
