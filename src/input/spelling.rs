//! Names are compared exactly, so two spellings of one name would silently make two items or vertices.

use std::collections::HashMap;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use crate::error::Result;
use crate::formats::text::Text;
use crate::formats::words::excerpt;

/// Refuses two names that look like a slip, such as `Ann` and `ANN.`, or `7` and `7.0`. A pair that may well be
/// meant, such as `a` and `A`, gives a note. The names differ, and `noun` is what one of them names.
pub fn check(text: &Text, names: &[String], [noun, plural]: [&str; 2]) -> Result<Option<String>> {
    let both = |first: &str, second: &str| format!("`{}` and `{}`", excerpt(first), excerpt(second));
    let advice = "spell them alike, or pass --exact-names";
    // A difference that nobody can see comes first, since nobody would find it.
    let mut seen = HashMap::new();
    for name in names {
        if let Some(other) = seen.insert(as_seen(name), name) {
            let both = both(other, name);
            let cause =
                format!("{both} may be one {noun}, a repeated name in two Unicode spellings; {advice}");
            return Err(text.refusal(cause));
        }
    }
    seen.clear();
    let mut note = None;
    for name in names {
        let folded = folded(name);
        let is_word = folded.chars().filter(|c| c.is_alphabetic()).nth(1).is_some();
        let Some(other) = seen.insert(folded, name) else { continue };
        let is_slip = |c| matches!(c, '.' | ',' | '０'..='９');
        if is_word || [other, name].iter().any(|name| name.contains(is_slip)) {
            return Err(text.refusal(format!("{} may be one {noun}; {advice}", both(other, name))));
        }
        note.get_or_insert(format!("{} are different {plural}", both(other, name)));
    }
    Ok(note)
}

/// The same for two names that look the same in print.
fn as_seen(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    let is_invisible =
        |c: &char| matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}');
    let plain = |c: char| match c {
        '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
        '\u{2018}' | '\u{2019}' => '\'',
        _ if c.is_whitespace() => ' ',
        _ => c,
    };
    name.chars().filter(|c| !is_invisible(c)).map(plain).nfc().collect()
}

fn folded(name: &str) -> String {
    let plain = if name.is_ascii() {
        name.to_ascii_lowercase()
    } else {
        as_seen(name).nfkc().collect::<String>().to_lowercase()
    };
    let plain = plain.trim_end_matches('.').split_whitespace().join(" ");
    // Blanks mean nothing in a tuple.
    let plain = if plain.starts_with('(') { plain.replace(' ', "") } else { plain };
    let (whole, fraction) = plain.split_once(['.', ',']).unwrap_or((&plain, ""));
    match whole.parse::<i64>() {
        Ok(number) if fraction.len() < 3 && fraction.bytes().all(|digit| digit == b'0') => number.to_string(),
        _ => plain,
    }
}
