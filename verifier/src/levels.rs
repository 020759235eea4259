//! The order of work: find which tables are needed, then go up level by level, keeping one level at a time.

use std::collections::HashMap;

use rayon::prelude::*;

use crate::certificate::{Certificate, Function, Goal, Hint, Id, Mix, No, Step, TestList};
use crate::model::{NOTHING, Run};
use crate::prices::{self, Region, Tables};
use crate::rejection::{Checked, Stop};
use crate::sizes::{Memory, PRICED_LEVEL};
use crate::{Part, Rejection, Statement, Subject, cuts, good};

/// The smallest part that both fit in.
fn hull(x: Part, y: Part) -> Part {
    Part { n: x.n.max(y.n), m: x.m.max(y.m) }
}

/// The work at one level. A function is listed with its *box*: a part that all its arguments fit in.
#[derive(Default)]
struct Level<'a> {
    /// The `price` and `cuts` steps of this budget.
    refutations: Vec<Id>,
    /// Their parts, and those of the `good` records of this budget.
    parts: Vec<Part>,
    /// The functions that the next level uses.
    functions: Vec<(Id, &'a Function, Part)>,
    /// The `split` steps that refutations cite.
    splits: Vec<(Id, &'a [Mix; 2], Part)>,
}

impl Level<'_> {
    /// Notes a state that is priced or cut at this level, and returns a part that all of its parts fit in.
    fn add_parts(&mut self, runs: &[Run]) -> Part {
        self.parts.extend(runs.iter().map(|&(part, _)| part));
        runs.iter().map(|&(part, _)| part).fold(NOTHING, hull)
    }
}

/// For each step, a part that fits everything on which it is evaluated. `NOTHING` if it is never used.
struct Boxes(Vec<Part>);

impl Boxes {
    fn new(certificate: &Certificate) -> Self {
        Self(vec![NOTHING; certificate.steps.len() + 1])
    }

    fn get(&self, id: Id) -> Part {
        self.0[id as usize]
    }

    fn widen(&mut self, id: Id, needed: Part) {
        self.0[id as usize] = hull(self.get(id), needed);
    }

    /// Widens the box of every function in the mixes.
    fn widen_terms(&mut self, mixes: &[Mix], needed: Part) {
        for &(_, id) in mixes.iter().flatten() {
            self.widen(id, needed);
        }
    }
}

/// Widens the box of every function that the hints use.
fn widen_hints(hints: &[Hint], needed: Part, as_function: &mut Boxes, as_inequality: &mut Boxes) {
    for hint in hints {
        match hint {
            Hint::Split(id) => as_inequality.widen(*id, needed),
            Hint::Mixed(id) | Hint::Pure(id) => as_function.widen(*id, needed),
            Hint::Inequality(mixes) => as_function.widen_terms(mixes.as_slice(), needed),
            Hint::No(_) => {}
        }
    }
}

/// Finds the work of each level, and the box of each function.
///
/// A price step has two uses. As a *function* it needs a table of its own, for the level above. As an
/// *inequality*, a `split` step needs only the tables of its two mixes, for refutations of its own level.
/// The steps are visited backwards, so that every user of a function is seen before it.
fn plan(certificate: &Certificate) -> Vec<Level<'_>> {
    let mut levels: Vec<_> = (0..=PRICED_LEVEL).map(|_| Level::default()).collect();
    let mut as_function = Boxes::new(certificate);
    let mut as_inequality = Boxes::new(certificate);
    for (_, goal) in &certificate.goals {
        if let Goal::Good { budget, list: TestList::State { runs, hints, .. } } = goal {
            let needed = levels[*budget as usize].add_parts(runs);
            widen_hints(hints, needed, &mut as_function, &mut as_inequality);
        }
    }
    for id in certificate.ids().rev() {
        match certificate.step(id) {
            Step::No(
                Statement { budget, subject: Subject::State(runs), .. },
                rule @ (No::Price(_) | No::Cuts(_)),
            ) => {
                let level = &mut levels[*budget as usize];
                level.refutations.push(id);
                let needed = level.add_parts(runs);
                match rule {
                    No::Price(function) => as_inequality.widen(*function, needed),
                    No::Cuts(hints) => widen_hints(hints, needed, &mut as_function, &mut as_inequality),
                    _ => {}
                }
            }
            Step::Price(k, function) => {
                let level = &mut levels[*k as usize];
                let function_box = as_function.get(id);
                let inequality_box = as_inequality.get(id);
                if function_box != NOTHING {
                    level.functions.push((id, function, function_box));
                }
                if let Function::Split(mixes) = function {
                    if inequality_box != NOTHING {
                        level.splits.push((id, mixes, inequality_box));
                    }
                    as_function.widen_terms(mixes, hull(function_box, inequality_box));
                }
            }
            _ => {}
        }
    }
    levels
}

