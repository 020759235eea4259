//! A playbook under the rules of one screening, and the most tests that it takes.

use std::cell::RefCell;

use qgt_engine::proof::Subject;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::confirmation::Confirmation;
use super::follower;
use super::groups::{Group, Opening};
use super::tactics::Tactics;
use super::worst_case::WorstCase;
use crate::strategy::Playbook;

/// The worst case is stated beforehand for the counts up to this one.
const MOST_STATED_DEFECTIVES: u64 = 5;

/// What a screening may assume, and what it may pool.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rules {
    /// Whether the named items and the rest are tested at the end.
    pub confirm: bool,
    /// Whether the defectives are counted. If not, they are taken to be one of the candidate pairs.
    pub any_count: bool,
    /// The most items in a pool. Not 0.
    pub max_pool: Option<u64>,
}

impl Rules {
    /// Whether the tests are just those of the playbook.
    pub fn is_plain(self) -> bool {
        self == Rules::default()
    }
}

/// Decides every test from the answers before it.
pub struct Protocol<'a> {
    /// The certificate, the items and their names.
    pub playbook: &'a Playbook,
    /// What was asked for.
    pub rules: Rules,
    pub(super) tactics: Tactics<'a>,
    pub(super) opening: Opening,
    /// The most tests of the search, without its confirmation, for the counts that have been asked about.
    most_tests: RefCell<FxHashMap<u64, u64>>,
}

impl<'a> Protocol<'a> {
    /// Requires a candidate pair.
    pub fn new(playbook: &'a Playbook, rules: Rules) -> Protocol<'a> {
        let tactics = Tactics::new(playbook, rules.max_pool);
        let (opening, most_tests) = if rules.any_count {
            (Opening::Count, FxHashMap::default())
        } else {
            let (opening, tests) = opening_for_a_pair(&tactics);
            (opening, FxHashMap::from_iter([(2, tests)]))
        };
        Protocol { playbook, rules, tactics, opening, most_tests: most_tests.into() }
    }

    /// No search that ends with `count` defectives takes more tests, its confirmation included. Requires that the
    /// count is 2 unless the rules allow any, and that there are so many items.
    pub fn worst_case(&self, count: u64) -> u64 {
        let mut known = self.most_tests.borrow_mut();
        let search = *known.entry(count).or_insert_with(|| WorstCase::new(&self.tactics).counting(count));
        search + self.confirming_tests(count)
    }

    /// The worst cases for 0, 1 and a few more defectives. Requires that the rules allow any count.
    pub fn worst_cases(&self) -> Vec<u64> {
        let most = self.playbook.population.items().min(MOST_STATED_DEFECTIVES);
        (0..=most).map(|count| self.worst_case(count)).collect()
    }

    /// A bound for every count: no more tests than items, unless the playbook's own strategy is longer than that.
    pub fn worst_case_of_all(&self) -> u64 {
        let items = self.playbook.population.items();
        let confirming = if self.rules.confirm { items.div_ceil(self.tactics.cap) + 1 } else { 0 };
        (items + confirming).max(self.worst_case(2))
    }

    /// The tests that the rules spend on confirming `count` defectives.
    pub fn confirming_tests(&self, count: u64) -> u64 {
        let items = self.playbook.population.items();
        if self.rules.confirm { Confirmation::cost(count, items, self.tactics.cap) } else { 0 }
    }
}

/// The playbook's own strategy, unless the cap makes it longer than a search that first finds the blocks of the two
/// defectives. That one wastes nothing that the pieces of a large pool would tell.
fn opening_for_a_pair(tactics: &Tactics) -> (Opening, u64) {
    let Tactics { playbook, cap, .. } = *tactics;
    let items = playbook.population.items();
    if items / 2 <= cap {
        return (Opening::Follow, playbook.budget.into());
    }
    let groups = match (playbook.population.subject(), playbook.population.shores()) {
        (Subject::Clique(_), _) => Some(vec![Group { items: 0..items, count: 2 }]),
        (_, &[(first, _)]) => {
            Some([0..first.into(), first.into()..items].map(|items| Group { items, count: 1 }).into())
        }
        _ => None,
    };
    let by_blocks = groups.as_ref().map_or(u64::MAX, |groups| WorstCase::new(tactics).assuming(groups));
    match follower::most_tests(playbook, cap, by_blocks) {
        Some(following) => (Opening::Follow, following),
        None => (groups.map_or(Opening::Follow, Opening::Assume), by_blocks),
    }
}
