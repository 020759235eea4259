//! What to do with a group of items whose number of defectives is known.
//!
//! The choice depends on sizes alone. `groups` acts on it and `worst_case` counts its tests, so the two cannot drift
//! apart. Every strategy is a step of the playbook's certificate, and so has been verified.

use std::cell::RefCell;
use std::ops::RangeInclusive;

use qgt_engine::model::Budget;
use qgt_engine::proof::{StepId, Subject};
use rustc_hash::FxHashMap;

use crate::formats::notation::Population;
use crate::strategy::{Playbook, Position, Session};

/// A playbook and a cap.
pub struct Tactics<'a> {
    pub playbook: &'a Playbook,
    /// The size of the largest pool: at least 1, and at most the number of items.
    pub cap: u64,
    /// The steps that have been looked for.
    steps: RefCell<FxHashMap<Shape, Option<(Budget, StepId)>>>,
}

/// Where two defectives may be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Shape {
    Clique(u32),
    Biclique(u32, u32),
}

impl Shape {
    fn population(self) -> Population {
        match self {
            Shape::Clique(items) => Population::from(&Subject::Clique(items)),
            Shape::Biclique(first, second) => Population::of_shores(vec![(first, second)]),
        }
    }
}

/// A certified strategy for two defectives. It has so few items that each pool, or else its complement, is within
/// the cap.
#[derive(Clone, Copy)]
pub struct Certified {
    shape: Shape,
    step: StepId,
    pub budget: Budget,
}

impl Certified {
    /// Its start, on items numbered from 0.
    pub fn session(self, playbook: &Playbook) -> Session<'_> {
        Session::at(playbook, Position::new(playbook.steps(), &self.shape.population(), self.step))
    }
}

/// What becomes of a group.
pub enum Move {
    /// It has no defective.
    Clear,
    /// All its items are defective.
    Convict,
    /// It has one defective, and waits for another such group, to be searched together with that.
    Wait,
    /// It has two.
    Follow(Certified),
    /// So many of its first items are tested, which leaves two groups.
    Split(u64),
}

impl<'a> Tactics<'a> {
    /// Requires an item, and that `max_pool` is not 0.
    pub fn new(playbook: &'a Playbook, max_pool: Option<u64>) -> Tactics<'a> {
        let cap = playbook.population.items().min(max_pool.unwrap_or(u64::MAX));
        Tactics { playbook, cap, steps: RefCell::default() }
    }

    /// The move for `size` items of which `count` are defective.
    pub fn for_group(&self, size: u64, count: u64) -> Move {
        let split = || Move::Split(self.border(size));
        match count {
            0 => Move::Clear,
            _ if count == size => Move::Convict,
            1 if size <= self.cap => Move::Wait,
            2 if size / 2 <= self.cap => self.for_clique(size).map_or_else(split, Move::Follow),
            _ => split(),
        }
    }

    /// The strategy for two waiting groups, unless two binary searches are shorter.
    pub fn for_biclique(&self, first: u64, second: u64) -> Option<Certified> {
        let shape = Shape::Biclique(first.try_into().ok()?, second.try_into().ok()?);
        self.certified(shape, halvings(first) + halvings(second))
    }

    /// The playbook's own strategy for all its items. For fewer, a step that is no worse than halving.
    fn for_clique(&self, size: u64) -> Option<Certified> {
        let (items, Playbook { population, step, budget, .. }) = (size.try_into().ok()?, self.playbook);
        if *population.subject() == Subject::Clique(items) {
            return Some(Certified { shape: Shape::Clique(items), step: *step, budget: *budget });
        }
        self.certified(Shape::Clique(items), (2 * halvings(size) - 1).min(size - 1))
    }

    fn certified(&self, shape: Shape, most_tests: u64) -> Option<Certified> {
        let mut steps = self.steps.borrow_mut();
        let (budget, step) =
            (*steps.entry(shape).or_insert_with(|| self.playbook.cheapest_for(&shape.population())))?;
        (u64::from(budget) <= most_tests).then_some(Certified { shape, step, budget })
    }

    /// Half of a group, or as much as the cap allows. A whole biclique is split into its shores, which its strategy
    /// can then search together.
    fn border(&self, size: u64) -> u64 {
        match *self.playbook.population.shores() {
            [(first, _)] if size == self.playbook.population.items() && size <= self.cap => first.into(),
            _ => self.cap.min(size / 2),
        }
    }
}

/// The tests of a binary search among so many items.
pub fn halvings(size: u64) -> u64 {
    size.next_power_of_two().ilog2().into()
}

/// How many of a group's defectives its first `border` items can hold.
pub fn shares(size: u64, count: u64, border: u64) -> RangeInclusive<u64> {
    count.saturating_sub(size - border)..=count.min(border)
}
