//! One question in one encoding, as text for an outside solver.

mod first_test;
mod heading;
mod whole_tree;

use std::io::{self, Write};

use qgt_encodings::{Cnf, Header, Switches};
use qgt_engine::model::Part;
use qgt_engine::proof::{Question, Subject};

use super::Encoding;
use crate::error::{Error, Result};
use crate::run::RunOptions;
use crate::solve::graphs::Disguise;
use first_test::Posed;
pub(super) use heading::Heading;

/// A file format of solvers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// Clauses, for every encoding but `ilp`.
    Dimacs,
    /// CPLEX LP text, for `cut` and `ilp`.
    Lp,
    /// Pseudo-Boolean constraints, for every encoding.
    Opb,
}

/// How a question is to be written.
#[derive(Clone, Copy, Debug)]
pub struct Export {
    /// What the formula says.
    pub encoding: Encoding,
    /// Its format.
    pub syntax: Syntax,
    /// The optional constraints.
    pub switches: Switches,
    /// The most clauses of a whole tree.
    pub max_clauses: usize,
    /// The most bits that the numbers of a row of a first test may add up to, in OPB.
    pub int_size: Option<u32>,
    /// The first line, in OPB.
    pub header: Header,
}

/// Writes a file whose formula is known to exist and to be within its limits.
pub type Writer<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

impl Export {
    /// The highest limit on clauses. Up to it, the variables can be numbered in 32 bits.
    pub const MOST_CLAUSES: usize = 1_000_000_000;

    /// Does all that can refuse the question, and returns what writes its file. `names` are those of a graph's
    /// vertices, if it has any. `cut` and `ilp` run the engine, under `options`, for the limits and the prices.
    pub fn prepare<'a>(
        self,
        question: &'a Question,
        names: &[String],
        options: &'a RunOptions,
    ) -> Result<Writer<'a>> {
        let Export { encoding, syntax, .. } = self;
        let is_first_test = matches!(encoding, Encoding::Cut | Encoding::Ilp);
        if self.int_size.is_some() && !(is_first_test && syntax == Syntax::Opb) {
            return Err(Error::input(
                "--int-size rounds the prices of `cut` and `ilp` in OPB, and this file has none",
            ));
        }
        match (encoding, syntax) {
            (Encoding::Ilp, Syntax::Dimacs) => {
                Err(Error::input("`ilp` has integer variables, and DIMACS has none: use --format lp or opb"))
            }
            (Encoding::Vertex | Encoding::Count, Syntax::Lp) => Err(Error::input(format!(
                "LP text is only for `cut` and `ilp`: write `{encoding}` with --format dimacs or opb"
            ))),
            (Encoding::Vertex | Encoding::Count, _) => self.prepare_tree(question, names, options),
            (Encoding::Cut | Encoding::Ilp, _) => {
                let state = self.parts_of(&question.subject)?.into_iter().collect();
                let mut text = Vec::new();
                let posed = Posed::new(&state, question.budget, self.switches.prices, options)?;
                posed.write(&self, &mut text).map_err(Error::input)?;
                Ok(Box::new(move |out| out.write_all(&text)))
            }
        }
    }

    /// The parts of a subject that is a union of bicliques, though it may be given as a graph.
    fn parts_of(&self, subject: &Subject) -> Result<Vec<Part>> {
        let refuse = |what: String| {
            let takes = format!("`{}` takes only unions of bicliques", self.encoding);
            Err(Error::input(format!("{what}, and {takes}: use --encoding vertex")))
        };
        match subject {
            Subject::Parts(parts) => Ok(parts.clone()),
            Subject::Clique(_) => refuse(format!("{subject} is a clique")),
            Subject::Graph(edges) if edges.len() <= 1 => Ok(vec![Part::UNIT; edges.len()]),
            Subject::Graph(edges) => match Disguise::of(edges) {
                Some(disguise) => self.parts_of(disguise.subject()),
                None => refuse("a component of this graph is no biclique".to_owned()),
            },
        }
    }
}

fn write_dimacs(cnf: &Cnf, comments: &[String], out: &mut dyn Write) -> io::Result<()> {
    comments.iter().try_for_each(|comment| writeln!(out, "c {comment}"))?;
    cnf.write_dimacs(out)
}
