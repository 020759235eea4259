//! Testing the named items, and then the rest.
//!
//! Every item goes into exactly one pool, and no answer is inferred from another or from a total. So if these answers
//! are true and agree, the named items are the defectives, whatever the search assumed or was told.

use super::question::{Purpose, Test};
use crate::strategy::Pool;

/// The items that are not yet confirmed.
#[derive(Clone)]
pub struct Confirmation {
    named: Pool,
    rest: Pool,
    cap: u64,
}

impl Confirmation {
    /// Starts to check that, of so many items, just the named ones are defective.
    pub fn new(named: &Pool, items: u64, cap: u64) -> Confirmation {
        Confirmation { named: named.clone(), rest: Pool::from(0..items).without(named), cap }
    }

    /// The number of tests, if they all agree.
    pub fn cost(named: u64, items: u64, cap: u64) -> u64 {
        named.div_ceil(cap) + (items - named).div_ceil(cap)
    }

    /// `None` once everything is confirmed.
    pub fn test(&self) -> Option<Test> {
        let stages = [(&self.named, Purpose::ConfirmNamed), (&self.rest, Purpose::ConfirmRest)];
        let (items, purpose) = stages.into_iter().find(|(items, _)| !items.is_empty())?;
        Some(Test::open(items.first(self.cap), purpose))
    }

    /// Notes that a test has had the expected answer.
    pub fn pass(&mut self, test: &Test) {
        (self.named, self.rest) = (self.named.without(&test.pool), self.rest.without(&test.pool));
    }
}
