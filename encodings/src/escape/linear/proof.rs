//! A walk as a proof by cutting planes.
//!
//! A sum becomes its inequality plus, for each part without a choice, "it takes an option" times the least value
//! that the part still has. Under the choices and the earlier drops, that constraint propagates the drops of the
//! walk. Every lemma lists the constraints that it propagates over, so the checker never looks at the others.

use std::collections::HashMap;
use std::io;

use itertools::{Itertools, chain};

use super::formula::Formula;
use super::log::{AtLeast, Id, Log};
use super::refuted::{Defined, Place};
use super::symmetry::Restricted;
use crate::Pair;
use crate::cnf::Lit;
use crate::escape::hints::PIECES_OF_CHILD;
use crate::escape::hosts::{self, fits};
use crate::escape::scribe::{Scribe, Term};

/// What has been derived for a branch that is still open.
#[derive(Default)]
struct Branch {
    /// Latest drop first.
    sums: Vec<Id>,
    /// "Under these choices, no dropped option is taken."
    drops: Option<Id>,
    /// The lemmas "not all of these choices, and one more".
    children: Vec<Id>,
}

/// Writes the lemmas of a walk.
pub(super) struct Cutting<'a, 'b> {
    formula: &'a Formula<'a>,
    log: &'a mut Log<'b>,
    usable: Restricted,
    /// The options that the root has left open, once it has dropped some. The constraints of the branches below
    /// leave out the others, which are most.
    survivors: Option<Vec<usize>>,
    /// By inequality: its form on the survivors, if that has been derived.
    shortened: Vec<Option<Id>>,
    /// The root first.
    branches: Vec<Branch>,
    /// The clauses "with this option, that shape fits".
    links: HashMap<(usize, i32), Id>,
    /// The clauses "not all of these shapes fit".
    misfits: HashMap<Vec<i32>, Id>,
}

impl<'a, 'b> Cutting<'a, 'b> {
    /// Goes on from the restrictions by symmetry.
    pub fn new(formula: &'a Formula, usable: Restricted, log: &'a mut Log<'b>) -> Cutting<'a, 'b> {
        Cutting {
            shortened: vec![None; usable.inequalities.len()],
            survivors: None,
            branches: Vec::new(),
            links: HashMap::new(),
            misfits: HashMap::new(),
            formula,
            log,
            usable,
        }
    }

    fn present(&mut self) -> &mut Branch {
        self.branches.last_mut().expect("a branch is open")
    }

    fn negations(&self, options: &[usize]) -> Vec<Lit> {
        options.iter().map(|&option| !self.formula.takes[option]).collect()
    }

    /// The drops of the open branches. Those of the root are left out of every constraint that follows them.
    fn earlier_drops(&self) -> Vec<Id> {
        self.branches.iter().skip(1).filter_map(|branch| branch.drops).collect()
    }

    fn inequality(&mut self, index: usize) -> io::Result<Id> {
        let whole = self.usable.inequalities[index];
        let (Some(survivors), None) = (&self.survivors, self.shortened[index]) else {
            return Ok(self.shortened[index].unwrap_or(whole));
        };
        let inequality = &self.formula.hints.inequalities[index];
        let term = |&option: &usize| (inequality.values[option].into(), self.formula.takes[option]);
        let claim = AtLeast::negated(survivors.iter().map(term), inequality.capacity.into());
        Ok(*self.shortened[index].insert(self.log.weaken(&claim, whole)?))
    }

    /// Leaves the options that the root has dropped out of all that follows.
    fn forget_options(&mut self, dropped: &[usize], drops: Id) -> io::Result<()> {
        let mut is_open = vec![true; self.formula.takes.len()];
        dropped.iter().for_each(|&option| is_open[option] = false);
        for (part, at_least_one) in self.usable.at_least_one.iter_mut().enumerate() {
            let open = self.formula.hints.options_of(part).filter(|&option| is_open[option]);
            let claim = AtLeast::clause(open.map(|option| self.formula.takes[option]));
            *at_least_one = self.log.propagate(&claim, [drops, *at_least_one])?;
        }
        self.survivors = Some(is_open.into_iter().positions(|is_open| is_open).collect());
        Ok(())
    }

    /// The option and the place that take each guest. A place then also holds every smaller guest.
    fn placed(&self, guests: &[Pair], child: usize, cut: &[usize]) -> Vec<(usize, Place, Defined)> {
        let hints = self.formula.hints;
        let pieces = cut.iter().cartesian_product(PIECES_OF_CHILD[child]);
        let mut pieces = pieces.map(|(&option, &at)| (hints.piece(option, at), (option, at))).collect_vec();
        let mut placed = Vec::new();
        hosts::place(guests, &mut pieces, |guest, (option, piece)| {
            let place = (hints.options()[option].0, piece);
            let shapes = guests.iter().dedup().filter(|&&shape| fits(shape, guest));
            placed
                .extend(shapes.map(|&shape| (option, place, self.formula.exclusions.holding(place, shape))));
        });
        placed
    }

