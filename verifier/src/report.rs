//! What an accepted certificate proves.

use std::fmt::{self, Display, Formatter};

use crate::Subject;

/// The result of a complete, successful check.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The conclusions, in file order. There is at least one.
    pub conclusions: Vec<Conclusion>,
    /// Names for the vertices 0, 1, … of graph subjects; empty without a `names` record.
    pub names: Vec<String>,
    /// Every `yes` or `no` step on a clique or a single part, in file order.
    pub statements: Vec<Statement>,
    /// How many steps were checked.
    pub steps: StepCounts,
}

/// The number of steps of each kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepCounts {
    /// Steps that say "solvable".
    pub yes: usize,
    /// Steps that say "not solvable".
    pub no: usize,
    /// Steps that define a price function.
    pub price: usize,
}

impl StepCounts {
    /// The number of steps of all kinds.
    pub fn total(&self) -> usize {
        self.yes + self.no + self.price
    }
}

/// "The subject is (or is not) solvable in `budget` tests."
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Statement {
    /// Whether the tests suffice.
    pub solvable: bool,
    /// The number of tests.
    pub budget: u32,
    /// The candidate pairs.
    pub subject: Subject,
}

/// A `claim`, `frontier`, `threshold` or `good` record that holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conclusion {
    /// The statement of one step.
    Claim(Statement),
    /// Each row `(m, n)` says that n:m is solvable in `budget` tests and (n+1):m is not.
    /// `excluded: Some(m)` says that m:m is not, so there is no cell at m or beyond.
    Frontier {
        /// The number of tests.
        budget: u32,
        /// The cells `(m, n)`, by rising m.
        rows: Vec<(u32, u32)>,
        /// The excluded diagonal, if the range reaches it.
        excluded: Option<u32>,
    },
    /// Each row `(k, n)` says that Kn is solvable in k tests and K(n+1) is not.
    Threshold {
        /// The pairs `(k, n)`, for k from 0 up.
        rows: Vec<(u32, u32)>,
    },
    /// The first tests whose three children are solvable in `budget` − 1 tests are exactly those of `classes`.
    GoodTests {
        /// The number of tests, the first included.
        budget: u32,
        /// A clique or a state.
        subject: Subject,
        /// The classes of symmetric tests, by rising leader.
        classes: Vec<TestClass>,
        /// The number of good first tests, with no symmetry taken out. It is in decimal, since it can pass 2^128.
        count: String,
    },
}

/// First tests that differ only by a symmetry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TestClass {
    /// The test that stands for the class.
    pub leader: FirstTest,
    /// The number of tests in the class, in decimal.
    pub size: String,
}

/// A test of a clique or a state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FirstTest {
    /// The number of vertices tested.
    Clique(u32),
    /// For each part n:m, the pair `(a, b)`: a of its n vertices and b of its m are tested.
    State(Vec<(u32, u32)>),
}

impl Display for FirstTest {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Clique(a) => a.fmt(f),
            Self::State(cut) if cut.is_empty() => f.write_str("-"),
            Self::State(cut) => {
                f.write_str(&Vec::from_iter(cut.iter().map(|(a, b)| format!("{a}:{b}"))).join(","))
            }
        }
    }
}

/// A number, and the noun that goes with it.
fn counted(number: impl Display, one: &str, several: &str) -> String {
    let number = number.to_string();
    format!("{number} {}", if number == "1" { one } else { several })
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let not = if self.solvable { "" } else { "not " };
        write!(f, "{} is {not}solvable in {}", self.subject, counted(self.budget, "test", "tests"))
    }
}

impl Display for Conclusion {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let facts: Vec<String> = match self {
            Self::Claim(statement) => return statement.fmt(f),
            Self::Frontier { budget, rows, excluded } => {
                let cells = rows.iter().map(|(m, n)| format!("n({budget},{m}) = {n}"));
                cells.chain(excluded.map(|m| format!("n({budget},m) has no cell for m >= {m}"))).collect()
            }
            Self::Threshold { rows } => rows.iter().map(|(k, n)| format!("A({k}) = {n}")).collect(),
            Self::GoodTests { budget, subject, classes, count } => {
                let good = counted(count, "good first test", "good first tests");
                let (tests, classes) =
                    (counted(budget, "test", "tests"), counted(classes.len(), "class", "classes"));
                return write!(f, "{subject} has {good} in {tests}, in {classes}");
            }
        };
        f.write_str(&facts.join(", "))
    }
}
