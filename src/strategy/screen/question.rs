//! One test, and the answers that it can have.

use std::fmt;
use std::ops::RangeInclusive;

use itertools::Itertools;

use crate::strategy::Pool;

/// What to pool next.
#[derive(Clone, Debug)]
pub struct Test {
    /// Never empty, and never larger than the cap.
    pub pool: Pool,
    /// The answers that are accepted.
    pub possible: Counts,
    /// What the answer is for.
    pub purpose: Purpose,
}

/// The stage that a test belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Learning how many defectives there are.
    Count,
    /// Finding them.
    Search,
    /// Checking that items which the search has named are all defective.
    ConfirmNamed,
    /// Checking that no other item is.
    ConfirmRest,
}

impl Test {
    /// A test of which nothing is assumed.
    pub fn open(pool: Pool, purpose: Purpose) -> Test {
        Test { possible: (0..=pool.size()).into(), pool, purpose }
    }

    /// The answer that confirms the result, if that is the purpose.
    pub fn expected(&self) -> Option<u64> {
        match self.purpose {
            Purpose::Count | Purpose::Search => None,
            Purpose::ConfirmNamed => Some(self.pool.size()),
            Purpose::ConfirmRest => Some(0),
        }
    }
}

/// Numbers of defectives. They are consecutive, except that a pair can give 0 or 2 and not 1.
#[derive(Clone, Debug)]
pub struct Counts {
    range: RangeInclusive<u64>,
    lacks_one: bool,
}

impl Counts {
    /// Those of 0, 1 and 2 that pass. Requires one.
    pub fn of_pair(passes: impl Fn(u64) -> bool) -> Counts {
        let passing = (0..=2).filter(|&count| passes(count));
        let (least, most) = passing.minmax().into_option().expect("every test has an answer");
        Counts { range: least..=most, lacks_one: !passes(1) }
    }

    /// Whether `count` is among them.
    pub fn contains(&self, count: u64) -> bool {
        self.range.contains(&count) && !(self.lacks_one && count == 1)
    }

    /// Rising.
    pub fn iter(&self) -> impl Iterator<Item = u64> {
        self.range.clone().filter(|&count| self.contains(count))
    }

    /// Up to three are listed with `or` between them, and more as the two ends with `to` between them.
    pub fn written(&self, or: &str, to: &str) -> String {
        let (least, most) = (self.range.start(), self.range.end());
        if most - least > 2 { format!("{least}{to}{most}") } else { self.iter().join(or) }
    }
}

impl From<RangeInclusive<u64>> for Counts {
    fn from(range: RangeInclusive<u64>) -> Counts {
        Counts { range, lacks_one: false }
    }
}

/// `0 or 2`, `0 to 7`.
impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(" or ", " to "))
    }
}
