//! Folders of lemmas, of which a run checks only what it uses.

use std::fs;

use crate::support::{Sandbox, repository};

/// A false statement, which a run rejects if it ever looks at the proof.
const FORGED: &str = "qgt-certificate 1\n1 no 5 10:10 mass\nclaim 1\nend 2\n";

/// Proves one step from a given that `frontier-5.cert.zst` discharges.
const LINKED: &str = "qgt-certificate 2\n1 no 5 12:11 given\n2 no 5 13:11,2:1 contains 1\nclaim 2\nend 3\n";

/// A sandbox whose folder `lemmas` holds the five-test frontier.
fn with_lemmas() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("lemmas")).unwrap();
    fs::copy(repository("certs/frontier-5.cert.zst"), sandbox.path("lemmas/frontier-5.cert.zst")).unwrap();
    sandbox
}

#[test]
fn a_folder_answers_without_search_and_the_certificate_stands_alone() {
    let sandbox = with_lemmas();
    for (state, status) in [("K11,11", "SOLVABLE"), ("K12,11", "UNSOLVABLE")] {
        let report =
            sandbox.run(&format!("solve {state} --k 5 --lemmas lemmas --cert new.cert --json")).json();
        assert_eq!((&report["status"], &report["search"]["states"]), (&status.into(), &0.into()), "{report}");
        assert!(sandbox.read("new.cert").starts_with("qgt-certificate 1\n"));
        sandbox.run("verify new.cert").exits(0).status("VERIFIED");
    }
}

#[test]
fn a_search_may_rest_on_lemmas_one_level_down() {
    let sandbox = with_lemmas();
    sandbox.run("solve K20,19 --k 6 --lemmas lemmas --cert new.cert").status("UNSOLVABLE");
    sandbox.run("verify new.cert").exits(0);
}

#[test]
fn a_proof_that_is_not_used_is_not_checked() {
    let sandbox = with_lemmas();
    sandbox.write("lemmas/forged.cert", FORGED);
    sandbox.run("solve K8 --k 4 --lemmas lemmas").exits(0).status("SOLVABLE");
}

#[test]
fn a_false_lemma_that_is_used_gives_no_verdict_and_is_named() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("lemmas")).unwrap();
    sandbox.write("lemmas/forged.cert", FORGED);
    let ran = sandbox.run("solve K10,10 --k 5 --lemmas lemmas --cert new.cert");
    ran.exits(1).complains("lemmas/forged.cert is not verified");
    assert!(!ran.stdout.contains("SOLVABLE") && !sandbox.path("new.cert").exists());
}

#[test]
fn lemmas_may_rest_on_each_other() {
    let sandbox = with_lemmas();
    sandbox.write("lemmas/linked.cert", LINKED);
    sandbox.run("solve 13:11,2:1 --k 5 --lemmas lemmas --cert new.cert").status("UNSOLVABLE");
    sandbox.run("verify new.cert").exits(0);
}

#[test]
fn a_lemma_with_an_open_given_is_refused_if_named_and_left_out_of_a_folder() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("lemmas")).unwrap();
    sandbox.write("lemmas/linked.cert", LINKED);
    let open = "its given that 12:11 is not solvable in 5 tests";
    sandbox.run("solve K8 --k 4 --lemmas lemmas/linked.cert").exits(1).complains(open);
    sandbox.run("solve K8 --k 4 --lemmas lemmas").exits(0).complains("is left out").complains(open);
}

#[test]
fn a_certificate_does_not_replace_a_lemma_in_a_folder() {
    let ran = with_lemmas().run("solve K8 --k 4 --lemmas lemmas --cert lemmas/frontier-5.cert.zst");
    ran.exits(2).complains("also an input");
}

