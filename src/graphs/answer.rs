//! From a graph that was read to a certified report.

use itertools::Itertools;
use petgraph::visit::EdgeRef;
use qgt_engine::control::Stop;
use qgt_engine::model::{Budget, words};
use qgt_engine::proof::{StepId, Subject, Verdict};
use serde_json::json;

use super::graph::{Graph, MAX_ENUMERATED, edge};
use super::pattern::Pattern;
use super::read::Input;
use super::search::{Memo, Patience, Search, Solver};
use crate::console::{counted, excerpt};
use crate::error::{Error, Result};
use crate::notation::{MAX_BUDGET, Problem};
use crate::run::{Bracket, Output, Report, Run};
use crate::verified::Claim;

/// Decides the graph in `budget`, or finds its least budget. A clique or a union of bicliques takes `route`.
/// The verdict stands only if the subject that the verifier accepted has exactly the input's edges.
pub fn answer(
    run: &mut Run,
    input: &Input,
    budget: Option<Budget>,
    output: &Output,
    route: impl Fn(&mut Run, &Problem, Budget) -> Result<Verdict, Stop>,
    solver: Option<&dyn Solver>,
) -> Result<Report> {
    let ends = input
        .graph
        .edge_references()
        .map(|ends| edge(ends.source().index() as u32, ends.target().index() as u32));
    let graph = Graph::new(ends.sorted_unstable().collect());
    let subject = Subject::Graph(graph.edges.clone());
    let output = Output { names: input.graph.node_weights().cloned().collect(), ..output.clone() };
    let shape = Some(Pattern::around(&graph)).filter(|pattern| graph.edges.len() > 1 && pattern.is(&graph));
    solver.inspect(|solver| solver.obey(run));
    let mut memo = Memo::from_ledger(run.engine.ledger());
    let mut decide = |run: &mut Run, budget, patience| {
        if let Some(shape) = &shape {
            match route(run, &shape.problem, budget) {
                Ok(verdict) => return Ok(Some(shape.carry(run.engine.ledger(), &graph, budget, verdict))),
                Err(Stop::TooLarge(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Search::new(&mut run.engine, solver, &mut memo).decide(&graph.edges, budget, patience)
    };
    let mut report = match budget {
        Some(budget) => match decide(run, budget, Patience::Full).transpose() {
            Some(found) => run.answer(subject, budget, found, &output)?,
            None => Report::unknown(gave_up()),
        },
        None => {
            let bracket = bracket(&graph, |budget, patience| decide(run, budget, patience))?;
            run.report_bracket(bracket, &output)?
        }
    };
    let (vertices, edges, shape) =
        (graph.order(), graph.edges.len(), shape.map(|shape| shape.problem.to_string()));
    let known_as = shape.as_ref().map_or(String::new(), |shape| format!(", which is {}", excerpt(shape)));
    report.note(format!("graph: {} on {vertices} vertices{known_as}", counted(edges, "edge")));
    input.notes.iter().for_each(|note| _ = report.note(note));
    report
        .field("graph", json!({"vertices": vertices, "edges": edges, "state": shape, "notes": input.notes}));
    Ok(report)
}

fn gave_up() -> Stop {
    Stop::TooLarge(format!(
        "no bound and no balanced test decides the graph, and the complete search takes at most \
         {MAX_ENUMERATED} vertices"
    ))
}

/// A strategy with a test to spare is quick to find, so it comes first: a limit then leaves both bounds.
fn bracket(
    graph: &Graph,
    mut decide: impl FnMut(Budget, Patience) -> Result<Option<Verdict>, Stop>,
) -> Result<Bracket> {
    let counting = (0..MAX_BUDGET).find(|&budget| words(budget) >= graph.edges.len() as u128).unwrap_or(0);
    let glances = counting
        .checked_sub(1)
        .into_iter()
        .chain(counting + 1..=MAX_BUDGET)
        .map(|budget| (budget, Patience::Glance));
    let descent = (counting..=MAX_BUDGET).rev().map(|budget| (budget, Patience::Full));
    let [mut refuted, mut solved]: [Option<(Claim, StepId)>; 2] = [None, None];
    let budget_of = |side: &Option<(Claim, StepId)>| side.as_ref().map(|(claim, _)| claim.budget);
    let mut stopped = None;
    for (budget, patience) in glances.chain(descent) {
        if budget_of(&refuted) >= Some(budget) || budget_of(&solved).is_some_and(|solved| solved <= budget) {
            continue;
        }
        match decide(budget, patience) {
            Ok(Some(Verdict { solvable, step })) => {
                let claim = Claim { solvable, budget, subject: Subject::Graph(graph.edges.clone()) };
                *(if solvable { &mut solved } else { &mut refuted }) = Some((claim, step));
            }
            Ok(None) => {}
            Err(stop) => {
                stopped = Some(Error::from(stop).into_limit()?);
                break;
            }
        }
    }
    let is_tight = budget_of(&solved) == Some(budget_of(&refuted).map_or(0, |budget| budget + 1));
    let stopped = stopped.or_else(|| (!is_tight).then(gave_up));
    Ok(Bracket { claims: refuted.into_iter().chain(solved).collect(), stopped })
}
