//! Item names: one a line, all on one line, a column of a table, or a plate map.

mod column;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use itertools::Itertools;

use super::plate::{Entry, Plates, map};
use super::spelling;
use super::table::{Content, Dialect, InputTable, Separator, labels};
use crate::error::{Error, Result};
use crate::formats::text::Text;
use crate::formats::words::{counted, excerpt};

/// What the user says about a list, in place of what would be detected.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// How the table is written.
    pub dialect: Dialect,
    /// The column of the names: a heading, a number from 1, or 0 for whole lines.
    pub column: Option<String>,
    /// The column of the wells: a heading, a number from 1, or `none`.
    pub wells: Option<String>,
    /// Whether every cell is a well, even if the table lacks the letters or the numbers.
    pub is_plate_map: bool,
    /// Cells that stand for no item.
    pub empty: Vec<String>,
    /// Whether to accept names that look like one.
    pub exact_names: bool,
}

impl Layout {
    fn hides_wells(&self) -> bool {
        self.wells.as_ref().is_some_and(|wells| wells.eq_ignore_ascii_case("none"))
    }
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
}

/// Reads a list of at least one item.
pub fn read(text: &Text, layout: &Layout) -> Result<ItemList> {
    let map_separator = map::separator(text, layout.dialect).filter(|_| layout.column.is_none());
    let whole_lines = layout.column.as_ref().filter(|column| column.trim() == "0").map(|_| Separator::None);
    let separator = whole_lines.or(map_separator).or(layout.dialect.separator);
    let mut table = InputTable::split(text, Dialect { separator, ..layout.dialect }, Content::Items)?;
    let of_map =
        |entries| Found { entries, origin: format!("the plate map {}", text.name), is_named_by_wells: false };
    let Found { entries, origin, is_named_by_wells } = match (map_separator, layout.is_plate_map) {
        (Some(_), _) => of_map(map::read(&mut table)?),
        (None, true) => of_map(map::read_unlabelled(&mut table, layout.dialect.skip_lines.is_none())?),
        (None, false) => column::read(&mut table, layout)?,
    };
    let mut entries = without_empty(entries, layout, &mut table);
    if entries.is_empty() {
        return Err(no_items(text));
    }
    entries.iter_mut().for_each(|entry| entry.name = entry.name.split_whitespace().join(" "));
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
        let is_vacant = labels::is_missing(name) && name.contains('/')
            || !name.contains(char::is_alphanumeric)
            || name.eq_ignore_ascii_case("empty");
        place.is_some() && is_vacant
            || layout.empty.iter().any(|empty| empty.trim().to_lowercase() == name.to_lowercase())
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
