//! Deciding cliques by an [`Induction`] whose mixed children are searched.

use super::states::StateSearch;
use super::table::{Cell, ProvedCells};
use crate::control::Stop;
use crate::model::{Budget, Part, State, words};
use crate::proof::{
    Conclusion, Induction, Refutation, Sight, Step, StepId, Strategy, Subject, Test, Verdict,
};
use crate::search::forecast;
use crate::search::settings::{Delegation, check_searchable};
use crate::search::state::rounds::solve;
use crate::tuning::{self, Parameters};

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
            let solvable = matches!(step, Step::Solvable { .. });
            self.file(items, step.level(), Verdict { solvable, step: id });
        }
    }

    fn file(&mut self, items: u32, budget: Budget, verdict: Verdict) -> Verdict {
        self.0.push(KnownClique { items, budget, verdict });
        verdict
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

    /// The first tests that an induction has to go through, largest first, with their pure children decided.
    /// It starts at the least test with an unsolvable pure child, which closes all larger ones.
    pub fn open_tests(&mut self, items: u32, budget: Budget) -> Result<Vec<Test>, Stop> {
        let mut tests = Vec::new();
        for taken in items.div_ceil(2)..=items {
            tests.insert(0, Test::Items(taken));
            if !self.decide(taken, budget - 1)?.solvable {
                break;
            }
            self.decide(items - taken, budget - 1)?;
        }
        Ok(tests)
    }

    /// A(k) for every k up to `budget`, as far as the run gets.
    pub fn threshold(&mut self, budget: Budget) -> ProvedCells {
        let searchable = check_searchable(&State::default(), budget.saturating_sub(1));
        let stopped = searchable.and_then(|()| self.largest(budget, u32::MAX)).err();
        let mut cells = Vec::new();
        for index in 0..=budget {
            let (solved, refuted) = self.known.bracket(index);
            let mut step_on = |items| self.without_search(items, index).map(|verdict| verdict.step);
            let lower = solved.and_then(|items| Some((items, step_on(items)?)));
            let upper = refuted.and_then(|items| Some((items - 1, step_on(items)?)));
            if lower.is_some() || upper.is_some() {
                cells.push(Cell { index, lower, upper });
            }
        }
        ProvedCells::new(cells, None, stopped, |cites| Conclusion::Threshold { budget, cites })
    }

    /// A step on exactly this clique and budget, if that needs no search.
    fn without_search(&mut self, items: u32, budget: Budget) -> Option<Verdict> {
        let closest = self.known.closest(items, budget);
        if let Some(known) = closest.filter(|known| (known.items, known.budget) == (items, budget)) {
            return Some(known.verdict);
        }
        if let Some(verdict) = Sight::prove(&self.states.shared.prices.ledger, Subject::Clique(items), budget)
        {
            return Some(self.known.file(items, budget, verdict));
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
        if let Some(known) = self.without_search(items, budget) {
            return Ok(Some(known));
        }
        // A larger test leaves a lighter mixed child, so it takes as many items as one test fewer is
        // expected or known to solve.
        let (solved, _) = self.known.bracket(budget - 1);
        let taken =
            ((items as f32 / forecast::growth(1)) as u32).max(items.div_ceil(2)).max(solved.unwrap_or(0));
        let Some(pure) = self.guess(taken, budget - 1)?.filter(|pure| pure.solvable) else {
            return Ok(None);
        };
        let child: State = Part::new(taken, items - taken).into_iter().collect();
        let mixed = self.states.attempt(&child, budget - 1, self.states.shared.parameters().short())?;
        let Some(mixed) = mixed.filter(|mixed| mixed.solvable) else { return Ok(None) };
        Ok(Some(self.record_strategy(items, budget, Induction::strategy(taken, pure.step, mixed.step))))
    }

    /// Whether a clique is well above the forecast of a threshold that would be dear to compute, or past
    /// what a refuted clique of one test fewer grows to.
    fn is_overloaded(&mut self, items: u32, budget: Budget) -> Result<bool, Stop> {
        let &Parameters { middle_level, high_level, .. } = self.states.shared.parameters();
        if budget < middle_level.max(high_level + 2) || self.states.shared.settings.delegate.is_some() {
            return Ok(false);
        }
        if let (_, Some(refuted)) = self.known.bracket(budget - 1)
            && items as f32 >= forecast::growth(1) * refuted as f32
        {
            return Ok(true);
        }
        let growth = forecast::growth(budget - middle_level);
        let threshold = self.largest(middle_level, u32::MAX)? as f32 * growth;
        Ok(items as f32 >= tuning::OVERLOADED_CLIQUE * threshold)
    }

    /// Refutes an overloaded clique. The pure child that bounds the first test is as overloaded as the clique
    /// itself, and so are the mixed children of the tests that remain.
    fn refute_coarsely(&mut self, items: u32, budget: Budget) -> Result<Option<Verdict>, Stop> {
        if budget <= self.states.shared.parameters().middle_level
            || self.without_search(items, budget).is_some()
        {
            return Ok(Some(self.induct(items, budget)?).filter(|verdict| !verdict.solvable));
        }
        let (half, below) = (items.div_ceil(2), budget - 1);
        let (_, refuted) = self.known.bracket(below);
        let scaled_down = (items as f32 / forecast::growth(1)).ceil() as u32;
        let too_many = scaled_down.min(refuted.unwrap_or(u32::MAX)).max(half);
        // Tables that hold every mixed child are built once. The lightest comes first, and prices the others.
        let reach = Part { n: too_many, m: items / 2 };
        check_searchable(&reach.into(), below)?;
        self.states.prepare(reach, below)?;
        let mut induction = Induction::new(items, too_many);
        while let Some(child) = induction.open_child() {
            let Some(mixed) = self.states.refute_coarsely(&child.into(), below)? else { return Ok(None) };
            induction.close(child, mixed.step);
        }
        let Some(pure) = self.refute_coarsely(too_many, below)? else { return Ok(None) };
        Ok(Some(self.record_refutation(items, budget, induction.refutation(pure.step))))
    }

    /// Goes through every first test whose pure children are solvable, lightest mixed child first.
    fn induct(&mut self, items: u32, budget: Budget) -> Result<Verdict, Stop> {
        if let Some(known) = self.without_search(items, budget) {
            return Ok(known);
        }
        // A test takes from `half` to `most` items: with more, a pure child is unsolvable.
        let (half, below) = (items.div_ceil(2), budget - 1);
        let most = if Subject::Clique(half).mass() > words(below) { 0 } else { self.largest(below, items)? };
        if most == items {
            // The clique has just been solved with a test to spare, so it is now known.
            return self.induct(items, budget);
        }
        let too_large = self.induct(half.max(most + 1), below)?;
        let mut induction = Induction::new(items, most + 1);
        if let Some(lightest) = induction.open_child() {
            check_searchable(&lightest.into(), below)?;
            self.states.prepare(Part { n: most, m: items / 2 }, below)?;
        }
        while let Some(child) = induction.open_child() {
            if child.n + 1 == most {
                // The lightest failed, so the rest are likely to: each thread can take its own.
                let rest: Vec<State> = induction.open_children().map(State::from).collect();
                let StateSearch { shared, team, .. } = &mut *self.states;
                team.deal_out(shared, Delegation::Allowed, &rest, |worker, state| {
                    solve(worker, &state.core(), below, shared.parameters().long()).map(drop)
                })?;
            }
            let mixed = self.states.decide(&child.into(), below)?;
            if mixed.solvable {
                let pure = self.induct(child.n, below)?;
                let by = Induction::strategy(child.n, pure.step, mixed.step);
                return Ok(self.record_strategy(items, budget, by));
            }
            induction.close(child, mixed.step);
        }
        Ok(self.record_refutation(items, budget, induction.refutation(too_large.step)))
    }

    /// A(budget), or `cap` if that is less. The walk starts where the ratio of the last two thresholds
    /// points.
    fn largest(&mut self, budget: Budget, cap: u32) -> Result<u32, Stop> {
        let mut items = 2;
        if budget >= 2 {
            let before = self.largest(budget - 2, cap)?;
            let last = self.largest(budget - 1, cap)?;
            items = forecast::next_threshold(before, last).min(cap.into()) as u32;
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
        let ledger = &self.states.shared.prices.ledger;
        self.known.file(items, budget, ledger.solved(Subject::Clique(items), budget, by))
    }

    fn record_refutation(&mut self, items: u32, budget: Budget, by: Refutation) -> Verdict {
        let ledger = &self.states.shared.prices.ledger;
        self.known.file(items, budget, ledger.refuted(Subject::Clique(items), budget, by))
    }
}
