//! `qgt decode`.

use std::path::PathBuf;

use serde::Serialize;

use super::outcome::run_and_report;
use super::{Options, Report};
use crate::error::{Error, Exit, Result};
use crate::formats::text::Text;
use crate::solve::sat;

/// Turn an outside solver's model of a file from `encode` into a verified strategy
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt encode K7,6 --k 4 --encoding count --output k7-6.cnf
  cadical k7-6.cnf | qgt decode k7-6.cnf - --cert k7-6.cert")]
pub struct Args {
    /// What `encode` wrote, with `vertex` or `count`, in DIMACS or OPB
    #[arg(value_name = "FORMULA")]
    formula: PathBuf,

    /// What the solver printed, or `-` for standard input
    #[arg(value_name = "MODEL")]
    model: PathBuf,

    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,
}

#[derive(Serialize)]
struct Decoded {
    /// The verifier's conclusions.
    claims: Vec<String>,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    options.check_output(args.cert.as_deref(), &[args.formula.clone(), args.model.clone()])?;
    let model = Text::read(&args.model)?;
    let report =
        run_and_report(options, |run| match sat::decode(run, &args.formula, &model, args.cert.as_deref()) {
            Err(Error::NotVerified(reason)) => Ok(Report::not_verified(reason)),
            decoded => {
                let (certified, mut report) = (decoded?, Report::verdict(true));
                let claims = certified.checked.conclusions.iter().map(ToString::to_string).collect();
                report
                    .add_conclusions(&certified)
                    .add_certificate(&certified.summary())
                    .with(&Decoded { claims });
                Ok(report)
            }
        });
    report?.print(options)
}
