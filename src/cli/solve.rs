//! `qgt solve`, and the query that `sat-solve` shares with it.

use std::path::PathBuf;
use std::time::Duration;

use qgt_engine::control::Stop;
use qgt_engine::model::Budget;
use qgt_engine::proof::Verdict;
use qgt_engine::search::Settings;

use super::batch;
use crate::error::{Exit, Result};
use crate::formats::queries;
use crate::formats::text::Text;
use crate::graphs;
use crate::notation::{self, Problem};
use crate::run::{Options, Output, Report, Run, seconds};

/// Decide whether a state can be searched in K tests, or find the least K
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt solve K38 --k 7 --cert k38.cert     decide, and keep the proof
  qgt solve 16:12,17:10                   find the least number of tests
  qgt solve K95,95 --k 9 --store work     a long run that can be resumed
  qgt solve --batch queries.txt           many queries, one warm cache")]
pub struct Args {
    #[command(flatten)]
    query: Query,
}

#[derive(clap::Args)]
pub struct Query {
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

    /// With --batch, leave a query unknown after this many seconds and go on to the next
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "batch", conflicts_with = "state")]
    time_each: Option<Duration>,

    /// Take the candidate pairs from an edge list, a DIMACS file or a graph6 file, or `-`
    #[arg(long, value_name = "FILE", group = "source", conflicts_with = "state")]
    graph: Option<PathBuf>,

    #[command(flatten)]
    layout: graphs::read::Layout,
}

/// How a command finds its unverified answer to one question.
pub type Route<'a> = &'a dyn Fn(&mut Run, &Problem, Budget) -> Result<Verdict, Stop>;

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    args.query.answer(options, options.settings(), &fastest_route, None)?.print(options)
}

pub fn fastest_route(run: &mut Run, problem: &Problem, budget: Budget) -> Result<Verdict, Stop> {
    crate::plan::shortcut(&mut run.engine, problem, budget)?.map_or_else(|| run.decide(problem, budget), Ok)
}

impl Query {
    /// The certified report, for the caller to extend and print.
    pub fn answer(
        &self,
        options: &Options,
        settings: Settings,
        route: Route,
        graph_solver: Option<&dyn graphs::Solver>,
    ) -> Result<Report> {
        options.check_output(self.cert.as_deref(), self.batch.as_slice())?;
        let output = Output::to(self.cert.as_deref());
        if let Some(path) = &self.batch {
            let mut queries = queries::parse(&Text::read(path)?)?;
            queries.iter_mut().for_each(|query| query.budget = query.budget.or(self.k));
            return Run::report(options, settings, |run| {
                batch::answer(run, &queries, route, self.time_each, &output)
            });
        }
        if let Some(path) = &self.graph {
            options.check_output(self.cert.as_deref(), self.graph.as_slice())?;
            let input = graphs::read::read(&Text::read(path)?, &self.layout)?;
            return Run::report(options, settings, |run| {
                graphs::answer(run, &input, self.k, &output, route, graph_solver)
            });
        }
        let problem: Problem = self.state.join(" ").parse()?;
        Run::report(options, settings, |run| {
            let mut report = match self.k {
                Some(budget) => {
                    let found = route(run, &problem, budget);
                    run.answer(problem.subject(), budget, found, &output)?
                }
                None => {
                    run.least_budget(&problem.subject(), &output, |run, budget| route(run, &problem, budget))?
                }
            };
            report.field("state", problem.to_string());
            Ok(report)
        })
    }
}
