//! `lookup`, and what `results` and `plot` make of linked files, receipts and lists of checkers.

use serde_json::json;

use crate::support::{Ran, Sandbox, qgt, repository};

#[track_caller]
fn has_no_status(ran: &Ran) -> &Ran {
    assert!(ran.stdout.lines().all(|line| !line.starts_with("s ")), "{ran:#?}");
    ran.exits(0)
}

#[test]
fn a_recorded_answer_names_a_file_that_proves_it() {
    for (query, known) in [
        ("K13 --k 5", "solvable"),
        ("K14 --k 5", "unsolvable"),
        ("40:30,3:3 --k 7", "unsolvable"),
        ("K300 --k 12", "solvable"),
    ] {
        let found = qgt(&format!("lookup {query} --json --sat-exit-codes")).exits(0).json();
        assert_eq!((&found["known"], &found["proof"]), (&json!(known), &json!("stored")), "{found}");
        let source = repository(found["source"].as_str().unwrap());
        let warm = Sandbox::new().command(&format!("solve {query} --json --lemmas")).arg(source).output();
        let warm = Ran::from(warm.unwrap()).json();
        assert_eq!((&warm["status"], &warm["search"]["states"]), (&json!(known.to_uppercase()), &json!(0)));
    }
    has_no_status(&qgt("lookup K113,80 --k 9"))
        .prints("c recorded: 113:80 is not solvable in 9 tests\nc source: certs/frontier-9");
}

#[test]
fn what_is_not_recorded_is_open() {
    let found = qgt("lookup K960 --k 13 --json").exits(0).json();
    assert_eq!((&found["known"], &found["source"]), (&json!("open"), &json!(null)));
    has_no_status(&qgt("lookup K960")).prints("not solvable in 12 tests").prints("c open: nothing recorded");
    for (items, budget) in [(300, 11), (550, 12), (900, 13)] {
        let least = qgt(&format!("lookup K{items} --json")).json();
        assert_eq!([&least["k"], &least["lower"], &least["upper"]], [&json!(budget); 3]);
    }
}

#[test]
fn products_of_recorded_strategies_are_known_and_can_be_verified() {
    has_no_status(&qgt("lookup K1000")).prints("products give the rest").prints("least budget: 14 tests");
    for query in ["K1000 --k 14", "K5000,3000 --k 18"] {
        let found = qgt(&format!("lookup {query} --json")).json();
        assert_eq!((&found["known"], &found["proof"]), (&json!("solvable"), &json!("stored")), "{found}");
        let sources = found["sources"].as_array().unwrap();
        assert!(sources.iter().all(|source| repository(source.as_str().unwrap()).is_file()), "{found}");
    }
    let sandbox = Sandbox::new();
    sandbox.run("solve 11:11 --k 5 --cert cell.cert").status("SOLVABLE");
    for (query, known) in
        [("121:121 --k 10", "solvable"), ("122:121 --k 10", "open"), ("242:121 --k 11", "solvable")]
    {
        assert_eq!(sandbox.run(&format!("lookup {query} --from cell.cert --json")).json()["known"], known);
    }
    // The largest clique that the products promise has a strategy that the verifier accepts.
    let threshold = sandbox.run("lookup A(8) --from cell.cert --json").json();
    let items = threshold["thresholds"][0]["lower"].as_u64().unwrap();
    assert!(items > 22, "{threshold}");
    sandbox.run(&format!("solve K{items} --k 8")).status("SOLVABLE");
}

