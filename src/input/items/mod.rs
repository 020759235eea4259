//! Item names: one a line, all on one line, a column of a table, or a plate map.

mod column;
mod markers;
mod summaries;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use itertools::Itertools;

use super::plate::{Entry, Plates, map};
use super::spelling;
use super::table::{Content, Dialect, InputTable, Separator};
use crate::error::{Error, Result};
use crate::formats::text::Text;
use crate::formats::words::{counted, excerpt};

/// What the user says about a list, in place of what would be detected.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// How the table is written.
    pub dialect: Dialect,
    /// The last line that is read.
    pub last_line: Option<usize>,
    /// The column of the names: a heading, a number from 1, or 0 for whole lines.
    pub column: Option<String>,
    /// The column of the wells: a heading, a number from 1, or `none`.
    pub wells: Option<String>,
    /// The column of the plates: a heading, a number from 1, or `none`.
    pub plate_column: Option<String>,
    /// The grids of a file of plate maps that hold samples: names, numbers from 1, or `all`.
    pub grids: Vec<String>,
    /// Whether every cell is a well, even if the table lacks the letters or the numbers.
    pub is_plate_map: bool,
    /// Cells that stand for no item.
    pub empty: Vec<String>,
    /// Cells that are items, though they look like a total or a failed read.
    pub keep: Vec<String>,
    /// Whether to accept names that look like one.
    pub exact_names: bool,
}

impl Layout {
    fn leaves_out(&self, name: &str) -> bool {
        is_listed(name, &self.empty)
    }

    fn keeps(&self, name: &str) -> bool {
        is_listed(name, &self.keep)
    }

    fn hides_wells(&self) -> bool {
        self.wells.as_ref().is_some_and(|wells| wells.eq_ignore_ascii_case("none"))
    }
}

fn is_listed(name: &str, list: &[String]) -> bool {
    let plain = |name: &str| name.split_whitespace().join(" ").to_lowercase();
    list.iter().any(|entry| plain(entry) == plain(name))
}

/// The flags that settle whether a name is an item.
fn keep_or_leave(name: &str) -> String {
    format!("pass --empty \"{0}\" to leave it out, or --keep \"{0}\" to read it as an item", excerpt(name))
}

/// The items of a file, in its order.
#[derive(Debug)]
pub struct ItemList {
    /// Distinct, and not empty.
    pub names: Vec<String>,
    /// Where the items stand, if the file says.
    pub plates: Option<Plates>,
    /// Where in the file the names stand, for people.
    pub origin: String,
    /// Each assumption, for the user to see.
    pub notes: Vec<String>,
}

/// What a table has to say, before empty wells are left out.
struct Found {
    entries: Vec<Entry>,
    origin: String,
    /// Whether the names are the wells.
    is_named_by_wells: bool,
    /// Whether their heading says that a scanner read them.
    are_barcodes: bool,
}

/// Reads a list of at least one item.
pub fn read(text: &Text, layout: &Layout) -> Result<ItemList> {
    let map_separator = map::separator(text, layout.dialect).filter(|_| layout.column.is_none());
    let whole_lines = layout.column.as_ref().filter(|column| column.trim() == "0").map(|_| Separator::None);
    let separator = whole_lines.or(map_separator).or(layout.dialect.separator);
    let mut table = InputTable::split(text, Dialect { separator, ..layout.dialect }, Content::Items)?;
    let below = table.rows.extract_if(.., |row| layout.last_line.is_some_and(|last| row.line > last));
    let below = below.map(|row| row.line).collect_vec();
    table.note_lines(&below, "left out by --last-line");
    let of_map = |entries| Found {
        entries,
        origin: format!("the plate map {}", text.name),
        is_named_by_wells: false,
        are_barcodes: false,
    };
    if map_separator.is_none() && !layout.grids.is_empty() {
        return Err(text.refusal("--grid is given, and the file is not read as a plate map"));
    }
    let Found { entries, origin, is_named_by_wells, are_barcodes } =
        match (map_separator, layout.is_plate_map) {
            (Some(_), _) => of_map(map::read(&mut table, &layout.grids)?),
            (None, true) => of_map(map::read_unlabelled(&mut table, layout.dialect.skip_lines.is_none())?),
            (None, false) => column::read(&mut table, layout)?,
        };
    let mut entries = without_empty(entries, layout, &mut table);
    if entries.is_empty() {
        return Err(no_items(text));
    }
    entries.iter_mut().for_each(|entry| entry.name = entry.name.split_whitespace().join(" "));
    markers::check(&mut table, &entries, are_barcodes, layout)?;
    check_distinct(text, &entries)?;
    let plates = plates(&entries, is_named_by_wells).filter(|_| !layout.hides_wells());
    let (names, mut notes) = (entries.into_iter().map(|entry| entry.name).collect_vec(), table.notes);
    if !layout.exact_names {
        notes.extend(spelling::check(text, &names, ["item", "items"])?);
    }
    Ok(ItemList { names, plates, origin, notes })
}

