//! Deciding a graph: bounds first, then a few balanced tests, then every set of vertices.
//!
//! Effort is rationed. A graph that uses up its allowance stays open, and the root asks again with more, so
//! one hard child cannot hide an easy test.

use std::sync::Arc;

use qgt_encodings::Tree;
use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::{
    Ledger, Question, Refutation, Sight, Step, StepId, Strategy, Subject, Test, Verdict,
};
use qgt_engine::search::Engine;
use qgt_engine::work::Work;
use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph, MAX_ENUMERATED, renumbered, span};
use super::push_tree;
use super::{balance, bounds, subsets};
use crate::run::VerdictIndex;
use crate::solve::tuning::graphs as tuning;

/// The effort between two looks at the clock.
const CLOCK_PERIOD: Work = tuning::visits(1 << 8);
/// The effort between two looks at the memory.
const MEMORY_PERIOD: Work = tuning::visits(1 << 16);

/// An outside solver for graphs of small budget.
pub trait TreeSolver {
    /// The solver gets the graphs with at most this many tests left.
    fn largest_budget(&self) -> Budget;
    /// A whole strategy, or `None` if it has none to offer. The native search then decides the graph.
    fn solve(&self, edges: &[Edge], budget: Budget) -> Result<Option<Tree<Vec<u32>>>, Stop>;
    /// Learns a step that was made of one of its strategies.
    fn credit(&self, step: &Step);
}

/// What is known of renumbered graphs. It outlives one query, and its budget.
pub struct Memo {
    /// Each verdict is a `yes` step on the whole graph, or a `no` step on some of its edges.
    decided: VerdictIndex,
    /// The largest allowance that has left each graph open.
    open: FxHashMap<Question, Work>,
}

impl Memo {
    /// Starts from the steps that the ledger holds, such as those of a store or of lemmas.
    pub fn new(ledger: &Arc<Ledger>) -> Memo {
        Memo { decided: VerdictIndex::new(ledger), open: FxHashMap::default() }
    }
}

/// A verdict on a renumbered graph: a `yes` step on all of it, or a `no` step on some of its edges.
pub struct Found {
    /// In the new numbering.
    pub verdict: Verdict,
    /// The original number of each vertex.
    pub vertices: Vec<u32>,
}

/// What one test leads to.
pub enum Judgement {
    /// A `yes` step on the graph, which starts with the test.
    Solved(StepId),
    /// One child is unsolvable.
    Refuted(Found),
    /// One child used up its allowance.
    Open,
}

/// How long the search of a graph goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Patience {
    /// One round.
    Glance,
    /// Until the graph is decided, if it is small enough to enumerate.
    Full,
}

/// One question about a graph, and the questions about its children.
pub struct Search<'a> {
    /// Decides the bounds, and owns the ledger.
    pub engine: &'a mut Engine,
    /// Is asked for the strategies of small budget.
    pub solver: Option<&'a dyn TreeSolver>,
    memo: &'a mut Memo,
    /// The effort so far.
    pub spent: Work,
}

impl<'a> Search<'a> {
    /// A search that has spent nothing yet.
    pub fn new(engine: &'a mut Engine, solver: Option<&'a dyn TreeSolver>, memo: &'a mut Memo) -> Self {
        Search { engine, solver, memo, spent: Work::ZERO }
    }

    /// `None` if the graph stays open. The verdict's step is on exactly these edges, which must be sorted.
    pub fn decide(
        &mut self,
        edges: &[Edge],
        budget: Budget,
        patience: Patience,
    ) -> Result<Option<Verdict>, Stop> {
        let mut allowance = tuning::FIRST_ALLOWANCE_PER_EDGE * (edges.len() as u64 + 1);
        let found = loop {
            if let Some(found) = self.attempt(edges, budget, allowance)? {
                break found;
            } else if patience == Patience::Glance
                || span(edges) > MAX_ENUMERATED && allowance >= tuning::LAST_ALLOWANCE
            {
                return Ok(None);
            }
            allowance = allowance * tuning::ALLOWANCE_GROWTH;
        };
        let step = match found.verdict.solvable {
            true => self.lift_strategy(edges, budget, &found),
            false => self.lift_refutation(edges.to_vec(), budget, found.verdict.step, &found.vertices),
        };
        Ok(Some(Verdict { step, ..found.verdict }))
    }

    /// With no allowance, only the memo and the cheapest rules are asked.
    fn attempt(&mut self, edges: &[Edge], budget: Budget, allowance: Work) -> Result<Option<Found>, Stop> {
        self.spend(tuning::passing_over(edges.len()))?;
        let (renumbered, vertices) = renumbered(edges);
        let question = Question::new(Subject::Graph(renumbered.clone()), budget);
        if let Some(verdict) = self.memo.decided.get(&question) {
            return Ok(Some(Found { verdict, vertices }));
        }
        let tried = self.memo.open.get(&question).copied();
        if tried.is_some_and(|tried| tried >= allowance) {
            return Ok(None);
        }
        let graph = Graph::new(renumbered);
        let mut verdict = if tried.is_some() { None } else { self.screen(&graph, budget) };
        if verdict.is_none() && allowance > Work::ZERO && tried.unwrap_or_default() == Work::ZERO {
            verdict = self.ask_solver(&graph, budget)?;
        }
        if verdict.is_none() && allowance > Work::ZERO {
            verdict = self.prove(&graph, budget, allowance)?;
        }
        match verdict {
            Some(verdict) => {
                self.memo.open.remove(&question);
                self.memo.decided.insert(question, verdict);
            }
            None => {
                self.memo.open.insert(question, allowance);
            }
        }
        Ok(verdict.map(|verdict| Found { verdict, vertices }))
    }

