//! The formulas of `vertex` and `count`. They are built piece by piece, so no file has to fit in memory.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use qgt_encodings::{
    self as encodings, Checker, Context, Draft, Form, Model, Opb, Size, StopSignal, count, vertex,
};
use qgt_engine::proof::{Ledger, Question, StepId, Strategy, Subject};

use super::{Export, Syntax, Writer, heading, write_dimacs};
use crate::error::{Error, Result};
use crate::formats::packed;
use crate::run::RunOptions;
use crate::solve::graphs::push_tree;
use crate::solve::sat::solver::pairs;
use crate::solve::sat::tally::Tally;
use crate::solve::sat::{Encoding, subtree};

/// The variables of a formula, which turn a model into a strategy.
pub enum Variables {
    Count(count::Formula),
    Parts(vertex::PartsFormula),
    Graph(vertex::Formula),
}

impl Variables {
    /// The step that solves [`Export::encoded`] of the question as a model says.
    pub fn push(&self, model: &Model, Question { subject, budget }: &Question, ledger: &Ledger) -> StepId {
        let (tally, budget) = (Tally::default(), *budget);
        match (self, subject) {
            _ if subject.mass() <= 1 => ledger.solved(subject.clone(), budget, Strategy::Edge).step,
            (Variables::Count(formula), _) => subtree::push(ledger, &tally, &formula.decode(model), budget),
            (Variables::Parts(formula), _) => subtree::push(ledger, &tally, &formula.decode(model), budget),
            (Variables::Graph(formula), Subject::Graph(edges)) => {
                push_tree(ledger, &|_| (), edges.clone(), budget, &formula.decode(model))
            }
            (Variables::Graph(formula), clique) => {
                let items: Vec<u32> = (0..clique.vertices() as u32).collect();
                subtree::push_clique(ledger, &tally, &formula.decode(model), &items, budget)
            }
        }
    }
}

impl Export {
    /// The question that the formula is about. `count` sees a graph as the state that it is.
    pub fn encoded(&self, question: &Question) -> Result<Question> {
        Ok(match self.encoding {
            Encoding::Vertex => question.clone(),
            _ => Question {
                subject: Subject::Parts(self.parts_of(&question.subject)?),
                budget: question.budget,
            },
        })
    }

    /// Passes the formula of an [`Export::encoded`] question to `outlet`, until a signal comes.
    pub fn stream(
        &self,
        question: &Question,
        options: &RunOptions,
        mut outlet: impl FnMut(&Opb) -> Result<(), encodings::Error>,
    ) -> Result<Variables> {
        let supervisor = &options.supervisor;
        let mut watched = |piece: &Opb| match supervisor.stop_requested() {
            Some(_) => Err(encodings::Error::Stopped),
            None => outlet(piece),
        };
        let form = if self.syntax == Syntax::Opb { Form::Rows } else { Form::Clauses };
        let built = self.build(question, &mut Draft::streaming(form, self.max_clauses, &mut watched));
        built.map_err(|error| match (error, supervisor.stop_requested()) {
            (_, Some(stop)) => stop.into(),
            (error @ encodings::Error::TooLarge { .. }, _) => {
                Error::input(format!("{error}; --max-clauses allows more"))
            }
            (error, _) => Error::failure(error),
        })
    }

    /// The size of the formula of an [`Export::encoded`] question.
    pub fn measure(&self, question: &Question, options: &RunOptions) -> Result<Size> {
        let mut size = Size::default();
        self.stream(question, options, |piece| {
            size.add(piece);
            Ok(())
        })?;
        Ok(size)
    }

    /// A file starts with the size of its formula, so that is built twice.
    pub(super) fn prepare_tree<'a>(
        self,
        question: &Question,
        names: &[String],
        options: &'a RunOptions,
    ) -> Result<Writer<'a>> {
        let (comments, question) =
            (heading::comments(self.encoding, question, names), self.encoded(question)?);
        let size = self.measure(&question, options)?;
        Ok(Box::new(move |out| {
            let (mut out, is_opb) = (BufWriter::new(out), self.syntax == Syntax::Opb);
            if is_opb {
                size.write_opb_header(self.header, &comments, &mut out)?;
            } else {
                comments.iter().try_for_each(|comment| writeln!(out, "c {comment}"))?;
                writeln!(out, "p cnf {} {}", size.variables, size.rows)?;
            }
            // The writer's own error is passed on as it is, so that a closed pipe is still known for one.
            let mut written = Ok(());
            let streamed = self.stream(&question, options, |piece| {
                written =
                    if is_opb { piece.write_rows(&mut out) } else { piece.cnf().write_clauses(&mut out) };
                if written.is_ok() { Ok(()) } else { Err(encodings::Error::Stopped) }
            });
            written?;
            streamed.map_err(|error| io::Error::other(error.to_string()))?;
            out.flush()
        }))
    }

    /// Writes the formula of a whole tree and a DRAT proof of it, which the built-in checker has accepted.
    /// Writes neither if the formula has a model.
    pub fn refute(
        &self,
        question: &Question,
        names: &[String],
        [formula, proof]: [&Path; 2],
        options: &RunOptions,
    ) -> Result<()> {
        if self.syntax != Syntax::Dimacs || matches!(self.encoding, Encoding::Cut | Encoding::Ilp) {
            return Err(Error::input(
                "--proof refutes a whole tree: it needs `vertex` or `count`, in DIMACS",
            ));
        }
        let mut draft = Draft::new(Form::Clauses);
        self.build(&self.encoded(question)?, &mut draft).map_err(Error::input)?;
        let spelled = draft.formula().cnf().without_empty_clauses();
        let cnf = spelled.as_ref().unwrap_or(draft.formula().cnf());

        let control = options.control();
        let (_watch, watched) = (options.watch(&control)?, control.clone());
        let stop = StopSignal::new(move || watched.check().is_err());
        let scratch = options.supervisor.leftovers.temporary(tempfile::tempdir).map_err(Error::failure)?;
        let staged = ["formula", "proof"].map(|name| scratch.path().join(name));
        let prove = || {
            write_dimacs(
                cnf,
                &heading::comments(self.encoding, question, names),
                &mut File::create(&staged[0])?,
            )?;
            if !Context::new(Default::default(), self.switches, stop.clone()).refute(cnf, &staged[1])? {
                return Err(encodings::Error::Failed(
                    "the formula has a model, so there is nothing to refute".into(),
                ));
            }
            Checker::BuiltIn.check_drat(&staged[0], &staged[1], &stop)
        };
        prove().map_err(|error| control.check().map_or_else(Error::from, |()| Error::failure(error)))?;
        staged.iter().zip([formula, proof]).try_for_each(|(staged, path)| {
            packed::write(path, |out| io::copy(&mut File::open(staged)?, out).map(drop))
        })
    }

    fn build(
        &self,
        Question { subject, budget }: &Question,
        draft: &mut Draft,
    ) -> Result<Variables, encodings::Error> {
        let (budget, switches) = (*budget, self.switches);
        match subject {
            Subject::Parts(parts) if self.encoding == Encoding::Count => {
                count::Formula::new(&pairs(parts), budget, switches, draft).map(Variables::Count)
            }
            Subject::Parts(parts) => {
                vertex::PartsFormula::new(&pairs(parts), budget, switches, draft).map(Variables::Parts)
            }
            Subject::Clique(items) => {
                vertex::Formula::of_clique(*items, budget, switches, draft).map(Variables::Graph)
            }
            Subject::Graph(edges) => {
                vertex::Formula::new(edges, budget, switches, draft).map(Variables::Graph)
            }
        }
    }
}
