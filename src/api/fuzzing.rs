//! What the targets in `fuzz/` run. No ordinary build has this module.
//!
//! Each function takes any bytes, and panics if a parser does, or if it returns what it promises not to.

use std::collections::BTreeSet;

use itertools::Itertools;
use qgt_encodings::{StopSignal, drat};

use crate::error::{Error, Result};
use crate::formats::receipt::Receipt;
use crate::formats::text::Text;
use crate::input::document::{Choices, Document};
use crate::input::graphs::{self, Format, Graphs, Matrix};
use crate::input::table::{Dialect, Hash, Separator};
use crate::input::workbook::{HiddenRows, package};
use crate::input::{items, queries};
use crate::results::Catalog;

/// The value, unless the input is refused. No input may cause an error of another kind.
fn accepted<T>(result: Result<T>) -> Option<T> {
    result.inspect_err(|error| assert!(matches!(error, Error::Input(_)), "{error}")).ok()
}

/// Flags come from the length, so that a seed is an ordinary file.
fn flags(bytes: &[u8]) -> fastrand::Rng {
    fastrand::Rng::with_seed(bytes.len() as u64)
}

fn sometimes<T: Clone>(random: &mut fastrand::Rng, choices: &[T]) -> Option<T> {
    choices.get(random.usize(..8 * choices.len())).cloned()
}

fn word(random: &mut fastrand::Rng, choices: &[&str]) -> Option<String> {
    sometimes(random, choices).map(str::to_owned)
}

fn dialect(random: &mut fastrand::Rng) -> Dialect {
    Dialect {
        skip_lines: sometimes(random, &[0, 1, 2, usize::MAX]),
        separator: sometimes(random, &Separator::USUAL),
        hash: sometimes(random, &[Hash::Names, Hash::Comments]),
    }
}

fn document(bytes: &[u8], random: &mut fastrand::Rng) -> Option<Document> {
    let is_workbook = bytes.starts_with(package::SIGNATURE);
    let choices = Choices {
        code_page: None,
        sheet: word(random, &["1", "2"]).filter(|_| is_workbook),
        hidden_rows: random.choice([None, Some(HiddenRows::Read), Some(HiddenRows::Skip)]).flatten(),
        section: word(random, &["1", "2", "none"]),
    };
    accepted(Document::from_stream("input", bytes, &choices))
}

fn read_items(document: Option<Document>, layout: &items::Layout) {
    let Some(list) = document.and_then(|document| accepted(document.items(layout))) else { return };
    assert!(!list.names.is_empty() && list.names.iter().all_unique() && !list.names.contains(&String::new()));
    if let Some(plates) = list.plates {
        assert!(plates.places.len() == list.names.len() && plates.places.iter().all_unique());
        let [rows, columns] = plates.size();
        assert!(plates.places.iter().all(|(_, well)| well.row < rows && well.column < columns));
        assert!(!plates.ranges(0..list.names.len()).is_empty());
    }
}

fn read_graphs(document: Option<Document>, layout: &graphs::Layout) {
    match document.and_then(|document| accepted(document.graphs(layout))) {
        Some(Graphs::One(graph)) => {
            assert!(graph.names.iter().all_unique() && !graph.names.contains(&String::new()));
            assert!(graph.edges.iter().all_unique() && graph.edges.iter().all(|(u, v)| u < v));
            let ends = graph.edges.iter().flat_map(|&(u, v)| [u as usize, v as usize]);
            assert!(BTreeSet::from_iter(ends).into_iter().eq(0..graph.names.len()));
        }
        Some(Graphs::Stream(stream)) => {
            stream.listed.iter().for_each(|code| _ = (stream.subject)(&code.state))
        }
        None => {}
    }
}

/// A text as an item list, a graph and a batch: CSV and its kin, JSON, Markdown, sample sheets and matrices.
pub fn tables(bytes: &[u8]) {
    let random = &mut flags(bytes);
    let dialect = dialect(random);
    let column = word(random, &["0", "1", "2", "name"]);
    read_items(document(bytes, random), &items::Layout { dialect, column, ..items::Layout::default() });
    let (columns, matrix) =
        (sometimes(random, &[[0, 1], [2, 1]]), sometimes(random, &[Matrix::Adjacency, Matrix::Bipartite]));
    read_graphs(
        document(bytes, random),
        &graphs::Layout { dialect, columns, matrix, ..graphs::Layout::default() },
    );
    let layout =
        queries::Layout { dialect, columns: columns.map_or(Vec::new(), Vec::from), is_suite: random.bool() };
    if let Some(questions) = document(bytes, random).and_then(|document| accepted(document.queries(&layout)))
    {
        questions.listed.iter().take(4).for_each(|query| _ = (questions.subject)(&query.state));
    }
}

