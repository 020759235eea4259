//! `evidence`, and `sat-solve --evidence`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use itertools::{Itertools, iproduct};

use crate::support::{Ran, Sandbox, repository};

const ROOT_BY_CUT: &str = "sat-solve K12,11 --k 5 --encoding cut --sat-depth 5 --evidence proofs";
const ROOT_BY_COUNT: &str = "sat-solve 5:3,2:2^3 --k 3 --encoding count --evidence proofs";
const WRITE: &str = "evidence in.cert --out proofs";

/// The cells of a row, by heading.
type Row = BTreeMap<String, String>;

pub fn manifest(sandbox: &Sandbox) -> Vec<Row> {
    let text = sandbox.read("proofs/manifest.tsv");
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned).collect_vec());
    let headings = lines.next().unwrap();
    lines.map(|cells| headings.iter().cloned().zip_eq(cells).collect()).collect()
}

/// The manifest, once it is seen that the directory holds the files of its rows and no others.
fn listed(sandbox: &Sandbox) -> Vec<Row> {
    let rows = manifest(sandbox);
    let files = fs::read_dir(sandbox.path("proofs")).unwrap().map(|entry| entry.unwrap().file_name());
    let expected = iproduct!(&rows, ["cnf", "drat"]).map(|(row, kind)| format!("{}.{kind}", row["name"]));
    assert_eq!(
        files.map(|name| name.into_string().unwrap()).sorted().collect_vec(),
        expected.chain(["manifest.tsv".to_owned()]).sorted().collect_vec()
    );
    rows
}

/// A sandbox in which `in.cert` is the text of a certificate of `certs/`.
pub fn with_certificate(name: &str) -> Sandbox {
    let (sandbox, packed) =
        (Sandbox::new(), fs::read(repository(&format!("certs/{name}.cert.zst"))).unwrap());
    sandbox.write("in.cert", zstd::decode_all(&packed[..]).unwrap());
    sandbox
}

/// A sandbox in which `in.cert` is the example of the manual.
pub fn with_example() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::copy(repository("docs/examples/cuts.cert"), sandbox.path("in.cert")).unwrap();
    sandbox
}

/// The words of each step of `in.cert` that has this rule, by its number.
fn steps(sandbox: &Sandbox, rule: &str) -> BTreeMap<String, Vec<String>> {
    let text = sandbox.read("in.cert");
    let records = text.lines().map(|line| line.split(' ').map(str::to_owned).collect_vec());
    records
        .filter(|words| words.get(4).is_some_and(|word| word == rule))
        .map(|words| (words[0].clone(), words))
        .collect()
}

/// Runs `qgt` with one more argument, which may hold spaces.
pub fn run_with(sandbox: &Sandbox, line: &str, last: &str) -> Ran {
    sandbox.command(line).arg(last).output().unwrap().into()
}

pub fn tool(sandbox: &Sandbox, program: &str, arguments: &[&str]) -> Ran {
    let output = sandbox.program(program).args(arguments).output();
    output.unwrap_or_else(|error| panic!("cannot run {program}: {error}")).into()
}

fn rate(sandbox: &Sandbox, name: &str) -> Ran {
    tool(sandbox, "rate", &[&format!("proofs/{name}.cnf"), &format!("proofs/{name}.drat")])
}

