//! `qgt lookup`. It verifies nothing, so it says "recorded" and never prints a status line.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use itertools::Itertools;
use qgt_engine::model::Budget;
use qgt_engine::proof::Subject;

use super::stopping::Printing;
use super::{Options, console, frontier};
use crate::error::{Error, Exit, Result};
use crate::formats::notation;
use crate::formats::sheet::Sheet;
use crate::formats::words::excerpt;
use crate::results::values::{self, BoundsTable, MAX_CELLS};
use crate::results::{Catalog, Collection, Lookup, TableQuery};

/// Say at once what certs/ records about a state, or print its tables; nothing is verified
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt lookup K113,80 --k 9
  qgt lookup K300                          the least number of tests
  qgt lookup 'n(9,80)'
  qgt lookup frontier --k 9 --format latex
  qgt lookup threshold --format markdown
  qgt lookup --format csv                  every table")]
pub struct Args {
    /// A state, a value such as n(9,80) or A(11), or the table `frontier` or `threshold` [default: every table]
    #[arg(value_name = "STATE|VALUE|TABLE")]
    query: Vec<String>,

    /// The number of tests
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Option<Budget>,

    /// The smaller shores of a frontier: M, A..B (with B), A.. or ..B
    #[arg(short, long, value_name = "A..B", value_parser = frontier::shores, allow_hyphen_values = true)]
    #[arg(requires = "k")]
    m: Option<RangeInclusive<u32>>,

    /// The layout of tables
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,

    /// Read what these certificates, receipts or folders say, in place of the built-in index; may be repeated
    #[arg(long, value_name = "PATH")]
    from: Vec<PathBuf>,
}

#[derive(clap::ValueEnum, Clone, Copy, Default, PartialEq)]
enum Format {
    /// Aligned rows
    #[default]
    Text,
    /// A header and rows, and nothing else
    Csv,
    /// Values side by side, as in certs/RESULTS.md
    #[value(alias = "md")]
    Markdown,
    /// The same as tabular environments
    #[value(alias = "tex")]
    Latex,
    /// The statements of each file, as in certs/INDEX.txt; needs --from
    Index,
}

enum Query {
    State(Subject),
    Tables(TableQuery),
}

impl Args {
    pub fn printing(&self) -> Printing {
        if matches!(self.format, Format::Csv) { Printing::Csv } else { Printing::Report }
    }
}

/// Prints what is recorded. The exit code is 0 whatever that is.
pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let query = args.query()?;
    let (catalog, caveat) = match &args.from[..] {
        [] => {
            (Catalog::built_in(), "recorded when qgt was built; `qgt verify certs/` checks the stored proofs")
        }
        paths => (
            Collection::skim(paths, &options.for_run().control())?.catalog,
            "recorded in files that were read and not verified; `qgt verify` checks them",
        ),
    };
    let index = if args.format == Format::Index { catalog.index() } else { String::new() };
    let mut lookup =
        if args.from.is_empty() { Lookup::new(catalog).with_published() } else { Lookup::new(catalog) };
    let tables = match query {
        Query::State(subject) => {
            let recorded = lookup.state(&subject, args.k);
            let lines = recorded.lines.iter().map(|line| format!("c {line}\n")).join("");
            console::line(if options.json { json(&recorded)? } else { format!("{lines}c {caveat}") })?;
            return Ok(Exit::Success);
        }
        Query::Tables(query) => lookup.tables(query),
    };
    let text = match args.format {
        _ if options.json => format!("{}\n", json(&values::fields(&tables))?),
        Format::Text => format!("{}c {caveat}\n", values::rows(&tables, true).aligned()),
        Format::Csv => values::rows(&tables, true).csv(),
        Format::Markdown => format!("Values {caveat}.\n{}", tables.iter().map(markdown).join("")),
        Format::Latex => format!("% Values {caveat}.\n{}", tables.iter().map(latex).join("")),
        Format::Index => index,
    };
    console::stream(|out| out.write_all(text.as_bytes()))?;
    Ok(Exit::Success)
}

impl Args {
    fn query(&self) -> Result<Query> {
        let text = self.query.join(" ");
        let word = text.split_whitespace().join("").to_lowercase();
        let arguments = |name: &str| word.strip_prefix(name)?.strip_prefix('(')?.strip_suffix(')');
        let malformed = |cause: String| Error::input(format!("{}: {cause}", excerpt(&text)));
        let tables = match (word.as_str(), self.k, self.m.clone()) {
            ("", None, _) => Some(TableQuery::Everything),
            ("", Some(budget), None) => Some(TableQuery::Budget(budget)),
            ("frontier" | "frontiers", None, _) => Some(TableQuery::Frontiers),
            ("" | "frontier" | "frontiers", Some(budget), shores) => {
                Some(TableQuery::Frontier(budget, shores))
            }
            (_, _, Some(_)) => return Err(Error::input("--m applies only to a frontier")),
            ("threshold" | "thresholds", k, _) => Some(TableQuery::Thresholds(0..=k.unwrap_or(Budget::MAX))),
            _ => match (arguments("a"), arguments("n"), self.k) {
                (None, None, _) => None,
                (_, _, Some(_)) => {
                    return Err(malformed("it names its number of tests, so leave out --k".into()));
                }
                (Some(k), ..) => {
                    Some(notation::budget(k).map(|k| TableQuery::Thresholds(k..=k)).map_err(malformed)?)
                }
                (_, Some(cell), _) => {
                    let (k, m) = cell.split_once(',').ok_or_else(|| malformed("expected n(K,M)".into()))?;
                    let (k, m) =
                        (notation::budget(k).map_err(malformed)?, frontier::shores(m).map_err(malformed)?);
                    Some(TableQuery::Frontier(k, Some(m)))
                }
            },
        };
        let query = match tables {
            Some(tables) => Query::Tables(tables),
            None => Query::State(notation::subject(&text)?),
        };
        match (&query, self.format) {
            (Query::Tables(TableQuery::Frontier(_, Some(shores))), _)
                if *shores.end() != u32::MAX && shores.end() - shores.start() >= MAX_CELLS =>
            {
                Err(Error::input(format!("a table has at most {MAX_CELLS} cells")))
            }
            (Query::Tables(TableQuery::Everything), Format::Index) if !self.from.is_empty() => Ok(query),
            (_, Format::Index) => Err(Error::input("--format index needs --from, and takes no question")),
            (Query::State(_), format) if format != Format::Text => {
                Err(Error::input("--format applies only to tables; --json describes a state"))
            }
            _ => Ok(query),
        }
    }
}

fn json(result: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(result).map_err(Error::failure)
}

fn markdown(table: &BoundsTable) -> String {
    let end = table.end().map(|end| format!("\n{end}\n"));
    format!("\n### {}\n{}{}", table.names().0, values::markdown(table), end.unwrap_or_default())
}

fn latex(table: &BoundsTable) -> String {
    let remarks = table.standings().into_iter().chain(table.end()).map(|remark| format!("% {remark}\n"));
    format!("\n{}{}", remarks.collect::<String>(), table.across().iter().map(Sheet::latex).join("\n"))
}
