//! Workbooks: one sheet of an `.xlsx` or `.ods` file, with each cell as it is shown.
//!
//! Both readers stream the cells into a [`Grid`], so neither an empty range nor a repeat takes memory before
//! it is counted against the limits.

mod number;
mod ods;
pub mod package;
#[cfg(test)]
mod tests;
mod xlsx;

use std::ops::RangeInclusive;

use itertools::Itertools;

use self::package::Package;
use super::choice;
use super::grid::{Grid, MAX_CELLS, address};
use super::table::note_on_lines;
use crate::formats::words::{counted, excerpt};

/// The most sheets of a workbook.
const MAX_SHEETS: usize = 4096;

/// What the user says about the rows that a filter or a person has hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HiddenRows {
    /// They count as the others do.
    Read,
    /// They are left out.
    Skip,
}

/// The sheet that was picked.
pub struct Sheet {
    /// The name on its tab.
    pub name: String,
    /// Its cells.
    pub grid: Grid,
    /// Each assumption, for the user to see.
    pub notes: Vec<String>,
}

/// What is known of a sheet before it is read.
struct Tab {
    name: String,
    is_hidden: bool,
    is_filled: bool,
}

/// A sheet as its file has it. Rows and columns count from 0.
#[derive(Default)]
struct Cells {
    grid: Grid,
    hidden_rows: Vec<RangeInclusive<usize>>,
    has_hidden_columns: bool,
    /// The rows and the columns of each merged cell.
    merged: Vec<[RangeInclusive<usize>; 2]>,
    /// The row and column of the first date or time.
    first_date: Option<(usize, usize)>,
}

/// Reads the sheet that `wanted` names, or the only visible one that holds anything.
pub fn read(bytes: &[u8], wanted: Option<&str>, hidden_rows: Option<HiddenRows>) -> Result<Sheet, String> {
    let mut package = Package::open(bytes)?;
    let (tabs, picked, cells);
    if ods::is_spreadsheet(&mut package)? {
        tabs = ods::tabs(&mut package)?;
        picked = pick(&tabs, wanted)?;
        cells = ods::cells(&mut package, picked);
    } else {
        let mut book = xlsx::Book::open(bytes, package)?;
        tabs = book.tabs()?;
        picked = pick(&tabs, wanted)?;
        cells = book.cells(picked);
    }
    let name = tabs[picked].name.clone();
    let in_sheet = |cause| format!("sheet `{}`: {cause}", excerpt(&name));
    let mut cells = cells.map_err(in_sheet)?;
    let mut notes = Vec::new();
    let unread = tabs.iter().enumerate().positions(|(at, tab)| at != picked && tab.is_filled).collect_vec();
    if wanted.is_none() && !unread.is_empty() {
        let names = tabs.iter().map(|tab| &tab.name).collect_vec();
        let unread = choice::listed(&names, unread.into_iter());
        notes.push(format!("hidden sheets are not read: {unread}; --sheet picks one"));
    }
    cells.spread_merged(&mut notes).map_err(in_sheet)?;
    cells.settle_hidden(hidden_rows, &mut notes).map_err(in_sheet)?;
    notes.extend(cells.first_date.map(|(row, column)| {
        let (address, date) = (address(row, column), excerpt(cells.grid.cell(row, column)));
        format!("dates and times are read as cell {address} is, `{date}`; a spreadsheet may have made one of a name")
    }));
    Ok(Sheet { name, grid: cells.grid, notes })
}

fn pick(tabs: &[Tab], wanted: Option<&str>) -> Result<usize, String> {
    let names = tabs.iter().map(|tab| &tab.name).collect_vec();
    if let Some(wanted) = wanted {
        let picked = choice::one(&names, wanted, "sheet")?;
        let empty = || format!("sheet `{}` is empty", excerpt(names[picked]));
        return if tabs[picked].is_filled { Ok(picked) } else { Err(empty()) };
    }
    let (hidden, visible): (Vec<usize>, Vec<usize>) =
        tabs.iter().positions(|tab| tab.is_filled).partition(|&at| tabs[at].is_hidden);
    match visible[..] {
        [only] => Ok(only),
        [] if hidden.is_empty() => Err("every sheet is empty".to_owned()),
        [] => Err(format!("only hidden sheets hold anything; {}", choice::doubt(&names, &hidden, "sheet"))),
        _ => Err(format!("several sheets hold something; {}", choice::doubt(&names, &visible, "sheet"))),
    }
}

impl Cells {
    /// Fills a cell. An error names it.
    fn put(&mut self, row: usize, column: usize, text: &str) -> Result<(), String> {
        self.grid.put(row, column, text).map_err(|cause| format!("cell {}: {cause}", address(row, column)))
    }

    /// A merged cell shows its first value alone. One that runs down a single column, as the name of a plate
    /// does, holds for each row beside it.
    fn spread_merged(&mut self, notes: &mut Vec<String>) -> Result<(), String> {
        let (mut spread, mut visits) = (Vec::new(), 0);
        for [rows, columns] in std::mem::take(&mut self.merged) {
            let (top, left) = (*rows.start(), *columns.start());
            let value = self.grid.cell(top, left).to_owned();
            for row in self.grid.filled_rows(rows) {
                visits += 1 + self.grid.clear(row, columns.clone());
                if row == top || left == *columns.end() {
                    self.put(row, left, &value)?;
                    spread.extend((row != top && !value.is_empty()).then_some(row + 1));
                }
            }
            if visits > 2 * MAX_CELLS {
                return Err("merged cells overlap".to_owned());
            }
        }
        let lines = spread.into_iter().sorted().dedup().collect_vec();
        notes.extend(note_on_lines(&lines, "a cell that is merged with the one above has its value"));
        Ok(())
    }

    /// A filter may hide the rows that are not meant, or may have been left on.
    fn settle_hidden(&mut self, said: Option<HiddenRows>, notes: &mut Vec<String>) -> Result<(), String> {
        let hidden = self.hidden_rows.iter().flat_map(|rows| self.grid.filled_rows(rows.clone()));
        let lines = hidden.map(|row| row + 1).sorted().dedup().collect_vec();
        match said {
            Some(HiddenRows::Read) => notes.extend(note_on_lines(&lines, "hidden, and read")),
            Some(HiddenRows::Skip) => {
                lines.iter().for_each(|line| _ = self.grid.clear(line - 1, 0..=usize::MAX));
                notes.extend(note_on_lines(&lines, "hidden, and left out"));
            }
            None => {
                let advice = "hidden; pass --hidden-rows read to read such rows, or --hidden-rows skip to leave them out";
                note_on_lines(&lines, advice).map_or(Ok(()), Err)?;
            }
        }
        if self.has_hidden_columns {
            notes.push("the sheet has hidden columns, which are read as the others are".to_owned());
        }
        Ok(())
    }
}

fn too_many_sheets() -> String {
    format!("a workbook has at most {}", counted(MAX_SHEETS, "sheet"))
}
