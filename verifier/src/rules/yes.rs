//! The rules for `yes`.

use std::collections::HashSet;

use super::{edge_map, stars};
use crate::certificate::{Certificate, Id, Test, Yes, miscited};
use crate::model::{CHILD_OF_PIECE, Pick, Run, part_count, parts};
use crate::rejection::{Checked, require};
use crate::{Part, Reason, Statement, Subject};

/// Checks a `yes` step.
pub fn check(certificate: &Certificate, claim: &Statement, rule: &Yes) -> Checked {
    let (subject, k) = (&claim.subject, claim.budget);
    match rule {
        Yes::Given => {}
        Yes::Edge => require!(subject.mass() <= 1, "edge", "the mass is {}", subject.mass()),
        Yes::Within(id) => {
            require!(
                certificate.yes(*id, k)?.solves(subject, k),
                "within",
                "step {id} does not solve the subject"
            );
        }
        Yes::Test(test, ids) => {
            require!(k >= 1, "test", "the budget is 0");
            check_children(certificate, &children(subject, test)?, ids, k - 1)?;
        }
        Yes::Slots(slots) => stars::check_slots(subject, k, slots)?,
        Yes::Blocks(outer, inner) => blocks(certificate, claim, [*outer, *inner])?,
        Yes::Map(id, images) => {
            require!(matches!(subject, Subject::Graph(_)), "map", "the subject is not a graph");
            edge_map::check(subject, &certificate.yes(*id, k)?.subject, images)?;
        }
    }
    Ok(())
}

/// Checks that each step solves its child in `k` tests.
pub fn check_children(certificate: &Certificate, children: &[Subject; 3], ids: &[Id; 3], k: u32) -> Checked {
    for (j, (child, &id)) in children.iter().zip(ids).enumerate() {
        require!(certificate.yes(id, k)?.solves(child, k), "test", "step {id} does not solve child {j}");
    }
    Ok(())
}

/// The children of a cut, if it is one of this state.
pub fn cut_children(runs: &[Run], cut: &[Pick]) -> Checked<[Subject; 3]> {
    require!(cut.len() as u64 == part_count(runs), "test", "the cut needs one option for each part");
    let mut children = [const { Vec::new() }; 3];
    for (part, &(a, b)) in parts(runs).zip(cut) {
        require!(a <= part.n && b <= part.m, "test", "{a}:{b} is not an option of {part}");
        for (piece, child) in part.pieces(a, b).into_iter().zip(CHILD_OF_PIECE) {
            children[child].push((piece, 1));
        }
    }
    Ok(children.map(Subject::state))
}

/// The children of a test of a ≤ n vertices of Kn.
pub fn clique_children(n: u32, a: u32) -> [Subject; 3] {
    [Subject::Clique(n - a), Subject::state([(Part::pair(a, n - a), 1)]), Subject::Clique(a)]
}

/// What is left of the subject after each outcome of the test.
fn children(subject: &Subject, test: &Test) -> Checked<[Subject; 3]> {
    match (subject, test) {
        (Subject::State(runs), Test::Cut(cut)) => cut_children(runs, cut),
        (&Subject::Clique(n), Test::Numbers(size)) => {
            require!(size.len() == 1 && size[0] <= n, "test", "a test of K{n} is one number up to {n}");
            Ok(clique_children(n, size[0]))
        }
        (Subject::Graph(edges), Test::Numbers(vertices)) => {
            let (set, count): (HashSet<_>, _) = (vertices.iter().collect(), subject.vertices());
            require!(set.len() == vertices.len(), "test", "a vertex is listed twice");
            require!(set.iter().all(|&&v| u64::from(v) < count), "test", "a vertex is not in the subject");
            let outcome = |(u, v): &(u32, u32)| usize::from(set.contains(u)) + usize::from(set.contains(v));
            Ok([0, 1, 2].map(|j| Subject::Graph(edges.iter().copied().filter(|e| outcome(e) == j).collect())))
        }
        _ => Err(Reason::Syntax("the test is not of the subject's form".into())),
    }
}

/// The rule `blocks`: the subject fits in a product of two solvable parts.
fn blocks(certificate: &Certificate, claim: &Statement, ids: [Id; 2]) -> Checked {
    let [outer, inner] = ids.map(|id| {
        let cited = certificate.yes(id, claim.budget)?;
        let part = cited.subject.single_part().ok_or_else(|| miscited(id, "on a single part"))?;
        Ok((u64::from(part.n), u64::from(part.m), cited.budget))
    });
    let ((n, m, outer_budget), (a, b, inner_budget)) = (outer?, inner?);
    let total = outer_budget + inner_budget;
    require!(total <= claim.budget, "blocks", "the budgets add up to {total}");
    let fits_in = |x: u64, y: u64| {
        claim.subject.single_part().is_some_and(|p| u64::from(p.n) <= x.max(y) && u64::from(p.m) <= x.min(y))
    };
    let fits = fits_in(n * a, m * b) || fits_in(n * b, m * a);
    require!(fits, "blocks", "the subject is not one part that fits in a product of {n}:{m} and {a}:{b}");
    Ok(())
}
