//! Derives the three restrictions by symmetry of `docs/certificates.md`, so that none is taken on trust.
//!
//! The checker sees for itself that each map of the variables sends every row to a row. Restriction 1 follows by
//! redundance: a cut with a < b on a square can be swapped. The other two follow by dominance: a cut that breaks
//! one can be mapped to a cut of lower *height*, which is a weighted sum of the ranks of its options.

use std::io;

use itertools::Itertools;

use super::formula::{Formula, Meaning};
use super::log::{AtLeast, Id, Log, Spelled};
use crate::escape::hints::{Restriction, rank};
use crate::{Error, StopSignal};

/// What the rest of the proof may use.
pub(super) struct Restricted {
    /// By part: it takes one of the options of the hints.
    pub at_least_one: Vec<Id>,
    /// Each inequality of the hints, the restrictions included.
    pub inequalities: Vec<Id>,
}

/// Requires that every part has an option, and that nothing has been derived yet.
pub(super) fn restrict(formula: &Formula, log: &mut Log, stop: &StopSignal) -> Result<Restricted, Error> {
    let parts = 0..formula.hints.parts.len();
    let unswapped: Vec<_> = parts.clone().map(|part| forbid_swaps(formula, part, log)).try_collect()?;
    let weights = weights(formula);
    load_order(formula, &weights, log)?;
    let mut inequalities = Vec::new();
    for index in 0..formula.hints.restrictions.len() {
        stop.check()?;
        inequalities.push(derive_by_dominance(formula, index, &weights, log)?);
    }
    inequalities.extend(&formula.prices);

    // Loading the order made every earlier constraint one that the maps must keep. So these come after it.
    let at_least_one = parts.map(|part| match unswapped[part] {
        None => Ok(formula.at_least_one[part]),
        Some(unswapped) => {
            let options = formula.hints.options_of(part).map(|option| formula.takes[option]);
            log.propagate(&AtLeast::clause(options), [unswapped, formula.at_least_one[part]])
        }
    });
    Ok(Restricted { at_least_one: at_least_one.try_collect()?, inequalities })
}

/// Derives that a part takes no option with a < b, if it is a square that has one.
fn forbid_swaps(formula: &Formula, part: usize, log: &mut Log) -> io::Result<Option<Id>> {
    let swaps = formula.choices[part].iter().filter(|it| it.variable != formula.takes[it.option]);
    let claim = AtLeast::negated(swaps.map(|choice| (1, choice.variable)), 0);
    if claim.0.is_empty() {
        return Ok(None);
    }
    let witness = witness(formula, |meaning| swapped(meaning, |other| other == part));
    let denial = log.derive(format_args!("red {claim} : {witness} : subproof"))?;
    // The part has an option with a < b. After the swap it has one too only if it had a second option.
    let goal = log.derive("proofgoal #1")?;
    log.sum([(1, denial), (1, goal), (1, formula.at_most_one[part])])?;
    log.derive("qed : -1;\nqed;").map(Some)
}

/// Falling weights, of which the first outweighs the ranks of all other parts together.
fn weights(formula: &Formula) -> Vec<u128> {
    let count = formula.hints.parts.len();
    let mut weights = (0..count).map(|part| (count - part) as u128).collect_vec();
    weights[0] += (1..count).map(|part| weights[part] * top_rank(formula, part)).sum::<u128>();
    weights
}

fn top_rank(formula: &Formula, part: usize) -> u128 {
    let shores = formula.hints.parts[part];
    rank(shores, shores).into()
}

/// Orders the cuts by their height.
fn load_order(formula: &Formula, weights: &[u128], log: &mut Log) -> io::Result<()> {
    let hints = formula.hints;
    let names = |letter: char| (0..hints.options().len()).map(|option| format!("{letter}{option}")).join(" ");
    let rises = hints.options().iter().enumerate().format_with(" ", |(option, &(part, pick)), write| {
        let height = weights[part] * u128::from(rank(hints.parts[part], pick));
        if height == 0 { Ok(()) } else { write(&format_args!("-{height} u{option} {height} v{option}")) }
    });
    log.line(format_args!("def_order height\nvars\nleft {};\nright {};\nend;", names('u'), names('v')))?;
    log.line(format_args!("def\n{rises} >= 0;\nend;"))?;
    log.line(format_args!("transitivity\nvars\nfresh_right {};\nend;", names('w')))?;
    log.line("proof\nproofgoal #1\npol 1 2 + 3 +;\nqed : -1;\nqed;\nend;\nend;")?;
    log.line(format_args!("load_order height {};", formula.takes.iter().map(|&it| Spelled(it)).format(" ")))
}

