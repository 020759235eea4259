//! The options that every command takes.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::{progress, watchdog};
use crate::api::prover::Prover;
use crate::error::Result;
use crate::run::{LpBackend, Parameters, RunOptions, Supervisor};
use crate::solve::sat::Solver;

const MAX_THREADS: i64 = 4096;

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Options of every command")]
pub struct Options {
    /// Use this many threads; one is deterministic [default: every core]
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    pub threads: Option<u16>,

    /// Stop after this many seconds, and report the bounds reached
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,

    /// Time past --time-limit in which to verify the bounds reached [default: 1.2]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub grace: Option<Duration>,

    /// Keep resident memory under this size, such as 800M or 4G: evict caches, or else stop. Under a cgroup's limit,
    /// the default is nine tenths of that
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes, allow_hyphen_values = true)]
    pub memory_limit: Option<u64>,

    /// Keep everything proved in this directory, and resume from it
    #[arg(long, global = true, value_name = "DIR")]
    pub store: Option<PathBuf>,

    /// Use the results of this certificate or folder, and verify those used; may be repeated
    #[arg(long, global = true, value_name = "PATH")]
    pub lemmas: Vec<PathBuf>,

    /// Write a certificate that cites its lemmas in place of copying their proofs
    #[arg(long, global = true)]
    pub cite_lemmas: bool,

    /// See [`RunOptions::assumed`]. A command sets it, and no flag.
    #[arg(skip)]
    pub assumed: Option<PathBuf>,

    /// See [`RunOptions::built_in`]. A command sets it, from a flag of its own.
    #[arg(skip)]
    pub built_in: bool,

    /// How the watchdog reaches every run.
    #[arg(skip)]
    pub supervisor: Arc<Supervisor>,

    /// The solver of the linear programs that propose prices
    #[arg(long, global = true, value_enum, default_value_t, ignore_case = true)]
    pub lp: Lp,

    /// Set a parameter of the search; may be repeated. `qgt options` lists them
    #[arg(short = 'C', long = "set", global = true, value_name = "KEY=VALUE", value_parser = setting)]
    pub settings: Vec<(String, String)>,

    /// Print one JSON object in place of the summary
    #[arg(long, global = true)]
    pub json: bool,

    /// Exit with 10 for solvable, 20 for unsolvable and 0 for unknown
    #[arg(long, global = true)]
    pub sat_exit_codes: bool,
}

#[derive(ValueEnum, Clone, Copy, Debug, Default)]
pub enum Lp {
    #[default]
    Native,
    GoodLp,
}

impl Options {
    /// The part that the layers below the command line see. Progress is shown on a terminal.
    pub fn for_run(&self) -> RunOptions {
        RunOptions {
            threads: self.threads,
            time_limit: self.time_limit,
            grace: self.grace,
            memory_limit: self.memory_limit.or_else(watchdog::default_memory_limit),
            store: self.store.clone(),
            lemmas: self.lemmas.clone(),
            cite_lemmas: self.cite_lemmas,
            assumed: self.assumed.clone(),
            lp: match self.lp {
                Lp::Native => LpBackend::Native,
                Lp::GoodLp => LpBackend::GoodLp,
            },
            parameters: self.parameters(),
            progress: io::stderr().is_terminal(),
            observer: Some(progress::observer()),
            built_in: self.built_in,
            supervisor: self.supervisor.clone(),
            ..RunOptions::default()
        }
    }

    /// The defaults, as -C has changed them.
    pub fn parameters(&self) -> Parameters {
        let mut parameters = Parameters::default();
        for (key, value) in &self.settings {
            parameters.set(key, value).expect("the setting was checked when it was read");
        }
        parameters
    }

    /// A prover that writes the certificate of its answer to `certificate`, which must not replace a lemma.
    pub fn prover(&self, certificate: Option<&Path>) -> Result<Prover> {
        self.prover_with(None, certificate)
    }

    /// The same with a solver.
    pub fn prover_with(&self, solver: Option<Arc<Solver>>, certificate: Option<&Path>) -> Result<Prover> {
        self.check_output(certificate, &[])?;
        let mut prover = Prover::in_process(self.for_run(), solver)?;
        prover.certificate_path = certificate.map(Path::to_owned);
        Ok(prover)
    }

    /// The same options, with or without the built-in certificates.
    pub fn with_built_in(&self, built_in: bool) -> Options {
        Options { built_in, ..self.clone() }
    }

    /// See [`RunOptions::check_output`].
    pub fn check_output(&self, path: Option<&Path>, inputs: &[PathBuf]) -> Result<()> {
        self.for_run().check_output(path, inputs)
    }
}

/// The flag of the commands that are cold unless they are told otherwise.
#[derive(Args)]
pub struct BuiltIn {
    /// Use the certificates that are built into qgt, and verify again what is used
    #[arg(long)]
    pub built_in: bool,
}

/// The flag of the commands that use the built-in certificates unless they are told otherwise.
#[derive(Args)]
pub struct Cold {
    /// Use none of the certificates that are built into qgt
    #[arg(long)]
    pub cold: bool,

    /// Use them, as without --cold
    #[arg(long, conflicts_with = "cold")]
    built_in: bool,
}

fn setting(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE; `qgt options` lists the keys")?;
    Parameters::default().set(key, value)?;
    Ok((key.to_owned(), value.to_owned()))
}

/// Reads a time such as `30`, `0.5` or `2s`.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().trim_end_matches('s').parse().ok().filter(|&seconds| seconds <= 1e9);
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds from 0 to 1e9, such as 30 or 0.5".to_owned())
}

/// Units are powers of 1024. A bare number is bytes.
fn bytes(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let shift = match unit {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        "t" | "tb" | "tib" => Some(40),
        _ => None,
    };
    let size = number.trim().parse::<f64>().ok().zip(shift).map(|(number, shift)| number * 2f64.powi(shift));
    let size = size.filter(|size| (2f64.powi(20)..2f64.powi(60)).contains(size));
    size.map(|size| size as u64)
        .ok_or_else(|| "expected a size of at least 1M, such as 800M or 4G".to_owned())
}
