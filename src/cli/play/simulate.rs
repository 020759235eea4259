//! `qgt play --simulate`.

use super::conduct;
use super::dialogue::Dialogue;
use crate::cli::{Options, Report};
use crate::error::{Error, Exit, Result};
use crate::formats::words::counted;
use crate::strategy::Pool;
use crate::strategy::screen::{Next, Protocol, Screening};
use crate::strategy::simulation::{Simulation, simulate_under};

/// Reports on a sample of the pairs, or else on all.
pub fn many(protocol: &Protocol, sample: Option<usize>, options: &Options) -> Result<Exit> {
    let simulation = match simulate_under(protocol, sample, &options.for_run().control()) {
        Ok(simulation) => simulation,
        Err(error) => return Report::unknown(error.into_limit()?).print(options),
    };
    let Simulation { pairs, most_tests, mean_tests, pairs_by_tests, .. } = &simulation;
    let which =
        sample.map_or(format!("all {}", counted(pairs, "pair")), |count| counted(count, "random pair"));
    let (most, playbook) = (counted(most_tests, "test"), protocol.playbook);
    let mut report = Report::new("IDENTIFIED", Exit::Success);
    report.note(format!("strategy: {}", playbook.title())).add_assumptions(&playbook.notes);
    report.note(format!("identified {which} in at most {most}, {mean_tests:.2} on average"));
    for (tests, pairs) in pairs_by_tests.iter().enumerate().filter(|&(_, &pairs)| pairs > 0) {
        report.note(format!("{:>9}: {}", counted(tests, "test"), counted(pairs, "pair")));
    }
    let is_a_name =
        |count: &usize| playbook.names.find(&count.to_string(), playbook.population.items()).is_some();
    if let Some(count) = sample.filter(|count| !protocol.rules.is_plain() && is_a_name(count)) {
        report.note(format!(
            "for item {count} as the only defective, put a comma after it: --simulate {count},"
        ));
    }
    report.with(&simulation).print(options)
}

/// Shows the dialogue that these defectives give, and fails if it names others.
pub fn one(
    screening: &mut Screening,
    dialogue: &dyn Dialogue,
    defectives: &Pool,
    options: &Options,
) -> Result<Exit> {
    let exit = conduct::automate(screening, dialogue, |_, test| match options.supervisor.stop_requested() {
        Some(stop) => Err(stop.into()),
        None => Ok(test.pool.count_among(defectives)),
    })?;
    match screening.search().next() {
        Next::Found(found) if found != defectives => Err(Error::failure(format!(
            "that result is wrong: the simulation had {}, and the strategy assumes two. --confirm would have \
             noticed, and --defectives any finds however many there are",
            counted(defectives.size(), "defective")
        ))),
        _ => Ok(exit),
    }
}
