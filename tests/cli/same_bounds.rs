//! Seeded questions of every size, to `plan`, `solve`, `bound` and the library. None lacks a bound that another
//! finds without a search.

use fastrand::Rng;
use qgt::{Options, Prover, State};
use serde_json::Value;

use crate::support::{Ran, qgt};

const SUBJECTS: usize = 20;

/// Cliques and bicliques, with every order of magnitude equally likely, and some at the edges of the records.
fn subjects() -> Vec<String> {
    let mut random = Rng::with_seed(20);
    let mut size = || {
        let most = (1 << 24) >> random.u32(..22);
        random.u32(most / 2..=most)
    };
    let drawn = (0..SUBJECTS).map(|index| match index % 2 {
        0 => format!("K{}", size()),
        _ => format!("{}:{}", size(), size()),
    });
    drawn.chain(["K1137", "K16777216", "1000:7"].map(String::from)).collect()
}

/// One way to put the questions: cold, or with the built-in certificates.
struct Asker {
    built_in: bool,
    /// The questions put so far.
    count: usize,
}

impl Asker {
    fn run(&mut self, command: &str, subject: &str, more: &str) -> Ran {
        self.count += 1;
        let flag = match (self.built_in, command) {
            (true, _) => "--built-in",
            (false, "plan") => "--cold",
            (false, _) => "",
        };
        qgt(&format!("{command} {subject} {more} {flag} --threads 1 --json"))
    }

    fn prover(&mut self) -> Prover {
        let mut options = Options::default();
        (options.threads, options.built_in) = (Some(1), self.built_in);
        self.count += 1;
        Prover::new(options).unwrap()
    }

    fn compare(&mut self, subject: &str) {
        let state: State = subject.parse().unwrap();
        let plan = self.run("plan", subject, "").exits(0).json();
        let [lower, upper] = ["lower", "upper"].map(|side| plan[side].as_u64().unwrap() as u32);
        let by_library = self.prover().plan(&state).unwrap().bounds;
        assert_eq!((by_library.lower, by_library.upper), (lower, Some(upper)), "{subject}");

        // What the plan has, the others have.
        let refuted = self.run("solve", subject, &format!("--k {}", lower - 1)).exits(0).json();
        let solved = self.run("solve", subject, &format!("--k {upper}")).exits(0).json();
        assert_eq!([&refuted["status"], &solved["status"]], ["UNSOLVABLE", "SOLVABLE"], "{subject}");
        for (tests, solvable) in [(lower - 1, false), (upper, true)] {
            assert_eq!(self.prover().solve(&state, tests).unwrap().solvable(), Some(solvable), "{subject}");
        }
        if took_no_search(&refuted) {
            let bound = self.run("bound", subject, &format!("--k {}", lower - 1)).exits(0).json();
            assert_eq!(bound["status"], "UNSOLVABLE", "{subject}");
            assert_eq!(self.prover().bound(&state, lower - 1).unwrap().solvable(), Some(false), "{subject}");
        }

        // What the plan leaves open, nobody decides without a search. Past 13 tests there is none.
        for tests in (lower..upper).filter(|&tests| tests > 13) {
            self.run("solve", subject, &format!("--k {tests}")).exits(2).complains("this needs a search");
            assert_eq!(self.run("bound", subject, &format!("--k {tests}")).json()["status"], "UNKNOWN");
        }
        for tests in (lower..upper).filter(|&tests| tests <= 13) {
            let stopped = self.run("solve", subject, &format!("--k {tests} --time-limit 0 --grace 600"));
            // A shore or a budget may be past the limits of the search.
            if stopped.code != Some(2) {
                let report = stopped.exits(3).json();
                assert!(report["lower"].as_u64().unwrap() <= lower.into(), "{report}");
                assert!(report["upper"].as_u64().unwrap() >= upper.into(), "{report}");
            }
        }
    }
}

fn took_no_search(report: &Value) -> bool {
    report["search"]["states"] == 0
}

fn compare_all(built_in: bool) {
    let mut asker = Asker { built_in, count: 0 };
    subjects().iter().for_each(|subject| asker.compare(subject));
    assert!(asker.count > 180, "only {} questions", asker.count);
}

#[test]
#[ignore = "slow"]
fn cold() {
    compare_all(false);
}

#[test]
#[ignore = "slow"]
fn with_the_built_in_certificates() {
    compare_all(true);
}

#[test]
fn a_run_that_stops_or_is_refused_names_the_flag_that_would_help() {
    let flag = "with --built-in";
    qgt("solve K329 --k 11 --time-limit 0 --grace 600").exits(3).prints(flag);
    qgt("solve K949 --k 13 --time-limit 0 --grace 600").exits(3).prints(flag);
    qgt("solve K1137 --k 13 --built-in").status("UNSOLVABLE").prints("certs/clique-569.cert.zst");
    // The refutation of K330 is on record, and is not built in.
    let recorded = qgt("solve K330 --k 11 --time-limit 0 --grace 600");
    assert!(!recorded.prints("`qgt lookup K330 --k 11`").stdout.contains(flag));
}

#[test]
fn a_plan_reports_the_recorded_bound_that_it_did_not_verify() {
    let plan = qgt("plan 330 --json").exits(0).json();
    assert_eq!([&plan["lower"], &plan["recorded_lower"], &plan["upper"]], [11, 12, 12]);
    assert!(plan["next"][0].as_str().unwrap().contains("--lemmas certs/"), "{plan}");
    assert_eq!(qgt("plan 30:20 --json").exits(0).json()["recorded_lower"], Value::Null);
}
