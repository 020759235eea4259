//! `qgt plot`.

use std::path::{Path, PathBuf};

use qgt_engine::model::Budget;

use super::Options;
use super::export::deliver;
use crate::error::{Exit, Result};
use crate::results::{Collection, Proof, figure};

pub const HIGHEST_DRAWN: Budget = 10;

/// Draw the frontiers and thresholds that some certificates prove, in SVG
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt plot certs/ > frontiers.svg
  qgt plot certs/ --k 9 --extent 130 -o nine.svg")]
pub struct Args {
    /// Certificates and receipts, or directories that hold them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// The highest number of tests to draw
    #[arg(short, long, default_value_t = HIGHEST_DRAWN, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(Budget).range(1..=i64::from(figure::MAX_BUDGET)))]
    k: Budget,

    /// Crop the large panel at this shore size [default: a little past the highest frontier]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=i64::from(figure::MAX_EXTENT)))]
    extent: Option<u32>,

    /// Write here in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    options.check_output(args.output.as_deref(), &args.paths)?;
    let collection = load(&args.paths, options)?;
    draw(&collection, args.k, args.extent, args.output.as_deref(), options)
}

/// Verifies the certificates under `paths`, which can take minutes, and shows progress meanwhile.
pub fn load(paths: &[PathBuf], options: &Options) -> Result<Collection> {
    let options = options.for_run();
    let control = options.control();
    let _progress = options.watch(&control)?;
    Collection::load(paths, &control)
}

/// Writes the figure of a collection.
pub fn draw(
    collection: &Collection,
    k: Budget,
    extent: Option<u32>,
    output: Option<&Path>,
    options: &Options,
) -> Result<Exit> {
    options.check_output(output, &collection.paths())?;
    let with_receipts = collection.catalog.bounds(Proof::NotStored);
    deliver(&figure::write(&collection.stored, &with_receipts, k, extent)?, output)
}
