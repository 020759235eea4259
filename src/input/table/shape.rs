//! How a cell compares with the cells below it.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::{Row, labels};

/// So many rows show what a table is like.
const SAMPLE_ROWS: usize = 500;

/// The commonest value; of several, the one that came last.
pub fn usual(values: impl Iterator<Item = usize>) -> Option<usize> {
    let mut tallies: HashMap<usize, (usize, usize)> = HashMap::new();
    for (place, value) in values.enumerate() {
        let (count, last) = tallies.entry(value).or_default();
        (*count, *last) = (*count + 1, place);
    }
    tallies.into_iter().max_by_key(|&(_, tally)| tally).map(|(value, _)| value)
}

/// What a cell is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// No letter: `17`, `2024-03-01`, `(0, 1)`.
    Number,
    /// Letters and digits: `A1`, `Tube 4`.
    Code,
    /// One letter of an alphabet: `a`.
    Letter,
    /// Letters and no digit: `Ann Lee`.
    Word,
}

impl Shape {
    /// The shape of a cell that is not empty.
    pub fn of(cell: &str) -> Shape {
        let has_digit = cell.contains(char::is_numeric);
        let mut letters = cell.chars().filter(|c| c.is_alphabetic());
        match (letters.next(), letters.next()) {
            (None, _) => Shape::Number,
            _ if has_digit => Shape::Code,
            (Some(only), None) if only.is_lowercase() || only.is_uppercase() => Shape::Letter,
            _ => Shape::Word,
        }
    }
}

/// What a cell at the top of a column says about its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// It is data: it comes again, or is numbered as the others are.
    Like,
    /// Nothing. A heading over names is one more word.
    Unclear,
    /// It stands out, and data can stand out so.
    Suspect,
    /// It is a word, over cells of which none is.
    Unlike,
}

impl Fit {
    /// Whether the cell speaks against data at all.
    pub fn stands_out(self) -> bool {
        matches!(self, Fit::Suspect | Fit::Unlike)
    }
}

/// What the cells of a column have in common.
#[derive(Default)]
pub struct Column {
    count: usize,
    /// How many have each [`Shape`].
    shapes: [usize; 4],
    /// Their first words: `node` for `node7`.
    stems: HashSet<String>,
    lengths: HashSet<usize>,
    most_words: usize,
    has_lower_case: bool,
}

impl Column {
    /// Looks at the first rows, in the columns given.
    pub fn of(rows: &[Row], columns: &[usize]) -> Column {
        let mut column = Column::default();
        let cells = rows.iter().take(SAMPLE_ROWS).cartesian_product(columns).map(|(row, &at)| row.cell(at));
        for cell in cells.filter(|cell| !labels::is_missing(cell)) {
            column.count += 1;
            column.shapes[Shape::of(cell) as usize] += 1;
            column.stems.insert(stem(cell));
            column.lengths.insert(cell.len());
            column.most_words = column.most_words.max(cell.split(' ').count());
            column.has_lower_case |= cell.contains(char::is_lowercase);
        }
        column
    }

    fn has(&self, shape: Shape) -> bool {
        self.shapes[shape as usize] > 0
    }

    /// Whether some cell of the column starts with the same word as this one.
    pub fn has_stem_of(&self, cell: &str) -> bool {
        self.stems.contains(&stem(cell))
    }

    /// Whether a cell has the words of a heading, and the column does not use them for its data, as it does
    /// with `node1` over `node2`, or `x` over `y`.
    pub fn is_labelled_by(&self, cell: &str) -> bool {
        let is_own = match Shape::of(cell) {
            Shape::Code => stem(cell).len() < 3 || self.has_stem_of(cell),
            Shape::Letter => self.has(Shape::Letter),
            Shape::Number | Shape::Word => false,
        };
        labels::is_label(cell) && !is_own
    }

    /// Compares a cell with the column.
    pub fn fit(&self, cell: &str) -> Fit {
        if self.count == 0 || labels::is_missing(cell) {
            return Fit::Unclear;
        }
        let (words, plain_words) = (cell.split(' ').count(), self.shapes[Shape::Word as usize]);
        let is_prose = words >= 3 && words >= self.most_words + 2;
        match Shape::of(cell) {
            Shape::Number if self.has(Shape::Number) => Fit::Like,
            // pandas heads a column that has no name with its number.
            Shape::Number if cell == "0" => Fit::Suspect,
            Shape::Number => Fit::Unclear,
            Shape::Letter if self.has(Shape::Letter) && !labels::is_label(cell) => Fit::Like,
            Shape::Letter => Fit::Unclear,
            Shape::Code if self.has(Shape::Code) && self.has_stem_of(cell) => Fit::Like,
            Shape::Code if is_prose => Fit::Suspect,
            Shape::Code if stem(cell).len() < 3 && self.has(Shape::Code) => Fit::Like,
            Shape::Code if stem(cell).len() < 3 || plain_words > 0 => Fit::Unclear,
            Shape::Code if words > 1 && self.most_words == 1 || !self.has(Shape::Code) => Fit::Suspect,
            Shape::Code => Fit::Unclear,
            Shape::Word if plain_words == 0 && self.count > 1 && !labels::is_control(cell) => Fit::Unlike,
            Shape::Word if 3 * plain_words <= self.count || is_prose => Fit::Suspect,
            Shape::Word => Fit::Unclear,
        }
    }

    /// Whether the column holds abbreviations of one length, and the cell is one more: `ID` over `IL` and `IN`.
    pub fn is_continued_by(&self, cell: &str) -> bool {
        let is_abbreviations = self.count == self.shapes[Shape::Word as usize] && !self.has_lower_case;
        is_abbreviations && self.lengths.iter().eq([&cell.len()]) && !cell.contains(char::is_lowercase)
    }
}

fn stem(cell: &str) -> String {
    labels::words(cell).into_iter().next().unwrap_or_default()
}

/// The columns that more than half of the first rows fill.
pub fn core_columns(rows: &[Row]) -> Vec<usize> {
    let sample = &rows[..rows.len().min(SAMPLE_ROWS)];
    let counts = sample.iter().flat_map(|row| row.filled().map(|(column, _)| column)).counts();
    counts
        .into_iter()
        .filter(|&(_, count)| 2 * count > sample.len())
        .map(|(column, _)| column)
        .sorted()
        .collect()
}
