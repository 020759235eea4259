//! Running every contender on every instance, each from cold.

use std::sync::Arc;
use std::time::Duration;

use indicatif::ProgressBar;
use itertools::Itertools;
use qgt_encodings::Backend;
use qgt_engine::control::Stop;
use qgt_engine::proof::Question;
use serde::{Serialize, Serializer};

use super::clock::Clock;
use super::contender::Contender;
use super::suite::Instance;
use crate::certify::{self, Output};
use crate::error::{Error, Result};
use crate::run::{Run, RunOptions};
use crate::solve::Route;
use crate::solve::sat::{Configuration, Encoding, Solver};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Accepted by the verifier within the limit.
    Solvable(bool),
    /// The time or the memory ran out.
    Limit,
    /// The contender cannot take an instance of this size.
    TooLarge,
    /// A solver failed, or the verifier rejected its answer.
    Error,
}

impl Ending {
    /// What the tables call it.
    pub fn word(self) -> &'static str {
        match self {
            Ending::Solvable(true) => "solvable",
            Ending::Solvable(false) => "unsolvable",
            Ending::Limit => "unknown",
            Ending::TooLarge => "too-large",
            Ending::Error => "error",
        }
    }
}

impl Serialize for Ending {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.word())
    }
}

/// One contender on one instance. The fields are the columns of the CSV output.
#[derive(Serialize)]
pub struct Measurement {
    /// The subject, in the notation of states.
    pub state: String,
    /// The number of tests.
    pub k: u32,
    /// The name of the contender.
    pub contender: String,
    /// How the run ended.
    pub verdict: Ending,
    /// What the suite says, if anything.
    pub expected: Option<Ending>,
    /// By the clock of the rules, verification included.
    pub seconds: f64,
    /// How often a SAT or ILP solver was called.
    pub solver_calls: u64,
    /// The wall time inside those calls.
    pub solver_seconds: f64,
    /// The variables of all those calls.
    pub variables: u64,
    /// Their clauses or constraints.
    pub clauses: u64,
    /// The size of the certificate, if there is one.
    pub certificate_bytes: Option<u64>,
    /// The size of the solvers' DRAT proofs, if they were measured.
    pub drat_bytes: Option<u64>,
}

/// One contender on the whole suite.
#[derive(Serialize)]
pub struct Score {
    /// Its name.
    pub contender: String,
    /// The instances that it answered, with yes or no.
    pub solved: usize,
    /// The instances that it tried.
    pub instances: usize,
    /// The mean time, with twice the limit for each instance that was not solved.
    pub par2: f64,
    /// The times of the solved instances, rising.
    #[serde(skip)]
    pub times: Vec<f64>,
}

/// What holds for every run.
#[derive(Clone, Copy, Serialize)]
pub struct Rules {
    /// The time allowed, verification included.
    #[serde(rename = "limit_seconds", serialize_with = "as_seconds")]
    pub limit: Duration,
    /// What that time and the run's own are measured in.
    pub clock: Clock,
    /// Whether a run also writes its evidence.
    #[serde(skip)]
    pub drat: bool,
}

impl Rules {
    /// The limit with its unit.
    pub fn limit_in_words(&self) -> String {
        format!("{} {}", self.limit.as_secs_f64(), self.clock.unit())
    }
}

fn as_seconds<S: Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(time.as_secs_f64())
}

/// Everything that a benchmark measured.
#[derive(Serialize)]
pub struct Results {
    /// What held for every run.
    #[serde(flatten)]
    pub rules: Rules,
    /// Instance after instance, each with every contender.
    pub runs: Vec<Measurement>,
    /// One for each contender, in their order.
    pub scores: Vec<Score>,
    /// Disagreements and errors.
    pub failures: Vec<String>,
    /// Whether a signal ended the benchmark early.
    pub interrupted: bool,
    /// What was assumed in reading the suites.
    pub notes: Vec<String>,
}

impl Results {
    fn score_runs(&self) -> Vec<Score> {
        let score = |name: &String| {
            let runs = self.runs.iter().filter(|run| run.contender == *name);
            let solved = runs.clone().filter(|run| matches!(run.verdict, Ending::Solvable(_)));
            let times = solved.map(|run| run.seconds).sorted_by(f64::total_cmp).collect_vec();
            let instances = runs.count();
            let penalty = 2.0 * self.rules.limit.as_secs_f64() * (instances - times.len()) as f64;
            let par2 = rounded((times.iter().sum::<f64>() + penalty) / instances as f64);
            Score { contender: name.clone(), solved: times.len(), instances, par2, times }
        };
        self.runs.iter().map(|run| &run.contender).unique().map(score).collect()
    }

