//! The definitions that the rules are stated in: mass, N(k), pieces, inside, solves and refutes.

use std::collections::BTreeMap;

use crate::{Part, Statement, Subject};

/// A part and its number of repeats.
pub type Run = (Part, u32);

/// An option a:b of a part, as the pair (a, b).
pub type Pick = (u32, u32);

/// A single edge.
pub const UNIT: Part = Part { n: 1, m: 1 };

/// A dropped pair. It fits in every part.
pub const NOTHING: Part = Part { n: 0, m: 0 };

/// The child that each entry of [`Part::pieces`] belongs to.
pub const CHILD_OF_PIECE: [usize; 4] = [0, 1, 1, 2];

/// 3^k, the most edges that k tests can tell apart.
pub fn capacity(k: u32) -> u128 {
    3u128.saturating_pow(k)
}

/// Entry j is `(width, count)` of the slots of N(k) that have j binary digits.
pub fn slot_groups(k: u32) -> Vec<(u128, u128)> {
    let (mut width, mut binomial) = (1u128 << k, 1);
    let mut groups = Vec::new();
    for j in 0..=k {
        groups.push((width, 1 << j.saturating_sub(1)));
        width -= binomial;
        binomial = binomial * u128::from(k - j) / u128::from(j + 1);
    }
    groups
}

impl Part {
    /// The pair a:b, larger number first. It is dropped if its `m` is 0.
    pub(crate) fn pair(a: u32, b: u32) -> Self {
        Self { n: a.max(b), m: a.min(b) }
    }

    /// The number of edges.
    pub(crate) fn mass(self) -> u128 {
        u128::from(self.n) * u128::from(self.m)
    }

    /// Whether neither shore is larger than that of `other`.
    pub(crate) fn fits_in(self, other: Self) -> bool {
        self.n <= other.n && self.m <= other.m
    }

    /// The pieces of the option a:b, dropped pairs included.
    pub(crate) fn pieces(self, a: u32, b: u32) -> [Self; 4] {
        let (c, d) = (self.n - a, self.m - b);
        [Self::pair(c, d), Self::pair(a, d), Self::pair(c, b), Self::pair(a, b)]
    }
}

/// The parts of a state with repeats written out.
pub fn parts(runs: &[Run]) -> impl Iterator<Item = Part> {
    runs.iter().flat_map(|&(part, repeats)| std::iter::repeat_n(part, repeats as usize))
}

/// The number of parts of a state, repeats included.
pub fn part_count(runs: &[Run]) -> u64 {
    runs.iter().map(|run| u64::from(run.1)).sum()
}

/// The runs by decreasing n.
pub fn sorted(runs: &[Run]) -> Vec<Run> {
    let mut runs = runs.to_vec();
    runs.sort_unstable_by(|first, second| second.cmp(first));
    runs
}

/// Whether the parts of `small` fit in distinct parts of `large`. Both are [`sorted`].
///
/// A part that is long enough for one small part is long enough for all later ones, so each small
/// part may as well take, of those that are long enough, the one with the least sufficient m.
pub fn injects(small: &[Run], large: &[Run]) -> bool {
    let mut too_short = large.iter().peekable();
    let mut free_by_m = BTreeMap::<u32, u32>::new();
    for &(part, mut wanted) in small {
        while let Some((host, repeats)) = too_short.next_if(|run| run.0.n >= part.n) {
            *free_by_m.entry(host.m).or_default() += repeats;
        }
        while wanted > 0 {
            let Some((&m, free)) = free_by_m.range_mut(part.m..).next() else { return false };
            let taken = wanted.min(*free);
            wanted -= taken;
            *free -= taken;
            if *free == 0 {
                free_by_m.remove(&m);
            }
        }
    }
    true
}

impl Subject {
    /// The state with these parts, in order, without the dropped pairs.
    pub(crate) fn state(runs: impl IntoIterator<Item = Run>) -> Self {
        let mut merged: Vec<Run> = Vec::new();
        for (part, repeats) in runs.into_iter().filter(|run| run.0.m > 0) {
            match merged.last_mut() {
                Some(last) if last.0 == part => last.1 += repeats,
                _ => merged.push((part, repeats)),
            }
        }
        Self::State(merged)
    }

    /// The part, if this is a state of exactly one part.
    pub fn single_part(&self) -> Option<Part> {
        match self {
            Self::State(runs) if runs.len() == 1 && runs[0].1 == 1 => Some(runs[0].0),
            _ => None,
        }
    }

    /// The number of edges.
    pub fn mass(&self) -> u128 {
        match self {
            Self::Clique(n) => u128::from(*n) * u128::from(n.saturating_sub(1)) / 2,
            Self::State(runs) => runs.iter().map(|&(part, r)| part.mass() * u128::from(r)).sum(),
            Self::Graph(edges) => edges.len() as u128,
        }
    }

    /// The number of vertices. A graph has all those up to the largest number written.
    pub(crate) fn vertices(&self) -> u64 {
        match self {
            Self::Clique(n) => u64::from(*n),
            Self::State(runs) => {
                runs.iter().map(|&(p, r)| (u64::from(p.n) + u64::from(p.m)) * u64::from(r)).sum()
            }
            Self::Graph(edges) => edges.iter().map(|edge| u64::from(edge.1) + 1).max().unwrap_or(0),
        }
    }

    /// Whether this is *inside* `other`, in one of the cases that the format lists.
    pub(crate) fn is_inside(&self, other: &Self) -> bool {
        match (self, other) {
            _ if self.mass() == 0 => true,
            (Self::State(small), Self::State(large)) => injects(&sorted(small), &sorted(large)),
            (Self::Clique(_) | Self::State(_), Self::Clique(_)) => self.vertices() <= other.vertices(),
            (Self::Graph(small), Self::Graph(large)) => small.iter().all(|e| large.binary_search(e).is_ok()),
            _ => false,
        }
    }
}

impl Statement {
    /// Whether this statement, as an offer, would discharge `other` as a given: it *solves* or *refutes* the
    /// other's subject in the other's budget, as the format defines those words.
    pub fn implies(&self, other: &Self) -> bool {
        if other.solvable {
            self.solves(&other.subject, other.budget)
        } else {
            self.refutes(&other.subject, other.budget)
        }
    }

    /// Whether this statement shows that `graph` is solvable in `k` tests.
    pub(crate) fn solves(&self, graph: &Subject, k: u32) -> bool {
        // The unit rule: single edges may be added to a solvable state until its mass is 3^k.
        let by_units = || {
            let Subject::State(runs) = graph else { return false };
            let core = Subject::state(runs.iter().copied().filter(|run| run.0 != UNIT));
            graph.mass() <= capacity(k) && core.is_inside(&self.subject)
        };
        self.solvable && self.budget <= k && (graph.is_inside(&self.subject) || by_units())
    }

    /// Whether this statement shows that `graph` is not solvable in `k` tests.
    pub(crate) fn refutes(&self, graph: &Subject, k: u32) -> bool {
        !self.solvable && self.budget >= k && self.subject.is_inside(graph)
    }
}
