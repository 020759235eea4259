//! Telling the titles and the heading of a table from its first row of data.
//!
//! Each cell of a top row is compared with the cells below it. If they agree that the row is a heading, it
//! is skipped with a note. If they disagree, that is an error. If they say nothing, the row is data, with a
//! note.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::shape::{self, Column, Fit, Shape};
use super::{Content, Row, Rows, Table, labels};
use crate::error::Result;

/// A heading is looked for in this many rows.
pub const TOP_ROWS: usize = 10;
/// So many cells of a row are compared with their columns.
const MOST_CELLS: usize = 64;

/// What a top row is, from surely data to surely not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Data,
    /// Nothing speaks against data, but a heading could look the same.
    LikelyData,
    /// Either is plausible.
    Doubtful,
    /// A heading or a title.
    Heading,
}

/// What one cell says.
struct Sign {
    fit: Fit,
    is_label: bool,
}

/// Whether `row` is clearly the heading of the rows `below`.
pub(super) fn is_heading(row: &Row, below: &[Row], content: Content) -> bool {
    Body::new(below, content, None).role(row) == Role::Heading
}

impl<'a> Table<'a> {
    /// Takes the titles and the heading out of `rows`. `picked` are the columns that will be read, if the
    /// user has named them.
    pub fn find_heading(&mut self, picked: Option<&[usize]>) -> Result<()> {
        if let Content::Values(is_value) = self.content {
            self.find_heading_above_values(is_value);
            return Ok(());
        } else if self.dialect.skip_lines.is_some() {
            self.recall_heading();
            return Ok(());
        }
        let body = |below: usize| Body::new(&self.rows[below..], self.content, picked);
        let top = 0..self.rows.len().saturating_sub(1).min(TOP_ROWS);
        let standing = |at: usize| {
            let (row, body) = (&self.rows[at], body(at + 1));
            let is_set_off = at > 0 && self.rows[at - 1].last_line() + 1 < row.line;
            let titles = self.rows[..at].iter().map(|title| body.as_title_over(title, row, is_set_off));
            let weakest = titles.min().unwrap_or(Role::Heading);
            let is_heading =
                weakest >= Role::Doubtful && body.is_spanned_by(row) && body.role(row) == Role::Heading;
            is_heading.then_some((at, weakest))
        };
        if let Some((at, role)) = top.clone().rev().find_map(standing) {
            if role == Role::Doubtful {
                return Err(self.doubt_from(&self.rows[0], &self.rows[at], "a header under a title"));
            }
            self.take_heading(at);
            self.check_below_heading(picked)?;
        } else {
            let titles = top.take_while(|&at| body(at + 1).is_title(&self.rows[at])).count();
            self.skip_titles(titles);
            self.check_first_row(picked)?;
        }
        self.check_last_row(picked);
        Ok(())
    }

    /// Takes the row at this index for the heading, and those above it for titles.
    pub fn take_heading(&mut self, at: usize) {
        let heading = self.rows[at].clone();
        self.skip_titles(at + 1);
        if !matches!(self.content, Content::Values(_)) {
            let (line, data) = (heading.line, self.content.row());
            self.notes.push(format!("if line {line} is {data}, pass --skip-lines {}", line - 1));
        }
        self.heading = Some(heading);
    }

    /// Skips so many rows, with a note for each.
    pub fn skip_titles(&mut self, count: usize) {
        let note = |row: Row| format!("line {} is taken for a title or header: `{}`", row.line, row.shown());
        self.notes.extend(self.rows.drain(..count).map(note));
    }

    /// The last row that `--skip-lines` skipped still names the columns, if it has a cell for each.
    fn recall_heading(&mut self) {
        let skipped = self.dialect.skip_lines.unwrap_or(0);
        let rows = Rows::new(self.text, 0, self.separator, self.content);
        let last = rows.take_while(|row| row.last_line() <= skipped).last();
        self.heading = last.filter(|row| row.cells.len() >= self.width());
    }

    /// No row without a value can be data, so the last one above the values is the heading.
    fn find_heading_above_values(&mut self, is_value: fn(&str) -> bool) {
        let has = |row: &Row, test: &dyn Fn(&str) -> bool| row.cells.iter().any(|cell| test(cell));
        let ends_in_number =
            |cell: &str| cell.rsplit(' ').next().is_some_and(|word| word.parse::<f64>().is_ok());
        // A number may be the budget of a mistyped query, which must not pass for a heading.
        let is_heading =
            |row: &Row| !has(row, &ends_in_number) || has(row, &|cell| labels::mentions(cell, "state"));
        let above = self.rows.iter().take_while(|row| !has(row, &is_value)).count();
        match above.checked_sub(1).filter(|&at| is_heading(&self.rows[at])) {
            Some(at) if above < self.rows.len() => self.take_heading(at),
            _ => self.recall_heading(),
        }
    }

