//! Files as spreadsheets, networkx and nauty write them: each is read as it was meant, or the flag is named.

use std::collections::HashMap;
use std::process::{Command, Stdio};

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::{Ran, Sandbox, repository};

fn with_file(content: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("f", content);
    sandbox
}

fn has_note(notes: &Value, text: &str) -> bool {
    notes.as_array().is_some_and(|notes| notes.iter().any(|note| note.as_str().unwrap().contains(text)))
}

#[test]
fn an_item_that_could_be_a_heading_stays_an_item() {
    with_file("CA\nFL\nGA\nHI\nID\nIL\nIN\nKS\n").run("play --items f").exits(3).prints("8 items, 28 pairs");
    let table = with_file("Blank\nControl\nSample\nStd1\nStd2\n").run("export --items f --format csv");
    for name in ["Blank", "Control", "Sample", "Std1", "Std2"] {
        table.exits(0).prints(&format!("defective,{name}\n")).complains("line 1 is read as an item");
    }
}

#[test]
fn a_skipped_heading_is_reported_in_every_output() {
    let (sandbox, note) = (
        with_file("Well\r\nA1\r\nA2\r\nA3\r\nA4\r\nA5\r\n"),
        "line 1 is taken for a title or header: `Well`",
    );
    sandbox.run("play --items f").prints("5 items, 10 pairs").prints(note);
    sandbox.run("play --items f --simulate all").exits(0).prints(note);
    sandbox.run("export --items f --format svg").exits(0).complains(note);
    sandbox.run("play K6 --items f").exits(2).complains("has 5 names").complains(note);
    for flags in ["", "--simulate all"] {
        assert!(has_note(&sandbox.run(&format!("play --items f --json {flags}")).json()["notes"], note));
    }
    sandbox.run("play --items f --skip-lines 0").prints("6 items");
}

#[test]
fn two_spellings_of_one_name_are_refused() {
    let sandbox = with_file("Ann\nann\nJos\u{e9}\nJose\u{301}\nBo\n");
    sandbox.run("play --items f").exits(2).complains("`Jos\u{e9}` and `Jose\u{301}` may be one item");
    sandbox.run("play --items f --exact-names").prints("5 items");
}

#[test]
fn a_code_page_is_assumed_with_a_notice_or_named() {
    let ran = with_file(b"Well;Sample\r\nA1;Jos\xe9\r\nA2;Bo\r\nA3;Cy\r\n").run("play --items f");
    ran.prints("A1 José, A2 Bo, A3 Cy").prints("read as Windows-1252: line 2");
    let polish = with_file(b"\xa3ucja,Bo\nBo,Cy\n");
    assert!(has_note(&polish.run("solve --graph f --json").json()["notes"], "`£ucja,Bo`; --code-page"));
    polish.run("solve --graph f --code-page 1250 --cert g.cert").exits(0);
    assert!(polish.read("g.cert").contains("names Łucja Bo Cy"));
    polish.run("solve --graph f --code-page klingon").exits(2).complains("expected a code page");
}

#[test]
fn edge_lists_give_the_graph_that_was_written() {
    let complete = (0..4)
        .array_combinations()
        .map(|[u, v]| format!("{u} {v} {{'weight': 1, 'color': 'red'}}\n"))
        .join("");
    let hashtags = "bob #ai\nbob #ml\nbob eve\n#ai #ml\n#ai eve\n#ml eve\n";
    for content in [&complete, hashtags] {
        with_file(content)
            .run("solve --graph f --k 2")
            .status("UNSOLVABLE")
            .prints("6 edges on 4 vertices, which is K4");
    }
    let lines =
        (0..3).cartesian_product(0..2).flat_map(|(a, b)| [((a, b), (a, b + 1)), ((b, a), (b + 1, a))]);
    let grid = with_file(lines.map(|(u, v)| format!("{u:?} {v:?} {{}}\n")).join(""));
    for flags in ["", "--columns 1,2"] {
        grid.run(&format!("solve --graph f {flags}")).exits(0).prints("12 edges on 9 vertices");
    }
    let headed = with_file("donor,recipient\nAnn,Bo\nBo,Cy\n");
    headed.run("solve --graph f").exits(2).complains("line 1").complains("pass --skip-lines 1");
    headed.run("solve --graph f --skip-lines 1").exits(0).prints("2 edges on 3 vertices");
}

