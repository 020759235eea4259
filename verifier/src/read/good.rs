//! The grammar of a `good` record, after its name.

use super::fields::{Fields, pair};
use crate::certificate::{Goal, Listed, TestList};
use crate::rejection::Checked;
use crate::sizes::{BUDGET, SHORE};
use crate::{Reason, Subject};

/// Reads the budget, the subject, the listed tests and the hints.
pub fn record(fields: &mut Fields) -> Checked<Goal> {
    let budget = fields.number("a budget", BUDGET)?;
    let list = match fields.subject()? {
        Subject::Clique(n) => {
            let listed = listed(fields, |fields| fields.number("the size of a test", SHORE))?;
            TestList::Clique { n, listed, cited: fields.ids()? }
        }
        Subject::State(runs) => {
            let listed = listed(fields, |fields| fields.list(pair))?;
            TestList::State { runs, listed, hints: fields.rest(Fields::hint)? }
        }
        Subject::Graph(_) => {
            return Err(Reason::Syntax("the subject of a `good` record is a clique or a state".into()));
        }
    };
    Ok(Goal::Good { budget, list })
}

/// A number, and so many tests with three steps each. The number is not trusted with an allocation.
fn listed<T>(fields: &mut Fields, test: impl Fn(&mut Fields) -> Checked<T>) -> Checked<Box<[Listed<T>]>> {
    let count = fields.number("a number of classes", u32::MAX)?;
    let mut listed = Vec::new();
    for _ in 0..count {
        fields.memory.charge(1, size_of::<Listed<T>>())?;
        listed.push((test(fields)?, [fields.id()?, fields.id()?, fields.id()?]));
    }
    Ok(listed.into())
}
