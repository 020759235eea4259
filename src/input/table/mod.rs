//! The one reader of tables: item lists, batches, suites and edge lists.
//!
//! It keeps one promise. A line that holds anything is either a row of data or the subject of a note, and
//! where two readings are plausible the error names the flag that decides.
//!
//! | Step | File |
//! | --- | --- |
//! | Choose the separator | `separator.rs` |
//! | Split the text into rows of cells | `rows.rs` |
//! | Tell comments from names that start like one | `comments.rs` |
//! | Tell titles and a heading from data | `heading.rs`, by the rules of `roles.rs`, which use `shape.rs` and `labels.rs` |

mod comments;
mod heading;
pub mod labels;
mod roles;
mod rows;
mod separator;
mod shape;
pub mod totals;

use std::fmt::Display;

use itertools::Itertools;

pub use comments::Hash;
pub use heading::PREAMBLE_ROWS;
pub use rows::{Row, Rows, is_attributes};
pub use separator::Separator;

use crate::error::{Error, Result};
use crate::formats::text::Text;
use crate::formats::words::excerpt;

/// What the user says about a table, in place of what would be detected.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    /// So many lines are skipped, and nothing else is taken for a title or a heading.
    pub skip_lines: Option<usize>,
    /// What stands between cells.
    pub separator: Option<Separator>,
    /// What `#word` is.
    pub hash: Option<Hash>,
}

/// What a kind of table holds.
#[derive(Clone, Copy, Debug)]
pub enum Content {
    /// Names, none of which comes twice.
    Items,
    /// Pairs of names, which recur. Brackets hold a name together, and a comment may follow a pair.
    Edges,
    /// Values that no heading or comment could be taken for. The function tells a cell that is meant as one.
    Values(fn(&str) -> bool),
}

impl Content {
    /// What a row of data is, for messages.
    fn row(self) -> &'static str {
        match self {
            Content::Items => "an item",
            Content::Edges => "an edge",
            Content::Values(_) => "a query",
        }
    }
}

/// The rows of a file, and what was assumed in reading them.
pub struct InputTable<'a> {
    /// The file.
    pub text: &'a Text,
    /// What stands between cells.
    pub separator: Separator,
    /// The row that names the columns, once [`InputTable::find_heading`] has taken it out of `rows`.
    pub heading: Option<Row<'a>>,
    /// The rows that hold something and are no comments.
    pub rows: Vec<Row<'a>>,
    /// Each assumption, for the user to see.
    pub notes: Vec<String>,
    dialect: Dialect,
    content: Content,
}

impl<'a> InputTable<'a> {
    /// Splits a text into rows, and removes the comments. Titles and the heading are still among the rows.
    pub fn split(text: &'a Text, dialect: Dialect, content: Content) -> Result<InputTable<'a>> {
        let mut notes = Vec::from_iter(text.assumption.clone());
        let declared = Separator::declared(text);
        let skipped = dialect.skip_lines.unwrap_or(0).max(usize::from(declared.is_some()));
        let separator = match dialect.separator.or(declared) {
            Some(separator) => separator,
            None => separator::detect(text, skipped, content, &mut notes)?,
        };
        let rows = Rows::new(text, skipped, separator, content).collect();
        let dialect = Dialect { separator: dialect.separator.or(declared), ..dialect };
        let mut table = InputTable { text, separator, heading: None, rows, notes, dialect, content };
        table.remove_comments()?;
        let joined =
            table.rows.iter().filter(|row| row.source.contains('\n')).map(|row| row.line).collect_vec();
        table.note_lines(&joined, "a quoted cell runs on over the next line");
        Ok(table)
    }

    /// Whether the separator was named, by the user or by the file.
    pub fn is_separator_named(&self) -> bool {
        self.dialect.separator.is_some()
    }

    /// Whether the user has said where the data start.
    pub fn is_top_fixed(&self) -> bool {
        self.dialect.skip_lines.is_some()
    }

    /// The most common number of cells in a row; of several, the one of the latest row.
    pub fn width(&self) -> usize {
        shape::usual(self.rows.iter().map(|row| row.cells.len())).unwrap_or(0)
    }

    /// Bad input at a row.
    pub fn error(&self, row: &Row, cause: impl Display) -> Error {
        self.text.error(row.line, cause)
    }

    /// The error for a row that may be data or something else, which `other` names.
    pub fn doubt(&self, row: &Row, other: &str) -> Error {
        self.doubt_from(row, row, other)
    }

    /// The same where the doubt covers the rows from `first` on.
    fn doubt_from(&self, first: &Row, row: &Row, other: &str) -> Error {
        let (shown, data) = (row.shown(), self.content.row());
        let (through, before) = (row.last_line(), first.line - 1);
        self.error(
            row,
            format!(
                "`{shown}` may be {data} or {other}; pass --skip-lines {through} to skip it, \
                 or --skip-lines {before} to read it as {data}"
            ),
        )
    }

    /// Makes one note of something that holds for these lines, if there are any.
    pub fn note_lines(&mut self, lines: &[usize], what: impl Display) {
        self.notes.extend(note_on_lines(lines, what));
    }

    /// A column for messages, by its heading if it has one, and else by its number.
    pub fn column_name(&self, column: usize) -> String {
        match self.heading.as_ref().map(|heading| heading.cell(column)) {
            None | Some("") => format!("column {}", column + 1),
            Some(heading) => format!("column `{}`", excerpt(heading)),
        }
    }
}

/// The note on a line that is skipped at the top of a file.
pub fn title_note(line: usize, source: &str) -> String {
    format!("line {line} is taken for a title or header: `{}`", excerpt(source.trim()))
}

/// `lines 2-4, 9: WHAT`, or nothing if there is no line. The lines rise.
pub fn note_on_lines(lines: &[usize], what: impl Display) -> Option<String> {
    const MOST_RUNS: usize = 8;
    let join = |run: [usize; 2], next: [usize; 2]| {
        if next[0] <= run[1] + 1 { Ok([run[0], next[1]]) } else { Err((run, next)) }
    };
    let runs = lines.iter().map(|&line| [line, line]).coalesce(join).take(MOST_RUNS + 1).collect_vec();
    let listed = runs.iter().take(MOST_RUNS).map(|run| run.iter().dedup().join("-")).join(", ");
    match lines.len() {
        0 => None,
        1 => Some(format!("line {listed}: {what}")),
        all if runs.len() > MOST_RUNS => Some(format!("lines {listed}, … ({all} in all): {what}")),
        _ => Some(format!("lines {listed}: {what}")),
    }
}
