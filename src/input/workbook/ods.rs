//! OpenDocument spreadsheets, `.ods`.
//!
//! The file holds the text that each cell shows, so no format has to be applied. calamine is not used: it drops
//! that text and the hidden rows, and writes out every repeat and gap of every sheet before any can be counted.

use std::collections::HashSet;

use quick_xml::events::BytesStart;

use super::package::{Node, Package, attribute, count};
use super::{Cells, MAX_SHEETS, Tab, number, too_many_sheets};
use crate::formats::text::MAX_LINE_BYTES;
use crate::input::grid::MAX_CELLS;
use crate::input::table::labels::UNCALCULATED;

const CONTENT: &str = "content.xml";

/// Whether the archive is a spreadsheet of this family. Another document of it is an error.
pub fn is_spreadsheet(package: &mut Package) -> Result<bool, String> {
    const MANIFEST: &str = "META-INF/manifest.xml";
    let kind = package.start_of("mimetype")?;
    let Some(kind) = kind.strip_prefix("application/vnd.oasis.opendocument.") else { return Ok(false) };
    if !kind.starts_with("spreadsheet") {
        return Err(
            "this is an OpenDocument file and no spreadsheet; save the table as .ods or CSV".to_owned()
        );
    } else if package.find(MANIFEST).is_some() {
        package.walk(MANIFEST, |node| match node {
            Node::Open("encryption-data", _) => {
                Err("the workbook has a password; save it without".to_owned())
            }
            _ => Ok(()),
        })?;
    }
    Ok(true)
}

pub fn tabs(package: &mut Package) -> Result<Vec<Tab>, String> {
    let mut reader = Reader::default();
    package.walk(CONTENT, |node| reader.visit(node))?;
    Ok(reader.tabs)
}

pub fn cells(package: &mut Package, sheet: usize) -> Result<Cells, String> {
    let mut reader = Reader { wanted: Some(sheet), ..Reader::default() };
    package.walk(CONTENT, |node| reader.visit(node))?;
    Ok(reader.cells)
}

/// Lists the sheets, and keeps the cells of one.
#[derive(Default)]
struct Reader {
    wanted: Option<usize>,
    tabs: Vec<Tab>,
    cells: Cells,
    /// The style that is being defined, and those that hide a sheet.
    style: Option<String>,
    hiding_styles: HashSet<Option<String>>,
    /// Where the next cell stands, and how many rows are like its own.
    row: usize,
    column: usize,
    row_repeats: usize,
    cell: Option<Cell>,
    /// How many elements are open in and below one that is passed over, such as a comment or a drawing.
    skipped_depth: usize,
}

/// The cell that is being read.
struct Cell {
    repeats: usize,
    /// The rows and columns that it covers.
    span: [usize; 2],
    kind: String,
    value: Option<String>,
    is_formula: bool,
    /// What it shows, once a paragraph has begun.
    text: Option<String>,
    is_in_paragraph: bool,
}

impl Reader {
    fn is_wanted(&self) -> bool {
        self.wanted.is_some_and(|wanted| wanted + 1 == self.tabs.len())
    }

