//! The most tests that a search by groups can take, by recursion over the sizes and counts of its groups.
//!
//! A certified strategy counts with its budget, so the result is an upper bound that a short branch may not reach.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::groups::Group;
use super::tactics::{Move, Tactics, halvings, shares};

/// The recursion grows with the square of the count. Past this one, a formula takes its place.
const MOST_TRACED_DEFECTIVES: u64 = 16;

/// For each size of the group that is left waiting, if one is, the most tests that lead there.
#[derive(Clone, Default)]
struct Costs(BTreeMap<Option<u64>, u64>);

impl Costs {
    fn of(waiting: Option<u64>, tests: u64) -> Costs {
        Costs(BTreeMap::from([(waiting, tests)]))
    }

    fn allow(&mut self, waiting: Option<u64>, tests: u64) {
        let most = self.0.entry(waiting).or_default();
        *most = tests.max(*most);
    }

    fn plus(mut self, tests: u64) -> Costs {
        self.0.values_mut().for_each(|most| *most += tests);
        self
    }

    /// With the binary search of the group that is still waiting.
    fn finished(&self) -> u64 {
        self.0.iter().map(|(waiting, tests)| tests + waiting.map_or(0, halvings)).max().unwrap_or(0)
    }
}

/// Remembers the groups that it has been through.
pub struct WorstCase<'a> {
    tactics: &'a Tactics<'a>,
    groups: FxHashMap<(u64, u64), Costs>,
}

impl<'a> WorstCase<'a> {
    pub fn new(tactics: &'a Tactics<'a>) -> WorstCase<'a> {
        WorstCase { tactics, groups: FxHashMap::default() }
    }

    /// For a search that starts from these groups.
    pub fn assuming(&mut self, groups: &[Group]) -> u64 {
        let mut costs = Costs::of(None, 0);
        for group in groups {
            let (earlier, next) = (std::mem::take(&mut costs), self.group(group.size(), group.count));
            self.join(&earlier, &next, &mut costs);
        }
        costs.finished()
    }

    /// For a search that starts by counting, and finds `count` defectives.
    pub fn counting(&mut self, count: u64) -> u64 {
        let (items, cap) = (self.tactics.playbook.population.items(), self.tactics.cap);
        let blocks = items.div_ceil(cap);
        if count > MOST_TRACED_DEFECTIVES {
            // No strategy is used that is worse than halving. That takes a test for each defective at each level,
            // after one uneven split at most, and fewer tests than a block has items.
            return items.min(blocks + 1 + count * halvings(cap));
        }
        // A block without a defective costs nothing more, so `count` full blocks stand for all of them.
        let sizes = std::iter::repeat_n(cap, count.min(items / cap) as usize).chain([items % cap]);
        // Entry n is for n defectives in the blocks so far.
        let mut by_count = vec![Costs::default(); count as usize + 1];
        by_count[0] = Costs::of(None, 0);
        for size in sizes {
            let earlier = std::mem::replace(&mut by_count, vec![Costs::default(); count as usize + 1]);
            for here in 0..=count.min(size) {
                let block = self.group(size, here);
                for (before, both) in earlier.iter().zip(&mut by_count[here as usize..]) {
                    self.join(before, &block, both);
                }
            }
        }
        blocks + by_count[count as usize].finished()
    }

    fn group(&mut self, size: u64, count: u64) -> Costs {
        if let Some(costs) = self.groups.get(&(size, count)) {
            return costs.clone();
        }
        // A large group loses one block at each test. The worst case has its defectives in the last few blocks, so
        // those before them cost one test each.
        let idle_blocks = (size / self.tactics.cap).saturating_sub(count + 3);
        let costs = match self.tactics.for_group(size, count) {
            Move::Clear | Move::Convict => Costs::of(None, 0),
            Move::Wait => Costs::of(Some(size), 0),
            Move::Follow(strategy) => Costs::of(None, strategy.budget.into()),
            Move::Split(_) if idle_blocks > 0 => {
                self.group(size - idle_blocks * self.tactics.cap, count).plus(idle_blocks)
            }
            Move::Split(border) => {
                let mut costs = Costs::default();
                for share in shares(size, count, border) {
                    let (first, second) =
                        (self.group(border, share), self.group(size - border, count - share));
                    self.join(&first, &second, &mut costs);
                }
                costs.plus(1)
            }
        };
        self.groups.insert((size, count), costs.clone());
        costs
    }

    /// Allows in `both` for every way in which the two can end.
    fn join(&self, first: &Costs, second: &Costs, both: &mut Costs) {
        for ((&first, before), (&second, after)) in first.0.iter().cartesian_product(&second.0) {
            match first.zip(second) {
                Some((first, second)) => {
                    let strategy = self.tactics.for_biclique(first, second);
                    let together = strategy.map_or(halvings(first) + halvings(second), |by| by.budget.into());
                    both.allow(None, before + after + together);
                }
                None => both.allow(first.or(second), before + after),
            }
        }
    }
}
