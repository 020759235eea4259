//! The family of formulas for competitions.
#![cfg(unix)]

use std::fs;

use itertools::Itertools;

use crate::support::{Ran, Sandbox, repository};

#[test]
fn the_list_is_balanced_and_hard_and_has_the_verified_answers() {
    let list = fs::read_to_string(repository("instances/competition.csv")).unwrap();
    let rows = list.lines().skip(1).map(|row| row.split(',').collect_array::<4>().unwrap()).collect_vec();
    let queries = rows.iter().map(|[state, k, ..]| format!("{state} {k}\n")).join("");
    let report = Sandbox::new().run_with_input("solve --batch - --json", queries).exits(0).json();
    for ([state, _, status, _], answer) in rows.iter().zip_eq(report["queries"].as_array().unwrap()) {
        assert_eq!(answer["verdict"], status.to_lowercase(), "{state}");
    }
    let statuses = rows.iter().counts_by(|[_, _, status, _]| *status);
    assert!(statuses["SOLVABLE"] >= 20 && statuses["UNSOLVABLE"] >= 20, "{statuses:?}");
    let hard = rows.iter().filter(|[.., seconds]| seconds.parse::<f64>().unwrap() > 60.0).count();
    assert!(2 * hard >= rows.len(), "{hard}");
}

/// The script gets a checkout whose list has two small states.
#[test]
#[ignore = "needs the program cadical"]
fn the_family_is_written_compressed_and_a_solver_is_timed_on_it() {
    let sandbox = Sandbox::new();
    for name in ["scripts/write-formulas.sh", "scripts/time_formulas.py", "docs/competition.md"] {
        fs::create_dir_all(sandbox.path(name).parent().unwrap()).unwrap();
        fs::copy(repository(name), sandbox.path(name)).unwrap();
    }
    fs::create_dir(sandbox.path("instances")).unwrap();
    let list = "state,k,status,cadical_seconds\n7:6,4,SOLVABLE,0.1\n8:6,4,UNSOLVABLE,0.2\n";
    sandbox.write("instances/competition.csv", list);
    let run = |program: &str, arguments: &[&str]| -> Ran {
        let mut command = sandbox.program(program);
        command.args(arguments).env("QGT", env!("CARGO_BIN_EXE_qgt")).output().unwrap().into()
    };

    run("bash", &["scripts/write-formulas.sh", "family", "--competition"]).exits(0).prints("2 formulas");
    let manifest = sandbox.read("family/manifest.csv");
    assert!(manifest.ends_with(",UNSAT,k4-8x6.cert.zst,0.2\n"), "{manifest}");
    assert!(fs::read(sandbox.path("family/k4-7x6-count.cnf.gz")).unwrap().starts_with(b"\x1f\x8b"));
    assert_eq!(sandbox.read("family/README.md"), sandbox.read("docs/competition.md"));
    sandbox.run("verify family").exits(0).prints("8:6 is not solvable in 4 tests");

    let time = || run("python3", &["scripts/time_formulas.py", "family"]);
    time().exits(0).prints("k4-7x6-count.cnf.gz,SAT,").prints("k4-8x6-count.cnf.gz,UNSAT,");
    sandbox.write("family/manifest.csv", manifest.replace(",UNSAT,", ",SAT,"));
    time().exits(1).complains("the solver says UNSAT, and the certificate SAT");
}
