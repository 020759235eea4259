//! What the route says about one subject: the answer to a question, or bounds on the least number of tests.

use std::collections::BTreeSet;

use qgt_engine::control::Stop;
use qgt_engine::model::{Budget, words};
use qgt_engine::proof::{Certificate, Conclusion, Ledger, Question, StepId, Subject};

use super::methods::{Effort, Found, Methods};
use super::tuning::compose::SEARCHED;
use super::{Open, Route};
use crate::certify::{self, Bounds, Claim, Output, Proved};
use crate::error::Result;
use crate::formats::notation::MAX_WRITTEN_BUDGET;
use crate::run::Run;

/// Claims about one subject, unverified.
#[derive(Default)]
pub struct Bracket {
    /// Refuted budgets, rising, then the lowest solved one, as far as they are known.
    pub claims: Vec<Proved>,
    /// Claims that those imply. They are for a stop that leaves no time to verify the sharpest.
    pub weaker: Vec<Proved>,
    /// Why the work ended early.
    pub stopped: Option<Open>,
    /// How each budget was refuted, for people.
    pub methods: Vec<(Budget, &'static str)>,
    /// The built-in certificates that the claims rest on.
    pub built_in: BTreeSet<String>,
}

impl Bracket {
    /// Puts one question. There is one claim, or else a reason.
    pub fn at(route: &Route, run: &mut Run, question: &Question) -> Bracket {
        Bracket::fill(route, run, &question.subject, Effort::Complete, |bracket, methods| {
            match bracket.ask(methods, question)? {
                true => Ok(()),
                false => Err(Open::LargeGraph),
            }
        })
    }

    /// Narrows the least budget of `subject` until the sides meet or the run stops.
    pub fn search(route: &Route, run: &mut Run, subject: &Subject) -> Bracket {
        Bracket::fill(route, run, subject, Effort::Complete, |bracket, methods| match subject {
            Subject::Graph(_) => bracket.narrow_graph(methods, subject),
            _ => Ok(bracket.narrow(methods, subject)?),
        })
    }

    /// Narrows the least budget of a clique or a state as far as a few seconds allow. The sides may not meet.
    pub fn plan(route: &Route, run: &mut Run, subject: &Subject) -> Bracket {
        Bracket::fill(route, run, subject, Effort::Bounded, |bracket, methods| {
            Ok(bracket.narrow(methods, subject)?)
        })
    }

    /// The same as far as hundredths of a second allow.
    pub fn glance(run: &mut Run, subject: &Subject) -> Bracket {
        Bracket::fill(&Route::Fastest, run, subject, Effort::Moment, |bracket, methods| {
            Ok(bracket.narrow(methods, subject)?)
        })
    }

    /// The strategy of [`Bracket::plan`], without the work for the lower bound.
    pub fn strategy(route: &Route, run: &mut Run, subject: &Subject) -> Bracket {
        Bracket::fill(route, run, subject, Effort::Bounded, |bracket, methods| {
            Ok(bracket.descend(methods, subject)?)
        })
    }

    /// A refutation of the kind that [`Bracket::plan`] finds, if there is one. A state is not searched.
    pub fn refutation(route: &Route, run: &mut Run, question: &Question) -> Bracket {
        let effort = if let Subject::Clique(_) = question.subject { Effort::Bounded } else { Effort::Moment };
        Bracket::fill(route, run, &question.subject, effort, |bracket, methods| {
            methods.refutation(question)?.into_iter().for_each(|found| bracket.note(question, found));
            Ok(())
        })
    }

    /// Nothing is known, for this reason.
    pub fn left_open(reason: Open) -> Bracket {
        Bracket { stopped: Some(reason), ..Bracket::default() }
    }

    /// Whatever `work` has found when it ends is kept.
    fn fill(
        route: &Route,
        run: &mut Run,
        subject: &Subject,
        effort: Effort,
        work: impl FnOnce(&mut Bracket, &mut Methods) -> Result<(), Open>,
    ) -> Bracket {
        let mut methods = match Methods::of(route, run, subject, effort) {
            Ok(methods) => methods,
            Err(stop) => return Bracket::left_open(stop.into()),
        };
        let mut bracket = Bracket::default();
        bracket.stopped = work(&mut bracket, &mut methods).err();
        let steps = bracket.sharpest().iter().map(|&(_, step)| step);
        bracket.built_in = methods.composer.known.built_in_under(steps);
        bracket
    }

    /// No fewer tests suffice.
    pub fn lower(&self) -> Budget {
        self.claims.iter().rfind(|(claim, _)| !claim.solvable).map_or(0, |(claim, _)| claim.budget + 1)
    }

    /// So many tests suffice.
    pub fn upper(&self) -> Option<Budget> {
        self.claims.last().filter(|(claim, _)| claim.solvable).map(|(claim, _)| claim.budget)
    }

    /// Whether the claims leave this budget undecided.
    pub(super) fn is_open(&self, budget: Budget) -> bool {
        self.lower() <= budget && self.upper().is_none_or(|upper| budget < upper)
    }

