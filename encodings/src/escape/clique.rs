//! The formula "some first test of this clique escapes these refutations".

use super::Annotated;
use crate::Cnf;

/// A variable for each size a of a test, from half of the items to all of them. `reason` names what refutes a
/// child of that test, if anything does. If all have a reason, the empty clause alone refutes the formula.
pub fn clique(items: u32, reason: impl Fn(u32) -> Option<String>) -> Annotated {
    let mut formula = Annotated::<Cnf>::default();
    let sizes = items.div_ceil(2)..=items;
    let takes: Vec<_> = sizes.clone().map(|size| (size, formula.formula.fresh())).collect();
    for (size, variable) in &takes {
        formula.legend.push(format!("{}: the test takes {size} items", variable.dimacs()));
    }
    formula.add_clauses("the test has a size", |cnf| cnf.add(takes.iter().map(|&(_, variable)| variable)));
    let reasons: Vec<_> = takes.iter().filter_map(|&(size, takes)| Some((reason(size)?, takes))).collect();
    for run in reasons.chunk_by(|x, y| x.0 == y.0) {
        formula.add_clauses(&run[0].0, |cnf| run.iter().for_each(|&(_, takes)| cnf.add([!takes])));
    }
    formula
}
