//! What every finder of a first test offers.

use super::problem::Constraint;
use crate::Error;
use crate::stop::Meter;

/// The answer of a [`CutFinder`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Next {
    /// An option for each part. The cut is allowed exactly, whatever the encoding rounds.
    Cut(Vec<usize>),
    /// Each cut, or one of its symmetric images, is not allowed.
    Exhausted,
    /// The finder was told not to go on. It can be asked again.
    Abandoned,
}

/// Proposes first tests, under constraints that only ever grow and a limit on their load.
pub trait CutFinder {
    /// Adds a constraint that every later cut satisfies.
    fn require(&mut self, constraint: Constraint);

    /// From now on no sum may pass this fraction of its capacity. It starts at 1, which is also the most.
    fn limit_load(&mut self, load: f64);

    /// Whether a cut satisfies every constraint, within the load limit.
    fn allows(&self, cut: &[usize]) -> bool;

    /// Looks for an allowed cut.
    fn next_cut(&mut self, meter: &mut Meter) -> Result<Next, Error>;
}
