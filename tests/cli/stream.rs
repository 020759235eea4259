//! Answers that come one at a time: `solve --stream`, a warm prover, and the rows of a long batch.

use std::io::{BufRead, BufReader, Write};

use fastrand::Rng;
use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, qgt};

/// Seeded states of `parts` parts, with 65 to 90 pairs for every 100 answer words. Both verdicts are common there.
fn near_the_boundary(count: usize, parts: usize, k: u32) -> Vec<String> {
    let (mut random, words) = (Rng::with_seed(21), 3u32.pow(k));
    let mut part = || (random.u32(1..=1 << (k - 1)), random.u32(1..=2 * k));
    let states = std::iter::repeat_with(|| Vec::from_iter((0..parts).map(|_| part())));
    let percent = |state: &[(u32, u32)]| 100 * state.iter().map(|(n, m)| n * m).sum::<u32>() / words;
    let written = |state: Vec<(u32, u32)>| state.iter().map(|(n, m)| format!("{n}:{m}")).join(",");
    states.filter(|state| (65..=90).contains(&percent(state))).take(count).map(written).collect()
}

fn objects(ran: &Ran) -> Vec<Value> {
    ran.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_line_is_answered_before_the_next_is_written() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("solve --batch - --stream --json").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut ask = |line: &str| {
        input.write_all(line.as_bytes()).unwrap();
        serde_json::from_str::<Value>(&output.next().unwrap().unwrap()).unwrap()
    };
    assert_eq!(ask("K3\n"), json!({"line": 1, "state": "K3", "k": 2, "verdict": "solvable"}));
    assert_eq!(ask("K12,11 5\r"), json!({"line": 2, "state": "12:11", "k": 5, "verdict": "unsolvable"}));
    let bad = ask("\n\n# a comment\n4:x 3\n");
    assert_eq!((&bad["line"], &bad["verdict"]), (&json!(5), &json!("error")));
    assert!(bad["reason"].as_str().unwrap().starts_with("bad state at column 3"), "{bad}");
    assert_eq!(ask("K13 5\n")["verdict"], "solvable");
    drop(input);
    assert!(output.next().is_none());
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn a_stream_gives_the_rows_of_a_batch_and_its_certificate() {
    let sandbox = Sandbox::new();
    sandbox.write("queries", near_the_boundary(150, 3, 5).join("\n") + "\nK14\nK9 4\n");
    let batch = sandbox.run("solve --batch queries --k 5 --json --cert batch.cert").exits(0).json();
    let rows =
        objects(sandbox.run("solve --batch queries --k 5 --json --stream --cert stream.cert").exits(0));
    assert_eq!(json!(rows), batch["queries"]);
    assert!((20..130).contains(&rows.iter().filter(|row| row["verdict"] == "solvable").count()));
    let claims =
        |file| sandbox.run(&format!("verify {file} --json")).exits(0).json()["files"][0]["claims"].take();
    assert_eq!(claims("stream.cert"), claims("batch.cert"));
}

#[test]
fn a_warm_prover_sends_only_new_steps_and_its_proofs_hold_as_whole_files() {
    let mut prover = qgt::Prover::new(qgt::Options::default()).unwrap();
    prover.solve(&"K3".parse().unwrap(), 2).unwrap();
    // Budgets rise and fall, so regions grow and limits come late.
    let questions = [(3, 4), (2, 6), (3, 5)]
        .into_iter()
        .flat_map(|(parts, k)| near_the_boundary(12, parts, k).into_iter().map(move |state| (state, k)));
    let (mut sent, mut sent_again) = (0, 0);
    for (state, k) in questions.chain([("K14".into(), 5), ("K38".into(), 7), ("33:33".into(), 7)]) {
        for is_repeated in [false, true] {
            let outcome = prover.solve(&state.parse().unwrap(), k).unwrap();
            let figures = serde_json::to_value(&outcome).unwrap()["certificate"].take();
            let new = figures["new_steps"].as_u64().unwrap_or_else(|| panic!("{state} was checked whole"));
            sent += new;
            assert_eq!(figures["steps"], sent);
            if is_repeated {
                sent_again += new;
            } else {
                let certificate = outcome.certificate.unwrap();
                assert_eq!(
                    qgt::verify(certificate.text().unwrap().as_bytes()).unwrap(),
                    certificate.conclusions()
                );
            }
        }
    }
    // A repeated question may get a shorter reason, from prices that were learnt in between.
    assert!(10 * sent_again < sent, "{sent_again} of {sent}");
}

#[test]
fn a_warm_prover_checks_the_lemmas_that_it_uses() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("lemmas")).unwrap();
    sandbox.run("frontier --k 5 --cert lemmas/five.cert").exits(0);
    sandbox.write("lemmas/false.cert", "qgt-certificate 1\n1 no 9 K20 mass\nclaim 1\nend 2\n");
    let mut options = qgt::Options::default();
    options.lemmas.push(sandbox.path("lemmas"));
    let mut prover = qgt::Prover::new(options).unwrap();
    prover.solve(&"K3".parse().unwrap(), 2).unwrap();
    for (state, k, solvable) in [("12:11", 5, false), ("11:11", 5, true), ("20:19", 6, false)] {
        let outcome = prover.solve(&state.parse().unwrap(), k).unwrap();
        assert_eq!(outcome.solvable(), Some(solvable));
        assert!(serde_json::to_value(&outcome).unwrap()["certificate"]["new_steps"].is_u64(), "{state}");
        qgt::verify(outcome.certificate.unwrap().text().unwrap().as_bytes()).unwrap();
    }
    let refusal = prover.solve(&"K20".parse().unwrap(), 9).unwrap_err().to_string();
    assert!(refusal.contains("false.cert"), "{refusal}");
}

