//! The problem that `cut` and `ilp` start from, before any child has been decided.

use std::io::{self, Write};

use itertools::{Itertools, iproduct};
use qgt_encodings::first_test::{Constraint, CutFinder, Problem, Rows, SatFinder};
use qgt_encodings::{Backend, Context, Pair, StopSignal};
use qgt_engine::model::{Budget, Outcome, Part, Pick, State, words};
use qgt_engine::search::{FirstTest, MAX_SEARCHED_BUDGET, MAX_SEARCHED_PARTS, MAX_SEARCHED_SHORE};

use super::{Export, Syntax, write_dimacs};
use crate::error::{Error, Result};
use crate::run::RunOptions;
use crate::solve::Route;
use crate::solve::sat::Encoding;
use crate::solve::sat::proposer::{converted, problem};
use crate::solve::sat::solver::pairs;

const MAX_OPTIONS: u64 = 1 << 20;

/// The options of a state's parts, and the sums that every good first test satisfies.
pub struct Posed {
    problem: Problem,
    constraints: Vec<Constraint>,
    /// What the problem is, and why if it is not the usual one.
    comments: Vec<String>,
}

impl Posed {
    /// The problem of this state, also if a rule settles the state without it.
    pub fn new(state: &State, budget: Budget, prices: bool, options: &RunOptions) -> Result<Posed> {
        if !(1..=MAX_SEARCHED_BUDGET).contains(&budget) || state.parts().is_empty() {
            return Err(Error::input(format!(
                "this encoding chooses a first test: it needs a state with an edge, and k from 1 to {MAX_SEARCHED_BUDGET}"
            )));
        }
        let option_count = |part: &Part| (u128::from(part.n) + 1) * (u128::from(part.m) + 1);
        if state.parts().iter().map(option_count).sum::<u128>() > MAX_OPTIONS.into() {
            return Err(Error::input(format!("the parts of {state} have more than {MAX_OPTIONS} options")));
        }
        let mut posed = if state.mass() > words(budget) {
            let why = format!("{} pairs are too many for {budget} tests, so it has no prices.", state.mass());
            Posed::by_mass(state.parts(), budget, &why)
        } else if state.core().parts().is_empty() {
            Posed::by_mass(state.parts(), budget, "Nothing else matters where every part is one pair.")
        } else {
            let posed =
                Route::Search.execute(options, |run| Ok(run.engine.first_test(state, budget, prices)?))?;
            Posed::by_limits(budget, posed.ok_or_else(|| too_large(state))?)
        };
        let meaning = "No solution means unsolvable. A solution is a candidate whose children are undecided.";
        posed
            .comments
            .splice(..0, [format!("the first test of {state} with k = {budget}"), meaning.to_owned()]);
        Ok(posed)
    }

    /// The problem that the engine would give a solver.
    fn by_limits(budget: Budget, FirstTest { parts, options, constraints }: FirstTest) -> Posed {
        let Some(blocked) = options.iter().position(Vec::is_empty) else {
            let constraints = constraints.into_iter().map(converted).collect_vec();
            let is_hopeless = |constraint: &Constraint| {
                let Constraint::AtMost { values, capacity } = constraint else { return false };
                let least =
                    values.iter().filter_map(|values| values.iter().min()).map(|&value| u64::from(value));
                least.sum::<u64>() > u64::from(*capacity)
            };
            let remark =
                "One sum is too large even with the cheapest option of each part, which refutes the state.";
            let comments =
                constraints.iter().any(is_hopeless).then(|| remark.to_owned()).into_iter().collect();
            return Posed { problem: problem(&parts, &options), constraints, comments };
        };
        // An option that the limits bar has no price, and usually no variable. That would leave a part none.
        let Part { n, m } = parts[blocked];
        let why = format!("One more sum bars each option with an unsolvable piece, as all of {n}:{m} have.");
        let mut posed = Posed::by_mass(&parts, budget, &why);
        let is_barred = |(all, allowed): (&Vec<Pair>, &Vec<Pick>)| {
            all.iter().map(|&(a, b)| u32::from(allowed.binary_search(&Pick { a, b }).is_err())).collect()
        };
        let values = posed.problem.options.iter().zip(&options).map(is_barred).collect();
        posed.constraints.push(Constraint::AtMost { values, capacity: 0 });
        posed
    }

    /// Every option of every part, under the mass of each child.
    fn by_mass(parts: &[Part], budget: Budget, remark: &str) -> Posed {
        let options = parts.iter().map(|part| iproduct!(0..=part.n, 0..=part.m).collect_vec()).collect_vec();
        let constraints = Outcome::ALL.map(|outcome| {
            let mass =
                |part, (a, b)| Pick { a, b }.pieces(part, outcome).iter().flatten().map(|p| p.n * p.m).sum();
            let values = parts
                .iter()
                .zip(&options)
                .map(|(&part, options)| options.iter().map(|&option| mass(part, option)).collect());
            Constraint::AtMost { values: values.collect(), capacity: words(budget - 1) as u32 }
        });
        Posed {
            problem: Problem { parts: pairs(parts), options },
            constraints: constraints.into(),
            comments: vec![format!("The sums bound the mass of each child. {remark}")],
        }
    }

    /// Writes the comments, one on each variable of an option, and the formula.
    pub fn write(self, export: &Export, out: &mut dyn Write) -> io::Result<()> {
        let Posed { problem, constraints, mut comments } = self;
        comments[0].insert_str(0, &format!("qgt `{}`: ", export.encoding));
        let rows = if export.encoding == Encoding::Ilp { Rows::of_counts } else { Rows::of_options };
        match export.syntax {
            Syntax::Lp => rows(problem, constraints, export.switches.symmetry).write_lp(&comments, out),
            Syntax::Opb => rows(problem, constraints, export.switches.symmetry).write_opb(
                &comments,
                export.header,
                export.int_size,
                out,
            ),
            Syntax::Dimacs => {
                let legend = legend(&problem);
                let context = Context::new(Backend::default(), export.switches, StopSignal::default());
                let (mut finder, sums) = (SatFinder::new(problem, &context), constraints.len());
                constraints.into_iter().for_each(|constraint| finder.require(constraint));
                let left_out = finder.write_constraints();
                if left_out > 0 {
                    comments.push(format!(
                        "Too large as clauses, and left out: {left_out} of {sums} sums. OPB has all."
                    ));
                }
                write_dimacs(finder.cnf(), &[comments, legend].concat(), out)
            }
        }
    }
}

/// What the first variables of a `cut` formula stand for.
fn legend(problem: &Problem) -> Vec<String> {
    let parts = (1..).zip(&problem.parts).zip(&problem.options);
    let options = parts.flat_map(|(part, options)| options.iter().map(move |option| (part, option)));
    let line = |(variable, ((part, (n, m)), (a, b))): (u32, ((u32, &Pair), &Pair))| {
        format!("variable {variable}: part {part} ({n}:{m}) takes {a}:{b}")
    };
    (1..).zip(options).map(line).collect()
}

fn too_large(state: &State) -> Error {
    Error::input(format!(
        "{state} is settled without a search, and is too large for the limits and prices of a first test: \
         those need at most {MAX_SEARCHED_PARTS} parts, and shores of at most {MAX_SEARCHED_SHORE}"
    ))
}
