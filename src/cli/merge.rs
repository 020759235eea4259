//! `qgt merge`.

use std::path::PathBuf;

use qgt_engine::model::Budget;
use qgt_verifier::Conclusion;
use serde::Serialize;

use super::outcome::run_and_report;
use super::{Options, Report};
use crate::cluster::campaign::Campaign;
use crate::cluster::merge::{self, Merged};
use crate::cluster::survey::Missing;
use crate::error::{Exit, Result};
use crate::formats::words::counted;

/// Join the results of the jobs, or name the jobs still missing
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt merge jobs                                      verifies and links the results, one at a time
  qgt merge jobs --cert k95-95.cert.zst               writes one certificate that stands alone
  qgt merge jobs --cert top.cert.zst --cite-lemmas    writes only the steps that join the results")]
pub struct Args {
    /// The directory that split wrote, with N.cert.zst or N.receipt beside each finished N.job
    #[arg(value_name = "DIR")]
    directory: PathBuf,

    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,
}

/// The fields of the JSON output that depend on how a merge ends.
#[derive(Serialize)]
#[serde(untagged)]
enum Fields<'a> {
    Question { k: Budget, state: String },
    Frontier { rows: Vec<Row>, excluded_diagonal: Option<u32> },
    Linked { linked_files: usize },
    Recorded { recorded: &'a str, receipts: usize },
}

#[derive(Serialize)]
struct Row {
    k: Budget,
    m: u32,
    n: u32,
    bound: &'static str,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let campaign = Campaign::read(&args.directory)?;
    let path = args.cert.as_deref();
    options.check_output(path, &campaign.inputs()?)?;
    let report = run_and_report(options, |run| {
        let (merged, missing) = merge::merge(&campaign, run, path)?;
        let mut report = match merged {
            Merged::Whole(certified) => {
                let mut report = proved(&certified.checked.conclusions[0]);
                report.add_conclusions(&certified).add_certificate(&certified.summary());
                report
            }
            Merged::Linked(top, files) => {
                let mut report = proved(&top.conclusions()[0]);
                report.note(&top.conclusions()[0]).add_conditional(&top, path);
                report.note(format!("linked with {}, each verified", counted(files, "file")));
                report.with(&Fields::Linked { linked_files: files });
                report
            }
            // This has neither the status nor the fields of a verdict.
            Merged::Recorded(top, receipts) => {
                let (mut report, recorded) =
                    (Report::new("RECORDED", Exit::Success), &top.conclusions()[0].to_string());
                report.note(format!("checked, not stored: {recorded}"));
                report.note(format!(
                    "this is a record and no proof: it rests on {}",
                    counted(receipts, "receipt")
                ));
                report.with(&Fields::Recorded { recorded, receipts }).add_conditional(&top, path);
                report
            }
            Merged::Missing(_) => {
                let all = counted(campaign.jobs.len(), "job");
                Report::unknown(format!("no result for {} of {all}", missing.missing_numbers.len()))
            }
        };
        report.add_missing(&missing);
        Ok(report)
    });
    report?.print(options)
}

/// The report on a conclusion whose whole proof the verifier has accepted.
fn proved(conclusion: &Conclusion) -> Report {
    let mut report = Report::new("VERIFIED", Exit::Success);
    match *conclusion {
        Conclusion::Claim(ref claim) => {
            report = Report::verdict(claim.solvable);
            report.with(&Fields::Question { k: claim.budget, state: claim.subject.to_string() });
        }
        Conclusion::Frontier { budget: k, ref rows, excluded } => {
            let rows = rows.iter().map(|&(m, n)| Row { k, m, n, bound: "max" }).collect();
            report.with(&Fields::Frontier { rows, excluded_diagonal: excluded });
        }
        _ => {}
    }
    report
}

impl Report {
    /// Adds the jobs that are still needed, and why results were left out.
    pub fn add_missing(&mut self, missing: &Missing) -> &mut Report {
        for path in &missing.missing {
            self.note(format!("missing: {path}"));
        }
        for fault in &missing.left_out {
            self.note(format!("left out: {fault}"));
        }
        self.with(missing)
    }
}
