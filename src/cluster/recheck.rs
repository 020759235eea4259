//! Proving the claims of receipts again.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use qgt_engine::control::{Control, Stop};
use qgt_engine::proof::Question;

use super::campaign::{self, CERTIFICATE_EXTENSION, LEMMAS, PLAN};
use super::lemmas;
use super::plan::Plan;
use crate::certify::{Claim, Conditional};
use crate::error::{Error, Result};
use crate::formats::output;
use crate::formats::receipt::Receipt;
use crate::formats::text::Text;
use crate::run::Run;
use crate::solve::Route;
use crate::statements::{Outline, Support, Unsupported};

/// What became of one receipt.
pub enum Rechecked {
    /// The verifier has accepted a new proof of its claims, from givens that other files state.
    Holds {
        /// The steps of the new proof.
        steps: usize,
        /// Its size as a file.
        bytes: usize,
    },
    /// It does not hold, for this reason.
    Fails(String),
}

/// Reads the receipts that are named, and those in the folders named.
pub fn read(paths: &[PathBuf]) -> Result<Vec<Outline>> {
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
pub fn kept_path(receipt: &Path, directory: &Path) -> PathBuf {
    let name = receipt.file_name().unwrap_or_default();
    directory.join(name).with_extension(format!("rechecked.{CERTIFICATE_EXTENSION}"))
}

/// The lemmas of the campaign that a receipt lies in, if it does.
fn lemmas_beside(receipt: &Path) -> Option<PathBuf> {
    Some(receipt.with_file_name(LEMMAS)).filter(|path| path.is_file())
}

/// For each receipt, a given that nothing states. Givens may be stated by the other receipts, by the lemmas
/// of their campaigns, and by the certificates in `more_lemmas`. None of those is verified here.
pub fn open_givens(
    receipts: &[Outline],
    more_lemmas: &[PathBuf],
    control: &Control,
) -> Result<Vec<Option<Unsupported>>> {
    let own = receipts.iter().filter_map(|receipt| lemmas_beside(&receipt.path)).unique().collect_vec();
    let mut outside = more_lemmas.to_vec();
    for plan in own.iter().map(|path| path.with_file_name(PLAN)).filter(|plan| plan.is_file()) {
        let directory = plan.parent().unwrap_or(Path::new(""));
        outside.extend(campaign::recorded_lemmas(directory, &Plan::parse(&Text::read(&plan)?)?));
    }
    let (outside, own) = (Outline::of_lemmas(&outside, control)?, Outline::of_lemmas(&own, control)?);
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
pub fn prove(run: &mut Run, receipt: &Outline, kept: Option<&Path>) -> Result<Rechecked> {
    run.apart(|run| {
        let ledger = run.engine.ledger().clone();
        if let Some(path) = lemmas_beside(&receipt.path) {
            lemmas::assume(&path, &ledger)?;
        }
        receipt.givens.iter().for_each(|given| _ = ledger.push(given.given()));

        let mut found = Vec::new();
        for claim in &receipt.offers {
            let question = Question::new(claim.subject.clone(), claim.budget);
            let verdict = match Route::Search.decide(run, &question) {
                Err(Stop::TooLarge(cause)) => return Ok(Rechecked::Fails(cause)),
                verdict => verdict?,
            };
            let answer = Claim::answering(&question, verdict);
            if verdict.solvable != claim.solvable {
                Conditional::of_claims(run, &[answer], None)?;
                return Ok(Rechecked::Fails(format!("it says that {claim}, and the opposite follows")));
            }
            found.push(answer);
        }
        // Kept or not, the proof is compressed, so that its size compares with the receipt's.
        let proof = Conditional::of_claims(run, &found, Some(&kept_path(&receipt.path, Path::new(""))))?;
        kept.map_or(Ok(()), |path| output::write_bytes(path, &proof.bytes))?;
        Ok(Rechecked::Holds { steps: proof.steps, bytes: proof.bytes.len() })
    })
}
