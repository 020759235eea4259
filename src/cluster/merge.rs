//! Joining the certificates of the jobs into one, with no search.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Certificate, Conclusion, Refutation, Step, StepId, Strategy, Verdict};

use super::facts::{Facts, Query};
use super::job::{Job, Work};
use super::lemmas::{self, Union};
use super::plan::{self, Goal, Plan};
use super::tree::Node;
use crate::console::counted;
use crate::error::{Error, Exit, Result};
use crate::formats::certificate;
use crate::formats::text::Text;
use crate::run::{Output, Report, Run};
use crate::verified;

/// A directory that `split` wrote.
pub struct Directory {
    path: PathBuf,
    plan: Plan,
    /// Job n is at index n - 1.
    jobs: Vec<Job>,
}

/// What the certificates in a directory prove, in the numbering of the run's ledger.
struct Results {
    conclusions: Vec<Conclusion>,
    /// Why a certificate that is there was left out.
    faults: Vec<String>,
}

impl Directory {
    pub fn read(path: &Path) -> Result<Directory> {
        let plan = Plan::parse(&Text::read(&Plan::path(path))?)?;
        let jobs = (1..=plan.jobs)
            .map(|number| Job::parse(&Text::read(&plan::job_path(path, number))?))
            .try_collect()?;
        Ok(Directory { path: path.to_owned(), plan, jobs })
    }

    fn job_paths(&self) -> impl Iterator<Item = PathBuf> {
        (1..=self.jobs.len()).map(|number| plan::job_path(&self.path, number))
    }

    fn certificate_paths(&self) -> impl Iterator<Item = PathBuf> {
        [self.path.join(plan::LEMMAS)].into_iter().chain(self.job_paths().map(|job| plan::result_path(&job)))
    }

    pub fn inputs(&self) -> Vec<PathBuf> {
        self.job_paths().chain(self.certificate_paths()).chain([Plan::path(&self.path)]).collect()
    }

    pub fn merge(&self, run: &mut Run, output: &Output) -> Result<Report> {
        let Results { conclusions, faults } = self.load(run)?;
        let mut report = match (&self.plan.goal, self.plan.tree().map_err(Error::input)?) {
            (&Goal::Frontier { first, last }, _) => {
                self.frontier(run, (first, last), &conclusions, output)?
            }
            (_, Some((query, root))) => self.query(run, &query, &root, output)?,
            (_, None) => return Err(Error::input("the plan has no goal")),
        };
        faults.iter().for_each(|fault| _ = report.note(format!("left out: {fault}")));
        report.field("left_out", faults);
        Ok(report)
    }

    /// The certificates are checked together, so that the lemmas that they share are checked once. Only if
    /// that fails is each checked alone, to find the ones to leave out.
    fn load(&self, run: &Run) -> Result<Results> {
        let control = run.engine.control();
        let lemmas = self.path.join(plan::LEMMAS);
        let mut check_each = false;
        loop {
            let (mut union, mut conclusions, mut faults) = (Union::default(), Vec::new(), Vec::new());
            for path in self.certificate_paths().filter(|path| path.exists() || *path == lemmas) {
                control.check()?;
                match read_certificate(&path, check_each, control) {
                    Ok(certificate) => conclusions.extend(union.add(certificate)),
                    Err(Error::NotVerified(fault) | Error::Input(fault)) if path != lemmas => {
                        faults.push(fault)
                    }
                    Err(error) => return Err(error),
                }
            }
            if !check_each {
                match lemmas::certify_all(&union.ledger, Path::new("the union"), control) {
                    Err(Error::NotVerified(_)) => {
                        check_each = true;
                        continue;
                    }
                    other => other?,
                };
            }
            let steps = union.ledger.since(0).map(|(_, step)| step.clone()).collect();
            let ids = run.engine.ledger().import(&Certificate { steps, ..Certificate::default() });
            conclusions.iter_mut().flat_map(Conclusion::citations_mut).for_each(|id| *id = ids[id.index()]);
            return Ok(Results { conclusions, faults });
        }
    }

