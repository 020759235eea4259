//! Whatever the search concludes, the verifier accepts, and one thread agrees with several.

use itertools::Itertools;

use crate::support::Sandbox;

/// States of up to twelve parts, often repeated, whose mass is near what `budget` tests can search.
fn tight_states(budget: u32, count: usize, random: &mut fastrand::Rng) -> String {
    let query = |_| {
        let mut runs = vec![(1u32, 1u32, 1u32); random.usize(1..=4)];
        runs.iter_mut().for_each(|run| run.2 = [1, 1, 2, 3][random.usize(..4)]);
        let parts: u32 = runs.iter().map(|run| run.2).sum();
        let mass = 3u32.pow(budget) * (random.u32(60..74) + 5 * parts.ilog2() - 2 * budget) / 100;
        while runs.iter().map(|(n, m, repeats)| n * m * repeats).sum::<u32>() < mass {
            let run = random.usize(..runs.len());
            *(if random.u8(..3) > 0 { &mut runs[run].0 } else { &mut runs[run].1 }) += 1;
        }
        format!("{} {budget}\n", runs.iter().map(|(n, m, repeats)| format!("{n}:{m}^{repeats}")).join(","))
    };
    (0..count).map(query).collect()
}

#[test]
fn seeded_states_are_certified_alike_on_one_thread_and_on_three() {
    let mut random = fastrand::Rng::with_seed(11);
    let queries = tight_states(4, 200, &mut random)
        + &tight_states(5, 200, &mut random)
        + &tight_states(6, 60, &mut random);
    let verdicts = |threads: u32| {
        let ran = Sandbox::new().run_with_input(&format!("solve --batch - --threads {threads}"), &queries);
        ran.exits(0).stdout.lines().filter(|line| line.ends_with("solvable")).map(String::from).collect_vec()
    };
    let alone = verdicts(1);
    assert_eq!(alone.len(), 460);
    assert!((60..400).contains(&alone.iter().filter(|line| line.ends_with("unsolvable")).count()));
    assert_eq!(alone, verdicts(3));
}

/// The number of children that the verified refutation of a state in eight tests refutes one by one.
fn refuted_children(state: &str) -> usize {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("solve {state} --k 8 --threads 1 --cert no.cert")).status("UNSOLVABLE");
    sandbox.run("verify no.cert").status("VERIFIED").prints("is not solvable in 8 tests");
    sandbox.read("no.cert").lines().filter(|line| line.split(' ').skip(1).take(2).eq(["no", "7"])).count()
}

/// A lighter state inside a pure child covers the cuts of its neighbours too. This refutation has 252 steps of
/// seven tests, and 591 when no child is lightened.
#[test]
fn lighter_states_shorten_a_refutation() {
    let children = refuted_children("79:25,48:33,61:25");
    assert!((1..400).contains(&children), "{children}");
}

#[test]
fn a_refutation_of_four_parts_with_many_children_verifies() {
    assert!(refuted_children("57:32,53:26,41:32,74:14") > 0);
}
