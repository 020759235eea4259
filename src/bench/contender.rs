//! The ways of solving that a benchmark compares.

use clap::ValueEnum;
use itertools::{Itertools, iproduct};
use qgt_encodings::{Backend, SolverCommand};
use qgt_engine::model::Budget;

use crate::error::{Error, Result};
use crate::notation::{self, MAX_BUDGET};
use crate::sat::{BackendName, Configuration, Encoding, SwitchFlags};

pub struct Contender {
    pub name: String,
    /// `None` is the native search.
    pub configuration: Option<Configuration>,
}

#[derive(clap::Args)]
pub struct Lineup {
    /// What to compare. An encoding may carry its own settings, as in cut/3/cadical/no-prices
    #[arg(long, visible_alias = "encodings", value_name = "LIST", value_delimiter = ',')]
    #[arg(default_value = "native,cut,ilp,count,vertex")]
    encoding: Vec<String>,

    /// Run each SAT encoding on these linked solvers [default: varisat]
    #[arg(
        long,
        visible_alias = "backends",
        value_name = "LIST",
        value_delimiter = ',',
        value_enum,
        ignore_case = true
    )]
    backend: Vec<BackendName>,

    /// Run each SAT encoding on this outside solver; may be repeated
    #[arg(long, value_name = "COMMAND")]
    solver_command: Vec<SolverCommand>,

    /// Run each encoding at these depths [default: the instance's own k]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = notation::budget)]
    sat_depth: Vec<Budget>,

    #[command(flatten)]
    switches: SwitchFlags,
}

impl Lineup {
    pub fn contenders(&self) -> Result<Vec<Contender>> {
        let entries = self.encoding.iter().map(|entry| self.configurations(&entry.to_lowercase()));
        let mut contenders: Vec<Contender> = vec![];
        for configuration in entries.flatten_ok() {
            let configuration = configuration?;
            if contenders.iter().all(|other| other.configuration != configuration) {
                let name = configuration.as_ref().map_or("native".to_owned(), label);
                // Two outside solvers may be one program with different arguments.
                let is_taken = contenders.iter().any(|other| other.name == name);
                let name = if is_taken { format!("{name}#{}", contenders.len() + 1) } else { name };
                contenders.push(Contender { name, configuration });
            }
        }
        Ok(contenders)
    }

    /// Settings that the entry leaves open range over the lists of the other flags.
    fn configurations(&self, entry: &str) -> Result<Vec<Option<Configuration>>> {
        if entry.trim() == "native" {
            return Ok(vec![None]);
        }
        let unknown =
            |word: &str, expected: &str| Error::input(format!("`{word}` in --encoding is not {expected}"));
        let mut words = entry.split('/').map(str::trim);
        let first = words.next().unwrap_or_default();
        let encoding = Encoding::from_str(first, true)
            .map_err(|_| unknown(first, "native, cut, ilp, count or vertex"))?;
        let (mut backends, mut depths, mut switches) =
            (self.backends()?, self.sat_depth.clone(), self.switches.switches());
        for word in words {
            match (word, notation::budget(word), BackendName::from_str(word, true)) {
                ("no-symmetry", ..) => switches.symmetry = false,
                ("no-prices", ..) => switches.prices = false,
                (_, Ok(depth), _) => depths = vec![depth],
                (_, _, Ok(name)) if encoding != Encoding::Ilp => backends = vec![name.backend()?],
                _ => {
                    return Err(unknown(
                        word,
                        "a depth, a back end of a SAT encoding, no-symmetry or no-prices",
                    ));
                }
            }
        }
        if encoding == Encoding::Ilp || backends.is_empty() {
            backends = vec![Backend::default()];
        }
        if depths.is_empty() {
            depths.push(MAX_BUDGET);
        }
        Ok(iproduct!(backends, depths)
            .map(|(backend, depth)| Some(Configuration { encoding, depth, backend, switches }))
            .collect())
    }

    fn backends(&self) -> Result<Vec<Backend>> {
        let outside = self.solver_command.iter().cloned().map(Backend::Command).map(Ok);
        self.backend.iter().map(|name| name.backend()).chain(outside).collect()
    }
}

/// The encoding, and the settings that differ from the benchmark's defaults.
fn label(Configuration { encoding, depth, backend, switches }: &Configuration) -> String {
    let words = [
        Some(encoding.to_string()),
        (*depth < MAX_BUDGET).then(|| depth.to_string()),
        (*backend != Backend::default()).then(|| backend.name().to_owned()),
        (!switches.symmetry).then(|| "no-symmetry".to_owned()),
        (!switches.prices).then(|| "no-prices".to_owned()),
    ];
    words.into_iter().flatten().join("/")
}
