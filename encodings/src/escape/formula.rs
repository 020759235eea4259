//! The clauses of "some cut escapes these hints".
//!
//! Every variable is a statement about the option of one part. Each clause is checked here, as it is added,
//! to be true of every cut that escapes. So such a cut gives a model, whichever clauses were asked for.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::hints::Hints;
use super::scribe::Term;
use super::{Annotated, hosts};
use crate::Pair;
use crate::cnf::{Cnf, Lit};

/// The variables "the value is at least t" of one part in one inequality.
#[derive(Default)]
struct Ladder {
    /// By t.
    rungs: BTreeMap<u32, Lit>,
    /// The options that get a clause to their highest rung.
    linked: BTreeSet<usize>,
}

/// "The pieces of this part in this child hold these guests."
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Holding {
    part: usize,
    child: usize,
    guests: Vec<Pair>,
}

/// A formula that grows. The clauses that define its variables are added by [`Formula::finish`].
pub(super) struct Formula<'a> {
    hints: &'a Hints,
    /// Has the variables, and no clause yet.
    cnf: Cnf,
    /// The variable of each option.
    takes: Vec<Lit>,
    /// By inequality, then by part: the least value of any option.
    floors: Vec<Vec<u32>>,
    /// By inequality and part.
    ladders: BTreeMap<(usize, usize), Ladder>,
    /// Each with its variable, and the options that get a clause to it.
    holdings: BTreeMap<Holding, (Lit, BTreeSet<usize>)>,
    /// The clauses of each inequality, and then those of each refuted state.
    exclusions: Vec<BTreeSet<Box<[Lit]>>>,
    /// The number of those clauses.
    size: usize,
}

