//! The cells of a workbook, a JSON list or a Markdown table, on their way to the reader of tables.
//!
//! They are written out as text with a line for each row, so every rule and flag of that reader holds for them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::table::Separator;
use crate::formats::text::{MAX_FILE_BYTES, MAX_LINE_BYTES};

/// The rows and columns of the largest sheet that spreadsheets have.
pub const MAX_ROWS: usize = 1 << 20;
pub const MAX_COLUMNS: usize = 1 << 14;
/// The most cells, counted in each row from its first column to its last filled cell.
pub const MAX_CELLS: usize = 1 << 22;

const MARK: char = ';';

/// Rows and columns count from 0. A row with nothing in it takes no room.
#[derive(Debug, Default)]
pub struct Grid {
    rows: BTreeMap<usize, Vec<String>>,
    cells: usize,
    bytes: usize,
}

impl Grid {
    /// Fills a cell, unless the text is blank. The error names the limit that this would pass.
    pub fn put(&mut self, row: usize, column: usize, text: &str) -> Result<(), String> {
        if text.len() > MAX_LINE_BYTES {
            return Err(format!("a cell is at most {} MiB", MAX_LINE_BYTES >> 20));
        } else if text.chars().all(is_blank) {
            return Ok(());
        } else if row >= MAX_ROWS || column >= MAX_COLUMNS {
            return Err(format!("a table has at most {MAX_ROWS} rows and {MAX_COLUMNS} columns"));
        }
        let cells = self.rows.entry(row).or_default();
        self.cells += (column + 1).saturating_sub(cells.len());
        self.bytes += text.len();
        if self.cells > MAX_CELLS {
            return Err(format!(
                "a table has at most {MAX_CELLS} cells, with the empty ones left of a filled one"
            ));
        } else if self.bytes as u64 > MAX_FILE_BYTES {
            return Err(format!("the cells of a table hold at most {} MiB", MAX_FILE_BYTES >> 20));
        }
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text.trim_matches(is_blank).replace('\u{feff}', "").replace(char::is_control, " ");
        Ok(())
    }

    /// A cell, which is empty outside the filled ones.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.rows.get(&row).and_then(|cells| cells.get(column)).map_or("", String::as_str)
    }

    /// Those of these rows that hold something.
    pub fn filled_rows(&self, rows: RangeInclusive<usize>) -> Vec<usize> {
        if rows.is_empty() { Vec::new() } else { self.rows.range(rows).map(|(&row, _)| row).collect() }
    }

    /// Empties some cells of a row, and returns how many it has passed over.
    pub fn clear(&mut self, row: usize, columns: RangeInclusive<usize>) -> usize {
        let cells = self.rows.get_mut(&row).map_or(&mut [][..], Vec::as_mut_slice);
        cells
            .iter_mut()
            .take(columns.end().saturating_add(1))
            .skip(*columns.start())
            .map(String::clear)
            .count()
    }

    /// What stands between the cells of [`Grid::text`], unless each line is one cell.
    pub fn separator(&self) -> Option<Separator> {
        self.rows.values().any(|cells| cells.len() > 1).then_some(Separator::Mark(MARK))
    }

    /// The table as text. With `has_comments`, a cell that starts with `#` is read as it would be in a CSV file,
    /// and else it is data.
    pub fn text(&self, has_comments: bool) -> String {
        let is_table = self.separator().is_some();
        let written = |cell: &String| {
            let could_be_syntax = cell.starts_with('"')
                || !has_comments && cell.starts_with(|c: char| !c.is_alphanumeric())
                || is_table && (cell.contains([MARK, ',', '"', '(', '[', '{']) || cell.contains(" # "));
            if could_be_syntax { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.clone() }
        };
        let (mut text, mut line) = (String::new(), 0);
        for (&row, cells) in &self.rows {
            text.extend(std::iter::repeat_n('\n', row - line));
            text += &cells.iter().map(written).join(&MARK.to_string());
            // An empty cell after it shows that a quoted comment is no name.
            text.extend(
                (is_table && has_comments && cells.len() == 1 && cells[0].starts_with('#')).then_some(MARK),
            );
            line = row;
        }
        text + "\n"
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || c.is_control() || c == '\u{feff}'
}

/// A cell as spreadsheets name it, such as `B7`.
pub fn address(row: usize, column: usize) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1)).collect_vec();
    let letters: String = places.iter().rev().map(|place| char::from(b'A' + (place % 26) as u8)).collect();
    format!("{letters}{}", row + 1)
}
