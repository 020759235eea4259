//! Campaigns whose jobs take their lemmas as given: linked results, receipts, pieces, `status` and `recheck`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Sandbox, repository};

/// Needs a search below its first test.
const REFUTED: &str = "70:13 --k 7 --depth 1";
const CONCLUSION: &str = "70:13 is not solvable in 7 tests";

/// A sandbox with the frontier of six tests in the folder `lemmas`, and a campaign in `jobs` that cites it.
fn campaign(what: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("lemmas")).unwrap();
    fs::copy(repository("certs/frontier-6.cert.zst"), sandbox.path("lemmas/six.cert.zst")).unwrap();
    sandbox.run(&format!("split {what} --lemmas lemmas --out jobs --threads 1")).exits(0);
    sandbox
}

fn missing(sandbox: &Sandbox, flags: &str) -> Vec<String> {
    let status = sandbox.run(&format!("status jobs {flags} --json")).exits(0).json();
    serde_json::from_value(status["missing"].clone()).unwrap()
}

/// Runs the missing jobs, until one finds a strategy.
fn finish(sandbox: &Sandbox) {
    let finds_strategy = |job: &String| {
        sandbox.run(&format!("job {job} --threads 1 --json")).exits(0).json()["strategy"] == true
    };
    let _ = missing(sandbox, "").iter().any(finds_strategy);
}

fn names(sandbox: &Sandbox, ending: &str) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path("jobs")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.filter(|name| name.ends_with(ending)).collect();
    names.sort();
    names
}

/// A receipt with these `claim` and `given` lines.
fn receipt(statements: &str) -> String {
    let costs = "steps 1\nbytes 1\ncpu-seconds 1\nwall-seconds 1";
    format!("qgt-receipt 1\nversion 0\ncommand none\n{costs}\n{statements}\nend\n")
}

#[test]
fn linked_results_prove_nothing_alone_and_the_goal_together() {
    let sandbox = campaign(&format!("{REFUTED} --jobs 2"));
    finish(&sandbox);
    sandbox.run("verify jobs/1.cert.zst").exits(1).status("NOT VERIFIED");

    let merged = sandbox.run("merge jobs --json").exits(0).json();
    assert_eq!(merged["status"], "UNSOLVABLE");
    assert!(merged["linked_files"].as_u64() >= Some(3), "{merged}");
    assert_eq!((&merged["missing"], &merged["missing_numbers"]), (&json!([]), &json!([])));
    sandbox.run("merge jobs --cert top.cert --cite-lemmas").exits(0).status("UNSOLVABLE");
    sandbox.run("verify top.cert").exits(1);
    sandbox.run("verify top.cert jobs lemmas").exits(0).prints(CONCLUSION);
    sandbox.run("merge jobs --cert whole.cert").exits(0).status("UNSOLVABLE");
    assert!(sandbox.read("whole.cert").starts_with("qgt-certificate 1\n"));
    sandbox.run("verify whole.cert").exits(0).prints(CONCLUSION);
}