    /// Counts some effort, and now and then checks the limits of the run.
    pub fn spend(&mut self, effort: Work) -> Result<(), Stop> {
        let before = self.spent;
        self.spent = before + effort;
        let is_due = |period| self.spent.has_passed_multiple(before, period);
        let control = self.engine.control();
        if let Some(limit) = control.memory_limit.filter(|_| is_due(MEMORY_PERIOD)) {
            let resident = control.memory_used();
            if resident > limit {
                control.stop(Stop::MemoryLimit);
            } else if resident > limit / 4 * 3 {
                self.memo.open.clear();
            }
        }
        if before == Work::ZERO || is_due(CLOCK_PERIOD) { control.check() } else { Ok(()) }
    }

    /// Where the steps go.
    pub fn ledger(&self) -> &Ledger {
        self.engine.ledger()
    }

    fn screen(&self, graph: &Graph, budget: Budget) -> Option<Verdict> {
        Sight::prove(self.ledger(), Subject::Graph(graph.edges.clone()), budget).or_else(|| {
            let stars = bounds::overfull_stars(graph, budget)?;
            let step = self.ledger().refuted(stars.subject.clone(), budget, Refutation::Stars).step;
            Some(stars.refute(self.ledger(), budget, step))
        })
    }

    fn ask_solver(&self, graph: &Graph, budget: Budget) -> Result<Option<Verdict>, Stop> {
        let Some(solver) = self.solver.filter(|solver| budget <= solver.largest_budget()) else {
            return Ok(None);
        };
        let tree = solver.solve(&graph.edges, budget)?;
        Ok(tree.map(|tree| Verdict {
            solvable: true,
            step: push_tree(self.ledger(), &|step| solver.credit(step), graph.edges.clone(), budget, &tree),
        }))
    }

    /// Requires a graph that passed the screen, so its budget is at least 1.
    fn prove(&mut self, graph: &Graph, budget: Budget, allowance: Work) -> Result<Option<Verdict>, Stop> {
        if let Some(verdict) = self.bound(graph, budget, allowance)? {
            return Ok(Some(verdict));
        }
        self.engine.control().progress.states.add(1);
        let is_small = graph.order() <= MAX_ENUMERATED;
        let until = self.spent + allowance;
        for seed in 0..if is_small { tuning::MOST_TRIES as u64 } else { u64::MAX } {
            self.spend(tuning::passing_over(graph.edges.len()))?;
            let tested = balance::balanced_test(graph, budget - 1, seed);
            // The children share the allowance by their edges.
            let share = |edges: usize| allowance / graph.edges.len() as u64 * edges as u64;
            if let Judgement::Solved(step) =
                self.judge(graph, budget, |vertex| tested[vertex as usize], share)?
            {
                return Ok(Some(Verdict { solvable: true, step }));
            } else if self.spent >= until {
                break;
            }
        }
        if is_small { subsets::enumerate(self, graph, budget, allowance) } else { Ok(None) }
    }

    /// Decides the children of a test, each within the allowance that `share` gives for its mass.
    pub fn judge(
        &mut self,
        graph: &Graph,
        budget: Budget,
        is_tested: impl Fn(u32) -> bool,
        share: impl Fn(usize) -> Work,
    ) -> Result<Judgement, Stop> {
        self.engine.control().progress.cuts.add(1);
        let edges = graph.children(&is_tested);
        let mut solved = [None, None, None];
        // The pure children have fewer vertices, so they are quicker to decide and cover more when refuted.
        for (outcome, screening) in [(0, true), (2, true), (1, true), (0, false), (2, false), (1, false)] {
            if solved[outcome].is_some() {
                continue;
            }
            let allowance =
                if screening { Work::ZERO } else { share(edges[outcome].len()).max(tuning::visits(1)) };
            match self.attempt(&edges[outcome], budget - 1, allowance)? {
                Some(found) if !found.verdict.solvable => return Ok(Judgement::Refuted(found)),
                None if !screening => return Ok(Judgement::Open),
                found => solved[outcome] = found,
            }
        }
        let [Some(zero), Some(one), Some(two)] = solved else { return Ok(Judgement::Open) };
        let children = [(0, zero), (1, one), (2, two)]
            .map(|(outcome, found)| self.lift_strategy(&edges[outcome], budget - 1, &found));
        let test = Test::Vertices(graph.vertices().filter(|&vertex| is_tested(vertex)).collect());
        let (subject, by) = (Subject::Graph(graph.edges.clone()), Strategy::Test { test, children });
        Ok(Judgement::Solved(self.ledger().solved(subject, budget, by).step))
    }
}
