//! `cuts` steps with many choices, inequalities and `n` hints, against a literal reading of the specification.
//! The hints cite givens, which are made up as the cuts need them, so most of them cannot be spared.

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::brute_force::{Pair, options, pieces};
use crate::certificate;
use crate::definitions::{C, D, WIDTHS, inside};

/// A weight and the threshold of a `stars` function of level 3, for each child.
type Inequality = [(u64, u32); 3];

/// With their mirrors, these bound the mass of each child.
const MASS_BOUNDS: [Inequality; 2] = [[(D, 0), (0, 0), (0, 0)], [(0, 0), (D, 0), (0, 0)]];

/// A cut and its children.
type Cut = (Vec<Pair>, [Vec<Pair>; 3]);

fn value(inequality: &Inequality, children: &[Vec<Pair>; 3]) -> u64 {
    let on_child = |(&(weight, t), child): (&(u64, u32), &Vec<Pair>)| {
        let slots: u64 = WIDTHS[3].iter().map(|width| width.saturating_sub(t.into())).sum();
        let price = |&(n, m): &Pair| (C * u64::from(m * n.saturating_sub(t)) / slots).min(C + 1);
        child.iter().map(|part| weight * price(part) / D).sum::<u64>()
    };
    inequality.iter().zip(children).map(on_child).sum()
}

/// The cuts that pass every inequality and its mirror, in increasing order.
fn passing_cuts(state: &[Pair], inequalities: &[Inequality]) -> Vec<Cut> {
    let mirrored: Vec<_> = inequalities.iter().flat_map(|&[x, y, z]| [[x, y, z], [z, y, x]]).collect();
    let mut cuts = vec![(Cut::default(), vec![0; mirrored.len()])];
    for &part in state {
        let priced = |option| (option, mirrored.iter().map(|x| value(x, &pieces(part, option))).collect());
        let priced: Vec<(Pair, Vec<u64>)> = options(part).map(priced).collect();
        for ((cut, children), totals) in std::mem::take(&mut cuts) {
            for (option, values) in &priced {
                let totals = totals.iter().zip(values).map(|(total, value)| total + value);
                if totals.clone().all(|total| total <= C) {
                    let added = pieces(part, *option);
                    let children = [0, 1, 2].map(|j| [&children[j][..], &added[j]].concat());
                    cuts.push((([&cut[..], &[*option]].concat(), children), totals.collect()));
                }
            }
        }
    }
    let mut cuts: Vec<_> = cuts.into_iter().map(|(cut, _)| cut).collect();
    cuts.sort();
    cuts
}

fn meets_restrictions(state: &[Pair], cut: &[Pair]) -> bool {
    let (n, m) = state[0];
    let complement = |&(a, b): &Pair| if n == m { (m - b, n - a) } else { (n - a, m - b) };
    let first_run = state.iter().take_while(|&&part| part == state[0]).count();
    state.iter().zip(cut).all(|(part, option)| part.0 != part.1 || option.0 >= option.1)
        && (1..cut.len()).all(|i| state[i - 1] != state[i] || cut[i - 1] <= cut[i])
        && cut[..first_run].iter().all(|option| cut[0] <= complement(option))
}

fn is_refuted((_, children): &Cut, hints: &[Vec<Pair>]) -> bool {
    hints.iter().any(|hint| children.iter().any(|child| inside(hint, child)))
}

fn written(pairs: &[Pair]) -> String {
    Vec::from_iter(pairs.iter().map(|(n, m)| format!("{n}:{m}"))).join(",")
}

/// The verifier's complaint about the step, if it has one.
fn complaint(state: &[Pair], inequalities: &[Inequality], hints: &[Vec<Pair>]) -> Option<String> {
    let mut records: Vec<_> = (0..8).map(|t| format!("price 3 stars {t}")).collect();
    let mut step = format!("no 4 {} cuts", written(state));
    for inequality in inequalities {
        step += &format!(" {}", inequality.map(|(weight, t)| format!("{weight}*{}", t + 1)).join("/"));
    }
    for hint in hints {
        records.push(format!("no 3 {} given", written(hint)));
        step += &format!(" n{}", records.len());
    }
    let text = certificate(&format!("{};{step}", records.join(";"))).replacen('1', "2", 1);
    qgt_verifier::check(text.as_bytes(), &|| false).err().map(|rejection| rejection.to_string())
}

/// A state of so many parts and edges. Its parts are often equal or square.
fn random_state(rng: &mut Rng, parts: RangeInclusive<usize>, mass: RangeInclusive<u32>) -> Vec<Pair> {
    loop {
        let mut state = Vec::new();
        for _ in 0..rng.usize(parts.clone()) {
            let fresh = (rng.u32(4..=8), rng.u32(1..=4));
            state.push(state.last().copied().filter(|_| rng.u8(..4) == 0).unwrap_or(fresh));
        }
        if mass.contains(&state.iter().map(|(n, m)| n * m).sum::<u32>()) {
            return state;
        }
    }
}

