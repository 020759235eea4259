//! What is asked of a finder: the options of each part, and the constraints on them.

use crate::Pair;

/// For each listed part, some of its options, by index.
pub type Nogood = Vec<(usize, Vec<usize>)>;

/// Holds for every cut with three solvable children. Such cuts stay so under the symmetries of the state,
/// which lets a finder rule out the images of an excluded cut as well.
#[derive(Clone, Debug)]
pub enum Constraint {
    /// The chosen options' `values[part][option]` add up to at most `capacity`. Equal parts have equal values.
    AtMost {
        /// For each part, the value of each of its options.
        values: Vec<Vec<u32>>,
        /// The largest sum allowed.
        capacity: u32,
    },
    /// Not every listed part takes one of its listed options.
    Nogood(Nogood),
}

impl Constraint {
    /// `cut` has the index of an option for each part.
    pub fn allows(&self, cut: &[usize]) -> bool {
        self.allows_within(cut, 1.0)
    }

    /// The same if a sum may fill only the fraction `load` of its capacity.
    pub(super) fn allows_within(&self, cut: &[usize], load: f64) -> bool {
        match self {
            Constraint::AtMost { values, capacity } => {
                let total: u64 =
                    values.iter().zip(cut).map(|(values, &option)| u64::from(values[option])).sum();
                total <= share(*capacity, load)
            }
            Constraint::Nogood(listed) => listed.iter().any(|(part, options)| !options.contains(&cut[*part])),
        }
    }
}

/// That fraction of a capacity, rounded down.
pub(super) fn share(capacity: u32, load: f64) -> u64 {
    (f64::from(capacity) * load) as u64
}

/// The parts of a state, and for each its options in rising order. Equal parts have equal options.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The shores of each part.
    pub parts: Vec<Pair>,
    /// For each part, what a test may take from it.
    pub options: Vec<Vec<Pair>>,
}

impl Problem {
    /// What the complement of a test takes from a part, with a ≥ b if the part is square.
    pub(super) fn complement(&self, part: usize, option: usize) -> Pair {
        let ((n, m), (a, b)) = (self.parts[part], self.options[part][option]);
        if n == m && a > b { (m - b, n - a) } else { (n - a, m - b) }
    }
}
