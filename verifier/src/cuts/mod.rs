//! The rule `cuts`: every cut of a state is covered by a hint.

mod refuted;
mod search;
mod symmetry;

use crate::certificate::{Certificate, Function, Hint, miscited};
use crate::model::{Run, part_count};
use crate::prices::lanes::{LANES, Lanes};
use crate::prices::{self, C, D, Inequality, Tables};
use crate::rejection::{Checked, Stop, ensure, require, unproved};
use crate::sizes::{CUT_PARTS, Memory, PRICED_LEVEL};
use crate::{Statement, Subject};
use refuted::Refuted;

/// An option of the parts of one run, with the cells of its pieces.
#[derive(Clone, Copy)]
struct Choice {
    option: (u32, u32),
    cells: [u32; 4],
}

/// Checks all that needs no price table.
pub fn check_form(certificate: &Certificate, claim: &Statement, hints: &[Hint]) -> Checked {
    let Subject::State(runs) = &claim.subject else { return unproved("cuts", "the subject is not a state") };
    let k = claim.budget;
    require!(claim.subject.mass() >= 2 && k >= 1, "cuts", "it needs at least 2 edges and 1 test");
    ensure!(k <= PRICED_LEVEL, TooLarge, "the budget of a `cuts` step is at most {PRICED_LEVEL}");
    ensure!(part_count(runs) <= CUT_PARTS, TooLarge, "a `cuts` step has at most {CUT_PARTS} parts");
    for hint in hints {
        match *hint {
            Hint::Inequality(ref mixes) => {
                let weight = prices::weight(certificate, k - 1, mixes.each_ref())?;
                require!(weight <= D.into(), "cuts", "the weights of a hint add up to {weight}, above {D}");
            }
            Hint::Mixed(id) | Hint::Pure(id) => _ = certificate.function(id, k - 1)?,
            Hint::Split(id) if matches!(certificate.function(id, k)?, Function::Split(_)) => {}
            Hint::Split(id) => return Err(miscited(id, "a `split` step")),
            Hint::No(id) if matches!(certificate.no(id, k - 1)?.subject, Subject::State(_)) => {}
            Hint::No(id) => return Err(miscited(id, "on a state")),
        }
    }
    Ok(())
}

/// Checks that every cut is covered, given the tables of the level below.
pub fn check(certificate: &Certificate, below: &Tables, runs: &[Run], hints: &[Hint], stop: Stop) -> Checked {
    let mut memory = Memory::OPTIONS;
    let mut choices = Vec::new();
    for &(part, _) in runs {
        stop.poll()?;
        let options = below.region.options(part).filter(|&option| symmetry::is_oriented(part, option));
        let choice = |(a, b)| Choice { option: (a, b), cells: below.region.cells(part, a, b) };
        let of_run: Vec<_> = options.map(choice).collect();
        memory.charge(of_run.len(), size_of::<Choice>() + size_of::<u32>())?;
        choices.push(of_run);
    }

    let (mut inequalities, mut states) = (Vec::new(), Vec::new());
    let mut values = vec![Vec::new(); runs.len()];
    for hint in hints {
        let known = inequalities.len();
        memory.charge(3, size_of::<Inequality>())?;
        match *hint {
            Hint::Inequality(ref mixes) => inequalities.extend(below.written(mixes)),
            Hint::Split(id) => inequalities.push(below.split(id)),
            Hint::Mixed(id) => inequalities.push(below.mixed(id)),
            Hint::Pure(id) => inequalities.extend(below.pure(id)),
            Hint::No(id) => states.push(&certificate.statement(id)?.subject),
        }
        for inequality in &inequalities[known..] {
            stop.poll()?;
            if drop_dear_choices(inequality, runs, &mut choices, &mut values) {
                return Ok(());
            }
        }
    }

    // The search keeps, for each depth, a list of the choices and a row of values for each run.
    let (width, depth) = (inequalities.len().div_ceil(LANES).max(1), part_count(runs) as usize + 1);
    let count = choices.iter().map(Vec::len).sum::<usize>();
    memory.charge(count + depth * (runs.len() + 2), width * size_of::<Lanes>())?;
    memory.charge(count, depth * size_of::<u32>())?;
    let mut rows = vec![Lanes::default(); count * width];
    for (i, inequality) in inequalities.iter().enumerate() {
        stop.poll()?;
        for (row, choice) in rows.chunks_exact_mut(width).zip(choices.iter().flatten()) {
            row[i / LANES].0[i % LANES] = inequality.value(choice.cells) as i32;
        }
    }
    search::cover(runs, &choices, &rows, width, Refuted::new(&states, &mut memory)?, stop)
}

/// Drops the choices that exceed C even with the cheapest option of every other part.
/// Returns whether that covers every cut. `values` is scratch space.
fn drop_dear_choices(
    inequality: &Inequality,
    runs: &[Run],
    choices: &mut [Vec<Choice>],
    values: &mut [Vec<u32>],
) -> bool {
    let least = |values: &[u32]| values.iter().copied().min().unwrap_or(C + 1);
    let mut cheapest = 0;
    for ((run, choices), values) in runs.iter().zip(&*choices).zip(&mut *values) {
        values.clear();
        values.extend(choices.iter().map(|choice| inequality.value(choice.cells)));
        cheapest += u64::from(least(values)) * u64::from(run.1);
    }
    let Some(slack) = u64::from(C).checked_sub(cheapest) else { return true };
    for (choices, values) in choices.iter_mut().zip(values) {
        let (most, mut values) = (least(values) + slack as u32, values.iter());
        choices.retain(|_| values.next().is_some_and(|&value| value <= most));
    }
    false
}
