//! Each kind of file that release 2 stored opens whole.

use serde_json::json;

use crate::release_1::with_files_of_release;

const REFUTED: &str = "39:8 is not solvable in 6 tests";

#[test]
fn the_fixtures_have_each_format() {
    let sandbox = with_files_of_release(2);
    for (name, start) in [
        ("cited.cert", "qgt-certificate 2\n"),
        ("store/steps.log", "qgt-store 2\n"),
        ("open-jobs/1.job", "qgt-job 2\n"),
        ("open-jobs/plan.json", r#"{"format":"qgt-plan 2""#),
        ("open-jobs/1.receipt", "qgt-receipt 1\n"),
        ("open-jobs/3.pieces.json", r#"{"format":"qgt-pieces 1""#),
        ("INDEX.txt", "qgt-index 1\n"),
    ] {
        assert!(sandbox.read(name).starts_with(start), "{name}");
    }
}

#[test]
fn a_certificate_that_cites_its_lemmas_verifies_and_serves_as_a_lemma() {
    let sandbox = with_files_of_release(2);
    sandbox.run("verify cited.cert lemmas").exits(0).prints(REFUTED);
    let report = sandbox.run("solve 39:8 --k 6 --lemmas cited.cert --lemmas lemmas --json").exits(0).json();
    assert_eq!((&report["status"], &report["search"]["cuts"]), (&json!("UNSOLVABLE"), &json!(0)));
}

#[test]
fn a_store_with_givens_resumes_whole() {
    let sandbox = with_files_of_release(2);
    let (names, steps) = (sandbox.names("store"), sandbox.read("store/steps.log").lines().count() - 1);
    let report = sandbox.run("solve 39:8 --k 6 --lemmas lemmas --store store --json").exits(0).json();
    assert_eq!((&report["store"]["reused"], &report["search"]["cuts"]), (&json!(steps), &json!(0)));
    assert_eq!(sandbox.names("store"), names, "nothing is moved aside");
}

/// Job 1 has a receipt, splitting settled job 2, and job 3 has one of its two pieces done.
#[test]
fn a_campaign_with_receipts_and_pieces_is_finished_and_proved_again() {
    let sandbox = with_files_of_release(2);
    sandbox.run("job open-jobs/3-2.job").exits(0).status("DONE");
    sandbox.run("merge open-jobs").exits(0).status("RECORDED").prints(REFUTED);
    let rechecked = sandbox.run("recheck open-jobs --keep open-jobs --json").exits(0).json();
    let receipts = sandbox.names("open-jobs").iter().filter(|name| name.ends_with(".receipt")).count();
    assert_eq!(rechecked["found"], receipts);
    sandbox.run("merge open-jobs --cert out.cert").exits(0).status("UNSOLVABLE");
    sandbox.run("verify out.cert").exits(0).prints(REFUTED);
}

#[test]
fn a_folder_of_evidence_is_kept_whole_and_extended() {
    let sandbox = with_files_of_release(2);
    let manifest = sandbox.read("evidence/manifest.tsv");
    let report = sandbox.run("evidence frontier-4.cert.zst --out evidence --cliques --json").exits(0).json();
    assert_eq!(report["steps"]["reused"], manifest.lines().count() - 1);
    assert!(sandbox.read("evidence/manifest.tsv").starts_with(&manifest));
}

/// The list names a stand-in for a further checker.
#[test]
fn a_list_of_checkers_counts_for_its_file_alone() {
    let report = with_files_of_release(2).run("results lemmas --json").exits(0).json();
    let checkers = [0, 1].map(|file| report["files"][file]["checkers"].clone());
    assert_eq!(checkers, [json!(["example-checker", "qgt-verify"]), json!(["qgt-verify"])]);
}

/// No command reads an index but the built-in one, which this command writes. So the same files give the same index.
#[test]
fn an_index_is_still_what_its_files_give() {
    let sandbox = with_files_of_release(2);
    let written = sandbox.run("lookup --from lemmas --from frontier-jobs --format index");
    assert_eq!(written.exits(0).stdout, sandbox.read("INDEX.txt"));
}
