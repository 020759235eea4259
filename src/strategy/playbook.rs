//! One strategy of a certificate, chosen and ready to follow.

use std::cmp::Reverse;

use itertools::Itertools;
use qgt_engine::model::{Budget, words};
use qgt_engine::proof::{Certificate, Conclusion, Step, StepId, Subject};

use super::{Item, Names, Pool, Position, Steps};
use crate::error::{Error, Result};
use crate::formats::notation::Population;
use crate::formats::words::{counted, excerpt};
use crate::input::plate::Plates;

/// A verified certificate, the step to start from, and the items to follow it on.
pub struct Playbook {
    certificate: Certificate,
    /// The candidate pairs, on numbered items.
    pub population: Population,
    /// Solves the population in `budget` tests.
    pub step: StepId,
    /// The most tests that any pair takes.
    pub budget: Budget,
    /// What to call the items.
    pub names: Names,
    /// Where the items stand, if that is known.
    pub plates: Option<Plates>,
    /// What was assumed in reading the names, for the user to see.
    pub notes: Vec<String>,
}

impl Playbook {
    /// The strategy with the fewest tests for `wanted`, or else the concluded one with the most pairs.
    /// The verifier must have accepted `certificate`.
    pub fn choose(certificate: Certificate, wanted: Option<Population>) -> Result<Playbook> {
        let steps = Steps(&certificate.steps);
        let size = |&id: &StepId| (steps.get(id).1.mass(), Reverse(steps.get(id).0));
        let largest = concluded(&certificate).into_iter().max_by_key(size);
        let largest = largest.map(|step| (step, steps.get(step).0, Population::from(steps.get(step).1)));
        let (step, budget, population) = match (wanted, largest) {
            (None, Some(largest)) => largest,
            (None, None) => {
                return Err(Error::input("the certificate concludes no strategy, only refutations"));
            }
            (Some(wanted), largest) => {
                let Some((budget, step)) = cheapest_for(&certificate, &wanted) else {
                    let other = largest.map(|(_, budget, population)| {
                        format!(
                            "; its largest is for {} in {}",
                            excerpt(&population.to_string()),
                            counted(budget, "test")
                        )
                    });
                    let (wanted, other) = (excerpt(&wanted.to_string()), other.unwrap_or_default());
                    return Err(Error::input(format!(
                        "the certificate holds no strategy for {wanted}{other}"
                    )));
                };
                (step, budget, wanted)
            }
        };
        let names = match population.subject() {
            Subject::Graph(_) if !certificate.names.is_empty() => Names::Given(certificate.names.clone()),
            Subject::Graph(_) => Names::Numbers { first: 0 },
            _ => Names::Numbers { first: 1 },
        };
        Ok(Playbook { certificate, population, step, budget, names, plates: None, notes: Vec::new() })
    }

    /// Every step of the certificate.
    pub fn steps(&self) -> Steps<'_> {
        Steps(&self.certificate.steps)
    }

    /// The position before the first test.
    pub fn start(&self) -> Position {
        Position::new(self.steps(), &self.population, self.step)
    }

    /// The step with the fewest tests for other pairs than the playbook's own, if there is one.
    pub fn cheapest_for(&self, wanted: &Population) -> Option<(Budget, StepId)> {
        cheapest_for(&self.certificate, wanted)
    }

    /// The strategies that the certificate's conclusions cite.
    pub fn concluded(&self) -> Vec<StepId> {
        concluded(&self.certificate)
    }

    /// The well of an item, if the items stand on plates.
    pub fn well(&self, item: Item) -> Option<String> {
        self.plates.as_ref().map(|plates| plates.label(item as usize))
    }

    /// A pool as ranges of wells, if the items stand on plates.
    pub fn well_ranges(&self, pool: &Pool) -> Option<Vec<String>> {
        self.plates.as_ref().map(|plates| plates.ranges(pool.items().map(|item| item as usize)))
    }

    /// A pool in few entries: ranges of wells, ranges of numbers, or else names.
    pub fn brief(&self, pool: &Pool) -> Vec<String> {
        self.well_ranges(pool).unwrap_or_else(|| self.names.entries(pool))
    }

    /// Whether an item has a well that its name does not tell.
    pub fn has_separate_wells(&self) -> bool {
        self.plates.as_ref().is_some_and(|plates| !plates.is_in_names)
    }

    /// `K38 in 7 tests`.
    pub fn title(&self) -> String {
        format!("{} in {}", excerpt(&self.population.to_string()), counted(self.budget, "test"))
    }
}

fn concluded(certificate: &Certificate) -> Vec<StepId> {
    // A list of first tests cites the strategies of their children, and concludes none of them.
    let stated = certificate.conclusions.iter().filter(|stated| !matches!(stated, Conclusion::Good(_)));
    let cited = stated.flat_map(Conclusion::citations);
    cited.filter(|id| matches!(certificate.steps[id.index()], Step::Solvable { .. })).unique().collect()
}

/// The step with the fewest tests, and then the fewest pairs, that solves `wanted`.
fn cheapest_for(certificate: &Certificate, wanted: &Population) -> Option<(Budget, StepId)> {
    let (mass, core) = (wanted.mass(), wanted.subject().core());
    let steps = Steps(&certificate.steps);
    let solving = steps.strategies().filter_map(|id| {
        let (budget, subject, _) = steps.get(id);
        (mass <= words(budget) && core.is_inside(subject)).then(|| (budget, subject.mass(), id))
    });
    solving.min().map(|(budget, _, id)| (budget, id))
}
