//! Cliques and states that map into a graph, found greedily. If one is unsolvable, so is the graph.
//!
//! The parts of a state need disjoint edges of the graph, but they may share its vertices (Lemma 2.1).

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};

use itertools::Itertools;
use qgt_engine::model::Budget;
use qgt_engine::model::stars::slot_widths;

use super::graph::{Graph, edge};
use super::pattern::{Pattern, Shores};
use crate::solve::tuning::graphs::MOST_TRIES;

/// The fewest stars, each the widest that the earlier ones leave, with more edges than as many slots of N(k).
pub fn overfull_stars(graph: &Graph, budget: Budget) -> Option<Pattern> {
    let mut degrees = graph.neighbours.iter().map(Vec::len).collect_vec();
    let mut widest: BinaryHeap<_> =
        graph.vertices().map(|vertex| (degrees[vertex as usize], Reverse(vertex))).collect();
    let mut slots = slot_widths(budget);
    let (mut stars, mut edges, mut room) = (Vec::new(), 0, 0);
    while let Some((degree, Reverse(centre))) = widest.pop() {
        let left = degrees[centre as usize];
        if left != degree {
            widest.extend((left > 0).then_some((left, Reverse(centre))));
            continue;
        }
        room += slots.next().unwrap_or(0);
        if room >= graph.edges.len() as u128 {
            break;
        }
        let leaves =
            graph.around(centre).iter().copied().filter(|&leaf| degrees[leaf as usize] > 0).collect_vec();
        leaves.iter().for_each(|&leaf| degrees[leaf as usize] -= 1);
        degrees[centre as usize] = 0;
        edges += degree as u128;
        stars.push([leaves, vec![centre]]);
        if edges > room {
            return Pattern::bicliques(stars);
        }
    }
    None
}

/// A large clique, a large biclique, and that biclique with a few more. Smaller ones come first, since a
/// smaller refuted subgraph covers more tests of a parent.
pub fn dense_parts(graph: &Graph) -> Vec<Pattern> {
    let clique = seeds(graph).map(|seed| clique_from(graph, seed)).max_by_key(Vec::len);
    let mut bicliques = Vec::new();
    let mut rest = Graph::new(graph.edges.clone());
    while bicliques.len() < MOST_TRIES {
        let largest =
            seeds(&rest).map(|seed| biclique_from(&rest, seed)).max_by_key(|[a, b]| a.len() * b.len());
        let Some([a, b]) = largest else { break };
        let used: HashSet<_> = a.iter().cartesian_product(&b).map(|(&u, &v)| edge(u, v)).collect();
        rest = Graph::new(rest.edges.into_iter().filter(|edge| !used.contains(edge)).collect());
        bicliques.push([a, b]);
    }
    let states = [1, bicliques.len()]
        .into_iter()
        .dedup()
        .filter_map(|count| Pattern::bicliques(bicliques.get(..count)?.to_vec()));
    clique.map(Pattern::clique).into_iter().chain(states).collect()
}

fn seeds(graph: &Graph) -> impl Iterator<Item = u32> {
    let with_edges = graph.vertices().filter(|&vertex| !graph.around(vertex).is_empty());
    with_edges.k_smallest_by_key(MOST_TRIES, |&vertex| (Reverse(graph.around(vertex).len()), vertex))
}

fn retain_neighbours(vertices: &mut Vec<u32>, graph: &Graph, of: u32) {
    vertices.retain(|vertex| graph.around(of).binary_search(vertex).is_ok());
}

fn clique_from(graph: &Graph, seed: u32) -> Vec<u32> {
    let (mut clique, mut candidates) = (vec![seed], graph.around(seed).to_vec());
    while let Some(&next) = candidates.iter().max_by_key(|&&vertex| graph.around(vertex).len()) {
        clique.push(next);
        retain_neighbours(&mut candidates, graph, next);
    }
    clique
}

/// Adds to the seed's shore the vertices that share most of its neighbours, and keeps the best stage.
fn biclique_from(graph: &Graph, seed: u32) -> Shores {
    let mut shared: HashMap<u32, usize> =
        graph.around(seed).iter().flat_map(|&vertex| graph.around(vertex)).copied().counts();
    shared.remove(&seed);
    let (mut own, mut common) = (vec![seed], graph.around(seed).to_vec());
    let mut best = [own.clone(), common.clone()];
    for (next, _) in shared.into_iter().sorted_by_key(|&(vertex, count)| (Reverse(count), vertex)) {
        own.push(next);
        retain_neighbours(&mut common, graph, next);
        if common.is_empty() {
            break;
        } else if own.len() * common.len() > best[0].len() * best[1].len() {
            best = [own.clone(), common.clone()];
        }
    }
    best
}
