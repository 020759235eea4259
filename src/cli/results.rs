//! `qgt results`.

use std::path::PathBuf;

use super::stopping::Printing;
use super::{Options, console, plot};
use crate::error::{Exit, Result};
use crate::results::page;

/// Verify and link a directory of certificates, and tabulate everything that they prove
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt results certs/
  qgt results certs/ extra.cert --format csv")]
pub struct Args {
    /// Certificates and receipts, or directories that hold them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,

    /// With csv, add the columns proof, checkers and source; a receipt always adds them
    #[arg(long)]
    proofs: bool,

    /// Also draw the figure of `qgt plot` here, without verifying twice
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

#[derive(clap::ValueEnum, Clone, Copy, Default)]
enum Format {
    #[default]
    #[value(alias = "md")]
    Markdown,
    Csv,
}

impl Args {
    pub fn printing(&self) -> Printing {
        if matches!(self.format, Format::Csv) { Printing::Csv } else { Printing::Report }
    }
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    options.check_output(args.plot.as_deref(), &args.paths)?;
    let collection = plot::load(&args.paths, options)?;
    if let Some(path) = &args.plot {
        plot::draw(&collection, plot::HIGHEST_DRAWN, None, Some(path), options)?;
    }
    console::stream(|out| match args.format {
        _ if options.json => writeln!(out, "{}", serde_json::to_value(page::summary(&collection))?),
        Format::Markdown => page::markdown(&collection, out),
        Format::Csv => write!(out, "{}", page::csv(&collection, args.proofs)),
    })?;
    Ok(Exit::Success)
}
