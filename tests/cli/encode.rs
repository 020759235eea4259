//! `encode`, and the script that writes a family of its formulas.

use std::collections::HashMap;

use crate::support::{Ran, Sandbox, qgt, repository};

/// States with their budgets, and whether they are solvable. Those that are not have no first test either.
const SETTLED: [(&str, bool); 8] = [
    ("K5,3 --k 3", true),
    ("8:1,2:1 --k 3", true),
    ("3:2^2,3:1^3 --k 3", true),
    ("1:1^3 --k 1", true),
    ("K5,4 --k 3", false),
    ("9:1 --k 3", false),
    ("K9,4 --k 3", false),
    ("1:1^4 --k 1", false),
];

fn dimacs_is_satisfiable(text: &str) -> bool {
    let mut solver = varisat::Solver::new();
    solver.add_dimacs_cnf(text.as_bytes()).unwrap();
    solver.solve().unwrap()
}

/// Checks the header of an OPB file, and decides it by backtracking.
fn opb_is_satisfiable(text: &str) -> bool {
    /// The terms, and the least and the most that they may add up to.
    type Row = (Vec<(i64, usize)>, i64, i64);
    fn extends(rows: &[Row], values: &mut Vec<i64>, variables: usize) -> bool {
        let may_hold = |(terms, least, most): &Row| {
            let total = |open: fn(i64, i64) -> i64| -> i64 {
                terms
                    .iter()
                    .map(|&(weight, x)| values.get(x).map_or(open(weight, 0), |value| weight * value))
                    .sum()
            };
            total(i64::max) >= *least && total(i64::min) <= *most
        };
        rows.iter().all(may_hold)
            && (values.len() == variables
                || [1, 0].into_iter().any(|value| {
                    values.push(value);
                    let is_found = extends(rows, values, variables);
                    values.pop();
                    is_found
                }))
    }
    let row = |line: &str| -> Row {
        let words: Vec<&str> = line.split(' ').collect();
        let [terms @ .., relation, bound, ";"] = &words[..] else { panic!("{line}") };
        let term = |term: &[&str]| (term[0].parse().unwrap(), term[1][1..].parse::<usize>().unwrap() - 1);
        let bound = bound.parse().unwrap();
        (terms.chunks(2).map(term).collect(), bound, if *relation == "=" { bound } else { i64::MAX })
    };
    let rows: Vec<Row> = text.lines().filter(|line| !line.starts_with('*')).map(row).collect();
    let variables = text.split(' ').nth(2).unwrap().parse().unwrap();
    assert!(text.starts_with(&format!("* #variable= {variables} #constraint= {} #equal= ", rows.len())));
    assert!(rows.iter().flat_map(|(terms, ..)| terms).all(|&(_, x)| x < variables));
    extends(&rows, &mut vec![], variables)
}

fn encoded(arguments: &str) -> String {
    qgt(&format!("encode {arguments}")).exits(0).stdout.clone()
}

fn tool(sandbox: &Sandbox, program: &str, arguments: &[&str]) -> Ran {
    let output = sandbox.program(program).args(arguments).output();
    output.unwrap_or_else(|error| panic!("cannot run {program}: {error}")).into()
}

#[test]
fn dimacs_means_what_its_comment_says() {
    for (encoding, (query, is_solvable)) in itertools::iproduct!(["vertex", "count", "cut"], SETTLED) {
        let text = encoded(&format!("{query} --encoding {encoding}"));
        assert_eq!(dimacs_is_satisfiable(&text), is_solvable, "{query} {encoding}");
    }
    assert!(dimacs_is_satisfiable(&encoded("K5 --k 3 --encoding vertex")));
    assert!(!dimacs_is_satisfiable(&encoded("K6 --k 3 --encoding vertex")));
}

#[test]
fn opb_means_what_its_comment_says() {
    for (encoding, (query, is_solvable)) in itertools::iproduct!(["cut", "ilp", "cut --no-symmetry"], SETTLED)
    {
        let text = encoded(&format!("{query} --format opb --encoding {encoding}"));
        assert_eq!(opb_is_satisfiable(&text), is_solvable, "{query} {encoding}");
    }
    let tiny = [("2:1 --k 1", true), ("3:1 --k 1", false), ("1:1 --k 0", true), ("1:1^2 --k 0", false)];
    for (encoding, (query, is_solvable)) in itertools::iproduct!(["vertex", "count"], tiny) {
        let text = encoded(&format!("{query} --format opb --encoding {encoding}"));
        assert_eq!(opb_is_satisfiable(&text), is_solvable, "{query} {encoding}");
    }
}

#[test]
#[ignore = "needs the program minisat+"]
fn minisat_plus_decides_the_opb_files() {
    let sandbox = Sandbox::new();
    let larger = [("K7,6 --k 4 --encoding count", true), ("K8,6 --k 4 --encoding count", false)];
    let priced = [("K11,11 --k 5 --encoding cut", true), ("16:1,12:2 --k 4 --encoding cut", false)];
    let small = itertools::iproduct!(["vertex", "count", "cut", "ilp"], SETTLED)
        .map(|(encoding, (query, answer))| (format!("{query} --encoding {encoding}"), answer));
    let others = larger.into_iter().chain(priced).map(|(query, answer)| (query.to_owned(), answer));
    for (query, is_solvable) in small.chain(others) {
        sandbox.run(&format!("encode {query} --output test.opb")).exits(0);
        let ran = tool(&sandbox, "minisat+", &["test.opb"]);
        let status = if is_solvable { "s SATISFIABLE" } else { "s UNSATISFIABLE" };
        assert!(ran.stdout.lines().any(|line| line == status), "{query}: {ran:#?}");
    }
}

