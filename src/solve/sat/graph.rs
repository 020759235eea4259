//! Graphs that are not states go to the `vertex` encoding, which is the only one that takes them.

use qgt_encodings::{Pair, Tree, vertex};
use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::Step;

use super::evidence::graph_name;
use super::{Encoding, Solver};
use crate::solve::graphs::TreeSolver;

impl TreeSolver for Solver {
    fn largest_budget(&self) -> Budget {
        self.configuration.forced_depth
    }

    fn credit(&self, step: &Step) {
        self.tally.credit(step);
    }

    fn solve(&self, edges: &[Pair], budget: Budget) -> Result<Option<Tree<Vec<u32>>>, Stop> {
        let stop = |error| self.stop(error);
        let mut draft = self.context.draft();
        let formula =
            vertex::Formula::new(edges, budget, self.configuration.switches, &mut draft).map_err(stop)?;
        let model = self.context.solve_draft(&draft).map_err(stop)?;
        if let (None, Some(evidence)) = (&model, &self.evidence) {
            let subject = graph_name(edges);
            evidence
                .record(&self.context, subject, budget, Encoding::Vertex, draft.formula().cnf())
                .map_err(stop)?;
        }
        self.count(model.is_some());
        Ok(model.map(|model| formula.decode(&model)))
    }
}
