//! `qgt bound`.

use std::path::PathBuf;

use qgt_engine::control::Stop;
use qgt_engine::model::stars::{Violation, majorization_violation};
use qgt_engine::model::{self, Budget, Part, State};
use qgt_engine::proof::{Refutation, Step, StepId};
use serde_json::json;

use crate::error::{Error, Exit, Result};
use crate::notation::{self, Problem};
use crate::run::{Options, Output, Report, Run};
use crate::verified::Claim;

/// Show the mass, majorization and LP bounds of a state, and which of them refute it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt bound K95,95 --k 9
  qgt bound 'F(8,8)' --k 3 --json")]
pub struct Args {
    /// The candidate pairs, such as K95,94 or 16:12,17:10
    #[arg(value_name = "STATE", required = true)]
    state: Vec<String>,

    /// The number of tests
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Budget,

    /// If a bound refutes the state, write the certificate here
    #[arg(long, value_name = "FILE")]
    cert: Option<PathBuf>,
}

/// One bound, and the step by which it refutes the problem, if it does.
struct Finding {
    name: &'static str,
    text: String,
    refutation: Option<StepId>,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    let problem: Problem = args.state.join(" ").parse()?;
    options.check_output(args.cert.as_deref(), &[])?;
    let output = Output::to(args.cert.as_deref());
    Run::report(options, options.settings(), |run| bound(run, &problem, args.k, &output))?.print(options)
}

fn bound(run: &mut Run, problem: &Problem, budget: Budget, output: &Output) -> Result<Report> {
    // Stars and prices apply to unions of bicliques, so a clique is judged by the largest biclique in it.
    let state: State = match problem {
        Problem::State(state) => state.clone(),
        Problem::Clique(items) => Part::new(items / 2, items.div_ceil(2)).into_iter().collect(),
    };
    let (mass, words) = (problem.mass(), model::words(budget));
    let violation = majorization_violation(state.parts(), budget);
    let load = run.engine.load(&state, budget);

    let ledger = run.engine.ledger();
    let refute =
        |problem: &Problem, by| ledger.push(Step::Unsolvable { budget, subject: problem.subject(), by });
    let lift = |step| refute(problem, Refutation::Contains(step));
    let findings = [
        Finding {
            name: "mass",
            text: format!("{mass} pairs against 3^{budget} = {words} answer words"),
            refutation: (mass > words).then(|| refute(problem, Refutation::Mass)),
        },
        Finding {
            name: "majorization",
            text: violation.map_or(format!("the stars are majorized by N({budget})"), describe),
            refutation: violation.map(|_| lift(refute(&Problem::State(state.clone()), Refutation::Stars))),
        },
        Finding {
            name: "load",
            text: load
                .as_ref()
                .map_or_else(|stop| format!("not computed: {stop}"), |load| format!("{:.6}", load.value)),
            refutation: load.as_ref().ok().and_then(|load| load.refutation).map(lift),
        },
    ];

    let claim = Claim { solvable: false, budget, subject: problem.subject() };
    let claims: Vec<_> =
        findings.iter().filter_map(|finding| Some((claim.clone(), finding.refutation?))).collect();
    let certified = (!claims.is_empty()).then(|| run.certify_claims(&claims, output)).transpose()?;
    let mut report = match (&certified, &load) {
        (Some(_), _) => Report::verdict(false),
        (None, Ok(_) | Err(Stop::TooLarge(_))) => Report::new("UNKNOWN", Exit::Success),
        (None, Err(stop)) => Report::unknown(Error::from(stop.clone()).into_limit()?),
    };
    if matches!(problem, Problem::Clique(_)) {
        report.note(format!("majorization and load are those of {state}, which {problem} contains"));
    }
    for Finding { name, text, refutation } in &findings {
        report.note(format!("{name}: {text}{}", if refutation.is_some() { ": refutes" } else { "" }));
    }
    match certified {
        Some(certified) => certified.describe(&mut report),
        None => _ = report.note("no bound refutes the state; `qgt solve` decides it"),
    }
    let refuting = findings.iter().filter(|finding| finding.refutation.is_some()).map(|finding| finding.name);
    let prefix = violation
        .map(|found| json!({"stars": found.stars, "edges": found.edges, "capacity": found.capacity}));
    report
        .field("state", problem.to_string())
        .field("k", budget)
        .field("refuted_by", Vec::from_iter(refuting));
    report.field("mass", mass).field("majorization_violation", prefix);
    report.field("load", load.ok().map(|load| load.value));
    Ok(report)
}

fn describe(Violation { stars, edges, capacity }: Violation) -> String {
    format!("the widest {stars} of the stars have {edges} edges, and as many slots hold {capacity}")
}