#[test]
fn stored_steps_wait_for_their_lemmas_and_the_rest_are_kept() {
    let sandbox = with_lemmas();
    let with = "solve K20,19 --k 6 --lemmas lemmas --store work --threads 1 --json";
    let stored = sandbox.run(with).exits(0).json()["store"]["added"].as_u64().unwrap();
    assert!(sandbox.read("work/steps.log").starts_with("qgt-store 2\n"));

    let without = "solve K13 --k 5 --store work --json";
    let ran = sandbox.run(without);
    let kept =
        ran.exits(0).complains("wait in work/waiting-1.log").json()["store"]["reused"].as_u64().unwrap();
    assert!(0 < kept && kept < stored, "{kept} of {stored}");
    assert!(sandbox.read("work/steps.log").starts_with("qgt-store 1\n"));
    assert_eq!(sandbox.run(without).exits(0).stderr, "");

    let resumed = sandbox.run(with);
    assert_eq!((&resumed.exits(0).json()["search"]["states"], &*resumed.stderr), (&0.into(), ""));
    assert_eq!(sandbox.names("work"), ["lock", "steps.log"]);
    sandbox.run("solve K20,19 --k 6 --store work").exits(0).status("UNSOLVABLE");
}

#[test]
fn a_false_or_unused_lemma_does_not_bind_a_store() {
    for (first, code) in [("12:11 --k 5", 1), ("K8 --k 4", 0)] {
        let sandbox = Sandbox::new();
        fs::create_dir(sandbox.path("L")).unwrap();
        sandbox.write("L/false.cert", "qgt-certificate 1\n1 yes 5 12:11 edge\nclaim 1\nend 2\n");
        sandbox.run("solve K13 --k 5 --store s").exits(0);
        sandbox.run(&format!("solve {first} --lemmas L --store s")).exits(code);
        sandbox.run("solve K13 --k 5 --store s").exits(0).prints("search: 0 states");
        sandbox.run("solve 12:11 --k 5 --store s").exits(0).status("UNSOLVABLE");
        assert!(!sandbox.path("s/rejected-1.log").exists());
    }
}

#[test]
fn a_file_of_a_folder_that_is_no_certificate_is_left_out_with_a_warning() {
    let sandbox = with_lemmas();
    let whole = fs::read(sandbox.path("lemmas/frontier-5.cert.zst")).unwrap();
    sandbox.write("lemmas/empty.cert.zst", "");
    sandbox.write("lemmas/notes.txt.zst", zstd::encode_all(&b"to do\n"[..], 1).unwrap());
    sandbox.write("lemmas/torn.cert.zst", &whole[..whole.len() / 2]);
    for line in ["solve K12,11 --k 5", "plan 20", "split K20,19 --k 6 --out jobs", "status jobs"] {
        let ran = sandbox.run(&format!("{line} --lemmas lemmas"));
        for name in ["empty.cert.zst", "notes.txt.zst", "torn.cert.zst"] {
            ran.exits(0).complains(&format!("left out of the lemmas: lemmas/{name}"));
        }
    }
    sandbox.run("solve K12,11 --k 5 --lemmas lemmas --lemmas lemmas/empty.cert.zst --cite-lemmas").exits(1);
    sandbox.run("verify lemmas").exits(1).status("NOT VERIFIED");
}

/// A prover indexes its lemmas at its first question, and reads a proof only when it needs it.
#[test]
fn a_lemma_that_changes_during_a_run_is_said_to_have_changed() {
    for replacement in
        [Some("certs/frontier-6.cert.zst"), Some("certs/frontier-4.cert.zst"), Some("LICENSE"), None]
    {
        let sandbox = with_lemmas();
        let mut options = qgt::Options::default();
        options.lemmas.push(sandbox.path("lemmas"));
        let mut prover = qgt::Prover::new(options).unwrap();
        prover.solve(&"K3".parse().unwrap(), 2).unwrap();
        let lemma = sandbox.path("lemmas/frontier-5.cert.zst");
        fs::remove_file(&lemma).unwrap();
        replacement.into_iter().for_each(|file| _ = fs::copy(repository(file), &lemma).unwrap());
        let message = prover.solve(&"12:11".parse().unwrap(), 5).unwrap_err().to_string();
        assert!(message.contains("frontier-5.cert.zst has changed"), "{message}");
    }
}

