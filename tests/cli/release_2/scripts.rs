//! The arguments and environment variables that release 2 added to the scripts, tried with stand-ins as in
//! [release 1](crate::release_1::scripts).
#![cfg(target_os = "linux")]

use std::fs;

use crate::release_1::scripts::{assert_help_lists, checkout, shell, stand_in};

#[test]
fn regenerate_certs() {
    for (part, call) in [("eleven", "solve K330"), ("beyond", "solve K569"), ("cells", "--store elsewhere")] {
        let (_, calls) = shell(&checkout(), &format!("STORE=elsewhere scripts/regenerate-certs.sh {part}"));
        assert!(calls.contains(call), "{calls}");
    }
}

#[test]
fn compare_sat() {
    for (part, call) in [("depths", "--sat-depth 9"), ("encodings", "--time-limit 7")] {
        let (ran, calls) = shell(&checkout(), &format!("LIMIT=7 scripts/compare-sat.sh {part}"));
        ran.exits(0);
        assert!(calls.contains(call), "{calls}");
    }
}

#[test]
fn write_formulas() {
    let sandbox = checkout();
    stand_in(&sandbox, "qgt", r#"[ "$1" != frontier ] || echo "$3,9,9,max""#);
    for (arguments, last) in [("three 3", "--k 3 --format csv\n"), ("default", "--k 6 --format csv\n")] {
        let (ran, calls) = shell(&sandbox, &format!("scripts/write-formulas.sh {arguments}"));
        ran.exits(0);
        assert!(calls.ends_with(last), "{calls}");
    }
    let columns = "file,k,state,encoding,variables,constraints,answer,certificate";
    assert!(sandbox.read("three/manifest.csv").starts_with(columns));
    shell(&sandbox, "scripts/write-formulas.sh").0.exits(2);
}

#[test]
fn coq_verify_and_record_checker() {
    let sandbox = checkout();
    stand_in(&sandbox, "verify", r#"[ "$1" != false.cert ]"#);
    fs::create_dir_all(sandbox.path("target/proofs/extracted")).unwrap();
    fs::rename(sandbox.path("bin/verify"), sandbox.path("target/proofs/extracted/verify")).unwrap();
    sandbox.write("scripts/build-proofs.sh", "#!/bin/sh\n");
    for (arguments, code, call) in [
        ("certs", 0, "verify certs/small.cert.zst\n"),
        ("--apart a.cert b.cert", 0, "verify --apart a.cert b.cert\n"),
        ("--record certs", 0, "verify certs/small.cert.zst\n"),
        ("false.cert", 1, "verify false.cert\n"),
        ("--absent a.cert", 2, ""),
    ] {
        let (ran, calls) = shell(&sandbox, &format!("scripts/coq-verify.sh {arguments}"));
        assert_eq!((ran.code, calls.as_str()), (Some(code), call), "{ran:#?}");
    }
    shell(&sandbox, "scripts/record-checker.sh other certs/small.cert.zst").0.exits(0);
    let record = sandbox.read("certs/CHECKERS.txt");
    assert!(record.contains("small.cert.zst  coq-extracted\n") && record.contains("small.cert.zst  other\n"));
}

#[test]
fn check_proofs_and_build_proofs() {
    let sandbox = checkout();
    fs::create_dir(sandbox.path("proofs")).unwrap();
    ["coqc", "coqdep", "ocamlopt", "zstd", "flock"].iter().for_each(|tool| stand_in(&sandbox, tool, ""));
    // Failing ends the script once it has said what to build.
    stand_in(&sandbox, "make", "exit 42");
    for (argument, last) in [("", "Slow.vo\n"), ("--record", "Slow.vo\n"), ("--quick", "Quick.vo\n")] {
        let (ran, calls) = shell(&sandbox, &format!("JOBS=7 scripts/check-proofs.sh {argument}"));
        ran.exits(42);
        assert!(calls.contains("--jobs 7") && calls.ends_with(last), "{calls}");
    }
    shell(&sandbox, "scripts/check-proofs.sh --absent").0.exits(2);
}

#[test]
#[ignore = "needs python3"]
fn benchmarks_and_the_audit() {
    assert_help_lists(
        "scripts/benchmark.py",
        "--release-1 --cap hard-95-95 hard-97-93 hard-113-80 hard-293-23 hard-111-81 hard-78-25 hard-83-30 \
         hard-76-26 hard-192-136 hard-331 loose-500 loose-384",
    );
    assert_help_lists("scripts/benchmark_limits.py", "WORD --qgt --threads --mebibytes");
    assert_help_lists("scripts/audit_evidence.py", "certificate directory");
}

#[test]
#[ignore = "needs python3 with scripts/requirements.txt"]
fn run_jobs() {
    assert_help_lists(
        "scripts/run_jobs.py",
        "--cite-lemmas --lemmas --grace --split --receipts --sample --seed",
    );
}
