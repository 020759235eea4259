//! The text of a receipt: the record of a proof that was verified and then discarded. It is never a proof.
//!
//! ```text
//! qgt-receipt 1
//! version 0.1.0
//! command qgt job 7.job
//! steps 412
//! bytes 9120
//! cpu-seconds 1.250
//! wall-seconds 1.300
//! claim no 6 34:9,36:4 38:5,32:8
//! given no 5 23:5 20:6
//! end
//! ```

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use itertools::Itertools;

use super::certificate::{Claim, walk};
use super::notation;
use super::text::Text;
use super::words::excerpt;
use crate::error::{Error, Result};

const HEADER: &str = "qgt-receipt 1";
/// The lines that stand once in every receipt.
const FIELDS: [&str; 6] = ["version", "command", "steps", "bytes", "cpu-seconds", "wall-seconds"];
/// Several subjects share a line, up to this many.
const SUBJECTS_PER_LINE: usize = 10;

/// Says that the verifier accepted a proof of `claims` from `givens`. Subjects are cliques and states.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Receipt {
    /// The version of `qgt` that checked the proof.
    pub version: String,
    /// The command line that made it. It is for people, and is never run.
    pub command: String,
    /// The steps of the proof.
    pub steps: usize,
    /// The size of the proof as a file.
    pub bytes: usize,
    /// Processor time over all threads, for search and verification.
    pub cpu_time: Duration,
    /// The time by the clock.
    pub wall_time: Duration,
    /// What the proof concluded.
    pub claims: Vec<Claim>,
    /// Its hypotheses. The claims count only once something else has discharged all of these.
    pub givens: Vec<Claim>,
}

impl Receipt {
    /// How the name of a receipt ends, after the dot.
    pub const EXTENSION: &str = "receipt";

    /// Whether a file is named as a receipt.
    pub fn has_its_name(path: &Path) -> bool {
        path.extension().is_some_and(|extension| extension == Receipt::EXTENSION)
    }

    /// The receipts in a folder and its subfolders, in order of name. Hidden files are passed over.
    pub fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
        walk(folder, &|path| Ok(Receipt::has_its_name(path)))
    }

    /// Reads a file.
    pub fn read(path: &Path) -> Result<Receipt> {
        Receipt::parse(&Text::read(path)?)
    }

    /// Reads the text. An error names the line and the cause.
    pub fn parse(text: &Text) -> Result<Receipt> {
        let mut lines = text.lines().filter(|(_, line)| !line.starts_with('#'));
        let (number, header) = lines.next().unwrap_or((1, ""));
        if !header.split_whitespace().eq(HEADER.split(' ')) {
            return Err(text.error(number, format!("a receipt starts with `{HEADER}`")));
        }
        let mut receipt = Receipt::default();
        let mut seen = BTreeMap::new();
        while let Some((number, line)) = lines.next() {
            if line == "end" {
                let absent = FIELDS.into_iter().chain(["claim"]).find(|key| !seen.contains_key(key));
                return match (lines.next(), absent) {
                    (Some((number, _)), _) => Err(text.error(number, "a line follows `end`")),
                    (None, Some(key)) => Err(text.error(number, format!("the receipt has no `{key}` line"))),
                    (None, None) => Ok(receipt),
                };
            }
            let (key, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            if let Some(first) = seen.insert(key, number).filter(|_| FIELDS.contains(&key)) {
                return Err(text.error(number, format!("`{key}` already stands on line {first}")));
            }
            receipt.set(key, value.trim()).map_err(|cause| text.error(number, cause))?;
        }
        Err(Error::input(format!("{}: the file ends before its `end` line", text.name)))
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        match key {
            "version" => self.version = value.to_owned(),
            "command" => self.command = value.to_owned(),
            "steps" => self.steps = number(value)?,
            "bytes" => self.bytes = number(value)?,
            "cpu-seconds" => self.cpu_time = time(value)?,
            "wall-seconds" => self.wall_time = time(value)?,
            "claim" => self.claims.extend(statements(value)?),
            "given" => self.givens.extend(statements(value)?),
            _ => return Err(format!("`{}` does not belong in a receipt", excerpt(key))),
        }
        Ok(())
    }
}

fn number<T: FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("`{}` is not a number", excerpt(text)))
}

