//! One typed value for each record of a certificate.

use super::{Subject, Test};
use crate::model::{Budget, Part};

/// The index of a step in its ledger or certificate, from 0. The text format counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StepId(pub u32);

impl StepId {
    /// The id as an index into a list of steps.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An answer and the step that proves it. Unchecked until the verifier has seen the certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// The answer.
    pub solvable: bool,
    /// Its proof.
    pub step: StepId,
}

/// One numbered record of a proof.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// A `yes` step.
    Solvable {
        /// The number of tests that suffices.
        budget: Budget,
        /// The graph that is searched.
        subject: Subject,
        /// The rule that shows it.
        by: Strategy,
    },
    /// A `no` step.
    Unsolvable {
        /// The number of tests that does not suffice.
        budget: Budget,
        /// The graph that is searched.
        subject: Subject,
        /// The rule that shows it.
        by: Refutation,
    },
    /// A price function.
    Price {
        /// No state solvable in this many tests costs more than the capacity.
        level: Budget,
        /// How its prices are computed.
        recipe: Recipe,
    },
}

/// The rules for `yes`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Strategy {
    /// Another file proves it.
    Given,
    /// There is at most one edge.
    Edge,
    /// The subject is inside that of this `yes` step.
    Within(StepId),
    /// A first test with three solved children.
    Test {
        /// What is tested.
        test: Test,
        /// By outcome. Each may be on a supergraph of the child, without its units.
        children: [StepId; 3],
    },
    /// The subject is a forest of stars, and each goes in the listed slot of N(k).
    Slots(Vec<u64>),
    /// The subject is one part, which fits in the product of two solved parts.
    Blocks {
        /// Finds the two blocks that hold the defectives.
        outer: StepId,
        /// Finds the defectives within those blocks.
        inner: StepId,
    },
    /// The subject's edges map one to one into a solved subject.
    Map {
        /// The `yes` step.
        onto: StepId,
        /// The image of each vertex of this subject.
        vertices: Vec<u32>,
    },
}

/// The rules for `no`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Refutation {
    /// Another file proves it.
    Given,
    /// There are more edges than answer words.
    Mass,
    /// N(k) does not majorize the stars of the state.
    Stars,
    /// This function prices the state above the capacity.
    Price(StepId),
    /// The subject of this `no` step is inside the subject.
    Contains(StepId),
    /// The hints cover every cut of the state.
    Cuts(Vec<Hint>),
    /// Every first test of the clique has a child with too much mass, or one that these steps refute.
    Induction(Vec<StepId>),
    /// The same for every set of a graph's vertices.
    Subsets(Vec<StepId>),
    /// The edges of a refuted subject map one to one into this subject.
    Map {
        /// The `no` step.
        from: StepId,
        /// The image of each vertex of that step's subject.
        vertices: Vec<u32>,
    },
}

/// Price functions with weights out of 2^16.
pub type Mix = Vec<(u32, StepId)>;

/// One mix for each outcome.
pub type Inequality = [Mix; 3];

/// The rules for price functions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Recipe {
    /// Counts the edges of each star past this many. With 0 it is the mass.
    Stars(u32),
    /// Listed prices, which the verifier checks by brute force. Other parts cost nothing.
    Table(Vec<(Part, u32)>),
    /// Prices each part at its cheapest option, under functions of the level below.
    Split {
        /// Prices the piece in each pure child.
        pure: Mix,
        /// Prices the pieces in the mixed child.
        mixed: Mix,
    },
}

/// One reason why some cuts of a state fail.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Hint {
    /// This inequality and its mirror.
    Inequality(Box<Inequality>),
    /// The inequality of a `split` function of the state's own level.
    Split(StepId),
    /// A function one level down, on the mixed child.
    Mixed(StepId),
    /// A function one level down, on each pure child and on their mean.
    Pure(StepId),
    /// A refuted state, which no child may hold.
    Refuted(StepId),
}

/// What a certificate sets out to prove.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// The statement of one `yes` or `no` step.
    Claim(StepId),
    /// n(k,m) for a range of m.
    Frontier {
        /// The k.
        budget: Budget,
        /// The first m.
        first: u32,
        /// The last m, or `None` for a range that runs to the excluded diagonal.
        last: Option<u32>,
        /// The steps on single parts that bound each cell from both sides.
        cites: Vec<StepId>,
    },
    /// A(k) for every k from 0.
    Threshold {
        /// The last k.
        budget: Budget,
        /// The steps on cliques that bound each A(k) from both sides.
        cites: Vec<StepId>,
    },
    /// Every good first test of a clique or a state.
    Good(GoodTests),
}

