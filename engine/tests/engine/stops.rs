//! A stop ends one question of one engine, and harms no other.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use qgt_engine::control::{Control, Stop};
use qgt_engine::search::{Engine, ProvedCells};

use crate::{engine, state};

type Values = Vec<(u32, Option<u32>, Option<u32>)>;

fn values(table: ProvedCells) -> Result<Values, Stop> {
    let size = |bound: Option<(u32, _)>| bound.map(|(size, _)| size);
    let values = table.cells.iter().map(|cell| (cell.index, size(cell.lower), size(cell.upper))).collect();
    table.stopped.map_or(Ok(values), Err)
}

/// Asks under ever later deadlines, so that the stops fall all through the work.
fn despite_stops<T>(engine: &mut Engine, ask: impl Fn(&mut Engine) -> Result<T, Stop>) -> T {
    engine.set_control(Arc::new(Control::new(Some(Instant::now()), None)));
    assert_eq!(ask(engine).err(), Some(Stop::TimeLimit));
    let mut time = Duration::from_micros(20);
    loop {
        engine.set_control(Arc::new(Control::new(Some(Instant::now() + time), None)));
        match ask(engine) {
            Ok(answer) => return answer,
            Err(stop) => assert_eq!(stop, Stop::TimeLimit),
        }
        time = time * 9 / 8;
    }
}

#[test]
fn an_engine_that_is_stopped_again_and_again_answers_like_a_fresh_one() {
    let frontier = |engine: &mut Engine| values(engine.frontier(6, 1..=u32::MAX));
    let threshold = |engine: &mut Engine| values(engine.threshold(8));
    let expected = [frontier(&mut engine(1)).unwrap(), threshold(&mut engine(1)).unwrap()];
    for threads in [1, 3] {
        let mut stopped = engine(threads);
        assert_eq!(despite_stops(&mut stopped, frontier), expected[0]);
        assert_eq!(despite_stops(&mut stopped, threshold), expected[1]);
        assert!(!despite_stops(&mut stopped, |engine| engine.decide(&state(&[(131, 20)]), 8)).solvable);
    }
}

#[test]
fn an_engine_that_is_cancelled_harms_neither_another_nor_its_own_next_question() {
    let (mut cancelled, mut other) = (engine(2), engine(2));
    let control = cancelled.control().clone();
    let expected = thread::scope(|scope| {
        // This question takes far longer than any test may.
        let endless = scope.spawn(|| cancelled.threshold(12).stopped);
        let finished = scope.spawn(|| values(other.frontier(7, 1..=u32::MAX)));
        while control.progress.states.get() == 0 && !endless.is_finished() {
            thread::sleep(Duration::from_millis(1));
        }
        control.stop(Stop::Interrupted);
        assert_eq!(endless.join().unwrap(), Some(Stop::Interrupted));
        finished.join().unwrap().unwrap()
    });
    cancelled.set_control(Arc::default());
    assert_eq!(values(cancelled.frontier(7, 1..=u32::MAX)), Ok(expected));
}

#[test]
fn a_frontier_that_is_stopped_early_has_its_easy_cells() {
    let mut engine = engine(1);
    let control = engine.control().clone();
    let table = thread::scope(|scope| {
        let endless = scope.spawn(|| engine.frontier(12, 1..=40));
        // The stop comes after a count of states, and a later one could only close more cells.
        while control.progress.states.get() < 500 && !endless.is_finished() {
            thread::sleep(Duration::from_millis(1));
        }
        control.stop(Stop::Interrupted);
        endless.join().unwrap()
    });
    assert_eq!(table.stopped, Some(Stop::Interrupted));
    let easy = values(ProvedCells { stopped: None, ..table }).unwrap();
    assert_eq!(easy[..4], [(1, 4096), (2, 4095), (3, 4084), (4, 4074)].map(|(m, n)| (m, Some(n), Some(n))));
}

#[test]
#[cfg(target_os = "linux")]
fn resident_memory_counts_what_is_filled() {
    let filled = std::hint::black_box(vec![1u8; 64 << 20]);
    let stated = qgt_engine::control::resident_bytes_in("/proc/self/status").unwrap();
    assert!(stated.min(qgt_engine::control::resident_bytes()) > filled.len() as u64);
}
