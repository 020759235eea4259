//! The `Prover`, as a program that embeds it sees it.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use qgt::{Error, Event, Options, Prover, SatOptions, State, Status};
use serde_json::Value;

use crate::support::{Sandbox, qgt};

fn options() -> Options {
    let mut options = Options::default();
    options.threads = Some(1);
    options
}

fn state(text: &str) -> State {
    text.parse().unwrap()
}

#[test]
fn one_of_two_provers_is_cancelled_without_harm_to_the_other() {
    // Each prover says when its search is under way, so both are at work when one is cancelled.
    let at_work = || {
        let (mut options, (sender, is_searching)) = (options(), mpsc::channel());
        options.grace = Some(Duration::from_secs(600));
        options.on_event(move |event| {
            if matches!(event, Event::Progress { counts, .. } if counts.states > 0) {
                let _ = sender.send(());
            }
        });
        (Prover::new(options).unwrap(), is_searching)
    };
    let ((mut cancelled, first_is_searching), (mut other, second_is_searching)) = (at_work(), at_work());
    let handle = cancelled.cancel_handle();
    let (stopped, table) = thread::scope(|scope| {
        // This takes days.
        let stopped = scope.spawn(|| cancelled.solve(&state("K330"), 11).unwrap());
        first_is_searching.recv().unwrap();
        let table = scope.spawn(|| other.threshold(9).unwrap());
        second_is_searching.recv().unwrap();
        handle.cancel();
        (stopped.join().unwrap(), table.join().unwrap())
    });
    assert_eq!(
        (stopped.status, stopped.reason.as_deref()),
        (Status::Unknown, Some("the run was interrupted"))
    );
    assert_eq!(table.status, Status::Verified);
    assert_eq!(Vec::from_iter(table.rows.iter().map(|row| row.n)), [2, 2, 3, 5, 8, 13, 22, 38, 65, 112]);

    assert_eq!(cancelled.solve(&state("K39"), 7).unwrap().status, Status::Unknown);
    handle.reset();
    assert_eq!(cancelled.solve(&state("K39"), 7).unwrap().solvable(), Some(false));
}

#[test]
fn a_stopped_question_returns_its_bounds() {
    let mut options = options();
    (options.time_limit, options.grace) = (Some(Duration::ZERO), Some(Duration::from_secs(600)));
    let outcome = Prover::new(options).unwrap().solve(&state("K485,485"), 12).unwrap();
    let bounds = outcome.bounds.unwrap();
    assert_eq!((outcome.solvable(), bounds.lower, bounds.upper), (None, 12, Some(13)));
}

#[test]
fn a_prover_stays_warm() {
    let mut prover = Prover::new(options()).unwrap();
    let mut cuts = || prover.solve(&state("K33,32"), 7).unwrap().statistics.search.unwrap().cuts;
    assert!(cuts() > 0);
    assert_eq!(cuts(), 0);
}

#[test]
fn a_store_is_locked_and_resumed() {
    let (sandbox, mut options) = (Sandbox::new(), options());
    options.store = Some(sandbox.path("store"));
    let mut first = Prover::new(options.clone()).unwrap();
    assert!(first.solve(&state("K33,32"), 7).unwrap().statistics.search.unwrap().cuts > 0);
    assert!(matches!(Prover::new(options.clone()), Err(Error::Failure(cause)) if cause.contains("in use")));
    drop(first);
    let again = Prover::new(options).unwrap().solve(&state("K33,32"), 7).unwrap();
    assert_eq!(again.statistics.search.unwrap().cuts, 0);
}

#[test]
fn a_later_answer_names_the_built_in_certificate_that_it_rests_on() {
    let mut options = options();
    options.built_in = true;
    let mut prover = Prover::new(options).unwrap();
    for _ in 0..2 {
        let outcome = prover.solve(&state("K113"), 9).unwrap();
        assert_eq!(outcome.solvable(), Some(false));
        assert_eq!(Vec::from_iter(&outcome.built_in), ["certs/threshold-10.cert.zst"]);
    }
}

