//! Following a certified strategy with pools of a largest size.
//!
//! The items that are still suspected hold both defectives. So the answer for a pool is 2 less the answer for the
//! other suspects, and either is the sum of the answers for its pieces.

use std::ops::Range;

use itertools::Itertools;
use qgt_engine::model::Outcome;

use super::question::{Counts, Purpose, Test};
use crate::strategy::{Item, Playbook, Pool, Position, Session, Steps};

/// The worst case is traced through so many tests of a strategy, and bounded from there on.
const TRACED_TESTS: u64 = 7;

/// A strategy on some of the items, part of the way through one of its tests.
#[derive(Clone)]
pub struct Follower<'a> {
    session: Session<'a>,
    /// The items that the strategy's own numbers stand for, one range after the other.
    homes: [Range<Item>; 2],
    cap: u64,
    sum: Sum,
}

/// The count of one pool of the strategy, or of its complement, taken piece by piece.
#[derive(Clone)]
struct Sum {
    is_complement: bool,
    untested: Pool,
    /// The answers for the earlier pieces, if there are any.
    so_far: Option<u64>,
}

impl Sum {
    /// The pool itself, unless its complement has fewer pieces.
    fn of(position: &Position, cap: u64) -> Sum {
        let pool = position.pool();
        let pieces = |pool: &Pool| pool.size().div_ceil(cap);
        let complement = (pool.size() > cap).then(|| position.suspects().without(&pool));
        let complement = complement.filter(|complement| pieces(complement) < pieces(&pool));
        Sum { is_complement: complement.is_some(), untested: complement.unwrap_or(pool), so_far: None }
    }
}

impl<'a> Follower<'a> {
    /// Requires that `homes` have as many items as the session's population.
    pub fn new(session: Session<'a>, homes: [Range<Item>; 2], cap: u64) -> Follower<'a> {
        Follower { sum: Sum::of(&session.position, cap), session, homes, cap }
    }

    /// The number of pairs that the strategy has left.
    pub fn pairs(&self) -> u128 {
        self.session.position.mass()
    }

    /// The two defectives, once they are known.
    pub fn found(&self) -> Option<Pool> {
        self.session.position.pair().map(|pair| self.at_home(&pair.into_iter().collect()))
    }

    /// Requires that the pair is not found.
    pub fn test(&self) -> Test {
        let piece = self.sum.untested.first(self.cap);
        let (size, later) = (piece.size(), self.sum.untested.size() - piece.size());
        let fits =
            |count| self.open_outcomes().any(|(_, lacking)| (count..=count + later).contains(&lacking));
        let possible = Counts::of_pair(|count| count <= size && fits(count));
        Test { pool: self.at_home(&piece), possible, purpose: Purpose::Search }
    }

    /// Requires a possible answer. The pieces end as soon as one outcome is left.
    pub fn answer(&mut self, count: u64) {
        self.sum.untested = self.sum.untested.without(&self.sum.untested.first(self.cap));
        *self.sum.so_far.get_or_insert(0) += count;
        let Some([(outcome, _)]) = self.open_outcomes().collect_array() else { return };
        self.session.answer(outcome).expect("an open outcome leaves a pair");
        self.sum = Sum::of(&self.session.position, self.cap);
    }

    /// Why an answer is not possible, if the test is the strategy's own pool.
    pub fn why_not(&self, outcome: Outcome) -> Option<String> {
        let Sum { is_complement, untested, so_far } = &self.sum;
        (!is_complement && so_far.is_none() && untested.size() <= self.cap)
            .then(|| self.session.why_not(outcome))
    }

    /// The outcomes that agree with the pieces so far, each with the defectives that it needs in the untested ones.
    fn open_outcomes(&self) -> impl Iterator<Item = (Outcome, u64)> {
        let (masses, Sum { is_complement, untested, so_far }) = (self.session.position.masses(), &self.sum);
        Outcome::ALL.into_iter().filter_map(move |outcome| {
            let total = if *is_complement { 2 - outcome as u64 } else { outcome as u64 };
            let lacking = total.checked_sub(so_far.unwrap_or(0))?;
            (masses[outcome as usize] > 0 && lacking <= untested.size()).then_some((outcome, lacking))
        })
    }

    fn at_home(&self, pool: &Pool) -> Pool {
        let [first, second] = &self.homes;
        let border = first.end - first.start;
        let moved = |&Range { start, end }: &Range<Item>| {
            [
                first.start + start.min(border)..first.start + end.min(border),
                second.start + start.saturating_sub(border)..second.start + end.saturating_sub(border),
            ]
        };
        pool.ranges().iter().flat_map(moved).collect()
    }
}

/// An upper bound on the tests that the playbook's own strategy takes under a cap, unless that is above `limit`.
pub fn most_tests(playbook: &Playbook, cap: u64, limit: u64) -> Option<u64> {
    let trace = Trace { steps: playbook.steps(), budget: playbook.budget.into(), cap, limit };
    trace.most_tests(&playbook.start(), 0, 0)
}

struct Trace<'a> {
    steps: Steps<'a>,
    budget: u64,
    cap: u64,
    limit: u64,
}

impl Trace<'_> {
    /// The position comes after `depth` tests of the strategy, which were made in `pieces` pools.
    fn most_tests(&self, position: &Position, depth: u64, pieces: u64) -> Option<u64> {
        // Suspects only get fewer, and the smaller side of a test has at most half of them.
        let most_pieces =
            if position.mass() > 1 { (position.suspects().size() / 2).div_ceil(self.cap) } else { 0 };
        if most_pieces <= 1 || depth == TRACED_TESTS {
            return Some(pieces + (self.budget - depth) * most_pieces).filter(|&tests| tests <= self.limit);
        }
        let pieces = pieces + Sum::of(position, self.cap).untested.size().div_ceil(self.cap);
        // The mixed outcome keeps the most suspects, so it is the likeliest to pass the limit.
        [Outcome::One, Outcome::Zero, Outcome::Two].into_iter().try_fold(0, |most, outcome| {
            Some(self.most_tests(&position.after(self.steps, outcome), depth + 1, pieces)?.max(most))
        })
    }
}
