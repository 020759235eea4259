//! The refutation of a clique, as ranges of first tests that fail for one reason each.

use std::ops::{Range, RangeInclusive};

use itertools::Itertools;
use qgt_engine::model::{Budget, Outcome, words};
use qgt_engine::proof::{StepId, Subject, Test};

use super::Explainer;
use super::reason::{Case, Reason};

/// Goes from the largest test down to half of the items, by the longest range each time.
pub fn reason(explainer: &Explainer, items: u32, budget: Budget, cites: &[StepId]) -> Reason {
    let (clique, half, room) = (Subject::Clique(items), items.div_ceil(2), words(budget - 1));
    let child = |taken, outcome| clique.child(&Test::Items(taken), outcome);
    let case = |tests: RangeInclusive<u32>, outcome: Outcome, holds: Option<StepId>| {
        let ends = || [*tests.start(), *tests.end()].into_iter().dedup();
        Case {
            test: ends().join(" to "),
            fails: outcome as u8,
            child: ends().map(|taken| child(taken, outcome)).join(" to "),
            holds: holds.map(|id| explainer.cited(explainer.innermost(id))),
        }
    };
    let cited = cites.iter().filter(|&&id| explainer.get(id).level() >= budget - 1);
    let cited = cited.map(|&id| (id, explainer.subject(id))).collect_vec();

    let by_mass = first_where(half..items + 1, |taken| child(taken, Outcome::Two).mass() > room);
    let inside = cited.iter().filter(|(_, subject)| subject.is_inside(&clique));
    let by_step = inside.map(|&(id, subject)| (half.max(subject.vertices() as u32), Some(id)));
    let (mut lowest, holds) = by_step.fold((by_mass, None), std::cmp::min);
    let mut cases = vec![case(lowest..=items, Outcome::Two, holds)];
    while lowest > half {
        let mixed = child(lowest - 1, Outcome::One);
        let inside = cited.iter().filter(|(_, subject)| subject.is_inside(&mixed));
        let by_step =
            inside.filter_map(|&(id, subject)| Some((half.max(subject.single_part()?.n), Some(id))));
        let by_mass = (mixed.mass() > room).then_some((half, None));
        let (start, holds) = by_step.chain(by_mass).min().expect("the verifier has seen every test fail");
        cases.push(case(start..=lowest - 1, Outcome::One, holds));
        lowest = start;
    }
    let ranges = cases.len();
    cases.truncate(explainer.most);
    Reason::Induction { ranges, cases }
}

/// The first number with a property that all later ones have too, or else the end of the range.
fn first_where(mut range: Range<u32>, holds: impl Fn(u32) -> bool) -> u32 {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        range = if holds(middle) { range.start..middle } else { middle + 1..range.end };
    }
    range.start
}