#[test]
fn each_cuts_step_gets_a_checked_proof_that_is_tied_to_it() {
    let sandbox = with_certificate("frontier-6");
    sandbox.run(WRITE).exits(0).status("CHECKED");
    let (rows, cuts) = (listed(&sandbox), steps(&sandbox, "cuts"));
    assert_eq!(rows.iter().map(|row| &row["step"]).sorted().collect_vec(), cuts.keys().collect_vec());
    for row in &rows {
        let words = &cuts[&row["step"]];
        assert_eq!([&row["k"], &row["state"]], [&words[2], &words[3]]);
        assert_eq!([&row["role"], &row["checked"]], ["needed", "built-in"]);
        let relies_on: BTreeSet<&str> = row["relies_on"].split(',').collect();
        let mut cited = words[5..].iter().filter_map(|hint| hint.strip_prefix(['s', 'm', 'p', 'n']));
        assert!(cited.all(|step| relies_on.contains(step)), "{row:?}");

        // `drat-trim` fails on a formula with an empty clause.
        assert!(!sandbox.read(&format!("proofs/{}.cnf", row["name"])).contains("\n0\n"), "{row:?}");
        let mut solver = varisat::Solver::new();
        solver.add_dimacs_cnf(sandbox.read(&format!("proofs/{}.cnf", row["name"])).as_bytes()).unwrap();
        assert!(!solver.solve().unwrap(), "{row:?}");
    }
    assert!(rows.iter().any(|row| row["proof_bytes"].parse::<u64>().unwrap() > 100));
}

#[test]
fn a_step_relies_on_the_limits_that_bar_its_options() {
    let sandbox = Sandbox::new();
    let records = "1 no 1 3:1 stars\n2 no 1 2:2 mass\nlimits 1 1 2\n3 no 2 5:1 cuts\nclaim 3\nend 5\n";
    sandbox.write("in.cert", format!("qgt-certificate 1\n{records}"));
    sandbox.run(WRITE).exits(0);
    assert_eq!(listed(&sandbox).iter().map(|row| &row["relies_on"]).collect_vec(), ["1"]);
}

#[test]
fn givens_are_taken_on_trust_and_counted() {
    let sandbox = Sandbox::new();
    sandbox.write("in.cert", "qgt-certificate 2\n1 no 1 3:1 given\n2 no 2 5:1 cuts n1\nclaim 2\nend 3\n");
    sandbox.run(WRITE).exits(0).prints("1 given taken on trust");
    assert_eq!(listed(&sandbox).iter().map(|row| &row["relies_on"]).collect_vec(), ["1"]);
}

#[test]
fn a_run_resumes_and_mends_what_was_damaged() {
    let (sandbox, whole) = (with_certificate("frontier-6"), with_certificate("frontier-6"));
    whole.run(&format!("{WRITE} --threads 1")).exits(0);
    let counts = |line: &str| {
        let report = sandbox.run(&format!("{line} --json")).exits(0).json();
        ["written", "reused"].map(|key| report["steps"][key].as_u64().unwrap() as usize)
    };
    sandbox.run(&format!("{WRITE} --time-limit 0 --sat-exit-codes")).exits(3).status("UNKNOWN");
    assert_eq!(counts(&format!("{WRITE} --sample 10")), [10, 0]);

    // Lose one file, empty another, and tear the last row.
    let rows = listed(&sandbox);
    fs::remove_file(sandbox.path(&format!("proofs/{}.cnf", rows[0]["name"]))).unwrap();
    sandbox.write(&format!("proofs/{}.drat", rows[1]["name"]), "");
    let text = sandbox.read("proofs/manifest.tsv");
    sandbox.write("proofs/manifest.tsv", &text[..text.len() - 5]);
    let all = manifest(&whole).len();
    assert_eq!(counts(WRITE), [all - 7, 7]);
    assert_eq!(counts(WRITE), [0, all]);
    assert_eq!(listed(&sandbox), listed(&whole));
}

#[test]
fn a_stored_directory_is_resumed() {
    let sandbox = with_example();
    fs::create_dir(sandbox.path("proofs")).unwrap();
    for entry in fs::read_dir(repository("tests/fixtures/version-1.evidence")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), sandbox.path("proofs").join(entry.file_name())).unwrap();
    }
    sandbox.run(WRITE).exits(0).prints("0 written, 1 there already");
}

