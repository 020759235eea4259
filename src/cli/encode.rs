//! `qgt encode`.

use std::path::{Path, PathBuf};

use qgt_engine::model::Budget;
use qgt_engine::proof::{Question, Subject};

use super::graph_flags::GraphFlags;
use super::solver_flags::{EncodingName, SwitchFlags};
use super::{Options, console};
use crate::error::{Error, Exit, Result};
use crate::formats::{notation, output};
use crate::solve::sat::{Export, Syntax};

/// Write a state or a graph as DIMACS, OPB or LP text, for an outside solver
#[derive(clap::Args)]
#[command(after_help = "\
`vertex` and `count` are satisfiable exactly when the state is solvable. `cut` and `ilp` describe only the
first test: no solution means unsolvable, and a solution is a candidate.

Examples:
  qgt encode K7,6 --k 4 --encoding count > k7-6.cnf
  qgt encode K12,11 --k 5 --encoding ilp --output k12-11.lp
  qgt encode 16:12,17:10 --k 6 --encoding cut --format opb
  qgt encode --graph pairs.csv --k 3 --encoding vertex")]
pub struct Args {
    /// The candidate pairs, such as K8, K7,6 or F(8,7,4^2)
    #[arg(value_name = "STATE", required_unless_present = "graph")]
    state: Vec<String>,

    /// The number of tests
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Budget,

    /// What the formula describes
    #[arg(long, value_name = "NAME", value_enum, ignore_case = true)]
    encoding: EncodingName,

    /// The file format [default: opb for a FILE that ends in .opb, else lp for `ilp`, else dimacs]
    #[arg(long, value_name = "FORMAT", value_enum, ignore_case = true)]
    format: Option<FormatName>,

    /// Write here [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    switches: SwitchFlags,

    /// Take the candidate pairs from an edge list, a DIMACS file or a graph6 file, or `-`
    #[arg(long, value_name = "FILE", conflicts_with = "state")]
    graph: Option<PathBuf>,

    #[command(flatten)]
    graph_flags: GraphFlags,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum FormatName {
    /// Clauses; not for `ilp`
    #[value(alias = "cnf")]
    Dimacs,
    /// Pseudo-Boolean constraints, with each sum as one row
    Opb,
    /// CPLEX LP text; only for `cut` and `ilp`
    Lp,
}

impl Args {
    /// The format that was asked for, by flag or by the name of the output, or else the encoding's own.
    fn syntax(&self) -> Syntax {
        let extension = self.output.as_deref().and_then(Path::extension);
        match self.format {
            Some(FormatName::Dimacs) => Syntax::Dimacs,
            Some(FormatName::Opb) => Syntax::Opb,
            Some(FormatName::Lp) => Syntax::Lp,
            None if extension.is_some_and(|extension| extension.eq_ignore_ascii_case("opb")) => Syntax::Opb,
            None if self.encoding == EncodingName::Ilp => Syntax::Lp,
            None => Syntax::Dimacs,
        }
    }

    /// The candidate pairs, and the names of a graph's vertices.
    fn subject(&self) -> Result<(Subject, Vec<String>)> {
        let Some(path) = &self.graph else { return Ok((notation::subject(&self.state.join(" "))?, vec![])) };
        let input = self.graph_flags.read_one(path)?;
        input.notes.iter().for_each(|note| console::remark(format_args!("note: {note}")));
        Ok((input.subject(), input.names.clone()))
    }
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    if options.json {
        return Err(Error::input("encode writes DIMACS, OPB or LP text, and has no --json"));
    }
    options.check_output(args.output.as_deref(), args.graph.as_slice())?;
    let (subject, names) = args.subject()?;
    let export =
        Export { encoding: args.encoding.into(), syntax: args.syntax(), switches: args.switches.switches() };
    let text = export.text(&Question::new(subject, args.k), &names, &options.for_run())?;
    options.supervisor.stop_requested().map_or(Ok(()), Err)?;
    match &args.output {
        Some(path) => output::write_bytes(path, &text)?,
        None => console::stream(|out| out.write_all(&text))?,
    }
    Ok(Exit::Success)
}
