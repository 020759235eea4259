//! The columns of a list of samples that say where each stands.

use itertools::Itertools;

use super::{Well, column_of, row_of};
use crate::error::Result;
use crate::formats::words::excerpt;
use crate::input::table::{InputTable, Row, labels};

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
    pub fn named(table: &InputTable, well: usize) -> Result<WellColumns> {
        let columns =
            WellColumns { well, number: None, plate: headed(table, "plate").find(|&plate| plate != well) };
        match table.rows.iter().find(|row| columns.place(row).is_none()) {
            Some(row) => {
                Err(table.error(row, format!("`{}` is not a well such as B7", excerpt(row.cell(well)))))
            }
            None => Ok(columns),
        }
    }

    /// The columns that hold a different well in every row. Names such as `P1` and `P2` look like wells too,
    /// so a column counts only if its heading says so, or if it has the well A1.
    pub fn find(table: &mut InputTable) -> Option<WellColumns> {
        let said = headed(table, "well position").collect_vec();
        let plate = headed(table, "plate").find(|column| !said.contains(column));
        let single = |well| WellColumns { well, number: None, plate: plate.filter(|&plate| plate != well) };
        let split = headed(table, "row").next().zip(headed(table, "column col").next());
        let split = split.map(|(well, number)| WellColumns { well, number: Some(number), plate });
        let holds_wells = |columns: &WellColumns| {
            table.rows.iter().all(|row| columns.place(row).is_some())
                && table.rows.iter().map(|row| columns.place(row)).all_unique()
        };
        let has_corner = |columns: &WellColumns| {
            table
                .rows
                .iter()
                .any(|row| columns.place(row).is_some_and(|(_, well)| well == Well { row: 0, column: 0 }))
        };
        let by_shape = (0..table.rows.first()?.cells.len())
            .map(single)
            .filter(|columns| holds_wells(columns) && has_corner(columns));
        let found = said
            .iter()
            .copied()
            .map(single)
            .chain(split)
            .find(holds_wells)
            .or_else(|| by_shape.exactly_one().ok());
        if let (None, Some(&column)) = (found, said.first()) {
            let column = table.column_name(column);
            table.notes.push(format!(
                "no wells are shown, since {column} does not have a different well in every row"
            ));
        }
        found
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

    /// All the columns.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        [self.well].into_iter().chain(self.number).chain(self.plate)
    }
}

/// The columns whose heading has one of these words.
fn headed<'t>(table: &'t InputTable, words: &'t str) -> impl Iterator<Item = usize> + 't {
    table
        .heading
        .iter()
        .flat_map(|heading| heading.cells.iter())
        .positions(|cell| labels::mentions(cell, words))
}
