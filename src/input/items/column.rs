//! Finding the names in a list or a table.

use std::cmp::Reverse;

use itertools::Itertools;

use super::{Found, Layout, no_items, summaries};
use crate::error::{Error, Result};
use crate::formats::words::excerpt;
use crate::input::plate::columns::{PlateColumn, WellColumns};
use crate::input::plate::{Entry, Well};
use crate::input::table::{InputTable, PREAMBLE_ROWS, Row, Separator, labels};

/// An entry for each row.
pub fn read(table: &mut InputTable, layout: &Layout) -> Result<Found> {
    let wanted = layout.column.as_deref().map(str::trim);
    if wanted.is_none() {
        split_single_row(table)?;
    }
    let summaries = summaries::remove(table, layout);
    match wanted.filter(|wanted| !is_number(table, wanted)).and_then(|heading| row_with(table, heading)) {
        Some(at) => table.take_heading(at),
        None => table.find_heading(None)?,
    }
    summaries::remove_named(table, layout);
    if table.rows.is_empty() {
        return Err(no_items(table.text));
    }
    let plate = match layout.plate_column.as_deref().map(str::trim) {
        Some(named) if !named.eq_ignore_ascii_case("none") => PlateColumn::At(locate(table, named)?),
        Some(_) => PlateColumn::Absent,
        None => PlateColumn::Detected,
    };
    let wells = match &layout.wells {
        Some(named) if !layout.hides_wells() => {
            Some(WellColumns::named(table, locate(table, named.trim())?, plate)?)
        }
        // Wells that are not shown need no plates, and only tell which rows are empty.
        Some(_) => WellColumns::find(table, plate).unwrap_or_default(),
        None => WellColumns::find(table, plate)?,
    };
    let column = match wanted {
        Some(wanted) => locate(table, wanted)?,
        None => choose(table, wells)?,
    };
    summaries::check(table, &summaries, column, layout)?;
    if wanted.is_none() {
        check_blank_names(table, column)?;
    }
    if let Some(plate) = wells.and_then(|wells| wells.plate()).filter(|_| !layout.hides_wells()) {
        check_blank_plates(table, plate, column)?;
    }
    let entries = table.rows.iter().map(|row| entry(table, row, column, wells)).try_collect()?;

    let is_named_by_wells = wells.is_some_and(|wells| wells.whole() == Some(column));
    if wanted.is_none() && table.rows.iter().any(|row| row.filled().any(|(other, _)| other != column)) {
        table
            .notes
            .push(format!("the names are taken from {}; --column picks another", table.column_name(column)));
    }
    if let Some(wells) = wells.filter(|_| layout.wells.is_none()) {
        let columns = wells.all().map(|column| table.column_name(column)).join(" and ");
        table.notes.push(format!("the wells are taken from {columns}; --wells none shows no wells"));
        // With no heading, nothing says that a column which groups the rows has their plates.
        let is_grouping = |&at: &usize| {
            let groups = table.rows.iter().map(|row| row.cell(at)).unique().count();
            at != column && !wells.all().contains(&at) && (2..table.rows.len()).contains(&groups)
        };
        let is_open = table.heading.is_none() && layout.plate_column.is_none();
        if let Some(at) = (0..table.rows[0].cells.len().min(8)).filter(|_| is_open).find(is_grouping) {
            table.notes.push(format!("if column {0} names the plates, pass --plate-column {0}", at + 1));
        }
    }
    let origin = match table.heading {
        Some(_) => format!("{} of {}", table.column_name(column), table.text.name),
        None => table.text.name.clone(),
    };
    let are_barcodes = table
        .heading
        .as_ref()
        .is_some_and(|heading| labels::words(heading.cell(column)).concat().ends_with("code"));
    Ok(Found { entries, origin, is_named_by_wells, are_barcodes })
}

/// A well with no name is empty, unless another column says which sample stands in it.
fn check_blank_names(table: &InputTable, names: usize) -> Result<()> {
    let is_sample = |&(column, cell): &(usize, &str)| {
        column != names && labels::item_rank(cell).is_some() && labels::mentions(cell, "sample specimen")
    };
    for (other, _) in table.heading.iter().flat_map(Row::filled).filter(is_sample).take(8) {
        let is_lost = |row: &&Row| row.cell(names).is_empty() && !labels::is_missing(row.cell(other));
        if let Some(row) = table.rows.iter().find(is_lost) {
            let [names, other] = [names, other].map(|column| table.column_name(column));
            return Err(table.error(
                row,
                format!("{names} is empty here, and {other} is not; choose the names with --column"),
            ));
        }
    }
    Ok(())
}

/// A blank may mean the plate above, or one that is not known.
fn check_blank_plates(table: &InputTable, plates: usize, names: usize) -> Result<()> {
    let is_unknown = |row: &&Row| row.cell(plates).is_empty() && !labels::is_missing(row.cell(names));
    let is_one_plate = table.rows.iter().map(|row| row.cell(plates)).all_equal();
    let cause =
        format!("{} names no plate here; fill it in, or pass --plate-column none", table.column_name(plates));
    table
        .rows
        .iter()
        .find(is_unknown)
        .filter(|_| !is_one_plate)
        .map_or(Ok(()), |row| Err(table.error(row, cause)))
}

