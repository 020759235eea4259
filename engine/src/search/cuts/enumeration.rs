//! The depth-first enumeration of one state's cuts.
//!
//! Depth d chooses the option of part d. Before each choice the board drops the options that cannot meet
//! every inequality, and the rest are tried most promising first. Each whole cut goes to the judge, and
//! the reason why it fails becomes a new inequality or nogood, which prunes the branches still open.

use super::backlog::Backlog;
use super::board::Board;
use super::bound::{Bound, best_bounds};
use super::branch_lp::BranchLps;
use super::domains::Domains;
use super::effort::Effort;
use super::headway::{Branch, Headway, Share};
use super::judgement::{Judge, Judgement};
use super::nogoods::{self, Nogoods};
use super::path::Path;
use super::places::Places;
use super::probe::{PAIR, Probe};
use super::symmetry;
use crate::control::{Halt, Progress};
use crate::model::{Budget, Pick, State};
use crate::prices::{CAPACITY, Learner, Price, Prices};
use crate::proof::{Hint, StepId};
use crate::tuning::{self, Mechanism, costs};
use crate::work::Work;

/// How one pass over the cuts has ended.
pub enum Pass {
    /// This cut has three solved children.
    Found(Vec<Pick>, [StepId; 3]),
    /// Every cut that the judge has not listed is covered by these hints.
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
    /// `None` outside the search.
    progress: Option<&'a Progress>,
    state: &'a State,
    board: Board,
    /// `None` if no branch gets an LP.
    branch_lps: Option<BranchLps<'a>>,
    nogoods: Nogoods,
    /// Used only in passes with no load limit.
    share: Option<Share<'a>>,
    /// No inequality may pass this in the present pass.
    limit: Price,
    path: Path,
    frames: Vec<Frame>,
    effort: Effort,
    backlog: Backlog,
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
        let has_lps = state.parts().len() >= prices.parameters.many_parts
            && prices.parameters.allow(Mechanism::BranchLps);
        let branch_lps = has_lps.then(|| BranchLps::new(prices, progress, budget));
        Enumeration { progress: Some(progress), ..Self::start(prices, state, budget, &bounds, branch_lps) }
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
            progress: None,
            state,
            board,
            branch_lps,
            nogoods: Nogoods::default(),
            share: None,
            limit: CAPACITY,
            path: Path::default(),
            frames: (0..depths).map(|_| Frame::default()).collect(),
            effort: Effort::new(depths),
            backlog: Backlog::default(),
        }
    }

    /// Adds the inequalities of a bound.
    pub fn add(&mut self, bound: &Bound) {
        self.board.add(bound);
    }

    /// From the next pass on, lets pure children count as `margin` heavier than they are, in the order of the cuts
    /// and against a load limit.
    pub fn set_pure_margin(&mut self, margin: f32) {
        self.board.pure_margin = margin;
    }

    /// Goes on from what other walks through this state have reached, and adds to it.
    pub fn with_headway(mut self, headway: Option<&'a Headway>) -> Self {
        self.share = headway.map(Share::new);
        self
    }

    /// From now on collects the cuts that stay undecided. More than `most` end a pass with `OutOfWork`.
    pub fn collect_undecided(&mut self, most: usize) {
        self.backlog.most_undecided = Some(most);
    }

    /// The cuts that have been collected.
    pub fn into_undecided(self) -> Vec<Vec<Pick>> {
        self.backlog.undecided
    }

    /// Goes through the cuts whose children are within `load_limit`. Only a pass without one can refute.
    pub fn pass(&mut self, judge: &mut impl Judge, load_limit: Option<f32>) -> Result<Pass, Halt> {
        self.backlog.unfinished = load_limit.is_some();
        self.limit = load_limit.map_or(CAPACITY, |load| (load * CAPACITY as f32) as Price);
        self.board.restart(self.limit);
        self.nogoods.forget_blame();
        self.frames[0].domains.clone_from(&self.board.all);
        self.path.truncate(0);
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
            self.backlog.unfinished |= !share.end_pass(hints().into_iter());
        }
        match ended {
            Err(Exit::Halt(halt)) => Err(halt),
            Err(Exit::Found(children)) => Ok(Pass::Found(self.path.picks.clone(), children)),
            Ok(()) if self.backlog.unfinished => Ok(Pass::Unfinished),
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
        self.effort.spent += work;
        learner.work += work;
    }

    /// Judges the cuts that were put off, unless a nogood has ruled them out since.
    fn take_up_deferred(&mut self, judge: &mut impl Judge) -> Result<(), Exit> {
        while let Some(turn) = self.backlog.deferred.take_turn() {
            for (options, must_join) in turn {
                self.path.truncate(0);
                options.iter().for_each(|&option| self.path.push(&self.board, option));
                if options.iter().enumerate().all(|(depth, &option)| self.nogoods.choose(depth, option)) {
                    self.visit_cut(judge, must_join)?;
                }
            }
        }
        Ok(())
    }

    /// Goes through the cuts that extend the choices so far. False if the sieve has left none.
    fn descend(&mut self, judge: &mut impl Judge) -> Result<bool, Exit> {
        let depth = self.path.depth();
        if !self.board.propagate(&self.path.options, &mut self.frames[depth].domains) {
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
        let (depth, parts) = (self.path.depth(), self.state.parts());
        let is_last_part = depth + 1 == parts.len();
        self.charge(judge.learner());
        judge.poll()?;
        let (started, pins) = (self.effort.spent, self.board.places.pins());
        let mut may_get_lp = self.branch_lps.is_some() && domains.ends.len() >= tuning::SEVERAL_PARTS;
        let (mut lanes_seen, mut nogoods_seen) = (self.board.lanes_added, self.nogoods.len());
        let (parameters, mut has_failed, mut is_probed) = (&self.prices.parameters, false, false);
        order.clear();
        order.extend(domains.of(0).iter().map(|&option| (0.0, option)));
        self.board.order(&self.path.options, domains, order);
        loop {
            if may_get_lp && self.effort.is_worth_lp(depth, started, Work::micros(parameters.branch_lp_work))
            {
                may_get_lp = false;
                self.solve_branch_lp(judge.learner(), domains);
            }
            // What was learned under the last option may rule out others, or this whole branch.
            if lanes_seen != self.board.lanes_added {
                let seen = std::mem::replace(&mut lanes_seen, self.board.lanes_added);
                if !self.board.propagate_news(seen, &self.path.options, domains) {
                    break;
                }
                order.retain(|(_, option)| domains.of(0).binary_search(option).is_ok());
                if is_last_part {
                    self.board.order(&self.path.options, domains, order);
                }
            }
            if nogoods_seen != self.nogoods.len() {
                if self.nogoods.rule_out(depth, nogoods_seen) {
                    break;
                }
                nogoods_seen = self.nogoods.len();
            }
            if !is_probed && has_failed && order.len() > PAIR && parameters.allow(Mechanism::Probing) {
                self.progress.inspect(|progress| progress.count(Mechanism::Probing));
                is_probed = true;
                probe.run(&mut self.board, parts[depth], &self.path.options, domains);
                order.retain(|&(_, option)| probe.domains_of(option).is_some());
            }

            let Some((_, option)) = order.pop() else { break };
            self.board.work += costs::packed(nogoods_seen);
            if !self.nogoods.choose(depth, option) {
                continue;
            }
            self.path.push(&self.board, option);
            if symmetry::leads_its_complement(parts, &self.path.picks) {
                if is_last_part {
                    self.visit_cut(judge, false)?;
                } else {
                    let probed = if is_probed { probe.domains_of(option) } else { None };
                    let is_open = self.go_below(judge, probed.unwrap_or(domains))?;
                    has_failed |= !is_open;
                }
            }
            self.path.truncate(depth);
            self.charge(judge.learner());
        }
        self.board.places.unpin_from(pins);
        self.effort.end_branch(depth, started);
        Ok(())
    }

    /// Goes through the cuts below the last choice, unless another walk does. False if it has met none.
    fn go_below(&mut self, judge: &mut impl Judge, domains: &Domains) -> Result<bool, Exit> {
        let branch = Branch::try_from(&self.path.picks[..]).ok().filter(|_| self.limit == CAPACITY);
        if let Some((share, branch)) = self.share.as_mut().zip(branch)
            && !share.enter(branch)
        {
            return Ok(false);
        }
        let left_before = self.backlog.count;
        self.board.work += costs::packed(domains.options.len());
        let next = &mut self.frames[self.path.depth()].domains;
        let is_open =
            self.path.hand_down(&self.board, self.state.parts(), domains, next) && self.descend(judge)?;
        if let Some((share, branch)) = self.share.as_mut().zip(branch)
            && self.backlog.count == left_before
        {
            share.close(branch);
        }
        Ok(is_open)
    }

    /// Solves the LP of this branch, and keeps its inequality.
    fn solve_branch_lp(&mut self, learner: &mut Learner, domains: &Domains) {
        let parts = self.path.lp_parts(&self.board, self.state.parts(), domains);
        let limit = f64::from(self.limit) / f64::from(CAPACITY);
        if let Some(lps) = &mut self.branch_lps
            && let Some(bound) = lps.solve(learner, parts, self.path.depth(), limit)
        {
            self.board.add(&bound);
        }
    }

    /// Has the present cut judged, and learns from the judgement.
    fn visit_cut(&mut self, judge: &mut impl Judge, must_join: bool) -> Result<(), Exit> {
        // In its branch, a cut counts for three look-ups of each child, and not for its search.
        self.effort.spent += costs::LOOKUP * 9;
        match judge.judge(&self.path.picks, must_join)? {
            Judgement::Solved(children) => return Err(Exit::Found(children)),
            Judgement::Priced(outcome, function) => self.board.add_needed(&Bound::on(outcome, function)),
            Judgement::Breaks(bound) => self.board.add_needed(&bound),
            Judgement::Holds(outcome, step) => {
                let parts = self.state.parts();
                let demands =
                    nogoods::demands(parts, &self.path.picks, outcome, self.prices.ledger.parts_of(step));
                self.nogoods.add(&self.board, parts, outcome, &demands, step);
                self.board.work += costs::singly(self.board.picks.len());
            }
            Judgement::Heavy(outcome, function) => self.add(&Bound::on(outcome, function)),
            Judgement::Listed => {}
            Judgement::Busy => self.backlog.defer(&self.path.options),
            Judgement::Undecided => self.backlog.leave_undecided(&self.path.picks)?,
        }
        Ok(())
    }
}