#[test]
#[ignore = "needs the program glpsol"]
fn glpk_reads_the_lp_text() {
    let sandbox = Sandbox::new();
    for (query, is_feasible) in [("K11,11 --k 5", true), ("8:3,4:2^3 --k 4", true)].into_iter().chain(SETTLED)
    {
        sandbox.run(&format!("encode {query} --encoding ilp --output test.lp")).exits(0);
        let ran = tool(&sandbox, "glpsol", &["--lp", "test.lp"]);
        ran.exits(0).prints(if is_feasible { "INTEGER OPTIMAL SOLUTION FOUND" } else { "HAS NO" });
    }
}

#[test]
fn a_state_that_a_rule_settles_still_gets_its_options_and_sums() {
    // It fits; it has too much mass; the limits bar every option; a price refutes it.
    for (query, remark) in [
        ("4:1,2:1 --k 3", "candidate"),
        ("K9,4 --k 3", "36 pairs are too many"),
        ("9:1 --k 3", "as all of 9:1 have"),
        ("16:1,12:2 --k 4", "refutes the state"),
    ] {
        let text = encoded(&format!("{query} --encoding ilp"));
        let options = text.lines().filter(|line| line.starts_with("\\ z")).count();
        let rows = text.lines().filter(|line| line.starts_with(" r")).count();
        assert!(
            text.contains(remark) && options > 4 && rows > 4 && !text.contains("<= 0\nGeneral"),
            "{text}"
        );
    }
    qgt("encode 5000:1 --k 12 --encoding cut").exits(2).complains("settled without a search");
}

#[test]
fn a_graph_is_encoded_as_solve_reads_it() {
    let sandbox = Sandbox::new();
    sandbox.write("cycle.csv", "w,from,to\n9,a,b\n9,b,c\n9,c,d\n9,d,e\n9,e,a\n");
    let cycle = |flags: &str| sandbox.run(&format!("encode --graph cycle.csv --columns 2,3 {flags}"));
    let text = cycle("--k 2 --encoding vertex").exits(0).prints("the first test holds \"e\"").stdout.clone();
    assert!(dimacs_is_satisfiable(&text));
    assert!(!dimacs_is_satisfiable(&cycle("--k 1 --encoding vertex").exits(0).stdout));
    cycle("--k 2 --encoding cut").exits(2).complains("use --encoding vertex");
    cycle("--k 2 --encoding vertex --output cycle.csv").exits(2).complains("also an input");

    let biclique = "1 4\n1 5\n2 4\n2 5\n3 4\n3 5\n";
    let ran = sandbox.run_with_input("encode --graph - --k 2 --encoding cut", biclique);
    assert_eq!(ran.exits(0).stdout, encoded("K3,2 --k 2 --encoding cut"));
}

#[test]
fn what_cannot_be_written_is_refused() {
    qgt("encode K8 --k 4 --encoding cut").exits(2).complains("use --encoding vertex");
    qgt("encode K95,94 --k 9 --encoding vertex").exits(2).complains("more than 8000000 clauses");
    qgt("encode K2,2 --k 0 --encoding ilp").exits(2).complains("k from 1 to 12");
    qgt("encode K2,2 --k 2 --encoding ilp --format dimacs").exits(2).complains("use --format lp or opb");
    qgt("encode K2,2 --k 2 --encoding count --format lp").exits(2).complains("only for `cut` and `ilp`");
}

#[cfg(unix)]
#[test]
fn the_graded_family_has_the_answers_of_its_manifest() {
    let sandbox = Sandbox::new();
    let write = |grade: &str| -> Ran {
        let mut script = sandbox.program(repository("scripts/write-formulas.sh").to_str().unwrap());
        script.args(["family", grade]).env("QGT", env!("CARGO_BIN_EXE_qgt")).output().unwrap().into()
    };
    write("9").exits(2).complains("from 2 to 7");
    write("3").exits(0).prints("32 formulas");
    write("3").exits(2).complains("not an empty folder");
    for row in csv::Reader::from_path(sandbox.path("family/manifest.csv")).unwrap().deserialize() {
        let row: HashMap<String, String> = row.unwrap();
        let (text, is_solvable) = (sandbox.read(&format!("family/{}", row["file"])), row["answer"] == "SAT");
        if row["file"].ends_with("count.cnf") {
            let not = if is_solvable { "" } else { "not " };
            let claim = format!("{} is {not}solvable in {} tests", row["state"], row["k"]);
            sandbox.run(&format!("verify family/{}", row["certificate"])).exits(0).prints(&claim);
        }
        if row["file"].ends_with(".cnf") {
            assert!(text.contains(&format!("p cnf {} {}\n", row["variables"], row["constraints"])));
            assert_eq!(dimacs_is_satisfiable(&text), is_solvable, "{row:?}");
        }
    }
}
