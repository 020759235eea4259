//! Where `play` and `export` get their strategy and their item names.

mod item_flags;

use std::path::{Path, PathBuf};

use qgt_engine::model::Budget;
use qgt_engine::proof::Subject;

use self::item_flags::ItemFlags;
use super::options::Cold;
use super::outcome::built_in_note;
use super::{Options, console};
use crate::certify;
use crate::error::{Error, Result};
use crate::formats::notation::{self, MAX_WRITTEN_SHORE, Population};
use crate::formats::words::excerpt;
use crate::input::items::ItemList;
use crate::strategy::{Names, Playbook};

#[derive(clap::Args)]
pub struct StrategyFlags {
    /// A certificate or a tree, or a state such as K38 to solve now [default: every pair of the --items]
    #[arg(value_name = "CERT|STATE", required_unless_present = "items")]
    source: Option<PathBuf>,

    /// The number of tests allowed [default: as few as `qgt plan` reaches]
    #[arg(short, long, value_parser = notation::budget, allow_negative_numbers = true)]
    k: Option<Budget>,

    /// Use the certificate's best strategy for this state, which may be smaller than what it claims
    #[arg(long, value_name = "STATE")]
    state: Option<String>,

    #[command(flatten)]
    items: ItemFlags,

    #[command(flatten)]
    cold: Cold,
}

impl StrategyFlags {
    /// A verified strategy, and where its names come from if that is `--items`.
    pub fn load(&self, options: &Options) -> Result<(Playbook, Option<String>)> {
        self.load_unless(options, |_| Ok(None))
    }

    /// The same, unless `recorded` has the strategy that an earlier sitting followed on this population.
    pub fn load_unless(
        &self,
        options: &Options,
        recorded: impl FnOnce(&Population) -> Result<Option<Playbook>>,
    ) -> Result<(Playbook, Option<String>)> {
        let list = self.items.read()?;
        let mut playbook = match self.written(list.as_ref())? {
            Some(population) => {
                check_count(list.as_ref(), &population, "; leave out the state to plan for all of them")?;
                recorded(&population)?.map_or_else(|| self.solve(population, options), Ok)?
            }
            None => {
                let read = self.read(options)?;
                match recorded(&read.population)? {
                    Some(mut earlier) => {
                        earlier.names = read.names;
                        earlier
                    }
                    None => read,
                }
            }
        };
        let Some(list) = list else { return Ok((playbook, None)) };
        let count = list.names.len();
        let advice = match playbook.population.subject() {
            &Subject::Clique(items) if count < items as usize => {
                format!("; --state K{count} uses it on fewer")
            }
            _ => String::new(),
        };
        check_count(Some(&list), &playbook.population, &advice)?;
        (playbook.names, playbook.plates, playbook.notes) =
            (Names::Given(list.names), list.plates, list.notes);
        Ok((playbook, Some(list.origin)))
    }

    /// The files that may be read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.source.iter().chain(&self.items.items).cloned().collect()
    }

    /// Whether the source is a certificate in which no state is chosen.
    pub fn is_whole_certificate(&self) -> bool {
        self.state.is_none() && matches!(self.written(None), Ok(None))
    }

    /// The state to solve, or `None` if the source is a certificate.
    fn written(&self, list: Option<&ItemList>) -> Result<Option<Population>> {
        let written = match &self.source {
            Some(path) if path.exists() || path == Path::new("-") => return Ok(None),
            Some(path) => match path.to_string_lossy() {
                text if text.contains(['.', '/']) => return Ok(None),
                text => text.parse().map_err(|error| {
                    Error::input(format!("there is no file `{}`, and it is a {error}", excerpt(&text)))
                })?,
            },
            None => match u32::try_from(list.map_or(0, |list| list.names.len())) {
                Ok(items @ 2..=MAX_WRITTEN_SHORE) => Population::from(&Subject::Clique(items)),
                _ => return Err(Error::input(format!("--items needs from 2 to {MAX_WRITTEN_SHORE} names"))),
            },
        };
        match self.state {
            Some(_) => Err(Error::input("--state chooses within a certificate, and none was given")),
            None => Ok(Some(written)),
        }
    }

    fn read(&self, options: &Options) -> Result<Playbook> {
        let wanted = self.state.as_deref().map(str::parse::<Population>).transpose()?;
        let path = self.source.as_deref().unwrap_or(Path::new("-"));
        let playbook = Playbook::choose(certify::load_linked(path, &options.for_run())?, wanted)?;
        match self.k {
            Some(k) if k < playbook.budget => Err(Error::input(format!(
                "the certificate solves {}, which is more than --k {k}",
                playbook.title()
            ))),
            _ => Ok(playbook),
        }
    }

    fn solve(&self, population: Population, options: &Options) -> Result<Playbook> {
        let mut prover = options.with_built_in(!self.cold.cold).prover(None)?;
        let (playbook, built_in) = prover.playbook(&population.into(), self.k)?;
        if let Some(note) = built_in_note(&built_in) {
            console::remark(format_args!("note: {note}; --cold does without"));
        }
        Ok(playbook)
    }
}

fn check_count(list: Option<&ItemList>, population: &Population, advice: &str) -> Result<()> {
    match list {
        Some(list) if list.names.len() as u64 != population.items() => {
            Err(Error::input(list.miscount(population.items(), advice)))
        }
        _ => Ok(()),
    }
}