#[test]
fn memory_that_the_process_held_before_does_not_count() {
    let held = vec![1u8; 300 << 20];
    let mut options = options();
    options.memory_limit = Some(200 << 20);
    // Other tests allocate in this process too, so the limit is tried on a question of milliseconds.
    let decided = (0..20).any(|_| {
        Prover::new(options.clone()).unwrap().solve(&state("K33,32"), 7).unwrap().solvable().is_some()
    });
    assert!(decided && std::hint::black_box(held).len() > 200 << 20);
}

fn without_times(value: &mut Value) {
    if let Value::Object(fields) = value {
        fields.retain(|name, _| !name.ends_with("seconds"));
        fields.values_mut().for_each(without_times);
    }
}

#[test]
fn results_serialise_to_the_json_of_the_commands() {
    let prover = || Prover::new(options()).unwrap();
    let with_solver = || Prover::with_solver(options(), &SatOptions::default()).unwrap();
    let results = [
        ("solve K14 --k 5", serde_json::to_value(prover().solve(&state("K14"), 5).unwrap())),
        ("solve 9:7,3:2", serde_json::to_value(prover().least_budget(&state("9:7,3:2")).unwrap())),
        ("sat-solve K12,11 --k 5", serde_json::to_value(with_solver().solve(&state("K12,11"), 5).unwrap())),
        ("bound F(8,8) --k 3", serde_json::to_value(prover().bound(&state("F(8,8)"), 3).unwrap())),
        ("plan 30:20 --cold", serde_json::to_value(prover().plan(&state("30:20")).unwrap())),
        ("frontier --k 4", serde_json::to_value(prover().frontier(4, 1..=u32::MAX, None).unwrap())),
        ("threshold --k 5", serde_json::to_value(prover().threshold(5).unwrap())),
        ("lookup K1000", serde_json::to_value(qgt::lookup(&state("K1000"), None).unwrap())),
    ];
    for (line, result) in results {
        let mut both = [result.unwrap(), qgt(&format!("{line} --threads 1 --json")).exits(0).json()];
        both.iter_mut().for_each(without_times);
        assert_eq!(both[0], both[1], "{line}");
    }
}

#[test]
fn a_strategy_finds_every_edge_of_a_graph() {
    let edges = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 5), (5, 7), (2, 7)];
    let start = Prover::new(options()).unwrap().strategy(&State::from_edges(edges).unwrap(), None).unwrap();
    for (u, v) in edges {
        let (pair, mut strategy) = ([u64::from(u.min(v)), u64::from(u.max(v))], start.clone());
        while strategy.found().is_none() {
            strategy =
                strategy.after(strategy.pool().filter(|item| pair.contains(item)).count() as u8).unwrap();
        }
        assert_eq!(strategy.found(), Some(pair));
        assert!(matches!(strategy.after(0), Err(Error::Input(cause)) if cause.contains("is over")));
    }
    assert!(matches!(start.after(3), Err(Error::Input(_))));
}

#[test]
fn bad_questions_are_errors_that_leave_the_prover_usable() {
    let mut prover = Prover::new(options()).unwrap();
    let graph = State::from_edges([(0, 1)]).unwrap();
    let errors = [
        prover.solve(&state("K5"), 65).err(),
        prover.solve(&state("K1000"), 13).err(),
        prover.plan(&graph).err(),
        prover.bound(&graph, 1).err(),
        prover.frontier(4, 0..=3, None).err(),
        prover.frontier(4, 1..=3, Some(0)).err(),
        prover.threshold(13).err(),
        prover.strategy(&state("K14"), Some(5)).err(),
        State::from_parts([(1 << 25, 1)]).err(),
    ];
    assert!(errors.iter().all(|error| matches!(error, Some(Error::Input(_)))), "{errors:#?}");
    assert_eq!(prover.solve(&state("K5"), 3).unwrap().solvable(), Some(true));
}
