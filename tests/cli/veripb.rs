//! `evidence --format veripb`.

use std::fs;

use itertools::Itertools;

use crate::evidence::{manifest, tool, with_certificate, with_example};
use crate::support::{Sandbox, repository};

const WRITE: &str = "evidence in.cert --out proofs --format veripb";

/// The formula with the row of this inequality made harmless.
fn weakened(formula: &str, inequality: &str) -> String {
    let range = formula.lines().find_map(|line| line.strip_suffix(&format!(": {inequality}"))).unwrap();
    let number: usize = range.rsplit('-').next().unwrap().parse().unwrap();
    let row = formula.lines().filter(|line| !line.starts_with('*')).nth(number - 1).unwrap();
    formula.replace(row, &row.replace(">= -268435456", ">= -368435456"))
}

#[test]
fn each_step_gets_both_files_and_is_unchecked_without_a_checker() {
    let sandbox = with_certificate("frontier-5");
    sandbox
        .run(WRITE)
        .exits(0)
        .status("UNCHECKED")
        .prints("VeriPB proofs")
        .prints("--checker-command veripb");
    let rows = manifest(&sandbox);
    assert!(rows.len() > 1);
    for row in &rows {
        let formula = sandbox.read(&format!("proofs/{}.opb", row["name"]));
        assert!(
            formula
                .starts_with(&format!("* #variable= {} #constraint= {}", row["variables"], row["clauses"]))
        );
        assert!(sandbox.read(&format!("proofs/{}.pbp", row["name"])).contains("conclusion UNSAT"));
    }
    sandbox.run(WRITE).exits(0).prints("0 written");
    sandbox.run("evidence in.cert --out proofs").exits(2).complains("already holds VeriPB proofs");
}

#[cfg(unix)]
#[test]
fn a_checker_must_confirm_a_refutation() {
    let sandbox = with_example();
    let checked_by = |script: &str| {
        let command = format!("sh -c '{script}' {{opb}} {{proof}}");
        crate::evidence::run_with(&sandbox, &format!("{WRITE} --checker-command"), &command)
    };
    checked_by("echo s VERIFIED NO CONCLUSION").exits(1).complains("s VERIFIED NO CONCLUSION");
    checked_by(r#"grep -q constraint "$0" && echo s VERIFIED UNSATISFIABLE"#).exits(0).status("CHECKED");
}

#[test]
fn a_certificate_with_no_case_analysis_says_so() {
    for (question, cause) in [("K5 --k 3", "proves no refutation"), ("K5 --k 2", "is a case analysis")] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("solve {question} --cert in.cert")).exits(0);
        sandbox.run("evidence in.cert --out proofs").exits(0).prints("nothing to write").prints(cause);
    }
}

#[test]
#[ignore = "needs the program veripb"]
fn veripb_accepts_every_step_and_rejects_a_weakened_inequality() {
    let sandbox = with_certificate("frontier-6");
    sandbox.run(&format!("{WRITE} --checker-command veripb")).exits(0).status("CHECKED");
    let sandbox = Sandbox::new();
    sandbox.run("solve K23 --k 6 --cert in.cert").exits(0);
    sandbox.run(&format!("{WRITE} --cliques --checker-command veripb")).exits(0).status("CHECKED");
    assert!(manifest(&sandbox).iter().any(|row| row["state"] == "K23"));

    // The mixed child's inequality is its own mirror, so the weaker formula is still symmetric.
    let sandbox = with_example();
    sandbox.run(WRITE).exits(0);
    let [formula, proof] = ["opb", "pbp"].map(|kind| format!("proofs/step000002-k3.{kind}"));
    tool(&sandbox, "veripb", &[&formula, &proof]).exits(0).prints("s VERIFIED UNSATISFIABLE");
    sandbox.write(&formula, weakened(&sandbox.read(&formula), "m1"));
    tool(&sandbox, "veripb", &[&formula, &proof]).exits(1).complains("reverse unit propagation");
}

#[test]
#[ignore = "needs the program python3"]
fn the_audit_derives_every_row_again_and_finds_a_false_one() {
    let (sandbox, script) = (with_certificate("frontier-6"), repository("scripts/audit_evidence.py"));
    let audit = || tool(&sandbox, "python3", &[script.to_str().unwrap(), "in.cert", "proofs"]);
    sandbox.run(WRITE).exits(0);
    audit().exits(0).status("AUDITED").prints(&format!("of {} formulas", manifest(&sandbox).len()));

    let paths = manifest(&sandbox).iter().map(|row| format!("proofs/{}.opb", row["name"])).collect_vec();
    let forgeries = [
        (">= -268435456", ">= -268435455"),
        ("has fewer than 1 ", "has fewer than 2 "),
        ("* x1: part 1", "* x1: part 9"),
    ];
    for (honest, forged) in forgeries {
        let path = paths.iter().find(|path| sandbox.read(path).contains(honest)).expect(honest);
        let formula = fs::read_to_string(sandbox.path(path)).unwrap();
        sandbox.write(path, formula.replace(honest, forged));
        audit().exits(1).status("NOT AUDITED");
        sandbox.write(path, formula);
    }
}