fn no_items(text: &Text) -> Error {
    Error::input(format!("{} holds no item names", text.name))
}

/// Leaves out the wells with nothing in them and what `--empty` names, with a note.
fn without_empty(entries: Vec<Entry>, layout: &Layout, table: &mut InputTable) -> Vec<Entry> {
    let is_empty = |Entry { name, place, .. }: &Entry| {
        place.is_some() && markers::is_vacant(name) && (name.is_empty() || !layout.keeps(name))
            || layout.leaves_out(name)
    };
    let (empty, filled): (Vec<Entry>, Vec<Entry>) = entries.into_iter().partition(is_empty);
    match plates(&empty, false) {
        Some(mut plates) => {
            // The plates keep their names if the file has several, though only one has an empty well.
            if filled
                .iter()
                .any(|entry| entry.place.as_ref().is_some_and(|(plate, _)| *plate != plates.names[0]))
            {
                plates.names.push(String::new());
            }
            let (count, wells) =
                (counted(empty.len(), "empty well"), plates.ranges(0..empty.len()).join(", "));
            table.notes.push(format!("{count} left out: {}", excerpt(&wells)));
        }
        None => table
            .note_lines(&empty.iter().map(|entry| entry.line).dedup().collect_vec(), "left out by --empty"),
    }
    filled
}

fn check_distinct(text: &Text, entries: &[Entry]) -> Result<()> {
    let (mut names, mut places) = (HashMap::with_capacity(entries.len()), HashMap::new());
    for entry in entries {
        let name = excerpt(&entry.name);
        if let Some(first) = names.insert(&entry.name, entry) {
            let mut cause =
                format!("`{name}` is also on line {}; each item needs a name of its own", first.line);
            if let (Some((_, first)), Some((_, second))) = (&first.place, &entry.place) {
                cause += &format!(". If {first} and {second} hold no sample, pass --empty \"{name}\"");
            }
            return Err(text.error(entry.line, cause));
        }
        if let Some(place) = &entry.place
            && let Some(first) = places.insert(place, entry.line)
        {
            return Err(text.error(entry.line, format!("well {} is also on line {first}", place.1)));
        }
    }
    Ok(())
}

/// The places of the entries, if there is an entry and each has one. Plates are in order of appearance.
fn plates(entries: &[Entry], is_in_names: bool) -> Option<Plates> {
    let (mut plates, mut indices) = (Plates { is_in_names, ..Plates::default() }, HashMap::new());
    for entry in entries {
        let (name, well) = entry.place.as_ref()?;
        let plate = *indices.entry(name).or_insert_with(|| {
            plates.names.push(name.replace(char::is_control, " "));
            plates.names.len() - 1
        });
        plates.places.push((plate, *well));
    }
    (!entries.is_empty()).then_some(plates)
}

impl ItemList {
    /// Says that there are not `expected` names. The assumptions follow `advice`, since one may be the cause.
    pub fn miscount(&self, expected: u64, advice: &str) -> String {
        let (found, expected) = (counted(self.names.len(), "name"), counted(expected, "item"));
        let notes = self.notes.iter().map(|note| format!("\nnote: {note}")).join("");
        format!("{} has {found}, but the strategy is for {expected}{advice}{notes}", self.origin)
    }
}
