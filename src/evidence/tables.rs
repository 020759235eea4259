//! The price functions of a verified certificate, computed again one level at a time.

use qgt_engine::control::{Control, Stop};
use qgt_engine::model::{Budget, Part};
use qgt_engine::prices::{Function, Grid, Price, kernel};
use qgt_engine::proof::{Certificate, Hint, Mix, Recipe, Refutation, Step, StepId, Subject};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A price for each cell of a level's grid.
type PriceTable = Box<[Price]>;

/// What one level has to hold.
pub struct Level {
    level: Budget,
    /// The parts that the level above can leave as pieces, less those that the certificate bars.
    grid: Grid,
    functions: Vec<StepId>,
}

/// The functions of one level, with exactly the values that `docs/certificates.md` defines.
pub struct Tables {
    /// Where each part is in a table.
    pub grid: Grid,
    functions: FxHashMap<StepId, PriceTable>,
}

/// The levels from 0 up that these `cuts` steps need. The last is one below their highest budget.
pub fn plan(certificate: &Certificate, steps: &[StepId]) -> Vec<Level> {
    let top = steps.iter().map(|id| certificate.steps[id.index()].level()).max().unwrap_or(0) as usize;
    let mut reaches = vec![Part::UNIT; top];
    let mut is_needed = vec![false; certificate.steps.len()];
    for id in steps {
        let step = &certificate.steps[id.index()];
        let Step::Unsolvable { budget, subject: Subject::Parts(parts), by: Refutation::Cuts(hints) } = step
        else {
            continue;
        };
        let reach = &mut reaches[*budget as usize - 1];
        *reach = parts.iter().copied().fold(*reach, Part::join);
        for hint in hints {
            // The function of an `s` hint needs no table of its own, only those of its mixes.
            let functions = match hint {
                Hint::Inequality(mixes) => mixes.iter().flatten().map(|&(_, id)| id).collect(),
                Hint::Split(id) => certificate.steps[id.index()].citations(),
                Hint::Mixed(id) | Hint::Pure(id) => vec![*id],
                Hint::Refuted(_) => Vec::new(),
            };
            functions.into_iter().for_each(|id| is_needed[id.index()] = true);
        }
    }

    // Backwards, every user of a function comes before it.
    let mut functions = vec![Vec::new(); top];
    for (index, step) in certificate.steps.iter().enumerate().rev() {
        if is_needed[index] {
            functions[step.level() as usize].push(StepId(index as u32));
            step.citations().into_iter().for_each(|id| is_needed[id.index()] = true);
        }
    }

    // Downwards, each grid also holds the pieces of all that the level above prices.
    let (mut levels, mut priced_above) = (Vec::new(), None);
    for (level, (reach, functions)) in reaches.into_iter().zip(functions).enumerate().rev() {
        let level = level as Budget;
        let barred = limits(certificate, level).map(|(_, part)| part);
        let grid = Grid::new(priced_above.map_or(reach, |above| reach.join(above)), barred);
        priced_above = Part::new(grid.widest(1), grid.height()).filter(|_| !functions.is_empty());
        levels.push(Level { level, grid, functions });
    }
    levels.reverse();
    levels
}

/// The steps that bar parts at a level, each with its part.
pub fn limits(certificate: &Certificate, level: Budget) -> impl Iterator<Item = (StepId, Part)> {
    let records = certificate.limits.iter().filter(move |limits| limits.level == level);
    let cites = records.flat_map(|limits| &limits.cites);
    cites.filter_map(|&id| Some((id, certificate.steps[id.index()].subject()?.single_part()?)))
}

impl Tables {
    /// Computes the tables of a level on every core, from those of the level `below` it.
    pub fn new(
        certificate: &Certificate,
        Level { level, grid, functions }: Level,
        below: Option<&Tables>,
        control: &Control,
    ) -> Result<Tables, Stop> {
        let table = |id: StepId| match (&certificate.steps[id.index()], below) {
            (Step::Price { recipe: Recipe::Stars(threshold), .. }, _) => {
                Function::stars(id, level, *threshold, &grid).table
            }
            (Step::Price { recipe: Recipe::Table(listed), .. }, _) => {
                Function::listed(id, listed.iter().copied(), &grid).table
            }
            (Step::Price { recipe: Recipe::Split { pure, mixed }, .. }, Some(below)) => {
                kernel::split(&below.grid, &below.mix(pure), &below.mix(mixed), &grid)
            }
            _ => unreachable!("the verifier has seen that a mix cites price functions of the level below"),
        };
        let functions = functions.into_par_iter().map(|id| control.check().map(|()| (id, table(id))));
        let functions = functions.collect::<Result<_, _>>()?;
        Ok(Tables { grid, functions })
    }

    /// The values of a mix of this level's functions.
    pub fn mix(&self, mix: &Mix) -> PriceTable {
        let terms: Vec<_> = mix.iter().map(|(weight, id)| (*weight, &*self.functions[id])).collect();
        kernel::mix_exactly(&terms, self.grid.table_len())
    }
}
