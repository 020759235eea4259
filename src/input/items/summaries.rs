//! Rows that are about the samples and are none: totals, and whatever a program prints below its table.

use itertools::Itertools;

use super::Layout;
use crate::error::{Error, Result};
use crate::formats::words::excerpt;
use crate::input::plate::Well;
use crate::input::plate::columns::WellColumns;
use crate::input::table::totals::{Summary, summary};
use crate::input::table::{InputTable, Row, labels};

/// A summary has its label and numbers, and no well or other name.
fn summary_row(row: &Row, layout: &Layout) -> Option<Summary> {
    let is_figure = |cell: &str| !cell.starts_with(char::is_alphabetic) || labels::is_missing(cell);
    summary(row.first())
        .filter(|_| !layout.keeps(row.first()) && row.filled().skip(1).all(|(_, cell)| is_figure(cell)))
}

/// Takes the summaries out of the table, with a note for each, and returns them.
pub fn remove<'a>(table: &mut InputTable<'a>, layout: &Layout) -> Vec<Row<'a>> {
    let kinds = table.rows.iter().map(|row| summary_row(row, layout)).collect_vec();
    let tail = kinds.len() - kinds.iter().rev().take_while(|kind| kind.is_some()).count();
    // `Max` may be the last of the samples.
    let is_tail_summary = tail > 0 && kinds[tail..].iter().any(|&kind| kind != Some(Summary::Extreme));
    let tail = tail
        + usize::from(
            kinds.get(tail) == Some(&Some(Summary::Extreme))
                && kinds.get(tail + 1) != Some(&Some(Summary::Extreme)),
        );
    let mut kinds = kinds.into_iter().enumerate();
    let is_removed =
        |(at, kind): (usize, Option<Summary>)| kind == Some(Summary::Total) || is_tail_summary && at >= tail;
    let removed = table.rows.extract_if(.., |_| kinds.next().is_some_and(is_removed)).collect_vec();
    const MOST_NOTES: usize = 8;
    for row in removed.iter().take(MOST_NOTES) {
        let (line, shown, label) = (row.line, row.shown(), excerpt(row.first()));
        table.notes.push(format!(
            "line {line} is left out as a summary: `{shown}`; --keep \"{label}\" reads it as an item"
        ));
    }
    table.note_lines(
        &removed.iter().skip(MOST_NOTES).map(|row| row.line).collect_vec(),
        "left out as summaries",
    );
    removed
}

/// Takes out the rows that `--empty` names by their first cell and that have no well, so that they do not hide
/// the wells of the others.
pub fn remove_named(table: &mut InputTable, layout: &Layout) {
    let wells = WellColumns::headed(table);
    let is_named = |row: &mut Row| {
        let has_well = wells.iter().any(|wells| wells.place(row).is_some());
        !wells.is_empty() && !has_well && layout.leaves_out(row.first())
    };
    let lines = table.rows.extract_if(.., is_named).map(|row| row.line).collect_vec();
    table.note_lines(&lines, "left out by --empty");
}

/// Stops at a row that only its numbers or its place mark as a summary, and at a summary that has a name.
pub fn check(table: &InputTable, removed: &[Row], names: usize, layout: &Layout) -> Result<()> {
    let is_settled = |name: &str| layout.keeps(name) || layout.leaves_out(name);
    let is_numbered = table.rows.iter().all(|row| row.cell(names).starts_with(|c: char| c.is_ascii_digit()));
    let has_name = |row: &&Row| {
        let name = row.cell(names);
        is_numbered && !name.is_empty() && name != row.first() && name.parse() != Ok(table.rows.len())
    };
    if let Some(row) = removed.iter().filter(has_name).find(|row| !is_settled(row.first())) {
        return Err(doubt(table, row, row.first(), "a summary"));
    }
    let is_open = |row: &&Row| !row.cell(names).is_empty() && !is_settled(row.cell(names));
    let has_no_well = |row: &Row| row.filled().all(|(_, cell)| Well::parse(cell).is_none());
    let labelled = table
        .rows
        .iter()
        .filter(is_open)
        .find(|row| summary(row.cell(names)) == Some(Summary::Total) && has_no_well(row));
    let last =
        table.rows.last().filter(is_open).filter(|last| has_no_well(last) && adds_up(&table.rows, names));
    if let Some(row) = labelled.or(last) {
        return Err(doubt(table, row, row.cell(names), "a total"));
    }
    let Some(row) = footer(table).iter().find(|row| !layout.keeps(row.first())) else { return Ok(()) };
    let cause = format!(
        "`{}` has no well, and may be an item or a remark below the table; pass --last-line {} to read no further, \
         or --keep \"{}\" to read it as an item",
        row.shown(),
        row.line - 1,
        excerpt(row.first())
    );
    Err(table.error(row, cause))
}

/// Whether the last row holds the sum of a column, whatever it is called.
fn adds_up(rows: &[Row], names: usize) -> bool {
    let [above @ .., last] = rows else { return false };
    let number = |cell: &str| cell.replace(',', ".").parse::<f64>().ok();
    let is_sum = |(column, cell): (usize, &str)| {
        let terms: Vec<f64> = above.iter().map(|row| number(row.cell(column))).collect::<Option<_>>()?;
        let (sum, stated) = (terms.iter().sum::<f64>(), number(cell)?);
        Some(
            terms.iter().filter(|&&term| term > 0.0).count() > 2
                && (sum - stated).abs() < 1e-9 * stated.abs(),
        )
    };
    // A name that is numbered as the others are is one of them.
    !last.cell(names).contains(char::is_numeric)
        && last.filled().filter(|&(column, _)| column != names).any(|cell| is_sum(cell) == Some(true))
}

/// The rows without wells that follow a gap below rows that all have one.
fn footer<'t, 'a>(table: &'t InputTable<'a>) -> &'t [Row<'a>] {
    let below = |wells: WellColumns| {
        let (placed, rest) =
            table.rows.split_at(table.rows.iter().take_while(|row| wells.place(row).is_some()).count());
        let is_set_off = placed.last()?.last_line() + 1 < rest.first()?.line;
        (is_set_off && rest.iter().all(|row| wells.place(row).is_none())).then_some(rest)
    };
    WellColumns::headed(table).into_iter().find_map(below).unwrap_or_default()
}

fn doubt(table: &InputTable, row: &Row, name: &str, other: &str) -> Error {
    table.error(row, format!("`{}` may be an item or {other}; {}", row.shown(), super::keep_or_leave(name)))
}