/// A file of one row is a list of names, unless it is the heading of an empty table.
fn split_single_row(table: &mut InputTable) -> Result<()> {
    let ([row], None) = (&table.rows[..], table.skipped_heading()) else { return Ok(()) };
    let (names, labels) =
        (row.filled().count(), row.filled().filter(|(_, cell)| labels::is_noun(cell)).count());
    if names > 1 && 2 * labels > names && !table.is_top_fixed() {
        let cause =
            format!("holds no item names, only a header; --skip-lines {} reads it as names", row.line - 1);
        return Err(Error::input(format!("{} {cause}", table.text.name)));
    } else if names > 1 {
        table
            .notes
            .push(format!("line {} is the only row, so each of its cells is read as a name", row.line));
        let alone = |(_, cell): (usize, &str)| Row {
            cells: vec![cell.to_owned()],
            padded_width: 1,
            ..row.without_cells()
        };
        table.rows = row.filled().map(alone).collect();
    }
    Ok(())
}

/// Whether a column is meant by its number. A larger number can only be a heading.
fn is_number(table: &InputTable, wanted: &str) -> bool {
    wanted.parse::<usize>().is_ok_and(|number| table.rows.iter().any(|row| number <= row.padded_width))
}

fn position(row: &Row, heading: &str) -> Option<usize> {
    let plain = |text: &str| text.split_whitespace().join(" ").to_lowercase();
    row.cells.iter().position(|cell| plain(cell) == plain(heading))
}

/// The index of the top row that has this heading. A title may repeat it, but fills fewer cells.
fn row_with(table: &InputTable, heading: &str) -> Option<usize> {
    let rows =
        table.rows.iter().take(PREAMBLE_ROWS).enumerate().filter(|(_, row)| position(row, heading).is_some());
    rows.min_by_key(|(_, row)| Reverse(row.filled().count())).map(|(at, _)| at)
}

/// The column with this heading, or with this number from 1.
fn locate(table: &InputTable, wanted: &str) -> Result<usize> {
    let numbered =
        wanted.parse::<usize>().ok().filter(|_| is_number(table, wanted)).map(|number| number.max(1) - 1);
    let found = numbered.or_else(|| position(table.heading.as_ref()?, wanted));
    found.ok_or_else(|| refusal(table, &format!("there is no column `{}`", excerpt(wanted))))
}

/// The column of the names, if the table leaves no choice or its heading makes one.
fn choose(table: &InputTable, wells: Option<WellColumns>) -> Result<usize> {
    let filled =
        table.rows.iter().flat_map(|row| row.filled().map(|(column, _)| column)).unique().collect_vec();
    let rank = |(column, cell)| {
        let rank = labels::item_rank(cell)?;
        Some((!filled.contains(&column), rank, column))
    };
    if let Some((.., column)) = table.heading.iter().flat_map(Row::filled).filter_map(rank).min() {
        return Ok(column);
    } else if let [only] = filled[..] {
        return Ok(only);
    }
    // Beside wells, one column of text holds the names. Numbers may be results, and more wells a plate map.
    let others = filled.iter().filter(|&&column| wells.is_some_and(|wells| !wells.all().contains(&column)));
    let is_names = |&&column: &&usize| {
        let is_name = |cell: &str| {
            cell.contains(char::is_alphabetic) && (table.heading.is_some() || Well::parse(cell).is_none())
        };
        table.rows.iter().any(|row| is_name(row.cell(column)))
    };
    if let Some(&column) = others.exactly_one().ok().filter(is_names) {
        return Ok(column);
    }
    let may_be_map =
        table.heading.is_none() && table.rows.iter().flat_map(Row::filled).map(|(_, cell)| cell).all_unique();
    let advice = "choose the names with --column HEADING or NUMBER, or take whole lines with --column 0";
    let condition = "if every cell is a sample, pass --plate-map; if each row is one, ";
    Err(refusal(table, &format!("{}{advice}", if may_be_map { condition } else { "" })))
}

/// An error that lists the columns.
fn refusal(table: &InputTable, cause: &str) -> Error {
    let row = table.heading.as_ref().unwrap_or(&table.rows[0]);
    let columns = row.filled().take(8).map(|(column, cell)| format!("{} `{}`", column + 1, excerpt(cell)));
    table.error(row, format!("{cause}; the columns here are {}", columns.format(", ")))
}

fn entry(table: &InputTable, row: &Row, column: usize, wells: Option<WellColumns>) -> Result<Entry> {
    let (name, place) = (row.cell(column), wells.and_then(|wells| wells.place(row)));
    let is_too_wide = table.heading.as_ref().is_some_and(|heading| row.cells.len() > heading.padded_width);
    if let Some(fault) = row.fault {
        Err(table.error(row, fault))
    } else if is_too_wide && table.separator == Separator::Mark(',') {
        Err(table.error(row, "this row has more cells than the header; quote a name that holds a comma"))
    } else if name.is_empty() && place.is_none() {
        Err(table.error(row, format!("column {} has no item name", column + 1)))
    } else {
        Ok(Entry { line: row.line, name: name.to_owned(), place })
    }
}
