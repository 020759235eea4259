//! Random item lists and graphs in many dialects. Each is read back exactly, or refused with its cause.
//!
//! One kind of file has no right reading: `Well, A1, A2` may be three items or two. There the reader may
//! differ from the writer in the top row alone, and must then say so with the flag that turns it around.

use std::collections::BTreeSet;
use std::fmt::Debug;

use fastrand::Rng;
use itertools::Itertools;

use super::table::{Dialect, Hash, Separator};
use crate::error::{Error, Result};
use crate::formats::text::Text;
use crate::input::{graphs, items};
use crate::testing::dialects::{self, Written, pick};

const CASES: u64 = 4000;
const MARKS: [Separator; 3] = [Separator::Mark(','), Separator::Mark(';'), Separator::Mark('\t')];

/// The flags that a user has passed, each with its true value.
#[derive(Clone, Copy, Debug, Default)]
struct Flags {
    dialect: Dialect,
    columns: bool,
}

/// How the cases ended.
#[derive(Debug, Default)]
struct Tally {
    exact: u64,
    refused: u64,
    noted: u64,
    wrong: Vec<String>,
}

impl Tally {
    /// Nothing was misread, and the reader did not get there by refusing or hedging.
    fn assert_sound(&self) {
        let Tally { exact, refused, noted, wrong } = self;
        println!("{exact} exact, {refused} refused, {noted} with a note on the top row");
        assert!(wrong.is_empty(), "{} misread:\n{}", wrong.len(), wrong.iter().take(25).join("\n"));
        assert!(2 * exact > CASES && 10 * noted < CASES);
    }
}

/// A file, and what its writer meant.
struct Case<T> {
    written: Written,
    separator: Separator,
    meant: Vec<T>,
}

impl<T: PartialEq + Debug> Case<T> {
    /// Reads with no flag, and then as a user would: after each message, with the flags that it names.
    fn check(&self, tally: &mut Tally, read: impl Fn(&Text, Flags) -> Result<(Vec<T>, Vec<String>)>) {
        let text = Text::decode("t", &self.written.bytes).unwrap();
        let truth = Dialect {
            skip_lines: Some(self.written.top_lines),
            separator: Some(self.separator),
            hash: Some(Hash::Names),
        };
        let file = &self.written.text;
        let told = read(&text, Flags { dialect: truth, columns: true }).map(|(found, _)| found);
        if told.as_ref().ok() != Some(&self.meant) {
            return tally.wrong.push(format!("{file:?} with every flag: {told:?}"));
        }

        let mut flags = Flags::default();
        for attempt in 0..4 {
            let is_first = u64::from(attempt == 0);
            let message = match read(&text, flags) {
                Ok((found, _)) if found == self.meant => {
                    tally.exact += is_first;
                    return;
                }
                Ok((found, notes)) => {
                    let is_top_row = found.get(1..) == Some(&self.meant) || found == self.meant[1..];
                    let note = notes.into_iter().find(|note| note.contains("--skip-lines"));
                    if !is_top_row || note.is_none() || flags.dialect.skip_lines.is_some() {
                        return tally.wrong.push(format!("{file:?} with {flags:?}: {found:?}"));
                    }
                    tally.noted += is_first;
                    note.unwrap_or_default()
                }
                Err(Error::Input(cause)) => {
                    assert!(
                        cause.starts_with("t, line ") || cause.contains("holds no"),
                        "{cause} for {file:?}"
                    );
                    tally.refused += is_first;
                    cause
                }
                Err(other) => panic!("{other} for {file:?}"),
            };
            let Flags { dialect, columns } = &mut flags;
            dialect.skip_lines =
                dialect.skip_lines.or(truth.skip_lines.filter(|_| message.contains("--skip-lines")));
            dialect.separator =
                dialect.separator.or(truth.separator.filter(|_| message.contains("--separator")));
            dialect.hash = dialect.hash.or(truth.hash.filter(|_| message.contains("--hash")));
            *columns |= message.contains("--column");
        }
    }
}

#[test]
fn an_item_list_is_read_back_or_refused() {
    let mut tally = Tally::default();
    for seed in 0..CASES {
        let random = &mut Rng::with_seed(seed);
        let count = random.usize(3..8);
        let names = dialects::names(random, count);
        let (separator, width) =
            if random.bool() { (Separator::None, 1) } else { (pick(random, &MARKS), random.usize(2..4)) };
        let column = random.usize(..width);
        let mut heading = ["No.", "Volume", "Day"][..width].to_vec();
        heading[column] = pick(random, &["name", "Sample ID", "Item", "Probe", "Muestra"]);
        let cell = |at: usize, row: usize| {
            if at == column { names[row].to_owned() } else { format!("{}", 100 * (at + 1) + row) }
        };
        let rows = (0..count).map(|row| (0..width).map(|at| cell(at, row)).collect()).collect_vec();
        let heading = random.bool().then_some(&heading[..]);
        let written = dialects::write(random, separator, heading, &rows, "");
        let meant = names.iter().map(ToString::to_string).collect();
        Case { written, separator, meant }.check(&mut tally, |text, Flags { dialect, columns }| {
            let column = columns.then(|| if width == 1 { 0 } else { column + 1 }.to_string());
            items::read(text, &items::Layout { dialect, column, ..items::Layout::default() })
                .map(|list| (list.names, list.notes))
        });
    }
    tally.assert_sound();
}

#[test]
fn an_edge_list_is_read_back_or_refused() {
    let mut tally = Tally::default();
    for seed in 0..CASES {
        let random = &mut Rng::with_seed(seed);
        let count = random.usize(3..8);
        let mut edges: Vec<[&str; 2]> =
            dialects::names(random, count).into_iter().array_combinations().collect();
        random.shuffle(&mut edges);
        edges.truncate(random.usize(2..=edges.len()));
        let separator = if random.bool() { Separator::Blanks } else { pick(random, &MARKS) };
        let suffix = pick(random, &["", "", "", "", "0.5", "{}", "{'weight': 2, 'note': 'a, b} #'}"]);
        let mut heading =
            pick(random, &[["source", "target"], ["From", "To"], ["donor", "recipient"], ["node1", "node2"]])
                .to_vec();
        heading.extend((suffix == "0.5").then_some("weight"));
        let heading = (random.u8(..3) == 0 && !suffix.starts_with('{')).then_some(&heading[..]);
        // A heading that is also a vertex would be an edge to anyone.
        let heading =
            heading.filter(|heading| edges.as_flattened().iter().all(|name| !heading.contains(name)));
        let rows = edges.iter().map(|edge| edge.map(str::to_owned).to_vec()).collect_vec();
        let written = dialects::write(random, separator, heading, &rows, suffix);
        let meant = rows.into_iter().map(BTreeSet::from_iter).collect();
        Case { written, separator, meant }.check(&mut tally, |text, Flags { dialect, columns }| {
            let layout =
                graphs::Layout { dialect, columns: columns.then_some([0, 1]), ..graphs::Layout::default() };
            let graphs::NamedGraph { names, edges, notes } = graphs::read(text, &layout)?;
            let edges = edges.into_iter().map(|(u, v)| [u, v].map(|end| names[end as usize].clone()).into());
            Ok((edges.collect(), notes))
        });
    }
    tally.assert_sound();
}