#[test]
fn published_values_are_marked_and_credited_and_yield_to_records() {
    for (state, known, author) in [
        ("1048403:5", "solvable", "Li, Wu and Triesch"),
        ("1048404:5", "unsolvable", "Li, Wu and Triesch"),
        ("1048575:2", "solvable", "Aigner"),
        ("1048557:3", "unsolvable", "Aigner"),
    ] {
        let found = qgt(&format!("lookup {state} --k 20 --json")).json();
        assert_eq!((&found["known"], &found["proof"]), (&json!(known), &json!("published")), "{found}");
        assert!(found["source"].as_str().unwrap().starts_with(author), "{found}");
    }
    assert_eq!(qgt("lookup 1048404:5 --json").json()["proof"], "published");
    assert_eq!(qgt("lookup 22:5 --k 5 --json").json()["proof"], "stored");
    has_no_status(&qgt("lookup n(64,1) --json")).prints(r#""lower":18446744073709551616,"#);
    has_no_status(&qgt("lookup frontier --k 15 --format markdown")).prints(" 32767‡ |").prints("; Aigner, ");
    assert!(!qgt("lookup --format csv").stdout.contains("published"));
}

#[test]
fn recorded_tables_are_those_that_the_search_finds() {
    let columns =
        |line: &str, skipped, taken| line.split(',').skip(skipped).take(taken).collect::<Vec<_>>().join(",");
    let recorded = qgt("lookup frontier --k 6 --format csv");
    let cells = recorded.exits(0).stdout.lines().filter(|line| line.starts_with("frontier"));
    let searched = qgt("frontier --k 6 --format csv");
    assert!(cells.map(|line| columns(line, 1, 4)).eq(searched.stdout.lines().skip(1)), "{recorded:#?}");
    recorded.prints("diagonal,6,20,20,excluded,stored,");

    has_no_status(&qgt("lookup n(9,80) --format csv")).prints("\nfrontier,9,80,112,max,stored,");
    has_no_status(&qgt("lookup A(10) --format csv")).prints("\nthreshold,10,,192,max,stored,");
    has_no_status(&qgt("lookup A(11) --format csv")).prints("\nthreshold,11,,329,max,stored,");
    has_no_status(&qgt("lookup threshold --k 3 --format markdown")).prints("| A(k) | 2 | 2 | 3 | 5 |\n");
    has_no_status(&qgt("lookup --k 3 --m 2..9 --format latex"))
        .prints("n(3,m) & 7 & 5 & 4 \\\\\n")
        .prints("% 5:5 is");
    has_no_status(&qgt("lookup")).prints("threshold").prints("frontier").prints("c recorded");
}

#[test]
fn a_question_that_makes_no_sense_is_refused_with_the_cause() {
    for (line, cause) in [
        ("n(9)", "expected n(K,M)"),
        ("n(9,0)", "whole numbers from 1"),
        ("A(65)", "from 0 to 64"),
        ("A(3) --k 3", "leave out --k"),
        ("K5 --k 3 --m 2", "--m applies only to a frontier"),
        ("K5 --format csv", "only to tables"),
        ("--k 30 --m 1..9999", "at most 4096 cells"),
        ("--format index", "needs --from"),
        ("K5,", "bad state"),
        ("--from absent", "cannot read absent"),
    ] {
        assert_eq!(qgt(&format!("lookup {line}")).exits(2).complains(cause).stdout, "");
    }
}

/// A folder `set` that proves 22:5 solvable in five tests, and refutes 23:6 and K28 from the given that 23:5 is not.
fn with_a_given() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("set")).unwrap();
    sandbox.run("solve 22:5 --k 5 --cert set/yes.cert").status("SOLVABLE");
    sandbox.write(
        "set/top.cert",
        "qgt-certificate 2\n1 no 5 23:5 given\n2 no 5 K28 contains 1\nclaim 2\nend 3\n",
    );
    sandbox
}

fn receipt(statements: &str) -> String {
    format!(
        "qgt-receipt 1\nversion 0.1.0\ncommand qgt job 1.job\nsteps 9\nbytes 99\ncpu-seconds 1\nwall-seconds 1\n{statements}\nend\n"
    )
}

#[test]
fn results_link_files_and_fail_on_an_open_given() {
    let sandbox = with_a_given();
    for command in ["results", "plot", "lookup --from"] {
        assert_eq!(
            sandbox.run(&format!("{command} set")).exits(1).complains("top.cert is not verified").stdout,
            ""
        );
    }
    sandbox.run("solve 23:5 --k 5 --cert set/no.cert").status("UNSOLVABLE");
    let csv = sandbox.run("results set --format csv --proofs");
    csv.exits(0).prints("threshold,5,,27,upper,stored,qgt-verify,no.cert\n");
    csv.prints("frontier,5,5,22,max,stored,qgt-verify,yes.cert no.cert\n");
    assert_eq!(sandbox.run("results set --json").json()["status"], "VERIFIED");
    sandbox
        .run("lookup 23:5 --k 5 --from set")
        .prints("stored; not known to have passed")
        .prints("not verified");
}

