//! The depth-first enumeration of one state's cuts.

use super::board::Board;
use super::judge::Judgement;
use super::lanes::Bound;
use super::nogoods::{self, Nogoods};
use super::schedule::Admission;
use super::sieve::Domains;
use super::symmetry;
use super::worker::{Halt, Worker};
use crate::model::{Budget, Outcome, Pick, State};
use crate::prices::{CAPACITY, Goal, Item, Price, Relaxation};
use crate::proof::{Hint, StepId};

/// A branch gets an LP of its own if the state has this many parts and the branch costs this much work.
const MANY_PARTS: usize = 6;
const DEAR_BRANCH: u64 = 100_000;

pub enum Pass {
    Found(Vec<Pick>, [StepId; 3]),
    /// Every cut is covered by these hints.
    Refuted(Vec<Hint>),
    /// Some cuts were not admitted or not decided.
    Unfinished,
}

/// Ends a pass early.
enum Exit {
    Found([StepId; 3]),
    Halt(Halt),
}

impl From<Halt> for Exit {
    fn from(halt: Halt) -> Exit {
        Exit::Halt(halt)
    }
}

/// What is allocated once for each depth.
#[derive(Default)]
struct Frame {
    domains: Domains,
    order: Vec<(f32, u32)>,
}

pub struct Enumeration<'a> {
    state: &'a State,
    budget: Budget,
    board: Board,
    nogoods: Nogoods,
    admission: Admission,
    limit: Price,
    chosen: Vec<u32>,
    cut: Vec<Pick>,
    frames: Vec<Frame>,
    /// By depth, the recent work on one branch, its children's own searches left out.
    branch_work: Vec<u64>,
    own_work: u64,
    /// Cuts with a child that another thread was inside.
    deferred: Vec<Vec<u32>>,
    /// If set, collects the admitted cuts that stay undecided, and ends the pass at more than this many.
    pub most_undecided: Option<usize>,
    pub undecided: Vec<Vec<Pick>>,
    unfinished: bool,
}

impl<'a> Enumeration<'a> {
    pub fn new(worker: &mut Worker, state: &'a State, budget: Budget) -> Self {
        let pools = &worker.shared.prices.pools;
        let (lower, upper) = (&pools[budget as usize - 1].grid, &pools[budget as usize].grid);
        let bounds = worker.best_bounds(state, budget);
        let main = match bounds.first() {
            Some(Bound::Split(function)) => Some((function, upper)),
            _ => None,
        };
        let mut board = Board::new(state.parts(), lower, main);
        for bound in &bounds {
            board.add(bound);
        }
        let depths = state.parts().len() + 1;
        Enumeration {
            state,
            budget,
            board,
            nogoods: Nogoods::default(),
            admission: Admission::ALL,
            limit: CAPACITY,
            chosen: Vec::new(),
            cut: Vec::new(),
            frames: (0..depths).map(|_| Frame::default()).collect(),
            branch_work: vec![0; depths],
            own_work: 0,
            deferred: Vec::new(),
            most_undecided: None,
            undecided: Vec::new(),
            unfinished: false,
        }
    }

    pub fn add(&mut self, bound: &Bound) {
        self.board.add(bound);
    }

    pub fn pass(&mut self, worker: &mut Worker, admission: Admission) -> Result<Pass, Halt> {
        self.admission = admission;
        self.unfinished = !admission.is_complete();
        self.limit = if self.unfinished { (admission.load * CAPACITY as f32) as Price } else { CAPACITY };
        self.board.restart(self.limit);
        self.nogoods.forget_blame();
        self.frames[0].domains.clone_from(&self.board.all);
        self.chosen.clear();
        self.cut.clear();
        let ended = if self.board.has_idle_part() {
            Ok(())
        } else {
            self.descend(worker).and_then(|()| self.take_up_deferred(worker))
        };
        self.charge(worker);
        match ended {
            Err(Exit::Halt(halt)) => Err(halt),
            Err(Exit::Found(children)) => Ok(Pass::Found(self.cut.clone(), children)),
            Ok(()) if self.unfinished => Ok(Pass::Unfinished),
            Ok(()) => {
                let refuted = self.nogoods.blamed().map(Hint::Refuted);
                Ok(Pass::Refuted(self.board.hints().chain(refuted).collect()))
            }
        }
    }

    fn charge(&mut self, worker: &mut Worker) {
        self.own_work += self.board.work;
        worker.learner.work += std::mem::take(&mut self.board.work);
    }

    fn take_up_deferred(&mut self, worker: &mut Worker) -> Result<(), Exit> {
        let mut waiting = std::mem::take(&mut self.deferred);
        while !waiting.is_empty() {
            for (index, chosen) in waiting.into_iter().enumerate() {
                self.admission.join = index == 0;
                self.cut = chosen.iter().map(|&option| self.board.picks[option as usize]).collect();
                self.chosen = chosen;
                if (0..self.chosen.len()).all(|depth| self.nogoods.choose(depth, self.chosen[depth])) {
                    self.visit_cut(worker)?;
                }
            }
            waiting = std::mem::take(&mut self.deferred);
        }
        Ok(())
    }

    fn descend(&mut self, worker: &mut Worker) -> Result<(), Exit> {
        let depth = self.chosen.len();
        if !self.board.propagate(&self.chosen, &mut self.frames[depth].domains) {
            return Ok(());
        }
        let mut frame = std::mem::take(&mut self.frames[depth]);
        let ended = self.branch(worker, &mut frame);
        self.frames[depth] = frame;
        ended
    }

