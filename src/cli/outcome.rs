//! The report on an outcome of the library.

use indicatif::DecimalBytes;
use itertools::Itertools;
use serde::Serialize;

use super::{Options, Report};
use crate::api::outcome::{Outcome, Statistics, Status, StoreCounts};
use crate::api::sat::{SatStatistics, Shares};
use crate::certify::{Certified, Summary};
use crate::error::{Exit, Result};
use crate::formats::words::counted;
use crate::run::Run;

/// A conclusion longer than this loses its middle.
const LONGEST_CONCLUSION: usize = 200;

/// For a command whose work is no public question: calls `work` on a prover's engine, and adds the statistics
/// to its report. A limit gives `UNKNOWN`, not an error.
pub fn run_and_report(options: &Options, mut work: impl FnMut(&mut Run) -> Result<Report>) -> Result<Report> {
    let outcome = options.prover(None)?.ask(None, |asking, outcome| {
        outcome.answer = Some(work(asking.run)?);
        Ok(())
    })?;
    let mut report = outcome.answer.unwrap_or_else(|| Report::unknown(outcome.reason.unwrap_or_default()));
    report.with(&outcome.statistics).add_statistics(&outcome.statistics);
    Ok(report)
}

impl Report {
    /// The outcome as JSON, and as a summary in which `notes` describe its answer.
    pub fn of(outcome: &Outcome<impl Serialize>, notes: impl IntoIterator<Item = String>) -> Report {
        let exit = match outcome.status {
            Status::Solvable => Exit::Solvable,
            Status::Unsolvable => Exit::Unsolvable,
            Status::NotVerified => Exit::Failure,
            Status::Unknown => Exit::Unknown,
            Status::Verified => Exit::Success,
        };
        let mut report = Report::new(outcome.status.into(), exit);
        let stopped = outcome.reason.iter().map(|reason| format!("stopped: {reason}"));
        let next = outcome.next.iter().map(|advice| format!("next: {advice}"));
        stopped.chain(notes).chain(next).for_each(|line| _ = report.note(line));
        if let Some(certificate) = &outcome.certificate {
            report.add_certificate(&certificate.0.figures().summary);
        }
        if let Some(unchecked @ 1..) = outcome.unverified_bounds {
            let advice = outcome.statistics.store.map_or("--store would keep them", |_| "the store has them");
            let more = counted(unchecked, "more bound");
            report
                .note(format!("{more} found but not verified in time; {advice}, and --grace allows longer"));
        }
        report.with(outcome).add_statistics(&outcome.statistics);
        report
    }

    /// Adds what the verifier concluded, in its own words.
    pub fn add_conclusions(&mut self, certified: &Certified) -> &mut Report {
        certified
            .checked
            .conclusions
            .iter()
            .fold(self, |report, found| report.note(abridged(found.to_string())))
    }

    /// Adds the certificate's size, place and checking time.
    pub fn add_certificate(&mut self, certificate: &Summary) -> &mut Report {
        #[derive(Serialize)]
        struct Field<'a> {
            certificate: &'a Summary,
        }
        let Summary { path, steps, bytes, verify_seconds, cites } = certificate;
        let place = path.as_ref().map_or(String::new(), |path| format!(", written to {path}"));
        let size = format!("{}, {}", counted(steps, "step"), DecimalBytes(*bytes as u64));
        self.note(format!("certificate: {size}, verified in {verify_seconds:.2} s{place}"));
        if !cites.is_empty() {
            self.note(format!("it is a proof only together with {}", cites.join(", ")));
        }
        self.with(&Field { certificate })
    }

    fn add_statistics(
        &mut self,
        Statistics { seconds, search, lemma_steps, lemma_files, store, sat, .. }: &Statistics,
    ) {
        if let Some(counts) = search {
            self.note(format!(
                "search: {} states, {} cuts, {} linear programs, {} price functions",
                counts.states, counts.cuts, counts.linear_programs, counts.price_functions
            ));
            if counts.evictions > 0 {
                self.note(format!("memory: caches were evicted {}", counted(counts.evictions, "time")));
            }
        }
        if let Some(steps) = lemma_steps {
            self.note(format!("lemmas: {} from {}", counted(steps, "step"), counted(lemma_files, "file")));
        }
        if let Some(StoreCounts { reused, added }) = store {
            self.note(format!("store: {} reused, {added} added", counted(reused, "stored step")));
        }
        self.note(format!("time: {seconds:.2} s"));
        if let Some(sat @ SatStatistics { encoding, backend, depth, calls, seconds, steps, .. }) = sat {
            let (yes, no) = (sat.satisfiable, sat.unsatisfiable);
            self.note(format!(
                "sat: {} to {backend} in {seconds:.2} s; `{encoding}` to depth {depth}: \
                 {yes} subproblems satisfiable, {no} unsatisfiable",
                counted(calls, "call"),
            ));
            if let Some(usual) = sat.lowered_from {
                self.note(format!(
                    "sat: these options lower the default depth from {usual} to {depth}; to compare, give --sat-depth"
                ));
            }
            steps.iter().for_each(|shares| _ = self.note(shares_in_words(backend, shares)));
        }
    }
}

/// What the verifier concluded, in its own words.
pub fn conclusions<T>(outcome: &Outcome<T>) -> Vec<String> {
    outcome.certificate.iter().flat_map(|certificate| certificate.conclusions()).map(abridged).collect()
}

/// Names the built-in certificates that an answer rests on, if there are any.
pub fn built_in_note<'a>(files: impl IntoIterator<Item = &'a String>) -> Option<String> {
    let files = files.into_iter().join(", ");
    (!files.is_empty()).then(|| format!("built in and verified again: steps of {files}"))
}

fn shares_in_words(backend: &str, Shares { total, budgets }: &Shares) -> String {
    if budgets.is_empty() {
        return "sat: no step of the certificate needed a search".to_owned();
    }
    let budgets =
        budgets.iter().map(|at| format!("k={}: {} of {}", at.k, at.share.proposed, at.share.searched));
    let (proposed, searched) = (total.proposed, counted(total.searched, "searched step"));
    format!("sat: {backend} proposed {proposed} of the certificate's {searched}; {}", budgets.format(", "))
}

/// The verifier writes ASCII, so any byte is a boundary.
fn abridged(text: String) -> String {
    if text.len() <= LONGEST_CONCLUSION {
        return text;
    }
    format!("{} … {}", &text[..80], &text[text.len() - 60..])
}
