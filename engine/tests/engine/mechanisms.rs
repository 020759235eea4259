//! The mechanisms that only large states call for, forced onto states that a brute force can decide.

use std::cell::RefCell;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use qgt_engine::control::Control;
use qgt_engine::model::State;
use qgt_engine::search::{Engine, Mechanism, Parameters, Settings};

use crate::naive::ByCuts;
use crate::{seeded, tight_state};

const BUDGET: u32 = 4;

const FORCED_LOW: &str = "middle-level=2 annealed-parts=5 many-parts=4 branch-lp-work=0 heavy-load=0.8 short-work=1 long-work=1 child-work=0.1";

/// The questions lie two tests above the high level, where they can be loose, or on it, where children are lightened.
const HIGH_LEVELS: [&str; 2] = ["2", "4"];

/// Decides and prices tight states from cold, compares with the brute force, and returns the uses of each mechanism.
fn uses(naive: &RefCell<ByCuts>, cases: u32, threads: usize, off: Option<Mechanism>) -> Vec<u64> {
    let control = Arc::<Control>::default();
    for high_level in HIGH_LEVELS {
        let mut parameters = Parameters::default();
        let forced = FORCED_LOW.split_whitespace().map(|setting| setting.split_once('=').unwrap());
        let switch = off.map(|mechanism| (mechanism.key(), "off"));
        for (key, value) in forced.chain([("high-level", high_level)]).chain(switch) {
            parameters.set(key, value).unwrap();
        }
        let settings = Settings { threads, parameters, ..Settings::default() };
        let agrees = |state: State| {
            let mut engine = Engine::new(Arc::default(), control.clone(), settings.clone());
            let solvable = naive.borrow_mut().solves(&state, BUDGET);
            prop_assert_eq!(engine.decide(&state, BUDGET).unwrap().solvable, solvable);
            prop_assert!(!solvable || engine.load(&state, BUDGET).unwrap().refutation.is_none());
            Ok(())
        };
        TestRunner::new(seeded(cases)).run(&tight_state(BUDGET, 5), agrees).unwrap();
    }
    control.progress.mechanisms.iter().map(|counter| counter.get()).collect()
}

#[test]
fn every_mechanism_fires_and_no_verdict_changes() {
    let naive = RefCell::default();
    for threads in [1, 2] {
        for (mechanism, count) in Mechanism::ALL.into_iter().zip(uses(&naive, 150, threads, None)) {
            assert!(count > 0, "{mechanism:?} was not used on {threads} threads");
        }
    }
}

#[test]
fn a_mechanism_that_is_off_is_not_used_and_no_verdict_changes() {
    let naive = RefCell::default();
    let when_on = uses(&naive, 40, 1, None);
    for mechanism in Mechanism::ALL {
        assert!(when_on[mechanism as usize] > 0, "{mechanism:?}");
        assert_eq!(uses(&naive, 40, 1, Some(mechanism))[mechanism as usize], 0, "{mechanism:?}");
    }
}
