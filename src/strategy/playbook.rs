//! One strategy of a certificate, chosen and ready to follow.

use std::cmp::Reverse;

use itertools::Itertools;
use qgt_engine::model::{Budget, fits_inside, words};
use qgt_engine::proof::{Certificate, Step, StepId, Subject};

use super::{Names, Population, Position, Steps};
use crate::console::{counted, excerpt};
use crate::error::{Error, Result};
use crate::notation::Problem;

pub struct Playbook {
    certificate: Certificate,
    pub population: Population,
    /// Solves the population in `budget` tests.
    pub step: StepId,
    pub budget: Budget,
    pub names: Names,
}

impl Playbook {
    /// The strategy with the fewest tests for `wanted`, or else the concluded one with the most pairs.
    /// The verifier must have accepted `certificate`.
    pub fn choose(certificate: Certificate, wanted: Option<Population>) -> Result<Playbook> {
        let steps = Steps(&certificate.steps);
        let size = |&id: &StepId| (Population::from(steps.get(id).1).mass(), Reverse(steps.get(id).0));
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
        let names = match population {
            Population::Graph(_) if !certificate.names.is_empty() => Names::Given(certificate.names.clone()),
            Population::Graph(_) => Names::Numbers { first: 0 },
            _ => Names::Numbers { first: 1 },
        };
        Ok(Playbook { certificate, population, step, budget, names })
    }

    pub fn steps(&self) -> Steps<'_> {
        Steps(&self.certificate.steps)
    }

    pub fn start(&self) -> Position {
        Position::new(self.steps(), &self.population, self.step)
    }

    /// The strategies that the certificate's conclusions cite.
    pub fn concluded(&self) -> Vec<StepId> {
        concluded(&self.certificate)
    }

    /// `K38 in 7 tests`.
    pub fn title(&self) -> String {
        format!("{} in {}", excerpt(&self.population.to_string()), counted(self.budget, "test"))
    }
}

fn concluded(certificate: &Certificate) -> Vec<StepId> {
    let cited =
        certificate.conclusions.iter().flat_map(|conclusion| conclusion.clone().citations_mut().to_vec());
    cited.filter(|id| matches!(certificate.steps[id.index()], Step::Solvable { .. })).unique().collect()
}

fn cheapest_for(certificate: &Certificate, wanted: &Population) -> Option<(Budget, StepId)> {
    let problem = wanted.problem()?;
    let (mass, core) = match &problem {
        Problem::Clique(_) => (problem.mass(), None),
        Problem::State(state) => (problem.mass(), Some(state.core())),
    };
    let holds = |subject: &Subject| match (&core, subject) {
        (Some(core), _) if core.parts().is_empty() => true,
        (Some(core), Subject::Parts(parts)) => fits_inside(core.parts(), parts),
        (Some(core), &Subject::Clique(items)) => {
            core.parts().iter().map(|part| u64::from(part.n + part.m)).sum::<u64>() <= items.into()
        }
        (None, &Subject::Clique(items)) => wanted.items() <= items.into(),
        _ => false,
    };
    let steps = Steps(&certificate.steps);
    let solving = steps.strategies().filter_map(|id| {
        let (budget, subject, _) = steps.get(id);
        (mass <= words(budget) && holds(subject)).then(|| (budget, Population::from(subject).mass(), id))
    });
    solving.min().map(|(budget, _, id)| (budget, id))
}
