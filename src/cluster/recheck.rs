//! Proving the claims of receipts again.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::proof::Question;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::campaign::{self, CERTIFICATE_EXTENSION, LEMMAS, PLAN};
use super::plan::Plan;
use super::{estimate, lemmas};
use crate::certify::{self, Claim, Conditional};
use crate::error::{Error, Result};
use crate::formats::output::Staging;
use crate::formats::receipt::Receipt;
use crate::formats::text::Text;
use crate::run::{Run, RunOptions, givens_of};
use crate::solve::Route;
use crate::statements::{Outline, Support, Unsupported};

/// The receipts that are to be proved again.
pub struct Recheck {
    /// Each has a given that nothing states, if there is one, and the place for its new proof, if that is kept.
    chosen: Vec<(Outline, Option<Unsupported>, Option<PathBuf>)>,
    found: usize,
}

/// What became of the receipts.
#[derive(Serialize)]
pub struct Rechecked {
    /// How many there are, chosen or not.
    pub found: usize,
    /// Those that were finished.
    pub receipts: Vec<Row>,
    /// The limit that kept the others from finishing.
    #[serde(skip)]
    pub stopped: Option<Stop>,
}

/// What became of one receipt.
#[derive(Serialize)]
pub struct Row {
    /// The receipt.
    pub path: String,
    /// Whether it was proved again.
    pub holds: bool,
    /// The new proof, or why there is none.
    #[serde(flatten)]
    pub outcome: Outcome,
}

/// How the attempt on one receipt has ended.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Outcome {
    /// The verifier has accepted a new proof of its claims, from givens that other files state.
    Holds {
        #[serde(skip)]
        claims: usize,
        steps: usize,
        bytes: usize,
        kept: Option<String>,
        /// Whether the proof is one that an earlier run kept.
        reused: bool,
    },
    /// It does not hold.
    Fails { reason: String },
}

impl Recheck {
    /// Reads the receipts under `paths`, and takes a sample of this size and seed if there is one. The new proofs
    /// will go to the directory `keep`, which is made here.
    pub fn prepare(
        paths: &[PathBuf],
        sample: Option<(usize, u64)>,
        keep: Option<&Path>,
        options: &RunOptions,
    ) -> Result<Recheck> {
        let receipts = read(paths)?;
        let (open, found) = (open_givens(&receipts, options)?, receipts.len());
        let (numbers, (size, seed)) = (Vec::from_iter(0..found), sample.unwrap_or((found, 0)));
        let sample = estimate::sample(&numbers, size, seed);
        let mut chosen = Vec::new();
        for (number, (receipt, open)) in receipts.into_iter().zip(open).enumerate() {
            let kept = keep.map(|directory| kept_path(&receipt.path, directory));
            chosen.extend(sample.binary_search(&&number).is_ok().then_some((receipt, open, kept)));
        }
        if let Some(directory) = keep {
            let mut kept = chosen.iter().filter_map(|(.., kept)| kept.as_deref());
            if let Some(path) = kept.clone().duplicates().next() {
                let path = path.display();
                return Err(Error::input(format!(
                    "two proofs would be written to {path}; recheck one folder at a time"
                )));
            }
            fs::create_dir_all(directory).map_err(|error| Error::writing(directory, error))?;
            options.check_output(kept.next(), &[])?;
        }
        Ok(Recheck { chosen, found })
    }

    /// Proves the chosen receipts in turn, until a limit is reached.
    pub fn run(&self, run: &mut Run) -> Result<Rechecked> {
        let mut rechecked = Rechecked { found: self.found, receipts: Vec::new(), stopped: None };
        for (receipt, open, kept) in &self.chosen {
            let outcome = match open {
                Some(open) => Outcome::Fails { reason: format!("{open}; --lemmas names more files") },
                None => match prove(run, receipt, kept.as_deref()) {
                    Ok(outcome) => outcome,
                    Err(error) => return Ok(Rechecked { stopped: Some(error.into_limit()?), ..rechecked }),
                },
            };
            let (path, holds) =
                (receipt.path.display().to_string(), matches!(outcome, Outcome::Holds { .. }));
            rechecked.receipts.push(Row { path, holds, outcome });
        }
        Ok(rechecked)
    }
}

/// Reads the receipts that are named, and those in the folders named.
fn read(paths: &[PathBuf]) -> Result<Vec<Outline>> {
    let mut files = Vec::new();
    for path in paths {
        let found = if path.is_dir() { Receipt::files_under(path)? } else { vec![path.clone()] };
        if found.is_empty() {
            return Err(Error::input(format!("{} holds no receipt", path.display())));
        }
        files.extend(found);
    }
    files.iter().unique().map(|path| Outline::of_receipt(path)).collect()
}

