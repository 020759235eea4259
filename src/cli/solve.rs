//! `qgt solve`, and the arguments that `sat-solve` shares with it.

use std::path::PathBuf;
use std::time::Duration;

use qgt_engine::model::Budget;
use qgt_engine::proof::{Question, Subject};
use serde_json::json;

use super::graph_flags::GraphFlags;
use super::options::seconds;
use super::outcome::{self, run_and_report};
use super::{Options, Report, batch};
use crate::certify::Output;
use crate::error::{Exit, Result};
use crate::formats::notation;
use crate::formats::words::{counted, excerpt};
use crate::input::graphs::{self, Graphs};
use crate::input::queries::Questions;
use crate::run::Run;
use crate::solve::Route;
use crate::solve::graphs::Disguise;

/// Decide whether a state can be searched in K tests, or find the least K
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt solve K38 --k 7 --cert k38.cert     decide, and keep the proof
  qgt solve 16:12,17:10                   find the least number of tests
  qgt solve K95,95 --k 9 --store work     a long run that can be resumed
  qgt solve --batch queries.txt           many queries, one warm cache
  geng -c 7 | qgt solve --graph -         a row for each graph")]
pub struct Args {
    #[command(flatten)]
    question: QuestionArgs,
}

#[derive(clap::Args)]
pub struct QuestionArgs {
    /// The candidate pairs, such as K192, K95,94, 16:12,17:10 or F(8,7,4^2)
    #[arg(value_name = "STATE", required_unless_present = "source")]
    state: Vec<String>,

    /// The number of tests [default: the least that suffices]
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    pub k: Option<Budget>,

    /// Write the certificate here, compressed if the name ends in .zst
    #[arg(long, value_name = "FILE")]
    pub cert: Option<PathBuf>,

    /// Answer the queries in FILE, or `-`: a state and an optional number of tests on each line
    #[arg(long, value_name = "FILE", group = "source", conflicts_with = "state")]
    batch: Option<PathBuf>,

    /// With --batch or many graphs, leave a query unknown after this many seconds and go on to the next
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "source", conflicts_with = "state")]
    time_each: Option<Duration>,

    /// Take the candidate pairs from an edge list, a DIMACS file, or graph6 or sparse6 codes, or `-`
    #[arg(long, value_name = "FILE", group = "source", conflicts_with = "state")]
    graph: Option<PathBuf>,

    #[command(flatten)]
    graph_flags: GraphFlags,
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    args.question.answer(options, &Route::Fastest)?.print(options)
}

impl QuestionArgs {
    /// The certified report, for the caller to extend and print.
    pub fn answer(&self, options: &Options, route: &Route) -> Result<Report> {
        let inputs: Vec<PathBuf> = self.batch.iter().chain(&self.graph).cloned().collect();
        options.check_output(self.cert.as_deref(), &inputs)?;
        match (&self.batch, &self.graph) {
            (Some(path), _) => self.answer_batch(self.graph_flags.read_batch(path)?, options, route),
            (_, Some(path)) => match self.graph_flags.read(path)? {
                Graphs::One(input) => self.answer_graph(&input, options, route),
                Graphs::Stream(questions) => self.answer_batch(questions, options, route),
            },
            (None, None) => self.answer_state(options, route),
        }
    }

    fn answer_state(&self, options: &Options, route: &Route) -> Result<Report> {
        let subject = notation::subject(&self.state.join(" "))?;
        let output = Output::to(self.cert.as_deref());
        run_and_report(options, route, |run| {
            let mut report = self.decide(route, run, &subject, &output)?;
            report.field("state", subject.to_string());
            Ok(report)
        })
    }

    fn answer_batch(&self, mut questions: Questions, options: &Options, route: &Route) -> Result<Report> {
        for question in &mut questions.listed {
            question.budget = question.budget.or(self.k);
        }
        let output = Output::to(self.cert.as_deref());
        let mut report = run_and_report(options, route, |run| {
            batch::answer(run, &questions, route, self.time_each, &output)
        })?;
        report.add_assumptions(&questions.notes);
        Ok(report)
    }

    /// The verdict stands only if the subject that the verifier accepted has exactly the file's edges.
    fn answer_graph(&self, input: &graphs::NamedGraph, options: &Options, route: &Route) -> Result<Report> {
        let subject = input.subject();
        let output = Output { path: self.cert.clone(), names: input.names.clone() };
        run_and_report(options, route, |run| {
            let mut report = self.decide(route, run, &subject, &output)?;
            describe_graph(&mut report, &subject, &input.notes);
            Ok(report)
        })
    }

    /// Decides the subject in `--k` tests, or else finds its least budget.
    fn decide(&self, route: &Route, run: &mut Run, subject: &Subject, output: &Output) -> Result<Report> {
        match self.k {
            Some(budget) => outcome::decision(route, run, &Question::new(subject.clone(), budget), output),
            None => outcome::least_budget(route, run, subject, output),
        }
    }
}

fn describe_graph(report: &mut Report, graph: &Subject, notes: &[String]) {
    let (vertices, edges) = (graph.vertices(), graph.mass());
    let state = match graph {
        Subject::Graph(edges) => Disguise::of(edges).map(|disguise| disguise.subject().to_string()),
        _ => None,
    };
    let known_as = state.as_ref().map_or(String::new(), |state| format!(", which is {}", excerpt(state)));
    report.note(format!("graph: {} on {vertices} vertices{known_as}", counted(edges, "edge")));
    report.add_assumptions(notes);
    report.field("graph", json!({"vertices": vertices, "edges": edges, "state": state, "notes": notes}));
}
