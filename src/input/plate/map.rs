//! Plate maps: tables that have a cell for each well, with numbers along one edge and letters along the other.

use itertools::Itertools;

use super::layers::{self, Layer};
use super::{Entry, LARGEST, Well, column_of, row_of};
use crate::error::Result;
use crate::formats::text::Text;
use crate::input::table::{Content, Dialect, InputTable, Row, Rows, Separator, labels, totals};

/// The first map starts within so many rows.
const MOST_TITLES: usize = 100;

/// The top edge of a map.
struct Edge {
    /// The column of the table that labels the rows below.
    labels: usize,
    /// What the cells to the right of it stand for: columns of the plate, or rows if it is turned.
    places: Vec<u8>,
    /// Whether the letters run along the top.
    is_turned: bool,
}

impl Edge {
    /// The edge, if `row` ends in consecutive numbers and the next row starts with a letter, or the reverse.
    /// `is_map` says that the file is known to hold a map.
    fn of(row: &Row, next: &Row, is_map: bool) -> Option<Edge> {
        [false, true].into_iter().find_map(|is_turned| {
            let [along, down] = if is_turned { [row_of, column_of] } else { [column_of, row_of] };
            let (labels, label) = next.filled().next()?;
            // R, and any map set out with blanks, leaves out the corner.
            let has_corner = along(row.cell(labels)).is_none();
            let corner = if has_corner { row.cell(labels) } else { "" };
            let cells = row.cells.get(labels + usize::from(has_corner)..)?;
            let places: Vec<u8> = cells.iter().map(|cell| along(cell)).collect::<Option<_>>()?;
            let is_run = places.len() >= 2 && places.iter().tuple_windows().all(|(a, b)| a + 1 == *b);
            // `A,1,2` is a row of numbered samples, and `id,A,B` heads an ordinary table.
            let is_other =
                down(corner).is_some() || !is_map && places.len() < 4 && labels::item_rank(corner).is_some();
            let is_near_start = places.len() >= 4 || places.first() == Some(&0) && down(label) == Some(0);
            (is_run && is_near_start && !is_other && down(label).is_some()).then_some(Edge {
                labels,
                places,
                is_turned,
            })
        })
    }

    /// The wells of a row below this edge, if it has a label.
    fn wells(&self, row: &Row) -> Option<Vec<Well>> {
        let label = row.cell(self.labels);
        let own = if self.is_turned { column_of(label) } else { row_of(label) }?;
        let well = |&other: &u8| match self.is_turned {
            true => Well { row: other, column: own },
            false => Well { row: own, column: other },
        };
        Some(self.places.iter().map(well).collect())
    }
}

/// The separator with which a text holds a labelled map, if there is one.
pub fn separator(text: &Text, dialect: Dialect) -> Option<Separator> {
    let holds_map = |&separator: &Separator| {
        let rows = Rows::new(text, dialect.skip_lines.unwrap_or(0), separator, Content::Items);
        let rows = rows.take(MOST_TITLES).collect_vec();
        let edges = |is_map| {
            rows.iter().tuple_windows().filter_map(|(row, next)| Edge::of(row, next, is_map)).count()
        };
        // An ordinary table has one heading.
        edges(false) > 0 || edges(true) > 1
    };
    match dialect.separator.or(Separator::declared(text)) {
        Some(named) => Some(named).filter(holds_map),
        None => Separator::USUAL.into_iter().find(holds_map),
    }
}