    fn visit(&mut self, node: Node) -> Result<(), String> {
        match (node, &mut self.cell) {
            (Node::Open(..), _) if self.skipped_depth > 0 => self.skipped_depth += 1,
            (Node::Close(_), _) if self.skipped_depth > 0 => self.skipped_depth -= 1,
            (Node::Text(_), _) if self.skipped_depth > 0 => {}
            (Node::Close("table-cell" | "covered-table-cell"), Some(_)) => self.close_cell()?,
            (Node::Open(name, tag), Some(cell)) => self.skipped_depth = usize::from(!cell.open(name, tag)?),
            (Node::Text(text), Some(cell)) if cell.is_in_paragraph => cell.push(text, 1)?,
            (Node::Close("p" | "h"), Some(cell)) => cell.is_in_paragraph = false,
            (Node::Open(name, tag), None) => self.open(name, tag)?,
            (Node::Close("table-row"), None) => self.row += self.row_repeats,
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, name: &str, tag: &BytesStart) -> Result<(), String> {
        let is_hidden =
            || attribute(tag, "visibility").map(|state| state.is_some_and(|state| state != "visible"));
        match name {
            // These may hold tables that are no sheets.
            "shapes" | "dde-links" | "tracked-changes" => self.skipped_depth = 1,
            "style" => self.style = attribute(tag, "name")?,
            "table-properties" if attribute(tag, "display")?.is_some_and(|shown| shown == "false") => {
                self.hiding_styles.extend(self.style.take().map(Some));
            }
            "table" if self.tabs.len() == MAX_SHEETS => return Err(too_many_sheets()),
            "table" => {
                let is_hidden = self.hiding_styles.contains(&attribute(tag, "style-name")?);
                self.tabs.push(Tab {
                    name: attribute(tag, "name")?.unwrap_or_default(),
                    is_hidden,
                    is_filled: false,
                });
                self.row = 0;
            }
            "table-column" if self.is_wanted() => self.cells.has_hidden_columns |= is_hidden()?,
            "table-row" => {
                (self.column, self.row_repeats) = (0, count(tag, "number-rows-repeated")?.unwrap_or(1));
                if self.is_wanted() && is_hidden()? {
                    self.cells.hidden_rows.push(self.row..=self.row + self.row_repeats - 1);
                }
            }
            "table-cell" | "covered-table-cell" => self.cell = Some(Cell::new(tag)?),
            _ => {}
        }
        Ok(())
    }

    fn close_cell(&mut self) -> Result<(), String> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let (row, column, text) = (self.row, self.column, cell.shown());
        self.column += cell.repeats;
        let is_filled = text.contains(|c: char| !c.is_whitespace() && !c.is_control() && c != '\u{feff}');
        if let Some(tab) = self.tabs.last_mut() {
            tab.is_filled |= is_filled;
        }
        if !self.is_wanted() {
            return Ok(());
        } else if self.cells.merged.len() + self.cells.hidden_rows.len() > MAX_CELLS {
            return Err(format!("a table has at most {MAX_CELLS} cells"));
        } else if cell.span != [1, 1] {
            self.cells.merged.push([row..=row + cell.span[0] - 1, column..=column + cell.span[1] - 1]);
        }
        // The empty rest of a sheet is one cell, repeated a billion times.
        if is_filled {
            for row in row..row + self.row_repeats {
                (column..self.column).try_for_each(|column| self.cells.put(row, column, &text))?;
            }
            if cell.kind == "date" || cell.kind == "time" {
                self.cells.first_date.get_or_insert((row, column));
            }
        }
        Ok(())
    }
}

impl Cell {
    fn new(tag: &BytesStart) -> Result<Cell, String> {
        // LibreOffice marks an error in a second attribute of this name, which comes last.
        let kind = attribute(tag, "value-type")?.unwrap_or_default();
        let value = match kind.as_str() {
            "float" | "percentage" | "currency" => attribute(tag, "value")?,
            kind => attribute(tag, &format!("{kind}-value"))?,
        };
        let [repeats, rows, columns] =
            ["number-columns-repeated", "number-rows-spanned", "number-columns-spanned"]
                .map(|name| count(tag, name).map(|count| count.unwrap_or(1)));
        let is_formula = attribute(tag, "formula")?.is_some();
        Ok(Cell {
            repeats: repeats?,
            span: [rows?, columns?],
            kind,
            value,
            is_formula,
            text: None,
            is_in_paragraph: false,
        })
    }

    /// Enters an element, unless it is no part of the cell's text.
    fn open(&mut self, name: &str, tag: &BytesStart) -> Result<bool, String> {
        match name {
            "p" | "h" => self.is_in_paragraph = true,
            "annotation" | "ruby-text" => return Ok(false),
            _ if !self.is_in_paragraph => return Ok(false),
            "s" | "tab" | "line-break" => {}
            _ => return Ok(true),
        }
        // No name depends on the length of a run of blanks.
        self.push(" ", count(tag, "c")?.unwrap_or(1).min(8)).map(|()| true)
    }

    fn push(&mut self, piece: &str, times: usize) -> Result<(), String> {
        let text = self.text.get_or_insert_default();
        text.extend(std::iter::repeat_n(piece, times));
        if text.len() > MAX_LINE_BYTES {
            Err(format!("a cell is at most {} MiB", MAX_LINE_BYTES >> 20))
        } else {
            Ok(())
        }
    }

    fn shown(&self) -> String {
        let text = self.text.as_deref().map(str::trim);
        match (self.kind.as_str(), self.value.as_deref(), text) {
            ("error", _, text) => number::error(text.unwrap_or_default()),
            ("date", Some(value), _) => number::iso_date(value),
            ("time", Some(value), text) => {
                number::iso_time(value).unwrap_or(text.unwrap_or(value).to_owned())
            }
            ("boolean", Some(value), _) => value.to_uppercase(),
            ("float" | "percentage" | "currency", Some(value), text) if value.parse::<f64>().is_ok() => {
                number::checked(value.parse().unwrap_or_default(), text.unwrap_or_default())
            }
            (_, _, Some(text)) | (_, Some(text), None) => text.to_owned(),
            ("", None, None) if self.is_formula => UNCALCULATED.to_owned(),
            (_, None, None) => String::new(),
        }
    }
}
