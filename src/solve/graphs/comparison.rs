//! Asking the engine about a supergraph, and about dense parts of a graph.

use qgt_engine::control::Stop;
use qgt_engine::model::stars::fits_coordinatewise;
use qgt_engine::model::{Budget, words};
use qgt_engine::proof::{Subject, Verdict};
use qgt_engine::work::Work;

use super::bounds;
use super::graph::{Graph, MAX_ENUMERATED};
use super::pattern::Pattern;
use super::search::Search;
use crate::solve::tuning::compose::SEARCHED;
use crate::solve::tuning::graphs as tuning;

/// Balanced tests divide many small parts sooner than the engine prices them.
fn is_scattered(subject: &Subject, budget: Budget) -> bool {
    let Some(state) = subject.state() else { return false };
    let core = state.core();
    core.parts().len() > tuning::MOST_PARTS && !fits_coordinatewise(core.parts(), budget)
}

impl Search<'_> {
    /// A verdict from a solved supergraph or a refuted dense part, if the engine finds one.
    pub fn bound(&mut self, graph: &Graph, budget: Budget, allowance: Work) -> Result<Option<Verdict>, Stop> {
        let (edges, around) = (graph.edges.len() as u128, Pattern::around(graph));
        let is_hopeful = match around.subject.mass() {
            _ if graph.order() > MAX_ENUMERATED && is_scattered(&around.subject, budget) => false,
            _ if around.is(graph) => true,
            mass if mass > words(budget) => false,
            mass => budget < SEARCHED || mass <= tuning::MOST_PADDING * edges,
        };
        if is_hopeful
            && let Some(verdict) = self.ask(&around, budget, allowance)?
            && (verdict.solvable || around.is(graph))
        {
            return Ok(Some(around.carry(self.ledger(), graph, budget, verdict)));
        }
        let is_heavy = |mass: u128| tuning::is_heavy(mass, words(budget));
        if !is_heavy(edges) {
            return Ok(None);
        }
        self.spend(tuning::passing_over(graph.edges.len()))?;
        for inner in bounds::dense_parts(graph).iter().filter(|inner| is_heavy(inner.subject.mass())) {
            if let Some(Verdict { solvable: false, step }) = self.ask(inner, budget, allowance)? {
                return Ok(Some(inner.refute(self.ledger(), budget, step)));
            }
        }
        Ok(None)
    }

    fn ask(&mut self, pattern: &Pattern, budget: Budget, allowance: Work) -> Result<Option<Verdict>, Stop> {
        let answer = match &pattern.subject {
            Subject::Clique(items) => self.engine.decide_clique(*items, budget).map(Some),
            Subject::Graph(_) => Ok(None),
            Subject::Parts(parts) => self.engine.attempt(&parts.iter().copied().collect(), budget, allowance),
        };
        match answer {
            Ok(None) => self.spend(allowance / tuning::ALLOWANCE_GROWTH).map(|()| None),
            Err(Stop::TooLarge(_)) => Ok(None),
            answer => answer,
        }
    }
}
