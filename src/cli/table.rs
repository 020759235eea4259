//! What `frontier` and `threshold` share. Every printed row comes from the verifier, not from the search.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use itertools::Itertools;
use qgt_engine::model::Budget;
use qgt_engine::proof::{Ledger, StepId};
use qgt_engine::search::Table;
use qgt_verifier::Conclusion;
use serde::Serialize;

use super::outcome::run_and_report;
use super::{Options, Report, advice, console};
use crate::certify::{self, Claim, Output};
use crate::error::{Error, Exit, Result};
use crate::formats::sheet::{Align, Sheet};
use crate::run::Run;
use crate::solve::Route;
use crate::statements::Statements;

/// The status, source and note of every row in `radio-csv`.
const RADIO_COLUMNS: [&str; 3] =
    ["proven-exhaustive", concat!("qgt-", env!("CARGO_PKG_VERSION")), "certificate verified"];

#[derive(clap::Args)]
pub struct TableArgs {
    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,

    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
}

#[derive(clap::ValueEnum, Clone, Copy, Default, PartialEq)]
enum Format {
    /// Aligned rows, then the summary
    #[default]
    Text,
    /// A header and rows, and nothing else
    Csv,
    /// The columns of the tables of fedork/radio
    RadioCsv,
}

pub enum TableKind {
    Frontier { budget: Budget, shores: RangeInclusive<u32>, within: Option<u32> },
    Threshold { budget: Budget },
}

#[derive(Serialize)]
struct Row {
    k: Budget,
    #[serde(skip_serializing_if = "Option::is_none")]
    m: Option<u32>,
    n: u32,
    bound: &'static str,
}

impl TableArgs {
    pub fn run(&self, kind: &TableKind, options: &Options) -> Result<Exit> {
        options.check_output(self.cert.as_deref(), &[])?;
        let mut rows = Vec::new();
        let mut report = run_and_report(options, &Route::Search, |run| {
            let (report, verified) = kind.answer(run, &Output::to(self.cert.as_deref()))?;
            rows = verified;
            Ok(report)
        })?;
        if !options.json {
            console::stream(|out| write!(out, "{}", self.text(kind, &rows)))?;
        }
        if options.json || self.format == Format::Text {
            return report.field("rows", rows).print(options);
        }
        if report.exit != Exit::Success {
            console::remark(&report);
        }
        Ok(report.exit)
    }

    fn text(&self, kind: &TableKind, rows: &[Row]) -> String {
        let is_radio = self.format == Format::RadioCsv;
        let mut header = match kind {
            TableKind::Frontier { .. } => vec!["k", "m", if is_radio { "n1" } else { "n" }, "bound"],
            TableKind::Threshold { .. } => vec!["k", "n", "bound"],
        };
        header.extend(is_radio.then_some(["status", "source", "note"]).into_iter().flatten());
        let mut sheet = Sheet::new(&header).align(Align::Right, 0..header.len());
        for row in rows {
            let mut record =
                [Some(row.k), row.m, Some(row.n)].iter().flatten().map(u32::to_string).collect_vec();
            record.push(row.bound.to_owned());
            record.extend(is_radio.then(|| RADIO_COLUMNS.map(String::from)).into_iter().flatten());
            sheet.push(record);
        }
        match self.format {
            Format::Text => sheet.fixed_width(6),
            Format::Csv | Format::RadioCsv => sheet.csv(),
        }
    }
}

impl TableKind {
    fn answer(&self, run: &mut Run, output: &Output) -> Result<(Report, Vec<Row>)> {
        let table = match self {
            TableKind::Frontier { budget, shores, within: None } => {
                run.engine.frontier(*budget, shores.clone())
            }
            TableKind::Frontier { budget, shores, within: Some(percent) } => {
                run.engine.frontier_within(*budget, shores.clone(), *percent)
            }
            TableKind::Threshold { budget } => run.engine.threshold(*budget),
        };
        let stopped = table.stopped.clone().map(|stop| Error::from(stop).into_limit()).transpose()?;
        let claims = bounds_of(&table, run.engine.ledger());
        let bounds = if stopped.is_some() || matches!(self, TableKind::Frontier { within: Some(_), .. }) {
            certify::bounds(run, &claims, output)?
        } else {
            certify::whole_or_bounds(
                run,
                table.conclusions,
                |found| self.is_answered(found),
                &claims,
                output,
            )?
        };
        let knowledge: Statements = bounds
            .certified
            .iter()
            .flat_map(|found| &found.checked.statements)
            .filter_map(Claim::stated)
            .collect();
        let mut report = Report::new("VERIFIED", Exit::Success);
        if let Some(stop) = stopped.or(bounds.stopped.clone()) {
            report = Report::unknown(&stop);
            report.advise(advice::how_to_go_on(run, &stop));
            report.advise("`qgt lookup` prints the tables that are recorded in certs/");
        }
        let rows = match *self {
            TableKind::Threshold { budget } => {
                let reached = (0..=budget).map(|k| (k, knowledge.threshold(k)));
                reached.flat_map(|(k, bounds)| rows(k, None, bounds.rows())).collect()
            }
            TableKind::Frontier { budget, ref shores, .. } => {
                let excluded = knowledge.excluded_diagonal(budget);
                let last_reached = table.cells.iter().map(|cell| cell.index).max().unwrap_or(0);
                let reached =
                    shores.clone().take_while(|&m| m <= last_reached && excluded.is_none_or(|end| m < end));
                let excluded = excluded.filter(|_| table.excluded_diagonal.is_some());
                if let Some(m) = excluded {
                    report.note(format!("{m}:{m} is not solvable, so there is no cell for m >= {m}"));
                }
                report.field("excluded_diagonal", excluded);
                reached.flat_map(|m| rows(budget, Some(m), knowledge.cell(budget, m).rows())).collect()
            }
        };
        report.add_bounds(&bounds, run);
        Ok((report, rows))
    }

    /// Whether the verifier concluded one whole table, over the domain that was asked for.
    fn is_answered(&self, conclusions: &[Conclusion]) -> bool {
        match (self, conclusions) {
            (TableKind::Threshold { budget }, [Conclusion::Threshold { rows }]) => {
                rows.iter().map(|&(k, _)| k).eq(0..=*budget)
            }
            (
                TableKind::Frontier { budget, shores, .. },
                [Conclusion::Frontier { budget: k, rows, excluded }],
            ) => {
                let with_cell = shores.clone().take_while(|&m| excluded.is_none_or(|end| m < end));
                k == budget && rows.iter().map(|&(m, _)| m).eq(with_cell)
            }
            _ => false,
        }
    }
}

fn rows(k: Budget, m: Option<u32>, bounds: Vec<(u32, &'static str)>) -> impl Iterator<Item = Row> {
    bounds.into_iter().map(move |(n, bound)| Row { k, m, n, bound })
}

/// Each bound of the table as a claim of its own.
fn bounds_of(table: &Table, ledger: &Ledger) -> Vec<(Claim, StepId)> {
    table.steps().unique().filter_map(|step| Some((Claim::of(ledger.get(step))?, step))).collect()
}
