//! `split`, `job` and `merge`.

mod campaigns;
mod stopped;

use std::fs;

use crate::support::Sandbox;

/// Splits into the directory `jobs`, and returns how many there are.
fn split(sandbox: &Sandbox, what: &str) -> u64 {
    sandbox.run(&format!("split {what} --out jobs --threads 1 --json")).exits(0).json()["jobs"]
        .as_u64()
        .unwrap()
}

/// Returns whether the job found a strategy.
fn run_job(sandbox: &Sandbox, number: u64) -> bool {
    sandbox.run(&format!("job jobs/{number}.job --threads 1 --json")).exits(0).json()["strategy"] == true
}

#[test]
fn merged_verdicts_equal_those_of_one_machine() {
    let mut jobs_run = 0;
    for (question, layout) in [
        ("K23 --k 6", ""),
        ("K22 --k 6", "--depth 3"),
        ("K39 --k 7", "--depth 1"),
        ("K38 --k 7", ""),
        ("78:11 --k 7", "--depth 2"),
        ("19:19,1:1^3 --k 6", "--depth 2"),
        ("16:1,12:2 --k 4", ""),
        ("2:1,1:1^2 --k 1", ""),
        ("1:1^3 --k 1", ""),
        ("K2 --k 0", ""),
        ("K3 --k 1", ""),
    ] {
        let sandbox = Sandbox::new();
        let jobs = split(&sandbox, &format!("{question} {layout} --jobs 3"));
        let found = (1..=jobs).inspect(|_| jobs_run += 1).any(|number| run_job(&sandbox, number));
        let merged = sandbox.run("merge jobs --cert out.cert --json").exits(0).json();
        assert_eq!(
            merged["status"],
            sandbox.run(&format!("solve {question} --json")).json()["status"],
            "{question}"
        );
        assert!(jobs == 0 || found == (merged["status"] == "SOLVABLE"), "{question}");
        sandbox.run("verify out.cert").exits(0);
    }
    assert!(jobs_run > 3, "{jobs_run}");
}

#[test]
fn a_merged_frontier_equals_that_of_one_machine() {
    for range in ["", "--m 3..6", "--m 9..40", "--m 30"] {
        let sandbox = Sandbox::new();
        let jobs = split(&sandbox, &format!("--frontier --k 5 {range} --jobs 3"));
        (1..=jobs).for_each(|number| _ = run_job(&sandbox, number));
        let merged = sandbox.run("merge jobs --cert merged.cert --json").exits(0).json();
        assert_eq!(merged["search"]["cuts"], 0);
        sandbox.run(&format!("frontier --k 5 {range} --cert whole.cert")).exits(0);
        let [merged, whole] =
            ["merged", "whole"].map(|name| sandbox.run(&format!("verify {name}.cert --json")).json());
        assert_eq!(merged["files"][0]["claims"], whole["files"][0]["claims"]);
    }
}

#[test]
fn merge_names_the_jobs_that_are_missing_damaged_or_forged() {
    let sandbox = Sandbox::new();
    assert_eq!(split(&sandbox, "--frontier --k 5 --m 2..5"), 4);
    (1..=2).for_each(|number| _ = run_job(&sandbox, number));
    let bytes = fs::read(sandbox.path("jobs/2.cert.zst")).unwrap();
    sandbox.write("jobs/2.cert.zst", &bytes[..bytes.len() / 2]);
    sandbox.write("jobs/3.cert.zst", "qgt-certificate 1\n1 no 5 4:4 mass\nfrontier 5 4 4 1\nend 2\n");
    let ran = sandbox.run("merge jobs --cert out.cert");
    ran.exits(3)
        .status("UNKNOWN")
        .prints("no result for 3 of 4 jobs")
        .prints("missing: jobs/2.job\nc missing: jobs/3.job");
    ran.prints("left out: jobs/2.cert.zst").prints("left out: jobs/3.cert.zst is not verified");
    assert!(!sandbox.path("out.cert").exists());
}

