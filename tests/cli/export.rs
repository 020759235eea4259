//! `qgt export` and `qgt plot`.

use serde_json::{Value, json};

use crate::support::{Sandbox, qgt};

#[test]
fn exported_trees_verify() {
    let sandbox = Sandbox::new();
    sandbox.run("threshold --k 6 --cert a.cert").exits(0);
    sandbox.run("export a.cert --format numbered -o a.tree").exits(0);
    assert!(sandbox.read("a.tree").starts_with("1. (in 6) (used 0) Sa(22)[231,22] take["));
    sandbox.run("verify a.tree").status("VERIFIED").prints("K22 is solvable in 6 tests");
    sandbox.run("play a.tree --simulate all").exits(0).prints("all 231 pairs");
    sandbox.run("frontier --k 4 --cert f.cert").exits(0);
    sandbox.run("export f.cert --format tree -o f.tree").exits(0);
    sandbox
        .run("verify f.tree")
        .status("VERIFIED")
        .prints("16:1 is solvable in 4")
        .prints("7:6 is solvable in 4");
}

#[test]
fn a_clique_has_no_indented_tree_and_the_advice_works() {
    let sandbox = Sandbox::new();
    sandbox.run("solve K13 --k 5 --cert k.cert").exits(0);
    let refusal = sandbox.run("export k.cert --format tree");
    refusal.exits(2).complains("use --format numbered");
    let state = refusal.stderr.split("--state ").nth(1).unwrap().split(' ').next().unwrap();
    sandbox.run(&format!("export k.cert --format tree --state {state}")).exits(0).prints("[embedded G_");
    sandbox
        .run("export k.cert --format svg --state K14")
        .exits(2)
        .complains("its largest is for K13 in 5 tests");
}

#[test]
fn huge_expansions_are_refused_and_inputs_are_kept() {
    qgt("export K500000,400000 --k 30 --format tree").exits(2).complains("more than 64 MiB");
    qgt("export K5000 --k 20 --format csv").exits(2).complains("more than 1000000 rows");
    let sandbox = Sandbox::new();
    sandbox.run("solve K5 --k 3 --cert k.cert").exits(0);
    sandbox.run("export k.cert --format dot -o k.cert").exits(2).complains("also an input");
    sandbox.run("plot . -o k.cert").exits(2).complains("also an input");
    sandbox.run("verify k.cert").status("VERIFIED");
}

#[test]
fn the_plot_shows_thresholds_and_partial_frontiers() {
    let sandbox = Sandbox::new();
    sandbox.run("frontier --k 4 --cert f4.cert").exits(0);
    sandbox.run("threshold --k 5 --cert a.cert").exits(0);
    sandbox.run("frontier --k 5 --m 2..3 --cert f5.cert").exits(0);
    sandbox.run("solve K14,8 --k 5 --cert lower.cert").exits(0);
    let plot = sandbox.run("plot .");
    plot.exits(0).prints("A(5) = 13").prints("8:5 is solvable in 4 tests").prints("n(5,3): 27<");
    plot.prints("n(5,m) by m").prints("n(5,8): 14 to 27");
    assert!(!plot.stdout.contains("n(4,m) by m") && !plot.stdout.contains("NaN"));
    sandbox.run("solve K2 --k 0 --cert none.txt").exits(0);
    sandbox.run("plot none.txt").exits(2).complains("nothing on a biclique");
}

#[test]
fn a_table_for_excel_is_marked_as_utf8() {
    let sandbox = Sandbox::new();
    sandbox.write("items.txt", "José\nZoë\nCy\n");
    let plain = sandbox.run("export --items items.txt --format csv --threads 1");
    plain.exits(0).prints("José").complains("--format excel");
    sandbox.run("export --items items.txt --format excel --threads 1 -o table.csv").exits(0);
    assert_eq!(sandbox.read("table.csv"), format!("\u{feff}{}", plain.stdout));
}

#[test]
fn the_page_writes_a_repeated_part_once() {
    let size = |state: &str| {
        Sandbox::new().run(&format!("export {state} --k 12 --format html")).exits(0).stdout.len()
    };
    assert!(size("3:2,1:1^60000") < size("3:2,1:1^6") + 500);
}

/// Follows the JSON tree for two defectives, by their positions. Returns its leaf and the number of tests.
fn follow(document: &Value, defectives: [u64; 2]) -> (&Value, u64) {
    let (mut node, mut tests) = (&document["tree"], 0);
    while !node["outcomes"].is_null() {
        let ranges: Vec<[u64; 2]> = serde_json::from_value(node["ranges"].clone()).unwrap();
        let pool = Vec::from_iter(ranges.into_iter().flat_map(|[first, last]| first..=last));
        assert_eq!(node["pool"].as_array().unwrap().len(), pool.len());
        node = &node["outcomes"][pool.iter().filter(|item| defectives.contains(item)).count()];
        tests += 1;
    }
    (node, tests)
}