    fn check_below_heading(&self, picked: Option<&[usize]>) -> Result<()> {
        let (Some(heading), [first, below @ ..]) = (&self.heading, &self.rows[..]) else { return Ok(()) };
        if let Some(repeat) = self.rows.iter().find(|row| row.cells == heading.cells) {
            let cause = format!(
                "the header comes a second time; remove this line, or pass --skip-lines {} to read both as data",
                heading.line - 1
            );
            return Err(self.error(repeat, cause));
        }
        let is_second_heading = first.filled().all(|(_, cell)| labels::is_label(cell))
            && Body::new(below, self.content, picked).role(first) == Role::Heading;
        if is_second_heading { Err(self.doubt(first, "a second header")) } else { Ok(()) }
    }

    fn check_first_row(&mut self, picked: Option<&[usize]>) -> Result<()> {
        let [first, below @ ..] = &self.rows[..] else { return Ok(()) };
        let body = Body::new(below, self.content, picked);
        // A blank line that sets the first row off from all the others is how people write a title.
        let has_gap = |(row, next): (&Row, &Row)| row.last_line() + 1 < next.line;
        let is_set_off = below.len() > 1
            && self.text.content.lines().nth(first.last_line()).is_some_and(|line| line.trim().is_empty())
            && !below.iter().tuple_windows().any(has_gap);
        match body.role(first) {
            Role::Data => {}
            Role::Heading if below.is_empty() => self.take_heading(0),
            Role::Doubtful | Role::Heading if first.fault.is_none() => {
                return Err(self.doubt(first, "a header"));
            }
            _ if is_set_off => return Err(self.doubt(first, "a title")),
            _ if below.is_empty() => {}
            _ => self.notes.push(format!(
                "line {} is read as {}, not as a header: `{}`; --skip-lines {} skips it",
                first.line,
                self.content.row(),
                first.shown(),
                first.last_line()
            )),
        }
        Ok(())
    }

    /// Points out a last row that may be a total or a remark.
    fn check_last_row(&mut self, picked: Option<&[usize]>) {
        let [above @ .., last] = &self.rows[..] else { return };
        let signs = Body::new(above, self.content, picked).signs(last);
        if above.len() > 2 && signs.first().is_some_and(|sign| matches!(sign.fit, Fit::Unlike | Fit::Suspect))
        {
            let (line, data, shown) = (last.line, self.content.row(), last.shown());
            self.notes
                .push(format!("line {line} is read as {data}, though it is unlike the rest: `{shown}`"));
        }
    }
}

/// The rows below one that is being judged.
struct Body<'r, 'a> {
    rows: &'r [Row<'a>],
    /// The columns that most of them fill.
    core: Vec<usize>,
    /// For an edge list, the two columns of names, if they are known. Their names mix freely.
    ends: Vec<usize>,
    is_edges: bool,
}