    /// Runs one instance. If it is interrupted, none of its runs counts.
    fn add(&mut self, instance: &Instance, contenders: &[Contender], options: &RunOptions) -> Result<()> {
        let title = format!("{} in {}", instance.question.subject, instance.question.budget);
        let mut runs = vec![];
        for contender in contenders {
            let (run, error) = measure_one(instance, contender, self.rules, options)?;
            match error {
                Some(Error::Stopped(Stop::Interrupted)) => {
                    self.interrupted = true;
                    return Ok(());
                }
                Some(error) if run.verdict == Ending::Error => {
                    self.failures.push(format!("{title}: {}: {error}", contender.name))
                }
                _ => {}
            }
            runs.push(run);
        }
        let says = |solvable| {
            let names = runs
                .iter()
                .filter(|run| run.verdict == Ending::Solvable(solvable))
                .map(|run| &*run.contender);
            names.chain((instance.expected == Some(solvable)).then_some("the suite")).join(", ")
        };
        let (yes, no) = (says(true), says(false));
        if !yes.is_empty() && !no.is_empty() {
            self.failures.push(format!("disagreement on {title}: solvable for {yes}; unsolvable for {no}"));
        }
        self.runs.extend(runs);
        Ok(())
    }
}

/// Runs every contender on every instance, until a signal comes.
pub fn measure(
    instances: &[Instance],
    contenders: &[Contender],
    rules: Rules,
    options: &RunOptions,
) -> Result<Results> {
    let bar = if options.progress { ProgressBar::new(instances.len() as u64) } else { ProgressBar::hidden() };
    let options = RunOptions {
        time_limit: (rules.clock == Clock::Wall).then_some(rules.limit),
        grace: Some(Duration::ZERO),
        progress: false,
        ..options.clone()
    };
    let mut results =
        Results { rules, runs: vec![], scores: vec![], failures: vec![], interrupted: false, notes: vec![] };
    for instance in bar.wrap_iter(instances.iter()) {
        results.add(instance, contenders, &options)?;
        if results.interrupted {
            break;
        }
    }
    bar.finish_and_clear();
    Ok(Results { scores: results.score_runs(), ..results })
}

/// The measurement, and the reason if it has no verdict.
fn measure_one(
    instance: &Instance,
    contender: &Contender,
    Rules { limit, clock, drat }: Rules,
    options: &RunOptions,
) -> Result<(Measurement, Option<Error>)> {
    let mut configuration = contender.configuration.clone();
    if let (Clock::Cpu, Some(Configuration { backend: Backend::Command(command), .. })) =
        (clock, &mut configuration)
    {
        *command = command.clone().within(limit);
    }
    let reads_clauses =
        |chosen: &Configuration| chosen.encoding != Encoding::Ilp && !chosen.backend.takes_rows();
    let has_proofs = drat && configuration.as_ref().is_some_and(reads_clauses);
    let leftovers = &options.supervisor.leftovers;
    let scratch =
        has_proofs.then(|| leftovers.temporary(tempfile::tempdir)).transpose().map_err(Error::failure)?;
    let evidence = scratch.as_ref().map(|scratch| scratch.path());
    let solver =
        configuration.map(|chosen| Solver::new(chosen, evidence, leftovers).map(Arc::new)).transpose()?;
    let route = solver.clone().map_or(Route::Search, Route::Solver);

    let (stopwatch, mut elapsed) = (clock.start(), Duration::ZERO);
    let outcome = route.execute(options, |run| {
        let _enforced = clock.enforce(stopwatch, limit, run.control().clone())?;
        let certified = solve(&route, run, &instance.question);
        elapsed = stopwatch();
        certified
    });
    let verdict = match &outcome {
        // A solver that the system has ended at the limit leaves no answer.
        Ok(_) | Err(Error::Stopped(Stop::Failed(_))) if elapsed > limit => Ending::Limit,
        Ok((solvable, _)) => Ending::Solvable(*solvable),
        Err(Error::Stopped(Stop::TimeLimit | Stop::MemoryLimit)) => Ending::Limit,
        Err(Error::Stopped(Stop::TooLarge(_))) => Ending::TooLarge,
        Err(_) => Ending::Error,
    };
    let statistics = solver.as_ref().map(|solver| solver.statistics()).unwrap_or_default();
    let measurement = Measurement {
        state: instance.question.subject.to_string(),
        k: instance.question.budget,
        contender: contender.name.clone(),
        verdict,
        expected: instance.expected.map(Ending::Solvable),
        seconds: rounded(elapsed.as_secs_f64()),
        solver_calls: statistics.calls,
        solver_seconds: rounded(statistics.time.as_secs_f64()),
        variables: statistics.variables,
        clauses: statistics.clauses,
        certificate_bytes: outcome.as_ref().ok().map(|&(_, bytes)| bytes),
        drat_bytes: solver.and_then(|solver| Some(solver.evidence.as_ref()?.proof_bytes())),
    };
    Ok((measurement, outcome.err()))
}

/// The verified verdict, and the size of its certificate.
fn solve(route: &Route, run: &mut Run, question: &Question) -> Result<(bool, u64)> {
    let verdict = route.decide(run, question)?;
    let certified = certify::verdict(run, question, verdict, &Output::default())?;
    Ok((verdict.solvable, certified.bytes.len() as u64))
}

fn rounded(seconds: f64) -> f64 {
    (seconds * 1e4).round() / 1e4
}
