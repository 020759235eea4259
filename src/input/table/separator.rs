//! What stands between the cells of a table, and finding that out.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::{Content, Row, Rows, comments, is_attributes, labels, shape};
use crate::error::Result;
use crate::formats::text::Text;

/// So many rows show the separator.
const SAMPLE_ROWS: usize = 1000;

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// Nothing: each line is one cell.
    None,
    /// A run of spaces and tabs.
    Blanks,
    /// One character.
    Mark(char),
}

/// The words of `--separator`.
const NAMES: [(&str, Separator); 6] = [
    ("tab", Separator::Mark('\t')),
    ("semicolon", Separator::Mark(';')),
    ("bar", Separator::Mark('|')),
    ("comma", Separator::Mark(',')),
    ("blank", Separator::Blanks),
    ("none", Separator::None),
];

impl Separator {
    /// Those that are detected. The rarer a character is inside cells, the earlier it comes.
    pub const USUAL: [Separator; 5] = [NAMES[0].1, NAMES[1].1, NAMES[2].1, NAMES[3].1, NAMES[4].1];

    /// The separator that a first line such as `sep=;` declares for Excel.
    pub fn declared(text: &Text) -> Option<Separator> {
        let line = text.content.lines().next()?.trim_start_matches('"');
        let after = line.split_at_checked(4).filter(|(key, _)| key.eq_ignore_ascii_case("sep="))?.1;
        let mark = after.chars().next().filter(|c| !c.is_alphanumeric())?;
        after.trim_matches([mark, '"', ' ']).is_empty().then_some(Separator::Mark(mark))
    }

    pub(super) fn separates(self, c: char) -> bool {
        match self {
            Separator::None => false,
            Separator::Blanks => c == ' ' || c == '\t' || c == '\u{a0}',
            Separator::Mark(mark) => c == mark,
        }
    }
}

/// As `--separator` takes it.
impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (NAMES.iter().find(|(_, named)| named == self), self) {
            (None, Separator::Mark(mark)) => write!(f, "'{mark}'"),
            (name, _) => f.write_str(name.map_or("", |(name, _)| name)),
        }
    }
}

impl FromStr for Separator {
    type Err = &'static str;

    fn from_str(word: &str) -> Result<Separator, Self::Err> {
        match (NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)), word) {
            (Some(&(_, separator)), _) => Ok(separator),
            (None, " " | "space") => Ok(Separator::Blanks),
            (None, "\\t") => Ok(Separator::Mark('\t')),
            _ => (word.chars().exactly_one().ok())
                .filter(|&mark| !mark.is_alphanumeric() && !"\"#\n".contains(mark))
                .map(Separator::Mark)
                .ok_or("expected tab, comma, semicolon, bar, blank, none or one character"),
        }
    }
}

/// How one separator splits the first rows.
struct Trial<'a> {
    separator: Separator,
    rows: Vec<Row<'a>>,
    /// The number of rows that it splits at all.
    split: usize,
    /// Their usual number of cells, and how many have it.
    width: usize,
    agreeing: usize,
    /// Whether it sets off the attributes of networkx as a cell of their own.
    has_attributes: bool,
}

