//! Bounds on one cell or threshold.

use std::fmt;

use serde::Serialize;

/// What is known about one cell. Both bounds are inclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Interval<Size = u32> {
    /// The largest size known to be solvable.
    pub lower: Option<Size>,
    /// Every larger size is known to be unsolvable.
    pub upper: Option<Size>,
}

impl<Size: Copy + PartialEq> Interval<Size> {
    /// Both bounds at `value`.
    pub fn exactly(value: Size) -> Self {
        Interval { lower: Some(value), upper: Some(value) }
    }

    /// The value, if the bounds meet.
    pub fn exact(self) -> Option<Size> {
        self.lower.filter(|_| self.lower == self.upper)
    }

    /// Its rows in a table: one `max`, or else a `lower` and an `upper` as far as they are known.
    pub fn rows(self) -> Vec<(Size, &'static str)> {
        match self.exact() {
            Some(value) => vec![(value, "max")],
            None => {
                self.lower.map(|n| (n, "lower")).into_iter().chain(self.upper.map(|n| (n, "upper"))).collect()
            }
        }
    }
}

impl<Size: fmt::Display + Copy + PartialEq> fmt::Display for Interval<Size> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.lower, self.upper) {
            (Some(lower), Some(upper)) if lower == upper => write!(f, "{lower}"),
            (Some(lower), Some(upper)) => write!(f, "{lower} to {upper}"),
            (Some(lower), None) => write!(f, "at least {lower}"),
            (None, Some(upper)) => write!(f, "at most {upper}"),
            (None, None) => f.write_str("open"),
        }
    }
}
