//! Cliques, by the recursion of the paper's Appendix A.3.
//!
//! A test that takes t of n items leaves the cliques on t and on n − t items, and the part t:(n − t).
//! By symmetry t is at least half of n, so one strategy for the clique on t items serves both pure children.

use super::rounds::solve;
use super::settings::{Delegation, check_searchable};
use super::states::StateSearch;
use super::table::{Cell, Table};
use crate::control::Stop;
use crate::model::{Budget, Part, State, words};
use crate::proof::{Conclusion, Refutation, Step, StepId, Strategy, Subject, Test, Verdict};
use crate::tuning;

#[derive(Clone, Copy)]
struct KnownClique {
    items: u32,
    budget: Budget,
    verdict: Verdict,
}

/// The ledger's verdicts on cliques.
#[derive(Default)]
pub struct KnownCliques(Vec<KnownClique>);

impl KnownCliques {
    /// Files a step, if it is on a clique.
    pub fn absorb(&mut self, id: StepId, step: &Step) {
        if let Some(&Subject::Clique(items)) = step.subject() {
            let verdict = Verdict { solvable: matches!(step, Step::Solvable { .. }), step: id };
            self.0.push(KnownClique { items, budget: step.level(), verdict });
        }
    }

    /// The largest clique known solvable at exactly this budget, and the least known unsolvable.
    fn bracket(&self, budget: Budget) -> (Option<u32>, Option<u32>) {
        let sizes = |solvable: bool| {
            let matches =
                move |known: &&KnownClique| known.budget == budget && known.verdict.solvable == solvable;
            self.0.iter().filter(matches).map(|known| known.items)
        };
        (sizes(true).max(), sizes(false).min())
    }

    /// Of the known cliques that decide this one, the closest in budget and then in size.
    fn closest(&self, items: u32, budget: Budget) -> Option<KnownClique> {
        let decides = |known: &KnownClique| {
            if known.verdict.solvable {
                known.budget <= budget && known.items >= items
            } else {
                known.budget >= budget && known.items <= items
            }
        };
        let distance = |known: &KnownClique| (known.budget.abs_diff(budget), known.items.abs_diff(items));
        self.0.iter().copied().filter(decides).min_by_key(distance)
    }
}

/// One question about cliques.
pub struct CliqueSearch<'a> {
    /// The verdicts so far.
    pub known: &'a mut KnownCliques,
    /// Decides the mixed children.
    pub states: &'a mut StateSearch,
}

