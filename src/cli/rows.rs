//! The rows of a batch. They are printed as they are verified, so that no end of the process can lose them.

use indicatif::DecimalBytes;
use itertools::Itertools;

use super::outcome::built_in_note;
use super::{Options, Report, console};
use crate::api::batch::Manner;
use crate::api::outcome::Certificate;
use crate::api::prover::Prover;
use crate::api::row::{InformationBound, Row};
use crate::certify::Summary;
use crate::error::{Error, Result};
use crate::formats::words::counted;
use crate::input::queries::Questions;

const HEADINGS: &str = "state\tk\tverdict";
const GRAPH_HEADINGS: &str = "\tedges\tinformation_bound\tmeets_bound";

/// Prints the rows. Returns the report that has to follow them, and the certificate that it describes.
pub fn answer(
    prover: &mut Prover,
    questions: &Questions,
    manner: Manner,
    options: &Options,
) -> Result<(Report, Option<Certificate>)> {
    let mut headings = format!("{HEADINGS}{}\n", if manner.are_graphs { GRAPH_HEADINGS } else { "" });
    let mut reasons = Vec::new();
    let mut print = |rows: &[Row]| {
        if options.json {
            let objects: Vec<String> = rows.iter().map(json).try_collect()?;
            return console::extend_list("queries", &objects.join(","));
        }
        let mut lines = std::mem::take(&mut headings);
        for row in rows {
            lines += &(cells(row).join("\t") + "\n");
            reasons.extend(reason(row));
        }
        // One write, so that the watchdog cannot come in the middle of a row.
        console::stream(|out| out.write_all(lines.as_bytes()))
    };
    let outcome = prover.batch(questions, manner, &mut print)?;
    // A limit may have come before the first row.
    print(&[])?;
    let notes = reasons.into_iter().chain(built_in_note(&outcome.built_in)).chain(outcome.notes.clone());
    let report = Report::of(&outcome, notes.chain(outcome.grown.as_ref().map(proof_note)));
    Ok((report, outcome.certificate))
}

fn proof_note(Summary { steps, bytes, verify_seconds, .. }: &Summary) -> String {
    let size = format!("{}, {}", counted(steps, "step"), DecimalBytes(*bytes as u64));
    format!("certificate: {size}, verified in {verify_seconds:.2} s, in slices")
}

/// The row as one JSON object.
pub fn json(row: &Row) -> Result<String> {
    serde_json::to_string(row).map_err(Error::failure)
}

/// The cells under the headings. What is not known is empty.
pub fn cells(Row { state, k, verdict, graph, .. }: &Row) -> Vec<String> {
    let mut cells = vec![state.clone(), k.map_or(String::new(), |k| k.to_string()), verdict.to_string()];
    if let Some(InformationBound { edges, information_bound, meets_bound }) = graph {
        let is_met = meets_bound.map_or("", |is_met| if is_met { "yes" } else { "no" });
        cells.extend([edges.to_string(), information_bound.to_string(), is_met.to_owned()]);
    }
    cells
}

/// Why the row has no verdict, with its place.
pub fn reason(Row { line, reason, .. }: &Row) -> Option<String> {
    reason.as_ref().map(|reason| format!("line {line}: {reason}"))
}
