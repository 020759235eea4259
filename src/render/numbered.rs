//! The numbered tree of the `radio` programs: plain tests, each child continued by a line one budget lower
//! that holds it apart from units.

use std::cmp::Reverse;
use std::collections::HashMap;

use itertools::Itertools;
use qgt_engine::control::Control;
use qgt_engine::model::{Budget, Outcome, Part, State, fits_inside};

use super::too_large;
use super::tree::no_graphs;
use crate::error::{Error, Result};
use crate::notation::Problem;
use crate::strategy::{Playbook, Population, Position, Shape};

pub const MAX_LINES: usize = 50_000;
/// A child that no line equals is compared with this many of the newest lines, the nearest in mass.
const COMPARED: usize = 500;

struct Line {
    budget: Budget,
    problem: Problem,
    take: String,
    /// By outcome, with the index of its line unless it is trivial.
    children: [(Problem, Option<usize>); 3],
}

pub fn write(playbook: &Playbook, control: &Control) -> Result<String> {
    if let Population::Graph(_) = playbook.population {
        return Err(no_graphs("a numbered"));
    } else if playbook.population.mass() <= 1 {
        return Err(Error::input(format!(
            "{} needs no test, so its numbered tree has no line",
            playbook.population
        )));
    }
    let steps = playbook.steps();
    let (mut lines, mut level) = (Vec::new(), vec![playbook.start()]);
    for budget in (1..=playbook.budget).rev() {
        let mut open = Vec::new();
        for position in level {
            control.check()?;
            let line = line(&position, budget);
            for outcome in Outcome::ALL {
                if let Some(core) = core(&line.children[outcome as usize].0) {
                    open.push((lines.len(), outcome, core, position.after(steps, outcome).widened(steps)));
                }
            }
            lines.push(line);
        }
        open.sort_by_cached_key(|(.., widened)| Reverse(widened.mass()));
        let mut next = Level::default();
        for (parent, outcome, core, widened) in open {
            lines[parent].children[outcome as usize].1 = Some(lines.len() + next.place(core, widened));
            if lines.len() + next.positions.len() > MAX_LINES {
                return Err(too_large("the numbered tree", format_args!("{MAX_LINES} tests")));
            }
        }
        level = next.positions;
    }
    Ok(print(&lines))
}

/// The lines of one budget.
#[derive(Default)]
struct Level {
    positions: Vec<Position>,
    problems: Vec<Problem>,
    known: HashMap<Problem, usize>,
}

impl Level {
    /// The index of a line that holds `core`; `widened` becomes one if need be.
    fn place(&mut self, core: Problem, widened: Position) -> usize {
        let problem = problem(&widened.shape());
        if let Some(&index) = self.known.get(&problem).or(self.known.get(&core)) {
            return index;
        }
        let holds = |&index: &usize| match (&core, &self.problems[index]) {
            (Problem::Clique(small), Problem::Clique(large)) => small <= large,
            (Problem::State(small), Problem::State(large)) => fits_inside(small.parts(), large.parts()),
            _ => false,
        };
        let index = (0..self.problems.len()).rev().take(COMPARED).find(holds).unwrap_or_else(|| {
            self.known.insert(problem.clone(), self.positions.len());
            self.positions.push(widened);
            self.positions.len() - 1
        });
        self.problems.resize(self.positions.len(), problem);
        self.known.insert(core, index);
        index
    }
}

fn problem(shape: &Shape) -> Problem {
    match shape {
        Shape::Clique { items, .. } => Problem::Clique(*items),
        Shape::Cut(cut) => Problem::State(cut.iter().map(|&(part, _)| part).collect()),
        Shape::Graph => unreachable!("no state is solved by way of a graph"),
    }
}

/// The problem without its units, unless that is trivial.
fn core(problem: &Problem) -> Option<Problem> {
    let core = match problem {
        Problem::Clique(_) => problem.clone(),
        Problem::State(state) => Problem::State(state.core()),
    };
    (core.mass() > 1).then_some(core)
}

fn line(position: &Position, budget: Budget) -> Line {
    let shape = position.shape();
    let (take, children) = match &shape {
        &Shape::Clique { items, taken } => {
            let across = Problem::State(State::from_iter(Part::new(taken, items - taken)));
            (taken.to_string(), [Problem::Clique(items - taken), across, Problem::Clique(taken)])
        }
        Shape::Cut(cut) => {
            let child =
                |outcome| cut.iter().flat_map(|&(part, pick)| pick.pieces(part, outcome)).flatten().collect();
            (
                cut.iter().flat_map(|(_, pick)| [pick.a, pick.b]).join(","),
                Outcome::ALL.map(child).map(Problem::State),
            )
        }
        Shape::Graph => unreachable!("no state is solved by way of a graph"),
    };
    Line { budget, problem: problem(&shape), take, children: children.map(|child| (child, None)) }
}

fn print(lines: &[Line]) -> String {
    let used = lines.iter().flat_map(|line| &line.children).filter_map(|&(_, target)| target).counts();
    let mut text = String::new();
    for (index, Line { budget, problem, take, children }) in lines.iter().enumerate() {
        let used = used.get(&index).unwrap_or(&0);
        text += &format!("{}. (in {budget}) (used {used}) {} take[{take}]:\n", index + 1, described(problem));
        for (outcome, (child, target)) in children.iter().enumerate().rev() {
            let target = target.map_or("trivial".to_owned(), |index| format!("line {}", index + 1));
            text += &format!(" {outcome}=>{}({target})\n", described(child));
        }
    }
    text
}

/// `Sb(22:16)[352,38]`: the state, its pairs and its items.
fn described(problem: &Problem) -> String {
    match problem {
        Problem::Clique(items) => format!("Sa({items})[{},{items}]", problem.mass()),
        Problem::State(state) if state.parts().is_empty() => "Sb(0:0)[0,0]".to_owned(),
        Problem::State(state) => {
            let items: u64 = state.parts().iter().map(|part| u64::from(part.n + part.m)).sum();
            format!("Sb({})[{},{items}]", state.parts().iter().join(","), problem.mass())
        }
    }
}