#[test]
fn only_a_merge_needs_the_lemma_files_and_it_verifies_them() {
    let sandbox = campaign(&format!("{REFUTED} --jobs 2"));
    assert!(sandbox.read("jobs/plan.json").contains(r#""lemmas":["../lemmas"]"#));
    fs::rename(sandbox.path("lemmas"), sandbox.path("moved")).unwrap();
    finish(&sandbox);
    sandbox.run("merge jobs").exits(2).complains("Pass the --lemmas that split had");
    sandbox.run("merge jobs --lemmas moved").exits(0).status("UNSOLVABLE");

    // It implies every refutation of six tests or fewer.
    fs::create_dir(sandbox.path("false")).unwrap();
    let steps = "1 no 6 1:1 mass\n2 yes 0 K4000 edge\nclaim 1\nend 3\n";
    sandbox.write("false/all.cert", format!("qgt-certificate 1\n{steps}"));
    fs::create_dir(sandbox.path("lemmas")).unwrap();
    fs::copy(sandbox.path("false/all.cert"), sandbox.path("lemmas/all.cert")).unwrap();
    for flags in ["", "--cert out.cert"] {
        sandbox.run(&format!("merge jobs {flags}")).exits(1).complains("all.cert is not verified");
    }
}

#[test]
fn a_forged_result_is_left_out_however_it_would_be_merged() {
    let sandbox = campaign(&format!("{REFUTED} --jobs 2 --receipts"));
    sandbox.run("job jobs/1.job --cert jobs/1.cert.zst").exits(0);
    let job = sandbox.read("jobs/2.job");
    let states = job.lines().filter_map(|line| line.strip_suffix("@6")?.rsplit(' ').next());
    let states: Vec<&str> = states.collect();
    let count = states.len();
    for (rule, fault) in [("mass", "jobs/2.cert.zst is not verified"), ("given", "is open")] {
        let steps = (1..).zip(&states).map(|(id, state)| format!("{id} no 6 {state} {rule}\n"));
        let drawn = (1..)
            .zip(&states)
            .map(|(id, state)| format!("{0} no 6 {state} contains {id}\nclaim {0}\n", count + id));
        let records: String = steps.chain(drawn).collect();
        sandbox.write("jobs/2.cert.zst", format!("qgt-certificate 2\n{records}end {}\n", 3 * count));
        sandbox.run("status jobs").exits(0).status("READY");
        for flags in ["", "--cert out.cert", "--cert out.cert --cite-lemmas"] {
            let ran = sandbox.run(&format!("merge jobs {flags}"));
            ran.exits(3).status("UNKNOWN").prints("missing: jobs/2.job").prints(fault);
            assert!(!sandbox.path("out.cert").exists());
        }
    }
}

#[test]
fn receipts_yield_a_record_and_no_verdict_until_they_are_proved_again() {
    let sandbox = campaign(&format!("{REFUTED} --jobs 2 --receipts"));
    finish(&sandbox);
    assert_eq!(names(&sandbox, ".zst"), ["lemmas.cert.zst"]);
    assert!(sandbox.read("jobs/1.receipt").contains("\ncommand qgt job 1.job --receipt --threads 1\n"));

    let ran = sandbox.run("merge jobs --cert top.cert --sat-exit-codes");
    ran.exits(0).status("RECORDED").prints(&format!("checked, not stored: {CONCLUSION}"));
    assert!(!ran.stdout.to_lowercase().contains("verified"), "{ran:?}");
    for paths in
        ["jobs/1.receipt", "top.cert jobs lemmas", "top.cert jobs/1.receipt jobs/2.receipt jobs lemmas"]
    {
        sandbox.run(&format!("verify {paths}")).exits(1).status("NOT VERIFIED");
    }

    sandbox.run("recheck jobs/1.receipt --keep jobs").exits(0).status("RECHECKED");
    assert_eq!(sandbox.run("merge jobs --json").exits(0).json()["receipts"], 1);
    sandbox.run("recheck jobs --keep jobs").exits(0).prints("2 of 2 receipts proved again");
    sandbox.run("merge jobs --sat-exit-codes").exits(20).status("UNSOLVABLE");
    sandbox.run("verify top.cert jobs lemmas").exits(0).prints(CONCLUSION);
}

#[test]
fn a_strategy_is_stored_even_among_receipts() {
    let sandbox = Sandbox::new();
    sandbox.run("split K38 --k 7 --depth 1 --jobs 2 --receipts --out jobs --threads 1").exits(0);
    sandbox.run("split --job jobs/1.job --depth 1 --jobs 3").exits(0);
    finish(&sandbox);
    sandbox.run("merge jobs --cert out.cert").exits(0).status("SOLVABLE");
    sandbox.run("verify out.cert").exits(0).prints("K38 is solvable in 7 tests");
}

#[test]
fn a_frontier_from_receipts_and_pieces_equals_that_of_one_machine() {
    let sandbox = Sandbox::new();
    sandbox.run("split --frontier --k 5 --jobs 2 --receipts --out jobs").exits(0);
    sandbox.run("split --job jobs/1.job").exits(0).prints("jobs/1-1.job to jobs/1-");
    sandbox.run("split --job jobs/1.job").exits(2).complains("it has been split already");
    sandbox.run("split --job jobs/1-2.job").exits(2).complains("it is one cell");
    finish(&sandbox);
    let recorded = sandbox.run("merge jobs --json").exits(0).json();
    assert_eq!((&recorded["status"], &recorded["rows"]), (&json!("RECORDED"), &Value::Null));
    sandbox.run("recheck jobs --keep jobs").exits(0);
    let merged = sandbox.run("merge jobs --json").exits(0).json();
    assert_eq!(merged["status"], "VERIFIED");
    assert_eq!(merged["rows"], sandbox.run("frontier --k 5 --json").json()["rows"]);
}

#[test]
fn a_lemma_closes_the_cell_of_a_frontier() {
    let sandbox = Sandbox::new();
    sandbox.run("split --frontier --k 5 --m 5 --out jobs").exits(0);
    sandbox.run("merge jobs").exits(3);
    sandbox.run("solve 22:5 --k 5 --cert yes.cert").exits(0);
    sandbox.run("solve 23:5 --k 5 --cert no.cert").exits(0);
    sandbox.run("status jobs --lemmas yes.cert --lemmas no.cert").exits(0).status("READY");
    sandbox.run("merge jobs --lemmas yes.cert --lemmas no.cert").exits(0).prints("n(5,5) = 22");
}

#[test]
fn pieces_of_pieces_take_the_place_of_a_job() {
    for (flags, status) in [("", "UNSOLVABLE"), ("--cite-lemmas", "UNSOLVABLE"), ("--receipts", "RECORDED")] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("split {REFUTED} --jobs 2 {flags} --out jobs --threads 1")).exits(0);
        sandbox.run("split --job jobs/2.job --jobs 2").exits(0);
        sandbox.run("split --job jobs/2-1.job --jobs 2").exits(0);
        let waiting = sandbox.run("merge jobs --json").exits(3).json();
        assert_eq!(
            waiting["missing"],
            json!(["jobs/1.job", "jobs/2-1-1.job", "jobs/2-1-2.job", "jobs/2-2.job"])
        );
        assert_eq!(waiting["missing_numbers"], json!([1, 2]));
        sandbox.run("split --job jobs/1.job --depth 1 --jobs 2 --threads 1").exits(0);
        assert!(sandbox.read("jobs/1.pieces.json").contains("take"));
        sandbox.run("split --job jobs/1-1.job --depth 2 --jobs 2 --threads 1").exits(0);
        finish(&sandbox);
        sandbox.run("merge jobs --cert out.cert").exits(0).status(status).prints(CONCLUSION);
    }
}

