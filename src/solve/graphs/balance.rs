//! Promising tests by local search. They only propose: the children are then decided.

use qgt_engine::model::Budget;

use super::graph::Graph;

/// A guard: the local search usually ends by itself after a few passes.
const MOST_PASSES: usize = 12;

/// A test under which no child has many edges, and no vertex keeps many of its own. `budget` is the
/// children's. Each `seed` gives another start, and always the same test.
pub fn balanced_test(graph: &Graph, budget: Budget, seed: u64) -> Vec<bool> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut test = Trial::new(graph, budget);
    graph.vertices().filter(|_| random.bool()).for_each(|vertex| _ = test.flip(vertex));
    let mut vertices: Vec<u32> = graph.vertices().collect();
    for _ in 0..MOST_PASSES {
        random.shuffle(&mut vertices);
        let mut improved = false;
        for &vertex in &vertices {
            if test.flip(vertex) < 0.0 {
                improved = true;
            } else {
                test.flip(vertex);
            }
        }
        if !improved {
            break;
        }
    }
    test.tested
}

struct Trial<'a> {
    graph: &'a Graph,
    tested: Vec<bool>,
    /// For each vertex, how many of its neighbours are tested.
    hits: Vec<usize>,
    masses: [usize; 3],
    /// The most edges, and the highest degree, of a solvable child.
    most_edges: f64,
    most_degree: f64,
}

impl<'a> Trial<'a> {
    fn new(graph: &'a Graph, budget: Budget) -> Self {
        Trial {
            graph,
            tested: vec![false; graph.order()],
            hits: vec![0; graph.order()],
            masses: [graph.edges.len(), 0, 0],
            most_edges: 3f64.powi(budget as i32),
            most_degree: 2f64.powi(budget as i32),
        }
    }

    /// Moves a vertex into or out of the test, and returns the change in cost.
    fn flip(&mut self, vertex: u32) -> f64 {
        let around = self.graph.around(vertex);
        let (hits, was_tested) = (self.hits[vertex as usize], self.tested[vertex as usize]);
        let mut change = -self.mass_cost();
        let (from, to) = (usize::from(was_tested), usize::from(!was_tested));
        for (base, count) in [(0, around.len() - hits), (1, hits)] {
            self.masses[base + from] -= count;
            self.masses[base + to] += count;
        }
        change += self.mass_cost();
        self.tested[vertex as usize] = !was_tested;
        for &other in around {
            change -= self.degree_cost(other);
            self.hits[other as usize] = self.hits[other as usize] + to - from;
            change += self.degree_cost(other);
        }
        change
    }

    fn mass_cost(&self) -> f64 {
        self.masses.iter().map(|&mass| (mass as f64 / self.most_edges).powi(4)).sum()
    }

    fn degree_cost(&self, vertex: u32) -> f64 {
        let hits = self.hits[vertex as usize];
        let kept = [hits, self.graph.around(vertex).len() - hits];
        kept.iter().map(|&degree| (degree as f64 / self.most_degree).powi(4) / 4.0).sum()
    }
}
