//! The tabulated prices and the pruned search, against a literal reading of the specification that
//! tries every option and every cut. Both must accept and reject the same random steps.

use std::collections::HashMap;

use fastrand::Rng;

use crate::brute_force::{BruteForce, Pair, options, pieces};
use crate::{accepts, rejects};

pub const C: u64 = 1 << 28;
pub const D: u64 = 1 << 16;
pub const WIDTHS: [&[u64]; 5] = [
    &[1],
    &[2, 1],
    &[4, 3, 1, 1],
    &[8, 7, 4, 4, 1, 1, 1, 1],
    &[16, 15, 11, 11, 5, 5, 5, 5, 1, 1, 1, 1, 1, 1, 1, 1],
];
const LARGEST: Pair = (10, 5);

type Mix = Vec<(u64, usize)>;
type Inequality = [Mix; 3];

#[derive(Default)]
struct Proof {
    records: Vec<String>,
    steps: usize,
    prices: HashMap<usize, HashMap<Pair, u64>>,
    splits: HashMap<usize, Inequality>,
    /// The functions, refuted states and barred parts of the level below.
    functions: Vec<usize>,
    refuted: Vec<(usize, Vec<Pair>)>,
    barred: Vec<Pair>,
}

pub fn inside(small: &[Pair], large: &[Pair]) -> bool {
    let Some((part, rest)) = small.split_first() else { return true };
    let fits = |&i: &usize| part.0 <= large[i].0 && part.1 <= large[i].1;
    (0..large.len()).filter(fits).any(|i| inside(rest, &[&large[..i], &large[i + 1..]].concat()))
}

fn written(mix: &Mix) -> String {
    let terms: Vec<_> = mix.iter().map(|(weight, id)| format!("{weight}*{id}")).collect();
    if terms.is_empty() { "-".into() } else { terms.join("+") }
}

impl Proof {
    fn push(&mut self, record: String) -> usize {
        self.records.push(record);
        self.steps += 1;
        self.steps
    }

    fn function(&mut self, record: String, price: impl Fn(&Self, Pair) -> u64) -> usize {
        let parts = options(LARGEST).filter(|&(n, m)| n >= m && m >= 1);
        let prices = parts.map(|part| (part, price(self, part).min(C + 1))).collect();
        let id = self.push(record);
        self.prices.insert(id, prices);
        id
    }

    fn is_barred(&self, pieces: &[Vec<Pair>; 3]) -> bool {
        pieces.iter().flatten().any(|&piece| self.barred.iter().any(|&part| inside(&[part], &[piece])))
    }

    fn value(&self, inequality: &Inequality, pieces: &[Vec<Pair>; 3]) -> u64 {
        let mixed = |mix: &Mix, part| mix.iter().map(|(w, id)| w * self.prices[id][part]).sum::<u64>() / D;
        let sum = (0..3).flat_map(|j| pieces[j].iter().map(move |part| mixed(&inequality[j], part))).sum();
        if self.is_barred(pieces) { C + 1 } else { sum }
    }

    fn mix(&self, rng: &mut Rng, weight: u64) -> Mix {
        let first = rng.u64(..=weight);
        let terms = [first, weight - first].into_iter().filter(|&w| w > 0);
        terms.map(|w| (w, *rng.choice(&self.functions).unwrap())).collect()
    }

    fn split(&mut self, rng: &mut Rng, k: usize) -> usize {
        let share = rng.u64(..=D / 3);
        let (pure, mixed) = (self.mix(rng, share), self.mix(rng, D - 2 * share));
        let record = format!("price {k} split {} {}", written(&pure), written(&mixed));
        let inequality = [pure.clone(), mixed, pure];
        let id = self.function(record, |proof, part| {
            options(part).map(|option| proof.value(&inequality, &pieces(part, option))).min().unwrap()
        });
        self.splits.insert(id, inequality);
        id
    }

    /// A random `cuts` rule, and whether it holds.
    fn cuts(&self, rng: &mut Rng, state: &[Pair], level: &[usize]) -> (String, bool) {
        let (mut rule, mut inequalities, mut states) = ("cuts".to_string(), Vec::new(), Vec::new());
        for _ in 0..rng.usize(..14) {
            let (f, s) = (*rng.choice(&self.functions).unwrap(), level[rng.usize(..18)]);
            let on = |weights: [u64; 3]| weights.map(|w| vec![(w, f)]);
            let share = rng.u64(..=D / 2);
            let x = [self.mix(rng, share), self.mix(rng, D / 2), self.mix(rng, D / 2 - share)];
            let (hint, meaning) = match rng.u8(..4) {
                0 => (format!("m{f}"), vec![on([0, D, 0])]),
                1 => (format!("p{f}"), vec![on([D, 0, 0]), on([0, 0, D]), on([D / 2, 0, D / 2])]),
                2 => (format!("s{s}"), vec![self.splits[&s].clone()]),
                _ => (x.each_ref().map(written).join("/"), vec![[2, 1, 0].map(|j| x[j].clone()), x]),
            };
            // The empty inequalities spread the others over several blocks of the search.
            rule += &format!(" {hint}{}", " -/-/-".repeat(state.len()));
            inequalities.extend(meaning);
        }
        let share = rng.u8(..);
        for (id, state) in self.refuted.iter().filter(|_| rng.u8(..) < share) {
            rule += &format!(" n{id}");
            states.push(&state[..]);
        }
        (rule, self.covers(state, &Default::default(), &inequalities, &states))
    }

