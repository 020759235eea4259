//! `qgt play --simulate`.

use std::io::Cursor;

use itertools::Itertools;

use super::dialogue::{Dialogue, Person, Robot};
use super::input::Input;
use crate::cli::{Options, Report};
use crate::error::{Exit, Result};
use crate::formats::words::counted;
use crate::strategy::simulation::{Simulation, Suspects, answers_for, simulate};
use crate::strategy::{Item, Playbook, Session};

pub fn run(playbook: &Playbook, suspects: &str, options: &Options) -> Result<Exit> {
    let sample = match Suspects::parse(suspects, playbook)? {
        Suspects::One(pair) => return show(playbook, pair, options),
        Suspects::Many(sample) => sample,
    };
    let simulation = match simulate(playbook, sample, &options.for_run().control()) {
        Ok(simulation) => simulation,
        Err(error) => return Report::unknown(error.into_limit()?).print(options),
    };
    let Simulation { pairs, most_tests, mean_tests, pairs_by_tests, .. } = &simulation;
    let which =
        sample.map_or(format!("all {}", counted(pairs, "pair")), |count| counted(count, "random pair"));
    let most = counted(most_tests, "test");
    let mut report = Report::new("IDENTIFIED", Exit::Success);
    report.note(format!("strategy: {}", playbook.title())).add_assumptions(&playbook.notes);
    report.note(format!("identified {which} in at most {most}, {mean_tests:.2} on average"));
    for (tests, pairs) in pairs_by_tests.iter().enumerate().filter(|&(_, &pairs)| pairs > 0) {
        report.note(format!("{:>9}: {}", counted(tests, "test"), counted(pairs, "pair")));
    }
    report.with(&simulation).print(options)
}

/// The dialogue that one pair gives.
fn show(playbook: &Playbook, pair: [Item; 2], options: &Options) -> Result<Exit> {
    let answers = answers_for(playbook, pair)?.iter().join("\n");
    let dialogue: &dyn Dialogue = if options.json { &Robot } else { &Person { origin: None, echo: true } };
    super::converse(
        Session::new(playbook),
        dialogue,
        Input::new(Cursor::new(answers), options.supervisor.clone())?,
    )
}
