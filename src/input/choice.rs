//! Picking one of the parts of a file: a sheet, a section or a grid.

use itertools::Itertools;

use crate::formats::words::excerpt;

/// The parts with this name, in any letter case, or else the one with this number from 1.
pub fn matching(names: &[impl AsRef<str>], wanted: &str) -> Vec<usize> {
    let plain = |name: &str| name.trim().trim_matches(['[', ']']).to_lowercase();
    let mut found = names.iter().positions(|name| plain(name.as_ref()) == plain(wanted)).collect_vec();
    if found.is_empty() {
        let index = wanted.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        found.extend(index.filter(|&index| index < names.len()));
    }
    found
}

/// The one part that `--NOUN WANTED` means, or the message.
pub fn one(names: &[impl AsRef<str>], wanted: &str, noun: &str) -> Result<usize, String> {
    match matching(names, wanted)[..] {
        [only] => Ok(only),
        [] => Err(absent(names, wanted, noun)),
        ref several => Err(format!(
            "several {noun}s have that name; pick one by its number: {}",
            listed(names, several.iter().copied())
        )),
    }
}

/// Says that no part has this name, and lists them.
pub fn absent(names: &[impl AsRef<str>], wanted: &str, noun: &str) -> String {
    format!("there is no {noun} `{}`; the {noun}s are {}", excerpt(wanted), listed(names, 0..names.len()))
}

/// Asks for the flag that picks one of these parts.
pub fn doubt(names: &[impl AsRef<str>], among: &[usize], noun: &str) -> String {
    format!("pick a {noun} with --{noun} NAME or NUMBER: {}", listed(names, among.iter().copied()))
}

/// Some parts by their numbers and names.
pub fn listed(names: &[impl AsRef<str>], among: impl Iterator<Item = usize>) -> String {
    const MOST: usize = 12;
    let part = |(place, index): (usize, usize)| match names[index].as_ref() {
        _ if place == MOST => "…".to_owned(),
        "" => (index + 1).to_string(),
        name => format!("{} `{}`", index + 1, excerpt(name)),
    };
    among.take(MOST + 1).enumerate().map(part).join(", ")
}
