//! `-C KEY=VALUE` and `qgt options`.

use std::fs;

use itertools::Itertools;
use serde_json::Value;

use crate::support::{Sandbox, qgt, repository};

fn listed(flags: &str) -> Vec<Value> {
    qgt(&format!("options --json {flags}")).exits(0).json()["options"].as_array().unwrap().clone()
}

#[test]
fn the_manual_has_the_table_that_the_command_prints() {
    let page = fs::read_to_string(repository("docs/tuning.md")).unwrap();
    assert!(page.contains(&qgt("options --format markdown").exits(0).stdout));
}

#[test]
fn a_setting_is_listed_and_the_last_one_counts() {
    let changed = listed("-C seed=3 -C Later_Rounds=9 --set annealing=off -Cseed=4");
    let changed = changed.iter().filter(|option| option["value"] != option["default"]);
    let changed = changed.map(|option| format!("{}={}", option["key"], option["value"])).join(" ");
    assert_eq!(changed.replace('"', ""), "annealing=off seed=4 later-rounds=9");
}

#[test]
fn a_bad_setting_is_refused_with_its_key() {
    for (setting, complaint) in [
        ("seed", "expected KEY=VALUE"),
        ("speed=1", "no parameter 'speed'"),
        ("annealing=2", "annealing must be on or off, not '2'"),
        ("later-rounds=0", "later-rounds must be a whole number from 1 to 64, not '0'"),
        ("later-rounds=2.5", "later-rounds must be a whole number"),
        ("boundary-slope=NaN", "boundary-slope must be a number from 0 to 0.1"),
    ] {
        qgt(&format!("solve K5 -C {setting}")).exits(2).complains(complaint);
    }
}

#[test]
fn a_mechanism_is_counted_unless_it_is_off() {
    let uses = |flags: &str| {
        let report = qgt(&format!("solve 4:3^12 --k 5 --threads 1 --json {flags}")).exits(0).json();
        report["mechanisms"]["annealing"].as_u64().unwrap()
    };
    assert!(uses("") > 0);
    assert_eq!(uses("-C annealing=off"), 0);
}

/// Each run has a few keys at an end of their ranges, and each verdict passes the verifier.
#[test]
fn no_setting_changes_a_verdict() {
    let queries =
        "K13 5\nK14 5\n11:11 5\n12:11 5\n15:2,5:4 4\n15:2,6:3 4\n4:3^12 5\n5:4^3,3:2^12 5\n16:12,17:10 6\n";
    let verdicts = |flags: &str| {
        let line = format!("solve --batch - --json --threads 1 {flags}");
        let report = Sandbox::new().run_with_input(&line, queries).exits(0).json();
        report["queries"].as_array().unwrap().iter().map(|query| query["verdict"].clone()).collect_vec()
    };
    let (expected, options, mut random) = (verdicts(""), listed(""), fastrand::Rng::with_seed(25));
    assert_eq!(expected.iter().map(Value::to_string).unique().count(), 2);
    for _ in 0..60 {
        let flags = random.choose_multiple(&options, 12).into_iter().map(|option| {
            let ends = option["range"].as_str().unwrap().split(' ').step_by(2).collect_vec();
            format!("-C {}={}", option["key"].as_str().unwrap(), ends[random.usize(..2)])
        });
        let flags = flags.collect_vec().join(" ");
        assert_eq!(verdicts(&flags), expected, "{flags}");
    }
}
