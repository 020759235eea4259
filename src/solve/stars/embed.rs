//! Fitting a star forest into N(k).

use itertools::Itertools;
use qgt_encodings::StopSignal;
use qgt_encodings::packing::{Effort, Packing};
use qgt_engine::control::Stop;
use qgt_engine::model::stars::{self, Violation};
use qgt_engine::model::{Budget, Part, State};
use qgt_engine::proof::{Step, Strategy, Subject, Verdict};

use super::packer::pack;
use crate::error::{Error, Result};
use crate::run::Run;

const LARGE_PROGRAM: Effort = Effort { variables: 2_000, nodes: 5_000 };

/// A state whose parts are all stars.
pub struct Forest(State);

/// How a forest relates to N(k).
#[derive(Clone, Copy, serde::Serialize)]
#[serde(into = "&str")]
pub enum Embedding {
    /// One star to a slot.
    Coordinatewise,
    /// Several stars to a slot, by best fit.
    Greedy,
    /// Several stars to a slot, by an integer program.
    IntegerProgram,
    /// Tests come first, until every leaf fits.
    Split,
    /// Some of the widest stars have too many edges.
    NotMajorized(Violation),
    /// No prefix is too heavy, and yet the search refutes it.
    MajorizedUnsolvable,
}

impl From<Embedding> for &'static str {
    fn from(embedding: Embedding) -> &'static str {
        match embedding {
            Embedding::Coordinatewise => "coordinatewise",
            Embedding::Greedy | Embedding::IntegerProgram => "packed",
            Embedding::Split => "split",
            Embedding::NotMajorized(_) => "not-majorized",
            Embedding::MajorizedUnsolvable => "majorized-unsolvable",
        }
    }
}

impl Forest {
    /// Refuses a subject with a part that is not a star.
    pub fn new(subject: &Subject) -> Result<Forest> {
        let state: State = match subject {
            Subject::Parts(parts) => parts.iter().copied().collect(),
            Subject::Clique(items @ 0..=2) => Part::new(items / 2, 1).into_iter().collect(),
            _ => return Err(Error::input(format!("{subject} is not a star forest; use `qgt solve`"))),
        };
        match state.parts().iter().find(|part| !part.is_star()) {
            Some(part) => Err(Error::input(format!("the part {part} is not a star n:1; use `qgt solve`"))),
            None => Ok(Forest(state)),
        }
    }

    /// The stars, widest first.
    pub fn state(&self) -> &State {
        &self.0
    }

    /// The unverified answer, and how it was reached. Slots are tried before any search.
    pub fn embed(&self, run: &mut Run, budget: Budget) -> Result<(Verdict, Embedding), Stop> {
        if let Some(violation) = stars::majorization_violation(self.0.parts(), budget) {
            return Ok((run.engine.decide(&self.0, budget)?, Embedding::NotMajorized(violation)));
        }
        if let Some((embedding, slots)) = self.place(run, budget)? {
            let by = Strategy::Slots(slots.into_iter().map(|slot| slot as u64).collect());
            let step =
                run.engine.ledger().push(Step::Solvable { budget, subject: self.0.clone().into(), by });
            return Ok((Verdict { solvable: true, step }, embedding));
        }
        let verdict = run.engine.decide(&self.0, budget)?;
        Ok((verdict, if verdict.solvable { Embedding::Split } else { Embedding::MajorizedUnsolvable }))
    }

    /// A slot for each star, if the forest needs no test first.
    fn place(&self, run: &Run, budget: Budget) -> Result<Option<(Embedding, Vec<usize>)>, Stop> {
        let parts = self.0.parts();
        if stars::fits_coordinatewise(parts, budget) {
            return Ok(Some((Embedding::Coordinatewise, (0..parts.len()).collect())));
        }
        let control = run.engine.control().clone();
        let stop = StopSignal::new(move || control.check().is_err());
        match pack(&parts.iter().map(|part| part.n).collect_vec(), budget, LARGE_PROGRAM, &stop) {
            Packing::Greedy(slots) => Ok(Some((Embedding::Greedy, slots))),
            Packing::Solved(slots) => Ok(Some((Embedding::IntegerProgram, slots))),
            Packing::Impossible | Packing::Unknown => run.engine.control().check().map(|()| None),
        }
    }
}

/// One used slot of N(k), and the widths of the stars in it.
#[derive(Clone, serde::Serialize)]
pub struct Slot {
    /// Its number, from 0.
    pub slot: u64,
    /// How many leaves it has.
    pub width: u64,
    /// The widths of the stars that share them.
    pub stars: Vec<u32>,
}

/// The used slots of a `slots` step. Any other step has none.
pub fn slots_of(step: &Step) -> Vec<Slot> {
    let Step::Solvable { budget, subject: Subject::Parts(parts), by: Strategy::Slots(slots) } = step else {
        return vec![];
    };
    let widths =
        stars::slot_runs(*budget).map(|(width, _)| u64::try_from(width).unwrap_or(u64::MAX)).collect_vec();
    let filled = slots.iter().copied().zip(parts.iter().map(|part| part.n)).into_group_map();
    let slot = |(slot, stars): (u64, _)| Slot {
        slot,
        width: widths[(u64::BITS - slot.leading_zeros()) as usize],
        stars,
    };
    filled.into_iter().sorted().map(slot).collect()
}
