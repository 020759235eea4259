//! Evidence for the steps of a certificate.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use qgt_encodings::escape::Question;
use qgt_encodings::leftovers::Leftovers;
use qgt_encodings::{self as encodings, StopSignal};
use qgt_engine::control::{Control, Stop};
use qgt_engine::proof::{Certificate, Refutation, Step, StepId, Subject};
use rayon::prelude::*;

use super::manifest::{Entry, Tie};
use super::tables::{self, Tables};
use super::{Folder, Format, Medium, hints};
use crate::error::{Error, Result};
use crate::formats::certificate;
use crate::formats::words::{counted, excerpt};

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
        medium: Medium,
        leftovers: &Leftovers,
        control: &Control,
    ) -> Result<Folder> {
        let format = medium.format;
        let is_current = |entry: &Entry| {
            let is_of_step = |id| self.rule(id).is_some() && *entry == self.entry(id, format);
            entry.encoding != format.escape_encoding() || entry.step().is_some_and(is_of_step)
        };
        Folder::resume(directory, medium, leftovers, self.checksum, is_current, control)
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
        written.and(tidied).and_then(|()| folder.mark_finished())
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
        let entry = self.entry(id, folder.format);
        let about = format!("step {}: {} in {}", id.index() + 1, entry.state, counted(entry.budget, "test"));
        let kept = folder.keep(entry, &stop, |formula_path, proof_path| {
            let title = format!("some test escapes the reasons of {about}");
            let (mut out, mut proof) =
                (File::create(formula_path)?, BufWriter::new(File::create(proof_path)?));
            let question = self.question(id, tables, control).or(Err(encodings::Error::Stopped))?;
            let size = match folder.format {
                Format::Drat => {
                    let clauses = question.by_drat(&mut proof, &stop)?.titled(title);
                    clauses.write_dimacs(&mut out)?;
                    (clauses.formula.variables(), clauses.formula.clauses())
                }
                Format::Veripb => {
                    let rows = question.by_veripb(&mut proof, &stop)?.titled(title);
                    rows.write_opb(&mut out)?;
                    let size = rows.formula.size();
                    (size.variables.max(1), size.rows)
                }
            };
            proof.flush()?;
            Ok(size)
        });
        kept.map_err(|error| match control.check() {
            // A checker may fail because the signal that stopped the run reached it too.
            Err(stop) => stop.into(),
            Ok(()) => Error::failure(format!("no evidence for {}: {error}", excerpt(&about))),
        })
    }

    fn question(&self, id: StepId, tables: Option<&Tables>, control: &Control) -> Result<Question, Stop> {
        let Step::Unsolvable { budget, subject, by } = self.step(id) else { unreachable!("it has a rule") };
        match (subject, by, tables) {
            (Subject::Parts(parts), Refutation::Cuts(written), Some(tables)) => {
                hints::of_cuts(self.certificate, parts, written, tables, control).map(Question::Cuts)
            }
            (Subject::Clique(items), Refutation::Induction(cites), _) => {
                Ok(Question::Clique(hints::of_induction(self.certificate, *items, *budget, cites)))
            }
            _ => unreachable!("the verifier has seen that the rule suits the subject"),
        }
    }

    fn entry(&self, id: StepId, format: Format) -> Entry {
        let step = self.step(id);
        Entry {
            name: self.name(id),
            state: step.subject().map(Subject::to_string).unwrap_or_default(),
            budget: step.level(),
            encoding: format.escape_encoding().to_owned(),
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
