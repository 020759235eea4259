//! The cuts that annealing finds, as the rounds of a state have them judged. They can only end in a strategy.
//!
//! A cut that stays undecided is kept with the state. So a later round, a later visit and another thread go on
//! with the same children, in which work has been sunk.

use super::annealer::Annealer;
use crate::control::Halt;
use crate::model::Pick;
use crate::proof::StepId;
use crate::search::cuts::{Judge, Judgement, Pass};
use crate::search::memory::known::OpenEntry;

/// One visit's source of annealed cuts.
pub struct AnnealedCuts<'a> {
    /// Finds new ones.
    pub annealer: Annealer<'a>,
    /// Holds the kept ones.
    pub entry: &'a OpenEntry,
}

/// What the judgement of a cut has shown.
enum Lesson {
    Found([StepId; 3]),
    /// The cut is heavier than it looked, under a function that the annealer now has.
    Misjudged,
    /// The cut is no use for now, and the annealer knows no better.
    Nothing,
}

impl AnnealedCuts<'_> {
    /// Has the kept cuts judged, and then those of so many new runs.
    pub fn round(&mut self, judge: &mut impl Judge, runs: u32) -> Result<Pass, Halt> {
        let kept = self.entry.annealed.lock().clone();
        for cut in kept {
            if let Lesson::Found(children) = self.try_cut(judge, &cut)? {
                return Ok(Pass::Found(cut, children));
            }
        }
        for _ in 0..runs {
            let Some(mut cut) = self.annealer.new_cut(judge.learner()) else { break };
            loop {
                match self.try_cut(judge, &cut)? {
                    Lesson::Found(children) => return Ok(Pass::Found(cut, children)),
                    Lesson::Misjudged if self.annealer.correct(judge.learner(), &mut cut) => {}
                    Lesson::Misjudged | Lesson::Nothing => break,
                }
            }
        }
        Ok(Pass::Unfinished)
    }

    /// Has a cut judged, and keeps it unless it is refuted or misjudged.
    fn try_cut(&mut self, judge: &mut impl Judge, cut: &[Pick]) -> Result<Lesson, Halt> {
        // A limit may have been proved since the cut was kept.
        if !self.annealer.allows(cut) {
            return Ok(Lesson::Nothing);
        }
        // The visit may run out of work inside the judge.
        self.keep(cut);
        let (is_refuted, function) = match judge.judge(cut, true)? {
            Judgement::Solved(children) => return Ok(Lesson::Found(children)),
            Judgement::Priced(_, function) => (true, Some(function)),
            Judgement::Heavy(_, function) => (false, Some(function)),
            Judgement::Holds(..) | Judgement::Breaks(_) => (true, None),
            Judgement::Listed | Judgement::Busy | Judgement::Undecided => (false, None),
        };
        let is_misjudged = function.is_some_and(|function| self.annealer.learn(&function));
        if is_refuted || is_misjudged {
            self.entry.annealed.lock().retain(|kept| kept != cut);
        }
        Ok(if is_misjudged { Lesson::Misjudged } else { Lesson::Nothing })
    }

    fn keep(&self, cut: &[Pick]) {
        let mut kept = self.entry.annealed.lock();
        if kept.iter().all(|other| other != cut) {
            kept.push(cut.to_vec());
        }
    }
}
