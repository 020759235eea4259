//! `qgt shrink`.

use std::fs;

use crate::support::{Sandbox, repository};

fn size(sandbox: &Sandbox, name: &str) -> u64 {
    fs::metadata(sandbox.path(name)).unwrap().len()
}

fn claims(sandbox: &Sandbox, paths: &str) -> serde_json::Value {
    let report = sandbox.run(&format!("verify {paths} --json")).exits(0).json();
    report["files"][0]["claims"].clone()
}

#[test]
fn a_frontier_shrinks_by_a_quarter_and_proves_the_same() {
    let sandbox = Sandbox::new();
    fs::copy(repository("certs/frontier-8.cert.zst"), sandbox.path("old.cert.zst")).unwrap();
    sandbox.run("shrink old.cert.zst --cert new.cert.zst").exits(0).status("DONE");
    assert!(size(&sandbox, "new.cert.zst") < size(&sandbox, "old.cert.zst") * 3 / 4);
    assert_eq!(claims(&sandbox, "new.cert.zst"), claims(&sandbox, "old.cert.zst"));
}

#[test]
fn random_proofs_shrink_to_proofs_of_the_same_and_never_grow() {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(5));
    let mut shrunk = 0;
    for budget in [3, 4, 5, 5, 6, 6] {
        let mut batch = String::new();
        for _ in 0..30 {
            // Near this share of the answer words, most verdicts need a search.
            let (mut parts, most) = (vec![(1, 1); random.usize(1..=4)], 3u32.pow(budget) * 4 / 5);
            while parts.iter().map(|(n, m)| n * m).sum::<u32>() < most {
                let index = random.usize(..parts.len());
                *(if random.f32() < 0.6 { &mut parts[index].0 } else { &mut parts[index].1 }) += 1;
            }
            batch += &(parts.iter().map(|(n, m)| format!("{n}:{m}")).collect::<Vec<_>>().join(",") + "\n");
        }
        sandbox.write("batch", batch);
        sandbox.run(&format!("solve --batch batch --k {budget} --threads 1 --cert old.cert")).exits(0);
        sandbox.run("shrink old.cert --cert new.cert").exits(0);
        assert_eq!(claims(&sandbox, "new.cert"), claims(&sandbox, "old.cert"));
        assert!(size(&sandbox, "new.cert") <= size(&sandbox, "old.cert"));
        shrunk += usize::from(size(&sandbox, "new.cert") < size(&sandbox, "old.cert"));
    }
    assert!(shrunk >= 3, "{shrunk}");
}

#[test]
fn a_shrunk_file_takes_the_place_of_the_old_one_on_both_sides_of_a_link() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("lemmas")).unwrap();
    fs::copy(repository("certs/frontier-6.cert.zst"), sandbox.path("lemmas/six.cert.zst")).unwrap();
    sandbox.run("solve K33,33 --k 7 --lemmas lemmas --cite-lemmas --cert top.cert").status("UNSOLVABLE");
    sandbox.run("shrink top.cert --cert new-top.cert").exits(0).prints("it rests on");
    sandbox.run("shrink lemmas/six.cert.zst --cert new-six.cert").exits(0);
    sandbox.run("verify new-top.cert").exits(1);
    assert_eq!(claims(&sandbox, "new-top.cert new-six.cert"), claims(&sandbox, "top.cert lemmas"));
}

#[test]
fn one_thread_writes_the_same_file_each_time() {
    let sandbox = Sandbox::new();
    fs::copy(repository("certs/frontier-7.cert.zst"), sandbox.path("old.cert.zst")).unwrap();
    for name in ["first", "second"] {
        sandbox.run(&format!("shrink old.cert.zst --threads 1 --cert {name}.cert")).exits(0);
    }
    assert!(sandbox.read("first.cert") == sandbox.read("second.cert"));
}

#[test]
fn nothing_is_written_for_a_forged_file_at_a_limit_or_over_the_input() {
    let sandbox = Sandbox::new();
    sandbox.write("forged.cert", "qgt-certificate 1\n1 no 5 10:10 mass\nclaim 1\nend 2\n");
    sandbox.run("shrink forged.cert --cert new.cert").exits(1).status("NOT VERIFIED").prints("step 1");
    sandbox.run("shrink forged.cert --cert forged.cert").exits(2).complains("forged.cert");
    sandbox.run("shrink forged.cert --cert new.cert --store store").exits(2).complains("--store");
    fs::copy(repository("certs/frontier-8.cert.zst"), sandbox.path("old.cert.zst")).unwrap();
    sandbox.run("shrink old.cert.zst --cert new.cert --time-limit 0.01 --sat-exit-codes").exits(3);
    assert!(!sandbox.path("new.cert").exists());
}
