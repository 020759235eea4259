//! Numbered trees: a DAG of tests whose root has the lowest number.

use std::collections::BTreeMap;

use itertools::Itertools;
use qgt_engine::model::{Budget, Outcome, words};
use qgt_engine::proof::{Ledger, Step, StepId, Strategy, Subject};

use super::scanner::Scanner;
use super::translation::{Translation, check_child};
use super::{parse_line, records, unproved};
use crate::error::Result;
use crate::formats::notation::Population;
use crate::formats::tested::Tested;
use crate::formats::text::Text;
use crate::formats::words::{counted, excerpt};

struct NumberedTest {
    line: usize,
    budget: Budget,
    tested: Tested,
    /// By outcome.
    children: [Option<Child>; 3],
}

struct Child {
    line: usize,
    subject: Subject,
    /// The node that solves it, or `None` for a trivial child.
    target: Option<u64>,
}

enum Record {
    NumberedTest(u64, NumberedTest),
    Child(usize, Child),
}

/// Pushes the steps of the file's one tree to `ledger`.
pub fn translate(text: &Text, ledger: &Ledger) -> Result<Translation> {
    let nodes = read_nodes(text)?;
    let mut translation = Translation::default();
    let mut push =
        |line, subject, budget, by| translation.push(ledger, line, Step::Solvable { subject, budget, by });
    let nothing = push(1, Subject::Parts(Vec::new()), 0, Strategy::Edge);
    let mut steps: BTreeMap<u64, StepId> = BTreeMap::new();
    // A node cites only nodes of lower budget.
    for (&number, node) in nodes.iter().sorted_by_key(|(_, node)| node.budget) {
        let Some(budget) = node.budget.checked_sub(1) else {
            return Err(unproved(text, node.line, "there is a test here, and the budget is 0"));
        };
        let mut children = [nothing; 3];
        for outcome in Outcome::ALL.into_iter().rev() {
            let Some(child) = &node.children[outcome as usize] else {
                return Err(unproved(
                    text,
                    node.line,
                    format!("this test has no line `{}=>`", outcome as u8),
                ));
            };
            let checked = check_child(&node.tested, outcome, &child.subject, node.line);
            checked
                .and_then(|()| child.check(budget, &nodes))
                .map_err(|cause| unproved(text, child.line, cause))?;
            let by = match child.subject.mass() {
                0 | 1 => Strategy::Edge,
                _ => Strategy::Within(child.target.map_or(nothing, |target| steps[&target])),
            };
            children[outcome as usize] = push(child.line, child.subject.clone(), budget, by);
        }
        let (subject, by) = (node.tested.subject.clone(), node.tested.strategy(children));
        steps.insert(number, push(node.line, subject, node.budget, by));
    }
    translation.roots.extend(steps.values().next());
    Ok(translation)
}

impl Child {
    fn check(&self, budget: Budget, nodes: &BTreeMap<u64, NumberedTest>) -> Result<(), String> {
        let (shown, mass) = (excerpt(&self.subject.to_string()), self.subject.mass());
        if mass > words(budget) {
            return Err(format!("{shown} has {mass} pairs, too many for {}", counted(budget, "test")));
        }
        let Some(target) = self.target else {
            let trivial = mass <= 1 || self.subject.core().mass() == 0;
            return if trivial { Ok(()) } else { Err(format!("{shown} is not trivial")) };
        };
        let node = nodes.get(&target).ok_or_else(|| format!("no test has the number {target}"))?;
        if node.budget > budget {
            return Err(format!("number {target} has budget {}, and only {budget} are left", node.budget));
        }
        let host = &node.tested.subject;
        if mass <= 1 || self.subject.core().is_inside(host) {
            return Ok(());
        }
        Err(format!("{shown} is not inside {}, the state of number {target}", excerpt(&host.to_string())))
    }
}

fn read_nodes(text: &Text) -> Result<BTreeMap<u64, NumberedTest>> {
    let mut nodes: BTreeMap<u64, NumberedTest> = BTreeMap::new();
    let mut last = None;
    for record in records(text) {
        let line = record.0;
        match parse_line(text, record, |scanner| parse(scanner, line))? {
            Record::NumberedTest(number, node) => {
                if let Some(earlier) = nodes.insert(number, node) {
                    return Err(
                        text.error(line, format!("line {} has the number {number} too", earlier.line))
                    );
                }
                last = Some(number);
            }
            Record::Child(outcome, child) => {
                let node = last.and_then(|number| nodes.get_mut(&number));
                let node = node.ok_or_else(|| text.error(line, "an outcome comes before the first test"))?;
                if let Some(earlier) = node.children[outcome].replace(child) {
                    return Err(text.error(line, format!("line {} has this outcome too", earlier.line)));
                }
            }
        }
    }
    Ok(nodes)
}

fn parse(scanner: &mut Scanner, line: usize) -> Result<Record, String> {
    let number = scanner.number("the number of a test or an outcome", u64::MAX)?;
    if scanner.eat("=>") {
        if number > 2 {
            return Err(format!("an outcome is 0, 1 or 2, not {number}"));
        }
        let subject = counted_state(scanner)?.subject().clone();
        let target = if scanner.eat_all(&["(", "trivial"]) || scanner.eat_all(&["(", "line", "-1"]) {
            None
        } else if scanner.eat_all(&["(", "line"]) {
            Some(scanner.number("the number of a test", u64::MAX)?)
        } else {
            return Err(scanner.expected("`(line N)` or `(trivial)`"));
        };
        scanner.expect(")")?;
        return Ok(Record::Child(number as usize, Child { line, subject, target }));
    }
    if !scanner.eat_all(&[".", "(", "in"]) {
        return Err(scanner.expected("`=>` or `. (in K)`"));
    }
    let budget = scanner.budget()?;
    scanner.expect(")")?;
    if scanner.eat_all(&["(", "used"]) {
        scanner.number("a count", u64::MAX)?;
        scanner.expect(")")?;
    }
    let state = counted_state(scanner)?;
    let tested = test(scanner, state)?;
    scanner.eat(":");
    Ok(Record::NumberedTest(number, NumberedTest { line, budget, tested, children: Default::default() }))
}

/// A state, and its `[pairs,items]` if they are given.
fn counted_state(scanner: &mut Scanner) -> Result<Population, String> {
    let state = scanner.named_state()?;
    if scanner.eat("[") {
        let pairs = scanner.number("the number of pairs", u64::MAX)?;
        scanner.number("the number of items", u64::MAX)?;
        scanner.expect("]")?;
        let mass = state.mass();
        if mass != pairs.into() {
            return Err(format!("the state has {}, not {pairs}", counted(mass, "pair")));
        }
    }
    Ok(state)
}

fn test(scanner: &mut Scanner, state: Population) -> Result<Tested, String> {
    scanner.expect("take")?;
    scanner.expect("[")?;
    let mut sizes = Vec::new();
    while scanner.at_number() {
        sizes.push(scanner.size()?);
    }
    scanner.expect("]")?;
    match (state.subject(), &sizes[..]) {
        (&Subject::Clique(items), &[taken]) => Tested::clique(items, taken),
        (Subject::Parts(_), _) if sizes.len() % 2 == 0 => {
            Tested::parts(state.shores(), &sizes.into_iter().tuples().collect_vec())
        }
        _ => Err("`take` lists one number for Sa, and two for each part of Sb".to_owned()),
    }
}