/// The region of each level: the parts, unless barred, that are pieces of what the next level prices or cuts.
fn regions(certificate: &Certificate, levels: &[Level]) -> Vec<Region> {
    let mut regions = Vec::new();
    let mut wanted = Vec::new();
    for k in (0..=PRICED_LEVEL).rev() {
        let region = Region::new(&wanted, certificate.limits.get(&k).map_or(&[], Vec::as_slice));
        wanted = region.row_ends(u32::MAX).chain(levels[k as usize].parts.iter().copied()).collect();
        regions.insert(0, region);
    }
    regions
}

/// Refuses a level whose tables would not fit, before any of them is built.
fn check_memory(
    certificate: &Certificate,
    level: &Level,
    below: &Region,
    region: &Region,
) -> Result<(), Rejection> {
    let splits = level.splits.iter().map(|&(id, _, needed)| (id, 2 * below.len(needed.m)));
    let functions = level.functions.iter().map(|&(id, _, needed)| (id, region.len(needed.m)));
    let mut memory = Memory::TABLES;
    for (id, cells) in splits.chain(functions) {
        memory.charge(cells, size_of::<u32>()).map_err(|reason| certificate.blame(id, reason))?;
    }
    Ok(())
}

/// Does the arithmetic of every `price` and `cuts` step, and of every `good` record. The forms and citations of all
/// of them are known to hold.
pub fn check_refutations(certificate: &Certificate, stop: Stop) -> Result<(), Rejection> {
    let levels = plan(certificate);
    let regions = regions(certificate, &levels);
    let mut below =
        Tables { region: Region::new(&[], &[]), functions: HashMap::new(), splits: HashMap::new() };
    for ((mut level, region), k) in levels.into_iter().zip(regions).zip(0..) {
        check_memory(certificate, &level, &below.region, &region)?;

        // The refutations of budget k need only the tables of level k−1, and mixes of those.
        let mixed = level.splits.par_iter().map(|&(id, [pure, mixed], needed)| {
            stop.poll()?;
            Ok((id, [below.mix(pure, needed.m, stop)?, below.mix(mixed, needed.m, stop)?]))
        });
        below.splits = mixed.collect::<Checked<_>>().map_err(|reason| reason.at(None, None))?;

        level.refutations.reverse();
        certificate.check_all(&level.refutations, stop, |id| match certificate.step(id) {
            Step::No(Statement { subject: Subject::State(runs), .. }, No::Price(function)) => {
                prices::check_price(certificate, &below, runs, k, *function, stop)
            }
            Step::No(Statement { subject: Subject::State(runs), .. }, No::Cuts(hints)) => {
                cuts::check(certificate, &below, runs, hints, stop)
            }
            _ => Ok(()),
        })?;
        certificate.check_lists(stop, |budget, list| {
            if budget == k { good::check_unlisted_cuts(certificate, &below, list, stop) } else { Ok(()) }
        })?;
        below.splits.clear();

        // The tables of level k replace those that they are made from.
        let functions =
            prices::tabulate(&below, &region, k, &level.functions, stop).map_err(|why| why.at(None, None))?;
        below = Tables { region, functions, splits: HashMap::new() };
    }
    Ok(())
}
