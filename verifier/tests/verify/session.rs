//! A session accepts what a file does, chunk by chunk, and keeps nothing of a chunk that it rejects.

use qgt_verifier::{Conclusion, Rejection, Session};

use crate::{fixture, verify};

/// Feeds records between semicolons.
fn extend(session: &mut Session, records: &str) -> Result<Vec<Conclusion>, Rejection> {
    session.extend(records.replace(';', "\n").as_bytes(), &|| false)
}

fn after(chunks: &[&str]) -> Session {
    let mut session = Session::new(1 << 20);
    chunks.iter().for_each(|chunk| _ = extend(&mut session, chunk).unwrap());
    session
}

#[track_caller]
fn rejects(session: &mut Session, records: &str, reason: &str) {
    let steps = session.steps();
    let rejection = extend(session, records).expect_err(records);
    assert!(rejection.to_string().contains(reason), "wanted `{reason}`, got: {rejection}");
    assert_eq!(session.steps(), steps);
}

/// The steps and limits of a file.
fn records(text: &str) -> Vec<&str> {
    let is_kept = |line: &&str| line.starts_with(|c: char| c.is_ascii_digit()) || line.starts_with("limits");
    text.lines().filter(is_kept).collect()
}

/// Feeds the records in chunks of random length, each `limits` record at the start of one.
fn in_chunks(records: &[&str], random: &mut fastrand::Rng) -> Result<usize, Rejection> {
    let (mut session, longest) = (Session::new([0, 1 << 20][random.usize(..2)]), 1 << random.usize(..6));
    let mut chunks = vec![String::new()];
    for record in records {
        if record.starts_with("limits") || random.usize(..longest) == 0 {
            chunks.push(String::new());
        }
        *chunks.last_mut().unwrap() += &format!("{record}\n");
    }
    for chunk in chunks {
        session.extend(chunk.as_bytes(), &|| false)?;
    }
    Ok(session.steps())
}

#[test]
fn a_forged_later_chunk_is_rejected_with_its_reason() {
    let mut session = after(&["1 price 2 stars 0; 2 yes 0 1:1 edge", "3 no 2 5:1^2 price 1"]);
    for (forged, reason) in [
        ("4 no 2 3:3 price 1", "line 1, step 4: `price` does not hold: the parts add up to 268435456"),
        ("4 no 2 4:1 contains 3", "the subject of step 3 is not inside this one"),
        ("4 yes 1 2:1 test 1:1 2 2 2; 5 yes 1 3:1 test 1:1 2 2 2", "line 2, step 5: `test` does not hold"),
        ("4 no 3 4:4 cuts m1 p1", "`cuts` does not hold"),
        ("4 no 2 2:1 given", "`given` needs version 2"),
        ("3 no 1 3:1 stars", "expected step 4, found step 3"),
        ("claim 1", "step 1 is not a `yes` or `no` step"),
        ("limits 0 2", "step 2 is not a `no` step"),
        ("threshold 0", "expected a step number, `limits` or `claim`"),
    ] {
        rejects(&mut session, forged, reason);
    }
    let proved = extend(&mut session, "4 no 3 6:5 cuts m1 p1; claim 4; claim 2").unwrap();
    let proved = Vec::from_iter(proved.iter().map(ToString::to_string));
    assert_eq!(proved, ["6:5 is not solvable in 3 tests", "1:1 is solvable in 0 tests"]);
}

#[test]
fn a_step_that_was_rejected_or_stopped_cannot_be_cited() {
    let (mut session, forged) = (after(&["1 price 2 stars 0"]), "2 no 2 2:1 price 1\n3 no 1 3:1 stars\n");
    for citing in ["claim 2", "claim 3", "limits 2 2", "2 no 2 3:1 contains 2", "4 no 2 3:1 contains 2"] {
        rejects(&mut session, forged, "`price` does not hold");
        rejects(
            &mut session,
            citing,
            if citing.starts_with('4') { "expected step 2" } else { "not an earlier" },
        );
    }
    for polls in 0..40 {
        let count = std::sync::atomic::AtomicU32::new(0);
        let stop = || count.fetch_add(1, std::sync::atomic::Ordering::Relaxed) >= polls;
        session.extend(forged.as_bytes(), &stop).unwrap_err();
        rejects(&mut session, "claim 2", "step 2 is not an earlier step");
    }
}

