//! A first-test problem as linear rows for other tools, with every option and every sum as it was given.
//!
//! A finder closes options and drops sums before its solver sees them. Where that alone settles a problem,
//! nothing of it would be left to write.

use std::io::{self, Write};
use std::ops::Range;

use itertools::Itertools;

use super::choices::Choices;
use super::ilp::{in_whole_units, take_one_each};
use super::{Constraint, Problem};
use crate::Header;
use crate::program::Program;

/// The largest capacity in LP text, which solvers read into floating point.
const LP_RESOLUTION: u32 = 1 << 20;

/// A problem under some sums. Nogoods only arise once children are decided, so it has none.
pub struct Rows {
    choices: Choices,
    /// The ranges of parts that share their variables.
    runs: Vec<Range<usize>>,
    /// The values and the capacity of each sum.
    sums: Vec<(Vec<Vec<u32>>, u32)>,
}

impl Rows {
    /// As `cut` has it: a binary variable for each option of each part.
    pub fn of_options(problem: Problem, constraints: Vec<Constraint>, symmetry: bool) -> Rows {
        let rows = Rows::of_counts(problem, constraints, symmetry);
        Rows { runs: (0..rows.choices.open.len()).map(|part| part..part + 1).collect(), ..rows }
    }

    /// As `ilp` has it: with `symmetry`, how many parts of a run of equal ones take each option.
    pub fn of_counts(problem: Problem, constraints: Vec<Constraint>, symmetry: bool) -> Rows {
        let choices = Choices::new(problem, symmetry);
        let sums = constraints.into_iter().filter_map(|sum| match in_whole_units(&sum).unwrap_or(sum) {
            Constraint::AtMost { values, capacity } => Some((values, capacity)),
            Constraint::Nogood(_) => None,
        });
        Rows { runs: choices.counted_runs(), choices, sums: sums.collect() }
    }

    /// Writes CPLEX LP text: the comments, one on each variable, and the rows. Sums are rounded down.
    pub fn write_lp(&self, comments: &[String], out: &mut dyn Write) -> io::Result<()> {
        let legend = self.legend().enumerate().map(|(variable, meaning)| format!("z{variable}: {meaning}"));
        comments.iter().cloned().chain(legend).try_for_each(|comment| writeln!(out, "\\ {comment}"))?;
        self.program(LP_RESOLUTION).write_lp(out)
    }

    /// The same in OPB. A count above 1 is written in binary. Sums are exact, unless they must be rounded down
    /// for every row to fit in `int_size` bits. A comment then says so.
    pub fn write_opb(
        &self,
        comments: &[String],
        header: Header,
        int_size: Option<u32>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let bits = int_size.unwrap_or(u32::MAX);
        let resolutions = (0..u32::BITS).rev().map(|power| 1 << power);
        let mut formulas = resolutions.map(|resolution| (resolution, self.program(resolution).in_binary()));
        let Some((resolution, (opb, digits))) = formulas.find(|(_, (opb, _))| opb.size().int_size <= bits)
        else {
            return Err(io::Error::other(format!("no rounding makes the rows fit in {bits} bits")));
        };
        let is_rounded = self.sums.iter().any(|&(_, capacity)| capacity > resolution);
        let mark = format!(
            "ROUNDED: sums are rounded down to a capacity of at most {resolution}, to fit in {bits} bits."
        );
        let legend = self.legend().zip(digits).map(|(meaning, digits)| match &digits[..] {
            [only] => format!("x{}: {meaning}", only.dimacs()),
            _ => format!(
                "{}, lowest bit first: {meaning}",
                digits.iter().map(|x| format!("x{}", x.dimacs())).join(" ")
            ),
        });
        opb.write(
            header,
            &comments.iter().cloned().chain(is_rounded.then_some(mark)).chain(legend).collect_vec(),
            out,
        )
    }

    /// What each variable of the program stands for.
    fn legend(&self) -> impl Iterator<Item = String> {
        self.runs.iter().flat_map(|&Range { start, end }| {
            let ((n, m), options) = (self.choices.problem.parts[start], &self.choices.problem.options[start]);
            self.choices.open[start].iter().map(move |&option| match (options[option], start + 1) {
                ((a, b), first) if first == end => format!("part {first} ({n}:{m}) takes {a}:{b}"),
                ((a, b), first) => format!("how many of parts {first} to {end} ({n}:{m}) take {a}:{b}"),
            })
        })
    }

    /// The program, with each sum rounded down to a capacity of at most `resolution`.
    fn program(&self, resolution: u32) -> Program {
        let (mut program, counts) = take_one_each(&self.choices, &self.runs);
        for (values, capacity) in &self.sums {
            let divisor = capacity.div_ceil(resolution).max(1);
            let terms = self.runs.iter().zip(&counts).flat_map(|(parts, counts)| {
                counts
                    .iter()
                    .map(|&(option, count)| (i64::from(values[parts.start][option] / divisor), count))
            });
            program.at_most(terms.collect(), (capacity / divisor).into());
        }
        program
    }
}
