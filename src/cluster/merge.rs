//! Joining the results of the jobs, with no search.
//!
//! Only the statements of the results enter the ledger, as givens. The *top* is the proof of the goal from
//! those. It is then either linked with the files that it needs, each verified alone, or their proofs are
//! spliced into it and the whole is verified. Either way the verifier reads each result once, unless one is
//! at fault.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::proof::{Certificate, Conclusion, Step};
use rustc_hash::FxHashMap;

use super::campaign::{self, Campaign, JobFile, Results};
use super::lemmas;
use super::plan::Goal;
use super::survey::{self, Missing, Progress};
use super::verdicts::Verdicts;
use crate::certify::links::Member;
use crate::certify::{self, Certified, Claim, Conditional, Output};
use crate::error::{Error, Result};
use crate::formats::output;
use crate::formats::receipt::Receipt;
use crate::run::{LemmaFiles, Run, is_rereadable};
use crate::solve::Route;
use crate::statements::{Outline, Support, reached_from};

/// What the results in a directory add up to.
pub enum Merged<'a> {
    /// These jobs are still needed.
    Missing(Vec<&'a JobFile>),
    /// A verified certificate of the goal that stands alone.
    Whole(Certified),
    /// The top, which the verifier has linked with this many files.
    Linked(Conditional, usize),
    /// The top, which rests on this many receipts. That is no proof.
    Recorded(Conditional, usize),
}

/// Merges a campaign, and writes its certificate to `path`.
pub fn merge<'a>(
    campaign: &'a Campaign,
    run: &mut Run,
    path: Option<&Path>,
) -> Result<(Merged<'a>, Missing)> {
    let control = run.engine.control().clone();
    let valid = check_alone(&campaign.lemmas(), &control)?;
    let mut merger = Merger {
        campaign,
        path,
        lemmas: lemmas::read(&campaign.lemmas())?,
        earlier: Vec::new(),
        results: campaign.results(&control)?,
        valid: FxHashMap::from_iter([(campaign.lemmas(), valid)]),
    };
    loop {
        if let Some(merged) =
            merger.attempt(run).map_err(|error| merger.changed_file(&error).unwrap_or(error))?
        {
            let jobs = if let Merged::Missing(jobs) = &merged { &jobs[..] } else { &[] };
            let missing = Missing::new(jobs, merger.results.faults);
            return Ok((merged, missing));
        }
    }
}

/// Verifies a file on the assumption that its givens hold.
fn check_alone(path: &Path, control: &Control) -> Result<Member> {
    let Member { name, checked } = Member::check(path, control);
    Ok(Member { name, checked: Ok(checked?) })
}

struct Merger<'a, 'p> {
    campaign: &'a Campaign,
    path: Option<&'p Path>,
    /// The campaign's own lemmas, which are valid.
    lemmas: Certificate,
    /// What the results rest on: the lemma files from outside, and then the campaign's own. They are skimmed
    /// only when no job is missing.
    earlier: Vec<Outline>,
    results: Results,
    /// The files that the verifier has checked.
    valid: FxHashMap<PathBuf, Member>,
}

/// The goal as a step or a table of the ledger.
struct Top {
    conclusion: Conclusion,
    /// The answer, if the goal is a question.
    claim: Option<Claim>,
}

impl Top {
    fn is_concluded(&self, verified: &[qgt_verifier::Conclusion]) -> bool {
        match (&self.claim, verified) {
            (Some(claim), [conclusion]) => claim.is(conclusion),
            _ => matches!(verified, [qgt_verifier::Conclusion::Frontier { .. }]),
        }
    }
}

