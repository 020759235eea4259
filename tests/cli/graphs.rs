//! `solve --graph` and `sat-solve --graph`.

use itertools::Itertools;

use crate::support::Sandbox;

const PETERSEN: &str = "IheA@GUAo\n";

fn edge_list(edges: impl IntoIterator<Item = (u32, u32)>) -> String {
    edges.into_iter().map(|(u, v)| format!("v{u} v{v}\n")).collect()
}

fn pairs(vertices: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..vertices).array_combinations().map(|[u, v]| (u, v))
}

#[test]
fn both_verdicts_are_certified_and_name_the_vertices() {
    let sandbox = Sandbox::new();
    sandbox.write("paw.csv", "from,to\nAnn Lee,Bo\nBo,Cy\nCy,Ann Lee\nCy,Di\nBo,Ann Lee\n");
    sandbox.run("solve --graph paw.csv --k 1").exits(0).status("UNSOLVABLE");
    let ran = sandbox.run("solve --graph paw.csv --cert paw.cert");
    ran.status("SOLVABLE")
        .prints("least budget: 2 tests")
        .prints("4 edges on 4 vertices")
        .prints("line 1 is taken for");
    assert!(sandbox.read("paw.cert").contains("names Ann%20Lee Bo Cy Di\n"));
    sandbox.run("verify paw.cert").exits(0).prints("G0-1,0-2,1-2,2-3 is not solvable in 1 test");
}

#[test]
fn cliques_and_bicliques_go_to_the_engine() {
    let sandbox = Sandbox::new();
    let biclique = |n: u32, m: u32| (0..n).cartesian_product(100..100 + m);
    for (edges, budget, state, status) in [
        (edge_list(pairs(22)), 6, "K22", "SOLVABLE"),
        (edge_list(pairs(23)), 6, "K23", "UNSOLVABLE"),
        (edge_list(biclique(11, 12)), 5, "12:11", "UNSOLVABLE"),
        (edge_list([(50, 51)].into_iter().chain(biclique(11, 11))), 5, "11:11,1:1", "SOLVABLE"),
    ] {
        let report =
            sandbox.run_with_input(&format!("solve --graph - --k {budget} --json"), edges).exits(0).json();
        assert_eq!(
            (report["graph"]["state"].as_str(), report["status"].as_str()),
            (Some(state), Some(status))
        );
    }
}

#[test]
fn subgraphs_and_supergraphs_decide_graphs_too_large_to_search() {
    let sandbox = Sandbox::new();
    sandbox.run_with_input("solve --graph - --k 7", edge_list(pairs(38).skip(1))).status("SOLVABLE");
    sandbox.run_with_input("solve --graph - --k 7", edge_list(pairs(40).skip(1))).status("UNSOLVABLE");
}

#[test]
fn the_solver_agrees_with_the_native_search() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(4));
    let mut calls = [0, 0];
    for case in 0..24 {
        let density = [0.35, 0.75][case % 2];
        sandbox.write(
            "g.txt",
            edge_list(pairs(8 - case as u32 % 3).filter(|_| random.f64() < density).chain([(0, 1)])),
        );
        let [native, sat] = ["solve", "sat-solve"].map(|command| {
            sandbox.run(&format!("{command} --graph g.txt --skip-lines 0 --json")).exits(0).json()
        });
        assert_eq!(native["k"], sat["k"]);
        calls[0] += sat["sat"]["satisfiable"].as_u64().unwrap();
        calls[1] += sat["sat"]["unsatisfiable"].as_u64().unwrap();
    }
    assert!(calls.iter().all(|&count| count > 0), "{calls:?}");
}

#[test]
fn a_limit_gives_unknown() {
    let ran = Sandbox::new().run_with_input("solve --graph - --k 3 --time-limit 0", PETERSEN);
    ran.exits(3).status("UNKNOWN");
}

#[test]
fn small_cases_need_no_test() {
    let sandbox = Sandbox::new();
    for content in ["a b\n", "p edge 3 0\n"] {
        sandbox.run_with_input("solve --graph -", content).exits(0).prints("least budget: 0 tests");
    }
}

#[test]
fn bad_input_is_refused_and_kept() {
    let sandbox = Sandbox::new();
    sandbox.write("g.txt", "a b\nb b\n");
    sandbox.run("solve --graph g.txt --k 2").exits(2).complains("g.txt, line 2: a loop");
    sandbox.run("solve --graph g.txt --cert g.txt").exits(2).complains("also an input");
    sandbox.run("solve K5 --graph g.txt").exits(2).complains("cannot be used with");
    sandbox.run("solve --graph absent.txt").exits(2).complains("cannot read absent.txt");
}