/// An entry for each well of each labelled map, row by row. `grids` picks some of the maps.
pub fn read(table: &mut InputTable, grids: &[String]) -> Result<Vec<Entry>> {
    let rows = std::mem::take(&mut table.rows);
    let edge_at = |index: usize| Edge::of(rows.get(index)?, rows.get(index + 1)?, true);
    let mut plates: Vec<Layer> = Vec::new();
    let (mut edge, mut title): (Option<Edge>, &str) = (None, "");
    for (index, row) in rows.iter().enumerate() {
        if let Some(next) = edge_at(index) {
            let (line, size) = (row.line, next.places.len());
            table.notes.push(format!("line {line} is taken for the top of a plate map, {size} wells wide"));
            plates.push(Layer {
                line,
                names: [row.cell(next.labels), std::mem::take(&mut title)],
                entries: Vec::new(),
            });
            edge = Some(next);
        } else if let (Some(edge), Some(Layer { entries, .. })) = (&edge, plates.last_mut())
            && let Some(wells) = edge.wells(row)
        {
            let inside = edge.labels..=edge.labels + wells.len();
            // Some maps repeat the label at the right.
            let is_outside =
                |&(column, cell): &(usize, &str)| !inside.contains(&column) && cell != row.cell(edge.labels);
            if let Some((column, _)) = row.filled().find(is_outside) {
                let cause = format!(
                    "column {} is outside the plate map; clear it, or quote a name that holds the separator",
                    column + 1
                );
                return Err(table.error(row, cause));
            } else if table.separator == Separator::Blanks
                && row.cells.len() > 1
                && row.cells.len() <= wells.len()
            {
                return Err(table
                    .error(row, "blanks cannot show which wells of this row are empty; write `-` in them"));
            }
            entries.extend(
                wells.into_iter().zip(edge.labels + 1..).map(|(well, column)| entry(row, column, well)),
            );
        } else if edge.is_some() && row.filled().count() > 1 && totals::summary(row.first()).is_some() {
            table.notes.push(format!("line {} is left out as a summary: `{}`", row.line, row.shown()));
        } else {
            let is_in_grid = edge.as_ref().is_some_and(|edge| row.cells.len() > edge.labels + 1);
            let is_above_map =
                row.filled().count() <= 2 && (1..=3).any(|ahead| edge_at(index + ahead).is_some());
            if is_in_grid && !is_above_map {
                return Err(
                    table.error(row, format!("`{}` has no label of a row of the plate map", row.shown()))
                );
            }
            table.notes.push(format!("line {} is taken for a title: `{}`", row.line, row.shown()));
            title = row.cells.last().map_or("", String::as_str);
        }
        if let Some(fault) = row.fault.filter(|_| edge.is_some()) {
            return Err(table.error(row, fault));
        }
    }
    layers::entries(table, plates, grids)
}

/// An entry for each cell of a map that lacks the numbers or the letters. Its first row is row A.
pub fn read_unlabelled(table: &mut InputTable, may_have_numbers: bool) -> Result<Vec<Entry>> {
    let Some(first) = table.rows.first() else { return Ok(Vec::new()) };
    let numbers = first.filled().skip(1).map(|(_, cell)| column_of(cell)).collect_vec();
    let counts =
        numbers.iter().tuple_windows().all(|(a, b)| a < b) && numbers.first().is_some_and(Option::is_some);
    if may_have_numbers && counts {
        return Err(table.doubt(first, "the numbers of the columns"));
    }
    let has_letters = table.rows.iter().all(|row| row_of(row.cell(0)).is_some());
    let width = table.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let (skipped, mut entries) = (usize::from(has_letters), Vec::new());
    for row in &table.rows {
        // An empty row of the plate is an empty line.
        let place =
            if has_letters { row_of(row.cell(0)).map(usize::from) } else { Some(row.line - first.line) };
        let (Some(place), None) = (place.filter(|&place| place < LARGEST[0].into()), row.fault) else {
            return Err(table.error(row, row.fault.unwrap_or("a plate has at most 32 rows")));
        };
        if row.cells.len() - skipped > LARGEST[1].into() {
            return Err(table.error(row, "a plate has at most 48 columns"));
        }
        let wells = (0..LARGEST[1]).map(|column| Well { row: place as u8, column });
        entries.extend(wells.zip(skipped..width).map(|(well, column)| entry(row, column, well)));
    }
    let start = entries.first().and_then(|entry| entry.place.as_ref());
    table
        .notes
        .extend(start.map(|(_, well)| {
            format!("line {}, column {} is taken for well {well}", first.line, skipped + 1)
        }));
    Ok(entries)
}

fn entry(row: &Row, column: usize, well: Well) -> Entry {
    Entry { line: row.line, name: row.cell(column).to_owned(), place: Some((String::new(), well)) }
}
