//! `qgt solve --stream`: one line of output for each query, before the next is read.

use std::path::Path;

use itertools::Itertools;
use qgt_engine::model::Budget;

use super::outcome::built_in_note;
use super::{Options, console, rows};
use crate::api::batch::Manner;
use crate::api::prover::Prover;
use crate::api::row::Row;
use crate::error::{Error, Exit, Result};
use crate::formats::words::excerpt;
use crate::input::lines::{Line, Lines};
use crate::input::queries::Questions;

/// `budget` is for the lines that have none. A limit or a signal is an error, after the row that it left open.
pub fn run(
    mut prover: Prover,
    input: &Path,
    budget: Option<Budget>,
    manner: Manner,
    options: &Options,
) -> Result<Exit> {
    let (mut has_error, mut has_unknown) = (false, false);
    // Kept only for a certificate.
    let mut decided: Option<Questions> = None;
    for line in Lines::open(input)? {
        let line = line?;
        let row = match read(&line, budget, manner) {
            Err(cause) => {
                has_error = true;
                Row::error(line.number, excerpt(&line.text), cause)
            }
            Ok(Questions { listed, notes, subject }) => {
                let row = prover.query(&listed[0], &subject(&listed[0].state), manner)?;
                if prover.certificate_path.is_some() && !row.is_unknown() {
                    decided
                        .get_or_insert(Questions { listed: Vec::new(), notes, subject })
                        .listed
                        .extend(listed);
                }
                row
            }
        };
        has_unknown |= row.is_unknown();
        if !print(&row, options)? {
            break;
        } else if let Some(stop) = options.supervisor.stop_requested().filter(|_| row.is_unknown()) {
            return Err(stop.into());
        }
    }
    // The warm engine has all these answers, so the batch only cuts out their certificate and checks it.
    if let Some(decided) = decided
        && let Some(reason) = prover.batch(&decided, Manner { time_each: None, ..manner }, |_| Ok(()))?.reason
    {
        return Err(Error::Unknown(format!("the certificate lacks some answers: {reason}")));
    }
    Ok(match (has_error, has_unknown) {
        (true, _) => Exit::BadInput,
        (false, true) => Exit::Unknown,
        (false, false) => Exit::Success,
    })
}

fn read(line: &Line, budget: Option<Budget>, manner: Manner) -> Result<Questions, String> {
    let mut one = if manner.are_graphs { line.graph() } else { line.query() }?;
    one.listed[0].budget = one.listed[0].budget.or(budget);
    Ok(one)
}

/// Returns whether anybody still reads the output.
fn print(row: &Row, options: &Options) -> Result<bool> {
    let text = if options.json {
        rows::json(row)?
    } else {
        let remarks = rows::reason(row).into_iter().chain(built_in_note(&row.built_in));
        let remarks = remarks.map(|remark| remark.split_whitespace().join(" "));
        rows::cells(row).into_iter().chain(remarks).join("\t")
    };
    let mut is_read = false;
    console::stream(|out| {
        out.write_all((text + "\n").as_bytes())?;
        out.flush().inspect(|()| is_read = true)
    })?;
    Ok(is_read)
}
