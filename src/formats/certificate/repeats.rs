//! Keeping repeated parts from filling memory.
//!
//! The nine bytes `1:1^65536` take half a megabyte as a subject. So a *bulky* subject, one with far more
//! parts than its record has bytes, stays text until the whole file is read. If the file's bulky subjects
//! are too many to write out, only those that something rests on are.

use itertools::Itertools;
use qgt_engine::proof::{Certificate, Conclusion, Step, Strategy, Subject};

/// The most parts that the bulky subjects of one file may have, written out.
pub const MAX_BULKY_PARTS: usize = 1 << 22;
/// A subject is bulky if it has more parts than this for each byte of its record.
const PARTS_PER_BYTE: usize = 4;

/// The number of parts of a subject if that makes it bulky in a record of this length, and otherwise 0.
pub fn bulk(subject: &str, record_bytes: usize) -> usize {
    let counts = subject.split('^').skip(1).filter_map(|rest| rest.split(',').next()?.parse::<u32>().ok());
    let parts = counts.map(|count| count as usize).sum();
    if parts > PARTS_PER_BYTE * record_bytes { parts } else { 0 }
}

/// The error for a file that needs more than [`MAX_BULKY_PARTS`].
pub fn too_bulky() -> String {
    format!("with repeats written out, the steps in use have more than {MAX_BULKY_PARTS} parts, the limit")
}

/// The bulky steps of a file, in order.
#[derive(Default)]
pub struct Postponed(Vec<BulkyStep>);

struct BulkyStep {
    index: usize,
    parts: usize,
    record: Box<str>,
}

impl Postponed {
    /// If `record` is a bulky step, keeps it as the step with this index, and returns what to read in its
    /// place for now: the same rule and citations on the empty state.
    pub fn stand_in(&mut self, record: &str, index: usize) -> Option<String> {
        if !record.contains('^') {
            return None;
        }
        let mut tokens = record.split_ascii_whitespace();
        let (number, kind, budget, subject) = tokens.next_tuple()?;
        let parts = bulk(subject, record.len());
        if !matches!(kind, "yes" | "no") || parts == 0 {
            return None;
        }
        self.0.push(BulkyStep { index, parts, record: record.into() });
        Some(format!("{number} {kind} {budget} - {}", tokens.join(" ")))
    }

    /// Replaces every stand-in, by what `parse` makes of its record and index, or else by a triviality.
    pub fn restore(
        mut self,
        certificate: &mut Certificate,
        parse: impl Fn(&str, usize) -> Result<Step, String>,
    ) -> Result<(), String> {
        if self.parts() > MAX_BULKY_PARTS {
            let needed = self.needed(certificate);
            for unused in self.0.extract_if(.., |step| !needed[step.index]) {
                certificate.steps[unused.index] =
                    Step::Solvable { budget: 0, subject: Subject::Clique(2), by: Strategy::Edge };
            }
        }
        let mut room = MAX_BULKY_PARTS;
        for BulkyStep { index, parts, record } in self.0 {
            let at = |cause| format!("step {}: {cause}", index + 1);
            certificate.steps[index] = parse(&record, index).map_err(at)?;
            room = room.checked_sub(parts).ok_or_else(|| at(too_bulky()))?;
        }
        Ok(())
    }

    fn parts(&self) -> usize {
        self.0.iter().map(|step| step.parts).sum()
    }

    /// By step, whether to keep it: it is not bulky, or it is a given, or a record that is kept cites it.
    fn needed(&self, certificate: &Certificate) -> Vec<bool> {
        let mut needed = vec![true; certificate.steps.len()];
        for step in &self.0 {
            needed[step.index] = certificate.steps[step.index].is_given();
        }
        let concluded = certificate.conclusions.iter().flat_map(Conclusion::citations);
        for id in concluded.chain(certificate.limits.iter().flat_map(|limits| limits.cites.clone())) {
            needed[id.index()] = true;
        }
        // Citations point backwards, so one pass from the end finds them all.
        for (index, step) in certificate.steps.iter().enumerate().rev() {
            if needed[index] {
                step.citations().into_iter().for_each(|id| needed[id.index()] = true);
            }
        }
        needed
    }
}
