//! Microplates: where each sample stands, and a set of samples as ranges of wells.

pub mod columns;
mod layers;
pub mod map;

use std::fmt;

use itertools::Itertools;

/// The rows and columns of the standard plates, from 6 to 1,536 wells.
const SIZES: [[u8; 2]; 7] = [[2, 3], [3, 4], [4, 6], [6, 8], [8, 12], [16, 24], [32, 48]];
const LARGEST: [u8; 2] = SIZES[SIZES.len() - 1];

/// A place on a plate. Rows and columns count from 0, and display as `A1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Well {
    /// The row, which has a letter.
    pub row: u8,
    /// The column, which has a number.
    pub column: u8,
}

impl Well {
    /// Reads `A1`, `a01` or `AF48`.
    pub fn parse(text: &str) -> Option<Well> {
        let (letters, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        Some(Well { row: row_of(letters)?, column: column_of(digits)? })
    }
}

impl fmt::Display for Well {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let prefix = if self.row < 26 { "" } else { "A" };
        write!(f, "{prefix}{}{}", char::from(b'A' + self.row % 26), self.column + 1)
    }
}

/// The row with this letter. `AA` follows `Z`.
fn row_of(letters: &str) -> Option<u8> {
    let row = match letters.to_ascii_uppercase().as_bytes() {
        [letter @ b'A'..=b'Z'] => letter - b'A',
        [b'A', letter @ b'A'..=b'Z'] => 26 + (letter - b'A'),
        _ => return None,
    };
    (row < LARGEST[0]).then_some(row)
}

/// The column with this number, which a spreadsheet may write as `01` or `1.0`.
fn column_of(digits: &str) -> Option<u8> {
    let number: u8 = digits.strip_suffix(".0").unwrap_or(digits).parse().ok()?;
    number.checked_sub(1).filter(|&column| column < LARGEST[1])
}

/// Where each item stands. No two share a well.
#[derive(Clone, Debug, Default)]
pub struct Plates {
    /// The names of the plates. That of a single plate is not shown.
    pub names: Vec<String>,
    /// For each item, the index of its plate, and its well.
    pub places: Vec<(usize, Well)>,
    /// Whether the names of the items already say where they stand.
    pub is_in_names: bool,
}

impl Plates {
    /// The rows and columns of the smallest standard plate that has every well. One that is partly
    /// filled is taken for the common plate of 96 wells, if that is large enough.
    pub fn size(&self) -> [u8; 2] {
        let holds = |[rows, columns]: &[u8; 2]| {
            self.places.iter().all(|(_, well)| well.row < *rows && well.column < *columns)
        };
        let is_likely = |[rows, columns]: &[u8; 2]| {
            let wells = usize::from(*rows) * usize::from(*columns);
            wells >= 96 || wells * self.names.len() == self.places.len()
        };
        SIZES.into_iter().find(|size| holds(size) && is_likely(size)).unwrap_or(LARGEST)
    }

    /// The well of an item: `B7`, or `P2:B7` if there are several plates.
    pub fn label(&self, item: usize) -> String {
        let (plate, well) = self.places[item];
        format!("{}{well}", self.prefix(plate))
    }

    fn prefix(&self, plate: usize) -> String {
        if self.names.len() > 1 { format!("{}:", self.names[plate]) } else { String::new() }
    }

    /// The wells of some items, as ranges such as `A1-A12`.
    ///
    /// A range stays in one row or one column, and every well in it is meant, so it has only one reading.
    /// Each plate goes by rows, unless columns need fewer ranges. `plate.js` does the same.
    pub fn ranges(&self, items: impl Iterator<Item = usize>) -> Vec<String> {
        let places = items.map(|item| self.places[item]).sorted().collect_vec();
        let mut ranges = Vec::new();
        for on_plate in places.chunk_by(|first, second| first.0 == second.0) {
            let wells = || on_plate.iter().map(|&(_, well)| well);
            let across = runs(wells(), |well| (well.row, well.column));
            let down = runs(wells(), |well| (well.column, well.row));
            let prefix = self.prefix(on_plate[0].0);
            let fewest = if down.len() < across.len() { down } else { across };
            ranges.extend(fewest.iter().map(|ends| format!("{prefix}{}", ends.iter().dedup().join("-"))));
        }
        ranges
    }
}

/// The ends of the runs of neighbours. `place` gives the line that a well is in, and its place along it.
fn runs(wells: impl Iterator<Item = Well>, place: fn(&Well) -> (u8, u8)) -> Vec<[Well; 2]> {
    let join = |run: [Well; 2], next: [Well; 2]| {
        let (line, along) = place(&run[1]);
        if place(&next[0]) == (line, along + 1) { Ok([run[0], next[1]]) } else { Err((run, next)) }
    };
    wells.sorted_by_key(place).map(|well| [well, well]).coalesce(join).collect()
}

/// A cell that holds an item's name, or is empty where one could stand.
pub struct Entry {
    /// Its line in the file.
    pub line: usize,
    /// The cell.
    pub name: String,
    /// The name of its plate, and its well.
    pub place: Option<(String, Well)>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_name_exactly_the_wells_of_a_pool() {
        let all = (0..32).cartesian_product(0..48).map(|(row, column)| (0, Well { row, column }));
        let plates = Plates { names: vec![String::new()], places: all.collect(), is_in_names: false };
        assert_eq!(plates.ranges(0..50), ["A1-A48", "B1-B2"]);
        assert_eq!(plates.ranges((0..32).map(|row| 48 * row).chain([1])), ["A1-AF1", "A2"]);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..40 {
            let density = random.f64();
            let pool = (0..plates.places.len()).filter(|_| random.f64() < density).collect_vec();
            let mut named = Vec::new();
            for range in plates.ranges(pool.iter().copied()) {
                let (first, last) = range.split_once('-').unwrap_or((&range, &range));
                let [first, last] = [first, last].map(|well| Well::parse(well).unwrap());
                assert!(first.row == last.row || first.column == last.column);
                let wells = (first.row..=last.row).cartesian_product(first.column..=last.column);
                named.extend(wells.map(|(row, column)| 48 * usize::from(row) + usize::from(column)));
            }
            assert_eq!(named.into_iter().sorted().collect_vec(), pool);
        }
    }
}
