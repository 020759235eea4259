//! `qgt play --log`.

use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::screening::{last_turn, with_examples};

const PLAY: &str = "play k5.cert --items samples.csv --log run.log";

#[test]
fn a_log_resumes_with_its_own_strategy() {
    let sandbox = with_examples();
    let stopped = sandbox.run_with_input("play k38.cert --state K30 --log run.log --json", "1\n2\nundo\n1\n");
    let stopped = last_turn(stopped.exits(3));
    // No search finds a strategy in one test, so this one comes from the log.
    assert_eq!(sandbox.run("play K30 --k 1 --log run.log --json").exits(3).json(), stopped);
    sandbox
        .run("play K30 --log run.log")
        .exits(3)
        .prints("has 2 answers")
        .prints("The answers are in run.log");
    assert_eq!(sandbox.run("play K30 --log run.log --json --undo --undo").json()["answers"], json!([]));
    sandbox.run("play K30 --log run.log --undo").exits(2).complains("only 0");
}

#[test]
fn a_log_keeps_the_strategies_of_small_groups_and_of_graphs() {
    let sandbox = with_examples();
    sandbox.write("g.txt", "ann bob\nbob cy\ncy dan\ndan eve\neve ann\nann cy\n");
    sandbox.run("solve --graph g.txt --cert g.cert").exits(0);
    for (log, line, set) in
        [("a", "k38.cert --defectives any --max-pool 20", "1,9,15,16,30,38"), ("b", "g.cert", "cy,dan")]
    {
        let line = format!("play {line} --log {log} --json");
        let found = last_turn(sandbox.run(&format!("{line} --simulate {set}")).exits(0));
        assert_eq!(sandbox.run(&line).exits(0).complains("from no real test").json(), found);
    }
}