#[test]
fn a_job_resumes_from_a_store_of_givens_and_so_does_its_split() {
    let sandbox = campaign(&format!("{REFUTED} --jobs 1 --receipts"));
    let line = "job jobs/1.job --store store --threads 1 --json";
    assert_ne!(sandbox.run(line).exits(0).json()["search"]["states"], 0);
    let resumed = sandbox.run(line).exits(0).json();
    assert_eq!((&resumed["search"]["states"], &resumed["store"]["added"]), (&json!(0), &json!(0)));
    fs::remove_file(sandbox.path("jobs/1.receipt")).unwrap();
    sandbox.run("split --job jobs/1.job --store store").exits(0).prints("splitting has settled jobs/1.job");
    sandbox.run("merge jobs").exits(0).status("RECORDED");
}

#[test]
fn jobs_in_order_start_with_the_lightest_child() {
    let sandbox = Sandbox::new();
    sandbox.run("split K39 --k 7 --depth 1 --in-order --jobs 2 --out jobs --threads 1").exits(0);
    let widths = |job: &str| -> Vec<u32> {
        let text = sandbox.read(job);
        text.lines().filter_map(|line| line.strip_prefix("task ")?.split(':').next()?.parse().ok()).collect()
    };
    assert_eq!([widths("jobs/1.job"), widths("jobs/2.job")].concat(), [22, 21, 20]);
}

/// The lemmas refute the mixed child of the test that takes too many items, as well as its pure child.
#[test]
fn lemmas_alone_can_refute_a_clique() {
    let sandbox = campaign("K39 --k 7");
    sandbox.run("merge jobs").exits(0).status("UNSOLVABLE");
}

