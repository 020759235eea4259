//! Ruling out the options of the next part in groups.
//!
//! Most options of a part fail as soon as they are chosen, and neighbouring options fail for the same reason.
//! So the options are halved, by the shore along which they spread furthest, and each half is sieved as one
//! domain. A half that fails is gone at the cost of one option. One that does not has narrowed the later parts
//! for all of its options at once.

use super::board::Board;
use super::domains::Domains;
use crate::model::{Part, Pick};

/// No group of this size is halved: single options are sieved anyway, when they are chosen.
pub const PAIR: usize = 2;

/// What the last probe of one branch has left.
#[derive(Default)]
pub struct Probe {
    /// The domains of the groups that have survived.
    groups: Vec<Domains>,
    /// Each option that has survived with the index of its group, in rising order.
    survivors: Vec<(u32, usize)>,
    /// Domains to overwrite, so that probing seldom allocates.
    spare: Vec<Domains>,
}

impl Probe {
    /// Probes the options that `domains` leave to `part`, the first without a choice.
    pub fn run(&mut self, board: &mut Board, part: Part, chosen: &[u32], domains: &Domains) {
        self.spare.append(&mut self.groups);
        self.survivors.clear();
        self.halve(board, part, chosen, domains);
        self.survivors.sort_unstable();
    }

    /// Domains that hold every cut through this option that is still open. `None` if there is no such cut.
    pub fn domains_of(&self, option: u32) -> Option<&Domains> {
        let place = self.survivors.binary_search_by_key(&option, |&(survivor, _)| survivor).ok()?;
        Some(&self.groups[self.survivors[place].1])
    }

    /// Collects the survivors among a group that the sieve has passed.
    fn halve(&mut self, board: &mut Board, part: Part, chosen: &[u32], domains: &Domains) {
        let group = domains.of(0);
        let divider = Divider::of(part, group.iter().map(|&option| board.picks[option as usize]));
        for is_low in [true, false] {
            let mut half = self.spare.pop().unwrap_or_default();
            half.copy_filtered(domains, |option| divider.is_low(board.picks[option as usize]) == is_low);
            if half.of(0).is_empty() || !board.propagate_roughly(chosen, &mut half) {
                self.spare.push(half);
            } else if half.of(0).len() > PAIR {
                self.halve(board, part, chosen, &half);
                self.spare.push(half);
            } else {
                self.survivors.extend(half.of(0).iter().map(|&option| (option, self.groups.len())));
                self.groups.push(half);
            }
        }
    }
}

/// A line through the middle of some picks. If they are not all equal, some lie on each side.
struct Divider {
    /// Whether it divides them by what they take of the larger shore, and not of the smaller.
    is_by_a: bool,
    twice_middle: u32,
}

impl Divider {
    /// Takes the shore of which the picks span the greater share.
    fn of(part: Part, picks: impl Iterator<Item = Pick>) -> Divider {
        let (mut low, mut high) = (Pick { a: part.n, b: part.m }, Pick::default());
        for Pick { a, b } in picks {
            low = Pick { a: low.a.min(a), b: low.b.min(b) };
            high = Pick { a: high.a.max(a), b: high.b.max(b) };
        }
        let is_by_a = high.a.abs_diff(low.a) * part.m > high.b.abs_diff(low.b) * part.n;
        Divider { is_by_a, twice_middle: if is_by_a { low.a + high.a } else { low.b + high.b } }
    }

    fn is_low(&self, pick: Pick) -> bool {
        2 * if self.is_by_a { pick.a } else { pick.b } < self.twice_middle
    }
}
