//! Commands that write a folder: two at once, and again after a kill.
#![cfg(unix)]

use std::fs::{self, File};
use std::process::Child;

use crate::support::Sandbox;

const SPLIT: &str = "split --frontier --k 5 --out jobs --threads 1";

/// Starts a command, and returns once it has its lock and waits for a lemma that never comes.
fn stalled(sandbox: &Sandbox, line: &str) -> (Child, File) {
    assert!(sandbox.program("mkfifo").arg("pipe").status().unwrap().success());
    let child = sandbox.command(&format!("{line} --lemmas pipe")).spawn().unwrap();
    (child, File::options().write(true).open(sandbox.path("pipe")).unwrap())
}

fn kill((mut child, _pipe): (Child, File)) {
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_second_split_is_refused_until_the_first_has_ended_and_then_takes_over() {
    let (sandbox, unstopped) = (Sandbox::new(), Sandbox::new());
    let first = stalled(&sandbox, SPLIT);
    let second = sandbox.run(SPLIT);
    kill(first);
    second.exits(2).complains("jobs is in use by another qgt process");
    // What it would have left a little later, with more jobs than the next split makes.
    for name in ["lemmas.cert.zst", "1.job", "77.job", ".qgt.abcdef"] {
        sandbox.write(&format!("jobs/{name}"), "old");
    }
    for command in ["status", "merge"] {
        sandbox.run(&format!("{command} jobs")).exits(2).complains("the same `qgt split` command resumes");
    }
    sandbox.run(SPLIT).exits(0);
    unstopped.run(SPLIT).exits(0);
    assert_eq!(sandbox.names("jobs"), unstopped.names("jobs"));
    assert_eq!(sandbox.read("jobs/1.job"), unstopped.read("jobs/1.job"));
    sandbox.run(SPLIT).exits(2).complains("it holds a whole campaign");
}

#[test]
fn a_second_split_of_one_job_is_refused_and_that_of_another_is_not() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SPLIT} --jobs 2")).exits(0);
    let first = stalled(&sandbox, "split --job jobs/1.job");
    let [same, other] = [1, 2].map(|job| sandbox.run(&format!("split --job jobs/{job}.job --jobs 2")));
    kill(first);
    same.exits(2).complains("job 1 in jobs is in use by another qgt process");
    other.exits(0);
    sandbox.write("jobs/1-3.job", "old");
    sandbox.run("split --job jobs/1.job --jobs 2").exits(0);
    let ones =
        Vec::from_iter(sandbox.names("jobs").into_iter().filter(|name| !name.starts_with(['2', 'l', 'p'])));
    assert_eq!(ones, ["1-1.job", "1-2.job", "1.job", "1.pieces.json"]);
}

#[test]
fn a_split_leaves_alone_what_it_cannot_tell_for_its_own() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SPLIT} --time-limit 0")).exits(3);
    assert!(!sandbox.path("jobs").exists());
    sandbox.run(SPLIT).exits(0);
    fs::remove_file(sandbox.path("jobs/plan.json")).unwrap();
    let names = sandbox.names("jobs");
    for line in [SPLIT, "status jobs"] {
        sandbox.run(line).exits(2).complains("the split that wrote it was stopped");
    }
    assert_eq!(sandbox.names("jobs"), names);
}

#[test]
fn a_search_for_evidence_has_its_folder_to_itself_and_keeps_that_of_a_stopped_one() {
    let sandbox = Sandbox::new();
    let line = "sat-solve 5:3,2:2^3 --k 3 --encoding count --evidence proofs --threads 1";
    let first = stalled(&sandbox, line);
    let others = [line, "evidence absent.cert --out proofs"].map(|line| sandbox.run(line));
    kill(first);
    others.iter().for_each(|ran| _ = ran.exits(2).complains("proofs is in use by another qgt process"));

    sandbox.run(line).exits(0);
    let (mut names, manifest) = (sandbox.names("proofs"), sandbox.read("proofs/manifest.tsv"));
    // Until a search has its certificate, the role of a proof is unknown.
    sandbox
        .write("proofs/manifest.tsv", manifest.replace("needed", "unknown").replace("dead-end", "unknown"));
    sandbox.run(line).exits(0);
    assert_eq!((&sandbox.names("proofs/stopped-1"), sandbox.read("proofs/manifest.tsv")), (&names, manifest));
    names.push("stopped-1".to_owned());
    names.sort();
    assert_eq!(sandbox.names("proofs"), names);
}

#[test]
fn a_recheck_goes_on_from_the_kept_proofs_that_prove_their_receipts() {
    let sandbox = Sandbox::new();
    sandbox.run("split --frontier --k 5 --m 2..5 --receipts --out jobs").exits(0);
    (1..=4).for_each(|job| _ = sandbox.run(&format!("job jobs/{job}.job")).exits(0));
    let reused = || {
        let report = sandbox.run("recheck jobs --keep kept --json").exits(0).json();
        [0, 1, 2, 3].map(|row| report["receipts"][row]["reused"] == true)
    };
    assert_eq!(reused(), [false; 4]);
    let kept = |job: u32| format!("kept/{job}.rechecked.cert.zst");
    fs::copy(sandbox.path(&kept(1)), sandbox.path(&kept(2))).unwrap();
    // One proves its claim from itself, and one by a rule that does not apply.
    for (job, rule) in [(3, "given"), (4, "mass")] {
        let receipt = sandbox.read(&format!("jobs/{job}.receipt"));
        let claim = receipt.lines().find_map(|line| line.strip_prefix("claim ")).unwrap();
        sandbox.write(
            &kept(job),
            format!("qgt-certificate 2\n1 {claim} {rule}\n2 {claim} contains 1\nclaim 2\nend 3\n"),
        );
    }
    assert_eq!(reused(), [true, false, false, false]);
    assert_eq!(reused(), [true; 4]);
}

#[test]
fn the_store_of_a_job_does_not_bind_it_to_givens_that_its_campaign_lacks() {
    let sandbox = Sandbox::new();
    sandbox.write("false.cert", "qgt-certificate 1\n1 no 5 3:3 mass\nclaim 1\nend 2\n");
    sandbox.run("solve K3 --k 2 --lemmas false.cert --cite-lemmas --store work").exits(0);
    sandbox.run("split --frontier --k 6 --m 7 --cite-lemmas --out last").exits(0);
    sandbox.run("job last/1.job --store work").exits(0);
    sandbox.run("merge last").exits(0).status("VERIFIED");
}
