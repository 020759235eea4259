//! `qgt solve`, and the arguments that `sat-solve` shares with it.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use qgt_engine::model::Budget;

use super::graph_flags::GraphFlags;
use super::options::{BuiltIn, seconds};
use super::outcome::{built_in_note, conclusions};
use super::report::Assumptions;
use super::{Options, Report, rows, stream};
use crate::api::batch::Manner;
use crate::api::decision::{Decision, GraphSize};
use crate::api::outcome::{Certificate, Outcome};
use crate::api::state::State;
use crate::error::{Exit, Result};
use crate::formats::notation::{self, Population};
use crate::formats::words::{counted, excerpt};
use crate::input::graphs::Graphs;
use crate::input::queries::Questions;
use crate::solve::sat::Solver;
use crate::solve::{LoadBasis, LoadSoFar};

/// Decide whether a state can be searched in K tests, or find the least K
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  qgt solve K38 --k 7 --cert k38.cert     decide, and keep the proof
  qgt solve 16:12,17:10                   find the least number of tests
  qgt solve K95,95 --k 9 --store work     a long run that can be resumed
  qgt solve K329 --k 11 --built-in        use the certificates that come with qgt
  qgt solve --batch queries.txt           many queries, one warm cache
  qgt solve --batch - --stream --json     an oracle: one answer for each line, at once
  geng -c 7 | qgt solve --graph -         a row for each graph")]
pub struct Args {
    #[command(flatten)]
    question: QuestionArgs,

    /// With --batch or --graph, answer each line before reading the next; a bad line gets an error line
    #[arg(long, requires = "source", conflicts_with_all = ["state", "columns", "graph_format", "TableFlags"])]
    stream: bool,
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

    #[command(flatten)]
    built_in: BuiltIn,
}

/// What the arguments ask about.
enum Asked {
    /// With what was assumed in reading it.
    One(State, Vec<String>),
    Many(Questions),
}

pub fn run(args: &Args, options: &Options) -> Result<Exit> {
    if args.stream {
        return args.question.answer_each(options);
    }
    args.question.answer(options, None)?.0.print(options)
}

impl QuestionArgs {
    /// The report, for the caller to extend and print, and the certificate that it describes.
    pub fn answer(
        &self,
        options: &Options,
        solver: Option<Arc<Solver>>,
    ) -> Result<(Report, Option<Certificate>)> {
        options.check_output(self.cert.as_deref(), &self.inputs())?;
        let asked = self.read()?;
        let mut prover =
            options.with_built_in(self.built_in.built_in).prover_with(solver, self.cert.as_deref())?;
        match asked {
            Asked::One(state, notes) => {
                let mut outcome = match self.k {
                    Some(tests) => prover.solve(&state, tests)?,
                    None => prover.least_budget(&state)?,
                };
                outcome.answer.graph.iter_mut().for_each(|graph| graph.notes.clone_from(&notes));
                Ok((decision_report(&outcome, self.k), outcome.certificate))
            }
            Asked::Many(mut questions) => {
                questions.listed.iter_mut().for_each(|question| question.budget = question.budget.or(self.k));
                rows::answer(&mut prover, &questions, self.manner(), options)
            }
        }
    }

    fn answer_each(&self, options: &Options) -> Result<Exit> {
        let inputs = self.inputs();
        options.check_output(self.cert.as_deref(), &inputs)?;
        let prover = options.with_built_in(self.built_in.built_in).prover(self.cert.as_deref())?;
        stream::run(prover, &inputs[0], self.k, self.manner(), options)
    }

    /// The one file of `--batch` or `--graph`, if there is one.
    fn inputs(&self) -> Vec<PathBuf> {
        self.batch.iter().chain(&self.graph).cloned().collect()
    }

    fn manner(&self) -> Manner {
        Manner { time_each: self.time_each, are_graphs: self.graph.is_some() }
    }

    fn read(&self) -> Result<Asked> {
        Ok(match (&self.batch, &self.graph) {
            (Some(path), _) => Asked::Many(self.graph_flags.read_batch(path)?),
            (_, Some(path)) => match self.graph_flags.read(path)? {
                Graphs::One(input) => {
                    let state = State { population: Population::from(&input.subject()), names: input.names };
                    Asked::One(state, input.notes)
                }
                Graphs::Stream(questions) => Asked::Many(questions),
            },
            (None, None) => Asked::One(self.state.join(" ").parse()?, Vec::new()),
        })
    }
}

/// `asked` is the number of tests that was asked about, if one was.
fn decision_report(outcome: &Outcome<Decision>, asked: Option<Budget>) -> Report {
    let mut notes = conclusions(outcome);
    if let (None, Some(least)) = (asked, outcome.k) {
        notes.push(format!("least budget: {}", counted(least, "test")));
    } else if let (Some(bounds), Some(load)) = (outcome.bounds, outcome.load) {
        notes.extend(bounds.in_words().map(|bounds| format!("bounds: {bounds}")));
        notes.push(load_in_words(load));
    }
    notes.extend(built_in_note(&outcome.built_in));
    if let Some(GraphSize { vertices, edges, state, notes: assumed }) = &outcome.graph {
        let known_as = state.as_ref().map_or(String::new(), |state| format!(", which is {}", excerpt(state)));
        notes.push(format!("graph: {} on {vertices} vertices{known_as}", counted(edges, "edge")));
        notes.extend_from_slice(assumed);
    }
    let mut report = Report::of(outcome, notes);
    if let Some(graph) = &outcome.graph {
        report.with(&Assumptions { notes: &graph.notes });
    }
    report
}

fn load_in_words(LoadSoFar { value, basis, budget }: LoadSoFar) -> String {
    let tests = counted(budget, "test");
    let place = match basis {
        LoadBasis::State => format!("in {tests}"),
        LoadBasis::Child(part) => format!("for {part} in {tests}, the lightest open child"),
        LoadBasis::Mass => format!("in {tests}, by the number of pairs alone"),
    };
    format!("load: at least {:.3} {place}", (value * 1000.0).floor() / 1000.0)
}
