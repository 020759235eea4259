//! Cliques, by the recursion of the paper's Appendix A.3.

use super::engine::{Engine, SECOND, within_limits};
use super::{Cell, Table};
use crate::control::Stop;
use crate::model::{Budget, Part, State, words};
use crate::proof::{Conclusion, Refutation, Step, StepId, Strategy, Subject, Test, Verdict};

fn pairs(items: u32) -> u128 {
    u128::from(items) * u128::from(items.saturating_sub(1)) / 2
}

fn mixed_child(items: u32, taken: u32) -> State {
    Part::new(taken, items - taken).into_iter().collect()
}

impl Engine {
    /// The verdict's step is on exactly this clique and budget.
    pub fn decide_clique(&mut self, items: u32, budget: Budget) -> Result<Verdict, Stop> {
        self.answer(|engine| engine.settle_clique(items, budget))
    }

    pub fn threshold(&mut self, budget: Budget) -> Table {
        self.answer(|engine| {
            let within = within_limits(&State::default(), budget.saturating_sub(1));
            let stopped = within.and_then(|()| engine.largest_clique(budget, u32::MAX)).err();
            let mut cells = Vec::new();
            for index in 0..=budget {
                let (solved, refuted) = engine.clique_bracket(index);
                let mut step = |items| engine.known_clique(items, index).map(|verdict| verdict.step);
                let lower = solved.and_then(|items| Some((items, step(items)?)));
                let upper = refuted.and_then(|items| Some((items - 1, step(items)?)));
                cells.extend((lower.is_some() || upper.is_some()).then_some(Cell { index, lower, upper }));
            }
            Table::new(cells, None, stopped, |cites| Conclusion::Threshold { budget, cites })
        })
    }

    /// The largest clique known solvable at exactly this budget, and the least known unsolvable.
    fn clique_bracket(&self, budget: Budget) -> (Option<u32>, Option<u32>) {
        let sizes = |solvable| {
            self.levels
                .cliques
                .iter()
                .filter(move |&&(own, _, verdict)| own == budget && verdict.solvable == solvable)
        };
        (sizes(true).map(|&(_, items, _)| items).max(), sizes(false).map(|&(_, items, _)| items).min())
    }

    fn file_clique(&mut self, step: Step) -> Verdict {
        let id = self.ledger().push(step.clone());
        self.levels.absorb(id, &step);
        Verdict { solvable: matches!(step, Step::Solvable { .. }), step: id }
    }

    fn solved_clique(&mut self, items: u32, budget: Budget, by: Strategy) -> Verdict {
        self.file_clique(Step::Solvable { budget, subject: Subject::Clique(items), by })
    }

    fn refuted_clique(&mut self, items: u32, budget: Budget, by: Refutation) -> Verdict {
        self.file_clique(Step::Unsolvable { budget, subject: Subject::Clique(items), by })
    }

    fn known_clique(&mut self, items: u32, budget: Budget) -> Option<Verdict> {
        let implies = |&&(own, size, verdict): &&(Budget, u32, Verdict)| {
            if verdict.solvable { own <= budget && size >= items } else { own >= budget && size <= items }
        };
        let closest = self
            .levels
            .cliques
            .iter()
            .filter(implies)
            .min_by_key(|&&(own, size, _)| (own.abs_diff(budget), size.abs_diff(items)));
        Some(match closest.copied() {
            Some((own, size, verdict)) if (own, size) == (budget, items) => verdict,
            _ if items <= 2 => self.solved_clique(items, budget, Strategy::Edge),
            _ if pairs(items) > words(budget) => self.refuted_clique(items, budget, Refutation::Mass),
            Some((_, _, verdict)) if verdict.solvable => {
                self.solved_clique(items, budget, Strategy::Within(verdict.step))
            }
            Some((_, _, verdict)) => self.refuted_clique(items, budget, Refutation::Contains(verdict.step)),
            None => return None,
        })
    }

    fn split_clique(
        &mut self,
        items: u32,
        budget: Budget,
        taken: u32,
        pure: StepId,
        mixed: StepId,
    ) -> Verdict {
        self.solved_clique(
            items,
            budget,
            Strategy::Test { test: Test::Items(taken), children: [pure, mixed, pure] },
        )
    }

    /// Tries the one first test that suits a clique with room to spare, so that no threshold is needed.
    fn guess_clique(&mut self, items: u32, budget: Budget) -> Result<Option<Verdict>, Stop> {
        if let Some(known) = self.known_clique(items, budget) {
            return Ok(Some(known));
        }
        let taken = (u64::from(items) * 7 / 12).max(items.div_ceil(2).into()) as u32;
        let Some(pure) = self.guess_clique(taken, budget - 1)?.filter(|pure| pure.solvable) else {
            return Ok(None);
        };
        let mixed = self
            .try_state(&mixed_child(items, taken), budget - 1, SECOND / 4)?
            .filter(|mixed| mixed.solvable);
        Ok(mixed.map(|mixed| self.split_clique(items, budget, taken, pure.step, mixed.step)))
    }

    fn settle_clique(&mut self, items: u32, budget: Budget) -> Result<Verdict, Stop> {
        match self.guess_clique(items, budget)? {
            Some(verdict) => Ok(verdict),
            None => self.induct(items, budget),
        }
    }

    /// Goes through every first test whose pure children are solvable, lightest mixed child first.
    fn induct(&mut self, items: u32, budget: Budget) -> Result<Verdict, Stop> {
        if let Some(known) = self.known_clique(items, budget) {
            return Ok(known);
        }
        let (half, below) = (items.div_ceil(2), budget - 1);
        let most = if pairs(half) > words(below) { 0 } else { self.largest_clique(below, items)? };
        if most == items {
            return self.induct(items, budget);
        }
        let mut cites = vec![self.induct(half.max(most + 1), below)?.step];
        if most >= half {
            within_limits(&mixed_child(items, most), below)?;
            self.prepare(Part { n: most, m: items / 2 }, below)?;
        }
        for taken in (half..=most).rev() {
            if taken + 1 == most {
                // The lightest failed, so the rest are likely to: each thread can take its own.
                let rest: Vec<State> = (half..most).rev().map(|taken| mixed_child(items, taken)).collect();
                self.share_out(&rest, |worker, state| worker.solve(&state.core(), below, SECOND).map(drop))?;
            }
            let mixed = self.settle(&mixed_child(items, taken), below)?;
            if mixed.solvable {
                let pure = self.induct(taken, below)?;
                return Ok(self.split_clique(items, budget, taken, pure.step, mixed.step));
            }
            cites.push(mixed.step);
        }
        Ok(self.refuted_clique(items, budget, Refutation::Induction(cites)))
    }

    /// A(budget), or `cap` if that is less. The walk starts where the last two thresholds point.
    fn largest_clique(&mut self, budget: Budget, cap: u32) -> Result<u32, Stop> {
        let mut items = 2;
        if budget >= 2 {
            let (before, last) =
                (self.largest_clique(budget - 2, cap)?, self.largest_clique(budget - 1, cap)?);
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
}
