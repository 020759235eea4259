//! What `play` has to say, and how it says that to a program.

use super::input::Input;
use crate::cli::console;
use crate::error::Result;
use crate::strategy::screen::{Refusal, Screening, Test};
use crate::strategy::{Pool, Turn};

/// The words of one side of a screening.
pub trait Dialogue {
    /// Says what to pool.
    fn test(&self, screening: &Screening, test: &Test) -> Result<()>;
    /// Says why a line was not accepted.
    fn refuse(&self, screening: &Screening, refusal: &Refusal) -> Result<()>;
    /// Names the defectives.
    fn found(&self, screening: &Screening, found: &Pool) -> Result<()>;
    /// Says that the answers contradict each other.
    fn inconsistent(&self, screening: &Screening, reason: &str) -> Result<()>;

    /// Comes before the first test.
    fn greet(&self, _: &Screening) -> Result<()> {
        Ok(())
    }

    /// Comes before each answer that is waited for.
    fn prompt(&self, _: &Test) -> Result<()> {
        Ok(())
    }

    /// `None` if no answer came.
    fn heard(&self, _line: Option<&str>) -> Result<()> {
        Ok(())
    }

    /// Whether the answer that ended the search is taken back.
    fn takes_back(&self, _: &mut Input) -> Result<bool> {
        Ok(false)
    }

    /// Comes when a program has failed to answer. The reason goes to standard error too.
    fn failed(&self, _: &Screening, _reason: &str) -> Result<()> {
        Ok(())
    }

    /// Comes last if the search can be resumed.
    fn paused(&self, _: &Screening) -> Result<()> {
        Ok(())
    }
}

/// One JSON object a line: one at the start, and one in reply to each line that is not blank.
pub struct Robot;

impl Dialogue for Robot {
    fn test(&self, screening: &Screening, test: &Test) -> Result<()> {
        console::line(Turn::test(screening, test))
    }

    fn refuse(&self, screening: &Screening, refusal: &Refusal) -> Result<()> {
        console::line(Turn::refused(screening, refusal))
    }

    fn found(&self, screening: &Screening, found: &Pool) -> Result<()> {
        console::line(Turn::found(screening, found))
    }

    fn inconsistent(&self, screening: &Screening, reason: &str) -> Result<()> {
        console::line(Turn::inconsistent(screening, reason))
    }

    fn failed(&self, screening: &Screening, reason: &str) -> Result<()> {
        console::line(Turn::failed(screening, reason))
    }
}
