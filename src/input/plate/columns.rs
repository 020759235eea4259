//! The columns of a list of samples that say where each stands.
//!
//! A table may have several columns of wells, as a transfer from one plate to another has. The words that qualify
//! a heading, such as `Source`, tie each to its own column of plates.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{Well, column_of, row_of};
use crate::error::Result;
use crate::formats::words::excerpt;
use crate::input::table::{InputTable, Row, labels};

const WELLS: &str = "well position pos";
/// What makes a heading the name of the thing that it mentions, and the words around it.
const IDENTITIES: &str = "name id barcode code bc number no nr num label identifier of the";
/// What makes a heading something else about a plate.
const PROPERTIES: &str = "type format size model kind class volume temperature temp date time status lot layout \
                          color colour count map row column col well height definition description";
/// Wells and plates that hold no sample.
const REAGENTS: &str = "index adapter primer reagent tip";

/// What the user says about the column of the plates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlateColumn {
    /// It is found by its heading.
    Detected,
    /// There is none.
    Absent,
    /// It is this one, from 0.
    At(usize),
}

/// Where the rows of a table have their places.
#[derive(Clone, Copy, Debug)]
pub struct WellColumns {
    /// Has `B7` or `P2-B7`, or just the letter if there is a `number`.
    well: usize,
    number: Option<usize>,
    plate: Option<usize>,
}

impl WellColumns {
    /// The column that the user named. Every row must have a well in it.
    pub fn named(table: &InputTable, well: usize, plate: PlateColumn) -> Result<WellColumns> {
        let columns = WellColumns { well, number: None, plate: None };
        match table.rows.iter().find(|row| columns.place(row).is_none()) {
            Some(row) => {
                Err(table.error(row, format!("`{}` is not a well such as B7", excerpt(row.cell(well)))))
            }
            None => columns.with_plate(table, plate),
        }
    }

    /// The columns that hold a different well in every row. Names such as `P1` and `P2` look like wells too,
    /// so a column counts only if its heading says so, or if it has the well A1.
    pub fn find(table: &mut InputTable, plate: PlateColumn) -> Result<Option<WellColumns>> {
        let single = |well| WellColumns { well, number: None, plate: None };
        let is_filled = |columns: &WellColumns| table.rows.iter().all(|row| columns.place(row).is_some());
        let is_distinct =
            |columns: &WellColumns| table.rows.iter().map(|row| columns.place(row)).all_unique();
        let has_corner = |columns: &WellColumns| {
            let mut places = table.rows.iter().filter_map(|row| columns.place(row));
            places.any(|(_, well)| well == Well { row: 0, column: 0 })
        };
        let said = WellColumns::headed(table);
        let width = table.rows.first().map_or(0, |row| row.cells.len().min(MOST_COLUMNS));
        let shaped = (0..width).filter(|&at| !labels::mentions(heading(table, at), REAGENTS)).map(single);
        let usable =
            |columns: WellColumns| columns.with_plate(table, plate).map(|all| Some(all).filter(is_distinct));
        let mut headed = said.iter().copied().filter(is_filled).map(usable).flatten_ok();
        let found = match headed.next().transpose()? {
            Some(found) => Some((found, headed.flatten().next())),
            None => {
                let shaped = shaped.filter(|columns| is_filled(columns) && has_corner(columns));
                let usable: Vec<WellColumns> = shaped.map(usable).flatten_ok().try_collect()?;
                usable.into_iter().exactly_one().ok().map(|found| (found, None))
            }
        };
        let note = match (found, said.first()) {
            (Some((_, Some(other))), _) => {
                format!("{} has wells too; --wells picks it", table.column_name(other.well))
            }
            (None, Some(first)) => format!(
                "no wells are shown, since {} does not have a different well in every row{}",
                table.column_name(first.well),
                if is_filled(first) {
                    "; if there are several plates, --plate-column names their column"
                } else {
                    ""
                }
            ),
            _ => return Ok(found.map(|(found, _)| found)),
        };
        table.notes.push(note);
        Ok(found.map(|(found, _)| found))
    }

    /// The columns whose headings speak of wells, whatever they hold, and without their plates.
    pub fn headed(table: &InputTable) -> Vec<WellColumns> {
        let whole = headed(table, WELLS).map(|well| WellColumns { well, number: None, plate: None });
        let split = headed(table, "row").filter_map(|well| {
            let is_partner = |&number: &usize| side(heading(table, number)) == side(heading(table, well));
            let number = headed(table, "column col").find(is_partner)?;
            Some(WellColumns { well, number: Some(number), plate: None })
        });
        whole.chain(split).collect()
    }

    fn with_plate(self, table: &InputTable, said: PlateColumn) -> Result<WellColumns> {
        let plate = match said {
            PlateColumn::Detected => self.own_plate(table)?,
            PlateColumn::Absent => None,
            PlateColumn::At(column) => Some(column),
        };
        Ok(WellColumns { plate, ..self })
    }

