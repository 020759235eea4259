use std::collections::BTreeSet;

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use qgt_encodings::first_test::{Constraint, CutFinder, IlpFinder, Problem, SatFinder};
use qgt_encodings::{Context, Pair};

use crate::contexts;

fn problem(parts: Vec<Pair>) -> Problem {
    Problem { options: parts.iter().map(|&(n, m)| iproduct!(0..=n, 0..=m).collect()).collect(), parts }
}

fn finders<'a>(problem: &Problem, context: &'a Context) -> [Box<dyn CutFinder + 'a>; 2] {
    [Box::new(SatFinder::new(problem.clone(), context)), Box::new(IlpFinder::new(problem.clone(), context))]
}

/// The least image of a cut under swapping square shores, ordering equal parts, and complement.
fn orbit(problem: &Problem, cut: &[usize]) -> Vec<(Pair, Pair)> {
    let image = |complement: bool| {
        let picks =
            problem.parts.iter().zip(&problem.options).zip(cut).map(|((&(n, m), options), &option)| {
                let (a, b) = options[option];
                let (a, b) = if complement { (n - a, m - b) } else { (a, b) };
                ((n, m), if n == m { (a.max(b), a.min(b)) } else { (a, b) })
            });
        picks.sorted().collect_vec()
    };
    image(false).min(image(true))
}

/// Random prices near 2^28, on the mixed child and on each pure child, so that the set is symmetric.
fn random_sums(problem: &Problem, random: &mut Rng) -> Vec<Constraint> {
    let noise = (0..36).map(|_| random.u32(..1 << 22)).collect_vec();
    let price = |a: u32, b: u32| {
        if a * b == 0 { 0 } else { ((a * b) << 22) + noise[(6 * a.max(b) + a.min(b)) as usize] }
    };
    let third = problem.parts.iter().map(|&(n, m)| price(n, m)).sum::<u32>() / 3;
    let capacity = third + random.u32(..third);
    let sum = |value: &dyn Fn(Pair, Pair) -> u32| {
        let values = problem
            .parts
            .iter()
            .zip(&problem.options)
            .map(|(&part, options)| options.iter().map(|&o| value(part, o)).collect());
        Constraint::AtMost { values: values.collect(), capacity }
    };
    vec![
        sum(&|_, (a, b)| price(a, b)),
        sum(&|(n, m), (a, b)| price(n - a, m - b)),
        sum(&|(n, m), (a, b)| price(a, m - b) + price(n - a, b)),
    ]
}

#[test]
fn finders_visit_every_orbit_that_the_sums_allow_and_no_other_cut() {
    let (mut random, mut orbits_seen) = (Rng::with_seed(3), 0);
    for _ in 0..25 {
        let shapes = [(2, 1), (2, 2), (3, 1), (3, 2)];
        let problem = problem((0..random.usize(1..=3)).map(|_| shapes[random.usize(..4)]).sorted().collect());
        let sums = random_sums(&problem, &mut random);
        let cuts = problem.options.iter().map(|options| 0..options.len()).multi_cartesian_product();
        let allowed = cuts.filter(|cut| sums.iter().all(|sum| sum.allows(cut))).collect_vec();
        if allowed.len() > 80 {
            continue;
        }
        let expected: BTreeSet<_> = allowed.iter().map(|cut| orbit(&problem, cut)).collect();
        orbits_seen += expected.len();
        for context in contexts().iter().filter(|context| context.switches.prices) {
            for mut finder in finders(&problem, context) {
                sums.iter().for_each(|sum| finder.require(sum.clone()));
                let mut found = BTreeSet::new();
                while let Some(cut) = finder.next_cut().unwrap() {
                    assert!(allowed.contains(&cut));
                    finder.require(Constraint::Nogood(
                        cut.iter().map(|&option| vec![option]).enumerate().collect(),
                    ));
                    assert!(found.insert(cut), "a rejected cut came back");
                }
                assert_eq!(found.iter().map(|cut| orbit(&problem, cut)).collect::<BTreeSet<_>>(), expected);
                assert!(context.switches.symmetry || found.len() == allowed.len());
            }
        }
    }
    assert!(orbits_seen > 30);
}

#[test]
fn sums_that_differ_by_one_in_2_to_the_28_are_told_apart() {
    // Each option has the values 0 and `third` in some order, so the best cut splits three parts two to one.
    let third = (1 << 28) / 3;
    let problem = Problem { parts: vec![(2, 1), (3, 1), (4, 1)], options: vec![vec![(0, 0), (1, 0)]; 3] };
    for context in contexts().iter().filter(|context| !context.switches.symmetry) {
        for (capacity, is_feasible) in [(2 * third, true), (2 * third - 1, false)] {
            for mut finder in finders(&problem, context) {
                for values in [vec![0, third], vec![third, 0]] {
                    finder.require(Constraint::AtMost { values: vec![values; 3], capacity });
                }
                assert_eq!(finder.next_cut().unwrap().is_some(), is_feasible);
            }
        }
    }
}

#[test]
fn a_nogood_with_overlapping_lists_on_equal_parts_excludes_no_more_than_its_images() {
    let (mut random, context) = (Rng::with_seed(4), Context::default());
    let problem = problem(vec![(2, 1); 3]);
    for _ in 0..10 {
        let (mut finder, mut nogoods) = (IlpFinder::new(problem.clone(), &context), vec![]);
        while let Some(cut) = finder.next_cut().unwrap() {
            let listed = (0..random.usize(2..=3))
                .map(|part| (part, vec![cut[part], random.usize(..6), random.usize(..6)]));
            nogoods.push(Constraint::Nogood(listed.collect()));
            finder.require(nogoods[nogoods.len() - 1].clone());
        }
        for cut in (0..6).combinations_with_replacement(3) {
            let images = [cut.iter().map(|option| 5 - option).collect(), cut];
            let mut images = images.into_iter().flat_map(|cut| cut.into_iter().permutations(3));
            assert!(images.any(|image| nogoods.iter().any(|nogood| !nogood.allows(&image))));
        }
    }
}