#[test]
fn recheck_names_each_receipt_that_does_not_hold() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("jobs")).unwrap();
    sandbox.run("recheck jobs").exits(2).complains("jobs holds no receipt");
    for (name, statements) in [
        ("true", "claim no 5 K14"),
        ("cites", "claim no 5 K15\ngiven no 5 K14"),
        ("false", "claim no 5 K13"),
        ("own", "claim no 6 K20\ngiven no 6 K20"),
        ("open", "claim no 4 K9\ngiven no 9 3:3"),
    ] {
        sandbox.write(&format!("jobs/{name}.receipt"), receipt(statements));
    }
    let ran = sandbox.run("recheck jobs --keep proofs");
    ran.exits(1).status("FAILED").prints("2 of 5 receipts proved again");
    ran.prints("false.receipt fails: it says that K13 is not solvable in 5 tests, and the opposite follows");
    ran.prints("own.receipt fails: its given that K20").prints("open.receipt fails: its given that 3:3");
    assert_eq!(fs::read_dir(sandbox.path("proofs")).unwrap().count(), 2);
    sandbox.run("verify proofs").exits(0).prints("K15 is not solvable in 5 tests");

    let sample = |seed| sandbox.run(&format!("recheck jobs --sample 2 --seed {seed} --json")).json();
    let paths = |seed| [0, 1, 2].map(|row| sample(seed)["receipts"][row]["path"].clone());
    assert!(paths(1) == paths(1) && paths(1)[1].is_string() && paths(1)[2].is_null());
    sandbox.run("recheck jobs/true.receipt --time-limit 0 --sat-exit-codes").exits(3).status("UNKNOWN");
}

#[test]
fn the_estimate_comes_from_the_receipts_of_the_sample_alone() {
    let sandbox = campaign(&format!("{REFUTED} --receipts"));
    let (all, sample) = (missing(&sandbox, ""), missing(&sandbox, "--sample 10"));
    assert!(all.len() > 10 && sample.len() == 10);
    let other = all.iter().find(|job| !sample.contains(job)).unwrap();
    for (job, seconds) in [(other, 1000)].into_iter().chain(sample.iter().zip(1..)) {
        assert!(sandbox.run("status jobs --sample 10 --json").json()["estimate"].is_null());
        let text = sandbox.read(job);
        let state = text.lines().find_map(|line| line.strip_suffix("@6")?.rsplit(' ').next()).unwrap();
        let text = receipt(&format!("claim no 6 {state}"))
            .replace("cpu-seconds 1", &format!("cpu-seconds {seconds}"));
        sandbox.write(&job.replace(".job", ".receipt"), text);
    }
    let status = sandbox.run("status jobs --sample 10 --json").exits(0).json();
    assert_eq!((&status["status"], &status["cpu_seconds"]), (&json!("OPEN"), &json!(1055.0)));
    let [low, total, high] =
        ["low", "cpu_seconds", "high"].map(|key| status["estimate"][key].as_f64().unwrap());
    assert!(55.0 < low && low < total && total == 5.5 * all.len() as f64 && total < high, "{status}");
}

/// The fixture has `qgt-plan 2`, `qgt-job 2`, `qgt-pieces 1` and `qgt-receipt 1`, and is never regenerated.
#[test]
fn a_stored_campaign_can_be_finished() {
    let sandbox = Sandbox::new();
    for folder in ["jobs", "lemmas"] {
        fs::create_dir(sandbox.path(folder)).unwrap();
        for entry in fs::read_dir(repository("tests/fixtures/campaign-2").join(folder)).unwrap() {
            let entry = entry.unwrap();
            fs::copy(entry.path(), sandbox.path(folder).join(entry.file_name())).unwrap();
        }
    }
    assert_eq!(missing(&sandbox, ""), ["jobs/2-2.job", "jobs/3.job"]);
    finish(&sandbox);
    sandbox.run("merge jobs").exits(0).status("RECORDED").prints(CONCLUSION);
    sandbox.run("recheck jobs").exits(0);
}