#[test]
fn a_certificate_that_cites_is_a_proof_only_with_its_lemmas() {
    let sandbox = with_lemmas();
    for (state, status) in [("K19,19", "SOLVABLE"), ("K20,19", "UNSOLVABLE")] {
        let solve = format!("solve {state} --k 6 --lemmas lemmas --cite-lemmas --cert cited.cert");
        sandbox.run(&solve).status(status).prints("only together with lemmas/frontier-5.cert.zst");
        assert!(sandbox.read("cited.cert").starts_with("qgt-certificate 2\n"));
        let alone = sandbox.run("verify cited.cert");
        alone.exits(1).status("NOT VERIFIED").prints("is open");
        assert!(!alone.stdout.contains("cited.cert: "), "{alone:#?}");
        let linked = sandbox.run("verify cited.cert lemmas --json").exits(0).json();
        assert_eq!(linked["files"][0]["rests_on"][0], "lemmas/frontier-5.cert.zst");
    }
}

#[test]
fn a_certificate_that_uses_no_lemma_stays_at_version_1() {
    let sandbox = with_lemmas();
    sandbox.run("solve 1:1^4 --k 1 --lemmas lemmas --cite-lemmas --cert new.cert").status("UNSOLVABLE");
    assert!(sandbox.read("new.cert").starts_with("qgt-certificate 1\n"));
}

#[test]
fn a_false_lemma_cannot_be_cited() {
    let sandbox = Sandbox::new();
    sandbox.write("forged.cert", FORGED);
    let ran = sandbox.run("solve K10,10 --k 5 --lemmas forged.cert --cite-lemmas --cert new.cert");
    ran.exits(1).complains("forged.cert is not verified");
    assert!(!sandbox.path("new.cert").exists());
}

#[test]
fn verify_names_the_other_file_of_a_circle() {
    let sandbox = Sandbox::new();
    let circular = "qgt-certificate 2\n1 no 5 10:10 given\n2 no 5 10:10 contains 1\nclaim 2\nend 3\n";
    sandbox.write("a.cert", circular);
    sandbox.write("b.cert", circular);
    sandbox.run("verify a.cert").exits(1).status("NOT VERIFIED").prints("its own");
    sandbox.run("verify .").exits(1).status("NOT VERIFIED").prints("in a circle").prints("(./b.cert)");
}

#[test]
fn a_file_that_is_wrong_discharges_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("forged.cert", FORGED);
    sandbox.write("linked.cert", LINKED);
    let report = sandbox.run("verify linked.cert forged.cert --json").exits(1).json();
    assert_eq!(report["files"][0]["verified"], false);
    assert!(report["files"][0]["reason"].as_str().unwrap().contains("is open"), "{report}");
}

#[test]
fn a_folder_with_no_certificate_is_not_verified() {
    Sandbox::new().run("verify .").exits(2).status("NOT VERIFIED").prints("holds no certificate");
}

#[test]
fn a_file_with_a_given_cannot_be_played_or_verified_by_the_library() {
    let sandbox = Sandbox::new();
    let assumed = "qgt-certificate 2\n1 yes 1 K9 given\nclaim 1\nend 2\n";
    sandbox.write("assumed.cert", assumed);
    sandbox.run("export assumed.cert --format dot").exits(1).complains("not discharged");
    assert!(qgt::verify(assumed.as_bytes()).unwrap_err().to_string().contains("not discharged"));
}

#[test]
fn a_store_of_version_2_opens_whole() {
    let sandbox = with_lemmas();
    let log = fs::read_to_string(repository("tests/fixtures/version-2.store/steps.log")).unwrap();
    fs::create_dir(sandbox.path("work")).unwrap();
    sandbox.write("work/steps.log", &log);
    let report = sandbox.run("solve K20,19 --k 6 --lemmas lemmas --store work --json").exits(0).json();
    assert_eq!(report["store"]["reused"], log.lines().count() - 1);
}
