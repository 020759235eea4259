//! Finding, among many decided states, a solved one that holds a state or a refuted one that it holds.
//!
//! A state is summed up by a few small numbers, its *features*, none of which falls when the state grows.
//! So a state can only hold another if each of its features is at least as large. For each feature and
//! value, a bit set marks the stored states that pass that comparison. A look-up intersects one set for
//! each feature, and runs the exact test on the few states that are left.

use smallvec::SmallVec;

use crate::model::{Budget, Part, fits_inside, mass};
use crate::proof::StepId;
use crate::simd::vectorised;
use crate::tuning::{self, FEATURE_VALUES, LEADING_RANKS, MEASURES, RANKS, REFUTED_CANDIDATES};

const FEATURES: usize = MEASURES * RANKS;

const WORD_BITS: usize = u64::BITS as usize;
/// States are stored in chunks, whose bit sets each fill the widest vector.
const CHUNK_WORDS: usize = 8;
const CHUNK_STATES: usize = WORD_BITS * CHUNK_WORDS;
type Bits = [u64; CHUNK_WORDS];

/// The greatest value of each measure over a state's parts, then the second greatest of each, and so on.
pub struct Features([u8; FEATURES]);

impl Features {
    /// The features of a state of this budget.
    pub fn of(parts: &[Part], budget: Budget) -> Features {
        let mut greatest = [[0; RANKS]; MEASURES];
        for &part in parts {
            for (ranked, measure) in greatest.iter_mut().zip(tuning::measures(part, budget)) {
                // An insertion sort: each place keeps the larger value and passes the smaller on.
                let mut value = measure.min(FEATURE_VALUES as u32 - 1) as u8;
                for held in ranked {
                    (*held, value) = (value.max(*held), value.min(*held));
                }
            }
        }
        Features(std::array::from_fn(|index| greatest[index % MEASURES][index / MEASURES]))
    }
}

/// Which states an index holds.
#[derive(Clone, Copy)]
pub enum Holds {
    /// They decide the states that fit inside them.
    Solved,
    /// They decide the states that they fit inside.
    Refuted,
}

/// The solved or the refuted states of one budget.
pub struct Index {
    holds: Holds,
    steps: Vec<StepId>,
    /// The parts of all states in a row. Those of state i are `ends[i]..ends[i + 1]`.
    parts: Vec<Part>,
    ends: Vec<usize>,
    /// Entry `feature * FEATURE_VALUES + value` of a chunk marks its states that pass a look-up with
    /// that value.
    chunks: Vec<Box<[Bits]>>,
}

impl Index {
    /// An empty index.
    pub fn new(holds: Holds) -> Index {
        Index { holds, steps: Vec::new(), parts: Vec::new(), ends: vec![0], chunks: Vec::new() }
    }

    /// The number of states.
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// Adds a state, with the step that decides it.
    pub fn insert(&mut self, parts: &[Part], features: &Features, step: StepId) {
        let (chunk, place) = (self.steps.len() / CHUNK_STATES, self.steps.len() % CHUNK_STATES);
        if place == 0 {
            self.chunks.push(vec![Bits::default(); FEATURES * FEATURE_VALUES].into());
        }
        for (rows, value) in self.chunks[chunk].chunks_mut(FEATURE_VALUES).zip(features.0.map(usize::from)) {
            let passing = match self.holds {
                Holds::Solved => &mut rows[..=value],
                Holds::Refuted => &mut rows[value..],
            };
            for bits in passing {
                bits[place / WORD_BITS] |= 1 << (place % WORD_BITS);
            }
        }
        self.steps.push(step);
        self.parts.extend(parts);
        self.ends.push(self.parts.len());
    }

    /// The step of a stored state that decides `parts`. Of a few refuted states it takes the one of least
    /// mass, whose nogood covers the most cuts.
    pub fn find(&self, parts: &[Part], features: &Features) -> Option<StepId> {
        let wanted = match self.holds {
            Holds::Solved => 1,
            Holds::Refuted => REFUTED_CANDIDATES,
        };
        let mut found: SmallVec<[usize; REFUTED_CANDIDATES]> = SmallVec::new();
        self.visit(parts, features, |index| {
            found.push(index);
            found.len() == wanted
        });
        found.into_iter().min_by_key(|&index| mass(self.stored(index))).map(|index| self.steps[index])
    }

    /// Appends the step of every stored state that decides `parts`.
    pub fn find_all(&self, parts: &[Part], features: &Features, found: &mut Vec<StepId>) {
        self.visit(parts, features, |index| {
            found.push(self.steps[index]);
            false
        });
    }

    /// Offers the stored states that decide `parts`, until `enough`.
    fn visit(&self, parts: &[Part], features: &Features, mut enough: impl FnMut(usize) -> bool) {
        let rows = std::array::from_fn(|feature| feature * FEATURE_VALUES + usize::from(features.0[feature]));
        scan(&self.chunks, &rows, &mut |index| {
            let decides = match self.holds {
                Holds::Solved => fits_inside(parts, self.stored(index)),
                Holds::Refuted => fits_inside(self.stored(index), parts),
            };
            decides && enough(index)
        });
    }

    fn stored(&self, index: usize) -> &[Part] {
        &self.parts[self.ends[index]..self.ends[index + 1]]
    }
}

vectorised! {
    /// Offers the states that pass every feature, latest chunk first, until `enough`.
    fn scan[_simd](chunks: &[Box<[Bits]>], rows: &[usize; FEATURES], enough: &mut dyn FnMut(usize) -> bool) {
        let (leading, rest) = rows.split_at(LEADING_RANKS * MEASURES);
        for (number, chunk) in chunks.iter().enumerate().rev() {
            let intersect = |bits: Bits, &row: &usize| -> Bits {
                std::array::from_fn(|word| bits[word] & chunk[row][word])
            };
            let passing = leading.iter().fold([u64::MAX; CHUNK_WORDS], intersect);
            if passing == Bits::default() {
                continue;
            }
            for (word, mut bits) in rest.iter().fold(passing, intersect).into_iter().enumerate() {
                while bits != 0 {
                    if enough(number * CHUNK_STATES + word * WORD_BITS + bits.trailing_zeros() as usize) {
                        return;
                    }
                    // Clears the lowest bit.
                    bits &= bits - 1;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_finds_what_a_linear_scan_finds() {
        let mut random = fastrand::Rng::with_seed(2);
        for (budget, shore, solved) in [(4, 12, true), (4, 12, false), (9, 200, true), (9, 200, false)] {
            let mut state = || {
                (0..random.usize(5..8))
                    .filter_map(|_| Part::new(random.u32(1..shore), random.u32(1..shore)))
                    .collect::<Vec<_>>()
            };
            let stored: Vec<_> = (0..700).map(|_| state()).collect();
            let mut index = Index::new(if solved { Holds::Solved } else { Holds::Refuted });
            stored
                .iter()
                .zip(0..)
                .for_each(|(parts, id)| index.insert(parts, &Features::of(parts, budget), StepId(id)));
            let mut hits = 0;
            for query in (0..300).map(|_| state()) {
                let decides = |other: &Vec<Part>| {
                    if solved { fits_inside(&query, other) } else { fits_inside(other, &query) }
                };
                let found = index.find(&query, &Features::of(&query, budget));
                assert_eq!(found.is_some(), stored.iter().any(decides));
                assert!(found.is_none_or(|id| decides(&stored[id.index()])));
                hits += usize::from(found.is_some());
            }
            assert!((1..300).contains(&hits));
        }
    }
}
