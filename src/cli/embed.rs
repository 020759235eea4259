//! `qgt embed`.

use std::path::PathBuf;

use itertools::Itertools;
use qgt_engine::model::Budget;

use super::outcome::conclusions;
use super::{Options, Report};
use crate::api::embed::{HeavyStars, Node, Reason};
use crate::error::{Exit, Result};
use crate::formats::notation;
use crate::formats::words::counted;
use crate::solve::stars::{Embedding, Forest, Slot};

/// Fit a star forest into the slots of Aigner's N(K), splitting it first if need be
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt embed 'F(8,7,4^2)' --k 3           one star to a slot
  qgt embed 'F(4,4,4,3,3,2)' --k 3       several stars to a slot
  qgt embed 'F(6,5,5,5)' --k 3           a test first
  qgt embed 'F(8,8)' --k 3               a prefix that is too heavy")]
pub struct Args {
    /// A star forest, such as F(8,7,4^2) or 8:1,7:1
    #[arg(value_name = "STATE", required = true)]
    state: Vec<String>,

    /// The number of tests
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Budget,

    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let forest = Forest::new(&notation::subject(&args.state.join(" "))?)?;
    let outcome = options.prover(args.cert.as_deref())?.embed(&forest, args.k)?;
    let mut notes = conclusions(&outcome);
    notes.extend(outcome.embedding.map(|embedding| format!("N({}): {}", args.k, in_words(embedding))));
    for Slot { slot, width, stars } in outcome.slots.iter().flatten() {
        notes.push(format!("slot {slot} (width {width}): {}", stars.iter().join(" + ")));
    }
    if let Some(HeavyStars { state, sizes }) = &outcome.prefix {
        let (edges, stars, capacity) =
            (counted(sizes.edges, "edge"), counted(sizes.stars, "star"), sizes.capacity);
        notes.push(format!(
            "violating prefix: {state} has {edges} in {stars}, and as many of the widest slots hold {capacity}"
        ));
    }
    Report::of(&outcome, notes.into_iter().chain(outcome.nodes.iter().map(describe))).print(options)
}

fn in_words(embedding: Embedding) -> &'static str {
    match embedding {
        Embedding::Coordinatewise => "fits coordinatewise, one star to a slot",
        Embedding::Greedy => "packed, several stars to a slot, by best fit",
        Embedding::IntegerProgram => "packed, several stars to a slot, by an integer program",
        Embedding::NotMajorized(_) => "not majorized",
        Embedding::Split => "split by tests until every leaf fits",
        Embedding::MajorizedUnsolvable => "majorized and still unsolvable",
    }
}

fn describe(Node { node, state, k, by }: &Node) -> String {
    let how = match by {
        Reason::Edge {} => "at most one edge".to_owned(),
        Reason::Test { test, children } => format!("test {test}, then nodes {}", children.iter().join(", ")),
        Reason::Slots { slots } => {
            let filled = slots.iter().map(|slot| format!("{}={}", slot.slot, slot.stars.iter().join("+")));
            format!("slots {}", filled.format(" "))
        }
        Reason::Follows { from } => format!("follows from node {}", from.iter().join(" and ")),
    };
    format!("node {node}: {state} in {k}: {how}")
}
