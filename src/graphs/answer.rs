//! From a graph that was read to a certified report.

use itertools::Itertools;
use petgraph::visit::EdgeRef;
use qgt_engine::control::Stop;
use qgt_engine::model::{Budget, words};
use qgt_engine::proof::{Subject, Verdict};
use serde_json::json;

use super::graph::{Graph, edge};
use super::pattern::Pattern;
use super::read::Input;
use super::search::{Memo, Search, Solver};
use crate::console::{counted, excerpt};
use crate::error::{Error, Result};
use crate::notation::{MAX_BUDGET, Problem};
use crate::run::{Output, Report, Run};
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
    let mut decide = |run: &mut Run, budget| {
        if let Some(shape) = &shape {
            match route(run, &shape.problem, budget) {
                Ok(Verdict { solvable: true, step }) => {
                    return Ok(shape.solve(run.engine.ledger(), &graph, budget, step));
                }
                Ok(Verdict { step, .. }) => return Ok(shape.refute(run.engine.ledger(), budget, step)),
                Err(Stop::TooLarge(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Search { engine: &mut run.engine, solver, memo: &mut memo, work: 0 }.decide(&graph.edges, budget)
    };
    let report = match budget {
        Some(budget) => {
            let found = decide(run, budget);
            run.answer(subject, budget, found, &output)
        }
        None => run.least_budget(&subject, &output, &mut decide),
    };
    let mut report = match report {
        Err(Error::Stopped(Stop::TooLarge(reason))) if budget.is_some() => Report::unknown(reason),
        Err(Error::Stopped(Stop::TooLarge(reason))) => bounds(run, &graph, &output, reason, decide)?,
        report => report?,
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

/// The highest refuted and the lowest solved budget of a graph that stays open between them.
fn bounds(
    run: &mut Run,
    graph: &Graph,
    output: &Output,
    reason: String,
    mut decide: impl FnMut(&mut Run, Budget) -> Result<Verdict, Stop>,
) -> Result<Report> {
    let mut sides = [None, None];
    let mut stopped = None;
    for budget in (0..=MAX_BUDGET).skip_while(|&budget| words(budget + 1) < graph.edges.len() as u128) {
        match decide(run, budget) {
            Ok(Verdict { solvable, step }) => {
                let claim = Claim { solvable, budget, subject: Subject::Graph(graph.edges.clone()) };
                sides[usize::from(solvable)] = Some((claim, step));
            }
            Err(Stop::TooLarge(_)) => {}
            Err(stop) => stopped = Some(Error::from(stop).into_limit()?),
        }
        if stopped.is_some() || sides[1].is_some() {
            break;
        }
    }
    let bounds = run.certify_bounds(sides.into_iter().flatten().collect(), output)?;
    let side =
        |solvable| bounds.claims.iter().find(|claim| claim.solvable == solvable).map(|claim| claim.budget);
    let mut report = Report::unknown(stopped.map_or(reason, |stop| stop.to_string()));
    bounds.note_claims(&mut report);
    bounds.describe(&mut report);
    report.field("lower", side(false).map_or(0, |budget| budget + 1)).field("upper", side(true));
    Ok(report)
}