#[test]
fn sparse6_gives_the_same_graph_as_graph6() {
    let subjects = [":I`ES@obGkqegW~\n", "IheA@GUAo\n"].map(|code| {
        let report = with_file(code).run("solve --graph f --json").exits(0).json();
        [&report["graph"]["vertices"], &report["graph"]["edges"], &report["k"]].map(Value::clone)
    });
    assert_eq!(subjects, [[10, 15, 3], [10, 15, 3]].map(|counts| counts.map(Value::from)));
}

#[test]
fn names_too_long_for_a_certificate_are_refused_before_the_search() {
    let name = |vertex: usize| format!("a{vertex}{}", "x".repeat(700_000));
    let sandbox =
        with_file((0..13).map(|edge| format!("{} {}\n", name(2 * edge), name(2 * edge + 1))).join(""));
    sandbox
        .run("solve --graph f")
        .exits(2)
        .complains("line 12: the names of all the vertices take at most 16 MiB");
}

#[test]
fn a_batch_finds_its_budgets_or_asks_for_them() {
    let other_heading = with_file("state\ttests allowed\nK14\t5\n");
    other_heading.run("solve --batch f").exits(0).prints("K14\t5\tunsolvable\n");
    let report = other_heading.run("solve --batch f --json").json();
    assert!(has_note(&report["notes"], "column `tests allowed` is taken for the number of tests"));
    with_file("state,k,note\nK14,6,\"first\nsecond line\"\n")
        .run("solve --batch f")
        .prints("K14\t6\tsolvable\n");
    with_file("state,k\nK5,2\n").run("solve --batch f --skip-lines 1").prints("K5\t2\tunsolvable\n");
    let unclear = with_file("Zustand;Anzahl\nK14;5\n");
    unclear.run("solve --batch f").exits(2).complains("--columns 1,2");
    unclear.run("solve --batch f --columns 1,2").prints("K14\t5\tunsolvable\n");
    unclear
        .run("solve --batch f --columns 1")
        .prints("K14\t6\tsolvable\n")
        .prints("not read: column `Anzahl`");
}

#[test]
fn a_batch_holds_a_repeated_state_once_and_names_its_limit() {
    let report = with_file("1:1^65536 11\n".repeat(2000)).run("solve --batch f --json").exits(0).json();
    assert_eq!(
        (report["queries"].as_array().unwrap().len(), &report["queries"][1999]["verdict"]),
        (2000, &json!("solvable"))
    );
    assert!(report["certificate"]["bytes"].as_u64().unwrap() < 500);
    let different = (0..70).map(|fewer| format!("1:1^{} 0\n", 65536 - fewer)).join("");
    let ran = with_file(different + "K3 1\n").run("solve --batch f");
    ran.exits(3)
        .prints("1:1^65536\t0\tunsolvable\n")
        .prints("K3\t1\tunsolvable\n")
        .prints("line 70: ")
        .prints("split the batch");
}

#[test]
fn whatever_verify_reads_is_played() {
    let sandbox = Sandbox::new();
    sandbox.run("solve K13 --k 5 --cert plain.cert").exits(0);
    let tree = sandbox.run("export plain.cert --format numbered").stdout;
    let ruled = tree.replacen("\n2.", "\nresultprint======================\n2.", 1);
    assert_ne!(ruled, tree);
    for text in [sandbox.read("plain.cert"), ruled] {
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let frame = |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap();
        let parallel = [&b"\x50\x2a\x4d\x18\x04\0\0\0size"[..], &frame(text.as_bytes())].concat();
        for bytes in [frame(&utf16), utf16[2..].to_vec(), parallel] {
            sandbox.write("f", bytes);
            sandbox.run("verify f").status("VERIFIED").prints("K13 is solvable in 5 tests");
            sandbox.run("play f --simulate all").exits(0).prints("all 78 pairs");
        }
    }
    let claims = zstd::encode_all(&b"radio-negative-certificate-v1\nroot 2 Sb(3:3)\n"[..], 1).unwrap();
    with_file(claims).run("import f").status("VERIFIED").prints("3:3 is not solvable in 2 tests");
}

/// The least number of tests for a graph on seven vertices, from the definition.
struct BruteForce {
    /// For each test and outcome, the pairs that give it, a bit each.
    outcomes: Vec<[u32; 3]>,
    known: HashMap<(u32, u32), bool>,
}

impl BruteForce {
    /// The pairs, in the order of the bits of graph6.
    fn pairs() -> impl Iterator<Item = (u32, u32)> {
        (1..7).flat_map(|v| (0..v).map(move |u| (u, v)))
    }