#[test]
fn a_false_step_of_the_store_reaches_no_row() {
    let sandbox = Sandbox::new();
    let step = "1 no 5 11:11 mass";
    std::fs::create_dir(sandbox.path("work")).unwrap();
    sandbox
        .write("work/steps.log", format!("qgt-store 1\n{:08x} {step}\n", crc32fast::hash(step.as_bytes())));
    let ran = sandbox.run_with_input("solve --batch - --stream --store work", "K3 2\n11:11 5\n12:11 5\n");
    assert_eq!(ran.exits(0).stdout, "K3\t2\tsolvable\n11:11\t5\tsolvable\n12:11\t5\tunsolvable\n");
    ran.complains("the stored steps are wrong");
}

#[test]
fn a_stream_goes_on_after_bad_and_open_lines() {
    let lines =
        [&b"\xef\xbb\xbfK5 3\r\nK5\tmany\n\xff\0\nK485,485 12\n6500:6500 17\n"[..], b"K6;3\x1a"].concat();
    let ran = Sandbox::new().run_with_input("solve --batch - --stream --time-each 0.2", lines);
    let rows = Vec::from_iter(ran.exits(2).stdout.lines().map(|row| row.split('\t').collect_vec()));
    let verdicts = Vec::from_iter(rows.iter().map(|row| row[2]));
    assert_eq!(verdicts, ["solvable", "error", "error", "unknown", "unknown", "unsolvable"], "{ran:#?}");
    assert!(rows[1][3].starts_with("line 2: the number of tests must be"), "{ran:#?}");
    assert_eq!(rows[3][3], "line 4: the time limit was reached");

    let long = Sandbox::new().run_with_input("solve --batch - --stream", "1".repeat(17 << 20) + "\nK3\n");
    long.exits(2).prints("error\tline 1: a line is at most 16 MiB\nK3\t2\tsolvable\n");
    qgt("solve --batch - --stream").exits(0);
    qgt("solve K5 --stream").exits(2);
    qgt("solve --batch - --stream --separator comma").exits(2).complains("--stream");
}

#[test]
fn a_stream_names_built_in_proofs_and_ends_at_its_time_limit() {
    let ran = Sandbox::new().run_with_input("solve --batch - --stream --built-in --json", "K3 2\nK329 11\n");
    let built_in = objects(ran.exits(0)).iter().map(|row| row["built_in"].clone()).collect_vec();
    assert_eq!(built_in, [Value::Null, json!(["certs/clique-329.cert.zst"])]);

    let ran = Sandbox::new().run_with_input("solve --batch - --stream --time-limit 0", "K95,95 9\nK3 2\n");
    assert!(!ran.exits(3).status("UNKNOWN").prints("95:95\t9\tunknown\t").stdout.contains("K3"));
}