    /// Takes in a claim, which may narrow the bracket.
    pub(super) fn add(&mut self, claim: Claim, step: StepId) {
        if !self.is_open(claim.budget) {
            return self.weaker.push((claim, step));
        }
        let solved = self.claims.pop_if(|(claim, _)| claim.solvable);
        let is_replaced = claim.solvable;
        self.claims.push((claim, step));
        if is_replaced { &mut self.weaker } else { &mut self.claims }.extend(solved);
    }

    /// Takes in the claims of a certificate on the same subject, and copies their proofs into the ledger.
    pub fn adopt(&mut self, certificate: &Certificate, ledger: &Ledger) {
        let ids = ledger.import(certificate);
        for conclusion in &certificate.conclusions {
            if let &Conclusion::Claim(id) = conclusion
                && let Some(claim) = Claim::of(&certificate.steps[id.index()])
            {
                self.add(claim, ids[id.index()]);
            }
        }
    }

    fn note(&mut self, question: &Question, Found { verdict, method }: Found) {
        if !verdict.solvable {
            self.methods.push((question.budget, method));
        }
        let (claim, step) = Claim::answering(question, verdict);
        self.add(claim, step);
    }

    /// Puts a question, unless the claims settle it. Returns whether it is settled now.
    fn ask(&mut self, methods: &mut Methods, question: &Question) -> Result<bool, Stop> {
        if self.is_open(question.budget)
            && let Some(found) = methods.attempt(question)?
        {
            self.note(question, found);
        }
        Ok(!self.is_open(question.budget))
    }

    /// Asks about a clique or a state at rising budgets, from the highest that is refuted with no search.
    pub(super) fn narrow(&mut self, methods: &mut Methods, subject: &Subject) -> Result<(), Stop> {
        let at = |budget| Question::new(subject.clone(), budget);
        // The refutation by mass is verified in no time, whatever becomes of the others.
        for budget in
            least_by_mass(subject).checked_sub(1).into_iter().chain(methods.highest_refuted(subject))
        {
            self.ask(methods, &at(budget))?;
        }
        while self.is_open(self.lower()) {
            // A strategy comes before any search that may be long, so that a limit leaves both bounds.
            let is_time = methods.effort != Effort::Complete || self.lower() > SEARCHED;
            if self.upper().is_none() && methods.composes() && is_time {
                self.descend(methods, subject)?;
            } else if !self.ask(methods, &at(self.lower()))? {
                break;
            }
        }
        Ok(())
    }

    /// Finds a strategy, and improves it one test at a time.
    fn descend(&mut self, methods: &mut Methods, subject: &Subject) -> Result<(), Stop> {
        let solved = |budget| Claim { solvable: true, budget, subject: subject.clone() };
        let (first, step) = methods.first_strategy(subject, self.lower())?;
        self.add(solved(first), step);
        for budget in (self.lower()..first).rev() {
            let Some(step) = methods.strategy(&Question::new(subject.clone(), budget))? else { break };
            self.add(solved(budget), step);
        }
        Ok(())
    }

    /// For a graph, a strategy with a test to spare is quick to find, so that comes first: a limit then
    /// leaves both bounds.
    fn narrow_graph(&mut self, methods: &mut Methods, graph: &Subject) -> Result<(), Open> {
        let by_mass = least_by_mass(graph);
        methods.effort = Effort::Bounded;
        for budget in by_mass.checked_sub(1).into_iter().chain(by_mass + 1..=MAX_WRITTEN_BUDGET) {
            self.ask(methods, &Question::new(graph.clone(), budget))?;
        }
        methods.effort = Effort::Complete;
        for budget in (by_mass..=MAX_WRITTEN_BUDGET).rev() {
            self.ask(methods, &Question::new(graph.clone(), budget))?;
        }
        if self.is_open(self.lower()) { Err(Open::LargeGraph) } else { Ok(()) }
    }

    /// The claims that imply the others: the last refutation, and the strategy.
    pub fn sharpest(&self) -> &[Proved] {
        &self.claims[self.claims.iter().rposition(|(claim, _)| !claim.solvable).unwrap_or(0)..]
    }

    /// Certifies both sides, or after a stop as much as time allows.
    pub fn certify(&self, run: &Run, output: &Output) -> Result<Bounds> {
        let bounds = self.verify(run, output)?;
        bounds.save().map(|()| bounds)
    }

    /// The same, but nothing is written before [`Bounds::save`].
    pub fn verify(&self, run: &Run, output: &Output) -> Result<Bounds> {
        certify::least_budget(run, self.sharpest(), &self.claims, &self.weaker, output)
    }
}

impl Bounds {
    /// For the bounds of one bracket: no fewer tests suffice.
    pub fn lower(&self) -> Budget {
        self.claims.iter().rfind(|claim| !claim.solvable).map_or(0, |claim| claim.budget + 1)
    }

    /// For the bounds of one bracket: so many tests suffice.
    pub fn upper(&self) -> Option<Budget> {
        self.claims.iter().find(|claim| claim.solvable).map(|claim| claim.budget)
    }
}

/// The fewest tests that have an answer word for each pair.
fn least_by_mass(subject: &Subject) -> Budget {
    (0..MAX_WRITTEN_BUDGET).find(|&budget| words(budget) >= subject.mass()).unwrap_or(MAX_WRITTEN_BUDGET)
}
