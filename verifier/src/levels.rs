//! The order of work: find which tables are needed, then go up level by level.
//!
//! A file keeps one level at a time. A session keeps its tables for the next chunk, as far as they fit.

use std::collections::{BTreeMap, HashMap};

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

/// Price steps, each with its *box*: a part that fits everything on which it is evaluated.
#[derive(Default)]
struct Boxes(BTreeMap<Id, Part>);

impl Boxes {
    fn get(&self, id: Id) -> Part {
        self.0.get(&id).copied().unwrap_or(NOTHING)
    }

    fn widen(&mut self, id: Id, needed: Part) {
        if needed != NOTHING {
            self.0.entry(id).and_modify(|known| *known = hull(*known, needed)).or_insert(needed);
        }
    }

    /// Widens the box of every function in the mixes.
    fn widen_terms(&mut self, mixes: &[Mix], needed: Part) {
        for &(_, id) in mixes.iter().flatten() {
            self.widen(id, needed);
        }
    }

    /// The `split` steps among these, with their mixes.
    fn splits<'a>(&self, certificate: &'a Certificate) -> impl Iterator<Item = (Id, &'a [Mix; 2], Part)> {
        self.0.iter().filter_map(|(&id, &needed)| match certificate.step(id) {
            Step::Price(_, Function::Split(mixes)) => Some((id, mixes, needed)),
            _ => None,
        })
    }
}

/// The work at one level.
///
/// A price step has two uses. As a *function* it needs a table of its own, for the level above. As an
/// *inequality*, a `split` step needs only the tables of its two mixes, for refutations of its own level.
#[derive(Default)]
struct Work {
    /// The `price` and `cuts` steps of this budget.
    refutations: Vec<Id>,
    /// Their parts, and those of the `good` records of this budget.
    parts: Vec<Part>,
    functions: Boxes,
    inequalities: Boxes,
}

/// Notes a state that is priced or cut at level `k`, and the functions that its hints use. Returns its box.
fn add_state(work: &mut [Work], k: usize, runs: &[Run], hints: &[Hint]) -> Part {
    work[k].parts.extend(runs.iter().map(|&(part, _)| part));
    let needed = runs.iter().map(|&(part, _)| part).fold(NOTHING, hull);
    for hint in hints {
        match hint {
            Hint::Split(id) => work[k].inequalities.widen(*id, needed),
            Hint::Mixed(id) | Hint::Pure(id) => work[k - 1].functions.widen(*id, needed),
            Hint::Inequality(mixes) => work[k - 1].functions.widen_terms(mixes.as_slice(), needed),
            Hint::No(_) => {}
        }
    }
    needed
}

/// The work of each level that the steps `ids` and the conclusions call for directly.
fn direct_work(certificate: &Certificate, ids: &[Id]) -> Vec<Work> {
    let mut work: Vec<_> = (0..=PRICED_LEVEL).map(|_| Work::default()).collect();
    for (_, goal) in &certificate.goals {
        if let Goal::Good { budget, list: TestList::State { runs, hints, .. } } = goal {
            add_state(&mut work, *budget as usize, runs, hints);
        }
    }
    for &id in ids {
        let Step::No(Statement { budget, subject: Subject::State(runs), .. }, rule) = certificate.step(id)
        else {
            continue;
        };
        let k = *budget as usize;
        match rule {
            No::Price(function) => {
                let needed = add_state(&mut work, k, runs, &[]);
                work[k].inequalities.widen(*function, needed);
            }
            No::Cuts(hints) => _ = add_state(&mut work, k, runs, hints),
            _ => continue,
        }
        work[k].refutations.push(id);
    }
    work
}

/// The tables of one level, and the box that each holds.
struct Level {
    tables: Tables,
    boxes: Boxes,
    bytes: usize,
}

impl Level {
    fn empty(region: Region) -> Self {
        let tables = Tables { region, functions: HashMap::new(), splits: HashMap::new() };
        Self { tables, boxes: Boxes::default(), bytes: 0 }
    }

    fn drop_tables(&mut self) {
        (self.tables.functions, self.boxes, self.bytes) = Default::default();
    }
}

/// The tables that have been computed for one certificate, which may have grown since.
///
/// Within its box, a table depends only on its step and on the regions of its level and of those below. It is
/// dropped when one of those regions changes. So a table that is kept is the one that would be computed anew.
pub struct Levels {
    /// Level k is at index k+1, after the empty tables that level 0 is made from.
    levels: Vec<Level>,
    /// Past so many bytes of tables, a level is dropped once the next is made from it.
    allowance: usize,
}

impl Levels {
    /// No table yet.
    pub fn new(allowance: usize) -> Self {
        let levels = (0..PRICED_LEVEL + 2).map(|_| Level::empty(Region::new(&[], &[]))).collect();
        Self { levels, allowance }
    }

