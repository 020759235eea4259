//! Edge lists: two vertex names a row.

use std::collections::HashSet;

use itertools::Itertools;

use super::{Builder, Layout, NamedGraph};
use crate::error::Result;
use crate::formats::text::Text;
use crate::formats::words::{counted, excerpt};
use crate::input::spelling;
use crate::input::table::{Content, InputTable, Row, Separator, is_attributes, labels};

/// Reads the one graph of an edge list.
pub fn read(text: &Text, layout: &Layout) -> Result<NamedGraph> {
    let mut table = InputTable::split(text, layout.dialect, Content::Edges)?;
    let has_attributes = remove_decoration(&mut table, layout.columns.is_none());
    table.find_heading(layout.columns.as_ref().map(|columns| &columns[..]))?;
    if table.rows.is_empty() {
        return Err(text.refusal("the file holds no edge"));
    } else if layout.dialect.skip_lines.is_none() && starts_with_counts(&table.rows) {
        return Err(table.doubt(&table.rows[0], "the numbers of vertices and edges"));
    }
    let columns = layout.columns.or_else(|| named_columns(&mut table));
    let reader = Reader { table: &table, columns, width: table.width(), has_attributes };
    let mut builder = Builder::default();
    for row in &table.rows {
        builder.add_edge(text, row.line, reader.ends(row).map_err(|cause| table.error(row, cause))?)?;
    }
    let mut input = builder.finish(table.notes);
    if !layout.exact_names {
        input.notes.extend(spelling::check(text, &input.names, ["vertex", "vertices"])?);
    }
    Ok(input)
}

/// Removes what stands around the names. Returns whether that included the attributes of networkx.
fn remove_decoration(table: &mut InputTable, may_shift_columns: bool) -> bool {
    let mut has_attributes = false;
    for row in &mut table.rows {
        // The empty cells that a spreadsheet pads a line with need not use the separator of the names.
        if let Some(last) = row.cells.last_mut().filter(|_| !row.source.trim_end().ends_with('"')) {
            last.truncate(last.trim_end_matches([',', ';', ' ']).len());
        }
        row.cells.pop_if(|last| last.is_empty());
        if row.cells.len() > 2 {
            has_attributes |= row.cells.pop_if(|last| is_attributes(last)).is_some();
        }
    }
    // In `a - 0.5` the dash is a vertex, and so it is in a list where other rows have a weight.
    let has_dash = |row: &Row| {
        let is_weight = row.cell(2).contains('.') && is_number(row.cell(2));
        row.cells.len() == 3 && matches!(row.cell(1), "-" | "--") && !row.source.contains("\"-") && !is_weight
    };
    let edges = table.rows.iter().skip_while(|row| !has_dash(row));
    if table.separator == Separator::Blanks
        && edges.map(|row| has_dash(row) || row.cells.len() != 3).all_equal_value() == Ok(true)
    {
        table.rows.iter_mut().filter(|row| has_dash(row)).for_each(|row| _ = row.cells.remove(1));
        table.notes.push("a dash between two names is read as the edge".to_owned());
    }
    // A table need not start in the first column of its sheet, and tabs may be doubled to align it.
    if may_shift_columns && table.rows.iter().all(|row| row.filled().count() <= 2) {
        table.rows.iter_mut().for_each(|row| row.cells.retain(|cell| !cell.is_empty()));
    }
    if has_attributes {
        table.notes.push("the attributes of the edges, in braces, are ignored".to_owned());
    }
    has_attributes
}

/// The two columns that the heading of a wider table calls the ends of an edge.
fn named_columns(table: &mut InputTable) -> Option<[usize; 2]> {
    let heading = table.heading.as_ref().filter(|heading| heading.cells.len() > 2)?;
    let is_end = |cell: &String| labels::is_label(cell) && labels::mentions(cell, labels::ENDS);
    let columns: [usize; 2] = heading.cells.iter().positions(is_end).collect_array()?;
    let [first, second] = columns.map(|column| table.column_name(column));
    table.notes.push(format!("the vertices are taken from {first} and {second}; --columns A,B picks others"));
    Some(columns)
}

/// Whether the first row fits the rest as its counts of vertices and edges.
fn starts_with_counts(rows: &[Row]) -> bool {
    let [first, rest @ ..] = rows else { return false };
    let counts: Option<Vec<usize>> = first.cells.iter().map(|cell| cell.parse().ok()).collect();
    let vertices = match counts.as_deref() {
        Some(&[vertices, edges]) if edges == rest.len() && edges > 0 => vertices,
        // A matrix that has lost its banner starts with the numbers of its rows, columns and entries.
        Some(&[height, width, entries]) if entries == rest.len() && entries > 1 => {
            let is_within = |cell: &str, size| cell.parse().is_ok_and(|index: usize| index <= size);
            return rest.iter().all(|row| is_within(row.cell(0), height) && is_within(row.cell(1), width));
        }
        _ => return false,
    };
    let names: HashSet<&String> = rest.iter().flat_map(|row| row.cells.iter().take(2)).collect();
    names.len() <= vertices
        && names.iter().all(|name| name.parse().ok().is_none_or(|number: usize| number <= vertices))
}

