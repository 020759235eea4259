//! The rows of `manifest.tsv`.

use itertools::Itertools;
use qgt_engine::model::Budget;
use qgt_engine::proof::StepId;

/// The first line. Its first seven columns are those of release 1.
pub const HEADER: &str = "name\tstate\tk\tencoding\tvariables\tclauses\tproof_bytes\t\
                          checked\trole\tstep\trelies_on\tcertificate\tchecksum";

/// Stands in a cell that has no value.
const NONE: &str = "-";

/// What a pair of files is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The name of both files, without the extension.
    pub name: String,
    /// What is refuted.
    pub state: String,
    /// In how many tests.
    pub budget: Budget,
    /// The kind of formula.
    pub encoding: String,
    /// `None` until the run has a certificate.
    pub tie: Option<Tie>,
}

/// What a refutation is to a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tie {
    /// The CRC-32 of the certificate's text.
    pub certificate: u32,
    /// The step that states it. With none it is a dead end, which only closed a branch of the search.
    pub step: Option<StepId>,
    /// The steps that this one takes as proved, in rising order.
    pub relies_on: Vec<StepId>,
}

/// A pair of files that are whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// What they are about.
    pub entry: Entry,
    /// Of the formula.
    pub variables: usize,
    /// Of the formula.
    pub clauses: usize,
    /// The size of the proof.
    pub proof_bytes: u64,
    /// The name of the checker that accepted it.
    pub checked: String,
    /// The CRC-32 of the formula followed by the proof.
    pub checksum: u32,
}

impl Entry {
    /// The step of the certificate, if there is one.
    pub fn step(&self) -> Option<StepId> {
        self.tie.as_ref()?.step
    }
}

impl Row {
    /// The row with its line break. Steps are numbered from 1, as in the certificate's text.
    pub fn line(&self) -> String {
        let Row { entry, variables, clauses, proof_bytes, checked, checksum } = self;
        let Entry { name, state, budget, encoding, tie } = entry;
        let numbers = |ids: &[StepId]| match ids {
            [] => NONE.to_owned(),
            _ => ids.iter().map(|id| id.index() + 1).join(","),
        };
        let role =
            tie.as_ref().map_or("unknown", |tie| if tie.step.is_some() { "needed" } else { "dead-end" });
        let step = numbers(entry.step().as_slice());
        let relies_on = numbers(tie.as_ref().map_or(&[], |tie| &tie.relies_on));
        let certificate = tie.as_ref().map_or(NONE.to_owned(), |tie| format!("{:08x}", tie.certificate));
        format!(
            "{name}\t{state}\t{budget}\t{encoding}\t{variables}\t{clauses}\t{proof_bytes}\t\
             {checked}\t{role}\t{step}\t{relies_on}\t{certificate}\t{checksum:08x}\n"
        )
    }

    /// `None` for anything but a whole row, such as the last line of a run that was killed.
    pub fn parse(line: &str) -> Option<Row> {
        let cells: [&str; 13] = line.split('\t').map(str::trim).collect_array()?;
        let [name, state, budget, encoding, variables, clauses, proof_bytes, checked, tail @ ..] = cells;
        let [role, step, relies_on, certificate, checksum] = tail;
        let id = |number: &str| number.parse::<u32>().ok()?.checked_sub(1).map(StepId);
        let hexadecimal = |digits| u32::from_str_radix(digits, 16).ok();
        let tied = |step, relies_on| Some(Tie { certificate: hexadecimal(certificate)?, step, relies_on });
        let tie = match role {
            "needed" => {
                let relies_on = relies_on.split(',').filter(|&number| number != NONE).map(id);
                Some(tied(Some(id(step)?), relies_on.collect::<Option<_>>()?)?)
            }
            "dead-end" => Some(tied(None, Vec::new())?),
            "unknown" => None,
            _ => return None,
        };
        // A name stays inside the directory.
        if !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
            return None;
        }
        let [name, state, encoding, checked] = [name, state, encoding, checked].map(str::to_owned);
        Some(Row {
            entry: Entry { name, state, budget: budget.parse().ok()?, encoding, tie },
            variables: variables.parse().ok()?,
            clauses: clauses.parse().ok()?,
            proof_bytes: proof_bytes.parse().ok()?,
            checked,
            checksum: hexadecimal(checksum)?,
        })
    }
}
