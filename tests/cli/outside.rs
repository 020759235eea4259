//! Outside solvers of each kind, and `decode`.

use itertools::{Itertools, iproduct};

use crate::evidence::{run_with, tool};
use crate::support::{Ran, Sandbox};

const CBC: &str = "cbc {lp} solve solution {model}";
const GLPK: &str = "glpsol --lp {lp} --output {model}";

/// Encodes into `f.cnf`, and writes varisat's model of that to `model`. Returns its literals.
fn encode_and_solve(sandbox: &Sandbox, question: &str) -> Vec<isize> {
    sandbox.run(&format!("encode {question} --output f.cnf")).exits(0);
    let mut solver = varisat::Solver::new();
    solver.add_dimacs_cnf(sandbox.read("f.cnf").as_bytes()).unwrap();
    assert!(solver.solve().unwrap(), "{question}");
    let literals = solver.model().unwrap().iter().map(|literal| literal.to_dimacs()).collect_vec();
    write_model(sandbox, &literals);
    literals
}

fn write_model(sandbox: &Sandbox, literals: &[isize]) {
    sandbox.write("model", format!("c a comment\ns SATISFIABLE\nv {} 0\n", literals.iter().join(" ")));
}

fn decode(sandbox: &Sandbox) -> Ran {
    sandbox.run("decode f.cnf model --cert out.cert")
}

#[test]
fn a_model_becomes_a_strategy_that_verifies() {
    let sandbox = Sandbox::new();
    let questions =
        [("3:2,2:1", 3, "count"), ("3:2,2:1", 3, "vertex"), ("K5", 3, "vertex"), ("1:1", 1, "count")];
    let switches = ["", "--no-prices", "--no-symmetry", "--no-prices --no-symmetry"];
    for ((subject, k, encoding), switches) in iproduct!(questions, switches) {
        encode_and_solve(&sandbox, &format!("{subject} --k {k} --encoding {encoding} {switches}"));
        decode(&sandbox).exits(0).status("SOLVABLE");
        sandbox.run("verify out.cert").exits(0).prints(&format!("{subject} is solvable in {k} test"));
    }
}

#[test]
fn a_decoded_graph_keeps_its_names() {
    let sandbox = Sandbox::new();
    sandbox.write("pairs.txt", "Ada Bo\nBo Cy\nAda Cy\nCy Dee\n");
    encode_and_solve(&sandbox, "--graph pairs.txt --k 2 --encoding vertex");
    decode(&sandbox).exits(0).status("SOLVABLE");
    sandbox.run("play out.cert --simulate Cy,Dee").exits(0).prints("Dee");
}

#[test]
fn a_wrong_or_partial_model_is_refused_with_the_clause_that_it_breaks() {
    let sandbox = Sandbox::new();
    let literals = encode_and_solve(&sandbox, "K5 --k 3 --encoding vertex");
    // The first clause says that the first test holds the first item.
    write_model(&sandbox, &literals.iter().map(|&it| if it == 1 { -1 } else { it }).collect_vec());
    decode(&sandbox).exits(1).prints("breaks clause 1, `1 0`");
    write_model(&sandbox, &literals[..literals.len() / 2]);
    decode(&sandbox).exits(1).prints("breaks clause").prints("gives no value to");
    for (model, cause) in [
        ("s UNSATISFIABLE\n", "found no model"),
        ("hello\n", "holds no model"),
        ("v 1 -1 0\n", "both 1 and -1"),
        ("v 99999 0\n", "the formula has only"),
        ("s SATISFIABLE\nv 1 2x\n", "not a literal"),
    ] {
        sandbox.write("model", model);
        decode(&sandbox).exits(2).complains(cause);
    }
    assert!(!sandbox.path("out.cert").exists());

    write_model(&sandbox, &literals);
    sandbox.run("decode model f.cnf").exits(2).complains("the formula comes before the model");
    sandbox.write("f.cnf", sandbox.read("f.cnf").replace("K5", "K4"));
    decode(&sandbox).exits(2).complains("its size is not that of the formula");
    sandbox.run("encode 5:4 --k 3 --encoding cut --output f.cnf").exits(0);
    decode(&sandbox).exits(2).complains("only a first test");
}

#[test]
fn a_file_is_what_its_name_says_or_is_refused() {
    let (sandbox, encode) = (Sandbox::new(), "encode 5:4 --k 3 --encoding cut --output");
    for name in ["f.cnf", "f.cnf.zst", "f.opb.gz", "f.lp"] {
        sandbox.run(&format!("{encode} {name}")).exits(0);
    }
    let bytes = |name: &str| std::fs::read(sandbox.path(name)).unwrap();
    assert!(zstd::decode_all(&bytes("f.cnf.zst")[..]).unwrap().starts_with(b"c qgt `cut`"));
    let opb = std::io::read_to_string(flate2::read::GzDecoder::new(&bytes("f.opb.gz")[..])).unwrap();
    assert!(opb.starts_with("* #variable=") && opb.lines().next().unwrap().contains(" #equal= 1 intsize= "));
    assert!(sandbox.read("f.lp").contains("Subject To"));
    sandbox.run(&format!("{encode} f.cnf.xz")).exits(2).complains("through xz");
    sandbox.run(&format!("{encode} f.mps")).exits(2).complains("writes no .mps file");
}

