//! The pairs that are still candidates, and the test to make next.

use std::cmp::Reverse;
use std::ops::Range;

use itertools::Itertools;
use qgt_engine::model::Outcome;
use qgt_engine::proof::{StepId, Strategy, Subject, Test};

use super::biclique::{Biclique, Item, Split, share};
use super::graph::{Edge, Graph};
use super::union::Union;
use super::{Pool, Steps, pairs};
use crate::formats::notation::Population;
use crate::formats::tested::Tested;

/// With two or more pairs left, the next test has at least two possible outcomes: a test of the
/// certificate whose outcome is known beforehand is passed over.
#[derive(Clone, Debug)]
pub struct Position(Kind);

/// A position with at most one pair is always a `Union`.
#[derive(Clone, Debug)]
enum Kind {
    Clique { pooled: Range<Item>, others: Range<Item>, step: StepId, children: [StepId; 3] },
    Union(Union),
    Graph(Graph),
}

impl Position {
    /// Requires that `step` solves the population.
    pub fn new(steps: Steps, population: &Population, step: StepId) -> Position {
        let kind = match population.subject() {
            Subject::Clique(items) => Kind::clique(steps, 0..Item::from(*items), step),
            Subject::Parts(_) => Kind::Union(Union::new(steps, pairs::bicliques(population), step)),
            Subject::Graph(_) if population.mass() <= 1 => Kind::decided(pairs::all(population)),
            Subject::Graph(_) => {
                let edges = pairs::all(population).map(|ends| Edge { ends, image: ends }).collect();
                Kind::Graph(Graph::new(steps, edges, step))
            }
        };
        Position::settled(steps, kind)
    }

    fn settled(steps: Steps, mut kind: Kind) -> Position {
        loop {
            let masses = kind.masses();
            match masses.iter().positions(|&mass| mass > 0).exactly_one() {
                Ok(only) if masses[only] > 1 => kind = kind.after(steps, Outcome::ALL[only]),
                _ => return Position(kind),
            }
        }
    }

    /// The number of pairs that each outcome of the next test leaves.
    pub fn masses(&self) -> [u128; 3] {
        self.0.masses()
    }

    /// The number of pairs that are still candidates.
    pub fn mass(&self) -> u128 {
        self.masses().iter().sum()
    }

    /// The defective pair, lower item first, once it is the only candidate.
    pub fn pair(&self) -> Option<[Item; 2]> {
        let Kind::Union(union) = &self.0 else { return None };
        let [Split { whole, .. }] = union.splits() else { return None };
        let [first, second] = whole.0.each_ref().map(|shore| shore.start);
        (whole.mass() == 1).then_some([first.min(second), first.max(second)])
    }

    /// The items of the next test.
    pub fn pool(&self) -> Pool {
        match &self.0 {
            Kind::Clique { pooled, .. } => std::iter::once(pooled.clone()).collect(),
            Kind::Union(union) => union.splits().iter().flat_map(Split::pooled).collect(),
            Kind::Graph(graph) => graph.pooled().collect(),
        }
    }

    /// The items of the pairs that are still candidates. The next test takes no others.
    pub fn suspects(&self) -> Pool {
        match &self.0 {
            Kind::Clique { pooled, others, .. } => (pooled.start..others.end).into(),
            Kind::Union(union) => union.splits().iter().flat_map(|split| split.whole.0.clone()).collect(),
            Kind::Graph(graph) => Outcome::ALL
                .into_iter()
                .flat_map(|outcome| graph.left(outcome))
                .flat_map(|edge| edge.ends)
                .collect(),
        }
    }

    /// An impossible outcome leaves a position of mass 0.
    pub fn after(&self, steps: Steps, outcome: Outcome) -> Position {
        Position::settled(steps, self.0.after(steps, outcome))
    }

    /// The position and its test without item numbers, a state in canonical order. A graph has no such form.
    pub fn tested(&self) -> Option<Tested> {
        match &self.0 {
            Kind::Clique { pooled, others, .. } => Some(Tested {
                subject: Subject::Clique((others.end - pooled.start) as u32),
                test: Test::Items((pooled.end - pooled.start) as u32),
            }),
            Kind::Union(union) => {
                let splits = union.splits().iter().map(Split::shape);
                let (parts, cut) = splits.sorted_by_key(|(part, _)| Reverse((part.mass(), part.n))).unzip();
                Some(Tested { subject: Subject::Parts(parts), test: Test::Cut(cut) })
            }
            Kind::Graph(_) => None,
        }
    }

    /// A position on other items that needs no more tests and holds this one, apart from units.
    pub fn widened(&self, steps: Steps) -> Position {
        match &self.0 {
            Kind::Clique { step, .. } => Position::new(steps, &Population::from(steps.get(*step).1), *step),
            Kind::Union(union) => Position::settled(steps, Kind::Union(union.widened(steps))),
            Kind::Graph(_) => self.clone(),
        }
    }
}

impl Kind {
    fn decided(pairs: impl Iterator<Item = [Item; 2]>) -> Kind {
        Kind::Union(Union::of_units(pairs.map(|pair| Biclique(pair.map(|item| item..item + 1))).collect()))
    }

    fn clique(steps: Steps, items: Range<Item>, step: StepId) -> Kind {
        let size = items.end - items.start;
        if size <= 2 {
            return Kind::decided((size == 2).then_some([items.start, items.start + 1]).into_iter());
        }
        let step = steps.resolve(step);
        let (_, &Subject::Clique(of), &Strategy::Test { test: Test::Items(taken), children }) =
            steps.get(step)
        else {
            unreachable!("only a test on a clique solves a triangle")
        };
        let border = items.start + share(taken, of, size);
        Kind::Clique { pooled: items.start..border, others: border..items.end, step, children }
    }

    fn masses(&self) -> [u128; 3] {
        match self {
            Kind::Clique { pooled, others, .. } => {
                let [pooled, others] = [pooled, others].map(|items| u128::from(items.end - items.start));
                let pairs = |items: u128| items * items.saturating_sub(1) / 2;
                [pairs(others), pooled * others, pairs(pooled)]
            }
            Kind::Union(union) => union.masses(),
            Kind::Graph(graph) => Outcome::ALL.map(|outcome| graph.left(outcome).count() as u128),
        }
    }

    fn after(&self, steps: Steps, outcome: Outcome) -> Kind {
        match self {
            Kind::Clique { pooled, others, children, .. } => match outcome {
                Outcome::Zero => Kind::clique(steps, others.clone(), children[0]),
                Outcome::One => Kind::Union(Union::new(
                    steps,
                    vec![Biclique([pooled.clone(), others.clone()])],
                    children[1],
                )),
                Outcome::Two => Kind::clique(steps, pooled.clone(), children[2]),
            },
            Kind::Union(union) => Kind::Union(union.after(steps, outcome)),
            Kind::Graph(graph) if graph.left(outcome).nth(1).is_none() => {
                Kind::decided(graph.left(outcome).map(|edge| edge.ends))
            }
            Kind::Graph(graph) => Kind::Graph(graph.after(steps, outcome)),
        }
    }
}
