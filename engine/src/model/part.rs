//! One complete bipartite component.

use std::fmt;

/// K(n,m), with `n >= m >= 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Part {
    /// The size of the larger shore.
    pub n: u32,
    /// The size of the smaller shore.
    pub m: u32,
}

impl Part {
    /// A single edge.
    pub const UNIT: Part = Part { n: 1, m: 1 };

    /// The part with these shores in either order, or `None` if it has no edge.
    #[inline]
    pub fn new(a: u32, b: u32) -> Option<Part> {
        (a > 0 && b > 0).then(|| Part { n: a.max(b), m: a.min(b) })
    }

    /// The number of edges.
    #[inline]
    pub fn mass(self) -> u64 {
        u64::from(self.n) * u64::from(self.m)
    }

    /// Whether this part is a subgraph of `other`.
    #[inline]
    pub fn fits_in(self, other: Part) -> bool {
        self.n <= other.n && self.m <= other.m
    }

    /// The smallest part that both fit in.
    pub fn join(self, other: Part) -> Part {
        Part { n: self.n.max(other.n), m: self.m.max(other.m) }
    }

    /// The part with one item fewer on its larger shore, and on its smaller. `None` has no edge left.
    pub fn one_item_short(self) -> [Option<Part>; 2] {
        [Part::new(self.n - 1, self.m), Part::new(self.n, self.m - 1)]
    }

    /// Whether the smaller shore is one vertex.
    pub fn is_star(self) -> bool {
        self.m == 1
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.n, self.m)
    }
}