#[test]
fn a_refutation_needs_every_job_and_no_more_search() {
    let sandbox = Sandbox::new();
    assert_eq!(split(&sandbox, "70:13 --k 7 --depth 1 --jobs 2"), 2);
    assert!(!run_job(&sandbox, 2));
    assert_eq!(
        sandbox.run("merge jobs --json").exits(3).json()["missing"],
        serde_json::json!(["jobs/1.job"])
    );
    assert!(!run_job(&sandbox, 1));
    let merged = sandbox.run("merge jobs --threads 1 --json").exits(0).json();
    // Only the cuts of the root are enumerated, to list its hints.
    assert_eq!(
        (merged["status"].as_str(), merged["search"]["states"].as_u64()),
        (Some("UNSOLVABLE"), Some(1))
    );
}

#[test]
fn merge_names_a_job_that_was_copied_over_another() {
    for (goal, left) in
        [("70:13 --k 7 --depth 1", "the task `"), ("--frontier --k 5 --m 2..7", "the cell of m = 4")]
    {
        let sandbox = Sandbox::new();
        assert_eq!(split(&sandbox, &format!("{goal} --jobs 3")), 3);
        let second = sandbox.read("jobs/2.job");
        sandbox.write("jobs/2.job", sandbox.read("jobs/1.job"));
        (1..=3).for_each(|number| _ = run_job(&sandbox, number));
        for command in ["merge", "status"] {
            let ran = sandbox.run(&format!("{command} jobs"));
            ran.exits(2).complains(left).complains("jobs/1.job and jobs/2.job are the same job");
        }
        fs::remove_file(sandbox.path("jobs/2.job")).unwrap();
        sandbox.run("merge jobs").exits(2).complains("cannot read jobs/2.job");
        sandbox.write("jobs/2.job", second);
        sandbox.run("merge jobs").exits(3).prints("no result for 1 of 3 jobs").prints("missing: jobs/2.job");
        run_job(&sandbox, 2);
        assert_eq!(
            sandbox.run("merge jobs --json").exits(0).json()["missing_numbers"],
            serde_json::json!([])
        );
    }
}

#[test]
fn a_job_needs_only_its_file_and_the_lemmas() {
    let (sandbox, elsewhere) = (Sandbox::new(), Sandbox::new());
    split(&sandbox, "--frontier --k 4 --m 2");
    fs::copy(sandbox.path("jobs/1.job"), elsewhere.path("1.job")).unwrap();
    elsewhere.run("job 1.job").exits(2).complains("cannot read lemmas.cert.zst");
    fs::copy(sandbox.path("jobs/lemmas.cert.zst"), elsewhere.path("lemmas.cert.zst")).unwrap();
    elsewhere.run("job 1.job --time-limit 0").exits(3).status("UNKNOWN");
    elsewhere.run("job 1.job --cert lemmas.cert.zst").exits(2).complains("also an input");
    elsewhere.run("job 1.job").exits(0).status("DONE").prints("n(4,2) = 15");
}

#[test]
fn nothing_is_overwritten() {
    let sandbox = Sandbox::new();
    split(&sandbox, "K6 --k 3");
    sandbox.run("split K5 --k 3 --out jobs").exits(2).complains("jobs is not empty");
    sandbox.run("merge jobs --cert jobs/plan.json").exits(2).complains("also an input");
    sandbox.run("merge absent").exits(2).complains("cannot read absent/plan.json");
}

#[test]
fn a_job_that_watches_its_input_ends_with_it() {
    let sandbox = Sandbox::new();
    sandbox.write("1.job", "qgt-job 1\nfrontier 12 1 500\nend\n");
    // The signal comes before the run starts, or during it.
    let ran = sandbox.run("job 1.job --watch-stdin --threads 1 --time-limit 600");
    assert!(ran.code.is_none() || ran.exits(3).stdout.contains("interrupted"), "{ran:?}");
    assert!(!sandbox.path("1.cert.zst").exists());
}
