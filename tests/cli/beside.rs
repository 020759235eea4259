//! `frontier --with` and `frontier --plot`.

use std::collections::HashMap;

use fastrand::Rng;
use itertools::Itertools;
use serde_json::json;

use crate::support::{Sandbox, qgt};

type Parts = Vec<(u32, u32)>;

/// Tries every cut. Counting is its only shortcut.
fn is_solvable(mut parts: Parts, k: u32, known: &mut HashMap<(Parts, u32), bool>) -> bool {
    let mass = |parts: &Parts| parts.iter().map(|(n, m)| n * m).sum::<u32>();
    parts.retain(|&(n, m)| n * m > 0);
    parts.sort_unstable();
    if mass(&parts) <= 1 || mass(&parts) > 3u32.pow(k) {
        return mass(&parts) <= 1;
    } else if let Some(&solvable) = known.get(&(parts.clone(), k)) {
        return solvable;
    }
    let options = parts.iter().map(|&(n, m)| (0..=n).cartesian_product(0..=m));
    let solvable = options.multi_cartesian_product().any(|cut| {
        let mut children = [vec![], vec![], vec![]];
        for (&(n, m), (a, b)) in parts.iter().zip(cut) {
            children[0].push((n - a, m - b));
            children[1].extend([(a, m - b), (n - a, b)]);
            children[2].push((a, b));
        }
        children.iter().all(|child| mass(child) <= 3u32.pow(k - 1))
            && children.into_iter().all(|child| is_solvable(child, k - 1, known))
    });
    known.insert((parts, k), solvable);
    solvable
}

#[test]
fn a_frontier_beside_fixed_parts_is_that_of_a_brute_force() {
    let mut prover = qgt::Prover::new(qgt::Options::default()).unwrap();
    let (mut random, mut known, mut cells) = (Rng::with_seed(21), HashMap::new(), 0);
    for _ in 0..24 {
        let k = random.u32(1..=3);
        let fixed =
            Vec::from_iter((0..random.usize(1..=2)).map(|_| (random.u32(1..=k + 2), random.u32(1..=k))));
        let mut solves = |n, m| is_solvable([&fixed[..], &[(n, m)]].concat(), k, &mut known);
        let widest = |m| Some((m, (m..).take_while(|&n| solves(n, m)).last()?, "max"));
        let expected = Vec::from_iter((1..).map_while(widest));

        let state = qgt::State::from_parts(fixed.clone()).unwrap();
        let table = prover.frontier_with(k, &state, 1..=u32::MAX, None).unwrap();
        let rows = Vec::from_iter(table.rows.iter().map(|row| (row.m.unwrap(), row.n, row.bound)));
        assert_eq!((table.status, &rows), (qgt::Status::Verified, &expected), "{state} in {k}");
        assert_eq!(table.excluded_diagonal, Some(rows.len() as u32 + 1));
        cells += rows.len();
    }
    assert!(cells > 12, "{cells}");
}

#[test]
fn the_certificate_has_both_sides_of_every_cell() {
    let sandbox = Sandbox::new();
    let table = sandbox.run("frontier --k 5 --with 5:4 --json --cert table.cert").exits(0).json();
    assert_eq!((&table["status"], &table["with"]), (&json!("VERIFIED"), &json!("5:4")));
    let verified = sandbox.run("verify table.cert");
    let rows = table["rows"].as_array().unwrap();
    for row in rows {
        let (n, m) = (row["n"].as_u64().unwrap(), &row["m"]);
        for (n, not) in [(n, ""), (n + 1, "not ")] {
            let states = [format!("{n}:{m},5:4"), format!("5:4,{n}:{m}")];
            let is_proved =
                |state| verified.stdout.contains(&format!(" {state} is {not}solvable in 5 tests"));
            assert!(states.iter().any(is_proved), "{states:?} in {verified:#?}");
        }
    }
    assert_eq!(table["excluded_diagonal"], rows.len() + 1);
    // N(4) starts with 16 and 15, so it does not majorize 16:2.
    qgt("frontier --k 4 --with 5:4 --m 2 --format csv").exits(0).prints("k,m,n,bound\n4,2,15,max\n");
}

#[test]
fn loose_bounds_bracket_the_exact_cells() {
    let mut prover = qgt::Prover::new(qgt::Options::default()).unwrap();
    let fixed = "8:7".parse().unwrap();
    let loose = prover.frontier_with(5, &fixed, 1..=4, Some(30)).unwrap();
    let exact = prover.frontier_with(5, &fixed, 1..=4, None).unwrap();
    assert!(loose.rows.len() > exact.rows.len());
    for row in &loose.rows {
        let cell = exact.rows[row.m.unwrap() as usize - 1].n;
        assert!(row.bound == "lower" || (cell <= row.n && 100 * row.n <= 130 * cell), "{row:?}");
        assert!(row.bound == "upper" || row.n <= cell, "{row:?}");
    }
}

#[test]
fn a_frontier_is_drawn_with_its_cells() {
    let sandbox = Sandbox::new();
    sandbox.run("frontier --k 5 --with 5:4 --plot beside.svg").exits(0).status("VERIFIED");
    assert!(sandbox.read("beside.svg").contains("that k tests solve beside 5:4"));
    sandbox.run("frontier --k 4 --plot alone.svg --cert table.cert").exits(0);
    let marks = |svg: &str| svg.lines().filter(|line| line.contains("<circle")).join("\n");
    assert_eq!(marks(&sandbox.read("alone.svg")), marks(&sandbox.run("plot table.cert --k 4").stdout));

    let empty = sandbox.run("frontier --k 2 --with 4:4 --plot none.svg");
    empty.exits(0).prints("1:1 is not solvable beside 4:4").complains("none.svg is not written");
}

#[test]
fn a_bad_or_stopped_frontier_says_why() {
    qgt("frontier --k 4 --with K5").exits(2).complains("only parts such as");
    qgt("frontier --k 4 --with 4:x").exits(2).complains("--with: bad state at column 3");
    qgt("frontier --k 13 --with 4:2").exits(2).complains("stops at 12 tests");
    qgt("frontier --k 4 --plot out --cert out").exits(2).complains("the same file");
    let stopped = qgt("frontier --k 9 --with 40:30 --time-limit 0 --grace 600 --json").exits(3).json();
    assert_eq!((&stopped["status"], &stopped["rows"]), (&json!("UNKNOWN"), &json!([])));
}
