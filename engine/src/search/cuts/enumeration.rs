//! The depth-first enumeration of one state's cuts.
//!
//! Depth d chooses the option of part d. Before each choice the board drops the options that cannot meet
//! every inequality, and the rest are tried most promising first. Each whole cut goes to the judge, and
//! the reason why it fails becomes a new inequality or nogood, which prunes the branches still open.

use super::board::Board;
use super::bound::{Bound, best_bounds};
use super::branch_lp::BranchLps;
use super::domains::Domains;
use super::headway::{Branch, Headway, Share};
use super::judgement::{Judge, Judgement};
use super::nogoods::{self, Nogoods};
use super::places::Places;
use super::probe::Probe;
use super::symmetry;
use crate::control::{Halt, Progress};
use crate::model::{Budget, Pick, State};
use crate::prices::{CAPACITY, Learner, LpPart, Price, Prices};
use crate::proof::{Hint, StepId};
use crate::tuning::{self, costs};
use crate::work::Work;

/// How one pass over the cuts has ended.
pub enum Pass {
    /// This cut has three solved children.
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
    /// The scores and numbers of the options still to try, most promising last.
    order: Vec<(f32, u32)>,
    probe: Probe,
}

/// The cuts of one state, with all that has been learned about them in the passes so far.
pub struct Enumeration<'a> {
    prices: &'a Prices,
    state: &'a State,
    board: Board,
    /// `None` if no branch gets an LP.
    branch_lps: Option<BranchLps<'a>>,
    nogoods: Nogoods,
    /// Used only in passes with no load limit.
    share: Option<Share<'a>>,
    /// No inequality may pass this in the present pass.
    limit: Price,
    /// The options chosen so far, by their numbers on the board.
    chosen: Vec<u32>,
    /// The same as picks.
    cut: Vec<Pick>,
    frames: Vec<Frame>,
    /// By depth, the recent `own_work` on one branch.
    branch_work: Vec<Work>,
    /// The work so far, with the LPs of branches and the children's searches left out.
    own_work: Work,
    /// Cuts with a child that another thread was inside.
    deferred: Vec<Vec<u32>>,
    /// If set, the admitted cuts that stay undecided are collected, up to this many.
    most_undecided: Option<usize>,
    undecided: Vec<Vec<Pick>>,
    /// Whether the present pass leaves a cut open.
    unfinished: bool,
    /// How many cuts have been left undecided or put off.
    cuts_left: usize,
}

impl<'a> Enumeration<'a> {
    /// Starts from the inequalities that suit the state best.
    pub fn new(
        prices: &'a Prices,
        progress: &'a Progress,
        learner: &mut Learner,
        state: &'a State,
        budget: Budget,
    ) -> Self {
        let bounds = best_bounds(prices, learner, state, budget);
        let has_lps = state.parts().len() >= tuning::BRANCH_LP_PARTS;
        Self::start(prices, state, budget, &bounds, has_lps.then(|| BranchLps::new(prices, progress, budget)))
    }

    /// Starts from these inequalities, of which there is at least one, and solves no LP.
    pub fn under(prices: &'a Prices, state: &'a State, budget: Budget, bounds: &[Bound]) -> Self {
        Self::start(prices, state, budget, bounds, None)
    }

    fn start(
        prices: &'a Prices,
        state: &'a State,
        budget: Budget,
        bounds: &[Bound],
        branch_lps: Option<BranchLps<'a>>,
    ) -> Self {
        let best_split = match bounds.first() {
            Some(Bound::Split(function)) => Some((function, &prices.pool(budget).grid)),
            _ => None,
        };
        let mut board = Board::new(
            state.parts(),
            &prices.pool(budget - 1).grid,
            best_split,
            Places::new(branch_lps.is_some()),
        );
        for bound in bounds {
            board.add(bound);
        }
        let depths = state.parts().len() + 1;
        Enumeration {
            prices,
            state,
            board,
            branch_lps,
            nogoods: Nogoods::default(),
            share: None,
            limit: CAPACITY,
            chosen: Vec::new(),
            cut: Vec::new(),
            frames: (0..depths).map(|_| Frame::default()).collect(),
            branch_work: vec![Work::ZERO; depths],
            own_work: Work::ZERO,
            deferred: Vec::new(),
            most_undecided: None,
            undecided: Vec::new(),
            unfinished: false,
            cuts_left: 0,
        }
    }

    /// Adds the inequalities of a bound.
    pub fn add(&mut self, bound: &Bound) {
        self.board.add(bound);
    }

    /// Lets pure children count as `margin` heavier than they are, in the order of the cuts and against a
    /// load limit.
    pub fn with_pure_margin(mut self, margin: f32) -> Self {
        self.board.pure_margin = margin;
        self
    }

    /// Goes on from what other walks through this state have reached, and adds to it.
    pub fn with_headway(mut self, headway: Option<&'a Headway>) -> Self {
        self.share = headway.map(Share::new);
        self
    }