impl<'r, 'a> Body<'r, 'a> {
    fn new(rows: &'r [Row<'a>], content: Content, picked: Option<&[usize]>) -> Self {
        let (core, is_edges) = (shape::core_columns(rows), matches!(content, Content::Edges));
        let ends = picked.or(Some(&core[..]).filter(|core| core.len() == 2)).filter(|_| is_edges);
        Body { rows, ends: ends.unwrap_or_default().to_vec(), core, is_edges }
    }

    fn column(&self, at: usize) -> Column {
        if self.ends.contains(&at) { Column::of(self.rows, &self.ends) } else { Column::of(self.rows, &[at]) }
    }

    /// Whether a row has a cell over each column. A column of row numbers may lack its heading.
    fn is_spanned_by(&self, row: &Row) -> bool {
        let optional = usize::from(self.core.len() > 1 && row.cell(self.core[0]).is_empty());
        let is_too_wide = self.is_edges && self.ends == self.core && row.filled().count() > 2;
        let is_full = self.core.iter().skip(optional).all(|&at| !row.cell(at).is_empty());
        row.fault.is_none() && is_full && !is_too_wide
    }

    /// The cells of `row` that come again in a different row: anywhere in an edge list, and else in their column.
    fn recurring<'c>(&self, row: &'c Row) -> HashSet<&'c str> {
        let place = |column: usize| if self.is_edges { 0 } else { column };
        let own: HashMap<(usize, &str), &'c str> =
            row.filled().take(MOST_CELLS).map(|(column, cell)| ((place(column), cell), cell)).collect();
        let others = self.rows.iter().filter(|other| other.cells != row.cells).flat_map(Row::filled);
        others.filter_map(|(column, cell)| own.get(&(place(column), cell)).copied()).collect()
    }

    fn signs(&self, row: &Row) -> Vec<Sign> {
        let recurring = self.recurring(row);
        let sign = |(at, cell): (usize, &str)| {
            if recurring.contains(cell) && !labels::is_missing(cell) {
                return Sign { fit: Fit::Like, is_label: false };
            }
            let column = self.column(at);
            // Single letters head the ends of an edge, and no list of items.
            let is_label = column.is_labelled_by(cell) && (self.is_edges || labels::is_noun(cell));
            match (column.fit(cell), is_label) {
                (_, true) if column.is_continued_by(cell) => Sign { fit: Fit::Suspect, is_label: false },
                // `Tube 1` may well be a sample, whatever the others are called.
                (_, true) if !self.is_edges && Shape::of(cell) == Shape::Code => {
                    Sign { fit: Fit::Suspect, is_label: false }
                }
                // R heads its columns `V1` and `V2`, which could be vertices only if others were numbered so.
                (Fit::Like, _)
                    if self.is_edges && Shape::of(cell) == Shape::Code && !column.has_stem_of(cell) =>
                {
                    Sign { fit: Fit::Unclear, is_label: false }
                }
                (fit, is_label) => Sign { fit, is_label },
            }
        };
        row.filled().take(MOST_CELLS).map(sign).collect()
    }

    fn role(&self, row: &Row) -> Role {
        let signs = self.signs(row);
        let any = |fit| signs.iter().any(|sign| sign.fit == fit);
        let for_heading = signs.iter().filter(|sign| sign.is_label || sign.fit == Fit::Unlike).count();
        if any(Fit::Like) {
            // In a graph, `source` is a fine name for a vertex, unless the other names are numbers.
            let objects = |sign: &Sign| sign.is_label && (!self.is_edges || sign.fit == Fit::Unlike);
            let is_heading_word = |(_, cell)| labels::is_noun(cell) && Shape::of(cell) == Shape::Word;
            return match signs.iter().any(objects) || self.is_edges && row.filled().all(is_heading_word) {
                true => Role::Doubtful,
                false if any(Fit::Unlike) || !self.is_edges && any(Fit::Unclear) => Role::LikelyData,
                false => Role::Data,
            };
        }
        // One cell could be a vertex with an odd name. Both ends of an edge must speak for a heading.
        if for_heading > usize::from(self.is_edges) {
            Role::Heading
        } else if self.rows.is_empty() {
            Role::LikelyData
        } else if for_heading > 0 || any(Fit::Suspect) || self.is_edges && !self.has_lone_edge() {
            Role::Doubtful
        } else {
            Role::LikelyData
        }
    }

    /// Whether some edge shares no vertex with another. If none does, a first row that does is the odd one.
    fn has_lone_edge(&self) -> bool {
        let ends = if self.ends.is_empty() { &self.core } else { &self.ends };
        let degrees = self.rows.iter().cartesian_product(ends).map(|(row, &at)| row.cell(at)).counts();
        self.rows.iter().any(|row| ends.iter().all(|&at| degrees[row.cell(at)] == 1))
    }

    /// Whether a row is a title, with no heading below it: text that does not fill the columns and names no vertex.
    fn is_title(&self, row: &Row) -> bool {
        let Some((at, first)) = row.filled().next().filter(|_| !self.is_spanned_by(row)) else {
            return false;
        };
        let fit = self.column(at).fit(first);
        let is_text = first.contains(' ') || row.filled().count() > 2 || fit == Fit::Unlike;
        let names_data = |cell: &&str| Shape::of(cell) == Shape::Word || *cell == first;
        let is_edge = self.is_edges && row.source.split([' ', '\t', ',', ';']).count() == 2;
        matches!(Shape::of(first), Shape::Word | Shape::Code)
            && is_text
            && fit != Fit::Like
            && !is_edge
            && (self.is_edges || matches!(fit, Fit::Unlike | Fit::Suspect))
            && !self.recurring(row).iter().any(names_data)
    }

    /// Whether a row is a title above `heading`. `is_set_off` says that a gap comes before the heading.
    fn as_title_over(&self, row: &Row, heading: &Row, is_set_off: bool) -> Role {
        let Some((at, first)) = row.filled().next() else { return Role::Heading };
        let fit = self.column(at).fit(first);
        // The first test spares most tables the search for the name.
        if self.is_edges
            && (fit == Fit::Like && self.is_spanned_by(row) || self.recurring(row).contains(first))
        {
            return Role::Data;
        } else if !self.is_spanned_by(row) || row.filled().count() != heading.filled().count() {
            return if fit != Fit::Like || Shape::of(first) == Shape::Number {
                Role::Heading
            } else {
                Role::Data
            };
        }
        // It has the form of data, so more must set it apart.
        let is_labelled = heading.filled().any(|(_, cell)| labels::is_noun(cell));
        let is_prose = first.contains([' ', ':']) && fit != Fit::Like;
        let is_sentence = first.split(' ').count() > 3;
        let stands_out = matches!(fit, Fit::Unlike | Fit::Suspect);
        let is_apart = is_prose && (is_labelled || stands_out) || self.core.len() > 1 && stands_out;
        if is_apart && (is_set_off || is_sentence && is_labelled) {
            Role::Heading
        } else if is_apart && (is_labelled || is_sentence) {
            Role::Doubtful
        } else {
            Role::Data
        }
    }
}