/// Derives restriction 2 or 3 as the inequality with this index.
fn derive_by_dominance(formula: &Formula, index: usize, weights: &[u128], log: &mut Log) -> io::Result<Id> {
    let hints = formula.hints;
    let (Restriction { low, high, complements }, inequality) =
        (hints.restrictions[index], &hints.inequalities[index]);
    let terms = inequality.values.iter().zip(&formula.takes).map(|(&value, &takes)| (value.into(), takes));
    let claim = AtLeast::negated(terms, inequality.capacity.into());
    let witness = witness(formula, |meaning| {
        let meaning = exchanged(meaning, low, high);
        if !complements {
            return meaning;
        }
        // The swaps keep a ≥ b on the squares.
        swapped(complemented(meaning, formula), |part| hints.parts[part].0 == hints.parts[part].1)
    });
    let denial = log.derive(format_args!("dom {claim} : {witness} : subproof"))?;
    // The rank at `low` is above the one that the map puts there.
    let falls = log.sum([(1, denial), (top_rank(formula, high), formula.at_most_one[high])])?;
    // An exchange lowers the height by that fall times the difference of two weights. A complement lowers it by
    // the fall times the first weight, and raises it by at most the top rank of each other part times its weight.
    let mut lowered = vec![(weights[low] - if complements { 0 } else { weights[high] }, falls)];
    if complements {
        let source = |part| if part == high { low } else { part };
        let rise = |part| (weights[part] * top_rank(formula, part), formula.at_most_one[source(part)]);
        lowered.extend((1..hints.parts.len()).map(rise));
    }
    let lowered = log.sum(lowered)?;
    for goal in ["proofgoal #1", "proofgoal #2"] {
        let goal = log.derive(goal)?;
        log.sum([(1, lowered), (1, goal)])?;
        log.line("qed : -1;")?;
    }
    log.derive("qed;")
}

/// Each variable that a map moves, followed by its image.
fn witness(formula: &Formula, map: impl Fn(Meaning) -> Meaning) -> String {
    let variables = &formula.rows.variables;
    let images = variables.iter().map(|(meaning, &variable)| (variable, variables[&map(meaning.clone())]));
    let moved = images.filter(|(variable, image)| variable != image);
    moved.map(|(variable, image)| format!("{} {}", Spelled(variable), Spelled(image))).join(" ")
}

/// After two equal parts have exchanged their options.
fn exchanged(mut meaning: Meaning, one: usize, other: usize) -> Meaning {
    if let Meaning::Takes { part, .. } | Meaning::Holds { part, .. } = &mut meaning
        && [one, other].contains(part)
    {
        *part = one + other - *part;
    }
    meaning
}

/// After a and b have changed places on some square parts. So have their two pieces in the mixed child.
fn swapped(mut meaning: Meaning, is_swapped: impl Fn(usize) -> bool) -> Meaning {
    match &mut meaning {
        Meaning::Takes { part, pick: (a, b) } if is_swapped(*part) => std::mem::swap(a, b),
        Meaning::Holds { part, piece: piece @ (1 | 2), .. } if is_swapped(*part) => *piece = 3 - *piece,
        _ => {}
    }
    meaning
}

/// After the test is replaced by its complement, which reverses the order of the pieces and of the children.
fn complemented(mut meaning: Meaning, formula: &Formula) -> Meaning {
    match &mut meaning {
        Meaning::Takes { part, pick: (a, b) } => {
            let (n, m) = formula.hints.parts[*part];
            (*a, *b) = (n - *a, m - *b);
        }
        Meaning::Holds { piece, .. } => *piece = 3 - *piece,
        Meaning::Lacks { child, .. } => *child = 2 - *child,
    }
    meaning
}