/// A text as samples on plates, with the flags for wells and grids.
pub fn plates(bytes: &[u8]) {
    let random = &mut flags(bytes);
    let layout = items::Layout {
        dialect: dialect(random),
        wells: word(random, &["1", "2", "well", "none"]),
        plate_column: word(random, &["1", "none"]),
        grids: Vec::from_iter(word(random, &["1", "2", "all"])),
        is_plate_map: random.u8(..6) == 0,
        empty: Vec::from_iter(word(random, &["NOREAD", "Total"])),
        keep: Vec::from_iter(word(random, &["NOREAD", "Total", ""])),
        ..items::Layout::default()
    };
    read_items(document(bytes, random), &layout);
}

/// A workbook, or its parts under lines `== NAME`. Mutations of an archive would rarely pass its checksums.
pub fn workbooks(bytes: &[u8]) {
    let is_packed = bytes.starts_with(package::SIGNATURE);
    let archive = if is_packed { bytes.to_vec() } else { package::packed(&String::from_utf8_lossy(bytes)) };
    read_items(document(&archive, &mut flags(bytes)), &items::Layout::default());
}

/// Codes of graph6 and sparse6, one a line.
pub fn sparse6(bytes: &[u8]) {
    let document = accepted(Document::from_stream("input", bytes, &Choices::default()));
    let graph_format = flags(bytes).bool().then_some(Format::Graph6);
    read_graphs(document, &graphs::Layout { graph_format, ..graphs::Layout::default() });
}

/// A receipt, which must read back as it is written.
pub fn receipts(bytes: &[u8]) {
    let read = |bytes: &[u8]| accepted(Text::decode("input", bytes).and_then(|text| Receipt::parse(&text)));
    if let Some(receipt) = read(bytes) {
        assert_eq!(read(receipt.to_string().as_bytes()), Some(receipt));
    }
}

/// The index of a folder of certificates. What is written for it must be read again.
pub fn index(bytes: &[u8]) {
    if let Some(catalog) = Catalog::from_index(&String::from_utf8_lossy(bytes)) {
        let written = catalog.index();
        assert!(Catalog::from_index(&written).is_some(), "{written}");
    }
}

/// A formula, a line `%`, and a DRAT proof in text or binary. No proof may refute a formula that has a model.
pub fn drat(bytes: &[u8]) {
    let Some(end) = bytes.windows(3).position(|window| window == b"\n%\n") else { return };
    let (formula, proof, stop) = (&bytes[..=end], &bytes[end + 3..], StopSignal::new(|| false));
    drat::only_deletes(proof, &stop);
    if drat::check(formula, proof, &stop).is_ok() {
        assert_ne!(has_model(&String::from_utf8_lossy(formula)), Some(true));
    }
}

/// By brute force, if the formula has few variables.
fn has_model(formula: &str) -> Option<bool> {
    let words =
        formula.lines().filter(|line| !line.starts_with(['c', 'p'])).flat_map(str::split_ascii_whitespace);
    let literals: Vec<i32> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let variables = literals
        .iter()
        .map(|literal| literal.unsigned_abs())
        .filter(|&variable| variable > 0)
        .unique()
        .collect_vec();
    let is_true = |values: u32, literal: i32| {
        let place = variables.iter().position(|&variable| variable == literal.unsigned_abs());
        place.is_some_and(|place| (values >> place & 1 == 1) == (literal > 0))
    };
    let holds = |values| {
        let mut clauses = literals.split_inclusive(|&literal| literal == 0);
        clauses.all(|clause| clause.iter().any(|&literal| is_true(values, literal)))
    };
    (variables.len() <= 8).then(|| (0..1 << variables.len()).any(holds))
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    /// The seeds include each input that a fuzzer has found a fault with.
    #[test]
    fn every_target_passes_its_seeds() {
        let targets = [
            ("tables", super::tables as fn(&[u8])),
            ("plates", super::plates),
            ("workbooks", super::workbooks),
            ("sparse6", super::sparse6),
            ("receipts", super::receipts),
            ("index", super::index),
            ("drat", super::drat),
        ];
        for (name, target) in targets {
            let seeds =
                fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(name)).unwrap();
            assert!(seeds.map(|seed| target(&fs::read(seed.unwrap().path()).unwrap())).count() > 0, "{name}");
        }
    }

    #[test]
    fn the_brute_force_tells_formulas_with_a_model() {
        assert_eq!(super::has_model("p cnf 2 2\n1 2 0\n-1 0\n"), Some(true));
        assert_eq!(super::has_model("1 2 0\n-1 0 -2 0\n"), Some(false));
        assert_eq!(super::has_model("0\n"), Some(false));
    }
}
