//! The unit in which the engine measures effort.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

/// An amount of computation, counted in operations and not by a clock, so that one thread always takes
/// the same path. Each operation is charged about the nanoseconds that it takes.
///
/// Sums and products saturate at [`Work::UNLIMITED`], and differences at zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work(u64);

impl Work {
    /// No work at all.
    pub const ZERO: Work = Work(0);
    /// More than any search can spend.
    pub const UNLIMITED: Work = Work(u64::MAX);

    /// The work of about this many nanoseconds.
    pub const fn nanos(count: u64) -> Work {
        Work(count)
    }

    /// The work of about this many microseconds.
    pub const fn micros(count: u64) -> Work {
        Work(count.saturating_mul(1_000))
    }

    /// The work of about this many milliseconds.
    pub const fn millis(count: u64) -> Work {
        Work(count.saturating_mul(1_000_000))
    }

    /// The work of about this many seconds.
    pub const fn seconds(count: u64) -> Work {
        Work(count.saturating_mul(1_000_000_000))
    }

    /// The estimated nanoseconds.
    pub fn as_nanos(self) -> f64 {
        self.0 as f64
    }

    /// Whether a count that rose from `before` to this has passed a multiple of `period`.
    pub fn has_passed_multiple(self, before: Work, period: Work) -> bool {
        before.0 / period.0 != self.0 / period.0
    }

    /// This work times a real factor, rounded down.
    pub fn scaled(self, factor: f64) -> Work {
        Work((self.0 as f64 * factor) as u64)
    }
}

impl Add for Work {
    type Output = Work;

    fn add(self, other: Work) -> Work {
        Work(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Work) {
        *self = *self + other;
    }
}

impl Sub for Work {
    type Output = Work;

    fn sub(self, other: Work) -> Work {
        Work(self.0.saturating_sub(other.0))
    }
}

impl Mul<u64> for Work {
    type Output = Work;

    fn mul(self, factor: u64) -> Work {
        Work(self.0.saturating_mul(factor))
    }
}

impl Div<u64> for Work {
    type Output = Work;

    fn div(self, divisor: u64) -> Work {
        Work(self.0 / divisor)
    }
}

#[cfg(test)]
mod tests {
    use super::Work;

    #[test]
    fn arithmetic_saturates_at_both_ends() {
        assert_eq!(Work::UNLIMITED + Work::nanos(1), Work::UNLIMITED);
        assert_eq!(Work::seconds(1) * u64::MAX, Work::UNLIMITED);
        assert_eq!(Work::UNLIMITED.scaled(3.0), Work::UNLIMITED);
        assert_eq!(Work::micros(u64::MAX), Work::UNLIMITED);
        assert_eq!(Work::micros(1) - Work::millis(1), Work::ZERO);
    }
}
