//! Telling the titles and the heading of a table from its first row of data.
//!
//! Each cell of a top row is compared with the cells below it. If they agree that the row is a heading, it
//! is skipped with a note. If they disagree, that is an error. If they say nothing, the row is data, with a
//! note. `roles.rs` has the rules of that comparison.

use itertools::Itertools;

use super::roles::{Body, Role};
use super::{Content, InputTable, Row, Rows, labels, title_note};
use crate::error::Result;

/// A heading is looked for in this many rows.
const TOP_ROWS: usize = 10;
/// One that the user names, or that stands below the settings of an instrument, is looked for in this many.
pub const PREAMBLE_ROWS: usize = 200;

impl<'a> InputTable<'a> {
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
        } else if let Some(at) = self.heading_below_preamble() {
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

    /// Instruments write their settings above the table, in more rows than titles have. The heading below them
    /// has the usual words, and is either wider than all of them or set off by a gap.
    fn heading_below_preamble(&self) -> Option<usize> {
        let is_heading = |&at: &usize| {
            let (above, row) = (&self.rows[..at], &self.rows[at]);
            let is_wider = above.iter().all(|other| other.filled().count() < row.filled().count());
            let is_set_off = above[at - 1].last_line() + 1 < row.line;
            let has_labels = row.filled().filter(|(_, cell)| labels::is_noun(cell)).count() > 1;
            row.filled().any(|(_, cell)| labels::item_rank(cell).is_some())
                && (is_wider && row.filled().count() > 2 || is_set_off && has_labels)
                && Body::new(&self.rows[at + 1..], self.content, None).role(row) == Role::Heading
        };
        let rows = 1..self.rows.len().saturating_sub(1).min(PREAMBLE_ROWS);
        rows.filter(|_| matches!(self.content, Content::Items)).find(is_heading)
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

    /// Skips so many rows, with a note for each of the last few.
    pub fn skip_titles(&mut self, count: usize) {
        let preamble =
            self.rows.drain(..if count > TOP_ROWS { count - 1 } else { 0 }).map(|row| row.line).collect_vec();
        self.note_lines(&preamble, "skipped, since they stand above the header");
        let count = count - preamble.len();
        self.notes.extend(self.rows.drain(..count).map(|row| title_note(row.line, row.source)));
    }

    /// The last row that `--skip-lines` skipped still names the columns, if it has a cell for each.
    fn recall_heading(&mut self) {
        self.heading = self.skipped_heading();
    }

    /// That row.
    pub fn skipped_heading(&self) -> Option<Row<'a>> {
        let skipped = self.dialect.skip_lines.unwrap_or(0);
        let rows = Rows::new(self.text, 0, self.separator, self.content);
        let last = rows.take_while(|row| row.last_line() <= skipped).last();
        last.filter(|row| row.cells.len() >= self.width())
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
        if above.len() > 2 && Body::new(above, self.content, picked).is_odd(last) {
            let (line, data, shown) = (last.line, self.content.row(), last.shown());
            self.notes
                .push(format!("line {line} is read as {data}, though it is unlike the rest: `{shown}`"));
        }
    }
}