#[test]
fn the_json_tree_finds_every_pair() {
    let across = |first: [u64; 2], second: [u64; 2]| {
        (first[0]..=first[1]).flat_map(move |u| (second[0]..=second[1]).map(move |v| [u, v]))
    };
    let clique = Vec::from_iter(across([1, 22], [1, 22]).filter(|[u, v]| u < v));
    let parts = Vec::from_iter(across([1, 4], [5, 9]).chain(across([10, 24], [25, 26])));
    for (arguments, k, pairs) in [("K22", 6, clique), ("4:5,15:2", 4, parts), ("K2", 0, vec![[1, 2]])] {
        let document = qgt(&format!("export {arguments} --k {k} --format json")).exits(0).json();
        assert_eq!((&document["k"], &document["tree"]["pairs"]), (&json!(k), &json!(pairs.len())));
        for pair in pairs {
            let (leaf, tests) = follow(&document, pair);
            assert_eq!(
                *leaf,
                json!({"pairs": 1, "positions": pair, "pair": pair.map(|item| item.to_string())})
            );
            assert!(tests <= k);
        }
    }
    assert_eq!(qgt("export K1 --k 0 --format json").exits(0).json()["tree"], json!({"pairs": 0}));
}

#[test]
fn the_json_tree_has_the_names_of_a_graph() {
    let sandbox = Sandbox::new();
    sandbox.write("paw.txt", "a b\nb c\nc a\nc é\\\n");
    sandbox.run("solve --graph paw.txt --cert paw.cert").exits(0);
    let document = sandbox.run("export paw.cert --json").exits(0).json();
    assert_eq!(follow(&document, [3, 4]).0["pair"], json!(["c", "é\\"]));
    assert!(document["tree"]["cut"].is_null());
    sandbox.run("export paw.cert").exits(2).complains("--format is required").complains("json, adder");
}

#[test]
fn a_depth_gives_the_first_tests_of_a_tree_that_is_too_large() {
    qgt("export K5000 --k 20 --format json").exits(2).complains("--depth");
    let tree = &qgt("export K5000 --k 20 --format json --depth 1").exits(0).json()["tree"];
    let taken = tree["cut"].as_u64().unwrap();
    assert_eq!(tree["outcomes"][2], json!({"state": format!("K{taken}"), "pairs": taken * (taken - 1) / 2}));
}

/// Each sender sees only its own encoder, its own message and what the channel has delivered.
#[test]
fn every_pair_of_messages_gets_through_the_adder_channel() {
    for (n, m, k) in [(32, 32, 7), (9, 14, 5), (16, 1, 4), (3, 2, 2), (1, 1, 0)] {
        let code = qgt(&format!("export {n}:{m} --k {k} --format adder")).exits(0).json();
        assert_eq!((&code["messages"], &code["length"]), (&json!([n, m]), &json!(k)));
        for messages in (0..n).flat_map(|first| (0..m).map(move |second| [first, second])) {
            let mut heard = String::new();
            for _ in 0..k {
                let ones = |sender: usize| code["encoders"][sender][&heard].as_array().unwrap();
                let sum = (0..2).filter(|&sender| ones(sender).contains(&json!(messages[sender]))).count();
                heard += &sum.to_string();
            }
            assert_eq!(code["decoder"][&heard], json!(messages), "{n}:{m} after {heard}");
        }
        assert_eq!(code["decoder"].as_object().unwrap().len(), n * m);
        let rates = [&code["rates"][0], &code["rates"][1], &code["sum_rate"]];
        for (rate, messages) in rates.into_iter().zip([n, m, n * m]) {
            assert!(((rate.as_f64().unwrap() * f64::from(k)).exp2() - messages as f64).abs() < 1e-6);
        }
    }
}

#[test]
fn only_one_biclique_has_a_code() {
    let sandbox = Sandbox::new();
    sandbox.run("solve K13 --k 5 --cert k.cert").exits(0);
    sandbox
        .run("export k.cert --format adder")
        .exits(2)
        .complains("this one is for K13")
        .complains("--state");
    assert_eq!(sandbox.run("export k.cert --format adder --state 5:7").json()["messages"], json!([5, 7]));
    qgt("export 3:2,2:1 --format adder").exits(2).complains("one biclique");
    qgt("export 3:0 --format adder").exits(2).complains("one biclique");
    qgt("export 2000:2000 --k 20 --format adder").exits(2).complains("more than 1000000 pairs");
}