#[test]
fn the_table_of_a_rejected_function_does_not_pass_to_its_successor() {
    let mut session = after(&[]);
    let refutation = "2 no 3 6:5 cuts m1 p1";
    rejects(&mut session, &format!("1 price 2 stars 0; {refutation}; claim 1"), "not a `yes` or `no` step");
    rejects(&mut session, &format!("1 price 2 table -; {refutation}"), "`cuts` does not hold");
}

#[test]
fn a_part_cannot_be_barred_in_its_own_refutation() {
    // With 1:1 barred at level 0, the empty mixes would price it above C.
    let mut session = after(&["1 price 1 split - -"]);
    rejects(&mut session, "2 no 1 1:1 price 1; limits 0 2", "`limits` follows a step of the same chunk");
    rejects(&mut session, "limits 0 2; 2 no 1 1:1 price 1", "step 2 is not an earlier step");
    rejects(&mut session, "2 no 1 1:1 price 1", "add up to 0");
}

#[test]
fn later_limits_raise_the_tables_that_are_kept() {
    let mut session = after(&["1 price 1 split - -; 2 no 0 2:1 mass; 3 price 1 stars 0"]);
    // This leaves a table of step 1 that is all zeros.
    extend(&mut session, "4 no 2 10:1 cuts m1 m3 p3").unwrap();
    extend(&mut session, "limits 0 2").unwrap();
    extend(&mut session, "5 no 2 5:1 cuts m1 p1").unwrap();
    rejects(&mut session, "6 no 2 4:1 cuts m1 p1", "`cuts` does not hold");
}

#[test]
fn the_limits_of_a_rejected_chunk_are_not_kept() {
    let mut session = after(&["1 price 1 split - -; 2 no 0 2:1 mass"]);
    rejects(&mut session, "limits 0 2; claim 1", "not a `yes` or `no` step");
    rejects(&mut session, "3 no 1 3:1 price 1", "add up to 0");
    extend(&mut session, "limits 0 2; 3 no 1 3:1 price 1").unwrap();
}

#[test]
fn a_table_grows_with_the_parts_that_it_is_asked_about() {
    // The first chunk settles the region. The second tabulates step 1 for stars alone, and the third needs more.
    let mut session = after(&["1 price 2 stars 0; 2 price 2 stars 0; 3 no 3 10:3 cuts m2 p2"]);
    extend(&mut session, "4 no 3 10:1^3 cuts m1 p1").unwrap();
    extend(&mut session, "5 no 3 10:3 cuts m1 p1").unwrap();
    rejects(&mut session, "6 no 3 5:3 cuts m1 p1", "`cuts` does not hold");
}

#[test]
fn a_session_and_a_file_agree_on_good_and_mutated_proofs() {
    let mut random = fastrand::Rng::with_seed(21);
    let mut verdicts = [0, 0];
    for text in ["every-rule", "frontier-5"].map(fixture) {
        let good = records(&text);
        assert_eq!(in_chunks(&good, &mut random), Ok(verify(&text).unwrap().steps.total()));
        for _ in 0..300 {
            let at = random.usize(..good.len());
            let digits = Vec::from_iter(good[at].match_indices(|c: char| c.is_ascii_digit()).skip(1));
            let Some((digit, _)) = random.choice(digits) else { continue };
            let mut mutant = good[at].to_owned();
            mutant.replace_range(digit..=digit, &random.u8(..10).to_string());
            let mut mutated = good.clone();
            mutated[at] = &mutant;
            let claimed =
                good.iter().find(|record| record.contains(" yes ")).unwrap().split(' ').next().unwrap();
            let (body, count) = (mutated.join("\n"), mutated.len() + 1);
            let as_file = verify(format!("qgt-certificate 1\n{body}\nclaim {claimed}\nend {count}\n"));
            // A session may add limits at any time, and a file may not.
            if !mutant.starts_with("limits") {
                let as_session = in_chunks(&mutated, &mut random);
                assert_eq!(as_session.is_ok(), as_file.is_ok(), "{mutant}: {as_session:?}, {as_file:?}");
                verdicts[usize::from(as_file.is_ok())] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 30), "{verdicts:?}");
}
