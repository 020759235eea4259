//! Office Open XML: `.xlsx`, `.xlsm` and `.xltx`.
//!
//! calamine gives the values, their formats and the merged cells. It does not say which rows are hidden, nor
//! which formulas were never calculated, so a second pass over the sheet finds those.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use itertools::Itertools;
use quick_xml::events::BytesStart;

use super::package::{Node, Package, attribute, count, damaged};
use super::{Cells, MAX_SHEETS, Tab, number, too_many_sheets};
use crate::input::grid::MAX_CELLS;
use crate::input::table::labels::UNCALCULATED;

/// calamine copies a path for each sheet, and a font and a format for each style. These limits, which are
/// above those of Excel, bound that memory.
const MAX_TAG_BYTES: usize = 1024;
const MAX_STYLES: usize = 1 << 17;
const MAX_STYLE_TAGS: usize = 1 << 20;

pub struct Book<'a> {
    package: Package<'a>,
    values: Xlsx<Cursor<&'a [u8]>>,
    /// The part that holds each sheet.
    paths: Vec<String>,
    /// Whether the program that wrote the file leaves the formulas to the one that opens it.
    awaits_calculation: bool,
}

impl<'a> Book<'a> {
    pub fn open(bytes: &'a [u8], mut package: Package<'a>) -> Result<Book<'a>, String> {
        let main = main_part(&mut package)?;
        let (folder, name) = main.split_at(main.rfind('/').map_or(0, |slash| slash + 1));
        let mut targets = HashMap::new();
        package.walk(&format!("{folder}_rels/{name}.rels"), |node| {
            if let Node::Open("Relationship", tag) = node {
                check_length(tag)?;
                targets.insert(attribute(tag, "Id")?, attribute(tag, "Target")?.unwrap_or_default());
            }
            Ok(())
        })?;
        let (mut paths, mut awaits_calculation) = (Vec::new(), false);
        package.walk(&main, |node| {
            match node {
                Node::Open("sheet", _) if paths.len() == MAX_SHEETS => return Err(too_many_sheets()),
                Node::Open("sheet", tag) => {
                    let target =
                        targets.get(&attribute(tag, "id")?).ok_or_else(|| damaged("a sheet is missing"))?;
                    paths.push(target.strip_prefix('/').map_or(format!("{folder}{target}"), str::to_owned));
                }
                Node::Open("calcPr", tag) => awaits_calculation = is_set(tag, "fullCalcOnLoad")?,
                _ => {}
            }
            Ok(())
        })?;
        check_styles(&mut package, &format!("{folder}styles.xml"))?;
        let values = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = values.sheet_names();
        if names.len() != paths.len() || !names.iter().all_unique() || !paths.iter().all_unique() {
            return Err(damaged("its sheets are not distinct"));
        }
        Ok(Book { package, values, paths, awaits_calculation })
    }

    pub fn tabs(&mut self) -> Result<Vec<Tab>, String> {
        let mut tabs = Vec::new();
        for sheet in self.values.sheets_metadata().to_vec() {
            let mut is_filled = false;
            if sheet.typ == SheetType::WorkSheet {
                let mut reader = self.values.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
                while !is_filled
                    && let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)?
                {
                    is_filled = cell.formula.is_some() || !shown(&cell.value, "").trim().is_empty();
                }
            }
            tabs.push(Tab { name: sheet.name, is_hidden: sheet.visible != SheetVisible::Visible, is_filled });
        }
        Ok(tabs)
    }

    pub fn cells(&mut self, sheet: usize) -> Result<Cells, String> {
        let mut cells = Cells::default();
        let uncalculated = self.survey(sheet, &mut cells)?;
        let name = self.values.sheet_names().swap_remove(sheet);
        for merged in self.values.merge_cells_by_sheet_name(&name).map_err(damaged)? {
            let ((top, left), (bottom, right)) = (merged.start, merged.end);
            cells.merged.push([top as usize..=bottom as usize, left as usize..=right as usize]);
        }
        let mut reader = self.values.worksheet_cells_reader(&name).map_err(damaged)?;
        for place in 0.. {
            let Some((cell, style)) = reader.next_cell_with_style_id().map_err(damaged)? else { break };
            let (row, column) = (cell.get_position().0 as usize, cell.get_position().1 as usize);
            let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
            let text = match cell.get_value() {
                _ if uncalculated.contains(&place) => UNCALCULATED.to_owned(),
                value => shown(value, format.map_or("", |format| &format.format_code)),
            };
            if !cells.grid.cell(row, column).is_empty() {
                return Err(damaged("a cell comes twice"));
            }
            cells.put(row, column, &text)?;
            if matches!(cell.get_value(), DataRef::DateTime(_) | DataRef::DateTimeIso(_)) {
                cells.first_date.get_or_insert((row, column));
            }
        }
        Ok(cells)
    }

    /// Finds what is hidden. Returns the formulas that have no result, by their places among all the cells.
    fn survey(&mut self, sheet: usize, cells: &mut Cells) -> Result<HashSet<usize>, String> {
        let (mut uncalculated, mut row, mut place, mut merged) = (HashSet::new(), 0, 0, 0);
        let (mut is_formula, mut is_text, mut is_in_value, mut value) = (false, false, false, None::<String>);
        self.package.walk(&self.paths[sheet], |node| {
            match node {
                Node::Open("col", tag) => cells.has_hidden_columns |= is_set(tag, "hidden")?,
                Node::Open("row", tag) => {
                    let number = count(tag, "r")?.unwrap_or(row + 1);
                    if number <= row {
                        return Err(damaged("its rows are out of order"));
                    }
                    row = number;
                    let is_flat = attribute(tag, "ht")?.is_some_and(|height| height.parse() == Ok(0.0));
                    cells
                        .hidden_rows
                        .extend((is_flat || is_set(tag, "hidden")?).then_some(row - 1..=row - 1));
                }
                Node::Open("c", tag) => {
                    is_text = attribute(tag, "t")?.is_some_and(|kind| kind == "str" || kind == "inlineStr");
                    (is_formula, value) = (false, None);
                }
                Node::Open("f", _) => is_formula = true,
                Node::Open("v" | "is", _) => (is_in_value, value) = (true, Some(String::new())),
                Node::Text(text) if is_in_value => value.get_or_insert_default().push_str(text),
                Node::Close("v" | "is") => is_in_value = false,
                Node::Close("c") => {
                    let has_no_result = match value.as_deref() {
                        None => true,
                        Some("") => !is_text,
                        // XlsxWriter stores this for every formula.
                        Some("0") => self.awaits_calculation,
                        Some(_) => false,
                    };
                    uncalculated.extend((is_formula && has_no_result).then_some(place));
                    place += 1;
                }
                Node::Open("mergeCell", _) => merged += 1,
                _ => {}
            }
            if merged + uncalculated.len() + cells.hidden_rows.len() > MAX_CELLS {
                return Err(format!("a table has at most {MAX_CELLS} cells"));
            }
            Ok(())
        })?;
        Ok(uncalculated)
    }
}