    fn link(&mut self, option: usize, holds: Defined) -> io::Result<Id> {
        let key = (option, holds.variable.dimacs());
        if let Some(&id) = self.links.get(&key) {
            return Ok(id);
        }
        let claim = AtLeast::clause([!self.formula.takes[option], holds.variable]);
        let id = self.log.propagate(&claim, [holds.row])?;
        self.links.insert(key, id);
        Ok(id)
    }

    /// If all these shapes fit, the child has enough pieces for every set of guests, which its clause forbids.
    fn misfit(&mut self, refuted: usize, child: usize, placed: &[(usize, Place, Defined)]) -> io::Result<Id> {
        let variables = placed.iter().map(|(.., holds)| holds.variable).sorted().collect_vec();
        let key = variables.iter().map(|variable| variable.dimacs()).collect_vec();
        if let Some(&id) = self.misfits.get(&key) {
            return Ok(id);
        }
        let exclusions = &self.formula.exclusions;
        let clause = &exclusions.clauses[refuted][child];
        let reasons = clause.lacks.iter().map(|&lack| &exclusions.lacks[lack]).flat_map(|lack| {
            let used = lack.unions.iter().filter(|(place, _)| placed.iter().any(|(_, at, _)| at == place));
            used.map(|&(_, row)| row).chain([lack.defined.row])
        });
        let claim = AtLeast::clause(variables.into_iter().map(|variable| !variable));
        let id = self.log.propagate(&claim, reasons.chain([clause.row]))?;
        self.misfits.insert(key, id);
        Ok(id)
    }
}

impl Scribe for Cutting<'_, '_> {
    const EXPLAINS_FIRST: bool = true;

    fn open_branch(&mut self) -> io::Result<()> {
        self.branches.push(Branch::default());
        Ok(())
    }

    fn exclude_sum(&mut self, inequality: usize, terms: &[Term]) -> io::Result<()> {
        let inequality = self.inequality(inequality)?;
        let floors = terms.iter().zip(&self.usable.at_least_one).filter_map(|(term, &at_least_one)| {
            if let Term::AtLeast(least) = *term { Some((least.into(), at_least_one)) } else { None }
        });
        let sum = self.log.sum(chain([(1, inequality)], floors))?;
        self.present().sums.push(sum);
        Ok(())
    }

    fn conclude_drops(&mut self, cut: &[usize], dropped: &[usize]) -> io::Result<()> {
        let count = dropped.len() as i64;
        let choices = self.negations(cut).into_iter().map(|literal| (count, literal));
        let claim =
            AtLeast(choices.chain(self.negations(dropped).into_iter().map(|it| (1, it))).collect(), count);
        let sums = std::mem::take(&mut self.present().sums);
        let drops = self.log.propagate(&claim, chain(self.earlier_drops(), sums.iter().rev().copied()))?;
        self.log.forget(&sums)?;
        self.present().drops = Some(drops);
        if cut.is_empty() { self.forget_options(dropped, drops) } else { Ok(()) }
    }

    fn exclude_holding(&mut self, refuted: usize, child: usize, cut: &[usize]) -> io::Result<()> {
        let placed = self.placed(&self.formula.hints.refuted[refuted].parts, child, cut);
        let links: Vec<Id> =
            placed.iter().map(|&(option, _, holds)| self.link(option, holds)).try_collect()?;
        let misfit = self.misfit(refuted, child, &placed)?;
        let lemma = self.log.propagate(&AtLeast::clause(self.negations(cut)), chain(links, [misfit]))?;
        self.present().children.push(lemma);
        Ok(())
    }

    fn close_branch(&mut self, cut: &[usize], exhausted: Option<usize>, _: &[usize]) -> io::Result<()> {
        let drops = self.earlier_drops();
        let Branch { sums, drops: own_drops, children } = self.branches.pop().expect("a branch is open");
        let at_least_one = exhausted.map(|part| self.usable.at_least_one[part]);
        let reasons = chain!(drops, sums.iter().rev().copied(), children.iter().copied(), at_least_one);
        let lemma = self.log.propagate(&AtLeast::clause(self.negations(cut)), reasons)?;
        let Some(parent) = self.branches.last_mut() else { return Ok(()) };
        parent.children.push(lemma);
        self.log.forget(&chain!(sums, own_drops, children).collect_vec())
    }
}
