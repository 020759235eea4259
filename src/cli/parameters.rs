//! `qgt options`.

use serde_json::json;

use super::{Options, console};
use crate::error::{Exit, Result};
use crate::formats::sheet::{Align, Sheet};
use crate::run::{Description, Parameters};

/// List the parameters of the search, which -C KEY=VALUE sets; the keys may change between releases
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt options
  qgt solve 8:8^100 --k 9 -C annealing-moves=300 -C seed=7")]
pub struct Args {
    /// The layout of the table
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
}

#[derive(clap::ValueEnum, Clone, Copy, Default)]
enum Format {
    /// Aligned rows
    #[default]
    Text,
    /// A header and rows
    Csv,
    /// The table of the manual
    #[value(alias = "md")]
    Markdown,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let rows = Parameters::default().describe();
    let text = if options.json {
        let row = |(default, set): (Description, Description)| {
            let Description { key, value: default, range, meaning } = default;
            json!({"key": key, "default": default, "value": set.value, "range": range, "meaning": meaning})
        };
        let rows: Vec<_> = rows.into_iter().zip(options.parameters().describe()).map(row).collect();
        format!("{}\n", json!({ "options": rows }))
    } else {
        let mut sheet = Sheet::new(["Key", "Default", "Range", "Meaning"]).align(Align::Ragged, [3]);
        rows.into_iter().for_each(|row| sheet.push([row.key, row.value, row.range, row.meaning]));
        match args.format {
            Format::Text => sheet.aligned(),
            Format::Csv => sheet.csv(),
            Format::Markdown => sheet.markdown(),
        }
    };
    console::stream(|out| out.write_all(text.as_bytes()))?;
    Ok(Exit::Success)
}