#[test]
fn nothing_is_mixed_in_or_written_over() {
    let sandbox = with_certificate("frontier-5");
    sandbox.run(WRITE).exits(0);
    let rows = listed(&sandbox);
    let other = repository("certs/frontier-6.cert.zst");
    run_with(&sandbox, "evidence --out proofs", other.to_str().unwrap())
        .exits(2)
        .complains("not for this certificate");
    sandbox.run(ROOT_BY_CUT).exits(2).complains("already holds");
    assert_eq!(listed(&sandbox), rows);

    sandbox.run("evidence in.cert --out in.cert").exits(2).complains("it is a file");
    sandbox.write("mine.cnf", "p cnf 0 0\n");
    sandbox.run("evidence in.cert --out .").exits(2).complains("already holds mine.cnf");
    sandbox.write("proofs/manifest.tsv", "sample\tweight\nA\t3\n");
    sandbox.run(WRITE).exits(2).complains("not in the form that qgt writes");
}

#[test]
fn a_false_certificate_or_a_wrong_step_gets_no_evidence() {
    let sandbox = Sandbox::new();
    sandbox.write("in.cert", "qgt-certificate 1\n1 no 2 3:2 cuts\nclaim 1\nend 2\n");
    sandbox.run(WRITE).exits(1).complains("is not covered");
    assert!(!sandbox.path("proofs").exists());
    with_certificate("frontier-5").run(&format!("{WRITE} --steps 9999")).exits(2).complains("step 9999");
}

