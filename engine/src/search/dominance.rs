//! Finding, among many decided states, a solved one that holds a state or a refuted one that it holds.

use smallvec::SmallVec;

use crate::model::{Budget, Part, fits_inside};
use crate::proof::StepId;
use crate::simd::*;

/// Features: the largest few parts under each of these measures. None falls when a state grows.
const MEASURES: usize = 4;
const RANKS: usize = 5;
const FEATURES: usize = MEASURES * RANKS;
const VALUES: usize = 64;

const CHUNK_WORDS: usize = 8;
const CHUNK: usize = 64 * CHUNK_WORDS;
type Bits = [u64; CHUNK_WORDS];

pub struct Features([u8; FEATURES]);

impl Features {
    pub fn of(parts: &[Part], budget: Budget) -> Features {
        let mut features = [[0; RANKS]; MEASURES];
        let coarse = budget.saturating_sub(6);
        for &Part { n, m } in parts {
            let root = (n as f32 * m as f32).sqrt() * 150.0 / (1 << budget) as f32
                * 1.155f32.powi(budget as i32 - 6);
            let measures = [m >> coarse.saturating_sub(2), n >> coarse, root as u32, (n + 2 * m) >> coarse];
            for (ranked, measure) in features.iter_mut().zip(measures) {
                let mut value = measure.min(VALUES as u32 - 1) as u8;
                for held in ranked {
                    (*held, value) = (value.max(*held), value.min(*held));
                }
            }
        }
        Features(std::array::from_fn(|index| features[index % MEASURES][index / MEASURES]))
    }
}

pub struct Index {
    /// Whether the states are solved, and so wanted when they are larger than the query.
    solved: bool,
    steps: Vec<StepId>,
    parts: Vec<Part>,
    ends: Vec<usize>,
    /// Entry `feature * VALUES + value` of a chunk marks its states that pass a query with that value.
    chunks: Vec<Box<[Bits]>>,
}

impl Index {
    pub fn new(solved: bool) -> Index {
        Index { solved, steps: Vec::new(), parts: Vec::new(), ends: vec![0], chunks: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn insert(&mut self, parts: &[Part], features: &Features, step: StepId) {
        let (chunk, place) = (self.steps.len() / CHUNK, self.steps.len() % CHUNK);
        if place == 0 {
            self.chunks.push(vec![Bits::default(); FEATURES * VALUES].into());
        }
        for (rows, value) in self.chunks[chunk].chunks_mut(VALUES).zip(features.0.map(usize::from)) {
            let passing = if self.solved { &mut rows[..=value] } else { &mut rows[value..] };
            passing.iter_mut().for_each(|bits| bits[place / 64] |= 1 << (place % 64));
        }
        self.steps.push(step);
        self.parts.extend(parts);
        self.ends.push(self.parts.len());
    }

    /// Among refuted states, prefers one of few parts and little mass: it covers the most.
    pub fn find(&self, parts: &[Part], features: &Features) -> Option<StepId> {
        let rows = std::array::from_fn(|feature| feature * VALUES + usize::from(features.0[feature]));
        let mut found: SmallVec<[usize; 4]> = SmallVec::new();
        let stored = |index: usize| &self.parts[self.ends[index]..self.ends[index + 1]];
        scan(&self.chunks, &rows, &mut |index| {
            if if self.solved { fits_inside(parts, stored(index)) } else { fits_inside(stored(index), parts) }
            {
                found.push(index);
            }
            found.len() == if self.solved { 1 } else { found.inline_size() }
        });
        let size = |&index: &usize| crate::model::mass(stored(index));
        found.into_iter().min_by_key(size).map(|index| self.steps[index])
    }
}

vectorised! {
    /// Offers the states that pass every feature, latest chunk first, until `enough`.
    fn scan[_simd](chunks: &[Box<[Bits]>], rows: &[usize; FEATURES], enough: &mut dyn FnMut(usize) -> bool) {
        for (number, chunk) in chunks.iter().enumerate().rev() {
            let narrow = |bits: Bits, &row: &usize| -> Bits { std::array::from_fn(|word| bits[word] & chunk[row][word]) };
            let passing = rows[..2 * MEASURES].iter().fold([u64::MAX; CHUNK_WORDS], narrow);
            if passing == Bits::default() {
                continue;
            }
            for (word, mut bits) in rows[2 * MEASURES..].iter().fold(passing, narrow).into_iter().enumerate() {
                while bits != 0 {
                    if enough(number * CHUNK + word * 64 + bits.trailing_zeros() as usize) {
                        return;
                    }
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
            let mut index = Index::new(solved);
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
