//! Indented trees: preorder, with children in the order of outcomes 2, 1, 0. Indentation means nothing.

use qgt_encodings::packing::Occupancy;
use qgt_engine::model::{Budget, Outcome, Part, State};
use qgt_engine::proof::{Ledger, Step, StepId, Strategy, Subject};

use super::scanner::Scanner;
use super::translation::{Leaf, LeafProver, Translation, check_child, place};
use super::{parse_line, records, unproved};
use crate::error::Result;
use crate::formats::tested::Tested;
use crate::formats::text::Text;

const MAJORIZED: &str = "majorized";
const LABELS: [&str; 3] = ["canonical", "embedded", MAJORIZED];

struct TreeLine {
    line: usize,
    pairs: Vec<(u32, u32)>,
    budget: Budget,
    reason: Reason,
}

enum Reason {
    Test(Vec<(u32, u32)>),
    Leaf(&'static str),
}

impl TreeLine {
    fn parse(scanner: &mut Scanner, line: usize) -> Result<TreeLine, String> {
        if !scanner.at_number() {
            return Err(scanner.expected("a state such as `5:3,2:1`"));
        }
        let pairs = scanner.pairs()?;
        scanner.expect("@")?;
        let budget = scanner.budget()?;
        let reason = if scanner.eat_all(&["--", "["]) {
            let picks = scanner.pairs()?;
            scanner.expect("]")?;
            scanner.expect("-->")?;
            Reason::Test(picks)
        } else {
            let label = LABELS.into_iter().find(|label| scanner.eat_all(&["[", label]));
            let label =
                label.ok_or_else(|| scanner.expected("`--[`, `[canonical`, `[embedded` or `[majorized`"))?;
            if (scanner.eat("U_") || scanner.eat("G_")) && !scanner.eat("k") && scanner.budget()? != budget {
                return Err(format!("the leaf's label names another budget than {budget}"));
            }
            scanner.expect("]")?;
            Reason::Leaf(label)
        };
        Ok(TreeLine { line, pairs, budget, reason })
    }

    fn parts(&self) -> impl Iterator<Item = Part> {
        self.pairs.iter().filter_map(|&(n, m)| Part::new(n, m))
    }
}

/// Pushes the steps of every tree of the file to `ledger`.
pub fn translate(text: &Text, ledger: &Ledger, prove_leaf: &mut LeafProver) -> Result<Translation> {
    let nodes =
        records(text).map(|record| parse_line(text, record, |scanner| TreeLine::parse(scanner, record.0)));
    let nodes = nodes.collect::<Result<Vec<TreeLine>>>()?.into_iter();
    let mut walk = Walk { text, ledger, prove_leaf, nodes, translation: Translation::default() };
    while let Some(root) = walk.nodes.next() {
        let root = walk.subtree(&root)?;
        walk.translation.roots.push(root);
    }
    Ok(walk.translation)
}

struct Walk<'a, 'm> {
    text: &'a Text,
    ledger: &'a Ledger,
    prove_leaf: &'a mut LeafProver<'m>,
    nodes: std::vec::IntoIter<TreeLine>,
    translation: Translation,
}

impl Walk<'_, '_> {
    /// The budget falls with each call, which bounds the recursion.
    fn subtree(&mut self, node: &TreeLine) -> Result<StepId> {
        let TreeLine { line, budget, .. } = *node;
        let (subject, by) = match &node.reason {
            Reason::Test(picks) => self.test(node, picks)?,
            &Reason::Leaf(label) => {
                let parts: Vec<Part> = node.parts().collect();
                let occupancy = if label == MAJORIZED { Occupancy::Shared } else { Occupancy::Single };
                let by = match place(&parts, budget, occupancy) {
                    Some(slots) => Strategy::Slots(slots),
                    None => Strategy::Within((self.prove_leaf)(&Leaf {
                        line,
                        label,
                        state: node.parts().collect(),
                        budget,
                    })?),
                };
                (Subject::Parts(parts), by)
            }
        };
        Ok(self.translation.push(self.ledger, line, Step::Solvable { subject, budget, by }))
    }

    fn test(&mut self, node: &TreeLine, picks: &[(u32, u32)]) -> Result<(Subject, Strategy)> {
        let text = self.text;
        let tested = Tested::parts(&node.pairs, picks).map_err(|cause| unproved(text, node.line, cause))?;
        let Some(budget) = node.budget.checked_sub(1) else {
            return Err(unproved(text, node.line, "there is a test here, and the budget is 0"));
        };
        let mut children = [StepId(0); 3];
        for outcome in Outcome::ALL.into_iter().rev() {
            let Some(child) = self.nodes.next() else {
                let cause = format!("the file ends before outcome {} of this test", outcome as u8);
                return Err(unproved(text, node.line, cause));
            };
            if child.budget != budget {
                let (outcome, parent, found) = (outcome as u8, node.line, child.budget);
                let cause = format!(
                    "outcome {outcome} of the test on line {parent} has budget {budget}, not {found}"
                );
                return Err(unproved(text, child.line, cause));
            }
            let printed = Subject::from(child.parts().collect::<State>());
            check_child(&tested, outcome, &printed, node.line)
                .map_err(|cause| unproved(text, child.line, cause))?;
            children[outcome as usize] = self.subtree(&child)?;
        }
        let by = tested.strategy(children);
        Ok((tested.subject, by))
    }
}