impl<'a> Formula<'a> {
    /// A variable for each option, numbered from 1 in their order.
    pub fn new(hints: &'a Hints) -> Formula<'a> {
        let mut cnf = Cnf::default();
        let floors = hints.inequalities.iter().map(|inequality| {
            let floor = |part| inequality.values[hints.options_of(part)].iter().copied().min().unwrap_or(0);
            (0..hints.parts.len()).map(floor).collect()
        });
        Formula {
            takes: cnf.fresh_many(hints.options().len()),
            floors: floors.collect(),
            ladders: BTreeMap::new(),
            holdings: BTreeMap::new(),
            exclusions: vec![BTreeSet::new(); hints.inequalities.len() + hints.refuted.len()],
            size: 0,
            hints,
            cnf,
        }
    }

    /// The variable of an option.
    pub fn takes(&self, option: usize) -> Lit {
        self.takes[option]
    }

    /// The number of clauses that stand for hints.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Adds the clause that not all of these terms hold, one for each part. Panics unless together they
    /// exceed the inequality.
    pub fn exclude_sum(&mut self, index: usize, terms: &[Term]) {
        let inequality = &self.hints.inequalities[index];
        let (mut sum, mut clause) = (0, Vec::new());
        for (part, &term) in terms.iter().enumerate() {
            let (value, option) = match term {
                Term::Takes(option) | Term::AnyOf(&[option]) => {
                    assert!(self.hints.options_of(part).contains(&option), "the option is of another part");
                    (inequality.values[option], Some(option))
                }
                Term::AtLeast(value) => (value, None),
                Term::AnyOf(options) => {
                    self.ladders.entry((index, part)).or_default().linked.extend(options);
                    (options.iter().map(|&option| inequality.values[option]).min().unwrap_or(0), None)
                }
            };
            sum += u64::from(value);
            // Every option reaches the floor, so that needs no literal.
            if value > self.floors[index][part] {
                clause.push(!match option {
                    Some(option) => self.takes[option],
                    None => {
                        let ladder = self.ladders.entry((index, part)).or_default();
                        *ladder.rungs.entry(value).or_insert_with(|| self.cnf.fresh())
                    }
                });
            }
        }
        assert!(sum > inequality.capacity.into(), "the terms do not exceed {}", inequality.name);
        self.size += usize::from(self.exclusions[index].insert(clause.into()));
    }

    /// Adds the clause that a child does not hold a refuted state in the way that it does under these options
    /// of distinct parts. Panics unless it does.
    pub fn exclude_holding(&mut self, index: usize, child: usize, options: &[usize]) {
        let (hints, refuted) = (self.hints, &self.hints.refuted[index]);
        assert!(options.iter().map(|&option| hints.options()[option].0).all_unique(), "a part comes twice");
        let labelled = |&option: &usize| hints.pieces(option, child).map(move |piece| (piece, option));
        let mut pieces = options.iter().flat_map(labelled).collect_vec();
        let mut guests_of = BTreeMap::<usize, Vec<Pair>>::new();
        let is_held = hosts::place(&refuted.parts, &mut pieces, |guest, option| {
            guests_of.entry(option).or_default().push(guest);
        });
        assert!(is_held, "the child does not hold {}", refuted.name);

        let clause = guests_of.into_iter().map(|(option, guests)| {
            let holding = Holding { part: hints.options()[option].0, child, guests };
            let (holds, linked) =
                self.holdings.entry(holding).or_insert_with(|| (self.cnf.fresh(), BTreeSet::new()));
            linked.insert(option);
            !*holds
        });
        let clause = clause.collect();
        self.size += usize::from(self.exclusions[hints.inequalities.len() + index].insert(clause));
    }

    /// The whole formula: the definitions, and then the clauses of each hint.
    pub fn finish(mut self) -> Annotated {
        let hints = self.hints;
        let mut formula =
            Annotated { legend: self.variable_legend(), formula: std::mem::take(&mut self.cnf) };
        let parts = hints.parts.iter().map(|(n, m)| format!("{n}:{m}")).join(",");
        formula.legend.insert(0, format!("parts: {parts}"));
        formula.add_clauses("each part takes an option", |cnf| {
            for part in 0..hints.parts.len() {
                cnf.add(self.takes[hints.options_of(part)].iter().copied());
            }
        });
        formula.add_clauses("definitions", |cnf| {
            for (&(index, part), ladder) in &self.ladders {
                self.define_ladder(cnf, &hints.inequalities[index].values, part, ladder);
            }
            for (holds, linked) in self.holdings.values() {
                linked.iter().for_each(|&option| cnf.add([!self.takes[option], *holds]));
            }
        });
        let inequalities = hints.inequalities.iter().map(|inequality| &inequality.name);
        let names = inequalities.chain(hints.refuted.iter().map(|refuted| &refuted.name));
        for (name, clauses) in names.zip(self.exclusions) {
            // A checker watches the first literals. Those of the last parts are false least often.
            formula.add_clauses(name, |cnf| {
                clauses.into_iter().for_each(|clause| cnf.add(clause.iter().rev().copied()));
            });
        }
        formula.without_empty_clauses()
    }

    fn define_ladder(&self, cnf: &mut Cnf, values: &[u32], part: usize, ladder: &Ladder) {
        let by_value = self.hints.options_of(part).sorted_by_key(|&option| values[option]);
        let (mut options, mut below) = (by_value.peekable(), Lit::TRUE);
        for (&least, &rung) in &ladder.rungs {
            // A rung implies the one below. That one implies this rung, or an option between the two.
            cnf.add([!rung, below]);
            let between = options.peeking_take_while(|&option| values[option] < least);
            cnf.add([!below, rung].into_iter().chain(between.map(|option| self.takes[option])));
            below = rung;
        }
        for &option in &ladder.linked {
            if let Some((_, &rung)) = ladder.rungs.range(..=values[option]).next_back() {
                cnf.add([!self.takes[option], rung]);
            }
        }
    }

    /// A line for each variable, in their order. Parts are counted from 1.
    fn variable_legend(&self) -> Vec<String> {
        let mut legend = vec![String::new(); self.cnf.variables()];
        let mut describe = |variable: Lit, part: usize, statement: std::fmt::Arguments| {
            let number = variable.dimacs();
            legend[number as usize - 1] = format!("{number}: part {} {statement}", part + 1);
        };
        for (&takes, &(part, (a, b))) in self.takes.iter().zip(self.hints.options()) {
            describe(takes, part, format_args!("takes {a}:{b}"));
        }
        for (&(index, part), ladder) in &self.ladders {
            let name = &self.hints.inequalities[index].name;
            for (least, &rung) in &ladder.rungs {
                describe(rung, part, format_args!("costs {least} or more in {name}"));
            }
        }
        for (Holding { part, child, guests }, &(holds, _)) in &self.holdings {
            let guests = guests.iter().map(|(n, m)| format!("{n}:{m}")).join(",");
            describe(holds, *part, format_args!("leaves {guests} or more in child {child}"));
        }
        legend
    }
}
