//! Evidence for the steps of a certificate.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use qgt_encodings::drat::Checker;
use qgt_encodings::escape::{self, Annotated};
use qgt_encodings::leftovers::Leftovers;
use qgt_encodings::{self as encodings, StopSignal};
use qgt_engine::control::Control;
use qgt_engine::proof::{Certificate, Refutation, Step, StepId, Subject};
use rayon::prelude::*;

use super::manifest::{Entry, Tie};
use super::tables::{self, Tables};
use super::{Folder, hints};
use crate::error::{Error, Result};
use crate::formats::certificate;
use crate::formats::words::{counted, excerpt};

/// The `encoding` of a row whose formula says "some test escapes the reasons of this step".
const ENCODING: &str = "escape";

/// The rules whose steps have a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Every cut of a state is covered.
    Cuts,
    /// Every first test of a clique is.
    Induction,
}

/// A certificate that the verifier has accepted, as a source of evidence.
pub struct Chain<'a> {
    certificate: &'a Certificate,
    /// The CRC-32 of its text, as `qgt` writes it.
    checksum: u32,
}

impl<'a> Chain<'a> {
    /// Requires that the verifier has accepted every step.
    pub fn new(certificate: &'a Certificate) -> Result<Chain<'a>> {
        let text = certificate::to_bytes(certificate, None).map_err(Error::failure)?;
        Ok(Chain { certificate, checksum: crc32fast::hash(&text) })
    }

    /// The rule of a step, if there is such a step and it has a formula.
    pub fn rule(&self, id: StepId) -> Option<Rule> {
        match self.certificate.steps.get(id.index())? {
            Step::Unsolvable { by: Refutation::Cuts(_), .. } => Some(Rule::Cuts),
            Step::Unsolvable { by: Refutation::Induction(_), .. } => Some(Rule::Induction),
            _ => None,
        }
    }

    /// The steps of these rules, in their order.
    pub fn steps(&self, rules: &[Rule]) -> Vec<StepId> {
        let ids = (0..self.certificate.steps.len() as u32).map(StepId);
        ids.filter(|&id| self.rule(id).is_some_and(|rule| rules.contains(&rule))).collect()
    }

    /// What a refutation is to this certificate, given the step that states it, if any.
    pub fn tie(&self, step: Option<StepId>) -> Tie {
        let relies_on = step.map(|step| self.relies_on(step)).unwrap_or_default();
        Tie { certificate: self.checksum, step, relies_on }
    }

    /// Opens a directory that is new, or that an earlier run on this certificate has left.
    pub(super) fn open(
        &self,
        directory: &Path,
        checker: Checker,
        leftovers: &Leftovers,
        control: &Control,
    ) -> Result<Folder> {
        let is_current = |entry: &Entry| {
            let is_of_step = |id| self.rule(id).is_some() && *entry == self.entry(id);
            entry.encoding != ENCODING || entry.step().is_some_and(is_of_step)
        };
        Folder::resume(directory, checker, leftovers, self.checksum, is_current, control)
    }

    /// Those of the steps that the folder has yet to get.
    pub(super) fn missing(&self, steps: &[StepId], folder: &Folder) -> Vec<StepId> {
        steps.iter().copied().filter(|&id| !folder.has(&self.name(id))).collect()
    }

    /// Adds the formula and the proof of each step to the folder, on every core. Each must have a rule.
    /// What was finished stays listed if this fails or is stopped.
    pub fn write(&self, steps: &[StepId], folder: &Folder, control: &Arc<Control>) -> Result<()> {
        let written = self.write_by_budget(steps, folder, control);
        let tidied = folder.tidy();
        written.and(tidied)
    }

    fn write_by_budget(&self, steps: &[StepId], folder: &Folder, control: &Arc<Control>) -> Result<()> {
        let progress = &control.progress;
        let finished = AtomicUsize::new(0);
        let write_all = |ids: &[StepId], tables: Option<&Tables>| {
            // Steps differ in cost by orders of magnitude, so each is a job of its own.
            ids.par_iter().with_max_len(1).try_for_each(|&id| {
                self.write_step(id, tables, folder, control)?;
                let finished = finished.fetch_add(1, Ordering::Relaxed) + 1;
                *progress.stage.lock() = format!("{finished} of {}", counted(steps.len(), "proof"));
                Ok::<(), Error>(())
            })
        };
        let (cuts, cliques): (Vec<_>, Vec<_>) =
            steps.iter().partition(|&&id| self.rule(id) == Some(Rule::Cuts));
        let mut by_budget = cuts.iter().copied().into_group_map_by(|&id| self.step(id).level());
        let mut tables = None;
        for (level, budget) in tables::plan(self.certificate, &cuts).into_iter().zip(1..) {
            *progress.task.lock() = format!("prices of level {}", budget - 1);
            tables = Some(Tables::new(self.certificate, level, tables.as_ref(), control)?);
            *progress.task.lock() = format!("refutations in {}", counted(budget, "test"));
            write_all(&by_budget.remove(&budget).unwrap_or_default(), tables.as_ref())?;
        }
        write_all(&cliques, None)
    }

    /// A `cuts` step needs the tables of the level below its budget.
    fn write_step(
        &self,
        id: StepId,
        tables: Option<&Tables>,
        folder: &Folder,
        control: &Arc<Control>,
    ) -> Result<()> {
        control.check()?;
        let watched = control.clone();
        let stop = StopSignal::new(move || watched.check().is_err()).listing_in(&folder.leftovers);
        let entry = self.entry(id);
        let about = format!("step {}: {} in {}", id.index() + 1, entry.state, counted(entry.budget, "test"));
        let kept = folder.keep(entry, &stop, |formula_path, proof_path| {
            let mut formula = self.refute(id, tables, proof_path, control, &stop)?;
            formula.legend.insert(0, format!("some test escapes the reasons of {about}"));
            formula.write_dimacs(&mut File::create(formula_path)?)?;
            Ok((formula.cnf.variables(), formula.cnf.clauses()))
        });
        kept.map_err(|error| match control.check() {
            // A checker may fail because the signal that stopped the run reached it too.
            Err(stop) => stop.into(),
            Ok(()) => Error::failure(format!("no evidence for {}: {error}", excerpt(&about))),
        })
    }

    /// The formula of a step. Its proof goes to `path`.
    fn refute(
        &self,
        id: StepId,
        tables: Option<&Tables>,
        path: &Path,
        control: &Control,
        stop: &StopSignal,
    ) -> Result<Annotated, encodings::Error> {
        let Step::Unsolvable { budget, subject, by } = self.step(id) else { unreachable!("it has a rule") };
        match (subject, by, tables) {
            (Subject::Parts(parts), Refutation::Cuts(written), Some(tables)) => {
                let hints = hints::of_cuts(self.certificate, parts, written, tables, control);
                let mut proof = BufWriter::new(File::create(path)?);
                let walked = escape::walk(&hints.or(Err(encodings::Error::Stopped))?, &mut proof, stop)?;
                proof.flush()?;
                let Some(cut) = walked.escaped else { return Ok(walked.formula) };
                let cut = cut.iter().map(|(a, b)| format!("{a}:{b}")).join(",");
                Err(encodings::Error::Failed(format!("the cut {cut} escapes the hints")))
            }
            (Subject::Clique(items), Refutation::Induction(cites), _) => {
                fs::write(path, "0\n")?;
                Ok(hints::of_induction(self.certificate, *items, *budget, cites))
            }
            _ => unreachable!("the verifier has seen that the rule suits the subject"),
        }
    }

    fn entry(&self, id: StepId) -> Entry {
        let step = self.step(id);
        Entry {
            name: self.name(id),
            state: step.subject().map(Subject::to_string).unwrap_or_default(),
            budget: step.level(),
            encoding: ENCODING.to_owned(),
            tie: Some(self.tie(Some(id))),
        }
    }

    fn name(&self, id: StepId) -> String {
        format!("step{:06}-k{}", id.index() + 1, self.step(id).level())
    }

    /// What a step cites, and for `cuts` the limits that bar some of its options.
    fn relies_on(&self, id: StepId) -> Vec<StepId> {
        let step = self.step(id);
        let mut ids = step.citations();
        if let Step::Unsolvable { budget, subject: Subject::Parts(parts), by: Refutation::Cuts(_) } = step {
            let limits = tables::limits(self.certificate, budget - 1);
            let barring = limits.filter(|(_, limit)| parts.iter().any(|&part| limit.fits_in(part)));
            ids.extend(barring.map(|(id, _)| id));
        }
        ids.into_iter().sorted().dedup().collect()
    }

    fn step(&self, id: StepId) -> &'a Step {
        &self.certificate.steps[id.index()]
    }
}
