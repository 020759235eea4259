//! `qgt cuts`.

use std::path::PathBuf;

use itertools::Itertools;
use qgt_engine::model::Budget;
use qgt_engine::proof::Subject;

use super::options::BuiltIn;
use super::outcome::{built_in_note, conclusions};
use super::{Options, Report, console};
use crate::api::cut::Cut;
use crate::api::cuts::{CutOptions, Cuts};
use crate::api::state::State;
use crate::error::{Error, Exit, Result};
use crate::formats::notation;
use crate::formats::sheet::Sheet;
use crate::formats::words::{counted, excerpt};

/// List and count the first tests with which K tests suffice, and prove that there is no other
#[derive(clap::Args)]
#[command(after_help = "\
A test takes a:b items from the shores of each part n:m, or a number of items from a clique.
It is good if its three children are solvable in K - 1 tests.

Examples:
  qgt cuts 19:6,8:7,12:2,5:2 --k 5        one test of each class of symmetric tests
  qgt cuts 2:2 --k 2 --all                every good test
  qgt cuts K13 --k 5 --rejected           the other tests too, each with the child that fails
  qgt cuts 16:12,17:10 --k 7 --limit 0    only the counts")]
pub struct Args {
    /// A clique or a state, such as K38 or 16:12,17:10
    #[arg(value_name = "STATE", required = true)]
    state: Vec<String>,

    /// The number of tests, the first included
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Budget,

    /// List every test, and not one of each class of symmetric tests
    #[arg(long)]
    all: bool,

    /// List the rejected tests too, each with an answer whose child is not solvable
    #[arg(long)]
    rejected: bool,

    /// List at most N good tests and N rejected ones; the counts are exact all the same
    #[arg(long, value_name = "N", default_value_t = CutOptions::default().limit, allow_negative_numbers = true)]
    limit: usize,

    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,

    #[command(flatten)]
    built_in: BuiltIn,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let state: State = args.state.join(" ").parse()?;
    let wanted = CutOptions { all: args.all, rejected: args.rejected, limit: args.limit };
    let mut prover = options.with_built_in(args.built_in.built_in).prover(args.cert.as_deref())?;
    let mut outcome = prover.cuts_with(&state, args.k, &wanted)?;
    // A report would keep every row as a tree of values, and a count past 2^64 as a float.
    let json = options.json.then(|| serde_json::to_string(&outcome)).transpose().map_err(Error::failure)?;
    let answer = std::mem::take(&mut outcome.answer);
    let mut report =
        Report::of(&outcome, conclusions(&outcome).into_iter().chain(notes(&state, &answer, args)));
    if let Some(json) = json {
        return console::conclude(json, report.exit).map(|()| report.exit);
    }
    let listed = answer.cuts.iter().chain(answer.rejected.iter().flatten()).collect_vec();
    if !listed.is_empty() {
        report.row(table(&listed, args).tabbed().trim_end_matches('\n'));
    }
    report.print(options)
}

fn table(cuts: &[&Cut], args: &Args) -> Sheet {
    let headings = ["test"].into_iter().chain((!args.all).then_some("size"));
    let mut sheet = Sheet::new(
        headings.chain(["child 0", "child 1", "child 2"]).chain(args.rejected.then_some("verdict")),
    );
    for cut in cuts {
        let verdict = cut.fails.map_or("good".to_owned(), |answer| format!("child {answer} fails"));
        let cells = [cut.to_string()].into_iter().chain(cut.size.as_ref().map(ToString::to_string));
        sheet.push(
            cells
                .chain(cut.children().map(|child| child.to_string()))
                .chain(args.rejected.then_some(verdict)),
        );
    }
    sheet
}

fn notes(state: &State, answer: &Cuts, args: &Args) -> Vec<String> {
    let (Some(count), Some(classes)) = (&answer.count, &answer.classes) else { return Vec::new() };
    let mut notes =
        vec![format!("good first tests: {count} of {}, or {classes} up to symmetry", answer.total)];
    if let Subject::Parts(parts) = state.subject()
        && answer.cuts.iter().chain(answer.rejected.iter().flatten()).next().is_some()
        && !parts.iter().map(|part| (part.n, part.m)).eq(state.population.shores().iter().copied())
    {
        notes.push(format!("a test has a pick for each part in this order: {}", excerpt(&state.to_string())));
    }
    if !answer.complete && args.limit > 0 {
        let rejected = answer.rejected.as_ref().map(|rejected| format!(" and {} rejected", rejected.len()));
        let good = counted(answer.cuts.len(), "good test");
        notes.push(format!("the list is cut short at {good}{}; see --limit", rejected.unwrap_or_default()));
    }
    notes.extend(built_in_note(&answer.built_in));
    notes
}
