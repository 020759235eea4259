//! From an outside solver's model of a file that `encode` wrote, to a verified strategy.
//!
//! The file's heading says what was asked. The formula is built again from that, which tells what each variable
//! means, and the model is checked against it. The verifier then checks the strategy, as it does any other.

use std::path::Path;

use itertools::{Itertools, iproduct};
use qgt_encodings::{self as encodings, Header, MAX_CLAUSES, Model, Reply, Switches};
use qgt_engine::proof::{Question, Subject, Verdict};

use super::export::Heading;
use super::{Export, Syntax};
use crate::certify::{self, Certified, Output};
use crate::error::{Error, Result};
use crate::formats::text::{self, Text};
use crate::formats::words::{counted, excerpt};
use crate::run::{Run, RunOptions};

/// A model that does not satisfy the formula gives `Error::NotVerified`.
pub fn decode(run: &Run, formula: &Path, model: &Text, certificate: Option<&Path>) -> Result<Certified> {
    let heading = Heading::read(formula)?;
    let (export, question) = as_written(&heading, &run.options)?.ok_or_else(|| {
        Error::input(format!(
            "{}: its size is not that of the formula that its comments name",
            text::name(formula)
        ))
    })?;
    let values = read_model(model, heading.variables)?;

    let (mut passed, mut broken) = (0, None);
    let variables = export.stream(&question, &run.options, |piece| {
        let (kind, open) = match export.syntax {
            Syntax::Opb => ("row", piece.first_open_row(&values)),
            _ => ("clause", piece.cnf().first_open_clause(&values)),
        };
        broken = open.map(|(index, text)| format!("{kind} {}, `{}`", passed + index + 1, excerpt(&text)));
        passed += piece.size().rows;
        if broken.is_none() { Ok(()) } else { Err(encodings::Error::Stopped) }
    });
    if let Some(constraint) = broken {
        let partial =
            match (1..=heading.variables).filter(|&variable| values.value(variable).is_none()).count() {
                0 => String::new(),
                missing => format!("; it gives no value to {}", counted(missing, "variable")),
            };
        return Err(Error::NotVerified(format!("{}: the model breaks {constraint}{partial}", model.name)));
    }
    let verdict = Verdict { solvable: true, step: variables?.push(&values, &question, run.engine.ledger()) };
    let names = if matches!(question.subject, Subject::Graph(_)) { heading.names } else { Vec::new() };
    certify::verdict(run, &question, verdict, &Output { names, ..Output::to(certificate) })
}

/// The switches that give a formula of the heading's size. The file may have more constraints, which its user has
/// added.
fn as_written(heading: &Heading, options: &RunOptions) -> Result<Option<(Export, Question)>> {
    // A formula is refused by an estimate, which can be some times its size.
    let max_clauses = heading.constraints.saturating_mul(16).clamp(MAX_CLAUSES, Export::MOST_CLAUSES);
    let mut closest = None;
    for (prices, symmetry) in iproduct!([true, false], [true, false]) {
        let (encoding, syntax, switches) = (heading.encoding, heading.syntax, Switches { symmetry, prices });
        let export = Export { encoding, syntax, switches, max_clauses, int_size: None, header: Header::Full };
        let question = export.encoded(&heading.question)?;
        let size = match export.measure(&question, options) {
            Err(Error::Input(_)) => continue,
            measured => measured?,
        };
        let Some(added) = heading.constraints.checked_sub(size.rows) else { continue };
        if size.variables.max(1) == heading.variables.max(1)
            && closest.as_ref().is_none_or(|&(least, _)| added < least)
        {
            closest = Some((added, (export, question)));
            if added == 0 {
                break;
            }
        }
    }
    Ok(closest.map(|(_, found)| found))
}

fn read_model(text: &Text, variables: usize) -> Result<Model> {
    let Reply { is_satisfiable, literals, damaged_line } =
        Reply::parse(&text.lines().map(|(_, line)| line).join("\n"));
    if let Some(line) = damaged_line {
        return Err(text.error(line, "a value is not a literal"));
    } else if is_satisfiable == Some(false) {
        return Err(text.refusal("the solver found no model; for a verified refutation, run `qgt solve`"));
    } else if literals.is_empty() && variables > 0 && is_satisfiable.is_none() {
        return Err(text.refusal("it holds no model: expected lines such as `v 1 -2 3` or `v x1 -x2 x3`"));
    } else if let Some(literal) = literals.iter().find(|literal| literal.unsigned_abs() as usize > variables)
    {
        let formula = counted(variables, "variable");
        return Err(text.refusal(format!("it has the literal {literal}, and the formula has only {formula}")));
    }
    let model = Model::partial(variables, literals.iter().copied());
    match literals.iter().find(|&&literal| model.value(literal.unsigned_abs() as usize) != Some(literal > 0))
    {
        Some(literal) => Err(text.refusal(format!("it has both {literal} and {}", -literal))),
        None => Ok(model),
    }
}