/// The first tests whose three children are solvable, and the reasons why there is no other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GoodTests {
    /// The number of tests, the first one included.
    pub budget: Budget,
    /// What is tested.
    pub subject: Subject,
    /// The leader of each class, in rising order, with the steps that solve its children.
    pub leaders: Vec<(Test, [StepId; 3])>,
    /// What rules out every other test. A clique has only `Refuted` hints.
    pub hints: Vec<Hint>,
}

impl Step {
    /// The budget of a claim or the level of a price function.
    pub fn level(&self) -> Budget {
        match *self {
            Step::Solvable { budget, .. } | Step::Unsolvable { budget, .. } => budget,
            Step::Price { level, .. } => level,
        }
    }

    /// The graph that a `yes` or `no` step is about.
    pub fn subject(&self) -> Option<&Subject> {
        match self {
            Step::Solvable { subject, .. } | Step::Unsolvable { subject, .. } => Some(subject),
            Step::Price { .. } => None,
        }
    }

    /// Whether the step is a hypothesis, which another file has to prove.
    pub fn is_given(&self) -> bool {
        matches!(
            self,
            Step::Solvable { by: Strategy::Given, .. } | Step::Unsolvable { by: Refutation::Given, .. }
        )
    }

    /// Every citation, for reading or renumbering.
    pub fn citations_mut(&mut self) -> Vec<&mut StepId> {
        match self {
            Step::Solvable { by, .. } => match by {
                Strategy::Given | Strategy::Edge | Strategy::Slots(_) => vec![],
                Strategy::Within(id) | Strategy::Map { onto: id, .. } => vec![id],
                Strategy::Test { children, .. } => children.iter_mut().collect(),
                Strategy::Blocks { outer, inner } => vec![outer, inner],
            },
            Step::Unsolvable { by, .. } => match by {
                Refutation::Given | Refutation::Mass | Refutation::Stars => vec![],
                Refutation::Price(id) | Refutation::Contains(id) | Refutation::Map { from: id, .. } => {
                    vec![id]
                }
                Refutation::Cuts(hints) => hints.iter_mut().flat_map(Hint::citations_mut).collect(),
                Refutation::Induction(ids) | Refutation::Subsets(ids) => ids.iter_mut().collect(),
            },
            Step::Price { recipe: Recipe::Split { pure, mixed }, .. } => {
                pure.iter_mut().chain(mixed).map(|(_, id)| id).collect()
            }
            Step::Price { .. } => vec![],
        }
    }

    /// Every step that this one cites.
    pub fn citations(&self) -> Vec<StepId> {
        self.clone().citations_mut().into_iter().map(|id| *id).collect()
    }
}

impl Hint {
    fn citations_mut(&mut self) -> impl Iterator<Item = &mut StepId> {
        let (single, mixes) = match self {
            Hint::Inequality(mixes) => (None, &mut mixes[..]),
            Hint::Split(id) | Hint::Mixed(id) | Hint::Pure(id) | Hint::Refuted(id) => (Some(id), &mut [][..]),
        };
        single.into_iter().chain(mixes.iter_mut().flatten().map(|(_, id)| id))
    }
}

impl Conclusion {
    /// Every citation, for reading or renumbering.
    pub fn citations_mut(&mut self) -> Vec<&mut StepId> {
        match self {
            Conclusion::Claim(id) => vec![id],
            Conclusion::Frontier { cites, .. } | Conclusion::Threshold { cites, .. } => {
                cites.iter_mut().collect()
            }
            Conclusion::Good(GoodTests { leaders, hints, .. }) => {
                let children = leaders.iter_mut().flat_map(|(_, children)| children);
                children.chain(hints.iter_mut().flat_map(Hint::citations_mut)).collect()
            }
        }
    }

    /// Every step that it cites.
    pub fn citations(&self) -> Vec<StepId> {
        self.clone().citations_mut().into_iter().map(|id| *id).collect()
    }
}
