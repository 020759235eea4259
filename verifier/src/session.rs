//! A proof that is checked a chunk at a time, by the code that checks a file.

use std::collections::BTreeMap;

use crate::certificate::{Certificate, Id};
use crate::levels::Levels;
use crate::rejection::Stop;
use crate::sizes::Memory;
use crate::{Conclusion, Part, Rejection, check_from, read};

/// A proof that grows. It keeps the steps that it has accepted and their price tables, so each chunk costs only
/// what is new in it.
///
/// A chunk is text of version 1 with no first and no last record: any `limits` records, then steps and `claim`
/// records. Its steps are numbered on from [`Session::steps`], and may cite those of earlier chunks. Its
/// `limits` records add to the barred parts. A chunk is accepted whole or not at all.
///
/// ```
/// let mut session = qgt_verifier::Session::new(1 << 20);
/// session.extend(b"1 no 1 3:1 stars\n", &|| false)?;
/// assert!(session.extend(b"2 no 1 2:1 contains 1\n", &|| false).is_err());
/// let proved = session.extend(b"2 no 1 4:2 contains 1\nclaim 2\n", &|| false)?;
/// assert_eq!((proved[0].to_string().as_str(), session.steps()), ("4:2 is not solvable in 1 test", 2));
/// # Ok::<(), qgt_verifier::Rejection>(())
/// ```
pub struct Session {
    /// Its steps past the first `accepted`, and its limits, are of the last chunk and may be false.
    certificate: Certificate,
    accepted: usize,
    /// The barred parts of the accepted chunks, by level.
    limits: BTreeMap<u32, Vec<Part>>,
    /// Made from accepted chunks alone. `None` after a chunk that was not accepted.
    levels: Option<Levels>,
    table_bytes: usize,
    memory: Memory,
}

impl Session {
    /// A session with no step. It keeps at most `table_bytes` of price tables between chunks, and computes
    /// others again when they are needed.
    pub fn new(table_bytes: usize) -> Self {
        let (certificate, limits) = Default::default();
        Self { certificate, accepted: 0, limits, levels: None, table_bytes, memory: Memory::RECORDS }
    }

    /// How many steps have been accepted.
    pub fn steps(&self) -> usize {
        self.accepted
    }

    /// Checks a chunk on the ambient rayon pool, and returns its claims. The line of a rejection counts within
    /// the chunk. `stop` is polled as by [`verify`](crate::verify).
    pub fn extend(
        &mut self,
        chunk: &[u8],
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Conclusion>, Rejection> {
        // The numbers of rejected steps go to others, so no table may outlive a failure. The tables are therefore
        // taken out and put back only at the end, which covers a panic too.
        let mut levels = self.levels.take().unwrap_or_else(|| Levels::new(self.table_bytes));
        self.certificate.steps.truncate(self.accepted);
        read::parse_chunk(chunk, &mut self.certificate, &mut self.memory, Stop(stop))?;
        for (&level, parts) in &self.limits {
            self.certificate.limits.entry(level).or_default().extend(parts);
        }
        let conclusions = check_from(self.accepted as Id + 1, &self.certificate, &mut levels, Stop(stop))?;
        self.accepted = self.certificate.steps.len();
        self.limits = std::mem::take(&mut self.certificate.limits);
        self.levels = Some(levels);
        Ok(conclusions)
    }
}