/// Takes the two names out of each row.
struct Reader<'t, 'a> {
    table: &'t InputTable<'a>,
    columns: Option<[usize; 2]>,
    /// The usual number of cells.
    width: usize,
    has_attributes: bool,
}

impl Reader<'_, '_> {
    fn ends<'r>(&self, row: &'r Row) -> Result<[&'r str; 2], String> {
        let holds_attributes =
            |cell: &String| cell.find(" {").is_some_and(|at| is_attributes(&cell[at + 1..]));
        if let Some(fault) = row.fault {
            return Err(fault.to_owned());
        } else if row.cells.iter().any(holds_attributes) {
            return Err("the attributes in braces are not a cell of their own".to_owned());
        } else if self.has_stray_mark(row) {
            return Err(
                "blanks separate the names on other lines; quote a name that holds `,` or `;`".to_owned()
            );
        }
        // A name that holds the separator shifts the columns after it. Only a weight may be there or not.
        let widest = self.table.heading.as_ref().map_or(0, |heading| heading.cells.len()).max(self.width);
        let is_shifted = row.cells.len() > widest && !row.cells.iter().skip(2).all(|cell| is_number(cell));
        if self.columns.is_none() && row.cells.len() != 2 || is_shifted {
            let (fields, shown) = (counted(row.cells.len(), "field"), excerpt(&row.cells.join(" | ")));
            return Err(format!(
                "an edge is two vertex names, and this line has {fields}: `{shown}`{}",
                self.advice(row)
            ));
        }
        let name = |column: usize| {
            Some(row.cell(column))
                .filter(|name| !name.is_empty())
                .ok_or_else(|| format!("column {} has no vertex name", column + 1))
        };
        let [first, second] = self.columns.unwrap_or([0, 1]);
        let ends = [name(first)?, name(second)?];
        match ends.into_iter().find(|name| labels::is_error(name)) {
            Some(error) => Err(format!("`{error}` {}; mend the cell", labels::error_cause(error))),
            None => Ok(ends),
        }
    }

    /// Whether a row of a list with blanks has a comma or a semicolon that may be its own separator.
    fn has_stray_mark(&self, row: &Row) -> bool {
        let is_certain = self.table.is_separator_named() || self.has_attributes;
        let is_quoted = |cell: &str| row.source.contains(&format!("\"{}", cell.replace('"', "\"\"")));
        let is_stray =
            |cell: &String| cell.contains([',', ';']) && !cell.ends_with([')', ']', '}']) && !is_quoted(cell);
        self.table.separator == Separator::Blanks && !is_certain && row.cells.iter().take(2).any(is_stray)
    }

    /// What to do about a row that is not two cells. `--columns` is advised only for a table whose columns are
    /// certain: on names with blanks or on a matrix, it would give another graph.
    fn advice(&self, row: &Row) -> String {
        let InputTable { rows, heading, separator, .. } = self.table;
        let is_wide = row.cells.len() > 2;
        let is_even = rows.iter().all(|other| other.cells.len() == row.cells.len());
        // Between blanks, only a single column of weights cannot be the rest of a name.
        let is_weighted = row.cells.len() == 3 && rows.iter().all(|other| is_number(other.cell(2)));
        let has_columns = match heading {
            Some(heading) => rows.iter().all(|other| other.cells.len() <= heading.cells.len()),
            None => is_even && (*separator != Separator::Blanks || is_weighted),
        };
        let may_be_title = row.line == rows[0].line && self.width == 2 && heading.is_none();
        if is_wide && is_even && is_matrix(rows) {
            "; an adjacency matrix is not read, so save the graph as an edge list".to_owned()
        } else if is_wide && has_columns && !self.has_attributes {
            "; if two of these columns hold the vertices, --columns A,B picks them".to_owned()
        } else if may_be_title {
            format!("; if it is no edge, pass --skip-lines {}", row.last_line())
        } else if is_wide {
            "; quote a name that holds the separator, and write one edge a line".to_owned()
        } else {
            String::new()
        }
    }
}

/// Whether rows of one width are a square of numbers with zeros on its diagonal, perhaps after a column of names.
fn is_matrix(rows: &[Row]) -> bool {
    let Some(names @ (0 | 1)) = rows[0].cells.len().checked_sub(rows.len()) else { return false };
    let is_matrix_row = |(at, row): (usize, &Row)| {
        row.cells[names..].iter().all(|cell| is_number(cell)) && row.cell(names + at).parse() == Ok(0.0)
    };
    rows.iter().enumerate().all(is_matrix_row)
}

fn is_number(cell: &str) -> bool {
    cell.replace(',', ".").parse::<f64>().is_ok()
}