    fn new() -> BruteForce {
        let giving = |test: u32, outcome| {
            let pairs = BruteForce::pairs()
                .enumerate()
                .filter(|(_, (u, v))| (test >> u & 1) + (test >> v & 1) == outcome);
            pairs.map(|(bit, _)| 1 << bit).sum()
        };
        let outcomes = (0..1 << 7).map(|test| [0, 1, 2].map(|outcome| giving(test, outcome))).collect();
        BruteForce { outcomes, known: HashMap::new() }
    }

    fn solves(&mut self, edges: u32, budget: u32) -> bool {
        if edges.count_ones() <= 1 || edges.count_ones() > 3u32.pow(budget) {
            return edges.count_ones() <= 1;
        } else if let Some(&known) = self.known.get(&(edges, budget)) {
            return known;
        }
        let solvable = (0..1 << 7).any(|test: usize| {
            self.outcomes[test].into_iter().all(|left| self.solves(edges & left, budget - 1))
        });
        self.known.insert((edges, budget), solvable);
        solvable
    }

    fn least(&mut self, code: &str) -> u32 {
        let bits = code
            .bytes()
            .skip(1)
            .flat_map(|digit| (0..6).rev().map(move |place| u32::from(digit - 63) >> place & 1));
        let edges = bits.take(21).enumerate().map(|(place, bit)| bit << place).sum();
        (0..).find(|&budget| self.solves(edges, budget)).unwrap()
    }
}

/// The output of `geng -c 7`.
fn connected_graphs() -> String {
    std::fs::read_to_string(repository("tests/fixtures/connected-7.g6")).unwrap()
}

fn assert_agrees_with_brute_force(ran: &Ran) {
    let mut brute_force = BruteForce::new();
    let expected = connected_graphs()
        .lines()
        .map(|code| format!("{code}\t{}\tsolvable", brute_force.least(code)))
        .collect_vec();
    let rows = ran.exits(0).status("VERIFIED").stdout.lines().skip(1).take_while(|line| line.contains('\t'));
    let verdicts = rows.map(|row| row.split('\t').take(3).join("\t"));
    assert_eq!((expected.len(), verdicts.collect_vec()), (853, expected));
}

#[test]
fn all_connected_graphs_on_seven_vertices_agree_with_a_brute_force() {
    assert_agrees_with_brute_force(&Sandbox::new().run_with_input("solve --graph -", connected_graphs()));
}

#[test]
#[ignore = "needs nauty-geng on the PATH"]
fn graphs_piped_from_geng_agree_with_a_brute_force() {
    let mut geng = Command::new("nauty-geng").args(["-cq", "7"]).stdout(Stdio::piped()).spawn().unwrap();
    let sandbox = Sandbox::new();
    let output = sandbox.command("solve --graph -").stdin(geng.stdout.take().unwrap()).output().unwrap();
    assert!(geng.wait().unwrap().success());
    assert_agrees_with_brute_force(&output.into());
}

#[test]
fn a_stream_of_graphs_is_answered_as_a_batch() {
    // A star, K5, no edge, a triangle beside a lone vertex, and the star again.
    let sandbox = with_file(">>graph6<<D?{\nD~{\nD??\n:CcJ\nCJ\nD?{\n");
    let ran = sandbox.run("solve --graph f --k 2 --cert all.cert --time-each 600");
    ran.exits(0).status("VERIFIED").prints(
        "D?{\t2\tsolvable\t4\t2\tyes\nD~{\t2\tunsolvable\t10\t3\t\nD??\t2\tsolvable\t0\t0\t\n\
         :CcJ\t2\tsolvable\t3\t1\t\nCJ\t2\tsolvable\t3\t1\t\nD?{\t2\tsolvable\t4\t2\tyes\n",
    );
    sandbox.run("verify all.cert").status("VERIFIED").prints("G0-1,0-2,1-2 is solvable in 2 tests");
    // Two edges, with a lone vertex between them.
    sandbox.run_with_input("solve --graph -", "D_C\nD_C\n").exits(0).prints("D_C\t1\tsolvable\t2\t1\tyes\n");
    let report = sandbox.run("sat-solve --graph f --json").exits(0).json();
    assert_eq!(
        report["queries"][1],
        json!({"line": 2, "state": "D~{", "k": 3, "verdict": "solvable", "edges": 10, "information_bound": 3, "meets_bound": true})
    );
}
