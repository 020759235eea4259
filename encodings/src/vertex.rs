//! The `vertex` encoding: a whole strategy for any graph, with a variable for each vertex and tree node.

use std::collections::HashMap;

use itertools::Itertools;

use crate::cnf::Lit;
use crate::sums::Term;
use crate::{Draft, Error, Model, Pair, Split, Switches, Tree};

const NAME: &str = "vertex";

/// The variables of a formula that is satisfiable exactly when the graph is solvable in the budget.
pub struct Formula {
    /// The vertices that have an edge, rising. Everything else names a vertex by its index here.
    vertices: Vec<u32>,
    edges: Vec<(usize, usize)>,
    /// Who is tested at each inner node. The children of node i are 3i+1, 3i+2 and 3i+3.
    tested: Vec<Vec<Lit>>,
}

impl Formula {
    /// Encodes the full tree of `budget` tests into an empty draft, unless that takes too many clauses. `edges`
    /// has no loop and no edge twice.
    pub fn new(edges: &[Pair], budget: u32, switches: Switches, draft: &mut Draft) -> Result<Formula, Error> {
        let leaves = leaves(edges.len() as u128, budget, draft)?;
        let vertices = edges.iter().flat_map(|&(u, v)| [u, v]).sorted_unstable().dedup().collect_vec();
        let index = |vertex| vertices.partition_point(|&other| other < vertex);
        let edges = edges.iter().map(|&(u, v)| (index(u), index(v))).collect_vec();
        let tested = (0..leaves / 2).map(|_| draft.cnf().fresh_many(vertices.len())).collect();
        let formula = Formula { vertices, edges, tested };
        if switches.symmetry && !formula.edges.is_empty() {
            let twins = formula.twins().into_iter().map(|pair| (pair, Lit::TRUE)).collect_vec();
            formula.break_symmetry(draft, 0, &twins)?;
        }
        let alive = vec![Lit::TRUE; formula.edges.len()];
        formula.follow_edges(draft, 0, &alive, leaves, switches.prices)?;
        draft.pass_on()?;
        Ok(formula)
    }

    /// The same for all pairs of the vertices from 0 to `items` − 1.
    pub fn of_clique(
        items: u32,
        budget: u32,
        switches: Switches,
        draft: &mut Draft,
    ) -> Result<Formula, Error> {
        leaves(u128::from(items) * u128::from(items.saturating_sub(1)) / 2, budget, draft)?;
        Formula::new(&(0..items).array_combinations().map(Pair::from).collect_vec(), budget, switches, draft)
    }

    /// Each test lists, rising, only vertices that still have an edge at its node.
    pub fn decode(&self, model: &Model) -> Tree<Vec<u32>> {
        self.decode_node(model, 0, &self.edges)
    }

    /// Encodes the subtree at `node`, which has `leaves` leaves.
    ///
    /// `alive` has a literal for each edge that holds if the edge can reach this node. An edge that is alive
    /// here is alive in the child that its tested ends select, and at most one is alive at a leaf.
    fn follow_edges(
        &self,
        draft: &mut Draft,
        node: usize,
        alive: &[Lit],
        leaves: usize,
        prices: bool,
    ) -> Result<(), Error> {
        if leaves == 1 || (prices && node > 0 && leaves < alive.len()) {
            let terms: Vec<Term> = alive.iter().map(|&lit| vec![(1, lit)]).collect();
            draft.at_most(&terms, leaves, NAME)?;
        }
        if leaves == 1 {
            return Ok(());
        }
        let children = [0, 1, 2].map(|_| draft.cnf().fresh_many(alive.len()));
        for (edge, &(u, v)) in self.edges.iter().enumerate() {
            let (gone, u, v) = (!alive[edge], self.tested[node][u], self.tested[node][v]);
            draft.cnf().add([gone, u, v, children[0][edge]]);
            draft.cnf().add([gone, !u, v, children[1][edge]]);
            draft.cnf().add([gone, u, !v, children[1][edge]]);
            draft.cnf().add([gone, !u, !v, children[2][edge]]);
        }
        draft.check(NAME)?;
        (0..3).try_for_each(|outcome| {
            self.follow_edges(draft, 3 * node + 1 + outcome, &children[outcome], leaves / 3, prices)
        })
    }

    /// Neighbours in the classes of vertices that an automorphism swaps while it fixes all others.
    fn twins(&self) -> Vec<(usize, usize)> {
        let mut neighbours = vec![vec![]; self.vertices.len()];
        for &(u, v) in &self.edges {
            neighbours[u].push(v);
            neighbours[v].push(u);
        }
        let (mut latest, mut twins) = (HashMap::new(), vec![]);
        for (vertex, open) in neighbours.iter().enumerate() {
            // Twins have the same neighbours: without themselves if they are not adjacent, and with if they
            // are.
            for own in [None, Some(vertex)] {
                let neighbourhood = open.iter().copied().chain(own).sorted_unstable().collect_vec();
                if let Some(earlier) = latest.insert(neighbourhood, vertex) {
                    twins.push((earlier, vertex));
                }
            }
        }
        twins
    }

