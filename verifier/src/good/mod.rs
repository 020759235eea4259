//! The conclusion `good`: the listed first tests are good, and every other is ruled out.

mod classes;

use std::collections::HashSet;

use num_bigint::BigUint;

use crate::certificate::{Certificate, Hint, Id, Listed, TestList};
use crate::model::{Pick, Run, part_count};
use crate::prices::Tables;
use crate::rejection::{Checked, Stop, ensure, require, unproved};
use crate::rules::{induction, yes};
use crate::sizes::{CUT_PARTS, PRICED_LEVEL, PRICED_SHORE};
use crate::{Conclusion, FirstTest, Reason, Subject, TestClass, cuts};

/// Checks all that needs no price table. On a state, that leaves [`check_unlisted_cuts`].
pub fn check_form(certificate: &Certificate, k: u32, list: &TestList, stop: Stop) -> Checked {
    require!(k >= 1, "good", "the budget is 0");
    match list {
        TestList::Clique { n, listed, cited } => check_clique(certificate, k, *n, listed, cited, stop),
        TestList::State { runs, listed, hints } => check_state(certificate, k, runs, listed, hints, stop),
    }
}

fn check_clique(
    certificate: &Certificate,
    k: u32,
    n: u32,
    listed: &[Listed<u32>],
    cited: &[Id],
    stop: Stop,
) -> Checked {
    for &(a, ids) in listed {
        stop.poll()?;
        require!(a <= n, "good", "a test of K{n} is one number up to {n}");
        let solved = yes::check_children(certificate, &yes::clique_children(n, a), &ids, k - 1);
        solved.map_err(|reason| about_listed(FirstTest::Clique(a), reason))?;
        require!(a >= n - a, "good", "the listed test {a} is not the leader of its class, {}", n - a);
    }
    check_rising(listed, |&a| FirstTest::Clique(a))?;
    match induction::first_open_size(certificate, n, k - 1, cited, listed.iter().map(|&(a, _)| a))? {
        Some(a) => left_out(FirstTest::Clique(a)),
        None => Ok(()),
    }
}

fn check_state(
    certificate: &Certificate,
    k: u32,
    runs: &[Run],
    listed: &[Listed<Box<[Pick]>>],
    hints: &[Hint],
    stop: Stop,
) -> Checked {
    require!(!runs.is_empty(), "good", "the state has no part");
    ensure!(
        k <= PRICED_LEVEL,
        TooLarge,
        "the budget of a `good` record on a state is at most {PRICED_LEVEL}"
    );
    ensure!(part_count(runs) <= CUT_PARTS, TooLarge, "a `good` record has at most {CUT_PARTS} parts");
    let mut seen = HashSet::new();
    for &(part, _) in runs {
        ensure!(part.n <= PRICED_SHORE, TooLarge, "a shore in a `good` record is at most {PRICED_SHORE}");
        require!(seen.insert(part), "good", "the copies of {part} are not adjacent");
    }
    let written = |cut: &[Pick]| FirstTest::State(cut.to_vec());
    for (cut, ids) in listed {
        stop.poll()?;
        yes::cut_children(runs, cut)
            .and_then(|children| yes::check_children(certificate, &children, ids, k - 1))
            .map_err(|reason| about_listed(written(cut), reason))?;
        let leader = classes::leader(runs, cut);
        require!(
            leader[..] == cut[..],
            "good",
            "the listed test {} is not the leader of its class, {}",
            written(cut),
            written(&leader)
        );
    }
    check_rising(listed, |cut| written(cut))?;
    cuts::check_hints(certificate, k, hints, "good")
}

/// Leaders that rise strictly stand for distinct classes, so none is counted twice.
fn check_rising<T: Ord>(listed: &[Listed<T>], written: impl Fn(&T) -> FirstTest) -> Checked {
    for pair in listed.windows(2) {
        let (earlier, later) = (&pair[0].0, &pair[1].0);
        require!(
            earlier < later,
            "good",
            "the listed test {} is not greater than the one before it, {}",
            written(later),
            written(earlier)
        );
    }
    Ok(())
}

/// Names the test in a failure of the rule `test`.
fn about_listed(test: FirstTest, reason: Reason) -> Reason {
    match reason {
        Reason::Unproved { why, .. } => {
            Reason::Unproved { rule: "good", why: format!("for the listed test {test}, {why}") }
        }
        other => other,
    }
}

fn left_out(test: FirstTest) -> Checked {
    unproved("good", format!("the test {test} is neither listed nor ruled out"))
}

/// Checks that every cut is covered or in a listed class, given the tables of the level below. The list has passed
/// [`check_form`], so it is sorted.
pub fn check_unlisted_cuts(
    certificate: &Certificate,
    below: &Tables,
    list: &TestList,
    stop: Stop,
) -> Checked {
    let TestList::State { runs, listed, hints } = list else { return Ok(()) };
    let must_be_listed = |cut: &[Pick]| {
        let leader = classes::leader(runs, cut);
        match listed.binary_search_by(|(test, _)| test[..].cmp(&leader)) {
            Ok(_) => Ok(()),
            Err(_) => left_out(FirstTest::State(leader)),
        }
    };
    cuts::visit_uncovered(certificate, below, runs, hints, &must_be_listed, stop)
}

/// What a list that holds states, with the size of each class.
pub fn conclusion(budget: u32, list: &TestList, stop: Stop) -> Checked<Conclusion> {
    let (mut classes, mut count) = (Vec::new(), BigUint::ZERO);
    let mut add = |leader, size: BigUint| {
        classes.push(TestClass { leader, size: size.to_string() });
        count += size;
        stop.poll()
    };
    let subject = match list {
        TestList::Clique { n, listed, .. } => {
            for &(a, _) in listed {
                add(FirstTest::Clique(a), BigUint::from(if 2 * a == *n { 1u32 } else { 2 }))?;
            }
            Subject::Clique(*n)
        }
        TestList::State { runs, listed, .. } => {
            for (cut, _) in listed {
                add(FirstTest::State(cut.to_vec()), classes::size(runs, cut))?;
            }
            Subject::State(runs.clone())
        }
    };
    Ok(Conclusion::GoodTests { budget, subject, classes, count: count.to_string() })
}
