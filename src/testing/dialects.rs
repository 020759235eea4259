//! Random tables, written as people and programs write them, with names that look like anything but names.

use fastrand::Rng;
use itertools::Itertools;

use crate::input::table::Separator;

/// Names that could be headings, comments, separators or quotes.
#[rustfmt::skip]
const AWKWARD: &[&str] = &[
    "name", "ID", "Sample", "Well", "source", "target", "from", "to", "node1", "state", "u", "v", "Control",
    "#ai", "#ml", "#12", "#", "# 4", "%x", "50%", "C#", "Tube # 7", "sep=x", "c", "p", "e", "-", "--",
    "Lee, Bo", "a,b", "x;y", "x|y", "New York", "5\" disk", "\"q\"", "(1, 2)", "(a", "b)", "{}", "it's",
];
#[rustfmt::skip]
const ORDINARY: [&[&str]; 5] = [
    &["Ann", "Bo", "Cy", "Dee", "Eli", "José", "Zoë", "Flo", "Gus"],
    &["S1", "S2", "S3", "S10", "S11", "S12", "S20", "S21"],
    &["0", "1", "2", "3", "4", "5", "6", "17"],
    &["CA", "FL", "GA", "HI", "IL", "IN", "KS", "ME"],
    &["a", "b", "d", "f", "g", "h", "x", "y"],
];

/// So many different names, mostly of one kind.
pub fn names(random: &mut Rng, count: usize) -> Vec<&'static str> {
    let (ordinary, awkwardness) = (pick(random, &ORDINARY), pick(random, &[0.0, 0.15, 0.6]));
    let name = || if random.f64() < awkwardness { pick(random, AWKWARD) } else { pick(random, ordinary) };
    std::iter::repeat_with(name).unique().take(count).collect()
}

/// One of the choices.
pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// A table as bytes.
pub struct Written {
    /// The file.
    pub bytes: Vec<u8>,
    /// The same before it was encoded, for the message of a failure.
    pub text: String,
    /// The number of lines before the first row of data.
    pub top_lines: usize,
}

/// Writes rows under a heading, if there is one. `suffix` follows each row as it is.
pub fn write(
    random: &mut Rng,
    separator: Separator,
    heading: Option<&[&str]>,
    rows: &[Vec<String>],
    suffix: &str,
) -> Written {
    let mark = match separator {
        Separator::Mark(mark) => mark,
        Separator::Blanks | Separator::None => ' ',
    };
    let gap = if separator == Separator::Mark(',') && random.u8(..5) == 0 {
        ", ".to_owned()
    } else {
        mark.to_string()
    };
    let quotes_all = random.u8(..5) == 0;
    // Quoting is as rare as the documented rules allow, so `#ai` stays bare.
    let cell = |name: &str| {
        let is_comment = name == "#" || name.starts_with("# ") || name.contains(" # ");
        let is_split = separator != Separator::None && name.contains([mark, '"']) || name.starts_with('"');
        let is_syntax = matches!(name, "(a" | "b)");
        if quotes_all || is_comment || is_split || is_syntax {
            format!("\"{}\"", name.replace('"', "\"\""))
        } else {
            name.to_owned()
        }
    };
    let mut lines: Vec<String> = Vec::new();
    if random.u8(..6) == 0 {
        lines.push("# written by a program, \"version\" 2".to_owned());
    }
    if let Some(heading) = heading {
        if random.u8(..5) == 0 {
            lines.extend(["Results of the third run".to_owned(), String::new()]);
        }
        lines.push(heading.iter().map(|name| cell(name)).join(&gap));
    }
    let top_lines = lines.len();
    for (index, row) in rows.iter().enumerate() {
        lines.push(
            row.iter()
                .map(|name| cell(name))
                .chain((!suffix.is_empty()).then(|| suffix.to_owned()))
                .join(&gap),
        );
        match random.u8(..24) {
            0 if index > 0 => lines.push(String::new()),
            1 => lines.push("# checked twice".to_owned()),
            _ => {}
        }
    }
    let end = pick(random, &["\n", "\n", "\r\n", "\r"]);
    let text = lines.join(end) + pick(random, &[end, ""]);
    let marked = format!("\u{feff}{text}");
    let bytes = match random.u8(..6) {
        0 => marked.into_bytes(),
        1 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        _ => text.clone().into_bytes(),
    };
    let bytes = if random.u8(..8) == 0 { zstd::encode_all(&bytes[..], 1).unwrap() } else { bytes };
    Written { bytes, text, top_lines }
}