    fn branch(&mut self, worker: &mut Worker, Frame { domains, order }: &mut Frame) -> Result<(), Exit> {
        let (depth, parts) = (self.chosen.len(), self.state.parts());
        let last = depth + 1 == parts.len();
        self.charge(worker);
        worker.poll()?;
        let mut relaxed = parts.len() < MANY_PARTS || domains.ends.len() < MANY_PARTS / 2;
        let started = self.own_work;
        let (mut lanes, mut nogoods) = (self.board.lanes_added, self.nogoods.len());
        order.clear();
        order.extend(domains.of(0).iter().map(|&option| (0.0, option)));
        self.board.order(&self.chosen, domains, order);
        loop {
            if !relaxed && self.branch_work[depth].max(self.own_work - started) > DEAR_BRANCH {
                relaxed = true;
                self.relax(worker, domains);
            }
            if std::mem::replace(&mut lanes, self.board.lanes_added) != lanes {
                if !self.board.propagate(&self.chosen, domains) {
                    break;
                }
                order.retain(|(_, option)| domains.of(0).binary_search(option).is_ok());
                if last {
                    self.board.order(&self.chosen, domains, order);
                }
            }
            let before = std::mem::replace(&mut nogoods, self.nogoods.len());
            if before != nogoods && self.nogoods.rule_out(depth, before) {
                break;
            }
            let Some((_, option)) = order.pop() else { break };
            self.board.work += 10 + nogoods as u64 / 32;
            if !self.nogoods.choose(depth, option) {
                continue;
            }
            self.chosen.push(option);
            self.cut.push(self.board.picks[option as usize]);
            if symmetry::leads_its_complement(parts, &self.cut) {
                if last {
                    self.visit_cut(worker)?;
                } else if self.narrow(domains) {
                    self.descend(worker)?;
                }
            }
            self.chosen.pop();
            self.cut.pop();
            self.charge(worker);
        }
        let recent = &mut self.branch_work[depth];
        *recent = (*recent * 3 + (self.own_work - started)) / 4;
        Ok(())
    }

    /// Hands the later parts' options to the next depth, less those that symmetry rules out.
    fn narrow(&mut self, domains: &Domains) -> bool {
        let (depth, parts) = (self.chosen.len(), self.state.parts());
        let next = &mut self.frames[depth].domains;
        next.options.clear();
        next.ends.clear();
        self.board.work += 10 + domains.options.len() as u64 / 4;
        for (position, part) in (1..).zip(&parts[depth..]) {
            let (options, before) = (domains.of(position), next.options.len());
            if *part == parts[depth - 1] {
                let follows = |&&option: &&u32| {
                    symmetry::may_follow(parts, &self.cut, self.board.picks[option as usize])
                };
                next.options.extend(options.iter().filter(follows));
            } else {
                next.options.extend_from_slice(options);
            }
            if next.options.len() == before {
                return false;
            }
            next.ends.push(next.options.len() as u32);
        }
        true
    }

    /// Solves the LP of this branch and keeps its inequality.
    fn relax(&mut self, worker: &mut Worker, domains: &Domains) {
        let picks =
            |options: &[u32]| options.iter().map(|&option| self.board.picks[option as usize]).collect();
        let options =
            self.chosen.chunks(1).chain((0..domains.ends.len()).map(|position| domains.of(position)));
        let items = self.state.parts().iter().zip(options).map(|(&part, options)| Item {
            part,
            weight: 1.0,
            options: Some(picks(options)),
        });
        let (shared, level) = (worker.shared, self.budget);
        let pool = &shared.prices.pools[level as usize - 1];
        let start = Outcome::ALL.map(|side| (side, 1.0, pool.basics[0].clone())).into();
        let Some(mut lp) = Relaxation::new(pool, shared.prices.backend, items.collect(), start) else {
            return;
        };
        let limit = f64::from(self.limit) / f64::from(CAPACITY);
        let goal = Goal { gap: 0.001, above: limit + 0.01, below: limit - 0.02 };
        let before = worker.learner.work;
        worker.learner.solve(level, &mut lp, goal, &shared.control.progress);
        self.own_work += worker.learner.work - before;
        if lp.lower > goal.below {
            self.board.add(&Bound::Blended(Box::new(lp.blends())));
        }
    }

    fn visit_cut(&mut self, worker: &mut Worker) -> Result<(), Exit> {
        self.own_work += 3000;
        match worker.judge(self.state, self.budget, &self.cut, self.admission)? {
            Judgement::Solved(children) => return Err(Exit::Found(children)),
            Judgement::Priced(outcome, function) => self.board.add_needed(&Bound::on(outcome, function)),
            Judgement::Holds(outcome, step) => {
                let parts = self.state.parts();
                let demands = nogoods::demands(parts, &self.cut, outcome, worker.shared.parts_of(step));
                self.nogoods.add(
                    &self.board,
                    parts,
                    outcome,
                    &demands.expect("the child holds its refutation"),
                    step,
                );
                self.board.work += 2 * self.board.picks.len() as u64;
            }
            Judgement::Heavy(outcome, function) => self.add(&Bound::on(outcome, function)),
            Judgement::Busy => self.deferred.push(self.chosen.clone()),
            Judgement::Undecided => {
                self.unfinished = true;
                if let Some(most) = self.most_undecided {
                    self.undecided.push(self.cut.clone());
                    if self.undecided.len() > most {
                        return Err(Halt::OutOfWork.into());
                    }
                }
            }
        }
        Ok(())
    }
}
