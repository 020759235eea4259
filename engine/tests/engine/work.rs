//! Ceilings on the operations that fixed questions take. [`Work`] is counted and not timed, so on one thread these
//! tests give the same result on any machine.

use qgt_engine::work::Work;

use crate::{engine, state};

/// Each ceiling is twice the least power of two that sufficed in release 2.
#[test]
fn parts_at_the_frontier_are_decided_within_their_work() {
    for (part, budget, solvable, ceiling) in
        [((56, 55), 8, true, 32), ((95, 94), 9, true, 256), ((96, 95), 9, false, 256)]
    {
        let attempt =
            |work| engine(1).attempt(&state(&[part]), budget, work).unwrap().map(|verdict| verdict.solvable);
        assert_eq!(attempt(Work::millis(ceiling)), Some(solvable), "{part:?}");
        assert_eq!(attempt(Work::micros(1)), None, "the limit does not hold for {part:?}");
    }
}
