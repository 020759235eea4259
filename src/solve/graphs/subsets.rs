//! The complete enumeration of the tests on a graph of at most 64 vertices.
//!
//! Vertices are put in or out one at a time. A branch ends when a child has too many edges, or holds a
//! refuted subgraph: a *core*. The first walk visits one test of each class under the permutations of twins.
//! A `subsets` step knows no symmetry, so if all of them fail, a second walk adds the images of the cores.

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::model::{Budget, words};
use qgt_engine::proof::{Refutation, StepId, Subject, Verdict};
use qgt_engine::work::Work;

use super::graph::{Graph, image, span};
use super::search::{Judgement, Search};
use crate::solve::tuning::graphs as tuning;

/// Goes through every test. `None` if the allowance ends first, or a child stays open and no test works.
pub fn enumerate(
    search: &mut Search,
    graph: &Graph,
    budget: Budget,
    allowance: Work,
) -> Result<Option<Verdict>, Stop> {
    let twins = graph.twins();
    let mut needs = vec![0; graph.order()];
    twins
        .iter()
        .flat_map(|class| class.iter().tuple_windows())
        .for_each(|(&earlier, &later)| needs[later as usize] = 1 << earlier);
    let mut walk = Walk {
        until: search.spent + allowance,
        search,
        graph,
        budget,
        allowance,
        earlier: graph
            .vertices()
            .map(|vertex| set(graph.around(vertex).iter().filter(|&&other| other < vertex)))
            .collect(),
        cores: graph.vertices().map(|_| Vec::new()).collect(),
        twins,
        needs,
        is_complete: true,
        is_mirroring: false,
    };
    match walk.visit(0, 0, [0; 3])? {
        Flow::Solved(step) => return Ok(Some(Verdict { solvable: true, step })),
        Flow::Resume(_) if walk.is_complete => {}
        _ => return Ok(None),
    }
    if walk.twins.len() < graph.order() {
        walk.is_mirroring = true;
        if !matches!(walk.visit(0, 0, [0; 3])?, Flow::Resume(_)) {
            return Ok(None);
        }
    }
    let by = Refutation::Subsets(walk.cores.iter().flatten().map(|core| core.step).collect());
    Ok(Some(search.ledger().refuted(Subject::Graph(graph.edges.clone()), budget, by)))
}

fn set<'a>(vertices: impl IntoIterator<Item = &'a u32>) -> u64 {
    vertices.into_iter().fold(0, |set, vertex| set | 1 << vertex)
}

fn has(set: u64, vertex: u32) -> bool {
    set >> vertex & 1 == 1
}

/// A subgraph that is refuted with one test fewer.
struct Core {
    step: StepId,
    vertices: u64,
    /// Vertices with their later neighbours.
    stars: Vec<(u32, u64)>,
}

impl Core {
    /// Whether all its edges have one outcome. Requires that its vertices are all placed.
    fn lies_in_a_child(&self, tested: u64) -> bool {
        let crosses =
            |&(centre, leaves): &(u32, u64)| leaves & tested == if has(tested, centre) { 0 } else { leaves };
        self.vertices & tested == 0 || self.vertices & !tested == 0 || self.stars.iter().all(crosses)
    }
}

enum Flow {
    /// Go on with the next choice for this vertex: every test that keeps the choices up to it is dealt with.
    Resume(usize),
    Solved(StepId),
    OutOfWork,
}

struct Walk<'a, 's> {
    search: &'a mut Search<'s>,
    graph: &'a Graph,
    budget: Budget,
    allowance: Work,
    until: Work,
    /// For each vertex, its earlier neighbours.
    earlier: Vec<u64>,
    /// By their last vertex.
    cores: Vec<Vec<Core>>,
    twins: Vec<Vec<u32>>,
    /// For each vertex, the twin before it. The first walk tests a vertex only with that twin.
    needs: Vec<u64>,
    /// Whether no child was left open.
    is_complete: bool,
    is_mirroring: bool,
}

impl Walk<'_, '_> {
    fn visit(&mut self, vertex: usize, tested: u64, masses: [u32; 3]) -> Result<Flow, Stop> {
        if self.search.spent >= self.until {
            return Ok(Flow::OutOfWork);
        } else if vertex == self.graph.order() {
            return if self.is_mirroring { Ok(self.mirror(tested)) } else { self.judge(tested) };
        }
        self.search.spend(tuning::placing(self.cores[vertex].len()))?;
        let [hits, misses] = [tested, !tested].map(|side| (self.earlier[vertex] & side).count_ones());
        let [zero, one, two] = masses;
        let mut choices = [
            (tested | 1 << vertex, [zero, one + misses, two + hits]),
            (tested, [zero + misses, one + hits, two]),
        ];
        choices.sort_by_key(|(_, masses)| masses.iter().map(|mass| mass * mass).sum::<u32>());
        for (tested, masses) in choices {
            // A test and its complement have the same children, so vertex 0 is always tested.
            let is_symmetric = match has(tested, vertex as u32) {
                true => !self.is_mirroring && self.needs[vertex] & !tested != 0,
                false => vertex == 0,
            };
            if is_symmetric
                || masses.iter().any(|&mass| u128::from(mass) > words(self.budget - 1))
                || self.cores[vertex].iter().any(|core| core.lies_in_a_child(tested))
            {
                continue;
            }
            match self.visit(vertex + 1, tested, masses)? {
                Flow::Resume(at) if at >= vertex => {}
                flow => return Ok(flow),
            }
        }
        Ok(Flow::Resume(vertex))
    }

    fn judge(&mut self, tested: u64) -> Result<Flow, Stop> {
        let share = self.allowance / tuning::ALLOWANCE_GROWTH.pow(2);
        Ok(match self.search.judge(self.graph, self.budget, |vertex| has(tested, vertex), |_| share)? {
            Judgement::Solved(step) => Flow::Solved(step),
            Judgement::Refuted(found) => self.learn(found.verdict.step, &found.vertices),
            Judgement::Open => {
                self.is_complete = false;
                Flow::Resume(self.graph.order())
            }
        })
    }

    /// Covers a test with the image of the core that covers its representative in the first walk.
    fn mirror(&mut self, tested: u64) -> Flow {
        let mut map = vec![0; self.graph.order()];
        for class in &self.twins {
            let tested_first = class.iter().sorted_by_key(|&&vertex| !has(tested, vertex));
            class.iter().zip(tested_first).for_each(|(&from, &to)| map[from as usize] = to);
        }
        let representative =
            set(&self.graph.vertices().filter(|&from| has(tested, map[from as usize])).collect_vec());
        self.search.spent += tuning::passing_over(self.graph.edges.len());
        let core = self.cores.iter().flatten().find(|core| core.lies_in_a_child(representative));
        core.map(|core| core.step).map_or(Flow::OutOfWork, |step| self.learn(step, &map))
    }

    /// Adds as a core the image under `map` of a refuted graph.
    fn learn(&mut self, refuted: StepId, map: &[u32]) -> Flow {
        let edges = image(self.search.edges_of(refuted), map);
        let stars =
            edges.chunk_by(|a, b| a.0 == b.0).map(|star| (star[0].0, set(star.iter().map(|(_, leaf)| leaf))));
        let stars = stars.collect_vec();
        let vertices = stars.iter().fold(0, |all, (centre, leaves)| all | 1 << centre | leaves);
        let last = span(&edges) - 1;
        let step = self.search.lift_refutation(edges, self.budget - 1, refuted, map);
        self.cores[last].push(Core { step, vertices, stars });
        Flow::Resume(last)
    }
}
