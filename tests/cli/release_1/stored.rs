//! Work that release 1 left half done can be finished.

use std::fs;

use serde_json::json;

use super::with_files_of_release;

#[test]
fn the_jobs_of_a_query_run_and_merge_with_a_released_result() {
    let sandbox = with_files_of_release(1);
    let waiting = sandbox.run("merge unsolvable-jobs --json").exits(3).json();
    assert_eq!(waiting["missing_numbers"], json!([1, 3]));
    for number in [1, 3] {
        sandbox.run(&format!("job unsolvable-jobs/{number}.job")).exits(0).status("DONE");
    }
    sandbox.run("merge unsolvable-jobs --cert out.cert").exits(0).status("UNSOLVABLE");
    sandbox.run("verify out.cert").exits(0).prints("78:11 is not solvable in 7 tests");
}

#[test]
fn the_jobs_of_a_clique_find_its_strategy() {
    let sandbox = with_files_of_release(1);
    for number in 1..=3 {
        sandbox.run(&format!("job solvable-jobs/{number}.job")).exits(0).status("DONE");
    }
    sandbox.run("merge solvable-jobs --cert out.cert").exits(0).status("SOLVABLE");
    sandbox.run("verify out.cert").exits(0).prints("K13 is solvable in 5 tests");
}

#[test]
fn the_jobs_of_a_frontier_run_and_merge_with_a_released_result() {
    let sandbox = with_files_of_release(1);
    let waiting = sandbox.run("merge frontier-jobs --json").exits(3).json();
    assert_eq!(waiting["missing_numbers"], json!([2, 3]));
    for number in [2, 3] {
        sandbox.run(&format!("job frontier-jobs/{number}.job")).exits(0).status("DONE");
    }
    let merged = sandbox.run("merge frontier-jobs --cert out.cert --json").exits(0).json();
    assert_eq!(merged["rows"], sandbox.run("frontier --k 5 --json").json()["rows"]);
    sandbox.run("verify out.cert").exits(0).prints("n(5,1) = 32").prints("n(5,11) = 11");
}

/// The store holds `frontier --k 5 --m 1..6`.
#[test]
fn a_store_resumes_whole() {
    let sandbox = with_files_of_release(1);
    let stored_steps = sandbox.read("store/steps.log").lines().count() - 1;
    let known = sandbox.run("frontier --k 5 --m 1..6 --store store --json").exits(0).json();
    assert_eq!(known["store"]["reused"], stored_steps);
    assert_eq!(known["search"]["cuts"], 0);

    let resumed = sandbox.run("frontier --k 5 --store store --json").exits(0).json();
    assert_eq!(resumed["rows"], sandbox.run("frontier --k 5 --json").json()["rows"]);
    for entry in fs::read_dir(sandbox.path("store")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(!name.starts_with("damaged") && !name.starts_with("rejected"), "{name} was moved aside");
    }
}
