//! `qgt export`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use itertools::Itertools;

use super::source::StrategyFlags;
use super::stopping::Printing;
use super::{Options, console};
use crate::error::{Error, Exit, Result};
use crate::formats::{output, sheet};
use crate::strategy::draw::map::Map;
use crate::strategy::draw::{adder, dot, html, json, numbered, svg, table, tree};

/// Write a strategy as a tree, a drawing, a web page, a table, JSON or a code
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt export k38.cert --format svg > k38.svg
  qgt export k38.cert --format html --items samples.csv > k38.html
  qgt export k38.cert --format excel --items samples.csv -o k38.csv
  qgt export --items plate.csv --format pools
  qgt export k38.cert --format numbered
  qgt export k38.cert --format json
  qgt export 32:32 --k 7 --format adder
  qgt export K22,16 --k 6 --format tree")]
pub struct Args {
    #[command(flatten)]
    source: StrategyFlags,

    /// What to write [default: json, with --json]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,

    /// With dot, svg and json, write only this many levels
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), allow_negative_numbers = true)]
    depth: Option<u32>,

    /// Write here in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(ValueEnum, Clone, Copy)]
enum Format {
    /// The indented tree of the radio programs; not for cliques
    Tree,
    /// The numbered tree of the radio programs, with shared continuations
    Numbered,
    /// A drawing for Graphviz
    Dot,
    /// A drawing
    Svg,
    /// One offline page in which to click through the tests
    Html,
    /// For each sequence of answers, the items to pool or the defective pair
    Csv,
    /// The same CSV with a byte-order mark, so that Excel keeps the accents of names
    Excel,
    /// CSV with one row for each pool, as ranges of wells or of numbers
    Pools,
    /// A JSON tree of the pools and the defective pairs
    Json,
    /// The encoders, decoder and rates of a feedback code for the binary adder channel, in JSON; for n:m
    Adder,
}

impl Args {
    pub fn printing(&self) -> Printing {
        match self.format {
            Some(Format::Csv) => Printing::Csv,
            Some(Format::Json | Format::Adder) => Printing::Json,
            _ => Printing::Report,
        }
    }
}

/// Writes the chosen strategy in the chosen format.
pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let Some(format) = args.format.or(options.json.then_some(Format::Json)) else {
        let names = Format::value_variants().iter().filter_map(Format::to_possible_value);
        let names = names.map(|name| name.get_name().to_owned()).join(", ");
        return Err(Error::input(format!("--format is required, and is one of: {names}")));
    };
    if args.depth.is_some() && !matches!(format, Format::Dot | Format::Svg | Format::Json) {
        return Err(Error::input("--depth applies only to --format dot, svg and json"));
    }
    options.check_output(args.output.as_deref(), &args.source.files())?;
    let control = options.for_run().control();
    let (playbook, _) = args.source.load(options)?;
    playbook.notes.iter().for_each(|note| console::remark(format_args!("note: {note}")));
    let document = match format {
        Format::Tree => tree::write(&playbook, args.source.is_whole_certificate(), &control)?,
        Format::Numbered => numbered::write(&playbook, &control)?,
        Format::Dot => dot::write(&Map::new(&playbook, args.depth)?),
        Format::Svg => svg::write(&Map::new(&playbook, args.depth)?),
        Format::Html => html::write(&playbook),
        Format::Csv => table::write(&playbook, &control)?,
        Format::Excel => sheet::for_excel(table::write(&playbook, &control)?),
        Format::Pools => table::write_pools(&playbook, &control)?,
        Format::Json => json::write(&playbook, args.depth, &control)?,
        Format::Adder => {
            serde_json::to_string(&adder::code(&playbook, &control)?).map_err(Error::failure)? + "\n"
        }
    };
    if matches!(format, Format::Csv) && !document.is_ascii() {
        console::remark("note: the table is UTF-8; for Excel to keep the accents, use --format excel");
    }
    deliver(&document, args.output.as_deref())
}

/// Writes a document to a file, or else to standard output.
pub fn deliver(document: &str, path: Option<&Path>) -> Result<Exit> {
    match path {
        Some(path) => output::write_bytes(path, document.as_bytes())?,
        None => console::stream(|out| out.write_all(document.as_bytes()))?,
    }
    Ok(Exit::Success)
}
