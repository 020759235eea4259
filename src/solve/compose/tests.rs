use std::collections::BTreeSet;

use fastrand::Rng;
use qgt_engine::control::Control;
use qgt_engine::model::{Part, State};
use qgt_engine::proof::{Conclusion, Subject};

use super::{CliqueRefuter, Composer};
use crate::certify::Claim;
use crate::formats::certificate;
use crate::formats::notation::{MAX_WRITTEN_BUDGET, MAX_WRITTEN_SHORE};
use crate::solve::known::PriorProofs;
use crate::testing::strategies::{engine, identified_in_sample, verified};

/// Every order of magnitude is equally likely.
fn size(random: &mut Rng) -> u32 {
    let most = MAX_WRITTEN_SHORE >> random.u32(..24);
    random.u32(most / 2..=most)
}

#[test]
fn the_tightest_compositions_verify_and_find_their_pairs() {
    let (mut random, mut engine) = (Rng::with_seed(1), engine());
    let (none, mut built_in) = Default::default();
    let known = PriorProofs::new(engine.ledger(), &none, &mut built_in);
    let mut composer = Composer::new(&mut engine, known);
    for round in 0..60 {
        let subject = match round % 4 {
            0 => Subject::Clique(size(&mut random).max(2)),
            parts => Subject::from(
                (0..parts).filter_map(|_| Part::new(size(&mut random), size(&mut random))).collect::<State>(),
            ),
        };
        let least =
            (0..=MAX_WRITTEN_BUDGET).find_map(|budget| composer.solve_exactly(&subject, budget, 5).unwrap());
        let playbook = verified(composer.engine, least.unwrap());
        assert_eq!(identified_in_sample(&playbook, 20), 20, "{subject}");
    }
}

#[test]
fn lower_bounds_without_search_verify_and_never_lose_to_counting() {
    let (mut random, mut engine, mut better) = (Rng::with_seed(2), engine(), 0);
    // The second round starts from a searched refutation as well.
    let seed = engine.decide_clique(23, 6).unwrap().step;
    let seeds = [(Claim::of(engine.ledger().get(seed)).unwrap(), seed)].into_iter().collect();
    let mut methods = BTreeSet::new();
    for statements in [&Default::default(), &seeds] {
        let mut built_in = Default::default();
        let known = PriorProofs::new(engine.ledger(), statements, &mut built_in);
        let mut induction = CliqueRefuter::new(&known);
        let mut composer = Composer::new(&mut engine, known);
        for items in (3..70).chain(std::iter::repeat_with(|| size(&mut random).max(3)).take(20)) {
            let budget = (0..).take_while(|&budget| induction.refutes(items, budget)).last().unwrap();
            let refuted = induction.without_search(&mut composer, items, budget).unwrap().unwrap();
            let proof = composer.ledger().certificate(vec![Conclusion::Claim(refuted.step)]);
            let bytes = certificate::to_bytes(&proof, None).unwrap();
            let report = crate::certify::check("the bound", &bytes[..], &Control::default()).unwrap();
            assert!(
                Claim { solvable: false, budget, subject: Subject::Clique(items) }.is(&report.conclusions[0])
            );
            let by_mass = (Subject::Clique(items).mass() - 1).ilog(3);
            assert!(budget >= by_mass, "K{items}");
            better += u32::from(budget > by_mass);
            methods.insert(refuted.method);
        }
    }
    assert!(better > 20, "the induction helped only {better} times");
    assert_eq!(methods.len(), 3, "{methods:?}");
}