#[cfg(unix)]
#[test]
fn a_proof_is_listed_only_with_the_word_of_its_checker_or_as_unchecked() {
    let sandbox = with_certificate("frontier-5");
    let checked_by = |command: &str| run_with(&sandbox, &format!("{WRITE} --checker-command"), command);
    let checkers = || listed(&sandbox).into_iter().map(|row| row["checked"].clone()).unique().collect_vec();
    checked_by("sh -c 'echo s NOT VERIFIED'").exits(1).complains("did not accept the proof");
    checked_by("sh -c 'echo s VERIFIED; exit 1'").exits(1).complains("did not accept the proof");
    checked_by("true").exits(1).complains("did not print `s VERIFIED`");
    checked_by("./absent").exits(1).complains("the checker `./absent` cannot be started");
    run_with(&sandbox, &format!("{WRITE} --time-limit 1 --checker-command"), "sh -c 'sleep 1000'").exits(3);
    assert!(checkers().is_empty());

    sandbox.run(&format!("{WRITE} --no-check")).exits(0).status("UNCHECKED");
    assert_eq!(checkers(), ["unchecked"]);
    // The two files come last, the formula first.
    checked_by(r#"sh -c 'grep -q "^p cnf" "$0" && grep -qx 0 "$1" && echo s VERIFIED'"#)
        .exits(0)
        .status("CHECKED");
    assert_eq!(checkers(), ["sh"]);
    sandbox.run(&format!("{WRITE} --no-check")).exits(0).status("CHECKED").prints("0 written");
}

#[cfg(unix)]
#[test]
fn a_solver_that_writes_half_a_proof_or_none_is_caught() {
    // The mock says what is true of this formula, and hands over what is left of varisat's proof of it.
    let honest = Sandbox::new();
    honest.run(ROOT_BY_COUNT).exits(0);
    let root =
        manifest(&honest).into_iter().find(|row| row["encoding"] == "count" && row["k"] == "3").unwrap();
    let proof = honest.read(&format!("proofs/{}.drat", root["name"]));
    let half_of_the_lines =
        proof.lines().take(proof.lines().count() / 2).map(|line| format!("{line}\n")).join("");
    let with_proof = |proof: Option<&str>, flags: &str| {
        let sandbox = Sandbox::new();
        proof.into_iter().for_each(|proof| sandbox.write("canned", proof));
        let mock = r#"sh -c 'cp canned "$1"; echo s UNSATISFIABLE' {cnf} {proof}"#;
        let ran = run_with(&sandbox, &format!("{ROOT_BY_COUNT} {flags} --solver-command"), mock);
        assert_eq!(listed(&sandbox).is_empty(), ran.code != Some(0), "{ran:#?}");
        ran
    };
    with_proof(Some(&proof), "").exits(0).status("UNSOLVABLE");
    for flags in ["", "--no-check", "--checker-command true"] {
        with_proof(None, flags).exits(1).complains("wrote no proof");
        with_proof(Some(""), flags).exits(1).complains("the proof is empty");
        with_proof(Some(&proof[..proof.len() / 2]), flags).exits(1).complains("the proof is truncated");
        with_proof(Some(&half_of_the_lines), flags).exits(1).complains("ends before the empty clause");
    }
    for frat in ["o 1 -1 2 0\na 2 0 l 1 0\n", "o\u{2}\u{3}\0"] {
        with_proof(Some(frat), "").exits(1).complains("in the format FRAT");
    }
    with_proof(Some("0\n"), "").exits(1).complains("lemma 1 of the proof does not follow");
    with_proof(Some("0\n"), "--no-check").exits(0).prints("1 unchecked");
}

#[test]
fn sat_solve_lists_the_root_and_refuses_to_write_over_it() {
    let sandbox = Sandbox::new();
    sandbox.run(ROOT_BY_CUT).exits(0).status("UNSOLVABLE").prints("DRAT proof");
    let rows = listed(&sandbox);
    let root = rows.iter().find(|row| row["state"] == "12:11" && row["k"] == "5").unwrap();
    assert_eq!([&root["encoding"], &root["role"], &root["checked"]], ["cut", "needed", "built-in"]);
    sandbox.run(ROOT_BY_CUT).exits(2).complains("already holds");
    assert_eq!(listed(&sandbox), rows);
    sandbox.run("sat-solve K4 --no-check").exits(2).complains("need --evidence");
}

#[test]
fn sat_solve_tells_what_the_certificate_needs_from_dead_ends() {
    let sandbox = Sandbox::new();
    let line =
        "sat-solve K20,19 --k 6 --sat-depth 6 --no-prices --threads 1 --cert in.cert --evidence proofs";
    let report = sandbox.run(&format!("{line} --json")).exits(0).json();
    let (needed, dead_ends): (Vec<_>, Vec<_>) =
        listed(&sandbox).into_iter().partition(|row| row["role"] == "needed");
    let cuts = steps(&sandbox, "cuts");
    assert_eq!(needed.iter().map(|row| &row["step"]).sorted().collect_vec(), cuts.keys().collect_vec());
    assert!(needed.iter().all(|row| cuts[&row["step"]][2..4] == [row["k"].clone(), row["state"].clone()]));
    assert!(dead_ends.iter().all(|row| row["role"] == "dead-end" && row["step"] == "-"));
    assert_eq!(
        [&report["evidence"]["needed"], &report["evidence"]["dead_ends"]],
        [needed.len(), dead_ends.len()]
    );

    // A strategy needs no refutation at all.
    let sandbox = Sandbox::new();
    sandbox
        .run("sat-solve K32,32 --k 7 --sat-depth 7 --no-prices --threads 1 --evidence proofs")
        .exits(0)
        .status("SOLVABLE");
    assert_eq!(
        listed(&sandbox).into_iter().map(|row| row["role"].clone()).unique().collect_vec(),
        ["dead-end"]
    );
}

#[test]
fn a_clique_and_a_graph_at_full_depth_get_evidence() {
    for (question, state) in [
        ("K14 --k 5 --sat-depth 5", "K14"),
        ("K6 --k 3 --encoding vertex", "K6"),
        ("--graph edges --k 2", "G0-1,0-2,0-3,0-4,1-2,1-3,2-3"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("edges", "0 1\n0 2\n0 3\n1 2\n1 3\n2 3\n3 4\n");
        sandbox.run(&format!("sat-solve {question} --evidence proofs")).exits(0).status("UNSOLVABLE");
        let rows = listed(&sandbox);
        assert!(rows.iter().any(|row| row["state"] == state && row["role"] == "needed"), "{rows:?}");
    }
}

#[test]
fn cliques_are_taken_on_request() {
    let sandbox = Sandbox::new();
    sandbox.run("solve K23 --k 6 --cert in.cert").exits(0).status("UNSOLVABLE");
    let [cuts, cliques] = ["cuts", "induction"].map(|rule| steps(&sandbox, rule).len());
    sandbox.run(WRITE).exits(0);
    assert_eq!(listed(&sandbox).len(), cuts);
    sandbox.run(&format!("{WRITE} --cliques")).exits(0);
    assert!(cliques > 0 && listed(&sandbox).len() == cuts + cliques);
}

#[test]
#[ignore = "needs the program rate"]
fn rate_accepts_every_proof_of_the_six_test_frontier() {
    let sandbox = with_certificate("frontier-6");
    sandbox.run(&format!("{WRITE} --checker-command rate")).exits(0).status("CHECKED");
    let rows = listed(&sandbox);
    assert!(rows.len() == steps(&sandbox, "cuts").len() && rows.iter().all(|row| row["checked"] == "rate"));
}

#[test]
#[ignore = "needs the programs rate and cadical"]
fn rate_accepts_every_proof_of_a_run() {
    let lazy = "sat-solve 15:8,8:5,8:5 --k 5 --sat-depth 5 --no-prices --evidence proofs";
    let clique = "sat-solve K23 --k 6 --sat-depth 6 --evidence proofs";
    let mut backends = vec![["--backend", "varisat"], ["--solver-command", "cadical -q {cnf} {proof}"]];
    backends.extend(cfg!(feature = "cadical").then_some(["--backend", "cadical"]));
    for (line, backend) in iproduct!([ROOT_BY_CUT, ROOT_BY_COUNT, lazy, clique], backends) {
        let sandbox = Sandbox::new();
        Ran::from(sandbox.command(line).args(backend).output().unwrap()).exits(0).status("UNSOLVABLE");
        assert!(!manifest(&sandbox).is_empty());
        for row in manifest(&sandbox) {
            rate(&sandbox, &row["name"]).exits(0).prints("s VERIFIED");
        }
    }
}

#[test]
#[ignore = "needs the program rate"]
fn the_example_of_the_manual_does_not_fall_to_unit_propagation() {
    let sandbox = with_example();
    sandbox.run(WRITE).exits(0);
    let name = &manifest(&sandbox)[0]["name"];
    rate(&sandbox, name).exits(0).prints("s VERIFIED");
    sandbox.write(&format!("proofs/{name}.drat"), "0\n");
    rate(&sandbox, name).exits(1).prints("s NOT VERIFIED");
}

#[test]
#[ignore = "needs the program python3"]
fn the_audit_derives_every_clause_again_and_finds_a_false_one() {
    let (sandbox, script) = (with_certificate("frontier-6"), repository("scripts/audit_evidence.py"));
    let audit = || tool(&sandbox, "python3", &[script.to_str().unwrap(), "in.cert", "proofs"]);
    sandbox.run(WRITE).exits(0);
    audit().exits(0).status("AUDITED").prints(&format!("of {} formulas", manifest(&sandbox).len()));

    // The first clause of a formula lists the options of its first part.
    let path = format!("proofs/{}.cnf", manifest(&sandbox)[0]["name"]);
    let formula = sandbox.read(&path);
    sandbox.write(&path, formula.replacen("\n1 2 ", "\n2 ", 1));
    audit().exits(1).status("NOT AUDITED").prints("clause 1 does not follow");
    // A rung that claims less than it did no longer adds up to enough.
    let lowered = |line: &str| match line.split_once(" costs ").zip(line.split_once(" or more ")) {
        Some(((variable, _), (_, inequality))) => format!("{variable} costs 0 or more {inequality}\n"),
        None => format!("{line}\n"),
    };
    sandbox.write(&path, formula.lines().map(lowered).join(""));
    audit().exits(1).status("NOT AUDITED").prints("does not follow");
}