    /// Does the arithmetic of every `price` and `cuts` step among `ids`, and of every `good` record. The forms and
    /// citations of all of them are known to hold.
    pub fn check_refutations(
        &mut self,
        certificate: &Certificate,
        ids: &[Id],
        stop: Stop,
    ) -> Result<(), Rejection> {
        let mut work = direct_work(certificate, ids);
        self.update_regions(certificate, &work);
        self.plan_tables(certificate, &mut work);
        for (k, work) in work.iter().enumerate() {
            let [below, level] = self.levels.get_disjoint_mut([k, k + 1]).expect("each level has one below");
            check_memory(certificate, work, &below.tables.region, &level.tables.region)?;
            refute(certificate, k as u32, work, &mut below.tables, stop)?;
            tabulate(certificate, k as u32, work, &below.tables, level, stop)
                .map_err(|why| why.at(None, None))?;
            if self.levels.iter().map(|level| level.bytes).sum::<usize>() > self.allowance {
                self.levels[k].drop_tables();
            }
        }
        Ok(())
    }

    /// The region of each level: the parts, unless barred, that are pieces of what the next level prices or cuts,
    /// or has done before.
    fn update_regions(&mut self, certificate: &Certificate, work: &[Work]) {
        let mut wanted = Vec::new();
        for (k, work) in work.iter().enumerate().rev() {
            let old = &self.levels[k + 1].tables.region;
            wanted.extend(old.row_ends(u32::MAX));
            let region = Region::new(&wanted, certificate.limits.get(&(k as u32)).map_or(&[], Vec::as_slice));
            wanted = region.row_ends(u32::MAX).chain(work.parts.iter().copied()).collect();
            if !region.row_ends(u32::MAX).eq(old.row_ends(u32::MAX)) {
                self.levels[k + 1] = Level::empty(region);
                self.levels[k + 2..].iter_mut().for_each(Level::drop_tables);
            }
        }
    }

    /// Leaves out the functions whose tables are at hand, and adds those that the others are made from. The levels
    /// are visited downwards, so that every user of a function is seen before it.
    fn plan_tables(&self, certificate: &Certificate, work: &mut [Work]) {
        for k in (0..work.len()).rev() {
            let (lower, upper) = work.split_at_mut(k);
            let Work { functions, inequalities, .. } = &mut upper[0];
            functions.0.retain(|&id, needed| {
                let held = self.levels[k + 1].boxes.get(id);
                *needed = hull(*needed, held);
                *needed != held
            });
            for (_, mixes, needed) in functions.splits(certificate).chain(inequalities.splits(certificate)) {
                lower[k - 1].functions.widen_terms(mixes, needed);
            }
        }
    }
}

/// Refuses a level whose tables would not fit, before any of them is built.
fn check_memory(
    certificate: &Certificate,
    work: &Work,
    below: &Region,
    region: &Region,
) -> Result<(), Rejection> {
    let splits = work.inequalities.splits(certificate).map(|(id, _, needed)| (id, 2 * below.len(needed.m)));
    let functions = work.functions.0.iter().map(|(&id, needed)| (id, region.len(needed.m)));
    let mut memory = Memory::TABLES;
    for (id, cells) in splits.chain(functions) {
        memory.charge(cells, size_of::<u32>()).map_err(|reason| certificate.blame(id, reason))?;
    }
    Ok(())
}

/// The refutations of budget k need only the tables of level k−1, and mixes of those.
fn refute(
    certificate: &Certificate,
    k: u32,
    work: &Work,
    below: &mut Tables,
    stop: Stop,
) -> Result<(), Rejection> {
    let splits = Vec::from_iter(work.inequalities.splits(certificate));
    let mixed = splits.par_iter().map(|&(id, [pure, mixed], needed)| {
        stop.poll()?;
        Ok((id, [below.mix(pure, needed.m, stop)?, below.mix(mixed, needed.m, stop)?]))
    });
    below.splits = mixed.collect::<Checked<_>>().map_err(|reason| reason.at(None, None))?;

    certificate.check_all(&work.refutations, stop, |id| match certificate.step(id) {
        Step::No(Statement { subject: Subject::State(runs), .. }, No::Price(function)) => {
            prices::check_price(certificate, below, runs, k, *function, stop)
        }
        Step::No(Statement { subject: Subject::State(runs), .. }, No::Cuts(hints)) => {
            cuts::check(certificate, below, runs, hints, stop)
        }
        _ => Ok(()),
    })?;
    certificate.check_lists(stop, |budget, list| {
        if budget == k { good::check_unlisted_cuts(certificate, below, list, stop) } else { Ok(()) }
    })?;
    below.splits = HashMap::new();
    Ok(())
}

/// Adds the tables that level k lacks, and replaces those whose boxes have grown.
fn tabulate(
    certificate: &Certificate,
    k: u32,
    work: &Work,
    below: &Tables,
    level: &mut Level,
    stop: Stop,
) -> Checked {
    let listed = |(&id, &needed): (&Id, &Part)| Ok((id, certificate.function(id, k)?, needed));
    let functions = work.functions.0.iter().map(listed).collect::<Checked<Vec<_>>>()?;
    for (id, table) in prices::tabulate(below, &level.tables.region, k, &functions, stop)? {
        level.boxes.widen(id, work.functions.get(id));
        level.bytes += size_of_val(&*table);
        level.bytes -= level.tables.functions.insert(id, table).map_or(0, |old| size_of_val(&*old));
    }
    Ok(())
}