/// To the millisecond, as it is written.
fn time(text: &str) -> Result<Duration, String> {
    match number::<f64>(text)? {
        seconds @ 0.0..=1e10 => Ok(Duration::from_millis((seconds * 1000.0).round() as u64)),
        _ => Err(format!("`{}` is not a number of seconds from 0 to 1e10", excerpt(text))),
    }
}

/// Reads `yes` or `no`, a budget, and one or more states.
pub fn statements(text: &str) -> Result<Vec<Claim>, String> {
    let words = text.split_whitespace().collect_vec();
    let [answer @ ("yes" | "no"), budget, subjects @ ..] = &words[..] else {
        return Err("expected `yes` or `no`, a budget and states".to_owned());
    };
    if subjects.is_empty() {
        return Err("no state follows the budget".to_owned());
    }
    let (solvable, budget) = (*answer == "yes", notation::budget(budget)?);
    let claim = |&written: &&str| {
        let subject =
            notation::subject(written).map_err(|error| format!("`{}`: {}", excerpt(written), error.cause))?;
        Ok(Claim { solvable, budget, subject })
    };
    subjects.iter().map(claim).collect()
}

impl Display for Receipt {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADER}")?;
        writeln!(f, "version {}", self.version)?;
        writeln!(f, "command {}", self.command.replace(['\n', '\r'], " "))?;
        writeln!(f, "steps {}", self.steps)?;
        writeln!(f, "bytes {}", self.bytes)?;
        writeln!(f, "cpu-seconds {:.3}", self.cpu_time.as_secs_f64())?;
        writeln!(f, "wall-seconds {:.3}", self.wall_time.as_secs_f64())?;
        write_statements(f, "claim", &self.claims)?;
        write_statements(f, "given", &self.givens)?;
        writeln!(f, "end")
    }
}

fn write_statements(f: &mut Formatter<'_>, key: &str, claims: &[Claim]) -> fmt::Result {
    let runs = claims.chunk_by(|a, b| (a.solvable, a.budget) == (b.solvable, b.budget));
    for line in runs.flat_map(|run| run.chunks(SUBJECTS_PER_LINE)) {
        let answer = if line[0].solvable { "yes" } else { "no" };
        let subjects = line.iter().map(|claim| &claim.subject);
        writeln!(f, "{key} {answer} {} {}", line[0].budget, subjects.format(" "))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::mutations::{mutated, seeded};

    const RECEIPT: &str = "qgt-receipt 1\nversion 0.1.0\ncommand qgt job 7.job\nsteps 4\nbytes 91\n\
        cpu-seconds 1.250\nwall-seconds 0.700\n\
        claim no 5 K14 9:9,2:1^3\nclaim yes 0 0:0\ngiven no 4 K9\nend\n";

    fn parse(content: &str) -> Result<Receipt> {
        Receipt::parse(&Text::decode("r", content.as_bytes())?)
    }

    #[test]
    fn a_receipt_reads_back() {
        let receipt = parse(RECEIPT).unwrap();
        assert_eq!(receipt.to_string(), RECEIPT);
        assert_eq!(receipt.claims[1].to_string(), "9:9,2:1^3 is not solvable in 5 tests");
    }

    #[test]
    fn a_damaged_receipt_is_refused_with_the_cause() {
        for (from, to, cause) in [
            ("receipt 1", "receipt 2", "line 1: a receipt starts with `qgt-receipt 1`"),
            ("end\n", "", "ends before its `end` line"),
            ("end\n", "end\nend\n", "line 12: a line follows `end`"),
            ("steps 4\n", "", "no `steps` line"),
            ("bytes", "steps", "line 5: `steps` already stands on line 4"),
            ("1.250", "-1", "line 6: `-1` is not a number of seconds"),
            ("given", "gven", "line 10: `gven` does not belong"),
            (" K9", "", "line 10: no state follows"),
        ] {
            let message = parse(&RECEIPT.replace(from, to)).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn a_mutated_receipt_reads_back_or_is_refused(content in mutated(&[RECEIPT])) {
            match parse(&content) {
                Ok(receipt) => prop_assert_eq!(parse(&receipt.to_string()).unwrap(), receipt),
                Err(error) => prop_assert!(matches!(error, Error::Input(_))),
            }
        }
    }
}
