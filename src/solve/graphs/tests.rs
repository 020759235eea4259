use std::sync::Arc;

use itertools::Itertools;
use qgt_engine::control::{Control, Stop};
use qgt_engine::model::Budget;
use qgt_engine::proof::{Conclusion, Refutation, Step, Subject, Verdict};
use qgt_engine::search::{Engine, Settings};
use qgt_engine::work::Work;

use super::graph::{Edge, Graph, image, places, span};
use super::search::{Memo, Patience, Search};
use super::subsets;
use crate::certify::{self, Claim};
use crate::formats::certificate;
use crate::testing::brute_force::BruteForce;

fn engine() -> Engine {
    Engine::new(Arc::default(), Arc::default(), Settings { threads: 1, ..Settings::default() })
}

fn random_graph(random: &mut fastrand::Rng, vertices: u32) -> Vec<Edge> {
    let density = random.f64();
    (0..vertices).array_combinations().map(|[u, v]| (u, v)).filter(|_| random.f64() < density).collect()
}

/// Each vertex of a small graph becomes a class of twins, adjacent or not.
fn graph_with_twins(random: &mut fastrand::Rng, vertices: u32) -> Vec<Edge> {
    let class = (0..vertices).map(|_| random.usize(..4)).collect_vec();
    let joined = (0..16).map(|_| random.bool()).collect_vec();
    let is_edge = |&(u, v): &Edge| {
        let [a, b] = [u, v].map(|vertex| class[vertex as usize]);
        joined[4 * a.min(b) + a.max(b)]
    };
    (0..vertices).array_combinations().map(|[u, v]| (u, v)).filter(is_edge).collect()
}

fn renumbered(edges: &[Edge]) -> Vec<Edge> {
    image(edges, &places(&Graph::new(edges.to_vec()).ordering(), span(edges)))
}

#[track_caller]
fn assert_certified(engine: &Engine, edges: &[Edge], budget: Budget, Verdict { solvable, step }: Verdict) {
    let bytes =
        certificate::to_bytes(&engine.ledger().certificate(vec![Conclusion::Claim(step)]), None).unwrap();
    let checked = certify::check("the certificate", &bytes[..], &Control::default());
    let claim = Claim { solvable, budget, subject: Subject::Graph(edges.to_vec()) };
    assert!(claim.is(&checked.unwrap_or_else(|error| panic!("{edges:?}: {error}")).conclusions[0]));
}

#[test]
fn random_graphs_agree_with_a_brute_force() {
    let (mut random, mut oracle) = (fastrand::Rng::with_seed(1), BruteForce::default());
    let (mut engine, mut beyond_counting) = (engine(), 0);
    let mut memo = Memo::new(engine.ledger());
    for case in 0..400 {
        let edges = random_graph(&mut random, 8 - case % 4);
        for budget in 0..=4 {
            let mut search = Search::new(&mut engine, None, &mut memo);
            let verdict = search.decide(&edges, budget, Patience::Full).unwrap().unwrap();
            assert_eq!(verdict.solvable, oracle.solves(&edges, budget), "{edges:?} in {budget}");
            assert_certified(&engine, &edges, budget, verdict);
            beyond_counting += usize::from(!verdict.solvable && edges.len() <= 3usize.pow(budget));
        }
    }
    assert!(beyond_counting > 30, "{beyond_counting}");
}

#[test]
fn the_enumeration_alone_loses_no_test_to_twins() {
    let (mut random, mut oracle) = (fastrand::Rng::with_seed(2), BruteForce::default());
    let (mut engine, mut refuted) = (engine(), 0);
    let mut memo = Memo::new(engine.ledger());
    for case in 0..300 {
        let graph = Graph::new(renumbered(&graph_with_twins(&mut random, 5 + case % 5)));
        for budget in (2..=3).filter(|_| graph.edges.len() > 1) {
            let mut search = Search::new(&mut engine, None, &mut memo);
            let verdict = subsets::enumerate(&mut search, &graph, budget, Work::UNLIMITED).unwrap().unwrap();
            assert_eq!(
                verdict.solvable,
                oracle.solves(&graph.edges, budget),
                "{:?} in {budget}",
                graph.edges
            );
            assert_certified(&engine, &graph.edges, budget, verdict);
            let step = engine.ledger().get(verdict.step);
            refuted += usize::from(
                matches!(step, Step::Unsolvable { by: Refutation::Subsets(cores), .. } if cores.len() > 1),
            );
        }
    }
    assert!(refuted > 20, "{refuted}");
}

/// Too large for the brute force, and the least size at which cores are refuted by cores.
#[test]
fn dense_graphs_at_four_tests_get_certificates() {
    let (mut random, mut memo, mut engine) =
        (fastrand::Rng::with_seed(5), Memo::new(&Arc::default()), engine());
    let mut verdicts = [0, 0];
    for case in 0..24 {
        let mut edges = (0..10 + case % 3).array_combinations().map(|[u, v]| (u, v)).collect_vec();
        random.shuffle(&mut edges);
        edges.truncate(random.usize(38..50));
        edges.sort_unstable();
        let verdict =
            Search::new(&mut engine, None, &mut memo).decide(&edges, 4, Patience::Full).unwrap().unwrap();
        assert_certified(&engine, &edges, 4, verdict);
        verdicts[usize::from(verdict.solvable)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 1), "{verdicts:?}");
}

#[test]
fn twins_are_found_whether_adjacent_or_not() {
    let graph = Graph::new(vec![(0, 1), (0, 2), (1, 2), (2, 3), (2, 4)]);
    assert_eq!(graph.twins(), [vec![0, 1], vec![2], vec![3, 4]]);
}

#[test]
fn a_large_sparse_graph_meets_the_counting_bound() {
    let mut cycle = (1..500).map(|vertex| (vertex - 1, vertex)).chain([(0, 499)]).collect_vec();
    cycle.sort_unstable();
    let mut engine = engine();
    let verdict = Search::new(&mut engine, None, &mut Memo::new(&Arc::default()))
        .decide(&cycle, 6, Patience::Full)
        .unwrap()
        .unwrap();
    assert!(verdict.solvable);
    assert_certified(&engine, &cycle, 6, verdict);
}

#[test]
fn a_stop_is_never_a_verdict() {
    let mut engine = engine();
    engine.control().stop(Stop::Interrupted);
    let mut memo = Memo::new(&Arc::default());
    let mut search = Search::new(&mut engine, None, &mut memo);
    assert_eq!(search.decide(&[(0, 1), (0, 2), (1, 2), (2, 3)], 2, Patience::Full), Err(Stop::Interrupted));
}
