//! The methods that a question is put to, in order: what is plain at sight, what is known, a composed
//! strategy, and the search. Every command that decides something comes through here.

use qgt_engine::control::Stop;
use qgt_engine::model::stars::majorization_violation;
use qgt_engine::model::{Budget, Part, words};
use qgt_engine::proof::{Question, Sight, StepId, Subject, Verdict};
use qgt_engine::search::{Engine, MAX_SEARCHED_BUDGET, check_searchable};

use super::Route;
use super::compose::{CliqueRefuter, Composer, FIRST_LEVEL, HIGHEST_FACTOR, LAST_EXACT_LEVEL, Refuted};
use super::graphs::{self, Disguise, Memo, Patience};
use super::known::PriorProofs;
use super::tuning::compose::{self as tuning, SEARCHED};
use crate::certify::Claim;
use crate::formats::notation::MAX_WRITTEN_BUDGET;
use crate::run::Run;

/// How much work one question may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// Hundredths of a second: no search but for the frontiers of a few tests.
    Moment,
    /// A few seconds, and for a graph one round of its search.
    Bounded,
    /// As long as it takes.
    Complete,
}

/// An answer, and how it was reached.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    /// Its step is on exactly the subject and budget of the question.
    pub verdict: Verdict,
    /// The kind of proof, for people.
    pub method: &'static str,
}

impl From<Refuted> for Found {
    fn from(Refuted { step, method }: Refuted) -> Found {
        Found { verdict: Verdict { solvable: false, step }, method }
    }
}

/// Puts questions about one subject, and keeps what one teaches for the next.
pub struct Methods<'a> {
    route: &'a Route,
    /// What each question may take.
    pub effort: Effort,
    /// Holds the engine, and what is known.
    pub composer: Composer<'a>,
    cliques: CliqueRefuter,
    graphs: Option<Memo>,
}

impl<'a> Methods<'a> {
    /// Methods that use the engine, the lemmas and the store of a run.
    pub fn of(route: &'a Route, run: &'a mut Run, subject: &Subject, effort: Effort) -> Result<Self, Stop> {
        run.lemmas.built_in.offer_for(subject, &run.options, run.engine.control())?;
        let known = PriorProofs::new(run.engine.ledger(), &run.lemmas.statements, &mut run.lemmas.built_in);
        Ok(Methods::new(route, &mut run.engine, known, effort))
    }

    /// Methods that use just these.
    pub fn new(route: &'a Route, engine: &'a mut Engine, known: PriorProofs<'a>, effort: Effort) -> Self {
        if let Some(solver) = route.solver() {
            solver.stop_with(engine.control());
        }
        let cliques = CliqueRefuter::new(&known);
        Methods { route, effort, composer: Composer::new(engine, known), cliques, graphs: None }
    }

    /// Whether strategies may be composed. Otherwise each is the search's own.
    pub fn composes(&self) -> bool {
        matches!(self.route, Route::Fastest)
    }

    /// The unverified answer, unless the effort ends first.
    pub fn attempt(&mut self, question: &Question) -> Result<Option<Found>, Stop> {
        if let Subject::Graph(edges) = &question.subject {
            let verdict = self.attempt_graph(edges, question.budget)?;
            return Ok(verdict.map(|verdict| Found { verdict, method: "the search of graphs" }));
        }
        if let Some(found) = self.at_sight(question)? {
            return Ok(Some(found));
        }
        if let Some(refuted) = self.refute_without_search(question)? {
            return Ok(Some(refuted.into()));
        }
        if let Some(step) = self.solve_without_search(question)? {
            return Ok(Some(Found { verdict: Verdict { solvable: true, step }, method: "composition" }));
        }
        self.search(question)
    }

    /// Like `attempt`, but with no work that can only end in a refutation, and no long search.
    pub fn strategy(&mut self, question: &Question) -> Result<Option<StepId>, Stop> {
        let Question { subject, budget } = question;
        let found = if self.highest_refuted(subject) >= Some(*budget) {
            None
        } else if let Some(found) = self.at_sight(question)? {
            Some(found)
        } else if let Some(step) = self.solve_without_search(question)? {
            return Ok(Some(step));
        } else if *budget <= SEARCHED {
            self.search(question)?
        } else {
            None
        };
        Ok(found.map(|found| found.verdict).filter(|verdict| verdict.solvable).map(|verdict| verdict.step))
    }

    /// Like `attempt`, but with no work that can only end in a strategy.
    pub fn refutation(&mut self, question: &Question) -> Result<Option<Found>, Stop> {
        let found = match self.refute_without_search(question)? {
            Some(refuted) => Some(refuted.into()),
            None => self.search(question)?,
        };
        Ok(found.filter(|found| !found.verdict.solvable))
    }

    /// A strategy for any clique or state, from the smallest factors, with its budget of `least` or more.
    pub fn first_strategy(&mut self, subject: &Subject, least: Budget) -> Result<(Budget, StepId), Stop> {
        for budget in least..=MAX_WRITTEN_BUDGET {
            if let Some(step) = self.composer.solve_exactly(subject, budget, FIRST_LEVEL)? {
                return Ok((budget, step));
            }
        }
        Err(Stop::TooLarge(format!("no strategy of at most {MAX_WRITTEN_BUDGET} tests was found")))
    }

