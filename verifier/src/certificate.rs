//! A certificate as parsed. Nothing in it is known to hold, except that records cite earlier steps only.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::model::{Pick, Run};
use crate::rejection::{Checked, Stop};
use crate::{Part, Reason, Rejection, Statement};

/// The number of a step, from 1.
pub type Id = u32;

/// Terms `(weight, price function)`.
pub type Mix = Box<[(u32, Id)]>;

/// The records of one file.
#[derive(Default)]
pub struct Certificate {
    /// Each step with its line.
    pub steps: Vec<(u64, Step)>,
    /// Each conclusion with its line.
    pub goals: Vec<(u64, Goal)>,
    /// The parts of each `limits` record, by level.
    pub limits: BTreeMap<u32, Vec<Part>>,
    /// The `names` record, if there is one.
    pub names: Option<Vec<String>>,
}

/// A numbered record. `docs/certificates.md` says when each rule holds.
pub enum Step {
    /// The subject is solvable, by this rule.
    Yes(Statement, Yes),
    /// The subject is not solvable, by this rule.
    No(Statement, No),
    /// A price function with its level.
    Price(u32, Function),
}

impl Step {
    /// Whether the step is assumed, not proved.
    pub fn is_given(&self) -> bool {
        matches!(self, Self::Yes(_, Yes::Given) | Self::No(_, No::Given))
    }
}

/// The rule of a `yes` step.
pub enum Yes {
    /// `given`: a hypothesis, for another file to discharge.
    Given,
    /// `edge`: at most one edge is left.
    Edge,
    /// `within`: the cited step solves the subject.
    Within(Id),
    /// `test`: a first test, and a step for each of its children.
    Test(Test, [Id; 3]),
    /// `slots`: a slot of N(k) for each star.
    Slots(Box<[u64]>),
    /// `blocks`: the product of the strategies for two single parts.
    Blocks(Id, Id),
    /// `map`: the image of each vertex in the subject of the cited step.
    Map(Id, Box<[u32]>),
}

/// A first test, in the form that its subject calls for.
pub enum Test {
    /// What a test on a state takes from each part.
    Cut(Box<[(u32, u32)]>),
    /// The one number of a test on a clique, or the vertices of a test on a graph.
    Numbers(Box<[u32]>),
}

/// The rule of a `no` step.
pub enum No {
    /// `given`: a hypothesis, for another file to discharge.
    Given,
    /// `mass`: there are more than 3^k edges.
    Mass,
    /// `stars`: the stars are not majorized by N(k).
    Stars,
    /// `price`: the parts cost too much under the cited function.
    Price(Id),
    /// `contains`: the cited step refutes the subject.
    Contains(Id),
    /// `cuts`: the hints cover every cut.
    Cuts(Box<[Hint]>),
    /// `induction`: the cited steps refute a child of every test on a clique.
    Induction(Box<[Id]>),
    /// `subsets`: the cited steps refute a child of every test on a graph.
    Subsets(Box<[Id]>),
    /// `map`: the image in the subject of each vertex of the cited step.
    Map(Id, Box<[u32]>),
}

/// A reason why some cuts have an unsolvable child.
pub enum Hint {
    /// `X0/X1/X2`: a mix for each child.
    Inequality(Box<[Mix; 3]>),
    /// `sID`: the inequality that defines a `split` function.
    Split(Id),
    /// `mID`: a price function on the mixed child.
    Mixed(Id),
    /// `pID`: a price function on the pure children.
    Pure(Id),
    /// `nID`: a refuted state, which a child may contain.
    No(Id),
}

/// The rule of a `price` step.
pub enum Function {
    /// `stars T`: a star pays for its edges beyond the first T.
    Stars(u32),
    /// `table`: the listed prices, sorted by part.
    Table(Box<[(Part, u32)]>),
    /// `split`: the mixes P and M, for the pure and the mixed children.
    Split([Mix; 2]),
}

/// A conclusion as written, before it is known to follow.
pub enum Goal {
    /// The statement of one step.
    Claim(Id),
    /// n(budget, m) for each m from `first` to `last`, which is `None` for `all`.
    Frontier { budget: u32, first: u32, last: Option<u32>, cited: Box<[Id]> },
    /// A(k) for each k up to `budget`.
    Threshold { budget: u32, cited: Box<[Id]> },
    /// The good first tests of a subject.
    Good { budget: u32, list: TestList },
}

/// A first test, and a step for each of its children.
pub type Listed<T> = (T, [Id; 3]);

/// The subject of a `good` record, the tests that it lists, and what rules out the others.
pub enum TestList {
    /// The steps are cited as in `induction`.
    Clique { n: u32, listed: Box<[Listed<u32>]>, cited: Box<[Id]> },
    /// The hints are those of `cuts`.
    State { runs: Vec<Run>, listed: Box<[Listed<Box<[Pick]>>]>, hints: Box<[Hint]> },
}

/// The error for citing step `id` where something else is `wanted`.
pub fn miscited(id: Id, wanted: &str) -> Reason {
    Reason::Citation(format!("step {id} is not {wanted}"))
}

impl Certificate {
    /// The numbers of all steps.
    pub fn ids(&self) -> std::ops::Range<Id> {
        1..self.steps.len() as Id + 1
    }

    /// The step with this number, which the reader has checked to exist.
    pub fn step(&self, id: Id) -> &Step {
        &self.steps[id as usize - 1].1
    }

    /// What a `yes` or `no` step says.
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

    /// A rejection that points at step `id` and its line.
    pub fn blame(&self, id: Id, reason: Reason) -> Rejection {
        reason.at(Some(self.steps[id as usize - 1].0), Some(id))
    }

    /// Checks the `good` records in parallel, each with its budget, and reports the first that fails.
    pub fn check_lists(
        &self,
        stop: Stop,
        check: impl Fn(u32, &TestList) -> Checked + Sync,
    ) -> Result<(), Rejection> {
        let fault = |(line, goal): &(u64, Goal)| {
            let Goal::Good { budget, list } = goal else { return None };
            let reason = stop.poll().and_then(|()| check(*budget, list)).err()?;
            Some(reason.at(Some(*line), None))
        };
        self.goals.par_iter().find_map_first(fault).map_or(Ok(()), Err)
    }

    /// Checks the steps in parallel, and reports the first that fails.
    pub fn check_all(
        &self,
        ids: &[Id],
        stop: Stop,
        check: impl Fn(Id) -> Checked + Sync,
    ) -> Result<(), Rejection> {
        let fault = |&id: &Id| {
            let reason = stop.poll().and_then(|()| check(id)).err()?;
            Some(self.blame(id, reason))
        };
        // Costs vary widely between steps, so the jobs are kept small.
        match ids.par_iter().with_max_len(8).find_map_first(fault) {
            Some(rejection) => Err(rejection),
            None => Ok(()),
        }
    }
}
