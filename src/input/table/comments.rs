//! Telling comments from names that start with a comment mark.
//!
//! `# text` is a comment. `#word` may be a hashtag, a numbered tube or a line that was commented out, so
//! the rest of the table has to speak for one reading.

use std::collections::HashSet;

use itertools::Itertools;

use super::roles::{Body, Role};
use super::{Content, InputTable, Row, Separator, labels, shape};
use crate::error::Result;
use crate::formats::words::excerpt;

/// What the user says that `#word` is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hash {
    /// A name. A mark with a space after it still starts a comment at the start of a line.
    Names,
    /// The start of a comment.
    Comments,
}

fn marks(content: Content) -> &'static [char] {
    if matches!(content, Content::Edges) { &['#', '%'] } else { &['#'] }
}

/// What follows the mark, if the row starts with one. Quotes protect a name, except that a spreadsheet puts
/// them around a comment too: that one is alone in its row, where data has company.
fn after_mark<'r>(row: &'r Row, content: Content) -> Option<&'r str> {
    let start = row.source.trim_start_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
    let is_alone = row.filled().count() == 1 && (row.padded_width > 1 || !matches!(content, Content::Items));
    let after = start.strip_prefix('"').filter(|_| is_alone).unwrap_or(start).strip_prefix(marks(content));
    // An error value stands where data should be. Before the separator is known, it is the start of the row.
    after.filter(|_| !labels::is_error(start.split([',', ';', '\t', ' ']).next().unwrap_or_default()))
}

/// Whether a row is a comment whatever the other rows hold: `# text`, a rule, or a Markdown fence.
pub fn is_plain(row: &Row, content: Content) -> bool {
    let is_comment = |after: &str| {
        let after = after.trim_start_matches(marks(content));
        // Among values, only a column of row numbers and its heading can start with a mark.
        let is_numbering =
            row.cells.len() > 1 && row.first().bytes().skip(1).all(|byte| byte.is_ascii_digit());
        let is_no_value = matches!(content, Content::Values(_)) && !is_numbering;
        after.is_empty() || after.starts_with([' ', '\u{a0}']) || is_no_value
    };
    let is_drawn =
        !matches!(content, Content::Values(_)) && is_rule(row.source.trim().trim_end_matches([',', ';']));
    is_drawn || row.source.trim_start().starts_with("```") || after_mark(row, content).is_some_and(is_comment)
}

/// Whether a line is drawn across a table, as `=====` and `+----+----+` are.
fn is_rule(line: &str) -> bool {
    let is_stroke = |c: char| "-=_~*".contains(c) || ('\u{2500}'..='\u{257f}').contains(&c);
    line.chars().all(|c| is_stroke(c) || "+|: \t".contains(c))
        && line.chars().tuple_windows().any(|(a, b, c)| is_stroke(a) && a == b && b == c)
}

