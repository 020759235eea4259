//! A certificate as parsed. Nothing in it is known to hold, except that records cite earlier steps only.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::rejection::{Checked, Stop};
use crate::{Part, Reason, Rejection, Statement};

/// The number of a step, from 1.
pub type Id = u32;

/// Terms `(weight, price function)`.
pub type Mix = Box<[(u32, Id)]>;

#[derive(Default)]
pub struct Certificate {
    /// Each step with its line.
    pub steps: Vec<(u64, Step)>,
    /// Each conclusion with its line.
    pub goals: Vec<(u64, Goal)>,
    /// The parts of each `limits` record, by level.
    pub limits: BTreeMap<u32, Vec<Part>>,
    pub names: Option<Vec<String>>,
}

pub enum Step {
    Yes(Statement, Yes),
    No(Statement, No),
    Price(u32, Function),
}

pub enum Yes {
    Edge,
    Within(Id),
    Test(Test, [Id; 3]),
    Slots(Box<[u64]>),
    Blocks(Id, Id),
    Map(Id, Box<[u32]>),
}

pub enum Test {
    Cut(Box<[(u32, u32)]>),
    /// The one number of a test on a clique, or the vertices of a test on a graph.
    Numbers(Box<[u32]>),
}

pub enum No {
    Mass,
    Stars,
    Price(Id),
    Contains(Id),
    Cuts(Box<[Hint]>),
    Induction(Box<[Id]>),
    Subsets(Box<[Id]>),
    Map(Id, Box<[u32]>),
}

pub enum Hint {
    Inequality(Box<[Mix; 3]>),
    Split(Id),
    Mixed(Id),
    Pure(Id),
    No(Id),
}

pub enum Function {
    Stars(u32),
    /// Sorted by part.
    Table(Box<[(Part, u32)]>),
    /// The mixes P and M.
    Split([Mix; 2]),
}

pub enum Goal {
    Claim(Id),
    /// `last` is `None` for `all`.
    Frontier {
        budget: u32,
        first: u32,
        last: Option<u32>,
        cited: Box<[Id]>,
    },
    Threshold {
        budget: u32,
        cited: Box<[Id]>,
    },
}

/// The error for citing step `id` where something else is `wanted`.
pub fn miscited(id: Id, wanted: &str) -> Reason {
    Reason::Citation(format!("step {id} is not {wanted}"))
}

impl Certificate {
    pub fn ids(&self) -> std::ops::Range<Id> {
        1..self.steps.len() as Id + 1
    }

    pub fn step(&self, id: Id) -> &Step {
        &self.steps[id as usize - 1].1
    }

    pub fn statement(&self, id: Id) -> Checked<&Statement> {
        match self.step(id) {
            Step::Yes(statement, _) | Step::No(statement, _) => Ok(statement),
            Step::Price(..) => Err(miscited(id, "a `yes` or `no` step")),
        }
    }

    /// A `yes` step of budget at most `k`.
    pub fn yes(&self, id: Id, k: u32) -> Checked<&Statement> {
        match self.step(id) {
            Step::Yes(statement, _) if statement.budget <= k => Ok(statement),
            _ => Err(miscited(id, &format!("a `yes` step of budget at most {k}"))),
        }
    }

    /// A `no` step of budget at least `k`.
    pub fn no(&self, id: Id, k: u32) -> Checked<&Statement> {
        match self.step(id) {
            Step::No(statement, _) if statement.budget >= k => Ok(statement),
            _ => Err(miscited(id, &format!("a `no` step of budget at least {k}"))),
        }
    }

    /// A price function of level `k`.
    pub fn function(&self, id: Id, k: u32) -> Checked<&Function> {
        match self.step(id) {
            Step::Price(level, function) if *level == k => Ok(function),
            _ => Err(miscited(id, &format!("a price function of level {k}"))),
        }
    }

    pub fn blame(&self, id: Id, reason: Reason) -> Rejection {
        reason.at(Some(self.steps[id as usize - 1].0), Some(id))
    }

    /// Checks the steps in parallel, and reports the first that fails.
    pub fn check_all(
        &self,
        ids: &[Id],
        stop: Stop,
        check: impl Fn(Id) -> Checked + Sync,
    ) -> Result<(), Rejection> {
        let fault = |&id: &Id| stop.poll().and_then(|()| check(id)).err().map(|why| self.blame(id, why));
        // Costs vary widely between steps, so the jobs are kept small.
        ids.par_iter().with_max_len(8).find_map_first(fault).map_or(Ok(()), Err)
    }
}
