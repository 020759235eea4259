//! Pseudo-Boolean constraints over groups of literals, as reduced decision diagrams.

use std::collections::BTreeMap;

use crate::cnf::{Cnf, Lit};
use crate::opb::Linear;

/// One term of a sum. It is worth the largest weight among its true literals, or 0.
pub(crate) type Term = Vec<(usize, Lit)>;

/// The constraint that the terms add up to at most `capacity`. A term is worth the steps between the rungs of its
/// ladder that are true.
pub(crate) fn as_row(cnf: &mut Cnf, terms: &[Term], capacity: usize) -> Linear {
    let mut steps = vec![];
    for term in terms {
        let mut below = 0;
        for (weight, rung) in ladder(cnf, term, capacity) {
            steps.push(((weight - std::mem::replace(&mut below, weight)) as i64, rung));
        }
    }
    Linear::at_most(steps, capacity as i64)
}

/// Requires the terms to add up to at most `capacity`. Gives up half-way, and returns false, once the formula has
/// more than `limit` clauses.
///
/// The diagram has one layer for each term. A node stands for the room that the earlier terms have left, and
/// each weight of its term leads to a node of the next layer. The true literals force one path, which ends in
/// a false node exactly when their sum is too large.
#[must_use]
pub(crate) fn at_most_within(cnf: &mut Cnf, terms: &[Term], capacity: usize, limit: usize) -> bool {
    let ladders: Vec<Term> = terms.iter().map(|term| ladder(cnf, term, capacity)).collect();
    let floors = suffix_floors(&ladders, capacity);
    let top = |ladder: &Term| ladder.last().map_or(0, |&(weight, _)| weight);
    let mut largest_rest: usize = ladders.iter().map(top).sum();
    // A node says that this term and the later ones add up to at most its key.
    let mut nodes = BTreeMap::from([(capacity, Lit::TRUE)]);
    for (ladder, floors) in ladders.iter().zip(&floors[1..]) {
        largest_rest -= top(ladder);
        let mut next = BTreeMap::new();
        for (&room, &node) in &nodes {
            let mut previous = Lit::TRUE;
            for &(weight, reached) in [(0, Lit::TRUE)].iter().chain(ladder) {
                let child = match room.checked_sub(weight) {
                    None => Lit::FALSE,
                    Some(left) if left >= largest_rest => Lit::TRUE,
                    Some(left) => *next.entry(floors[left] as usize).or_insert_with(|| cnf.fresh()),
                };
                // A heavier rung implies the lighter ones, so it needs a clause only if it leads elsewhere.
                if child != previous {
                    cnf.add([!node, !reached, child]);
                }
                previous = child;
            }
            if cnf.clauses() > limit {
                return false;
            }
        }
        nodes = next;
    }
    true
}

/// For each positive weight up to `capacity`, rising, a literal that holds if the term is worth that much.
fn ladder(cnf: &mut Cnf, term: &Term, capacity: usize) -> Term {
    let mut weighted: Term = term.iter().copied().filter(|&(weight, _)| weight > 0).collect();
    weighted.sort_unstable();
    let too_heavy = weighted.split_off(weighted.partition_point(|&(weight, _)| weight <= capacity));
    for (_, lit) in too_heavy {
        cnf.add([!lit]);
    }
    if weighted.len() == 1 {
        return weighted;
    }
    let (mut rungs, mut below) = (Term::new(), Lit::TRUE);
    for level in weighted.chunk_by(|a, b| a.0 == b.0) {
        let rung = cnf.fresh();
        cnf.add([!rung, below]);
        for &(_, lit) in level {
            cnf.add([!lit, rung]);
        }
        rungs.push((level[0].0, rung));
        below = rung;
    }
    rungs
}

/// `[i][room]` is the largest sum within `room` that the terms from `i` on can make. Two rooms with one
/// floor allow the same choices, so they share a node.
fn suffix_floors(ladders: &[Term], capacity: usize) -> Vec<Vec<u32>> {
    let mut reachable = vec![false; capacity + 1];
    let mut floors = vec![vec![0; capacity + 1]; ladders.len() + 1];
    reachable[0] = true;
    // Subset sums, from the last term back. The floors of the whole sum are never read.
    for (ladder, floors) in ladders.iter().zip(&mut floors).skip(1).rev() {
        let later = reachable.clone();
        for &(weight, _) in ladder {
            for (sum, &rest) in reachable[weight..].iter_mut().zip(&later) {
                *sum |= rest;
            }
        }
        for room in 1..=capacity {
            floors[room] = if reachable[room] { room as u32 } else { floors[room - 1] };
        }
    }
    floors
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::Context;

    #[test]
    fn a_choice_extends_to_a_model_exactly_when_its_sum_fits() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..60 {
            let (mut cnf, capacity) = (Cnf::default(), random.usize(0..25));
            let terms: Vec<Term> = (0..random.usize(1..5))
                .map(|_| (0..random.usize(1..4)).map(|_| (random.usize(0..14), cnf.fresh())).collect())
                .collect();
            assert!(at_most_within(&mut cnf, &terms, capacity, usize::MAX));
            for choice in terms.iter().multi_cartesian_product() {
                let mut fixed = cnf.clone();
                choice.iter().for_each(|&&(_, lit)| fixed.add([lit]));
                let fits = choice.iter().map(|&&(weight, _)| weight).sum::<usize>() <= capacity;
                assert_eq!(
                    Context::default().solve(&fixed).unwrap().is_some(),
                    fits,
                    "{choice:?} in {capacity}"
                );
            }
        }
    }
}