#[test]
fn answers_may_continue_a_log_and_not_contradict_it() {
    let sandbox = with_examples();
    sandbox.run(&format!("{PLAY} --answers 1,7")).exits(2);
    assert!(!sandbox.path("run.log").exists());
    sandbox.run(&format!("{PLAY} --answers 1")).exits(3);
    sandbox.run(&format!("{PLAY} --answers 1,0")).exits(3);
    let log = sandbox.read("run.log");
    assert!(log.contains(r#""pool":["Ada","Dee"]"#), "{log}");
    for answers in ["1", "1,1,0"] {
        sandbox
            .run(&format!("{PLAY} --answers {answers}"))
            .exits(2)
            .complains("must start with the 2 answers");
    }
    sandbox.run(&format!("{PLAY} --simulate Ada,Bo")).exits(2).complains("another answer to test 1");
    sandbox.run(&format!("{PLAY} --simulate all")).exits(2).complains("keeps one search");
    assert_eq!(sandbox.read("run.log"), log);
}

#[test]
fn a_log_of_another_list_or_other_flags_is_refused_and_kept() {
    let sandbox = with_examples();
    sandbox.run(&format!("{PLAY} --answers 1")).exits(3);
    let log = sandbox.read("run.log");
    sandbox.write("swapped.csv", "name\nAda\nCy\nBo\nDee\nEli\n");
    for (line, cause) in [
        ("k5.cert --items swapped.csv", "item 2 is `Bo` there, and `Cy` here"),
        ("k5.cert --items plate.csv", "it has no wells"),
        ("k5.cert", "belongs to another list"),
        ("3:2 --items samples.csv", "it is for K5, and this is 3:2"),
        ("k5.cert --items samples.csv --max-pool 4", "this run has `--max-pool 4`"),
        ("k5.cert --items samples.csv --defectives any", "this run has `--defectives any`"),
    ] {
        sandbox.run(&format!("play {line} --log run.log")).exits(2).complains(cause);
    }
    assert_eq!(sandbox.read("run.log"), log);

    let list = sandbox.read("samples.csv");
    sandbox.run("play k5.cert --log samples.csv").exits(2).complains("does not start as a log");
    sandbox.run("play k5.cert --items samples.csv --log samples.csv").exits(2).complains("also an input");
    assert_eq!(sandbox.read("samples.csv"), list);
}

#[test]
fn confirmation_can_be_added_to_a_log_and_never_dropped() {
    let sandbox = with_examples();
    sandbox.run(&format!("{PLAY} --answers 0")).exits(0);
    sandbox.run_with_input(&format!("{PLAY} --confirm"), "0\n").exits(1);
    sandbox.run(&format!("{PLAY} --confirm")).exits(1).prints("No item is named");
    sandbox.run(PLAY).exits(2).complains("was made with `--confirm`");
    sandbox.run_with_input(&format!("{PLAY} --confirm --undo"), "2\n0\n").exits(0).prints("Dee and Eli");
}

#[test]
fn a_log_that_is_cut_off_loses_only_its_last_line() {
    let sandbox = with_examples();
    sandbox.run(&format!("{PLAY} --answers 1,0")).exits(3);
    let log = sandbox.read("run.log");
    let ends = Vec::from_iter(log.match_indices('\n').map(|(at, _)| at));
    for length in ends.iter().flat_map(|&end| [end - 1, end, end + 1]).chain([0, 4, 40, ends[1] + 2]) {
        sandbox.write("run.log", &log[..length]);
        let whole_answers = ends[1..].iter().filter(|&&end| end <= length).count();
        let resumed = sandbox.run(&format!("{PLAY} --json"));
        assert_eq!(resumed.exits(3).json()["answers"], json!([1, 0][..whole_answers]), "{length}");
        sandbox.run(&format!("{PLAY} --answers 1,0")).exits(3);
        assert_eq!(sandbox.read("run.log"), log);
    }
    sandbox.write("run.log", &log[..log.len() - 5]);
    sandbox.run(PLAY).complains("line 3 of run.log was cut off");
    sandbox.write("run.log", format!("{log}\0\0\0"));
    sandbox.run(PLAY).exits(3);
    assert_eq!(sandbox.read("run.log"), log);
    sandbox.write("run.log", format!("\u{feff}{}\r\n", log.replace('\n', "\r\n")));
    assert_eq!(sandbox.run(&format!("{PLAY} --json")).json()["answers"], json!([1, 0]));
}

#[test]
fn a_damaged_log_is_refused_with_its_line() {
    let sandbox = with_examples();
    sandbox.run(&format!("{PLAY} --answers 1,0")).exits(3);
    let log = sandbox.read("run.log");
    for (old, new, code, cause) in [
        (r#""answer":1"#, r#""answer":2"#, 2, "line 3: the answers before it do not lead to this pool"),
        (r#""answer":0"#, r#""answer":5"#, 2, "line 3: `5` is not an answer"),
        (r#"{"test":1"#, "", 2, "line 2: this is not one whole record"),
        ("\n", "\r", 2, "line 1: this is not one whole record"),
        (r#""test":2"#, r#""test":3"#, 2, "line 3: it is about test 3"),
        (r#""qgt_log":1"#, r#""qgt_log":2"#, 2, "version 2"),
        ("yes 3 K5", "yes 2 K5", 1, "the strategy in run.log is not verified"),
    ] {
        assert!(log.contains(old), "{log}");
        sandbox.write("run.log", log.replace(old, new));
        sandbox.run(PLAY).exits(code).complains(cause);
        assert_eq!(sandbox.read("run.log"), log.replace(old, new));
    }
    sandbox.write("run.log", log.replace(r#""state":"K5""#, r#""state":"K6""#));
    sandbox.run("play K6 --log run.log").exits(2).complains("is not one for K6");
}

#[test]
fn a_log_is_held_by_one_run_at_a_time() {
    let sandbox = with_examples();
    let mut first = sandbox.command(&format!("{PLAY} --json --answers 1")).spawn().unwrap();
    BufReader::new(first.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    sandbox.run(PLAY).exits(1).complains("in use by another qgt process");
    first.kill().unwrap();
    first.wait().unwrap();
    assert_eq!(sandbox.run(&format!("{PLAY} --json")).json()["answers"], json!([1]));
}