    /// From now on collects the cuts that stay undecided. More than `most` end a pass with `OutOfWork`.
    pub fn collect_undecided(&mut self, most: usize) {
        self.most_undecided = Some(most);
    }

    /// Whether a cut has been collected.
    pub fn has_undecided(&self) -> bool {
        !self.undecided.is_empty()
    }

    /// The cuts that have been collected.
    pub fn into_undecided(self) -> Vec<Vec<Pick>> {
        self.undecided
    }

    /// Goes through the cuts whose children are within `load_limit`. Only a pass without one can refute.
    pub fn pass(&mut self, judge: &mut impl Judge, load_limit: Option<f32>) -> Result<Pass, Halt> {
        self.unfinished = load_limit.is_some();
        self.limit = load_limit.map_or(CAPACITY, |load| (load * CAPACITY as f32) as Price);
        self.board.restart(self.limit);
        self.nogoods.forget_blame();
        self.frames[0].domains.clone_from(&self.board.all);
        self.chosen.clear();
        self.cut.clear();
        let ended = if self.board.has_part_without_option() {
            Ok(())
        } else {
            self.descend(judge).and_then(|_| self.take_up_deferred(judge))
        };
        self.charge(judge.learner());
        let limit = self.limit;
        let mut share = self.share.as_mut().filter(|_| limit == CAPACITY);
        let mut hints =
            || self.board.hints().chain(self.nogoods.blamed().map(Hint::Refuted)).collect::<Vec<_>>();
        if let Some(share) = &mut share {
            self.unfinished |= !share.end_pass(hints().into_iter());
        }
        match ended {
            Err(Exit::Halt(halt)) => Err(halt),
            Err(Exit::Found(children)) => Ok(Pass::Found(self.cut.clone(), children)),
            Ok(()) if self.unfinished => Ok(Pass::Unfinished),
            Ok(()) => Ok(Pass::Refuted(share.map_or_else(hints, |share| share.hints()))),
        }
    }

    /// The bounds that have ruled out a cut in the last pass.
    pub fn price_hints(&mut self) -> impl Iterator<Item = Hint> {
        self.board.hints()
    }

    /// Moves the work that the board has counted to the thread's count.
    fn charge(&mut self, learner: &mut Learner) {
        let work = self.board.take_work();
        self.own_work += work;
        learner.work += work;
    }

    /// Judges the cuts that were put off. The first of each turn joins the other thread, so the list
    /// shrinks; the rest may be put off again.
    fn take_up_deferred(&mut self, judge: &mut impl Judge) -> Result<(), Exit> {
        while !self.deferred.is_empty() {
            for (index, chosen) in std::mem::take(&mut self.deferred).into_iter().enumerate() {
                self.cut = chosen.iter().map(|&option| self.board.picks[option as usize]).collect();
                self.chosen = chosen;
                if (0..self.chosen.len()).all(|depth| self.nogoods.choose(depth, self.chosen[depth])) {
                    self.visit_cut(judge, index == 0)?;
                }
            }
        }
        Ok(())
    }

    /// Goes through the cuts that extend the choices so far. False if the sieve has left none.
    fn descend(&mut self, judge: &mut impl Judge) -> Result<bool, Exit> {
        let depth = self.chosen.len();
        if !self.board.propagate(&self.chosen, &mut self.frames[depth].domains) {
            return Ok(false);
        }
        let mut frame = std::mem::take(&mut self.frames[depth]);
        let ended = self.branch(judge, &mut frame);
        self.frames[depth] = frame;
        ended.map(|()| true)
    }

