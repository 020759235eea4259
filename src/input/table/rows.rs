//! Splitting text into rows of cells.
//!
//! Not the `csv` crate: cells may be separated by runs of blanks, blanks may stand outside quotes, brackets
//! may hold a cell together, and a stray quote must be an error and not swallow the rest of the file.

use super::{Content, Separator};
use crate::formats::text::Text;
use crate::formats::words::excerpt;

/// One line, or several if a quoted cell holds a line break.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    /// The number of its first line, from 1.
    pub line: usize,
    /// As it was written.
    pub source: &'a str,
    /// Unquoted and trimmed, without empty ones at the end.
    pub cells: Vec<String>,
    /// The number of cells with those at the end.
    pub padded_width: usize,
    /// Whether a comment followed the cells.
    pub has_comment: bool,
    /// Why the row cannot be split. Its whole line then stands as its one cell.
    pub fault: Option<&'static str>,
}

impl<'a> Row<'a> {
    /// The same line with nothing in it.
    pub fn without_cells(&self) -> Row<'a> {
        Row { cells: Vec::new(), padded_width: 0, ..*self }
    }

    /// A cell by its column from 0. Past the end, cells are empty.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The cells that hold something, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(String::as_str).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    /// The first cell that holds something.
    pub fn first(&self) -> &str {
        self.filled().next().map_or("", |(_, cell)| cell)
    }

    /// The number of its last line.
    pub fn last_line(&self) -> usize {
        self.line + self.source.matches('\n').count()
    }

    /// Its start, for a message.
    pub fn shown(&self) -> String {
        excerpt(self.source.trim())
    }
}

/// Whether a cell is the Python dictionary with which networkx ends each edge.
pub fn is_attributes(cell: &str) -> bool {
    cell == "{}" || cell.starts_with('{') && cell.ends_with('}') && cell.contains(':')
}

/// The rows of a text that hold something.
pub struct Rows<'a> {
    rest: &'a str,
    /// The number of the first line of `rest`.
    line: usize,
    separator: Separator,
    is_edges: bool,
}

impl<'a> Rows<'a> {
    /// Starts after `skipped` lines.
    pub fn new(text: &'a Text, skipped: usize, separator: Separator, content: Content) -> Rows<'a> {
        let rest = text.content.splitn(skipped.saturating_add(1), '\n').nth(skipped).unwrap_or_default();
        Rows { rest, line: skipped.saturating_add(1), separator, is_edges: matches!(content, Content::Edges) }
    }

    /// The row at the start of `rest`.
    fn row(&self, separator: Separator) -> Row<'a> {
        let line = first_line(self.rest);
        let mut splitter =
            Splitter { rest: self.rest, separator, is_edges: self.is_edges, brackets: self.is_edges };
        let split = splitter.cells();
        let source = &self.rest[..self.rest.len() - splitter.rest.len() + first_line(splitter.rest).len()];
        // A quote in a comment must not draw in the lines below it.
        let is_runaway_comment = source.len() > line.len() && line.trim_start().starts_with("# ");
        let (source, mut cells, fault) = match split {
            Ok(cells) if !is_runaway_comment => (source, cells, None),
            other => (line, vec![line.trim().to_owned()], Some(other.err().unwrap_or(UNCLOSED))),
        };
        let has_comment = fault.is_none() && splitter.rest.starts_with('#');
        let padded_width = cells.len();
        while cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        Row { line: self.line, source, cells, padded_width, has_comment, fault }
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        while !self.rest.is_empty() {
            // Tabs and blanks look alike, so an edge list may mix them.
            let lacks_tab = self.is_edges
                && self.separator == Separator::Mark('\t')
                && !self.rest.starts_with('"')
                && !first_line(self.rest).trim().contains('\t');
            let row = self.row(if lacks_tab { Separator::Blanks } else { self.separator });
            self.rest = self.rest.get(row.source.len() + 1..).unwrap_or_default();
            self.line = row.last_line() + 1;
            // A spreadsheet writes an empty row as its separators.
            if !row.source.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';'))
                && !row.cells.is_empty()
            {
                return Some(row);
            }
        }
        None
    }
}