    /// The highest budget in which a clique or a state is refuted with no search. This proves nothing yet.
    pub fn highest_refuted(&mut self, subject: &Subject) -> Option<Budget> {
        let known = self.composer.known.best_budget(subject, false);
        let is_refuted = |&budget: &Budget| match subject {
            _ if subject.mass() > words(budget) => true,
            Subject::Clique(items) => self.cliques.refutes(*items, budget),
            Subject::Parts(parts) => majorization_violation(parts, budget).is_some(),
            Subject::Graph(_) => false,
        };
        (0..=MAX_WRITTEN_BUDGET).take_while(is_refuted).last().max(known)
    }

    /// The questions that the engine answers with no search, at any size.
    fn at_sight(&mut self, question: &Question) -> Result<Option<Found>, Stop> {
        let method = match Sight::of(&question.subject, question.budget) {
            None => return Ok(None),
            Some(Sight::Overfull) => "counting pairs",
            Some(Sight::Fits | Sight::NotMajorized) => "the stars of N(k)",
        };
        Ok(Some(Found { verdict: self.ask_engine(question)?, method }))
    }

    /// A route that is there to try one search leaves to it whatever it can decide quickly.
    fn takes_shortcuts(&self, budget: Budget) -> bool {
        self.composes() || budget > SEARCHED
    }

    fn refute_without_search(&mut self, question: &Question) -> Result<Option<Refuted>, Stop> {
        match question.subject {
            _ if !self.takes_shortcuts(question.budget) => Ok(None),
            Subject::Clique(items) => self.cliques.without_search(&mut self.composer, items, question.budget),
            _ => Ok(self.composer.known.prove(&claim(question, false))?.map(Refuted::known)),
        }
    }

    /// A known strategy, or else one composed of factors that cost little beside the search that would follow.
    fn solve_without_search(&mut self, question: &Question) -> Result<Option<StepId>, Stop> {
        let Question { subject, budget } = question;
        if self.takes_shortcuts(*budget)
            && let Some(step) = self.composer.known.prove(&claim(question, true))?
        {
            return Ok(Some(step));
        }
        let highest = match self.effort {
            Effort::Moment => LAST_EXACT_LEVEL,
            Effort::Bounded if *budget > SEARCHED => HIGHEST_FACTOR,
            Effort::Bounded | Effort::Complete => {
                budget.saturating_sub(tuning::SHORTCUT_DEPTH).min(HIGHEST_FACTOR)
            }
        };
        let is_too_heavy = tuning::is_too_heavy_to_compose(subject.core().mass(), words(*budget));
        if !self.composes() || highest < FIRST_LEVEL || is_too_heavy {
            return Ok(None);
        }
        self.composer.solve_exactly(subject, *budget, highest)
    }

    fn search(&mut self, question: &Question) -> Result<Option<Found>, Stop> {
        let budget = question.budget;
        let verdict = match (self.effort, &question.subject) {
            (Effort::Moment, _) => None,
            (Effort::Bounded, &Subject::Clique(items)) if budget > SEARCHED => {
                return Ok(self.cliques.with_search(&mut self.composer, items, budget)?.map(Found::from));
            }
            (Effort::Bounded, _) if budget > HIGHEST_FACTOR => None,
            (Effort::Bounded, Subject::Parts(parts)) => {
                self.composer.attempt(&parts.iter().copied().collect(), budget)?
            }
            (_, &Subject::Clique(items @ 4..)) => {
                // The engine would first work through every threshold below, and only then meet its limit.
                match check_searchable(&Part { n: items.div_ceil(2), m: items / 2 }.into(), budget) {
                    Ok(()) => Some(self.ask_engine(question)?),
                    // The children of the first test are still within the limit.
                    Err(refusal) if budget == MAX_SEARCHED_BUDGET + 1 && self.composes() => {
                        Some(self.composer.engine.decide_clique_if_loose(items, budget)?.ok_or(refusal)?)
                    }
                    Err(refusal) => return Err(refusal),
                }
            }
            _ => Some(self.ask_engine(question)?),
        };
        Ok(verdict.map(|verdict| Found { verdict, method: "complete search" }))
    }

    /// Requires a clique or a state.
    fn ask_engine(&mut self, Question { subject, budget }: &Question) -> Result<Verdict, Stop> {
        match subject {
            Subject::Clique(items) => self.composer.engine.decide_clique(*items, *budget),
            _ => self.composer.engine.decide(&subject.state().expect("it is no graph"), *budget),
        }
    }

    fn attempt_graph(&mut self, edges: &[(u32, u32)], budget: Budget) -> Result<Option<Verdict>, Stop> {
        // A graph that is a clique or a state in disguise takes the route of those.
        if let Some(disguise) = Disguise::of(edges) {
            match self.attempt(&Question::new(disguise.subject().clone(), budget)) {
                Ok(Some(Found { verdict, .. })) => {
                    return Ok(Some(disguise.carry(self.composer.engine.ledger(), budget, verdict)));
                }
                Ok(None) | Err(Stop::TooLarge(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        let engine = &mut *self.composer.engine;
        let memo = self.graphs.get_or_insert_with(|| Memo::new(engine.ledger()));
        let solver = self.route.solver().map(|solver| &**solver as &dyn graphs::TreeSolver);
        let patience = if self.effort == Effort::Complete { Patience::Full } else { Patience::Glance };
        graphs::Search::new(engine, solver, memo).decide(edges, budget, patience)
    }
}

fn claim(Question { subject, budget }: &Question, solvable: bool) -> Claim {
    Claim { solvable, budget: *budget, subject: subject.clone() }
}