#[test]
fn rows_of_graphs_say_whether_the_information_bound_is_met() {
    // A path of three edges, K4, a star of three edges, and no edge.
    let graphs = "CU\nC~\nCF\nC?\n";
    let rows = |flags: &str| Sandbox::new().run_with_input(&format!("solve --graph - {flags}"), graphs);
    let least = "CU\t1\tsolvable\t3\t1\tyes\nC~\t3\tsolvable\t6\t2\tno\n\
                 CF\t2\tsolvable\t3\t1\tno\nC?\t0\tsolvable\t0\t0\tyes\n";
    rows("").exits(0).prints(&format!("state\tk\tverdict\tedges\tinformation_bound\tmeets_bound\n{least}"));
    assert_eq!(rows("--stream").exits(0).stdout, least);
    let met = |k: u32| {
        let report = rows(&format!("--k {k} --json")).exits(0).json();
        json!(report["queries"].as_array().unwrap().iter().map(|row| &row["meets_bound"]).collect_vec())
    };
    assert_eq!((met(1), met(2)), (json!([true, null, false, null]), json!([null, false, null, null])));
    let bad = Sandbox::new().run_with_input("solve --graph - --stream", "C\nCF\n");
    bad.exits(2).prints("C\t\terror\tline 1: this is not an edge").prints("\nCF\t2\t");
}

#[test]
fn a_batch_of_many_slices_has_one_report_and_one_certificate() {
    let sandbox = Sandbox::new();
    sandbox.write("queries", "K13 5\n".repeat(3000) + "K14 5\n");
    for flags in ["", "--time-limit 600 --cert all.cert"] {
        let report = sandbox.run(&format!("solve --batch queries --json {flags}")).exits(0).json();
        assert_eq!(
            (&report["status"], report["queries"].as_array().unwrap().len()),
            (&json!("VERIFIED"), 3001)
        );
        assert_eq!(report["queries"][3000]["verdict"], "unsolvable");
        assert!(report["certificate"]["steps"].as_u64() > Some(10));
    }
    sandbox.run("verify all.cert").exits(0).prints("K13 is solvable").prints("K14 is not solvable");
}

/// The proof of the last query is in a lemma file that has become a pipe. No signal ends the wait for that, so the
/// watchdog has to end the process.
#[test]
#[cfg(unix)]
fn the_rows_of_a_batch_survive_the_watchdog() {
    use std::io::Read;

    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("lemmas")).unwrap();
    sandbox.run("solve K14 --k 5 --cert lemmas/k14.cert").exits(0);
    // The first slices are more than a pipe holds, so the batch waits while the file is replaced.
    sandbox.write("queries", "K3 2\n".repeat(8192) + "K14 5\n");
    let mut child = sandbox.command("solve --batch queries --lemmas lemmas --json").spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    output.fill_buf().unwrap();
    let replace = ["-c", "rm lemmas/k14.cert && mkfifo lemmas/k14.cert"];
    assert!(sandbox.program("sh").args(replace).status().unwrap().success());
    let reader = std::thread::spawn(move || {
        let mut text = String::new();
        output.read_to_string(&mut text).map(|_| text)
    });
    // This returns once the batch has opened the pipe.
    let _silent = std::fs::File::options().write(true).open(sandbox.path("lemmas/k14.cert")).unwrap();
    crate::support::signal(&child, "INT");
    let report: Value = serde_json::from_str(&reader.join().unwrap().unwrap()).unwrap();
    assert_eq!((child.wait().unwrap().code(), &report["status"]), (Some(3), &json!("UNKNOWN")));
    let rows = report["queries"].as_array().unwrap();
    assert!(rows.len() > 6000 && rows.iter().all(|row| row["verdict"] == "solvable"), "{}", rows.len());
}