const UNCLOSED: &str = "a quote is not closed";

fn first_line(text: &str) -> &str {
    text.split_once('\n').map_or(text, |(line, _)| line)
}

/// Takes the cells of one row off the front of a text.
struct Splitter<'a> {
    rest: &'a str,
    separator: Separator,
    is_edges: bool,
    /// Whether brackets still hold cells together. One that is never closed ends that for the row.
    brackets: bool,
}

impl Splitter<'_> {
    /// Leaves `rest` at the end of the row, or at a comment after its cells.
    fn cells(&mut self) -> Result<Vec<String>, &'static str> {
        let mut cells = Vec::new();
        loop {
            self.skip_padding();
            let is_lone_hash = self.rest.strip_prefix('#').is_some_and(|after| {
                after.is_empty()
                    || after.starts_with([' ', '\n'])
                    || self.separator == Separator::Blanks && after.starts_with('\t')
            });
            if self.is_edges && is_lone_hash && cells.len() >= 2 {
                return Ok(cells);
            }
            cells.push(if self.rest.starts_with('"') { self.quoted()? } else { self.bare() });
            match self.rest.chars().next() {
                None | Some('\n' | '#') => return Ok(cells),
                Some(separator) => self.rest = &self.rest[separator.len_utf8()..],
            }
        }
    }

    fn skip_padding(&mut self) {
        let separator = self.separator;
        let is_padding = |c: char| c.is_whitespace() && c != '\n' && separator != Separator::Mark(c);
        self.rest = self.rest.trim_start_matches(is_padding);
    }

    fn ends_cell(&self, c: char) -> bool {
        c == '\n' || self.separator.separates(c)
    }

    /// A cell without quotes.
    fn bare(&mut self) -> String {
        let mut end = 0;
        while let Some(c) = self.rest[end..].chars().next().filter(|&c| !self.ends_cell(c)) {
            let mut length = c.len_utf8();
            if self.brackets && matches!(c, '(' | '[' | '{') {
                let group =
                    bracketed(&self.rest[end..], true).or_else(|| bracketed(&self.rest[end..], false));
                self.brackets = group.is_some();
                length = group.unwrap_or(length);
            }
            end += length;
        }
        let cell = self.rest[..end].trim().to_owned();
        self.rest = &self.rest[end..];
        cell
    }

    /// A cell in quotes, in which `""` is one quote.
    fn quoted(&mut self) -> Result<String, &'static str> {
        let (start, mut cell) = (self.rest, String::new());
        loop {
            let (piece, after) = self.rest[1..].split_once('"').ok_or(UNCLOSED)?;
            cell.push_str(piece);
            self.rest = after;
            if !after.starts_with('"') {
                break;
            }
            cell.push('"');
        }
        if self.separator != Separator::Blanks {
            self.skip_padding();
        }
        let is_comment = self.is_edges && self.rest.starts_with("# ");
        if self.rest.chars().next().is_none_or(|c| self.ends_cell(c)) || is_comment {
            Ok(cell.trim().to_owned())
        } else if cell.contains('\n') {
            Err(UNCLOSED)
        } else if self.separator == Separator::None {
            // The quotes are part of the line, as in `"Big" Joe`.
            self.rest = start;
            Ok(self.bare())
        } else {
            Err("text follows a closing quote")
        }
    }
}

/// The length of the group that the first character opens, if its line closes it. With `strings`, brackets
/// in the strings of Python do not count.
fn bracketed(text: &str, strings: bool) -> Option<usize> {
    let (mut depth, mut quote) = (0usize, None);
    let mut characters = text.char_indices().take_while(|&(_, c)| c != '\n');
    while let Some((at, c)) = characters.next() {
        match (quote, c) {
            (Some(_), '\\') => _ = characters.next(),
            (Some(open), _) => quote = quote.filter(|_| c != open),
            (None, '\'' | '"') if strings => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') if depth == 1 => return Some(at + 1),
            (None, ')' | ']' | '}') => depth -= 1,
            (None, _) => {}
        }
    }
    None
}