/// Where in `directory` the new proof for a receipt is kept. In the campaign's own, a merge finds it.
fn kept_path(receipt: &Path, directory: &Path) -> PathBuf {
    let name = receipt.file_name().unwrap_or_default();
    directory.join(name).with_extension(format!("rechecked.{CERTIFICATE_EXTENSION}"))
}

/// The lemmas of the campaign that a receipt lies in, if it does.
fn lemmas_beside(receipt: &Path) -> Option<PathBuf> {
    Some(receipt.with_file_name(LEMMAS)).filter(|path| path.is_file())
}

/// For each receipt, a given that nothing states. Givens may be stated by the other receipts, by the lemmas
/// of their campaigns, and by those of `options`. None of those is verified here.
fn open_givens(receipts: &[Outline], options: &RunOptions) -> Result<Vec<Option<Unsupported>>> {
    let control = &options.control();
    let own = receipts.iter().filter_map(|receipt| lemmas_beside(&receipt.path)).unique().collect_vec();
    let mut outside = options.lemmas.clone();
    for plan in own.iter().map(|path| path.with_file_name(PLAN)).filter(|plan| plan.is_file()) {
        let directory = plan.parent().unwrap_or(Path::new(""));
        outside.extend(campaign::recorded_lemmas(directory, &Plan::parse(&Text::read(&plan)?)?));
    }
    let (outside, own) = (options.outlines(&outside, control)?, options.outlines(&own, control)?);
    let support = Support::of(outside.iter().chain(&own).chain(receipts), control)?;
    let mut open = support.sources.into_iter().skip(outside.len()).map(Result::err);

    // A new proof may cite any statement of a campaign's lemmas, so all of those need support.
    if let Some((file, open)) = own.iter().zip(&mut open).find_map(|(file, open)| Some((file, open?))) {
        return Err(Error::input(format!(
            "{}: {open}. Pass the --lemmas that split had",
            file.path.display()
        )));
    }
    Ok(open.collect())
}

/// Searches for the receipt's claims with an engine of its own, which starts as the job's did. The proof is
/// verified, and written to `kept` if there is one.
fn prove(run: &mut Run, receipt: &Outline, kept: Option<&Path>) -> Result<Outcome> {
    run.apart(|run| {
        let ledger = run.engine.ledger().clone();
        if let Some(path) = lemmas_beside(&receipt.path) {
            lemmas::assume(&path, run)?;
        }
        receipt.givens.iter().for_each(|given| _ = ledger.push(given.given()));
        if let Some(outcome) = kept.and_then(|path| kept_proof(run, receipt, path)) {
            return Ok(outcome);
        }

        let mut found = Vec::new();
        for claim in &receipt.offers {
            let question = Question::new(claim.subject.clone(), claim.budget);
            let verdict = match Route::Search.decide(run, &question) {
                Err(Stop::TooLarge(reason)) => return Ok(Outcome::Fails { reason }),
                verdict => verdict?,
            };
            let answer = Claim::answering(&question, verdict);
            if verdict.solvable != claim.solvable {
                Conditional::of_claims(run, &[answer], None)?;
                return Ok(Outcome::Fails {
                    reason: format!("it says that {claim}, and the opposite follows"),
                });
            }
            found.push(answer);
        }
        // Kept or not, the proof is compressed, so that its size compares with the receipt's.
        let proof = Conditional::of_claims(run, &found, Some(&kept_path(&receipt.path, Path::new(""))))?;
        let staging = Staging::among(&run.options.supervisor.leftovers);
        kept.map_or(Ok(()), |path| staging.write_with(path, |out| out.write_all(&proof.bytes)))?;
        let kept = kept.map(|path| path.display().to_string());
        Ok(Outcome::Holds {
            claims: found.len(),
            steps: proof.steps,
            bytes: proof.bytes.len(),
            kept,
            reused: false,
        })
    })
}

/// The proof that an earlier run kept at `path`, if the verifier accepts it as a proof of the receipt's claims
/// from no other givens than those in the ledger.
fn kept_proof(run: &Run, receipt: &Outline, path: &Path) -> Option<Outcome> {
    let bytes = path.metadata().ok().filter(fs::Metadata::is_file)?.len() as usize;
    let (valid, certificate) = certify::load_assuming(path, run.control()).ok()?;
    let allowed: FxHashSet<Claim> = givens_of(run.engine.ledger()).collect();
    let mut givens = certificate.steps.iter().filter(|step| step.is_given()).filter_map(Claim::of);
    let (claims, concluded) = (receipt.offers.len(), &valid.conditional_report().conclusions);
    let holds = concluded.len() == claims
        && receipt.offers.iter().zip(concluded).all(|(claim, conclusion)| claim.is(conclusion))
        && givens.all(|given| allowed.contains(&given));
    let (steps, kept) = (certificate.steps.len(), Some(path.display().to_string()));
    holds.then_some(Outcome::Holds { claims, steps, bytes, kept, reused: true })
}
