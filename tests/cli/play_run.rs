//! `qgt play --run`.
#![cfg(unix)]

use std::io::{BufRead, BufReader};
use std::process::Command;

use serde_json::{Value, json};

use crate::screening::{last_turn, with_examples};
use crate::support::{Ran, Sandbox, signal};

/// Counts the lines of its input that are in the file `bad`.
const ASSAY: &str = "grep -c -x -F -f bad || true";

fn command(sandbox: &Sandbox, line: &str, script: &str) -> Command {
    sandbox.write("my assay.sh", script);
    let mut command = sandbox.command(line);
    command.args(["--run", "sh 'my assay.sh'"]);
    command
}

fn run(sandbox: &Sandbox, line: &str, script: &str) -> Ran {
    command(sandbox, line, script).output().unwrap().into()
}

#[test]
fn names_reach_the_program_as_text() {
    let sandbox = with_examples();
    let names = ["-n", "O'Hara \"Jr\"", "$(touch made)", "a b  *", "Çem; `touch made`"];
    sandbox.write("list", format!("name\tx\n{}", names.map(|name| format!("{name}\t1\n")).concat()));
    sandbox.write("bad", names[..3].join("\n"));
    let line = "play k5.cert --items list --column name --defectives any --confirm --max-pool 2 --json";
    assert_eq!(last_turn(run(&sandbox, line, ASSAY).exits(0))["items"], json!(names[..3]));
    assert!(!sandbox.path("made").exists());
}

#[test]
fn the_program_is_told_of_its_test() {
    let sandbox = with_examples();
    let script = r#"cp "$QGT_JSON" turn$QGT_TEST; cp "$QGT_POOL" pool; echo working >&2; printf ' 0\r\n'"#;
    run(&sandbox, "play k5.cert --items plate.csv", script).exits(0).complains("working").prints("assumes");
    assert_eq!(sandbox.read("pool"), "Ada\nBo\nCy\n");
    assert_eq!(
        serde_json::from_str::<Value>(&sandbox.read("turn1")).unwrap()["wells"],
        json!(["A1", "A2", "A3"])
    );
}

#[test]
fn a_failure_or_an_impossible_count_stops_a_search_that_can_be_resumed() {
    let sandbox = with_examples();
    sandbox.write("bad", "2\n5\n");
    let line = "play k5.cert --log run.log --json";
    for (second_test, status, reason) in [
        ("echo 1; exit 7", "FAILED", "failed at test 2 (exit status: 7)"),
        ("echo 1; kill -9 $$", "FAILED", "failed at test 2 (signal: 9"),
        ("true", "FAILED", "printed nothing"),
        ("echo 1; echo 0", "FAILED", "printed `1 0`"),
        ("echo 0.9", "FAILED", "printed `0.9`"),
        ("echo -1", "FAILED", "printed `-1`"),
        ("while :; do echo 1; done", "FAILED", "more than 4096 bytes"),
        ("echo 3", "INCONSISTENT", "`3` is not an answer"),
    ] {
        let script = format!("if [ $QGT_TEST = 2 ]; then {second_test}; else {ASSAY}; fi");
        let last = last_turn(run(&sandbox, line, &script).exits(1));
        assert_eq!((&last["status"], &last["answers"]), (&json!(status), &json!([1])));
        assert!(last["reason"].as_str().unwrap().contains(reason), "{last}");
    }
    assert_eq!(last_turn(run(&sandbox, line, ASSAY).exits(0))["positions"], json!([2, 5]));
    run(&sandbox, "play k5.cert --answers 1", "exit 1").exits(1).prints("with --answers 1");
    sandbox.run("play k5.cert --run ./missing").exits(1).complains("`./missing` cannot be started");
    sandbox.run("play k5.cert --run 'open").exits(2).complains("not closed");
}

#[test]
fn what_an_interrupted_program_prints_is_no_answer() {
    let sandbox = with_examples();
    let script = "trap 'echo 0; exit 0' TERM; (echo ready >&2; exec sleep 600) & wait";
    let mut child = command(&sandbox, "play k5.cert --log run.log --answers 1", script).spawn().unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    signal(&child, "INT");
    // This would wait for `sleep`, which holds standard error, if that were left running.
    Ran::from(child.wait_with_output().unwrap()).exits(3).prints("The answers are in run.log");
    assert_eq!(sandbox.run("play k5.cert --log run.log --json").json()["answers"], json!([1]));
}
