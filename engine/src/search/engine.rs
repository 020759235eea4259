//! The questions that an engine answers.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::memory::known::Memo;
use super::memory::shared::Shared;
use super::questions::clique::{CliqueSearch, KnownCliques};
use super::questions::frontier::frontier;
use super::questions::listing::good_tests;
use super::questions::states::{Load, StateSearch};
use super::questions::sweep::Sides;
use super::questions::table::ProvedCells;
use super::settings::{Settings, check_searchable};
use super::state::first_test::FirstTest;
use crate::control::{Control, Stop};
use crate::model::{Budget, Pick, State};
use crate::proof::{GoodTests, Ledger, Question, Subject, Test, Verdict};
use crate::work::Work;

/// While steps are filed, the control is checked once in this many.
const STEPS_PER_CHECK: usize = 1024;

/// Answers questions about states and cliques, and keeps what it learns for the next question.
pub struct Engine {
    states: StateSearch,
    cliques: KnownCliques,
    /// The ledger's steps below this index are filed.
    absorbed: usize,
}

impl Engine {
    /// Steps that are in the ledger, or that others push between calls, are used as lemmas.
    pub fn new(ledger: Arc<Ledger>, control: Arc<Control>, settings: Settings) -> Engine {
        let states = StateSearch::new(Shared::new(ledger, control, settings));
        Engine { states, cliques: KnownCliques::default(), absorbed: 0 }
    }

    /// The record of everything proved so far.
    pub fn ledger(&self) -> &Arc<Ledger> {
        &self.states.shared.prices.ledger
    }

    /// The limits and the progress of the present question.
    pub fn control(&self) -> &Arc<Control> {
        &self.states.shared.control
    }

    /// Replaces the control, so that each question can have its own deadline. A stop ends only the questions
    /// under its control: with a new one the engine goes on, and keeps what it had proved.
    pub fn set_control(&mut self, control: Arc<Control>) {
        self.states.shared.control = control;
    }

    /// Decides a state. The verdict's step is on exactly this state, in canonical order, and this budget.
    pub fn decide(&mut self, state: &State, budget: Budget) -> Result<Verdict, Stop> {
        self.answer(|engine| engine.states.decide(state, budget))
    }

    /// Like `decide`, but gives up once an attempt with about `work` has failed.
    pub fn attempt(&mut self, state: &State, budget: Budget, work: Work) -> Result<Option<Verdict>, Stop> {
        self.answer(|engine| engine.states.attempt(state, budget, work))
    }

    /// The load of a state, to about three digits.
    pub fn load(&mut self, state: &State, budget: Budget) -> Result<Load, Stop> {
        self.answer(|engine| engine.states.load(state, budget))
    }

    /// The best lower bound on the load of a state that the search has looked at and left open. It costs
    /// no work, so it also answers after a stop.
    pub fn load_so_far(&self, state: &State, budget: Budget) -> Option<f64> {
        check_searchable(state, budget).ok()?;
        let Memo::Open(entry) = self.states.shared.known(budget).recall(&state.core())? else { return None };
        let load = entry.notes.lock().load;
        (load > 0.0).then_some(load.into())
    }

    /// The cuts of `state.core()`, up to symmetry and likeliest first, that limits, prices and known
    /// refutations leave open. Once each has a refuted child, or one has three solved children,
    /// `decide` needs no further search. More than `most` of them is `Stop::TooLarge`.
    pub fn open_cuts(&mut self, state: &State, budget: Budget, most: usize) -> Result<Vec<Vec<Pick>>, Stop> {
        self.answer(|engine| engine.states.open_cuts(state, budget, most))
    }

    /// The first tests that are left open, likeliest first: the `open_cuts` of a state, or the tests that the
    /// induction on a clique has to go through. Requires a question with no units.
    pub fn open_tests(&mut self, question: &Question, most: usize) -> Result<Vec<Test>, Stop> {
        match &question.subject {
            &Subject::Clique(items) => {
                self.answer(|engine| engine.clique_search().open_tests(items, question.budget))
            }
            Subject::Parts(parts) => {
                let cuts = self.open_cuts(&parts.iter().copied().collect(), question.budget, most)?;
                Ok(cuts.into_iter().map(Test::Cut).collect())
            }
            Subject::Graph(_) => Err(Stop::TooLarge("a graph cannot be split".to_owned())),
        }
    }

    /// The choice of a first test on `state.core()`, as a delegate would be given it: under mass and, with
    /// `prices`, the best price inequalities.
    ///
    /// `None` if no test is to be chosen: the state has too much mass or only units, or it is too large
    /// to search and a rule that needs no search decides it.
    pub fn first_test(
        &mut self,
        state: &State,
        budget: Budget,
        prices: bool,
    ) -> Result<Option<FirstTest>, Stop> {
        self.answer(|engine| engine.states.first_test(state, budget, prices))
    }

    /// Every good first test of a state, or `None` if they fall into more than `most` classes.
    /// Requires a part, a test, and that `solved` solves the state.
    pub fn good_tests(
        &mut self,
        state: &State,
        budget: Budget,
        solved: Verdict,
        most: usize,
    ) -> Result<Option<GoodTests>, Stop> {
        self.answer(|engine| good_tests(&mut engine.states, state, budget, solved, most))
    }

    /// Decides a clique. The verdict's step is on exactly this clique and budget.
    pub fn decide_clique(&mut self, items: u32, budget: Budget) -> Result<Verdict, Stop> {
        self.answer(|engine| engine.clique_search().decide(items, budget))
    }

    /// The same if the clique lies well inside or well outside the boundary. That takes seconds at most.
    pub fn decide_clique_if_loose(&mut self, items: u32, budget: Budget) -> Result<Option<Verdict>, Stop> {
        self.answer(|engine| engine.clique_search().decide_if_loose(items, budget))
    }

    /// A(k) for every k up to `budget`.
    pub fn threshold(&mut self, budget: Budget) -> ProvedCells {
        self.answer(|engine| engine.clique_search().threshold(budget))
    }

    /// n(k,m) for each m in `shores`, which ends at `u32::MAX` to run to the excluded diagonal.
    pub fn frontier(&mut self, budget: Budget, shores: RangeInclusive<u32>) -> ProvedCells {
        self.answer(|engine| frontier(&mut engine.states, budget, shores, Sides::Both))
    }

    /// The same until each upper bound is at most `percent` above the lower one, or above m − 1 if there is none.
    pub fn frontier_within(
        &mut self,
        budget: Budget,
        shores: RangeInclusive<u32>,
        percent: u32,
    ) -> ProvedCells {
        self.answer(|engine| frontier(&mut engine.states, budget, shores, Sides::Within(percent)))
    }

    fn clique_search(&mut self) -> CliqueSearch<'_> {
        CliqueSearch { known: &mut self.cliques, states: &mut self.states }
    }

    /// Files what others have pushed to the ledger, then runs a question.
    fn answer<T>(&mut self, question: impl FnOnce(&mut Engine) -> T) -> T {
        let ledger = self.ledger().clone();
        for (id, step) in ledger.since(self.absorbed) {
            if (id.index() + 1).is_multiple_of(STEPS_PER_CHECK) && self.control().check().is_err() {
                break;
            }
            self.states.absorb(id, step);
            self.cliques.absorb(id, step);
            self.absorbed += 1;
        }
        // The engine files its own steps as it writes them. They can be skipped next time, unless a stop
        // has left earlier steps unfiled.
        let is_current = self.absorbed == ledger.len();
        let answer = question(self);
        if is_current {
            self.absorbed = ledger.len();
        }
        answer
    }
}