impl<'a> Merger<'a, '_> {
    /// `None` if it has had to leave a result out, so that it is worth another attempt.
    fn attempt(&mut self, run: &mut Run) -> Result<Option<Merged<'a>>> {
        // Receipts count only if the certificates do not suffice.
        let mut counted = self.results.files.partition_point(|file| !file.is_receipt());
        let mut progress = self.survey(run, counted)?;
        if matches!(progress, Progress::Missing(_)) && counted < self.results.files.len() {
            counted = self.results.files.len();
            progress = self.survey(run, counted)?;
        }
        if let Progress::Missing(jobs) = progress {
            let all = self.results.files.iter().map(|file| file.path.clone()).collect_vec();
            return Ok(self.check(run, &all)?.then_some(Merged::Missing(jobs)));
        }
        self.skim_earlier(run)?;
        // What the results say is not yet verified, so it must not reach a store.
        let known = run.engine.ledger().since(0).map(|(_, step)| step.clone()).collect();
        run.apart(|run| {
            run.engine.ledger().import(&Certificate { steps: known, ..Certificate::default() });
            let is_solved = matches!(progress, Progress::Solved);
            let top = self.build_top(run, counted, is_solved)?;
            self.certify(run, &top, is_solved)
        })
    }

    /// If a proof has failed and a file is no longer what was skimmed, that is the cause to report.
    fn changed_file(&self, error: &Error) -> Option<Error> {
        let mut files = self.earlier.iter().chain(&self.results.files);
        let is_unproved = matches!(error, Error::Rejected(_) | Error::NotVerified(_));
        is_unproved.then(|| files.find_map(|file| file.fingerprint?.read_again(&file.path).err()))?
    }

    /// The progress by the lemmas and the first so many results.
    fn survey(&self, run: &Run, counted: usize) -> Result<Progress<'a>> {
        let known = run.engine.ledger().since(0).map(|(_, step)| step).chain(&self.lemmas.steps);
        let known = known.filter_map(Claim::of).collect_vec();
        let offers = self.results.files[..counted].iter().flat_map(|file| &file.offers);
        survey::progress(self.campaign, known.iter().chain(offers))
    }

    fn skim_earlier(&mut self, run: &Run) -> Result<()> {
        if self.earlier.is_empty() {
            let control = run.engine.control();
            let mut paths = campaign::recorded_lemmas(&self.campaign.directory, &self.campaign.plan);
            // What came through a pipe is in the ledger already.
            paths.extend(run.options.lemmas.iter().filter(|path| is_rereadable(path)).cloned());
            self.earlier = run.options.outlines(&paths, control)?;
            self.earlier.push(Outline::read(&self.campaign.lemmas(), control)?);
        }
        Ok(())
    }

    /// Takes the first so many results as given, and draws the goal from them.
    fn build_top(&self, run: &mut Run, counted: usize, is_solved: bool) -> Result<Top> {
        let ledger = run.engine.ledger().clone();
        lemmas::cite(self.lemmas.clone(), &ledger);
        let offers = self.results.files[..counted].iter().flat_map(|file| &file.offers);
        offers.unique().for_each(|offer| _ = ledger.push(offer.given()));

        let top = match self.campaign.plan.goal {
            Goal::Frontier { first, last } => survey::cells(&ledger)
                .conclusion(self.campaign.plan.budget, first, last)
                .map(|conclusion| Top { conclusion, claim: None }),
            Goal::Question(ref question, _) => {
                let mut verdicts = Verdicts::new(&ledger);
                self.campaign.settle(&mut verdicts, &mut |state| match is_solved {
                    true => Ok(()),
                    false => Route::Search.decide(run, state).map(drop),
                })?;
                verdicts.get(question).map(|verdict| {
                    let (claim, step) = certify::offered(&ledger, Claim::answering(question, verdict));
                    Top { conclusion: Conclusion::Claim(step), claim: Some(claim) }
                })
            }
        };
        top.ok_or_else(|| Error::input("the plan does not agree with the results of its jobs"))
    }

    /// Has the verifier check the top and all that it rests on, and writes the certificate.
    fn certify(&mut self, run: &mut Run, top: &Top, is_solved: bool) -> Result<Option<Merged<'a>>> {
        let certificate = run.engine.ledger().certificate(vec![top.conclusion.clone()]);
        let Some(needed) = self.needed_by(&certificate, run.engine.control())? else { return Ok(None) };
        let receipts = needed.iter().filter(|file| file.is_receipt()).count();
        let paths = needed.iter().map(|file| file.path.clone()).collect_vec();

        // A strategy is small, and needs none of the refutations that stand in the same files.
        if receipts == 0 && !run.options.cite_lemmas && (self.path.is_some() || is_solved) {
            run.lemmas.library = Arc::new(LemmaFiles::index(&paths, run.engine.control())?);
            let (conclusions, output) = (vec![top.conclusion.clone()], Output::to(self.path));
            return match certify::conclusions(run, conclusions, &output, |found| top.is_concluded(found)) {
                Err(Error::Rejected(_) | Error::NotVerified(_)) if !self.check(run, &paths)? => Ok(None),
                certified => Ok(Some(Merged::Whole(certified?))),
            };
        }
        if !self.check(run, &paths)? {
            return Ok(None);
        }
        let proof = Conditional::check(run, certificate, self.path, |found| top.is_concluded(found))?;
        if receipts == 0 {
            proof.link(
                paths.iter().filter_map(|path| self.valid.remove(path)).collect(),
                run.engine.control(),
            )?;
        }
        self.path.map_or(Ok(()), |path| output::write_bytes(path, &proof.bytes))?;
        Ok(Some(match receipts {
            0 => Merged::Linked(proof, paths.len()),
            _ => Merged::Recorded(proof, receipts),
        }))
    }

    /// The files that the top rests on, directly or not. `None` if results with open givens were left out.
    fn needed_by(&mut self, top: &Certificate, control: &Control) -> Result<Option<Vec<&Outline>>> {
        let givens = top.steps.iter().filter(|step| Step::is_given(step)).filter_map(Claim::of).collect_vec();
        let top = Outline { givens, ..Outline::default() };
        let support = Support::of(self.earlier.iter().chain(&self.results.files).chain([&top]), control)?;
        let supports = &support.sources;
        let (first_result, top) = (self.earlier.len(), supports.len() - 1);

        if let Err(open) = &supports[first_result - 1] {
            return Err(Error::input(format!(
                "{}: {open}. Pass the --lemmas that split had",
                self.campaign.lemmas().display()
            )));
        }
        let open =
            supports[first_result..top].iter().zip(&self.results.files).filter_map(|(support, file)| {
                Some((file.path.clone(), format!("{}: {}", file.path.display(), support.as_ref().err()?)))
            });
        let open = open.collect_vec();
        if !open.is_empty() {
            open.into_iter().for_each(|(path, fault)| self.leave_out(&path, fault));
            return Ok(None);
        }

        supports[top].as_ref().map_err(|open| Error::input(format!("the merge: {open}")))?;
        let needed = reached_from(top, |file| support.sources_of(file));
        let files = self.earlier.iter().chain(&self.results.files).collect_vec();
        Ok(Some(needed.range(..top).map(|&index| files[index]).collect()))
    }

    /// Verifies the certificates among these files, one at a time. Returns whether all are valid.
    /// A result that is not is left out, and any other file is an error.
    fn check(&mut self, run: &Run, paths: &[PathBuf]) -> Result<bool> {
        let faults_before = self.results.faults.len();
        for path in paths {
            if Receipt::has_its_name(path) || self.valid.contains_key(path) {
                continue;
            }
            match check_alone(path, run.engine.control()) {
                Ok(valid) => _ = self.valid.insert(path.clone(), valid),
                Err(Error::NotVerified(fault))
                    if self.results.files.iter().any(|file| file.path == *path) =>
                {
                    self.leave_out(path, fault)
                }
                Err(error) => return Err(error),
            }
        }
        Ok(self.results.faults.len() == faults_before)
    }

    fn leave_out(&mut self, path: &Path, fault: String) {
        self.results.files.retain(|file| file.path != path);
        self.results.faults.push(fault);
    }
}
