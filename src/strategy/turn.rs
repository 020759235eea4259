//! What a screening tells a program.

use std::borrow::Cow;

use itertools::Itertools;
use serde::Serialize;

use super::screen::{Purpose, Refusal, Screening, Test};
use super::{Item, Pool};

/// One message. Items count from 1 in it, and a range includes both its ends.
#[derive(Serialize)]
pub struct Turn<'a> {
    #[serde(flatten)]
    status: Status<'a>,
    answers: &'a [u64],
    /// Of the pool or the defectives, if the items stand on plates.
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
        k: u64,
        #[serde(skip_serializing_if = "Option::is_none")]
        pairs: Option<u64>,
        pool: Vec<Cow<'a, str>>,
        ranges: Vec<[Item; 2]>,
        #[serde(skip_serializing_if = "Option::is_none")]
        well_ranges: Option<Vec<String>>,
        possible: Vec<u64>,
        #[serde(flatten)]
        progress: Option<Progress>,
    },
    Refused {
        reason: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        advice: Option<&'a str>,
        possible: Vec<u64>,
    },
    Found {
        #[serde(skip_serializing_if = "Option::is_none")]
        pair: Option<[Cow<'a, str>; 2]>,
        positions: Vec<Item>,
        tests: usize,
        #[serde(flatten)]
        finding: Option<Finding<'a>>,
    },
    Inconsistent {
        reason: &'a str,
        advice: &'a str,
        tests: usize,
    },
    Failed {
        reason: &'a str,
    },
}

/// What a test has under other rules than the plain ones.
#[derive(Serialize)]
struct Progress {
    stage: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<u64>,
    /// The total, once it is counted.
    #[serde(skip_serializing_if = "Option::is_none")]
    defectives: Option<u64>,
    /// Until then, the most tests for 0, 1 and a few more defectives.
    #[serde(skip_serializing_if = "Option::is_none")]
    worst_cases: Option<Vec<u64>>,
}

/// What a result has under other rules than the plain ones.
#[derive(Serialize)]
struct Finding<'a> {
    items: Vec<Cow<'a, str>>,
    confirmed: bool,
}

impl<'a> Turn<'a> {
    /// Says what to pool.
    pub fn test(screening: &'a Screening, test: &Test) -> Turn<'a> {
        let (protocol, search, pool) = (screening.protocol, screening.search(), &test.pool);
        let progress = (!protocol.rules.is_plain()).then(|| Progress {
            stage: match test.purpose {
                Purpose::Count => "count",
                Purpose::Search => "search",
                Purpose::ConfirmNamed | Purpose::ConfirmRest => "confirm",
            },
            expected: test.expected(),
            defectives: search.total().filter(|_| protocol.rules.any_count),
            worst_cases: search.total().is_none().then(|| protocol.worst_cases()),
        });
        let status = Status::Test {
            test: screening.answers().len() + 1,
            k: search.most_tests(),
            pairs: search.pairs().map(|pairs| pairs as u64),
            pool: names(screening, pool),
            ranges: pool.positions(),
            well_ranges: protocol.playbook.well_ranges(pool),
            possible: test.possible.iter().collect(),
            progress,
        };
        Turn::about(pool, screening, status)
    }

    /// Says why a line was not accepted.
    pub fn refused(screening: &'a Screening, refusal: &'a Refusal) -> Turn<'a> {
        let possible = screening.search().test().iter().flat_map(|test| test.possible.iter()).collect();
        Turn::bare(
            screening,
            Status::Refused { reason: &refusal.cause, advice: refusal.advice.as_deref(), possible },
        )
    }

    /// Names the defectives.
    pub fn found(screening: &'a Screening, found: &Pool) -> Turn<'a> {
        let (items, rules) = (names(screening, found), screening.protocol.rules);
        let status = Status::Found {
            pair: items.iter().cloned().collect_array(),
            positions: found.items().map(|item| item + 1).collect(),
            tests: screening.answers().len(),
            finding: (!rules.is_plain()).then_some(Finding { items, confirmed: rules.confirm }),
        };
        Turn::about(found, screening, status)
    }

    /// Says that the answers contradict each other, and names no item.
    pub fn inconsistent(screening: &'a Screening, reason: &'a str) -> Turn<'a> {
        let (advice, tests) = (screening.search().advice(), screening.answers().len());
        Turn::bare(screening, Status::Inconsistent { reason, advice, tests })
    }

    /// Says why a program gave no answer.
    pub fn failed(screening: &'a Screening, reason: &'a str) -> Turn<'a> {
        Turn::bare(screening, Status::Failed { reason })
    }

    fn bare(screening: &'a Screening, status: Status<'a>) -> Turn<'a> {
        Turn { status, answers: screening.answers(), wells: None, notes: &[] }
    }

    fn about(items: &Pool, screening: &'a Screening, status: Status<'a>) -> Turn<'a> {
        let playbook = screening.protocol.playbook;
        let wells =
            playbook.plates.as_ref().and_then(|_| items.items().map(|item| playbook.well(item)).collect());
        Turn { status, answers: screening.answers(), wells, notes: &playbook.notes }
    }
}

/// One line of JSON. It goes by way of a value, which sorts its keys as a report does.
impl std::fmt::Display for Turn<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        serde_json::to_value(self).map_err(|_| std::fmt::Error)?.fmt(f)
    }
}

fn names<'a>(screening: &'a Screening, items: &Pool) -> Vec<Cow<'a, str>> {
    items.items().map(|item| screening.protocol.playbook.names.name(item)).collect()
}