#[test]
fn the_limit_on_clauses_is_a_flag() {
    let encode = "encode 7:6 --k 4 --encoding count --output f.cnf --max-clauses";
    Sandbox::new().run(&format!("{encode} 3000")).exits(2).complains("more than 3000 clauses; --max-clauses");
    Sandbox::new().run(&format!("{encode} 900000000")).exits(0);
}

#[test]
fn only_a_formula_without_a_model_gets_a_proof() {
    let (sandbox, files) = (Sandbox::new(), "--encoding vertex --output f.cnf --proof f.drat");
    sandbox.run(&format!("encode K5 --k 3 {files}")).exits(1).complains("has a model");
    assert!(!sandbox.path("f.cnf").exists() && !sandbox.path("f.drat").exists());
    sandbox.run(&format!("encode K6 --k 3 {files}")).exits(0).status("CHECKED");
    let (formula, proof) = (sandbox.read("f.cnf"), sandbox.read("f.drat"));
    qgt_encodings::drat::check(formula.as_bytes(), proof.as_bytes(), &Default::default()).unwrap();
}

#[test]
fn a_lowered_depth_is_said() {
    let sandbox = Sandbox::new();
    sandbox.run("sat-solve 7:6 --k 4 --encoding count").prints("lower the default depth from 5 to 3");
    for flags in ["", "--encoding count --sat-depth 3"] {
        assert!(
            sandbox.run(&format!("sat-solve 7:6 --k 4 --json {flags}")).json()["sat"]["lowered_from"]
                .is_null()
        );
    }
}

#[cfg(unix)]
#[test]
fn a_false_point_of_an_outside_solver_is_an_error() {
    let (sandbox, solve) = (Sandbox::new(), "sat-solve 5:4 --k 3 --encoding ilp --solver-command");
    run_with(&sandbox, solve, "sh -c 'echo Optimal; echo z0 7' {lp}")
        .exits(1)
        .complains("neither a solution nor");
    run_with(&sandbox, solve, "sh -c 'echo s SATISFIABLE; echo v -x1' {opb}")
        .exits(1)
        .complains("falsifies row");
    run_with(&sandbox, solve, "cadical").exits(2).complains("need a SAT encoding");
    run_with(&sandbox, solve, "either {lp} {opb}").exits(2).complains("more than one of");
}

#[cfg(unix)]
#[test]
fn bench_ends_an_outside_solver_by_its_processor_time_and_calls_it_by_its_label() {
    let sandbox = Sandbox::new();
    sandbox.write("suite.tsv", "state\tk\n3:2\t2\n");
    let bench = "bench suite.tsv --encoding count/busy --cpu-time --time-limit 0.5 --json --solver-command";
    let report = run_with(&sandbox, bench, "busy=sh -c 'while :; do :; done'").exits(0).json();
    assert_eq!([&report["runs"][0]["contender"], &report["runs"][0]["verdict"]], ["count/busy", "unknown"]);
    assert!(report["runs"][0]["seconds"].as_f64().unwrap() > 0.5);
}

#[test]
#[ignore = "needs the programs cadical, clasp, cbc and glpsol"]
fn a_solver_of_each_kind_gives_both_verdicts() {
    let sandbox = Sandbox::new();
    let sat = ["count", "cut"].map(|encoding| ("cadical -q", encoding));
    let linear = iproduct!(["clasp {opb}", CBC, GLPK], ["cut", "ilp"]);
    let contenders =
        sat.into_iter().chain(linear).chain([("clasp {opb}", "count"), ("clasp {opb}", "vertex")]);
    for ((solver, encoding), (state, status)) in
        iproduct!(contenders, [("5:3", "SOLVABLE"), ("5:3,2:2^3", "UNSOLVABLE")])
    {
        let line =
            format!("sat-solve {state} --k 3 --sat-depth 3 --json --encoding {encoding} --solver-command");
        let report = run_with(&sandbox, &line, solver).exits(0).json();
        assert!(
            report["status"] == status && report["sat"]["calls"].as_u64() > Some(0),
            "{solver}: {report}"
        );
    }
    run_with(&sandbox, "sat-solve 3:2 --k 2 --encoding count --solver-command", CBC)
        .exits(0)
        .status("SOLVABLE");
}

#[test]
#[ignore = "needs the programs cadical and clasp"]
fn the_model_of_a_real_solver_is_decoded_and_played() {
    let sandbox = Sandbox::new();
    for (solver, file) in [("cadical", "f.cnf"), ("clasp", "f.opb")] {
        sandbox.run(&format!("encode K7,6 --k 4 --encoding count --short-header --output {file}")).exits(0);
        sandbox.write("model", tool(&sandbox, solver, &[file]).stdout);
        sandbox.run(&format!("decode {file} model --cert out.cert")).exits(0).status("SOLVABLE");
        sandbox.run("play out.cert --simulate 3,12").exits(0).prints("3 and 12");
    }
}

#[test]
#[ignore = "needs the program clasp"]
fn clasp_reads_sums_that_are_rounded_and_marked() {
    let sandbox = Sandbox::new();
    sandbox
        .run("encode 16:12,17:10 --k 6 --encoding cut --int-size 31 --short-header --output f.opb")
        .exits(0);
    assert!(sandbox.read("f.opb").contains("* ROUNDED"));
    tool(&sandbox, "clasp", &["f.opb"]).prints("s SATISFIABLE");
}
