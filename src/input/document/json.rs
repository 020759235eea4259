//! JSON and JSON Lines: a list of names, of rows or of records, as a table.

use std::fmt;

use indexmap::IndexSet;
use itertools::Itertools;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::Extract;
use crate::error::Result;
use crate::formats::text::Text;
use crate::formats::words::excerpt;
use crate::input::choice;
use crate::input::grid::Grid;

/// The members of an object, in order. A map would lose those whose key comes twice.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Members<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Members<'a>, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// The table, if the whole text is JSON. `section` is taken if it picks one of the lists of an object.
pub fn read(text: &Text, section: &mut Option<String>) -> Result<Option<Extract>> {
    let content = text.content.trim();
    let fenced = content.strip_prefix("```").and_then(|rest| rest.split_once('\n')?.1.strip_suffix("```"));
    let content = fenced.unwrap_or(content).trim();
    if !content.starts_with(['[', '{']) {
        return Ok(None);
    }
    let values = serde_json::Deserializer::from_str(content).into_iter::<&RawValue>().try_collect();
    let Ok::<Vec<&RawValue>, _>(values) = values else { return Ok(None) };
    let extract = match values[..] {
        [list] if is_list(list) => parsed(list).and_then(|entries: Vec<&RawValue>| table(&entries)),
        [object] => from_object(object, section),
        // Several lists may be the vertices of an edge list, as in `[0, 1] [1, 1]`.
        _ if values.iter().all(|value| is_object(value)) => table(&values),
        _ => return Ok(None),
    };
    extract.map(Some).map_err(|cause| text.refusal(format!("this is JSON, and {cause}")))
}

fn is_list(value: &RawValue) -> bool {
    value.get().starts_with('[')
}

fn is_object(value: &RawValue) -> bool {
    value.get().starts_with('{')
}

fn parsed<'a, T: Deserialize<'a>>(value: &'a RawValue) -> Result<T, String> {
    serde_json::from_str(value.get())
        .map_err(|error| format!("`{}` is not read: {error}", excerpt(value.get())))
}

/// A value as a cell. A number keeps its spelling, and so all its digits.
fn cell(value: &RawValue) -> Result<String, String> {
    match value.get() {
        "null" => Ok(String::new()),
        written if written.starts_with('"') => parsed(value),
        written => Ok(written.to_owned()),
    }
}

/// An object holds the list under some key, or is itself a table of keys and values.
fn from_object(object: &RawValue, section: &mut Option<String>) -> Result<Extract, String> {
    let Members(members) = parsed(object)?;
    let (keys, values): (Vec<&str>, Vec<&RawValue>) =
        members.iter().map(|(key, value)| (&key[..], *value)).unzip();
    let nested = values.iter().positions(|value| is_list(value) || is_object(value)).collect_vec();
    let picked = match (section.take(), &nested[..]) {
        (Some(wanted), _) => choice::one(&keys, &wanted, "section")?,
        (None, []) => return pairs(&members),
        (None, &[only]) if is_list(values[only]) => only,
        (None, _) => {
            return Err(format!("the list is in doubt; {}", choice::doubt(&keys, &nested, "section")));
        }
    };
    let mut extract = match is_object(values[picked]) {
        true => pairs(&parsed::<Members>(values[picked])?.0),
        false => table(&parsed::<Vec<&RawValue>>(values[picked])?),
    }?;
    if keys.len() > 1 {
        extract
            .notes
            .push(format!("only the key `{}` is read; --section picks another", excerpt(keys[picked])));
    }
    Ok(extract)
}

fn pairs(members: &[(String, &RawValue)]) -> Result<Extract, String> {
    let mut grid = Grid::default();
    for (row, (key, value)) in members.iter().enumerate() {
        if is_list(value) || is_object(value) {
            return Err(format!("`{}` holds more than one value; save the table as a list", excerpt(key)));
        }
        grid.put(row, 0, key)?;
        grid.put(row, 1, &cell(value)?)?;
    }
    Ok(Extract { grid, top: Some(0), notes: Vec::new() })
}

/// A row for each entry. Records have their keys in a row above them, and only lists may have their own header.
fn table(entries: &[&RawValue]) -> Result<Extract, String> {
    if !entries.iter().map(|entry| (is_list(entry), is_object(entry))).all_equal() {
        return Err("its list mixes names, lists and objects".to_owned());
    }
    let (mut grid, mut keys, mut top) = (Grid::default(), IndexSet::new(), Some(0));
    for (index, entry) in entries.iter().enumerate() {
        let (row, cells): (usize, Vec<(usize, &RawValue)>) = if is_object(entry) {
            let Members(members) = parsed(entry)?;
            top = Some(1);
            (index + 1, members.into_iter().map(|(key, value)| (keys.insert_full(key).0, value)).collect())
        } else if is_list(entry) {
            top = None;
            (index, parsed::<Vec<&RawValue>>(entry)?.into_iter().enumerate().collect())
        } else {
            (index, vec![(0, *entry)])
        };
        if !cells.iter().map(|(column, _)| column).all_unique() {
            return Err(format!("a key comes twice in entry {}", index + 1));
        }
        cells.into_iter().try_for_each(|(column, value)| grid.put(row, column, &cell(value)?))?;
        if grid.filled_rows(row..=row).is_empty() {
            return Err(format!("entry {} is empty", index + 1));
        }
    }
    keys.iter().enumerate().try_for_each(|(column, key)| grid.put(0, column, key))?;
    Ok(Extract { grid, top, notes: Vec::new() })
}