    fn covers(
        &self,
        rest: &[Pair],
        children: &[Vec<Pair>; 3],
        inequalities: &[Inequality],
        states: &[&[Pair]],
    ) -> bool {
        let covered = self.is_barred(children)
            || inequalities.iter().any(|inequality| self.value(inequality, children) > C)
            || states.iter().any(|state| children.iter().any(|child| inside(state, child)));
        covered
            || rest.first().is_some_and(|&part| {
                options(part).all(|option| {
                    let added = pieces(part, option);
                    let grown = [0, 1, 2].map(|j| [&children[j][..], &added[j]].concat());
                    self.covers(&rest[1..], &grown, inequalities, states)
                })
            })
    }
}

/// A state whose mass is near the most that k tests solve, often with equal or square parts.
fn random_state(rng: &mut Rng, k: usize) -> Vec<Pair> {
    let (mut state, mass) = (Vec::new(), rng.u32([2, 2, 6, 17, 45][k]..=[3, 4, 9, 25, 70][k]));
    while state.len() < [5, 5, 5, 5, 3][k] && state.iter().map(|(n, m)| n * m).sum::<u32>() < mass {
        let n = rng.u32(1..=[2, 3, 5, 7, 10][k]);
        let fresh = (n, rng.u32(1..=n.min(k as u32 + 1)));
        state.push(state.last().copied().filter(|_| rng.u8(..3) == 0).unwrap_or(fresh));
    }
    state
}

/// Returns how many `cuts` steps were rejected and accepted.
fn compare(rng: &mut Rng, brute_force: &mut BruteForce) -> [usize; 2] {
    let (mut proof, mut counts) = (Proof::default(), [0; 2]);
    for (k, widths) in WIDTHS.into_iter().enumerate() {
        let mut level: Vec<_> = (0..if k == 0 { 0 } else { 18 }).map(|_| proof.split(rng, k)).collect();
        for t in (0..4).filter(|&t| t < 1 << k) {
            let s: u64 = widths.iter().map(|w| w.saturating_sub(t)).sum();
            let price = |_: &Proof, (n, m): Pair| C * u64::from(m) * u64::from(n).saturating_sub(t) / s;
            level.push(proof.function(format!("price {k} stars {t}"), price));
        }
        let mut refuted = Vec::new();
        for _ in 0..40 {
            let state = random_state(rng, k);
            let subject = Vec::from_iter(state.iter().map(|(n, m)| format!("{n}:{m}"))).join(",");
            let f = *rng.choice(&level).unwrap();
            let total: u64 = state.iter().map(|part| proof.prices[&f][part]).sum();
            let (rule, holds, why) = if k > 0 && rng.u8(..3) > 0 {
                let (rule, holds) = proof.cuts(rng, &state, &level);
                counts[usize::from(holds)] += 1;
                (rule, holds, "is not covered".into())
            } else {
                (format!("price {f}"), total > C, format!("add up to {total},"))
            };
            let record = format!("no {k} {subject} {rule}");
            if holds {
                assert!(!brute_force.state(state.clone(), k as u32), "the specification accepts {record}");
                refuted.push((proof.push(record), state));
            } else {
                rejects(&format!("{}; {record}", proof.records.join(";")), &why);
            }
        }
        let limits: Vec<_> = refuted.iter().filter(|(_, state)| state.len() == 1 && rng.bool()).collect();
        let ids: String = limits.iter().map(|(id, _)| format!(" {id}")).collect();
        proof.records.push(format!("limits {k}{ids}"));
        proof.barred = limits.iter().map(|(_, state)| state[0]).collect();
        (proof.functions, proof.refuted) = (level, refuted);
    }
    accepts(&format!("{}; yes 0 - edge", proof.records.join(";")));
    counts
}

#[test]
fn prices_and_cuts_are_exactly_as_specified() {
    let (mut brute_force, mut counts) = (BruteForce::default(), [0; 2]);
    for seed in 0..12 {
        let added = compare(&mut Rng::with_seed(seed), &mut brute_force);
        counts = [0, 1].map(|i| counts[i] + added[i]);
    }
    assert!(counts.iter().all(|&count| count > 200), "too few cases of one verdict: {counts:?}");
}
