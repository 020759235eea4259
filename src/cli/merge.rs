//! `qgt merge`.

use std::path::PathBuf;

use crate::cluster::merge::Directory;
use crate::error::{Exit, Result};
use crate::run::{Options, Output, Report, Run};

/// Join the certificates of the jobs into one, or name the jobs still missing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt merge jobs --cert k95-95.cert.zst")]
pub struct Args {
    /// The directory that split wrote, with N.cert.zst beside each finished N.job
    #[arg(value_name = "DIR")]
    directory: PathBuf,

    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let directory = Directory::read(&args.directory)?;
    options.check_output(args.cert.as_deref(), &directory.inputs())?;
    let output = Output::to(args.cert.as_deref());
    let report = Run::report(options, options.settings(), |run| directory.merge(run, &output));
    report.or_else(|error| error.into_limit().map(Report::unknown))?.print(options)
}
