//! What a top row is, judged by the rows below it.
//!
//! Each judgement is a table of rules, in which the first that applies decides.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::shape::{self, Column, Fit, Shape};
use super::{Content, Row, labels};

/// So many cells of a row are compared with their columns.
const MOST_CELLS: usize = 64;

/// What a top row is, from surely data to surely not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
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

/// The conclusion of the first rule that applies.
fn first_rule<T>(rules: impl IntoIterator<Item = (bool, T)>) -> Option<T> {
    rules.into_iter().find_map(|(applies, conclusion)| applies.then_some(conclusion))
}

/// The rows below one that is being judged.
pub struct Body<'r, 'a> {
    rows: &'r [Row<'a>],
    /// The columns that most of them fill.
    core: Vec<usize>,
    /// For an edge list, the two columns of names, if they are known. Their names mix freely.
    ends: Vec<usize>,
    is_edges: bool,
}

impl<'r, 'a> Body<'r, 'a> {
    pub fn new(rows: &'r [Row<'a>], content: Content, picked: Option<&[usize]>) -> Self {
        let (core, is_edges) = (shape::core_columns(rows), matches!(content, Content::Edges));
        let ends = picked.or(Some(&core[..]).filter(|core| core.len() == 2)).filter(|_| is_edges);
        Body { rows, ends: ends.unwrap_or_default().to_vec(), core, is_edges }
    }

    fn column(&self, at: usize) -> Column {
        if self.ends.contains(&at) { Column::of(self.rows, &self.ends) } else { Column::of(self.rows, &[at]) }
    }

    /// Whether a row has a cell over each column. A column of row numbers may lack its heading.
    pub fn is_spanned_by(&self, row: &Row) -> bool {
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
        let sign = |(at, cell)| match recurring.contains(cell) && !labels::is_missing(cell) {
            true => Sign { fit: Fit::Like, is_label: false },
            false => self.sign(cell, &self.column(at)),
        };
        row.filled().take(MOST_CELLS).map(sign).collect()
    }

    /// What a cell says that does not come again.
    fn sign(&self, cell: &str, column: &Column) -> Sign {
        let (fit, is_code) = (column.fit(cell), Shape::of(cell) == Shape::Code);
        // Single letters head the ends of an edge, and no list of items.
        let is_label = column.is_labelled_by(cell) && (self.is_edges || labels::is_noun(cell));
        let exception = first_rule([
            // `ID` over `IL` and `IN` may be one more abbreviation.
            (is_label && column.is_continued_by(cell), Fit::Suspect),
            // `Tube 1` may well be a sample, whatever the others are called.
            (is_label && is_code && !self.is_edges, Fit::Suspect),
            // R heads its columns `V1` and `V2`, which could be vertices only if others were numbered so.
            (fit == Fit::Like && is_code && self.is_edges && !column.has_stem_of(cell), Fit::Unclear),
        ]);
        exception.map_or(Sign { fit, is_label }, |fit| Sign { fit, is_label: false })
    }

    /// Whether the first cell of a row stands out from its column.
    pub fn is_odd(&self, row: &Row) -> bool {
        self.signs(row).first().is_some_and(|sign| sign.fit.stands_out())
    }

    /// What the row just above the body is.
    pub fn role(&self, row: &Row) -> Role {
        let (signs, is_edges) = (self.signs(row), self.is_edges);
        let any = |fit| signs.iter().any(|sign| sign.fit == fit);
        let has_data = any(Fit::Like);
        let for_heading = signs.iter().filter(|sign| sign.is_label || sign.fit == Fit::Unlike).count();
        // In a graph, `source` is a fine name for a vertex, unless the other names are numbers.
        let has_label = signs.iter().any(|sign| sign.is_label && (!is_edges || sign.fit == Fit::Unlike));
        let is_heading_word = |(_, cell)| labels::is_noun(cell) && Shape::of(cell) == Shape::Word;
        let role = first_rule([
            // A row with a cell of data is no heading, though its other cells may raise a doubt.
            (has_data && has_label, Role::Doubtful),
            (has_data && is_edges && row.filled().all(is_heading_word), Role::Doubtful),
            (has_data && any(Fit::Unlike), Role::LikelyData),
            (has_data && any(Fit::Unclear) && !is_edges, Role::LikelyData),
            (has_data, Role::Data),
            // One cell could be a vertex with an odd name. Both ends of an edge must speak for a heading.
            (for_heading > usize::from(is_edges), Role::Heading),
            (self.rows.is_empty(), Role::LikelyData),
            (for_heading > 0 || any(Fit::Suspect), Role::Doubtful),
        ]);
        // This reads every edge, so it is asked only if no cell has anything to say.
        role.unwrap_or_else(
            || if is_edges && !self.has_lone_edge() { Role::Doubtful } else { Role::LikelyData },
        )
    }

    /// Whether some edge shares no vertex with another. If none does, a first row that does is the odd one.
    fn has_lone_edge(&self) -> bool {
        let ends = if self.ends.is_empty() { &self.core } else { &self.ends };
        let degrees = self.rows.iter().cartesian_product(ends).map(|(row, &at)| row.cell(at)).counts();
        self.rows.iter().any(|row| ends.iter().all(|&at| degrees[row.cell(at)] == 1))
    }

    /// Whether a row is a title, with no heading below it: text that does not fill the columns and names no vertex.
    pub fn is_title(&self, row: &Row) -> bool {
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
            && (self.is_edges || fit.stands_out())
            && !self.recurring(row).iter().any(names_data)
    }

    /// Whether a row is a title above `heading`. `is_set_off` says that a gap comes before the heading.
    pub fn as_title_over(&self, row: &Row, heading: &Row, is_set_off: bool) -> Role {
        let Some((at, first)) = row.filled().next() else { return Role::Heading };
        let fit = self.column(at).fit(first);
        // The first test spares most tables the search for the name.
        if self.is_edges
            && (fit == Fit::Like && self.is_spanned_by(row) || self.recurring(row).contains(first))
        {
            return Role::Data;
        }
        let has_form_of_data = self.is_spanned_by(row) && row.filled().count() == heading.filled().count();
        let is_labelled = heading.filled().any(|(_, cell)| labels::is_noun(cell));
        let is_prose = first.contains([' ', ':']) && fit != Fit::Like;
        let is_sentence = first.split(' ').count() > 3;
        let is_apart = is_prose && is_labelled || fit.stands_out() && (is_prose || self.core.len() > 1);
        let role = first_rule([
            (!has_form_of_data && (fit != Fit::Like || Shape::of(first) == Shape::Number), Role::Heading),
            (!has_form_of_data, Role::Data),
            // With the form of data, more must set it apart.
            (is_apart && (is_set_off || is_sentence && is_labelled), Role::Heading),
            (is_apart && (is_labelled || is_sentence), Role::Doubtful),
        ]);
        role.unwrap_or(Role::Data)
    }
}