    fn query(&self, run: &mut Run, query: &Query, root: &Node, output: &Output) -> Result<Report> {
        let mut facts = Facts::new(run.engine.ledger());
        let known = match facts.get(query) {
            None => root.settle(run, &mut facts)?,
            known => known,
        };
        let Some(Verdict { solvable, step }) = known else {
            return Ok(self.missing(|work| match work {
                Work::Tasks(tasks) => tasks.iter().any(|task| facts.outcome(task).is_none()),
                Work::Frontier { .. } => true,
            }));
        };
        // The step may be on the state without its units.
        let (budget, subject) = (query.budget, query.problem.subject());
        let step = match solvable {
            _ if run.engine.ledger().get(step).subject() == Some(&subject) => step,
            true => run.engine.ledger().push(Step::Solvable { budget, subject, by: Strategy::Within(step) }),
            false => {
                run.engine.ledger().push(Step::Unsolvable { budget, subject, by: Refutation::Contains(step) })
            }
        };
        let mut report =
            run.answer(query.problem.subject(), budget, Ok(Verdict { solvable, step }), output)?;
        report.field("state", query.problem.to_string());
        Ok(report)
    }

    fn frontier(
        &self,
        run: &Run,
        (first, last): (u32, Option<u32>),
        found: &[Conclusion],
        output: &Output,
    ) -> Result<Report> {
        let budget = self.plan.k;
        let tables = found.iter().filter_map(|conclusion| match conclusion {
            Conclusion::Frontier { budget: own, first, last, cites } if *own == budget => {
                Some((*first..=last.unwrap_or(u32::MAX), cites))
            }
            _ => None,
        });
        let (ranges, cites): (Vec<_>, Vec<_>) = tables.unzip();
        let mut cites = cites.into_iter().flatten().copied().collect_vec();
        let excluded = excluded_diagonal(run, budget);
        cites.extend(excluded.map(|(_, step)| step));
        let is_open = |m: u32| !ranges.iter().any(|range| range.contains(&m));
        let end = excluded.map_or(u32::MAX, |(m, _)| m - 1);
        let is_missing = |work: &Work| match *work {
            Work::Frontier { first, last, .. } => (first..=last.min(end)).any(is_open),
            Work::Tasks(_) => true,
        };
        if self.jobs.iter().any(|job| is_missing(&job.work)) {
            return Ok(self.missing(is_missing));
        }
        let table =
            Conclusion::Frontier { budget, first, last, cites: cites.into_iter().sorted().dedup().collect() };
        let certified = run.certify(vec![table], output, |verified| {
            matches!(verified, [qgt_verifier::Conclusion::Frontier { .. }])
        })?;
        let mut report = Report::new("VERIFIED", Exit::Success);
        if let [table @ qgt_verifier::Conclusion::Frontier { rows, excluded, .. }] =
            &certified.checked.conclusions[..]
        {
            let rows =
                rows.iter().map(|(m, n)| serde_json::json!({"k": budget, "m": m, "n": n, "bound": "max"}));
            report.note(table).field("rows", rows.collect_vec()).field("excluded_diagonal", excluded);
        }
        certified.describe(&mut report);
        Ok(report)
    }

    fn missing(&self, mut is_missing: impl FnMut(&Work) -> bool) -> Report {
        let numbers =
            self.jobs.iter().positions(|job| is_missing(&job.work)).map(|index| index + 1).collect_vec();
        let mut report = Report::unknown(format!(
            "no result for {} of {}",
            numbers.len(),
            counted(self.jobs.len(), "job")
        ));
        let paths = numbers
            .iter()
            .map(|&number| plan::job_path(&self.path, number).display().to_string())
            .collect_vec();
        paths.iter().for_each(|path| _ = report.note(format!("missing: {path}")));
        report.field("missing", paths).field("missing_numbers", numbers);
        report
    }
}

fn read_certificate(path: &Path, check: bool, control: &Control) -> Result<Certificate> {
    if check {
        return verified::load(path, control);
    }
    let bytes = fs::read(path).map_err(|error| Error::reading(path, error))?;
    certificate::read(&bytes).map_err(|cause| Error::NotVerified(format!("{}, {cause}", path.display())))
}

/// The least m such that a refuted part of the ledger fits in m:m, and that step.
fn excluded_diagonal(run: &Run, budget: Budget) -> Option<(u32, StepId)> {
    let squares = run.engine.ledger().since(0).filter_map(|(id, step)| match step {
        Step::Unsolvable { budget: own, subject, .. } if *own >= budget => {
            subject.single_part().map(|part| (part.n, id))
        }
        _ => None,
    });
    squares.min()
}