impl CliqueSearch<'_> {
    /// Decides a clique, by a shortcut if it is loose and else by going through every first test.
    pub fn decide(&mut self, items: u32, budget: Budget) -> Result<Verdict, Stop> {
        match self.decide_if_loose(items, budget)? {
            Some(verdict) => Ok(verdict),
            None => self.induct(items, budget),
        }
    }

    /// Decides a clique that lies well inside or well outside the boundary, with no threshold of a high budget.
    pub fn decide_if_loose(&mut self, items: u32, budget: Budget) -> Result<Option<Verdict>, Stop> {
        match self.guess(items, budget)? {
            None if self.is_overloaded(items, budget)? => self.refute_coarsely(items, budget),
            guessed => Ok(guessed),
        }
    }

    /// A(k) for every k up to `budget`, as far as the run gets.
    pub fn threshold(&mut self, budget: Budget) -> Table {
        let searchable = check_searchable(&State::default(), budget.saturating_sub(1));
        let stopped = searchable.and_then(|()| self.largest(budget, u32::MAX)).err();
        let mut cells = Vec::new();
        for index in 0..=budget {
            let (solved, refuted) = self.known.bracket(index);
            let mut step_on = |items| self.at_sight(items, index).map(|verdict| verdict.step);
            let lower = solved.and_then(|items| Some((items, step_on(items)?)));
            let upper = refuted.and_then(|items| Some((items - 1, step_on(items)?)));
            if lower.is_some() || upper.is_some() {
                cells.push(Cell { index, lower, upper });
            }
        }
        Table::new(cells, None, stopped, |cites| Conclusion::Threshold { budget, cites })
    }

    /// A step on exactly this clique and budget, if that needs no search.
    fn at_sight(&mut self, items: u32, budget: Budget) -> Option<Verdict> {
        let closest = self.known.closest(items, budget);
        if let Some(known) = closest.filter(|known| (known.items, known.budget) == (items, budget)) {
            return Some(known.verdict);
        }
        if items <= 2 {
            return Some(self.record_strategy(items, budget, Strategy::Edge));
        }
        if pairs(items) > words(budget) {
            return Some(self.record_refutation(items, budget, Refutation::Mass));
        }
        let Verdict { solvable, step } = closest?.verdict;
        Some(if solvable {
            self.record_strategy(items, budget, Strategy::Within(step))
        } else {
            self.record_refutation(items, budget, Refutation::Contains(step))
        })
    }

    /// Tries the one first test that suits a clique with room to spare, so that no threshold is needed.
    fn guess(&mut self, items: u32, budget: Budget) -> Result<Option<Verdict>, Stop> {
        if let Some(known) = self.at_sight(items, budget) {
            return Ok(Some(known));
        }
        // A larger test leaves a lighter mixed child, so it takes as many items as are known to be solvable.
        let (solved, _) = self.known.bracket(budget - 1);
        let taken = tuning::guessed_clique_test(items).max(items.div_ceil(2)).max(solved.unwrap_or(0));
        let Some(pure) = self.guess(taken, budget - 1)?.filter(|pure| pure.solvable) else {
            return Ok(None);
        };
        let mixed = self.states.attempt(&mixed_child(items, taken), budget - 1, tuning::CLIQUE_GUESS_WORK)?;
        let Some(mixed) = mixed.filter(|mixed| mixed.solvable) else { return Ok(None) };
        Ok(Some(self.record_strategy(items, budget, first_test(taken, pure.step, mixed.step))))
    }

    /// Whether a clique is well above the forecast of a threshold that would be dear to compute, or past
    /// what a refuted clique of one test fewer grows to.
    fn is_overloaded(&mut self, items: u32, budget: Budget) -> Result<bool, Stop> {
        if !tuning::is_worth_scaling(1, budget) || self.states.shared.settings.delegate.is_some() {
            return Ok(false);
        }
        if let (_, Some(refuted)) = self.known.bracket(budget - 1)
            && items as f32 >= tuning::SHORE_GROWTH * refuted as f32
        {
            return Ok(true);
        }
        let growth = tuning::SHORE_GROWTH.powi((budget - tuning::FORECAST_FROM) as i32);
        let forecast = self.largest(tuning::FORECAST_FROM, u32::MAX)? as f32 * growth;
        Ok(items as f32 >= tuning::OVERLOADED_CLIQUE * forecast)
    }

    /// Refutes an overloaded clique. The pure child that bounds the first test is as overloaded as the clique
    /// itself, and so are the mixed children of the tests that remain.
    fn refute_coarsely(&mut self, items: u32, budget: Budget) -> Result<Option<Verdict>, Stop> {
        if budget <= tuning::FORECAST_FROM || self.at_sight(items, budget).is_some() {
            return Ok(Some(self.induct(items, budget)?).filter(|verdict| !verdict.solvable));
        }
        let (half, below) = (items.div_ceil(2), budget - 1);
        let (_, refuted) = self.known.bracket(below);
        let scaled_down = (items as f32 / tuning::SHORE_GROWTH).ceil() as u32;
        let too_many = scaled_down.min(refuted.unwrap_or(u32::MAX)).max(half);
        let mut cites = Vec::new();
        // Tables that hold every mixed child are built once. The lightest comes first, and prices the others.
        let reach = Part { n: too_many, m: items / 2 };
        check_searchable(&reach.into(), below)?;
        self.states.prepare(reach, below)?;
        for taken in (half..too_many).rev() {
            let Some(mixed) = self.states.refute_coarsely(&mixed_child(items, taken), below)? else {
                return Ok(None);
            };
            cites.push(mixed.step);
        }
        let Some(pure) = self.refute_coarsely(too_many, below)? else { return Ok(None) };
        cites.push(pure.step);
        Ok(Some(self.record_refutation(items, budget, Refutation::Induction(cites))))
    }

    /// Goes through every first test whose pure children are solvable, lightest mixed child first.
    fn induct(&mut self, items: u32, budget: Budget) -> Result<Verdict, Stop> {
        if let Some(known) = self.at_sight(items, budget) {
            return Ok(known);
        }
        // A test takes from `half` to `most` items: with more, a pure child is unsolvable.
        let (half, below) = (items.div_ceil(2), budget - 1);
        let most = if pairs(half) > words(below) { 0 } else { self.largest(below, items)? };
        if most == items {
            // The clique has just been solved with a test to spare, so it is now known.
            return self.induct(items, budget);
        }
        // A refutation cites the pure child that is too large, then the mixed child of every other test.
        let mut cites = vec![self.induct(half.max(most + 1), below)?.step];
        if most >= half {
            check_searchable(&mixed_child(items, most), below)?;
            self.states.prepare(Part { n: most, m: items / 2 }, below)?;
        }
        for taken in (half..=most).rev() {
            if taken + 1 == most {
                // The lightest failed, so the rest are likely to: each thread can take its own.
                let rest: Vec<State> = (half..most).rev().map(|taken| mixed_child(items, taken)).collect();
                self.states.team.deal_out(
                    &self.states.shared,
                    Delegation::Allowed,
                    &rest,
                    |worker, state| {
                        solve(worker, &state.core(), below, tuning::DEALT_MIXED_CHILD_WORK).map(drop)
                    },
                )?;
            }
            let mixed = self.states.decide(&mixed_child(items, taken), below)?;
            if mixed.solvable {
                let pure = self.induct(taken, below)?;
                return Ok(self.record_strategy(items, budget, first_test(taken, pure.step, mixed.step)));
            }
            cites.push(mixed.step);
        }
        Ok(self.record_refutation(items, budget, Refutation::Induction(cites)))
    }

    /// A(budget), or `cap` if that is less. The walk starts where the ratio of the last two thresholds
    /// points.
    fn largest(&mut self, budget: Budget, cap: u32) -> Result<u32, Stop> {
        let mut items = 2;
        if budget >= 2 {
            let before = self.largest(budget - 2, cap)?;
            let last = self.largest(budget - 1, cap)?;
            items = (u64::from(last).pow(2) / u64::from(before)).min(cap.into()) as u32;
        }
        while !self.induct(items, budget)?.solvable {
            items -= 1;
        }
        while items < cap && self.induct(items + 1, budget)?.solvable {
            items += 1;
        }
        Ok(items)
    }

    fn record_strategy(&mut self, items: u32, budget: Budget, by: Strategy) -> Verdict {
        self.record(Step::Solvable { budget, subject: Subject::Clique(items), by })
    }

    fn record_refutation(&mut self, items: u32, budget: Budget, by: Refutation) -> Verdict {
        self.record(Step::Unsolvable { budget, subject: Subject::Clique(items), by })
    }

    fn record(&mut self, step: Step) -> Verdict {
        let id = self.states.shared.prices.ledger.push(step.clone());
        self.known.absorb(id, &step);
        Verdict { solvable: matches!(step, Step::Solvable { .. }), step: id }
    }
}

fn pairs(items: u32) -> u128 {
    u128::from(items) * u128::from(items.saturating_sub(1)) / 2
}

fn mixed_child(items: u32, taken: u32) -> State {
    Part::new(taken, items - taken).into_iter().collect()
}

fn first_test(taken: u32, pure: StepId, mixed: StepId) -> Strategy {
    Strategy::Test { test: Test::Items(taken), children: [pure, mixed, pure] }
}
