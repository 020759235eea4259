//! The columns of a table of queries.

use itertools::Itertools;

use super::{Layout, is_state};
use crate::error::Result;
use crate::formats::words::excerpt;
use crate::input::table::{InputTable, Row, Separator, labels};

/// Where a table keeps its states, budgets and expected verdicts.
pub struct Columns {
    /// The column of the states. Columns count from 0.
    pub state: usize,
    /// The column of the numbers of tests.
    pub budget: Option<usize>,
    /// Only a suite has a column of verdicts.
    pub verdict: Option<usize>,
    /// The number of cells of a row in which no state is split.
    width: usize,
    /// The separator, if states can hold it.
    glue: Option<&'static str>,
}

impl Columns {
    /// Finds the columns, and notes what is assumed. Requires a row.
    pub fn find(table: &mut InputTable, layout: &Layout) -> Result<Columns> {
        let first = &table.rows[0];
        let state = layout.columns.first().copied().or_else(|| headed(table, &["state"])).or_else(|| {
            let mut states = first.cells.iter().positions(|cell| is_state(cell));
            // The pieces of an unquoted state follow each other.
            let start = states.next().unwrap_or(0);
            states
                .zip(start + 1..)
                .all(|(column, next)| column == next && table.separator == Separator::Mark(','))
                .then_some(start)
        });
        let state = state
            .ok_or_else(|| table.error(first, "several columns hold states; head the right one `state`"))?;
        let glue = match table.separator {
            Separator::Mark(',') => Some(","),
            Separator::Blanks => Some(" "),
            _ => None,
        };
        let width = table.heading.as_ref().map_or(usize::MAX, |heading| heading.padded_width);
        let mut columns =
            Columns { state, budget: layout.columns.get(1).copied(), verdict: None, width, glue };
        let rows = table.rows.iter().map(|row| columns.cells(row, row.cells.len())).collect_vec();
        let headed_budget = headed(table, &["k", "budget", "tests"]);
        let continued = table.rows.iter().zip(&rows).find(|(row, cells)| {
            glue == Some(",")
                && !row.source.contains('"')
                && cells.get(state + 1).is_some_and(|next| next.contains(':') && is_state(next))
        });
        if let Some((row, cells)) =
            continued.filter(|_| layout.columns.is_empty() && headed_budget != Some(state + 1))
        {
            let cause = format!(
                "`{}` may be part of the state or a cell of its own; quote the states",
                excerpt(&cells[state + 1])
            );
            return Err(table.error(row, cause));
        }
        let holding = |test: fn(&str) -> bool| {
            let found = rows.iter().flat_map(|cells| cells.iter().positions(move |cell| test(cell)));
            found.filter(|&column| column != state).unique().sorted().collect_vec()
        };
        if layout.columns.is_empty() {
            columns.budget = headed_budget;
            if columns.budget.is_none() {
                columns.budget =
                    budget_by_shape(table, layout, state, &holding(|cell| cell.parse::<f64>().is_ok()))?;
            }
        }
        let verdicts = holding(|cell| ["solvable", "unsolvable"].contains(&cell.to_lowercase().as_str()));
        columns.verdict = headed(table, &["verdict", "expected", "expected verdict", "expected_verdict"])
            .or_else(|| verdicts.into_iter().exactly_one().ok())
            .filter(|_| layout.is_suite);
        let is_unused = |&column: &usize| ![columns.budget, columns.verdict].contains(&Some(column));
        let unused = holding(|cell| !cell.is_empty()).into_iter().filter(is_unused).take(8);
        let unused = unused.map(|column| table.column_name(column)).join(", ");
        table.notes.extend((!unused.is_empty()).then(|| format!("not read: {unused}")));
        Ok(columns)
    }

    /// The first `count` cells of a row. Those beyond the width of the table are pieces of an unquoted state.
    pub fn cells(&self, row: &Row, count: usize) -> Vec<String> {
        let mut cells = (0..count).map(|column| row.cell(column).to_owned()).collect_vec();
        if let Some(glue) = self.glue.filter(|_| count > self.width && self.state < self.width) {
            let state = cells.drain(self.state..=self.state + count - self.width).join(glue);
            cells.insert(self.state, state);
        }
        cells
    }

    /// Whether a row is wider than the table.
    pub fn is_split(&self, row: &Row) -> bool {
        self.glue == Some(",") && row.cells.len() > self.width
    }
}

/// The column that has exactly one of these headings.
pub fn headed(table: &InputTable, headings: &[&str]) -> Option<usize> {
    let heading = table.heading.as_ref()?;
    headings.iter().find_map(|wanted| heading.cells.iter().position(|cell| cell.eq_ignore_ascii_case(wanted)))
}

/// Picks the budget among the columns of numbers. Those could also number the rows, so without a
/// word such as "tests" in the heading it takes a flag.
fn budget_by_shape(
    table: &mut InputTable,
    layout: &Layout,
    state: usize,
    numeric: &[usize],
) -> Result<Option<usize>> {
    let is_said = |&column: &usize| {
        table.heading.as_ref().is_some_and(|heading| {
            labels::words(heading.cell(column))
                .iter()
                .any(|word| ["k", "budget", "tests"].contains(&word.as_str()))
        })
    };
    let has_commas = table.separator == Separator::Mark(',');
    let chosen = match (numeric.iter().copied().filter(is_said).exactly_one(), numeric) {
        (_, []) => return Ok(None),
        (Ok(column), _) => column,
        // A suite must have budgets, and on a plain line too the budget follows the state.
        (_, &[only]) if layout.is_suite || table.heading.is_none() && only == state + 1 && !has_commas => {
            only
        }
        (_, &[first, ..]) => {
            let (name, state, first) = (table.column_name(first), state + 1, first + 1);
            let mut cause = format!("{name} may be the number of tests; head the column that is `k`");
            if !layout.is_suite {
                cause += &format!(
                    ", or pass --columns {state},{first} if it is this one, or --columns {state} if none is"
                );
            }
            if has_commas && first == state + 1 {
                cause += "; if it is the second shore of a biclique, quote the states";
            }
            return Err(table.error(table.heading.as_ref().unwrap_or(&table.rows[0]), cause));
        }
    };
    table.notes.push(format!("{} is taken for the number of tests", table.column_name(chosen)));
    Ok(Some(chosen))
}
