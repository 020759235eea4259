//! `qgt encode`.

use std::path::PathBuf;

use qgt_encodings::{Header, MAX_CLAUSES};
use qgt_engine::model::Budget;
use qgt_engine::proof::{Question, Subject};

use super::graph_flags::GraphFlags;
use super::solver_flags::{EncodingName, SwitchFlags};
use super::{Options, console};
use crate::error::{Error, Exit, Result};
use crate::formats::{notation, packed};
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
  qgt encode K6 --k 3 --encoding vertex --output k6.cnf --proof k6.drat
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

    /// The file format [default: what the name of FILE says, else lp for `ilp`, else dimacs]
    #[arg(long, value_name = "FORMAT", value_enum, ignore_case = true)]
    format: Option<FormatName>,

    /// Write here, compressed if the name ends in .gz or .zst [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Also refute a `vertex` or `count` formula, and write the checked DRAT proof here
    #[arg(long, value_name = "FILE", requires = "output", conflicts_with_all = ["max_clauses", "int_size"])]
    proof: Option<PathBuf>,

    /// The most clauses of a `vertex` or `count` formula, up to 1000000000
    #[arg(long, value_name = "N", default_value_t = MAX_CLAUSES as u64)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=Export::MOST_CLAUSES as u64))]
    max_clauses: u64,

    /// Round the sums of `cut` and `ilp` in OPB down until every row fits in BITS; clasp needs 31
    #[arg(long, value_name = "BITS", value_parser = clap::value_parser!(u32).range(1..=64))]
    int_size: Option<u32>,

    /// Leave `#equal=` and `intsize=` out of the first line of OPB; clasp 3.3 needs that
    #[arg(long)]
    short_header: bool,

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
    fn syntax(&self) -> Result<Syntax> {
        let extension = self.output.as_deref().map(packed::inner_extension).transpose()?.flatten();
        Ok(match (self.format, extension.as_deref()) {
            (_, Some(other @ ("mps" | "wcnf" | "wbo" | "smt2" | "aig" | "fzn"))) => {
                return Err(Error::input(format!(
                    "encode writes no .{other} file: name a .cnf, .opb or .lp file"
                )));
            }
            (Some(FormatName::Dimacs), _) | (None, Some("cnf" | "dimacs")) => Syntax::Dimacs,
            (Some(FormatName::Opb), _) | (None, Some("opb")) => Syntax::Opb,
            (Some(FormatName::Lp), _) | (None, Some("lp")) => Syntax::Lp,
            (None, _) if self.encoding == EncodingName::Ilp => Syntax::Lp,
            (None, _) => Syntax::Dimacs,
        })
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
    let export = Export {
        encoding: args.encoding.into(),
        syntax: args.syntax()?,
        switches: args.switches.switches(),
        max_clauses: args.max_clauses as usize,
        int_size: args.int_size,
        header: if args.short_header { Header::Short } else { Header::Full },
    };
    let (subject, names) = args.subject()?;
    let (question, run_options) = (Question::new(subject, args.k), options.for_run());
    if let Some((formula, proof)) = args.output.as_ref().zip(args.proof.as_ref()) {
        options.check_output(Some(proof), args.graph.as_slice())?;
        packed::inner_extension(proof)?;
        if formula == proof {
            return Err(Error::input("--output and --proof name the same file"));
        }
        export.refute(&question, &names, [formula, proof], &run_options)?;
        console::line(format_args!(
            "c the built-in checker accepts {} as a refutation of {}",
            proof.display(),
            formula.display()
        ))?;
        console::line("s CHECKED")?;
        return Ok(Exit::Success);
    }
    let write = export.prepare(&question, &names, &run_options)?;
    let stopped = || options.supervisor.stop_requested().map_or(Ok(()), Err);
    stopped()?;
    let written = match &args.output {
        Some(path) => packed::write(path, write),
        None => console::stream(write),
    };
    if written.is_err() {
        stopped()?;
    }
    written.map(|()| Exit::Success)
}
