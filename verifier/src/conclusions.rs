//! The conclusions, drawn once every step is known to hold.

use crate::certificate::{Certificate, Goal, Id, miscited};
use crate::rejection::{Checked, Stop, ensure, require};
use crate::sizes::{FRONTIER_CELLS, Memory};
use crate::{Conclusion, Part, Rejection, Statement, Subject, good};

/// Checks that each conclusion follows from the steps it cites, and lists what the certificate proves.
pub fn draw(certificate: &Certificate, stop: Stop) -> Result<Vec<Conclusion>, Rejection> {
    let mut memory = Memory::RECORDS;
    let conclusions = certificate.goals.iter().map(|(line, goal)| {
        conclude(certificate, goal, &mut memory, stop).map_err(|reason| reason.at(Some(*line), None))
    });
    conclusions.collect()
}

fn conclude(certificate: &Certificate, goal: &Goal, memory: &mut Memory, stop: Stop) -> Checked<Conclusion> {
    stop.poll()?;
    let conclusion = match goal {
        Goal::Claim(id) => Conclusion::Claim(certificate.statement(*id)?.clone()),
        Goal::Frontier { budget, first, last, cited } => {
            frontier(certificate, *budget, *first, *last, cited, stop)?
        }
        Goal::Threshold { budget, cited } => threshold(certificate, *budget, cited)?,
        Goal::Good { budget, list } => good::conclusion(*budget, list, stop)?,
    };
    // Many short records can cite one large subject, so the copies count against the memory allowance.
    let bytes = match &conclusion {
        Conclusion::Claim(Statement { subject: Subject::Clique(_), .. }) => 0,
        Conclusion::Claim(Statement { subject: Subject::State(runs), .. }) => size_of_val(&runs[..]),
        Conclusion::Claim(Statement { subject: Subject::Graph(pairs), .. })
        | Conclusion::Frontier { rows: pairs, .. }
        | Conclusion::Threshold { rows: pairs } => size_of_val(&pairs[..]),
        // A list copies only what its own record holds, and that has been charged.
        Conclusion::GoodTests { classes, .. } => size_of_val(&classes[..]),
    };
    memory.charge(1, bytes)?;
    Ok(conclusion)
}

/// For each m, the cell is the widest cited solvable part with at least m rows, provided that one vertex more
/// is refuted. The table ends at the first m for which m:m is refuted.
fn frontier(
    certificate: &Certificate,
    budget: u32,
    first: u32,
    last: Option<u32>,
    cited: &[Id],
    stop: Stop,
) -> Checked<Conclusion> {
    let (mut solved, mut refuted) = (Vec::new(), Vec::new());
    for &id in cited {
        let step = certificate.statement(id)?;
        let part = step.subject.single_part().ok_or_else(|| miscited(id, "on a single part"))?;
        if step.solvable && step.budget <= budget {
            solved.push(part);
        }
        if !step.solvable && step.budget >= budget {
            refuted.push(part);
        }
    }
    let is_refuted = |n, m| refuted.iter().any(|part| part.fits_in(Part { n, m }));
    let mut rows = Vec::new();
    for m in first..=last.unwrap_or(u32::MAX) {
        stop.poll()?;
        if is_refuted(m, m) {
            return Ok(Conclusion::Frontier { budget, rows, excluded: Some(m) });
        }
        let n = solved.iter().filter(|part| part.m >= m).map(|part| part.n).max().unwrap_or(0);
        require!(n >= m, "frontier", "no cited step solves or refutes {m}:{m} in {budget}");
        require!(is_refuted(n + 1, m), "frontier", "no cited step refutes {}:{m} in {budget}", n + 1);
        ensure!(rows.len() < FRONTIER_CELLS, TooLarge, "a frontier has at most {FRONTIER_CELLS} cells");
        rows.push((m, n));
    }
    Ok(Conclusion::Frontier { budget, rows, excluded: None })
}

/// For each k, A(k) is the largest cited clique that is solvable in k, provided that the next one is refuted.
fn threshold(certificate: &Certificate, budget: u32, cited: &[Id]) -> Checked<Conclusion> {
    let mut cliques = Vec::new();
    for &id in cited {
        let step = certificate.statement(id)?;
        let Subject::Clique(n) = step.subject else { return Err(miscited(id, "on a clique")) };
        cliques.push((n, step));
    }
    let mut rows = Vec::new();
    for k in 0..=budget {
        let solved = cliques.iter().filter(|(_, step)| step.solvable && step.budget <= k);
        let n = solved.map(|&(n, _)| n).max().unwrap_or(0);
        let refuted = cliques.iter().any(|(_, step)| step.refutes(&Subject::Clique(n + 1), k));
        require!(
            refuted,
            "threshold",
            "in {k} tests, the cited steps solve K{n} but do not refute K{}",
            n + 1
        );
        rows.push((k, n));
    }
    Ok(Conclusion::Threshold { rows })
}
