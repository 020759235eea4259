//! A state, and the reasons why its cuts fail.

use std::ops::Range;

use crate::Pair;

/// The hints of one `cuts` step. Options are numbered from 0, part after part.
pub struct Hints {
    pub(super) parts: Vec<Pair>,
    /// The part and the pick of each option.
    options: Vec<(usize, Pair)>,
    /// The number of each part's first option, and then the number of options.
    starts: Vec<usize>,
    pub(super) restrictions: Vec<Restriction>,
    /// Those of the restrictions come first, in their order.
    pub(super) inequalities: Vec<Inequality>,
    pub(super) refuted: Vec<Refuted>,
}

/// By child: which of an option's [`pieces`] it gets.
pub(super) const PIECES_OF_CHILD: [&[usize]; 3] = [&[0], &[1, 2], &[3]];

/// The pick of part `low` is at most that of the equal part `high`, or at most its complement.
#[derive(Clone, Copy)]
pub(super) struct Restriction {
    pub low: usize,
    pub high: usize,
    pub complements: bool,
}

/// A cut fails if the values of its options add up to more than the capacity.
pub(super) struct Inequality {
    pub name: String,
    /// One for each option.
    pub values: Vec<u32>,
    pub capacity: u32,
}

/// A cut fails if one of its children holds this state.
pub(super) struct Refuted {
    pub name: String,
    /// By falling larger shore.
    pub parts: Vec<Pair>,
    pub mass: u64,
}

impl Hints {
    /// No hints yet on a state of at least one part, whose shores are at most 2^15 and written larger first.
    /// `unbarred` lists the options of a part that have no barred piece.
    ///
    /// Cuts are held to the three restrictions by symmetry of `docs/certificates.md`.
    pub fn new(parts: &[Pair], unbarred: impl Fn(Pair) -> Vec<Pair>) -> Hints {
        let (mut options, mut starts) = (Vec::new(), vec![0]);
        for (index, &(n, m)) in parts.iter().enumerate() {
            let mut picks = unbarred((n, m));
            picks.retain(|&(a, b)| n != m || a >= b);
            picks.sort_unstable();
            options.extend(picks.into_iter().map(|pick| (index, pick)));
            starts.push(options.len());
        }
        let (restrictions, inequalities, refuted) = Default::default();
        let mut hints = Hints { parts: parts.to_vec(), options, starts, restrictions, inequalities, refuted };
        for high in (1..parts.len()).filter(|&part| parts[part - 1] == parts[part]) {
            hints.restrict(Restriction { low: high - 1, high, complements: false });
        }
        for high in (0..parts.len()).take_while(|&part| parts[part] == parts[0]) {
            hints.restrict(Restriction { low: 0, high, complements: true });
        }
        hints
    }

    /// The index of the part, and the pick, of each option that a cut may take.
    pub fn options(&self) -> &[(usize, Pair)] {
        &self.options
    }

    /// Rules out the cuts whose pieces cost more than `capacity`. The name is one word.
    ///
    /// Each child has a table of prices, none negative. For each of [`Hints::options`], `cells` says where the
    /// tables hold its pieces: that of child 0, both of child 1, and that of child 2.
    pub fn add_prices(&mut self, name: String, tables: [&[i32]; 3], cells: &[[u32; 4]], capacity: u32) {
        assert_eq!(cells.len(), self.options.len(), "each option has its cells");
        let value = |cells: &[u32; 4]| {
            let prices = cells.iter().zip([0, 1, 1, 2]).map(|(&cell, child)| tables[child][cell as usize]);
            prices.map(i64::from).sum::<i64>().min(i64::from(capacity) + 1) as u32
        };
        self.inequalities.push(Inequality { name, values: cells.iter().map(value).collect(), capacity });
    }

    /// Rules out the cuts with a child that holds these parts, each written larger shore first.
    pub fn add_refuted(&mut self, name: String, parts: &[Pair]) {
        let mut parts = parts.to_vec();
        parts.sort_unstable_by(|x, y| y.cmp(x));
        let mass = parts.iter().map(|&(n, m)| u64::from(n) * u64::from(m)).sum();
        self.refuted.push(Refuted { name, parts, mass });
    }

    /// The numbers of the options of one part.
    pub(super) fn options_of(&self, part: usize) -> Range<usize> {
        self.starts[part]..self.starts[part + 1]
    }

    /// Whether every part has an option.
    pub(super) fn has_cuts(&self) -> bool {
        (0..self.parts.len()).all(|part| !self.options_of(part).is_empty())
    }

    /// One of the [`pieces`] of an option.
    pub(super) fn piece(&self, option: usize, piece: usize) -> Pair {
        let (part, pick) = self.options[option];
        pieces(self.parts[part], pick)[piece]
    }

    /// The pieces with an edge that an option leaves in one child.
    pub(super) fn pieces(&self, option: usize, child: usize) -> impl Iterator<Item = Pair> + use<> {
        let (part, pick) = self.options[option];
        let all = pieces(self.parts[part], pick);
        PIECES_OF_CHILD[child].iter().map(move |&piece| all[piece]).filter(|&(_, smaller)| smaller > 0)
    }

    /// With the picks ranked from 0 to `top`, a restriction is rank(low) + (top − rank(image of high)) ≤ top.
    fn restrict(&mut self, restriction: Restriction) {
        let Restriction { low, high, complements } = restriction;
        let shores @ (n, m) = self.parts[low];
        let image = |(a, b): Pair| match complements {
            false => (a, b),
            true if n == m && a > b => (m - b, n - a),
            true => (n - a, m - b),
        };
        let top = rank(shores, shores);
        let mut values = vec![0; self.options.len()];
        for option in self.options_of(low) {
            values[option] += rank(shores, self.options[option].1);
        }
        for option in self.options_of(high) {
            values[option] += top - rank(shores, image(self.options[option].1));
        }
        let name = format!("{}{}", if complements { "complement" } else { "order" }, high + 1);
        self.restrictions.push(restriction);
        self.inequalities.push(Inequality { name, values, capacity: top });
    }
}

/// What a pick leaves of a part in child 0, twice in child 1, and in child 2, each larger shore first.
pub(super) fn pieces((n, m): Pair, (a, b): Pair) -> [Pair; 4] {
    [(n - a, m - b), (a, m - b), (n - a, b), (a, b)].map(|(x, y)| (x.max(y), x.min(y)))
}

/// The position of a pick among all those of a part.
pub(super) fn rank((_, m): Pair, (a, b): Pair) -> u32 {
    a * (m + 1) + b
}
