//! The variables and rows of the pseudo-Boolean formula. `docs/evidence.md` specifies them.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::log::Id;
use super::refuted::Exclusions;
use crate::cnf::Lit;
use crate::escape::{Annotated, Hints};
use crate::opb::Linear;
use crate::{Error, Opb, Pair, StopSignal};

/// What a variable says. Pieces are numbered as in [`crate::escape::hints::pieces`].
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meaning {
    /// The part takes this option.
    Takes { part: usize, pick: Pair },
    /// One of these shapes fits in this piece of the part.
    Holds { part: usize, piece: usize, shapes: Vec<Pair> },
    /// The child has fewer than `count` pieces in which one of these shapes fits.
    Lacks { child: usize, shapes: Vec<Pair>, count: usize },
}

/// Rows over variables that have a meaning.
#[derive(Default)]
pub(super) struct Rows {
    opb: Opb,
    pub variables: BTreeMap<Meaning, Lit>,
    /// Each row's reason, once for each stretch of rows that share it, with the number of the first.
    reasons: Vec<(Id, String)>,
}

impl Rows {
    /// A new variable.
    pub fn fresh(&mut self, meaning: Meaning) -> Lit {
        let variable = self.opb.cnf.fresh();
        self.variables.insert(meaning, variable);
        variable
    }

    /// Adds the row that the terms add up to at most `capacity`.
    pub fn at_most(
        &mut self,
        reason: &str,
        terms: impl IntoIterator<Item = (i64, Lit)>,
        capacity: i64,
    ) -> Id {
        self.opb.constraints.push(Linear::at_most(terms.into_iter().filter(|term| term.0 != 0), capacity));
        let id = self.opb.constraints.len();
        if self.reasons.last().is_none_or(|(_, last)| last != reason) {
            self.reasons.push((id, reason.to_owned()));
        }
        id
    }

    /// Adds the row that one of the variables is true.
    pub fn some(&mut self, reason: &str, variables: impl IntoIterator<Item = Lit>) -> Id {
        self.at_most(reason, variables.into_iter().map(|variable| (-1, variable)), -1)
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.opb.constraints.len()
    }
}

/// One option of a part, with its variable.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub pick: Pair,
    pub variable: Lit,
    /// The option of the hints that has the same pieces: this one, or on a square part its swap.
    pub option: usize,
}

/// The whole formula, and where a proof finds each of its rows.
pub(super) struct Formula<'a> {
    pub hints: &'a Hints,
    pub rows: Rows,
    /// By part: every option that is not barred.
    pub choices: Vec<Vec<Choice>>,
    /// By option of the hints: its variable.
    pub takes: Vec<Lit>,
    /// By part: the rows "it takes at least one option" and "it takes at most one".
    pub at_least_one: Vec<Id>,
    pub at_most_one: Vec<Id>,
    /// The row of each inequality of the hints that is no restriction.
    pub prices: Vec<Id>,
    pub exclusions: Exclusions,
}

impl<'a> Formula<'a> {
    /// Fails if a refuted state needs too many rows.
    pub fn new(hints: &'a Hints, stop: &StopSignal) -> Result<Formula<'a>, Error> {
        let mut rows = Rows::default();
        let choices = (0..hints.parts.len()).map(|part| choices_of(hints, part, &mut rows)).collect_vec();
        let variable = |&(part, pick): &(usize, Pair)| rows.variables[&Meaning::Takes { part, pick }];
        let takes = hints.options().iter().map(variable).collect();

        let (mut at_least_one, mut at_most_one) = (Vec::new(), Vec::new());
        for own in &choices {
            let (reason, variables) =
                ("each part takes one option", own.iter().map(|choice| choice.variable));
            at_least_one.push(rows.some(reason, variables.clone()));
            at_most_one.push(rows.at_most(reason, variables.map(|variable| (1, variable)), 1));
        }
        let mut prices = Vec::new();
        for inequality in &hints.inequalities[hints.restrictions.len()..] {
            stop.check()?;
            let term = |choice: &Choice| (inequality.values[choice.option].into(), choice.variable);
            let terms = choices.iter().flatten().map(term);
            prices.push(rows.at_most(&inequality.name, terms, inequality.capacity.into()));
        }
        let exclusions = Exclusions::new(hints, &choices, &mut rows, stop)?;
        Ok(Formula { hints, rows, choices, takes, at_least_one, at_most_one, prices, exclusions })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    /// The rows, with a comment on each variable and each stretch of rows. Parts are counted from 1.
    pub fn finish(self) -> Annotated<Opb> {
        let after_last = self.rows() + 1;
        let Rows { opb, variables, reasons } = self.rows;
        let list = |pairs: &[Pair], between| pairs.iter().map(|(n, m)| format!("{n}:{m}")).join(between);
        let mut legend = vec![format!("parts: {}", list(&self.hints.parts, ","))];
        for (meaning, variable) in variables.iter().sorted_by_key(|&(_, variable)| variable) {
            let statement = match meaning {
                Meaning::Takes { part, pick: (a, b) } => format!("part {} takes {a}:{b}", part + 1),
                Meaning::Holds { part, piece, shapes } => {
                    format!("piece {piece} of part {} holds {}", part + 1, list(shapes, " or "))
                }
                Meaning::Lacks { child, shapes, count } => {
                    format!("child {child} has fewer than {count} pieces that hold {}", list(shapes, " or "))
                }
            };
            legend.push(format!("x{}: {statement}", variable.dimacs()));
        }
        let ends = reasons.iter().skip(1).map(|&(first, _)| first).chain([after_last]);
        let stretches = reasons.iter().zip(ends);
        legend.extend(stretches.map(|((first, reason), end)| format!("rows {first}-{}: {reason}", end - 1)));
        Annotated { formula: opb, legend }
    }
}

/// Makes the variables of one part, in the order of its options.
fn choices_of(hints: &Hints, part: usize, rows: &mut Rows) -> Vec<Choice> {
    let (n, m) = hints.parts[part];
    let picks = hints.options_of(part).flat_map(|option| {
        let (_, (a, b)) = hints.options()[option];
        [Some(((a, b), option)), (n == m && a > b).then_some(((b, a), option))]
    });
    let choice =
        |(pick, option)| Choice { pick, option, variable: rows.fresh(Meaning::Takes { part, pick }) };
    picks.flatten().sorted().map(choice).collect()
}
