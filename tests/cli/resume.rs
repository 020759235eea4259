//! Each command that writes is stopped at seeded moments, by a signal or a kill, and run again. It has to leave
//! what a run leaves that was never stopped.
#![cfg(unix)]

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::thread::sleep;
use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::support::{Sandbox, signal};

const ROUNDS: usize = 4;
const CERTIFICATE: &str = "frontier --k 5 --cert in.cert";
const CAMPAIGN: &str = "split 70:13 --k 7 --depth 1 --jobs 2 --receipts --out jobs";
const FINISHED: &[&str] =
    &["split --frontier --k 5 --jobs 2 --receipts --out jobs", "job jobs/1.job", "job jobs/2.job"];

/// The commands that prepare each case, and the one that is stopped.
const CASES: &[(&[&str], &str)] = &[
    (&[], "solve K38 --k 7 --cert out.cert"),
    (&[], "frontier --k 6 --store work --cert resumed.cert"),
    (&[], "threshold --k 7 --store work --cert resumed.cert"),
    (
        &[CERTIFICATE, "frontier --k 6 --lemmas in.cert --cite-lemmas --store work"],
        "frontier --k 6 --store work --cert resumed.cert",
    ),
    (&[], "plan 100 --cert out.cert"),
    (&[], "split 70:13 --k 7 --depth 2 --jobs 300 --out jobs"),
    (&[CAMPAIGN], "split --job jobs/1.job --depth 1 --jobs 50"),
    (&[], "split --job wide.job --jobs 400"),
    (&[CAMPAIGN], "job jobs/1.job"),
    (FINISHED, "merge jobs --cert out.cert"),
    (FINISHED, "recheck jobs --keep proofs"),
    (&[CERTIFICATE], "evidence in.cert --out proofs --cliques"),
    (
        &[],
        "sat-solve K12,11 --k 5 --encoding cut --sat-depth 5 --no-prices --evidence proofs --cert out.cert",
    ),
    (&[CERTIFICATE], "shrink in.cert --cert out.cert"),
    (&["solve K22 --k 6 --cert in.cert"], "export in.cert --format html -o out.html"),
    (&[], "encode K5,4 --k 3 --encoding count -o out.cnf"),
];

/// What a command says if the run that was stopped had finished all its files.
const NOTHING_LEFT_TO_DO: [&str; 3] = ["a whole campaign", "split already", "the evidence of a certificate"];

/// Each file under `folder`, but for what may differ between two runs.
fn results(sandbox: &Sandbox, folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut found = BTreeMap::new();
    for name in sandbox.names(folder.to_str().unwrap()) {
        let path = folder.join(&name);
        let shown = path.to_str().unwrap();
        if name == "work"
            || name.starts_with("stopped-")
            || name.starts_with(".qgt-") && !name.ends_with("lock")
        {
            // A store and evidence that was set aside depend on the moment. The sweeper is at a temporary file.
        } else if sandbox.path(shown).is_dir() {
            found.extend(results(sandbox, &path));
        } else if name == "resumed.cert" {
            // A search that goes on from a store may find another proof of the same.
            let report = sandbox.run(&format!("verify {shown} --json")).exits(0).json();
            found.insert(shown.to_owned(), report["files"][0]["claims"].to_string().into_bytes());
        } else if name.ends_with(".receipt") {
            let text = sandbox.read(shown);
            found.insert(
                shown.to_owned(),
                text.lines().filter(|line| !line.contains("-seconds ")).collect::<String>().into(),
            );
        } else {
            found.insert(shown.to_owned(), fs::read(sandbox.path(shown)).unwrap());
        }
    }
    found
}

fn copy_of(original: &Sandbox) -> Sandbox {
    let copy = Sandbox::new();
    assert!(original.program("cp").args(["-R", "."]).arg(copy.path("")).status().unwrap().success());
    copy
}

#[test]
#[ignore = "slow"]
fn a_command_that_is_stopped_and_run_again_leaves_what_an_unstopped_one_does() {
    let (mut rng, mut stops) = (Rng::with_seed(23), 0);
    for (preparation, line) in CASES {
        let (prepared, line) = (Sandbox::new(), format!("{line} --threads 1"));
        // Splitting this job takes no search, so all its time goes into writing.
        prepared.write("wide.job", "qgt-job 1\nfrontier 12 1 400\nend\n");
        preparation.iter().for_each(|line| _ = prepared.run(&format!("{line} --threads 1")).exits(0));
        let (unstopped, started) = (copy_of(&prepared), Instant::now());
        unstopped.run(&line).exits(0);
        let (duration, expected) = (started.elapsed(), results(&unstopped, Path::new("")));

        for _ in 0..ROUNDS {
            let (sandbox, mut history) = (copy_of(&prepared), Vec::<(&str, Duration)>::new());
            for _ in 0..rng.usize(1..=2) {
                // Most of the writing comes late.
                let moment = duration.mul_f64(rng.f64().sqrt());
                let name = rng.choice(["KILL", "KILL", "TERM", "INT"]).unwrap();
                let mut child =
                    sandbox.command(&line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
                sleep(moment);
                signal(&child, name);
                stops += usize::from(matches!(child.wait().unwrap().code(), None | Some(3)));
                history.push((name, moment));
            }
            let again = sandbox.run(&line);
            let was_done = NOTHING_LEFT_TO_DO.iter().any(|text| again.stderr.contains(text));
            assert!(again.code == Some(0) || was_done, "`{line}` after {history:?}: {again:#?}");
            let found = results(&sandbox, Path::new(""));
            let differing =
                expected.keys().chain(found.keys()).filter(|&name| expected.get(name) != found.get(name));
            assert_eq!(Vec::from_iter(differing), [""; 0], "`{line}` after {history:?}");
        }
    }
    assert!(stops > CASES.len(), "only {stops} signals came in time");
}