/// Weights that add up to D, on random functions.
fn random_inequality(rng: &mut Rng) -> Inequality {
    let (first, second) = (rng.u64(..=D), rng.u64(..=D));
    [first.min(second), first.abs_diff(second), D - first.max(second)].map(|weight| (weight, rng.u32(..8)))
}

/// Hints that refute the heaviest child of each cut that needs it, at times without one of its parts.
fn refutations(rng: &mut Rng, cuts: &[Cut]) -> Vec<Vec<Pair>> {
    let mut needed = Vec::new();
    for cut in cuts {
        if !is_refuted(cut, &needed) {
            let mass = |child: &&Vec<Pair>| child.iter().map(|(n, m)| n * m).sum::<u32>();
            let mut hint = cut.1.iter().max_by_key(mass).unwrap().clone();
            if hint.len() > 3 && rng.u8(..8) == 0 {
                hint.swap_remove(rng.usize(..hint.len()));
            }
            needed.push(hint);
        }
    }
    needed
}

fn without<T: Clone>(list: &[T], missing: usize) -> Vec<T> {
    [&list[..missing], &list[missing + 1..]].concat()
}

#[track_caller]
fn assert_names(uncovered: Option<&Cut>, complaint: Option<String>, seed: u64) {
    match (uncovered, complaint) {
        (None, None) => {}
        (Some((cut, _)), Some(why)) if why.contains(&format!("cut {} is not", written(cut))) => {}
        outcome => panic!("seed {seed}: {outcome:?}"),
    }
}

#[test]
fn the_first_uncovered_cut_is_named() {
    let mut rejected = 0;
    for seed in 0..10 {
        let rng = &mut Rng::with_seed(seed);
        let state = random_state(rng, 3..=5, 66..=76);
        let mut inequalities = MASS_BOUNDS.to_vec();
        inequalities.extend((0..rng.usize(..100)).map(|_| random_inequality(rng)));
        rng.shuffle(&mut inequalities);
        let mut cuts = passing_cuts(&state, &inequalities);
        cuts.retain(|(cut, _)| meets_restrictions(&state, cut));

        let needed = refutations(rng, &cuts);
        // Hints that fit in no child spread the others over several pages.
        let idle: Vec<_> = (0..rng.usize(..1200)).map(|_| vec![(rng.u32(9..200), 1)]).collect();
        let mut complaint_with = |hints: &[Vec<Pair>]| {
            let mut hints = [hints, &idle].concat();
            rng.shuffle(&mut hints);
            complaint(&state, &inequalities, &hints)
        };
        assert_eq!(complaint_with(&needed), None, "seed {seed}");

        for missing in (0..needed.len()).rev().step_by(needed.len() / 24 + 1) {
            let hints = without(&needed, missing);
            let mut exposed = cuts.iter().filter(|cut| is_refuted(cut, &needed[missing..=missing]));
            let first = exposed.find(|cut| !is_refuted(cut, &hints));
            rejected += usize::from(first.is_some());
            assert_names(first, complaint_with(&hints), seed);
        }
    }
    assert!(rejected > 40, "only {rejected} steps were rejected");
}

/// The inequalities that matter are spread over many blocks, so the walk has to look behind the front of its queue.
#[test]
fn inequalities_count_wherever_they_stand() {
    let mut rejected = 0;
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let state = random_state(rng, 4..=5, 77..=80);
        let mut inequalities = MASS_BOUNDS.to_vec();
        inequalities.extend((0..12).map(|_| random_inequality(rng)));
        let passing = |inequalities: &[Inequality]| {
            let mut cuts = passing_cuts(&state, inequalities);
            cuts.retain(|(cut, _)| meets_restrictions(&state, cut));
            cuts
        };
        let cuts = passing(&inequalities);
        // The literal reading is slow.
        if cuts.len() > 2000 {
            continue;
        }
        let needed = refutations(rng, &cuts);
        let spread = |rng: &mut Rng, inequalities: &[Inequality]| {
            let mut spread = [inequalities, &vec![[(0, 0); 3]; rng.usize(80..300)]].concat();
            rng.shuffle(&mut spread);
            spread
        };
        assert_eq!(complaint(&state, &spread(rng, &inequalities), &needed), None, "seed {seed}");

        let mut compare = |inequalities: &[Inequality], cuts: &[Cut], hints: &[Vec<Pair>]| {
            let first = cuts.iter().find(|cut| !is_refuted(cut, hints));
            rejected += usize::from(first.is_some());
            assert_names(first, complaint(&state, &spread(rng, inequalities), hints), seed);
        };
        for missing in MASS_BOUNDS.len()..5 {
            let fewer = without(&inequalities, missing);
            compare(&fewer, &passing(&fewer), &needed);
        }
        for missing in (0..needed.len()).rev().step_by(needed.len() / 12 + 1) {
            compare(&inequalities, &cuts, &without(&needed, missing));
        }
    }
    assert!(rejected > 60, "only {rejected} steps were rejected");
}
