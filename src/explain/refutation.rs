//! The reason for a `no` step.

use std::cmp::Reverse;

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::model::stars::{majorization_violation, slot_runs};
use qgt_engine::model::{Budget, Outcome, Pick, State, words};
use qgt_engine::prices::{CAPACITY, WEIGHT_TOTAL};
use qgt_engine::proof::{Hint, Mix, Recipe, Refutation, Step, StepId, Subject};
use qgt_engine::search::Reading;

use super::reason::{Case, Function, PricedPart, Reason, Widths};
use super::{Explainer, induction};
use crate::formats::count::Count;

/// The tests that prices leave are counted up to this number, or as far as they are shown.
const MOST_COUNTED: usize = 10_000;

pub fn reason(
    explainer: &Explainer,
    subject: &Subject,
    budget: Budget,
    by: &Refutation,
) -> Result<Reason, Stop> {
    let state = subject.state().unwrap_or_default();
    Ok(match by {
        Refutation::Given => Reason::Given,
        Refutation::Mass => {
            Reason::Mass { pairs: Count::of(subject.mass()), words: Count::of(words(budget)) }
        }
        Refutation::Stars => majorization(&state, budget),
        Refutation::Price(function) => prices(explainer, &state, budget, *function)?,
        Refutation::Contains(inner) => {
            Reason::Contains { inner: explainer.cited(explainer.innermost(*inner)), vertices: None }
        }
        Refutation::Map { from, vertices } => {
            Reason::Contains { inner: explainer.cited(*from), vertices: Some(vertices.clone()) }
        }
        Refutation::Cuts(hints) => cases(explainer, &state, budget, hints)?,
        Refutation::Induction(cites) => {
            induction::reason(explainer, subject.vertices() as u32, budget, cites)
        }
        Refutation::Subsets(cites) => {
            let shown = cites.iter().take(explainer.most).map(|&id| explainer.cited(id));
            Reason::Subsets { graphs: cites.len(), cites: shown.collect() }
        }
    })
}

fn majorization(state: &State, budget: Budget) -> Reason {
    let prefix = majorization_violation(state.parts(), budget).expect("the verifier has found such a prefix");
    let parts = state.parts().iter().sorted_by_key(|part| Reverse(part.n));
    Reason::Majorization {
        stars: widest(parts.map(|part| (part.n.into(), part.m.into())), prefix.stars),
        slots: widest(slot_runs(budget), prefix.stars),
        edges: Count::of(prefix.edges),
        capacity: Count::of(prefix.capacity),
    }
}

/// The first `count` entries of runs `(width, copies)`. No slot of a violated prefix is wider than its edges.
fn widest(runs: impl Iterator<Item = (u128, u128)>, mut count: u128) -> Vec<Widths> {
    let taken = runs.map_while(|(width, copies)| {
        let copies = copies.min(count);
        count -= copies;
        (copies > 0).then_some(Widths { width: width as u64, copies: copies as u64 })
    });
    let join = |first: Widths, second: Widths| match first.width == second.width {
        true => Ok(Widths { copies: first.copies + second.copies, ..first }),
        false => Err((first, second)),
    };
    taken.coalesce(join).collect()
}

fn prices(explainer: &Explainer, state: &State, budget: Budget, id: StepId) -> Result<Reason, Stop> {
    let share =
        |mix: &Mix| f64::from(mix.iter().map(|&(weight, _)| weight).sum::<u32>()) / f64::from(WEIGHT_TOTAL);
    let function = match explainer.get(id) {
        &Step::Price { recipe: Recipe::Stars(past), .. } => {
            let excess = slot_runs(budget).map(|(width, slots)| width.saturating_sub(past.into()) * slots);
            Function::Stars { past, room: excess.sum::<u128>() as u64 }
        }
        Step::Price { recipe: Recipe::Split { pure, mixed }, .. } => {
            Function::Split { pure_weight: share(pure), mixed_weight: share(mixed) }
        }
        _ => Function::Table,
    };
    let charges = Reading::new(explainer.certificate, state, budget, explainer.control).charges(id)?;
    let priced =
        state.parts().iter().dedup_with_count().zip(charges).map(|((copies, part), charge)| PricedPart {
            part: part.to_string(),
            copies,
            price: charge.price,
            cheapest: charge.cheapest.map(|pick| pick.to_string()),
        });
    let parts = priced.collect_vec();
    let total = parts.iter().map(|part| part.price * part.copies as u64).sum();
    Ok(Reason::Prices { function, parts, total, capacity: CAPACITY as u64 })
}

fn cases(explainer: &Explainer, state: &State, budget: Budget, hints: &[Hint]) -> Result<Reason, Stop> {
    let refuted = hints.iter().filter_map(|hint| if let &Hint::Refuted(id) = hint { Some(id) } else { None });
    // The smallest state that kills a test is the easiest to check.
    let refuted = refuted.sorted_by_key(|&id| explainer.subject(id).mass()).collect_vec();
    let case = |cut: &Vec<Pick>| {
        let children = Outcome::ALL.map(|outcome| (outcome, Subject::from(state.child(cut, outcome))));
        let mut tries = refuted.iter().cartesian_product(&children);
        let (&id, (outcome, child)) =
            tries.find(|(id, (_, child))| explainer.subject(**id).is_inside(child))?;
        let holds = Some(explainer.cited(explainer.innermost(id)));
        Some(Case { test: cut.iter().join(","), fails: *outcome as u8, child: child.to_string(), holds })
    };
    let mut reading = Reading::new(explainer.certificate, state, budget, explainer.control);
    let left = reading.cuts_left(hints, explainer.most.max(MOST_COUNTED))?;
    let limits = explainer.certificate.limits.iter().filter(|limits| limits.level + 1 == budget);
    let limits =
        limits.flat_map(|limits| &limits.cites).filter_map(|&id| explainer.subject(id).single_part());
    let barring = limits.filter(|limit| state.parts().iter().any(|&part| limit.fits_in(part)));
    Ok(Reason::Cases {
        limits: barring.sorted_by_key(|limit| limit.m).map(|limit| limit.to_string()).collect(),
        inequalities: hints.len() - refuted.len(),
        left: left.cuts.len(),
        exact: left.is_complete,
        cases: left.cuts.iter().take(explainer.most).filter_map(case).collect(),
    })
}