    /// The column that names the plates of these wells.
    fn own_plate(&self, table: &InputTable) -> Result<Option<usize>> {
        let Some(top) = &table.heading else { return Ok(None) };
        let (own, own_side) = (qualifiers(top.cell(self.well)), side(top.cell(self.well)));
        let is_candidate = |&(column, cell): &(usize, &str)| {
            // `Source Barcode` and `Source` name the plate of `Source Well`.
            let names_plate = labels::mentions_container(cell) && !labels::mentions(cell, WELLS)
                || own_side.is_some() && qualifiers(cell) == own && !labels::mentions(cell, WELLS);
            names_plate
                && !self.all().contains(&column)
                && !labels::mentions(cell, PROPERTIES)
                && table.rows.iter().any(|row| !row.cell(column).is_empty())
        };
        let (mut plates, others): (Vec<_>, Vec<_>) = top
            .filled()
            .take(MOST_COLUMNS)
            .filter(is_candidate)
            .partition(|(_, cell)| qualifiers(cell) == own);
        if plates.is_empty() {
            let rivals =
                headed(table, WELLS).filter(|&at| at != self.well).map(|at| qualifiers(top.cell(at)));
            let rivals = rivals.collect_vec();
            let may_be_own = |(_, cell): &(usize, &str)| {
                let is_opposite = own_side.zip(side(cell)).is_some_and(|(one, other)| one != other);
                !is_opposite && !rivals.contains(&qualifiers(cell)) && !labels::mentions(cell, REAGENTS)
            };
            plates = others.into_iter().filter(may_be_own).collect();
        }
        let Some(&(first, _)) = plates.first() else { return Ok(None) };
        // The name and the barcode of a plate tell the same rows apart.
        let groups = |columns: [usize; 2]| {
            table.rows.iter().map(|row| columns.map(|at| row.cell(at))).unique().count()
        };
        let is_twin = |&&(other, cell): &&(usize, &str)| {
            side(cell) == side(top.cell(first))
                && [[first; 2], [other; 2], [first, other]].map(groups).iter().all_equal()
        };
        let is_shared = own_side.is_some()
            && side(top.cell(first)).is_none()
            && headed(table, WELLS).any(|at| side(top.cell(at)).is_some_and(|other| Some(other) != own_side))
            && !top.filled().any(|(_, cell)| labels::mentions_container(cell) && side(cell).is_some());
        let [wells, plate] = [self.well, first].map(|column| table.column_name(column));
        let doubt = match plates.iter().find(|plate| !is_twin(plate)) {
            Some(&(other, _)) => format!("{plate} or {}", table.column_name(other)),
            None if is_shared => plate,
            None => return Ok(Some(first)),
        };
        let advice = "pass --plate-column HEADING, or --plate-column none";
        Err(table.error(top, format!("{doubt} may name the plates of {wells}; {advice}")))
    }

    /// The plate and the well of a row.
    pub fn place(&self, row: &Row) -> Option<(String, Well)> {
        let cell = row.cell(self.well);
        let (prefix, well) = match self.number {
            Some(number) => ("", Well { row: row_of(cell)?, column: column_of(row.cell(number))? }),
            None => {
                let (prefix, well) = cell.rsplit_once(['-', '_', ':', '.', '/', ' ']).unwrap_or(("", cell));
                (prefix, Well::parse(well)?)
            }
        };
        Some((self.plate.map_or(prefix, |plate| row.cell(plate)).to_owned(), well))
    }

    /// The column of the wells, unless their letters and numbers stand apart.
    pub fn whole(&self) -> Option<usize> {
        self.number.is_none().then_some(self.well)
    }

    /// The column of the plates.
    pub fn plate(&self) -> Option<usize> {
        self.plate
    }

    /// All the columns.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        [self.well].into_iter().chain(self.number).chain(self.plate)
    }
}

/// Wells and plates are looked for in so many columns, since each is compared with the others.
const MOST_COLUMNS: usize = 256;

fn heading<'t>(table: &'t InputTable, column: usize) -> &'t str {
    table.heading.as_ref().map_or("", |heading| heading.cell(column))
}

/// The first few columns whose heading has one of these words, and is not about a reagent.
fn headed<'t>(table: &'t InputTable, words: &'t str) -> impl Iterator<Item = usize> + 't {
    let cells = table.heading.iter().flat_map(|heading| heading.cells.iter().take(MOST_COLUMNS));
    cells.positions(|cell| labels::mentions(cell, words) && !labels::mentions(cell, REAGENTS)).take(8)
}

/// The end of a transfer that a heading speaks of.
fn side(heading: &str) -> Option<&'static str> {
    const SIDES: [(&str, &str); 2] = [
        ("source", "source src from origin mother parent aspirate"),
        ("destination", "destination dest dst target to daughter child dispense"),
    ];
    SIDES.iter().find(|(_, words)| labels::mentions(heading, words)).map(|&(side, _)| side)
}

/// The words that say which plate a heading is about: `source` for both `Src Plate ID` and `Source Well`.
fn qualifiers(heading: &str) -> BTreeSet<String> {
    let is_common = |word: &String| {
        labels::mentions_container(word)
            || [WELLS, IDENTITIES, "row"].iter().any(|list| labels::mentions(word, list))
    };
    let words = labels::words(heading).into_iter().filter(|word| !is_common(word));
    words.map(|word| side(&word).map_or(word, str::to_owned)).collect()
}
