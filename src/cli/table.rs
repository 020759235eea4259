//! What `frontier` and `threshold` share.

use std::path::PathBuf;

use itertools::Itertools;

use super::outcome::built_in_note;
use super::stopping::Printing;
use super::{Options, Report, console};
use crate::api::outcome::Outcome;
use crate::api::table::Table;
use crate::error::{Exit, Result};
use crate::formats::sheet::{Align, Sheet};
use crate::formats::words::excerpt;

/// The status, source and note of every row in `radio-csv`.
const RADIO_COLUMNS: [&str; 3] =
    ["proven-exhaustive", concat!("qgt-", env!("CARGO_PKG_VERSION")), "certificate verified"];

#[derive(clap::Args)]
pub struct TableArgs {
    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    pub cert: Option<PathBuf>,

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

impl TableArgs {
    pub fn printing(&self) -> Printing {
        if self.format == Format::Text { Printing::Report } else { Printing::Csv }
    }

    /// `has_shores` says that the table is a frontier.
    pub fn print(&self, table: &Outcome<Table>, has_shores: bool, options: &Options) -> Result<Exit> {
        let beside = table
            .with
            .as_ref()
            .map_or(String::new(), |fixed| format!(" beside {}", excerpt(&fixed.to_string())));
        let end = table
            .excluded_diagonal
            .map(|m| format!("{m}:{m} is not solvable{beside}, so there is no cell for m >= {m}"));
        let report = Report::of(table, end.into_iter().chain(built_in_note(&table.built_in)));
        if !options.json {
            console::stream(|out| write!(out, "{}", self.text(table, has_shores)))?;
        }
        if options.json || self.format == Format::Text {
            return report.print(options);
        }
        if report.exit != Exit::Success {
            console::remark(&report);
        }
        Ok(report.exit)
    }

    fn text(&self, table: &Table, has_shores: bool) -> String {
        let is_radio = self.format == Format::RadioCsv;
        let mut header = match has_shores {
            true => vec!["k", "m", if is_radio { "n1" } else { "n" }, "bound"],
            false => vec!["k", "n", "bound"],
        };
        header.extend(is_radio.then_some(["status", "source", "note"]).into_iter().flatten());
        let mut sheet = Sheet::new(&header).align(Align::Right, 0..header.len());
        let mut radio_cells = RADIO_COLUMNS.map(String::from);
        if let Some(fixed) = &table.with {
            radio_cells[2] += &format!("; beside {fixed}");
        }
        for row in &table.rows {
            let mut record =
                [Some(row.k), row.m, Some(row.n)].iter().flatten().map(u32::to_string).collect_vec();
            record.push(row.bound.to_owned());
            record.extend(is_radio.then(|| radio_cells.clone()).into_iter().flatten());
            sheet.push(record);
        }
        match self.format {
            Format::Text => sheet.fixed_width(6),
            Format::Csv | Format::RadioCsv => sheet.csv(),
        }
    }
}
