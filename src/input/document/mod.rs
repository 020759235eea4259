//! What kind of file was saved, told by its structure and never by its name.
//!
//! Whatever holds a table becomes text for the reader of tables, with what its structure says of the separator
//! and the header. Other markup is refused by name.

mod json;
mod markdown;
mod markup;
mod sections;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

use super::graphs::{self, Graphs, NamedGraph};
use super::grid::Grid;
use super::items::{self, ItemList};
use super::plate::map;
use super::queries::{self, Questions};
use super::table::{Dialect, Separator};
use super::workbook::{self, HiddenRows, package};
use crate::error::{Error, Result};
use crate::formats::code_page::CodePage;
use crate::formats::text::{self, MAX_FILE_BYTES, Text};
use crate::formats::words::excerpt;

/// What the user says about a file as a whole.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// The code page of text that is not Unicode.
    pub code_page: Option<CodePage>,
    /// The sheet of a workbook: a name, or a number from 1.
    pub sheet: Option<String>,
    /// Whether the hidden rows of that sheet count.
    pub hidden_rows: Option<HiddenRows>,
    /// The section of a sample sheet, or the list or table of JSON or Markdown: a name, a number, or `none`.
    pub section: Option<String>,
}

/// A file as text, with what its structure says.
pub struct Document {
    text: Text,
    shape: Shape,
    /// The number of lines above the data, if the structure marks them.
    top: Option<usize>,
    /// What the user has asked for, until a reader has found it.
    section: Option<String>,
    notes: Vec<String>,
}

/// What is known of the cells.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Unknown,
    /// Each line is one cell.
    Column,
    Table(Separator),
}

/// The cells that were found in JSON or Markdown.
struct Extract {
    grid: Grid,
    top: Option<usize>,
    notes: Vec<String>,
}

impl Document {
    /// Reads a file, or standard input for `-`.
    pub fn read(path: &Path, choices: &Choices) -> Result<Document> {
        Document::from_stream(&text::name(path), text::open(path)?, choices)
    }

    /// The same for a stream, which messages call `name`.
    pub fn from_stream(name: &str, mut stream: impl Read, choices: &Choices) -> Result<Document> {
        let unreadable = |error| Error::reading(Path::new(name), error);
        let refusal = |cause: &str| Error::input(format!("{name}: {cause}"));
        let (mut bytes, wanted) = (Vec::new(), package::SIGNATURE.len());
        stream.by_ref().take(wanted as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        let section = choices.section.clone();
        if bytes == package::SIGNATURE {
            stream.take(MAX_FILE_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
            let sheet = workbook::read(&bytes, choices.sheet.as_deref(), choices.hidden_rows);
            let workbook::Sheet { name: tab, grid, notes } = sheet.map_err(|cause| refusal(&cause))?;
            let name = format!("{name}, sheet `{}`", excerpt(&tab));
            let text = Text { name, content: grid.text(true), assumption: None };
            return Ok(Document { text, shape: Shape::of(&grid), top: None, section, notes });
        }
        // A terminal would wait for a second end of input.
        let rest = stream.take(if bytes.len() < wanted { 0 } else { u64::MAX });
        let text = Text::from_stream(name, bytes.as_slice().chain(rest), choices.code_page)?;
        if choices.sheet.is_some() {
            return Err(refusal("--sheet needs a workbook, and this is text"));
        }
        Ok(Document { text, shape: Shape::Unknown, top: None, section, notes: Vec::new() })
    }

    /// The file as a list of items.
    pub fn items(mut self, layout: &items::Layout) -> Result<ItemList> {
        self.recognise(layout.dialect, true)?;
        let mut dialect = self.dialect(layout.dialect)?;
        if self.shape == Shape::Column && !self.is_pasted_table() {
            dialect.separator.get_or_insert(Separator::None);
        }
        // The header of a table may be the top edge of a plate map.
        let with_top = Dialect { skip_lines: layout.dialect.skip_lines, ..dialect };
        if layout.column.is_none() && map::separator(&self.text, with_top).is_some() {
            dialect = with_top;
        }
        let mut list = items::read(&self.text, &items::Layout { dialect, ..layout.clone() })?;
        list.notes.splice(0..0, self.notes);
        Ok(list)
    }

    /// The file as one graph or many.
    pub fn graphs(mut self, layout: &graphs::Layout) -> Result<Graphs> {
        self.recognise(layout.dialect, false)?;
        let layout = graphs::Layout { dialect: self.dialect(layout.dialect)?, ..layout.clone() };
        let mut graphs = graphs::read_all(&self.text, &layout)?;
        let (Graphs::One(NamedGraph { notes, .. }) | Graphs::Stream(Questions { notes, .. })) = &mut graphs;
        notes.splice(0..0, self.notes);
        Ok(graphs)
    }

    /// The file as one graph.
    pub fn graph(self, layout: &graphs::Layout) -> Result<NamedGraph> {
        let name = self.text.name.clone();
        self.graphs(layout)?.into_one(&name)
    }

    /// The file as a list of queries.
    pub fn queries(mut self, layout: &queries::Layout) -> Result<Questions> {
        self.recognise(layout.dialect, false)?;
        let layout = queries::Layout { dialect: self.dialect(layout.dialect)?, ..layout.clone() };
        let mut questions = queries::parse(&self.text, &layout)?;
        questions.notes.splice(0..0, self.notes);
        Ok(questions)
    }

    /// Looks for structure in the text. The names of items are freer than vertices and states, so only among
    /// them could the marks of a list or a section pass for data.
    fn recognise(&mut self, said: Dialect, is_items: bool) -> Result<()> {
        if self.section.take_if(|section| section.eq_ignore_ascii_case("none")).is_some() {
            return Ok(());
        }
        let is_text = self.shape == Shape::Unknown;
        if is_text && let Some(extract) = json::read(&self.text, &mut self.section)? {
            self.text.name += " (written out as a table)";
            self.adopt(extract);
        } else if is_text && let Some(cause) = markup::refusal(&self.text.content, is_items) {
            return Err(self.text.refusal(cause));
        } else if is_items
            && let Some(picked) = sections::narrow(&mut self.text, &mut self.section, said.skip_lines)?
        {
            self.top = picked.header;
            self.notes.push(picked.note);
        } else if is_text {
            let (skipped, has_lists) = (said.skip_lines.unwrap_or(0), is_items && said.separator.is_none());
            let extract = markdown::read(&self.text, &mut self.section, skipped, has_lists)?;
            extract.into_iter().for_each(|extract| self.adopt(extract));
        }
        Ok(())
    }

    fn adopt(&mut self, Extract { grid, top, notes }: Extract) {
        (self.text.content, self.shape, self.top) = (grid.text(false), Shape::of(&grid), top);
        self.notes.extend(notes);
    }

    /// What the user says, with what the structure says.
    fn dialect(&self, said: Dialect) -> Result<Dialect> {
        if self.section.is_some() {
            return Err(self.text.refusal("--section is given, and the file has no sections"));
        }
        let separator =
            if let Shape::Table(separator) = self.shape { Some(separator) } else { said.separator };
        Ok(Dialect { separator, skip_lines: said.skip_lines.max(self.top), ..said })
    }

    /// Whether a spreadsheet has put each whole line of a CSV file into one cell.
    fn is_pasted_table(&self) -> bool {
        let holds =
            |mark: char| self.text.lines().all(|(_, line)| line.contains(mark) && !line.contains(", "));
        self.top.is_none() && (holds(',') || holds(';'))
    }
}

impl Shape {
    fn of(grid: &Grid) -> Shape {
        grid.separator().map_or(Shape::Column, Shape::Table)
    }
}