impl<'a> Trial<'a> {
    fn new(text: &'a Text, skipped: usize, separator: Separator, content: Content) -> Trial<'a> {
        let rows =
            Rows::new(text, skipped, separator, content).filter(|row| !comments::is_plain(row, content));
        let rows = rows.take(SAMPLE_ROWS).collect_vec();
        let width_of = |row: &Row| match (content, separator) {
            // The blanks of `a, b` are padding, and a line that lacks a tab says nothing for tabs.
            (_, Separator::Blanks)
                if row.cells.iter().rev().skip(1).any(|cell| cell.ends_with([',', ';'])) =>
            {
                1
            }
            (_, Separator::Mark(mark)) if !row.source.contains(mark) => 1,
            (Content::Edges, _) => row.filled().count(),
            _ => row.padded_width,
        };
        let widths = rows.iter().map(width_of).filter(|&width| width > 1).collect_vec();
        let width = shape::usual(widths.iter().copied()).unwrap_or(1);
        let agreeing = widths.iter().filter(|&&other| other == width).count();
        let has_attributes = rows.last().is_some_and(|row| {
            row.cells.len() > 2 && row.cells.last().is_some_and(|cell| is_attributes(cell))
        });
        Trial { separator, split: widths.len(), width, agreeing, has_attributes, rows }
    }

    /// The first row that has the usual width, with bars between its cells.
    fn sample(&self) -> (usize, String) {
        let row = self.rows.iter().find(|row| row.cells.len() == self.width).unwrap_or(&self.rows[0]);
        (row.line, crate::formats::words::excerpt(&row.cells.join(" | ")))
    }
}

/// Chooses the separator, and adds a note if another would have split the rows too.
pub fn detect(text: &Text, skipped: usize, content: Content, notes: &mut Vec<String>) -> Result<Separator> {
    let trial = |separator| Trial::new(text, skipped, separator, content);
    let (unlikely, fallback) = match content {
        // Bars are common in the names of proteins, and blanks in the names of samples.
        Content::Edges => (Separator::Mark('|'), Separator::Blanks),
        Content::Items => (Separator::Blanks, Separator::None),
        Content::Values(is_value) => {
            // The heading may be the last line that the user has skipped.
            let trials =
                |skipped| Separator::USUAL.map(|separator| Trial::new(text, skipped, separator, content));
            let found = [skipped, skipped.saturating_sub(1)]
                .into_iter()
                .dedup()
                .find_map(|skipped| above_values(&trials(skipped), is_value));
            return Ok(found.unwrap_or(Separator::None));
        }
    };
    let trials =
        Separator::USUAL.into_iter().filter(|&separator| separator != unlikely).map(trial).collect_vec();
    let suitable = trials.iter().filter(|trial| suits(trial, content)).collect_vec();
    // Blanks are common inside cells, so they win only against a mark that splits fewer rows.
    let merit = |trial: &&Trial| {
        (trial.has_attributes, trial.split, trial.separator != Separator::Blanks, trial.agreeing)
    };
    let Some(best) = suitable.iter().copied().rev().max_by_key(merit) else {
        let holding = trials.iter().find(|trial| trial.split > 0).filter(|_| fallback == Separator::None);
        notes.extend(holding.map(|Trial { separator, .. }| {
            format!(
                "each line is one name, though some hold a {separator}; --separator {separator} splits them"
            )
        }));
        return Ok(fallback);
    };
    let is_heading = |row: &Row| row.cells.len() > 1 && row.cells.iter().any(|cell| labels::is_noun(cell));
    if matches!(content, Content::Items)
        && 2 * best.split <= best.rows.len()
        && !(skipped == 0 && is_heading(&best.rows[0]))
    {
        let ((line, cells), separator) = (best.sample(), best.separator);
        let cause = format!(
            "this line has a {separator}, unlike most; pass --separator {separator} to read it as `{cells}`, \
             or --separator none to take each line for one name"
        );
        return Err(text.error(line, cause));
    }
    let is_rival = |trial: &&&Trial| trial.separator != best.separator && trial.agreeing == trial.rows.len();
    let is_certain = best.has_attributes || best.separator == Separator::Mark('\t');
    if let Some(rival) = suitable.iter().find(is_rival).filter(|_| !is_certain) {
        let ((line, one), (_, other)) = (best.sample(), rival.sample());
        let ends_in_weight = |row: &Row| row.cell(2).contains('.') && row.cell(2).parse::<f64>().is_ok();
        let gives_pairs = rival.width == 2 || rival.width == 3 && rival.rows.iter().all(ends_in_weight);
        let (chosen, rejected) = (best.separator, rival.separator);
        if matches!(content, Content::Edges) && gives_pairs {
            let cause = format!(
                "this may be `{one}` or `{other}`; pass --separator {chosen} for the first, \
                 or --separator {rejected} for the second"
            );
            return Err(text.error(line, cause));
        } else if rival.width == best.width {
            notes.push(format!("line {line} is read as `{one}`; --separator {rejected} reads `{other}`"));
        }
    }
    Ok(best.separator)
}

/// Whether a separator is worth considering.
fn suits(trial: &Trial, content: Content) -> bool {
    let Trial { separator, rows, split, .. } = trial;
    let Content::Items = content else { return *split > 0 && 2 * split >= rows.len() };
    // A table may leave out its empty cells. Names have a space after a comma, and hold no tab.
    let is_tight = |row: &Row| row.filled().count() > 1 && !row.source.contains(", ");
    let has_tab = *separator == Separator::Mark('\t') && rows.iter().any(is_tight);
    2 * split > rows.len() || has_tab || rows.first().is_some_and(is_tight)
}

/// Values may hold any separator, so the line above the first of them decides, or else tabs in
/// every row. Blanks count only under a line that has as many words as the rows.
fn above_values(trials: &[Trial; 5], is_value: fn(&str) -> bool) -> Option<Separator> {
    let splits_heading = |trial: &&Trial| {
        let start = trial.rows.iter().position(|row| row.cells.iter().any(|cell| is_value(cell)));
        let above = start.and_then(|start| trial.rows[..start].last());
        let (Some(start), Some(heading)) = (start, above) else { return false };
        match trial.separator {
            Separator::Blanks => {
                heading.cells.len() > 1 && heading.cells.len() >= trial.rows[start].cells.len()
            }
            _ => heading.padded_width > 1,
        }
    };
    let splits_all = |trial: &&Trial| trial.width > 2 && trial.agreeing == trial.rows.len();
    let found = trials.iter().find(splits_heading).or_else(|| trials[..1].iter().find(splits_all));
    found.map(|trial| trial.separator)
}