#[test]
fn what_rests_on_a_receipt_is_marked_everywhere_and_never_verified() {
    let sandbox = with_a_given();
    sandbox.write("set/1.receipt", receipt("claim no 5 23:5\ngiven no 4 K9"));
    sandbox.run("results set").exits(1).complains("top.cert is not verified");

    sandbox.run("solve K9 --k 4 --cert set/lemma.cert").status("UNSOLVABLE");
    sandbox.write("set/2.receipt", receipt("claim no 7 40:40\ngiven no 7 40:40"));
    let page = sandbox.run("results set");
    page.exits(0).prints(" 22† |").prints("at most 27†").prints("(†): checked, not stored");
    page.prints("| `top.cert` | 2 | checked, not stored;").prints("| `2.receipt` | 9 | counts for nothing");
    assert!(!page.stdout.contains("k = 7") && !page.stdout.contains("Triesch | 5"), "{page:#?}");
    sandbox
        .run("results set --format csv")
        .prints("frontier,5,5,22,max,\"checked, not stored\",qgt-verify,yes.cert 1.receipt");
    assert_eq!(sandbox.run("results set --json").json()["status"], "CHECKED");
    sandbox
        .run("plot set")
        .prints("A(5) ≤ 27, checked, not stored")
        .prints("n(5,5): at least 22; checked, not stored: 22");
    let found = sandbox.run("lookup 23:6 --k 5 --from set --json").json();
    assert_eq!((&found["source"], &found["proof"]), (&json!("1.receipt"), &json!("checked, not stored")));

    sandbox.write("set/2.receipt", receipt("claim no 5 22:5"));
    sandbox.run("results set").exits(1).complains("contradict each other");
}

#[test]
fn a_checker_counts_for_the_bytes_that_it_passed_and_only_with_all_that_they_rest_on() {
    const LEMMA: &str = "qgt-certificate 1\n1 no 1 3:1 stars\nclaim 1\nend 2\n";
    const TOP: &str = "qgt-certificate 2\n1 no 1 3:1 given\n2 no 1 K4 contains 1\nclaim 2\nend 3\n";
    // As `sha256sum` prints them.
    const LINES: [&str; 2] = [
        "645f676f36215cc60431f129ce935a3f59ec7c3daf3c752d2af336bcd6d2a5a6  lemma.cert  other\n",
        "37e3c2b3037b53dd47b7ceb234928c98d956716be636c2f68354ab9cc482a108  top.cert  other\n",
    ];
    let sandbox = Sandbox::new();
    let checkers = |lemma: &str, list: &str| {
        sandbox.write("lemma.cert", lemma);
        sandbox.write("top.cert", TOP);
        sandbox.write("CHECKERS.txt", list);
        let found = sandbox.run("results . --json").exits(0).json();
        [0, 1].map(|file| found["files"][file]["checkers"].as_array().unwrap().contains(&json!("other")))
    };
    assert_eq!(checkers(LEMMA, &format!("# passed\n\n{}", LINES.concat())), [true, true]);
    sandbox.run("results .").prints("Proofs: stored; passed by other, qgt-verify.");
    assert_eq!(checkers(LEMMA, LINES[0]), [true, false]);
    assert_eq!(checkers(LEMMA, LINES[1]), [false, false]);
    assert_eq!(checkers(&format!("{LEMMA}\n"), &LINES.concat()), [false, false]);
    sandbox.write("CHECKERS.txt", "abc lemma.cert other");
    sandbox.run("results .").exits(2).complains("CHECKERS.txt, line 1: a SHA-256 sum has 64");
}

#[test]
fn the_plot_has_upper_bounds_on_thresholds_and_an_inset_only_if_there_are_steps() {
    let sandbox = Sandbox::new();
    sandbox.run("frontier --k 4 --cert frontier.cert").exits(0);
    let bare = sandbox.run("plot .");
    assert!(!bare.exits(0).stdout.contains("inset") && !bare.stdout.contains("upper bound on A"));
    sandbox.run("solve K12 --k 5 --cert yes.cert").exits(0);
    sandbox.run("solve K15 --k 5 --cert no.cert").exits(0);
    sandbox.run("plot .").prints("A(5) ≤ 14").prints("A(5): 12 to 14").prints("id=\"inset\"");
}
