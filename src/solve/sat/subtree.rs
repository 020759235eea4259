//! A model's whole strategy, as steps of the ledger.

use std::cmp::Reverse;

use qgt_encodings::vertex::as_cuts;
use qgt_encodings::{Split, Tree};
use qgt_engine::model::{Budget, Part, Pick};
use qgt_engine::proof::{Ledger, Step, StepId, Strategy, Subject, Test};

use super::tally::Tally;

/// The step that solves the tree's root, whose depth is at most `budget`. Its tests are credited to the solver.
pub fn push(ledger: &Ledger, tally: &Tally, tree: &Tree<Vec<Split>>, budget: Budget) -> StepId {
    let edge = Step::Solvable { budget: 0, subject: Subject::Parts(vec![Part::UNIT]), by: Strategy::Edge };
    push_node(ledger, tally, tree, budget, ledger.push(edge))
}

/// The same for a tree of vertex sets on the clique of these items, which are in rising order.
pub fn push_clique(
    ledger: &Ledger,
    tally: &Tally,
    tree: &Tree<Vec<u32>>,
    items: &[u32],
    budget: Budget,
) -> StepId {
    let subject = Subject::Clique(items.len() as u32);
    let Tree::Test { test, children } = tree else {
        return ledger.solved(subject, budget, Strategy::Edge).step;
    };
    let (inside, outside): (Vec<u32>, Vec<u32>) = items.iter().partition(|item| test.contains(item));
    let test = Test::Items(inside.len() as u32);
    let children = [
        push_clique(ledger, tally, &children[0], &outside, budget - 1),
        push(ledger, tally, &as_cuts(&children[1], &[[inside.clone(), outside.clone()]]), budget - 1),
        push_clique(ledger, tally, &children[2], &inside, budget - 1),
    ];
    ledger.solved(subject, budget, Strategy::Test { test, children }).step
}

fn push_node(
    ledger: &Ledger,
    tally: &Tally,
    tree: &Tree<Vec<Split>>,
    budget: Budget,
    edge: StepId,
) -> StepId {
    let Tree::Test { test, children } = tree else { return edge };
    let children = children.each_ref().map(|child| push_node(ledger, tally, child, budget - 1, edge));
    let mut cut: Vec<(Part, Pick)> = test.iter().map(oriented).collect();
    cut.sort_by_key(|(part, _)| Reverse((part.mass(), part.n)));
    let (parts, picks) = cut.into_iter().unzip();
    let by = Strategy::Test { test: Test::Cut(picks), children };
    let step = Step::Solvable { budget, subject: Subject::Parts(parts), by };
    tally.credit(&step);
    ledger.push(step)
}

fn oriented(&Split { part: (n, m), taken: (a, b) }: &Split) -> (Part, Pick) {
    if n >= m { (Part { n, m }, Pick { a, b }) } else { (Part { n: m, m: n }, Pick { a: b, b: a }) }
}