/// The part that lists the sheets. Any other archive is refused with what it is.
fn main_part(package: &mut Package) -> Result<String, String> {
    let mut main = String::new();
    if package.find("_rels/.rels").is_some() {
        package.walk("_rels/.rels", |node| {
            if let Node::Open("Relationship", tag) = node
                && attribute(tag, "Type")?.is_some_and(|kind| kind.ends_with("/relationships/officeDocument"))
            {
                check_length(tag)?;
                main = attribute(tag, "Target")?.unwrap_or_default().trim_start_matches('/').to_owned();
            }
            Ok(())
        })?;
    }
    let kind = match main.as_str() {
        "" if package.names().any(|(_, name)| name.ends_with(".iwa")) => {
            "a document of Apple's Numbers or Pages"
        }
        "" => return Err("this is a ZIP archive and no workbook; unpack it first".to_owned()),
        _ if main.starts_with("word/") => "a Word document",
        _ if main.starts_with("ppt/") => "a PowerPoint presentation",
        _ if main.ends_with(".bin") => "a binary workbook (.xlsb)",
        _ => return Ok(main),
    };
    Err(format!("this is {kind}; save the table as .xlsx or CSV"))
}

fn check_styles(package: &mut Package, path: &str) -> Result<(), String> {
    if package.find(path).is_none() {
        return Ok(());
    }
    let (mut styles, mut tags) = (0, 0);
    package.walk(path, |node| {
        let Node::Open(name, tag) = node else { return Ok(()) };
        (styles, tags) = (styles + usize::from(name == "xf"), tags + 1);
        if styles > MAX_STYLES || tags > MAX_STYLE_TAGS {
            return Err(format!("a workbook has at most {MAX_STYLES} styles"));
        }
        if name == "styleSheet" { Ok(()) } else { check_length(tag) }
    })
}

fn check_length(tag: &BytesStart) -> Result<(), String> {
    if tag.len() > MAX_TAG_BYTES { Err(damaged("a style or a path is too long")) } else { Ok(()) }
}

fn is_set(tag: &BytesStart, name: &str) -> Result<bool, String> {
    Ok(attribute(tag, name)?.is_some_and(|value| value == "1" || value == "true"))
}

/// A value as text, under its number format.
fn shown(value: &DataRef, format: &str) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::DateTimeIso(text) => number::iso_date(text),
        DataRef::DateTime(moment) => number::date(moment),
        DataRef::Int(whole) => number::shown(*whole as f64, format),
        DataRef::Float(value) => number::shown(*value, format),
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        DataRef::Error(error) => number::error(&error.to_string()),
    }
}