    /// Each pair of twins comes with a literal that holds if no test above `node` told them apart.
    fn break_symmetry(
        &self,
        draft: &mut Draft,
        node: usize,
        twins: &[((usize, usize), Lit)],
    ) -> Result<(), Error> {
        let Some(tested) = self.tested.get(node) else { return Ok(()) };
        draft.cnf().add([tested[0]]);
        let mut below = vec![];
        for &((first, second), alike) in twins {
            draft.cnf().add([!alike, tested[first], !tested[second]]);
            if 3 * node + 1 < self.tested.len() {
                let still_alike = draft.cnf().fresh();
                draft.cnf().add([!alike, tested[first], still_alike]);
                draft.cnf().add([!alike, !tested[second], still_alike]);
                below.push(((first, second), still_alike));
            }
        }
        draft.check(NAME)?;
        (0..3).try_for_each(|outcome| self.break_symmetry(draft, 3 * node + 1 + outcome, &below))
    }

    fn decode_node(&self, model: &Model, node: usize, edges: &[(usize, usize)]) -> Tree<Vec<u32>> {
        if edges.len() <= 1 {
            return Tree::Leaf;
        }
        let is_tested = |vertex: usize| model.holds(self.tested[node][vertex]);
        let children = [0, 1, 2].map(|outcome| {
            let stays =
                |&(u, v): &(usize, usize)| usize::from(is_tested(u)) + usize::from(is_tested(v)) == outcome;
            self.decode_node(
                model,
                3 * node + 1 + outcome,
                &edges.iter().copied().filter(stays).collect_vec(),
            )
        });
        let ends = edges.iter().flat_map(|&(u, v)| [u, v]).sorted_unstable().dedup();
        let test = ends.filter(|&vertex| is_tested(vertex)).map(|vertex| self.vertices[vertex]).collect();
        Tree::Test { test, children: Box::new(children) }
    }
}

/// The number of leaves of the tree, unless following so many edges down it is sure to take too many clauses.
fn leaves(edges: u128, budget: u32, draft: &Draft) -> Result<usize, Error> {
    let leaves = 3usize.saturating_pow(budget);
    let fits = edges.max(1).saturating_mul(leaves as u128) <= draft.limit as u128 / 4;
    if fits { Ok(leaves) } else { Err(draft.too_large(NAME)) }
}

/// The vertices of the two shores of a part.
pub type Shores = [Vec<u32>; 2];

/// The encoding of a union of complete bipartite parts, whose strategy is read back as cuts.
pub struct PartsFormula {
    /// The encoding of the union as a graph.
    formula: Formula,
    shores: Vec<Shores>,
}

impl PartsFormula {
    /// Vertices are numbered part after part, the first shore before the second.
    pub fn new(
        parts: &[Pair],
        budget: u32,
        switches: Switches,
        draft: &mut Draft,
    ) -> Result<PartsFormula, Error> {
        leaves(parts.iter().map(|&(n, m)| u128::from(n) * u128::from(m)).sum(), budget, draft)?;
        let (shores, edges) = as_graph(parts);
        Ok(PartsFormula { formula: Formula::new(&edges, budget, switches, draft)?, shores })
    }

    /// The strategy that a model describes.
    pub fn decode(&self, model: &Model) -> Tree<Vec<Split>> {
        as_cuts(&self.formula.decode(model), &self.shores)
    }
}

/// The vertices of each part, and the edges of all.
fn as_graph(parts: &[Pair]) -> (Vec<Shores>, Vec<Pair>) {
    let mut numbers = 0u32..;
    let shores: Vec<Shores> = parts
        .iter()
        .map(|&(n, m)| [n, m].map(|size| numbers.by_ref().take(size as usize).collect()))
        .collect();
    let edges = shores.iter().flat_map(|[left, right]| left.iter().cartesian_product(right));
    let edges = edges.map(|(&u, &v)| (u, v)).collect_vec();
    (shores, edges)
}

/// Rewrites each test as the numbers of vertices that it takes from the shores of each piece.
pub fn as_cuts(tree: &Tree<Vec<u32>>, pieces: &[Shores]) -> Tree<Vec<Split>> {
    let Tree::Test { test, children } = tree else { return Tree::Leaf };
    let (mut cut, mut below) = (vec![], [vec![], vec![], vec![]]);
    for piece in pieces.iter().filter(|piece| piece.iter().all(|shore| !shore.is_empty())) {
        let [(left_in, left_out), (right_in, right_out)]: [(Vec<u32>, Vec<u32>); 2] =
            piece.each_ref().map(|shore| shore.iter().partition(|vertex| test.binary_search(vertex).is_ok()));
        cut.push(Split {
            part: (piece[0].len() as u32, piece[1].len() as u32),
            taken: (left_in.len() as u32, right_in.len() as u32),
        });
        below[0].push([left_out.clone(), right_out.clone()]);
        below[1].extend([[left_in.clone(), right_out], [left_out, right_in.clone()]]);
        below[2].push([left_in, right_in]);
    }
    let children = [0, 1, 2].map(|outcome| as_cuts(&children[outcome], &below[outcome]));
    Tree::Test { test: cut, children: Box::new(children) }
}
