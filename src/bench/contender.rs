//! The ways of solving that a benchmark compares.

use itertools::{Itertools, iproduct};
use qgt_encodings::{Backend, Switches};
use qgt_engine::model::Budget;

use crate::error::{Error, Result};
use crate::formats::notation::{self, MAX_WRITTEN_BUDGET};
use crate::solve::sat::{self, Configuration, Encoding};

/// One way to answer the instances.
pub struct Contender {
    /// What the tables call it.
    pub name: String,
    /// `None` is the native search.
    pub configuration: Option<Configuration>,
}

/// The lists whose combinations are compared.
pub struct Lineup {
    /// `native`, or an encoding with settings of its own, as in `cut/3/cadical/no-prices`.
    pub entries: Vec<String>,
    /// The solvers of an entry that names none.
    pub backends: Vec<Backend>,
    /// The depths of an entry that names none.
    pub depths: Vec<Budget>,
    /// The constraints that an entry starts from.
    pub switches: Switches,
}

impl Lineup {
    /// The distinct combinations, in the order of the entries.
    pub fn contenders(&self) -> Result<Vec<Contender>> {
        let entries = self.entries.iter().map(|entry| self.configurations(&entry.to_lowercase()));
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
        let encoding =
            Encoding::named(first).ok_or_else(|| unknown(first, "native, cut, ilp, count or vertex"))?;
        let (mut backends, mut depths, mut switches) =
            (self.backends.clone(), self.depths.clone(), self.switches);
        for word in words {
            let listed = self.backends.iter().find(|backend| backend.name().eq_ignore_ascii_case(word));
            match (word, notation::budget(word)) {
                ("no-symmetry", _) => switches.symmetry = false,
                ("no-prices", _) => switches.prices = false,
                ("microlp", _) if encoding == Encoding::Ilp => backends = vec![Backend::default()],
                (_, Ok(depth)) => depths = vec![depth],
                _ => match sat::linked(word)
                    .filter(|it| it.is_ok() || listed.is_none())
                    .transpose()?
                    .or(listed.cloned())
                {
                    Some(backend) if suits(&backend, encoding) => backends = vec![backend],
                    _ => {
                        return Err(unknown(
                            word,
                            "a depth, a back end of that encoding, no-symmetry or no-prices",
                        ));
                    }
                },
            }
        }
        // In place of a solver that cannot take the encoding, its default runs.
        backends.iter_mut().filter(|it| !suits(it, encoding)).for_each(|it| *it = Backend::default());
        if backends.is_empty() {
            backends.push(Backend::default());
        }
        if depths.is_empty() {
            depths.push(MAX_WRITTEN_BUDGET);
        }
        Ok(iproduct!(backends, depths)
            .map(|(backend, depth)| Some(Configuration::at_depth(encoding, depth, backend, switches)))
            .collect())
    }
}

fn suits(backend: &Backend, encoding: Encoding) -> bool {
    if encoding == Encoding::Ilp { backend.takes_programs() } else { !backend.takes_only_programs() }
}

/// The encoding, and the settings that differ from the benchmark's defaults.
fn label(Configuration { encoding, depth, backend, switches, .. }: &Configuration) -> String {
    let words = [
        Some(encoding.to_string()),
        (*depth < MAX_WRITTEN_BUDGET).then(|| depth.to_string()),
        (*backend != Backend::default()).then(|| backend.name().to_owned()),
        (!switches.symmetry).then(|| "no-symmetry".to_owned()),
        (!switches.prices).then(|| "no-prices".to_owned()),
    ];
    words.into_iter().flatten().join("/")
}
