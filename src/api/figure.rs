//! Tables as pictures.

use qgt_engine::model::Part;
use qgt_engine::proof::Subject;
use serde::Deserialize;

use super::error::{Error, Result};
use super::table::{Row, Table};
use crate::certify::Claim;
use crate::formats::words::excerpt;
use crate::results::figure;
use crate::statements::Statements;

impl Table {
    /// A frontier in SVG, as `qgt plot` draws it. It fails if there is no cell to draw, as for a threshold.
    ///
    /// ```
    /// let table = qgt::Prover::new(qgt::Options::default())?.frontier(4, 1..=u32::MAX, None)?;
    /// assert!(table.svg()?.starts_with("<svg"));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn svg(&self) -> Result<String> {
        Table::svg_of([self])
    }

    /// Several frontiers in one figure, with the steps of A(k) if a threshold is among the tables. All of them
    /// must stand beside the same fixed parts, or none.
    ///
    /// ```
    /// let mut prover = qgt::Prover::new(qgt::Options::default())?;
    /// let mut tables = vec![prover.threshold(5)?.answer];
    /// for k in 1..=4 {
    ///     tables.push(prover.frontier(k, 1..=u32::MAX, None)?.answer);
    /// }
    /// assert!(qgt::Table::svg_of(&tables)?.contains("A(5) = 13"));
    /// # Ok::<(), qgt::Error>(())
    /// ```
    pub fn svg_of<'a>(tables: impl IntoIterator<Item = &'a Table>) -> Result<String> {
        let tables = Vec::from_iter(tables);
        let cells = tables.iter().flat_map(|table| &table.rows).filter(|row| row.m.is_some());
        let Some(highest) = cells.map(|row| row.k).max().filter(|k| (1..=figure::MAX_BUDGET).contains(k))
        else {
            let most = figure::MAX_BUDGET;
            return Err(Error::Input(format!(
                "there is no cell of a frontier for 1 to {most} tests to draw"
            )));
        };
        let fixed =
            Vec::from_iter(tables.iter().map(|table| table.with.as_ref().map(|fixed| fixed.subject())));
        if fixed.iter().any(|other| *other != fixed[0]) {
            return Err(Error::Input("the tables of one figure must have the same fixed parts".to_owned()));
        }
        let known: Statements = tables.iter().flat_map(|table| table.statements()).collect();
        let Some(fixed) = fixed[0] else { return Ok(figure::write(&known, &known, highest, None)?) };
        let title = format!("Bicliques n:m that k tests solve beside {}", excerpt(&fixed.to_string()));
        Ok(figure::write_titled(&title, &known, &known, highest, None)?)
    }

    /// Reads the JSON of a table back, so that the Python package can draw one that was pickled. Nothing in it is
    /// verified.
    #[doc(hidden)]
    pub fn from_json(text: &str) -> Result<Table> {
        #[derive(Deserialize)]
        struct Written {
            rows: Vec<WrittenRow>,
            excluded_diagonal: Option<u32>,
            with: Option<String>,
        }
        #[derive(Deserialize)]
        struct WrittenRow {
            k: u32,
            m: Option<u32>,
            n: u32,
            bound: String,
        }
        let refusal = |cause: String| Error::Input(format!("this is not the JSON of a table: {cause}"));
        let row = |WrittenRow { k, m, n, bound }| {
            let known = ["max", "lower", "upper"].into_iter().find(|&known| known == bound);
            known.map(|bound| Row { k, m, n, bound }).ok_or_else(|| refusal(format!("`{bound}` is no bound")))
        };
        let Written { rows, excluded_diagonal, with } =
            serde_json::from_str(text).map_err(|error| refusal(error.to_string()))?;
        let rows = rows.into_iter().map(row).collect::<Result<Vec<Row>>>()?;
        let (budget, with) =
            (rows.first().map_or(0, |row| row.k), with.map(|fixed| fixed.parse()).transpose()?);
        Ok(Table { rows, excluded_diagonal, with, budget, ..Table::default() })
    }

    /// What the table says, with any fixed parts left out. That is good for drawing, and proves nothing.
    fn statements(&self) -> Vec<Claim> {
        let mut claims = Vec::new();
        for &Row { k: budget, m, n, bound } in &self.rows {
            let subject = |n| m.map_or(Some(Subject::Clique(n)), |m| Part::new(n, m).map(Subject::from));
            for (solvable, n, other_side) in [(true, n, "upper"), (false, n.saturating_add(1), "lower")] {
                let subject = subject(n).filter(|_| bound != other_side);
                claims.extend(subject.map(|subject| Claim { solvable, budget, subject }));
            }
        }
        // A table with no row has lost its budget in JSON, and has nothing to draw.
        let diagonal = self.excluded_diagonal.filter(|_| !self.rows.is_empty()).and_then(|m| Part::new(m, m));
        claims.extend(diagonal.map(|part| Claim {
            solvable: false,
            budget: self.budget,
            subject: part.into(),
        }));
        claims
    }
}