impl InputTable<'_> {
    /// Removes the comments, and notes where they were.
    pub(super) fn remove_comments(&mut self) -> Result<()> {
        let content = self.content;
        let mut comments =
            Vec::from_iter(self.rows.extract_if(.., |row| is_plain(row, content)).map(|row| row.line));
        let (marked, unmarked): (Vec<&Row>, Vec<&Row>) =
            self.rows.iter().partition(|row| after_mark(row, content).is_some());
        let mut named = Vec::new();
        if !marked.is_empty() {
            let others = Others::new(&marked, unmarked, content);
            for row in marked {
                if self.is_comment(row, &others)? { &mut comments } else { &mut named }.push(row.line);
            }
        }
        comments.sort_unstable();
        self.rows.retain(|row| comments.binary_search(&row.line).is_err());
        self.note_lines(
            &comments,
            if comments.len() == 1 { "skipped as a comment" } else { "skipped as comments" },
        );
        if self.dialect.hash.is_none() {
            self.note_lines(
                &named,
                "the first mark is read as part of a name; --hash comments skips such lines",
            );
        }
        if matches!(content, Content::Edges) { self.remove_trailing_comments() } else { Ok(()) }
    }

    /// Decides on a row that starts with `#word`.
    fn is_comment(&self, row: &Row, others: &Others) -> Result<bool> {
        if let Some(hash) = self.dialect.hash {
            return Ok(hash == Hash::Comments);
        }
        let (name, marks) = (row.first(), marks(self.content));
        let bare = name.trim_start_matches(marks);
        let fits = row.fault.is_none() && others.widths.contains(&row.cells.len());
        if let Content::Values(is_value) = self.content {
            let is_row = row.cells.iter().skip(1).any(|cell| is_value(cell))
                || bare.is_empty() && others.is_below(row);
            return Ok(!(fits && is_row && self.separator != Separator::Blanks));
        } else if others.names.contains(name) {
            return Ok(false);
        } else if !fits {
            return Ok(true);
        }
        let is_number = bare.starts_with(|c: char| c.is_ascii_digit());
        if is_number && !others.names.contains(bare) {
            return Ok(false);
        } else if !is_number
            && others.is_below(row)
            && Body::new(&others.rows, self.content, None).role(row) == Role::Heading
        {
            // Many programs put a mark before the heading. It stays, to name the columns.
            if self.dialect.skip_lines.is_none() {
                return Ok(false);
            } else if row.filled().all(|(_, cell)| labels::is_label(cell)) {
                return Ok(true);
            }
        }
        let cause = format!(
            "`{}` may be a comment or {}; pass --hash names to read `{}` as a name, \
             or --hash comments to skip such lines",
            row.shown(),
            self.content.row(),
            excerpt(name)
        );
        Err(self.error(row, cause))
    }

    /// Cuts ` # text` off the last name of an edge. Where blanks separate names, splitting has done that.
    fn remove_trailing_comments(&mut self) -> Result<()> {
        let mut lines = Vec::new();
        for row in &mut self.rows {
            let is_open =
                !row.source.trim_end().ends_with(['"', '}', ')']) && self.dialect.hash != Some(Hash::Names);
            let last = row.cells.last().and_then(|cell| cell.split_once(" # "));
            if let Some((name, comment)) = last.filter(|_| is_open && row.cells.len() > 1 && !row.has_comment)
            {
                if self.dialect.hash.is_none() && comment.starts_with(|c: char| c.is_ascii_digit()) {
                    let cause = format!(
                        "`# {}` may be a comment or part of a name; pass --hash comments or --hash names",
                        excerpt(comment)
                    );
                    return Err(self.text.error(row.line, cause));
                }
                let name = name.trim_end().to_owned();
                row.cells.pop();
                row.cells.push(name);
                row.has_comment = true;
            }
            lines.extend(row.has_comment.then_some(row.line));
        }
        self.note_lines(&lines, "the text from `#` on is skipped as a comment");
        Ok(())
    }
}

/// What the rest of a table says about its marked rows.
struct Others<'r, 'a> {
    /// The rows that start with no mark.
    rows: Vec<Row<'a>>,
    /// The numbers of cells with which a marked row could be data.
    widths: std::ops::RangeInclusive<usize>,
    /// The cells of the rows that are certainly data.
    names: HashSet<&'r str>,
}

impl<'r, 'a> Others<'r, 'a> {
    fn new(marked: &[&'r Row<'a>], unmarked: Vec<&'r Row<'a>>, content: Content) -> Self {
        let rows = if unmarked.is_empty() { marked } else { &unmarked };
        let usual = shape::usual(rows.iter().map(|row| row.cells.len())).unwrap_or(1);
        let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(1);
        // A row needs only the cells that are read from it.
        let least = if matches!(content, Content::Edges) { 2 } else { usual.min(2) };
        let cells = |row: &&'r Row<'a>| row.cells.iter().map(String::as_str);
        let mut names: HashSet<&str> = unmarked.iter().flat_map(cells).collect();
        // A row that starts with a known name is data, and so vouches for its other names.
        let vouched = marked.iter().filter(|row| names.contains(row.first())).flat_map(cells).collect_vec();
        names.extend(vouched);
        Others { widths: least..=widest, names, rows: unmarked.into_iter().cloned().collect() }
    }

    /// Whether there is data, and all of it is below `row`.
    fn is_below(&self, row: &Row) -> bool {
        self.rows.first().is_some_and(|first| first.line > row.line)
    }
}
