//! Fitting a star forest into N(k), and telling how it went.

use itertools::Itertools;
use qgt_encodings::StopSignal;
use qgt_encodings::packing::{Effort, Packing};
use qgt_engine::control::Stop;
use qgt_engine::model::stars::{self, Violation};
use qgt_engine::model::{Budget, Part, State};
use qgt_engine::proof::{Certificate, Step, StepId, Strategy, Subject, Test, Verdict};
use serde_json::{Value, json};

use super::packer::pack;
use crate::console::counted;
use crate::error::{Error, Result};
use crate::notation::Problem;
use crate::run::{Output, Report, Run};
use crate::verified::Claim;

const LARGE_PROGRAM: Effort = Effort { variables: 2_000, nodes: 5_000 };

/// A state whose parts are all stars.
pub struct Forest(State);

#[derive(Clone, Copy)]
enum Fit {
    Coordinatewise,
    Greedy,
    IntegerProgram,
}

impl Forest {
    pub fn new(problem: Problem) -> Result<Forest> {
        let state = match problem {
            Problem::State(state) => state,
            Problem::Clique(items @ 0..=2) => Part::new(items / 2, 1).into_iter().collect(),
            Problem::Clique(_) => {
                return Err(Error::input(format!("{problem} is not a star forest; use `qgt solve`")));
            }
        };
        match state.parts().iter().find(|part| !part.is_star()) {
            Some(part) => Err(Error::input(format!("the part {part} is not a star n:1; use `qgt solve`"))),
            None => Ok(Forest(state)),
        }
    }

    /// The certified report.
    pub fn embed(&self, run: &mut Run, budget: Budget, output: &Output) -> Result<Report> {
        let mut report = match self.certified(run, budget, output) {
            Ok(report) => report,
            Err(error) => Report::unknown(error.into_limit()?),
        };
        report.field("state", self.0.to_string()).field("k", budget);
        Ok(report)
    }

    fn certified(&self, run: &mut Run, budget: Budget, output: &Output) -> Result<Report> {
        let subject = Subject::Parts(self.0.parts().to_vec());
        let violation = stars::majorization_violation(self.0.parts(), budget);
        let (fit, slots) =
            violation.is_none().then(|| self.place(run, budget)).transpose()?.flatten().unzip();
        let Verdict { solvable, step } = match slots {
            Some(slots) => {
                let by = Strategy::Slots(slots.into_iter().map(|slot| slot as u64).collect());
                let step = run.engine.ledger().push(Step::Solvable { budget, subject: subject.clone(), by });
                Verdict { solvable: true, step }
            }
            None => run.engine.decide(&self.0, budget)?,
        };
        let certified = run.certify_claims(&[(Claim { solvable, budget, subject }, step)], output)?;

        let mut report = Report::verdict(solvable);
        certified.note_conclusions(&mut report);
        let (method, sentence) = match (fit, violation) {
            (Some(Fit::Coordinatewise), _) => ("coordinatewise", "fits coordinatewise, one star to a slot"),
            (Some(Fit::Greedy), _) => ("packed", "packed, several stars to a slot, by best fit"),
            (Some(Fit::IntegerProgram), _) => {
                ("packed", "packed, several stars to a slot, by an integer program")
            }
            (None, Some(_)) => ("not-majorized", "not majorized"),
            (None, None) if solvable => ("split", "split by tests until every leaf fits"),
            (None, None) => ("majorized-unsolvable", "majorized and still unsolvable"),
        };
        report.note(format!("N({budget}): {sentence}")).field("embedding", method);
        match (fit, violation) {
            (Some(_), _) => describe_slots(&mut report, &certified.certificate),
            (None, Some(violation)) => self.describe_prefix(&mut report, violation),
            (None, None) if solvable => describe_splits(&mut report, &certified.certificate),
            (None, None) => {}
        }
        certified.describe(&mut report);
        Ok(report)
    }

    /// A slot for each star, if the forest needs no test first.
    fn place(&self, run: &Run, budget: Budget) -> Result<Option<(Fit, Vec<usize>)>, Stop> {
        let parts = self.0.parts();
        if stars::fits_coordinatewise(parts, budget) {
            return Ok(Some((Fit::Coordinatewise, (0..parts.len()).collect())));
        }
        let control = run.engine.control().clone();
        let stop = StopSignal::new(move || control.check().is_err());
        match pack(&parts.iter().map(|part| part.n).collect_vec(), budget, LARGE_PROGRAM, &stop) {
            Packing::Greedy(slots) => Ok(Some((Fit::Greedy, slots))),
            Packing::Solved(slots) => Ok(Some((Fit::IntegerProgram, slots))),
            Packing::Impossible | Packing::Unknown => run.engine.control().check().map(|()| None),
        }
    }

    fn describe_prefix(&self, report: &mut Report, Violation { stars, edges, capacity }: Violation) {
        let prefix: State = self.0.parts().iter().copied().take(stars as usize).collect();
        report.note(format!(
            "violating prefix: {prefix} has {} in {}, and as many of the widest slots hold {capacity}",
            counted(edges, "edge"),
            counted(stars, "star"),
        ));
        report.field(
            "prefix",
            json!({"state": prefix.to_string(), "stars": stars, "edges": edges, "capacity": capacity}),
        );
    }
}

/// One used slot of N(k), and the widths of the stars in it.
#[derive(serde::Serialize)]
struct Slot {
    slot: u64,
    width: u64,
    stars: Vec<u32>,
}

fn slots_of(step: &Step) -> Vec<Slot> {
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

fn describe_slots(report: &mut Report, certificate: &Certificate) {
    let slots = certificate.steps.last().map(slots_of).unwrap_or_default();
    for Slot { slot, width, stars } in &slots {
        report.note(format!("slot {slot} (width {width}): {}", stars.iter().join(" + ")));
    }
    report.field("slots", slots);
}

/// Lists the strategy from its root. Nodes carry the step numbers of the certificate.
fn describe_splits(report: &mut Report, certificate: &Certificate) {
    let number = |id: &StepId| id.index() + 1;
    let mut nodes: Vec<Value> = vec![];
    for (index, step) in certificate.steps.iter().enumerate().rev() {
        let Step::Solvable { budget, subject: Subject::Parts(parts), by } = step else { continue };
        let state = parts.iter().join(",");
        let mut node = json!({"node": index + 1, "state": state, "k": budget});
        let how = match by {
            Strategy::Edge => "at most one edge".to_owned(),
            Strategy::Test { test: Test::Cut(cut), children } => {
                let (test, children) = (cut.iter().join(","), children.each_ref().map(number));
                (node["test"], node["children"]) = (json!(test), json!(children));
                format!("test {test}, then nodes {}", children.iter().join(", "))
            }
            Strategy::Slots(_) => {
                let slots = slots_of(step);
                node["slots"] = json!(slots);
                let filled =
                    slots.iter().map(|slot| format!("{}={}", slot.slot, slot.stars.iter().join("+")));
                format!("slots {}", filled.format(" "))
            }
            _ => {
                let cited = step.citations().iter().map(number).collect_vec();
                node["from"] = json!(cited);
                format!("follows from node {}", cited.iter().join(" and "))
            }
        };
        report.note(format!("node {}: {state} in {budget}: {how}", index + 1));
        nodes.push(node);
    }
    report.field("nodes", nodes);
}
