//! Writing what the search finds as steps on the graphs that asked.

use qgt_encodings::Tree;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Ledger, Refutation, Step, StepId, Strategy, Subject, Test};

use super::graph::{Edge, Graph, places, span};
use super::search::{Found, Search};

/// A `yes` step on `edges` that follows a solver's tree. `credit` sees each step.
pub fn push_tree(
    ledger: &Ledger,
    credit: &dyn Fn(&Step),
    edges: Vec<Edge>,
    budget: Budget,
    tree: &Tree<Vec<u32>>,
) -> StepId {
    let by = match tree {
        Tree::Leaf => Strategy::Edge,
        Tree::Test { test, children } => {
            let mut edges = Graph::new(edges.clone()).children(|vertex| test.contains(&vertex));
            let child = |outcome: usize| {
                push_tree(ledger, credit, std::mem::take(&mut edges[outcome]), budget - 1, &children[outcome])
            };
            Strategy::Test { test: Test::Vertices(test.clone()), children: [0, 1, 2].map(child) }
        }
    };
    let step = Step::Solvable { budget, subject: Subject::Graph(edges), by };
    credit(&step);
    ledger.push(step)
}

impl Search<'_> {
    /// A `yes` step on `edges`, from one on their renumbered copy.
    pub fn lift_strategy(&self, edges: &[Edge], budget: Budget, found: &Found) -> StepId {
        let by = match edges.len() {
            0 | 1 => Strategy::Edge,
            _ => Strategy::Map { onto: found.verdict.step, vertices: places(&found.vertices, span(edges)) },
        };
        self.ledger().solved(Subject::Graph(edges.to_vec()), budget, by).step
    }

    /// A `no` step on `edges`, which hold the image under `map` of the subject of step `from`.
    pub fn lift_refutation(&self, edges: Vec<Edge>, budget: Budget, from: StepId, map: &[u32]) -> StepId {
        // The image of a vertex with no edge need not be a vertex of `edges`, so it goes to 0.
        let mut vertices = vec![0; span(self.edges_of(from))];
        for end in self.edges_of(from).iter().flat_map(|&(u, v)| [u as usize, v as usize]) {
            vertices[end] = map[end];
        }
        let by = Refutation::Map { from, vertices };
        self.ledger().refuted(Subject::Graph(edges), budget, by).step
    }

    /// The edges of a step on a graph; none for any other step.
    pub fn edges_of(&self, step: StepId) -> &[Edge] {
        match self.ledger().get(step).subject() {
            Some(Subject::Graph(edges)) => edges,
            _ => &[],
        }
    }
}
