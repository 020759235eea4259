//! Ceilings on the operations that fixed questions take. [`Work`] is counted and not timed, so on one thread these
//! tests give the same result on any machine.

use std::sync::Arc;

use qgt_engine::search::{Engine, Settings};
use qgt_engine::work::Work;

use crate::state;

/// Each ceiling is twice the least power of two that sufficed in release 2. It holds for the median of five seeds,
/// since the work for one strategy varies twentyfold by luck.
#[test]
fn parts_at_the_frontier_are_decided_within_their_work() {
    for (part, budget, solvable, ceiling) in
        [((56, 55), 8, true, 32), ((95, 94), 9, true, 256), ((96, 95), 9, false, 256)]
    {
        let attempt = |work, seed: u32| {
            let mut settings = Settings { threads: 1, ..Settings::default() };
            settings.parameters.set("seed", &seed.to_string()).unwrap();
            let mut engine = Engine::new(Arc::default(), Arc::default(), settings);
            engine.attempt(&state(&[part]), budget, work).unwrap().map(|verdict| verdict.solvable)
        };
        let verdicts: Vec<bool> = (0..5).filter_map(|seed| attempt(Work::millis(ceiling), seed)).collect();
        assert!(verdicts.len() >= 3, "{part:?} is decided under {} of 5 seeds", verdicts.len());
        assert!(verdicts.iter().all(|&verdict| verdict == solvable), "{part:?}");
        assert_eq!(attempt(Work::micros(1), 0), None, "the limit does not hold for {part:?}");
    }
}

/// The functions that this LP lacks lie several levels down. Release 2 reports a load of 0.9994.
#[test]
fn the_load_of_thin_parts_converges_within_its_work() {
    let thin = state(&[(257, 26), (273, 11), (330, 15), (494, 13), (436, 14), (530, 15), (424, 18)]);
    for seed in ["0", "1"] {
        let mut settings = Settings { threads: 1, ..Settings::default() };
        settings.parameters.set("seed", seed).unwrap();
        settings.parameters.set("sharpening", "off").unwrap();
        let load = Engine::new(Arc::default(), Arc::default(), settings).load(&thin, 10).unwrap().value;
        assert!(load > 0.999, "{load} under seed {seed}");
    }
}
