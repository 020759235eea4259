use fastrand::Rng;
use itertools::{Itertools, iproduct};
use qgt_encodings::{Draft, Error, Form, Opb, Pair, Split, Switches, Tree, count, vertex};

use crate::contexts;

fn child(edges: &[Pair], is_tested: impl Fn(u32) -> bool, outcome: usize) -> Vec<Pair> {
    edges
        .iter()
        .copied()
        .filter(|&(u, v)| usize::from(is_tested(u)) + usize::from(is_tested(v)) == outcome)
        .collect()
}

/// Tries every set of vertices at every node.
fn is_solvable(edges: &[Pair], budget: u32) -> bool {
    if edges.len() <= 1 || edges.len() > 3usize.pow(budget) {
        return edges.len() <= 1;
    }
    let vertices = edges.iter().flat_map(|&(u, v)| [u, v]).unique();
    vertices
        .powerset()
        .any(|test| (0..3).all(|j| is_solvable(&child(edges, |v| test.contains(&v), j), budget - 1)))
}

/// The number of tests that a strategy needs; it must leave at most one edge at each leaf.
fn replay_vertices(tree: &Tree<Vec<u32>>, edges: &[Pair]) -> u32 {
    let Tree::Test { test, children } = tree else {
        assert!(edges.len() <= 1, "a leaf holds {edges:?}");
        return 0;
    };
    1 + (0..3).map(|j| replay_vertices(&children[j], &child(edges, |v| test.contains(&v), j))).max().unwrap()
}

fn replay_cuts(tree: &Tree<Vec<Split>>, parts: &[Pair]) -> u32 {
    let parts = parts.iter().copied().filter(|&(n, m)| n * m > 0).collect_vec();
    let Tree::Test { test, children } = tree else {
        assert!(parts.iter().map(|(n, m)| n * m).sum::<u32>() <= 1, "a leaf holds {parts:?}");
        return 0;
    };
    assert_eq!(test.iter().map(|split| split.part).collect_vec(), parts);
    let mut below = [vec![], vec![], vec![]];
    for &Split { part: (n, m), taken: (a, b) } in test {
        below[0].push((n - a, m - b));
        below[1].extend([(a, m - b), (n - a, b)]);
        below[2].push((a, b));
    }
    1 + (0..3).map(|j| replay_cuts(&children[j], &below[j])).max().unwrap()
}

#[test]
fn vertex_agrees_with_brute_force_on_random_graphs() {
    let (mut random, mut verdicts) = (Rng::with_seed(2), vec![]);
    for _ in 0..80 {
        let pairs = (0..random.u32(2..8)).map(|vertex| 3 * vertex + 1).array_combinations();
        let density = random.u8(80..);
        let edges = pairs.filter(|_| random.u8(..) <= density).map(|[u, v]| (u, v)).collect_vec();
        let budget = (0..).find(|&k| 3usize.pow(k) >= edges.len()).unwrap();
        let expected = is_solvable(&edges, budget);
        verdicts.push(expected);
        for context in contexts().iter().filter(|context| context.switches.prices || edges.len() < 14) {
            let mut draft = context.draft();
            let formula = vertex::Formula::new(&edges, budget, context.switches, &mut draft).unwrap();
            let model = context.solve_draft(&draft).unwrap();
            assert_eq!(model.is_some(), expected, "{edges:?} in {budget}, {:?}", context.switches);
            assert!(model.is_none_or(|model| replay_vertices(&formula.decode(&model), &edges) <= budget));
        }
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}

#[test]
fn both_encodings_agree_with_brute_force_on_every_small_state() {
    let shapes = [(5, 1), (4, 1), (3, 1), (2, 1), (1, 1), (2, 2), (3, 2), (4, 2), (3, 3)];
    let states = (0..=3).flat_map(|parts| shapes.into_iter().combinations_with_replacement(parts));
    for (parts, budget) in iproduct!(states, 0..=2) {
        let numbered = (0..).step_by(10).zip(&parts);
        let edges = numbered
            .flat_map(|(first, &(n, m))| iproduct!(first..first + n, first + 5..first + 5 + m))
            .collect_vec();
        if edges.len() > 3usize.pow(budget) + 1 {
            continue;
        }
        let expected = is_solvable(&edges, budget);
        for context in contexts() {
            let (mut of_counts, mut of_vertices) = (context.draft(), context.draft());
            let counts = count::Formula::new(&parts, budget, context.switches, &mut of_counts).unwrap();
            let vertices =
                vertex::PartsFormula::new(&parts, budget, context.switches, &mut of_vertices).unwrap();
            let trees = [
                context.solve_draft(&of_counts).unwrap().map(|model| counts.decode(&model)),
                context.solve_draft(&of_vertices).unwrap().map(|model| vertices.decode(&model)),
            ];
            for tree in trees {
                assert_eq!(tree.is_some(), expected, "{parts:?} in {budget}, {:?}", context.switches);
                assert!(tree.is_none_or(|tree| replay_cuts(&tree, &parts) <= budget));
            }
        }
    }
}

#[test]
fn huge_formulas_are_refused() {
    let (switches, draft) = (Switches::default(), &mut Draft::new(Form::Clauses));
    let refused = count::Formula::new(&[(95, 94)], 64, switches, draft);
    assert!(matches!(refused, Err(Error::TooLarge { encoding: "count", .. })));
    for (part, budget) in [((95, 94), 9), ((1 << 24, 1 << 24), 2)] {
        let refused = vertex::PartsFormula::new(&[part], budget, switches, draft);
        assert!(matches!(refused, Err(Error::TooLarge { encoding: "vertex", .. })));
    }
}

#[test]
fn a_formula_that_is_passed_on_in_pieces_is_the_same_formula() {
    let build = |draft: &mut Draft| count::Formula::new(&[(19, 19)], 6, Switches::default(), draft).map(drop);
    let (mut whole, mut expected) = (Draft::new(Form::Clauses), Vec::new());
    build(&mut whole).unwrap();
    whole.formula().cnf().write_clauses(&mut expected).unwrap();
    let clauses = whole.formula().cnf().clauses();

    let (mut streamed, mut largest) = (Vec::new(), 0);
    let mut outlet = |piece: &Opb| {
        largest = largest.max(piece.cnf().clauses());
        Ok(piece.cnf().write_clauses(&mut streamed)?)
    };
    build(&mut Draft::streaming(Form::Clauses, clauses, &mut outlet)).unwrap();
    assert!(streamed == expected && largest < clauses / 2, "{largest} of {clauses}");
    let refused = build(&mut Draft::streaming(Form::Clauses, clauses - 1, &mut |_| Ok(())));
    assert!(matches!(refused, Err(Error::TooLarge { limit, .. }) if limit == clauses - 1));
}
