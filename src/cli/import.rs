//! `qgt import`.

use std::path::PathBuf;

use itertools::Itertools;
use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::{StepId, Verdict};

use crate::console::{counted, excerpt};
use crate::error::{Error, Exit, Result};
use crate::formats::radio::{self, Kind, negative};
use crate::formats::text::Text;
use crate::notation::Problem;
use crate::run::{Options, Output, Report, Run};
use crate::verified::Claim;

/// Turn a tree or a negative certificate of the radio programs into a certificate
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt import majorized.tree --cert out.cert     find strategies for the leaves that do not fit N(k)
  qgt import claims.cert --cert out.cert.zst    prove each claim, or name a false one")]
pub struct Args {
    /// An indented tree, a numbered tree or a negative certificate, or `-` for standard input
    file: PathBuf,

    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    options.check_output(args.cert.as_deref(), std::slice::from_ref(&args.file))?;
    let text = Text::read(&args.file)?;
    let output = Output::to(args.cert.as_deref());
    let report = Run::report(options, options.settings(), |run| match import(run, &text, &output) {
        Err(Error::NotVerified(reason)) => {
            let mut report = Report::new("NOT VERIFIED", Exit::Failure);
            report.note(&reason).field("reason", reason);
            Ok(report)
        }
        other => other.or_else(|error| error.into_limit().map(Report::unknown)),
    });
    report?.print(options)
}

fn import(run: &mut Run, text: &Text, output: &Output) -> Result<Report> {
    let mut report = Report::new("VERIFIED", Exit::Success);
    let claims = match Kind::of(text) {
        Some(Kind::Negative) => prove_claims(run, text)?,
        _ => mend_tree(run, text, &mut report)?,
    };
    let certified = run.certify_claims(&claims, output)?;
    certified.note_conclusions(&mut report);
    certified.describe(&mut report);
    report.field("claims", certified.checked.conclusions.iter().map(ToString::to_string).collect_vec());
    Ok(report)
}

fn mend_tree(run: &mut Run, text: &Text, report: &mut Report) -> Result<Vec<(Claim, StepId)>> {
    let ledger = run.engine.ledger().clone();
    let mut mended = Vec::new();
    let translation = radio::translate(text, &ledger, &mut |leaf| {
        mended.push(leaf.line);
        let asserted = Asserted { line: leaf.line, what: "leaf", solvable: true, budget: leaf.budget };
        asserted.prove(run, text, &Problem::State(leaf.state.clone())).map(|(_, step)| step)
    })?;
    if !mended.is_empty() {
        let lines = excerpt(&mended.iter().join(", "));
        report.note(format!("found strategies for the leaves on {}: {lines}", counted(mended.len(), "line")));
    }
    report.field("expanded_lines", mended);
    let claim = |&root: &StepId| {
        let step = ledger.get(root);
        Some((Claim { solvable: true, budget: step.level(), subject: step.subject()?.clone() }, root))
    };
    Ok(translation.roots.iter().filter_map(claim).collect())
}

/// Small budgets come first, since the later claims rest on them. The result is in file order.
fn prove_claims(run: &mut Run, text: &Text) -> Result<Vec<(Claim, StepId)>> {
    let mut proved = Vec::new();
    for claim in negative::read(text)?.iter().sorted_by_key(|claim| claim.budget) {
        let asserted = Asserted { line: claim.line, what: "claim", solvable: false, budget: claim.budget };
        proved.push((claim.line, asserted.prove(run, text, &claim.problem)?));
    }
    Ok(proved.into_iter().sorted_by_key(|&(line, _)| line).map(|(_, proof)| proof).collect())
}

/// What a line says without a proof.
struct Asserted {
    line: usize,
    what: &'static str,
    solvable: bool,
    budget: Budget,
}

impl Asserted {
    /// A line is called false only after the verifier has accepted the opposite.
    fn prove(&self, run: &mut Run, text: &Text, problem: &Problem) -> Result<(Claim, StepId)> {
        let Verdict { solvable, step } = run.decide(problem, self.budget).map_err(|stop| match stop {
            Stop::TooLarge(cause) => text.error(self.line, cause),
            stop => stop.into(),
        })?;
        let proof = (Claim { solvable, budget: self.budget, subject: problem.subject() }, step);
        if solvable == self.solvable {
            return Ok(proof);
        }
        run.certify_claims(&[proof], &Output::default())?;
        let (state, not) = (excerpt(&problem.to_string()), if solvable { "" } else { "not " });
        let cause = format!(
            "the {} is false: {state} is {not}solvable in {}",
            self.what,
            counted(self.budget, "test")
        );
        Err(radio::unproved(text, self.line, cause))
    }
}