    /// Tries each option of the next part in turn.
    fn branch(&mut self, judge: &mut impl Judge, frame: &mut Frame) -> Result<(), Exit> {
        let Frame { domains, order, probe } = frame;
        let (depth, parts) = (self.chosen.len(), self.state.parts());
        let is_last_part = depth + 1 == parts.len();
        self.charge(judge.learner());
        judge.poll()?;
        let (started, pins) = (self.own_work, self.board.places.pins());
        let mut may_get_lp = self.branch_lps.is_some() && domains.ends.len() >= tuning::BRANCH_LP_OPEN_PARTS;
        let (mut lanes_seen, mut nogoods_seen) = (self.board.lanes_added, self.nogoods.len());
        let (mut failures, mut is_probed) = (0, false);
        order.clear();
        order.extend(domains.of(0).iter().map(|&option| (0.0, option)));
        self.board.order(&self.chosen, domains, order);
        loop {
            if may_get_lp && self.branch_work[depth].max(self.own_work - started) > tuning::BRANCH_LP_WORK {
                may_get_lp = false;
                self.solve_branch_lp(judge.learner(), domains);
            }
            // What was learned under the last option may rule out others, or this whole branch.
            if lanes_seen != self.board.lanes_added {
                let seen = std::mem::replace(&mut lanes_seen, self.board.lanes_added);
                if !self.board.propagate_news(seen, &self.chosen, domains) {
                    break;
                }
                order.retain(|(_, option)| domains.of(0).binary_search(option).is_ok());
                if is_last_part {
                    self.board.order(&self.chosen, domains, order);
                }
            }
            if nogoods_seen != self.nogoods.len() {
                if self.nogoods.rule_out(depth, nogoods_seen) {
                    break;
                }
                nogoods_seen = self.nogoods.len();
            }
            if !is_probed
                && failures >= tuning::FAILURES_BEFORE_PROBING
                && order.len() >= tuning::LEAST_PROBED_OPTIONS
            {
                is_probed = true;
                probe.run(&mut self.board, parts[depth], &self.chosen, domains);
                order.retain(|&(_, option)| probe.domains_of(option).is_some());
            }

            let Some((_, option)) = order.pop() else { break };
            self.board.work += costs::choosing(nogoods_seen);
            if !self.nogoods.choose(depth, option) {
                continue;
            }
            self.chosen.push(option);
            self.cut.push(self.board.picks[option as usize]);
            if symmetry::leads_its_complement(parts, &self.cut) {
                if is_last_part {
                    self.visit_cut(judge, false)?;
                } else {
                    let probed = if is_probed { probe.domains_of(option) } else { None };
                    let is_open = self.go_below(judge, probed.unwrap_or(domains))?;
                    failures += usize::from(!is_open);
                }
            }
            self.chosen.pop();
            self.cut.pop();
            self.charge(judge.learner());
        }
        self.board.places.unpin_from(pins);
        self.branch_work[depth] =
            tuning::recent_branch_work(self.branch_work[depth], self.own_work - started);
        Ok(())
    }

    /// Goes through the cuts below the last choice, unless another walk does. False if it has met none.
    fn go_below(&mut self, judge: &mut impl Judge, domains: &Domains) -> Result<bool, Exit> {
        let branch = Branch::try_from(&self.cut[..]).ok().filter(|_| self.limit == CAPACITY);
        if let Some((share, branch)) = self.share.as_mut().zip(branch)
            && !share.enter(branch)
        {
            return Ok(false);
        }
        let left_before = self.cuts_left;
        let is_open = self.hand_down(domains) && self.descend(judge)?;
        if let Some((share, branch)) = self.share.as_mut().zip(branch)
            && self.cuts_left == left_before
        {
            share.close(branch);
        }
        Ok(is_open)
    }

    /// Hands the later parts' options to the next depth, less those that symmetry rules out. False if a
    /// part has none left.
    fn hand_down(&mut self, domains: &Domains) -> bool {
        let (depth, parts) = (self.chosen.len(), self.state.parts());
        let next = &mut self.frames[depth].domains;
        next.options.clear();
        next.ends.clear();
        self.board.work += costs::copying_options(domains.options.len());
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

    /// Solves the LP of this branch, and keeps its inequality.
    fn solve_branch_lp(&mut self, learner: &mut Learner, domains: &Domains) {
        let picks =
            |options: &[u32]| options.iter().map(|&option| self.board.picks[option as usize]).collect();
        let options =
            self.chosen.chunks(1).chain((0..domains.ends.len()).map(|position| domains.of(position)));
        let parts = self.state.parts().iter().zip(options).map(|(&part, options)| LpPart {
            part,
            weight: 1.0,
            options: Some(picks(options)),
        });
        let limit = f64::from(self.limit) / f64::from(CAPACITY);
        if let Some(lps) = &mut self.branch_lps
            && let Some(bound) = lps.solve(learner, parts.collect(), self.chosen.len(), limit)
        {
            self.board.add(&bound);
        }
    }

    /// Has the present cut judged, and learns from the judgement.
    fn visit_cut(&mut self, judge: &mut impl Judge, must_join: bool) -> Result<(), Exit> {
        self.own_work += costs::JUDGING;
        match judge.judge(&self.cut, must_join)? {
            Judgement::Solved(children) => return Err(Exit::Found(children)),
            Judgement::Priced(outcome, function) => self.board.add_needed(&Bound::on(outcome, function)),
            Judgement::Breaks(bound) => self.board.add_needed(&bound),
            Judgement::Holds(outcome, step) => {
                let parts = self.state.parts();
                let demands = nogoods::demands(parts, &self.cut, outcome, self.prices.ledger.parts_of(step));
                self.nogoods.add(&self.board, parts, outcome, &demands, step);
                self.board.work += costs::adding_nogood(self.board.picks.len());
            }
            Judgement::Heavy(outcome, function) => self.add(&Bound::on(outcome, function)),
            Judgement::Busy => {
                self.cuts_left += 1;
                self.deferred.push(self.chosen.clone());
            }
            Judgement::Undecided => {
                self.cuts_left += 1;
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
