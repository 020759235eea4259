//! What a session tells a program.

use std::borrow::Cow;

use qgt_engine::model::Budget;
use serde::Serialize;

use super::{Item, Session};

/// One message. Items count from 1 in it, and a range includes both its ends.
#[derive(Serialize)]
pub struct Turn<'a> {
    #[serde(flatten)]
    status: Status<'a>,
    answers: Vec<u8>,
    /// Of the pool or the pair, if the items stand on plates.
    #[serde(skip_serializing_if = "Option::is_none")]
    wells: Option<Vec<String>>,
    /// What was assumed in reading the items.
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
}

#[derive(Serialize)]
#[serde(tag = "status", rename_all = "UPPERCASE")]
enum Status<'a> {
    Test {
        test: usize,
        k: Budget,
        pairs: u64,
        pool: Vec<Cow<'a, str>>,
        ranges: Vec<[Item; 2]>,
        #[serde(skip_serializing_if = "Option::is_none")]
        well_ranges: Option<Vec<String>>,
        possible: Vec<usize>,
    },
    Refused {
        reason: &'a str,
        possible: Vec<usize>,
    },
    Found {
        pair: [Cow<'a, str>; 2],
        positions: [Item; 2],
        tests: usize,
    },
}

impl<'a> Turn<'a> {
    /// Says what to pool.
    pub fn test(session: &Session<'a>) -> Turn<'a> {
        let (playbook, pool) = (session.playbook, session.position.pool());
        let status = Status::Test {
            test: session.answers().len() + 1,
            k: playbook.budget,
            pairs: session.position.mass() as u64,
            pool: pool.items().map(|item| playbook.names.name(item)).collect(),
            ranges: pool.ranges().iter().map(|range| [range.start + 1, range.end]).collect(),
            well_ranges: playbook.well_ranges(&pool),
            possible: session.possible(),
        };
        Turn::about(pool.items(), session, status)
    }

    /// Says why a line was not accepted.
    pub fn refused(session: &Session, reason: &'a str) -> Turn<'a> {
        let status = Status::Refused { reason, possible: session.possible() };
        Turn { status, answers: session.answers(), wells: None, notes: &[] }
    }

    /// Names the defective pair.
    pub fn found(session: &Session<'a>, items: [Item; 2]) -> Turn<'a> {
        let pair = items.map(|item| session.playbook.names.name(item));
        let (positions, tests) = (items.map(|item| item + 1), session.answers().len());
        Turn::about(items.into_iter(), session, Status::Found { pair, positions, tests })
    }

    fn about(items: impl Iterator<Item = Item>, session: &Session<'a>, status: Status<'a>) -> Turn<'a> {
        let wells = items.map(|item| session.playbook.well(item)).collect();
        Turn { status, answers: session.answers(), wells, notes: &session.playbook.notes }
    }
}
