//! The words that people put in headings. Shape decides first; these only settle what it leaves open, and
//! only for the top of a table.

/// What a column of item names is called, best first. Each entry is the words of a heading run together.
pub const ITEM_COLUMNS: [&str; 17] = [
    "name",
    "itemname",
    "samplename",
    "item",
    "sample",
    "label",
    "sampleid",
    "itemid",
    "specimen",
    "tube",
    "barcode",
    "id",
    "specimenid",
    "samplebarcode",
    "tubebarcode",
    "tubeid",
    "tubecode",
];

/// What the two ends of an edge are called.
pub const ENDS: &str = "source target src dst tgt dest destination origin from to start end head tail left right \
                        first second parent child";

/// The other words of headings and titles.
const NOUNS: &str = "name item sample label specimen tube barcode id well position plate patient subject \
                     vertex node endpoint column col person gene u v i j x y \
                     graph edge edgelist list pair network table weight";

/// What stands first in many lists of samples, looks unlike the rest, and is no heading.
const CONTROLS: &str =
    "control ctrl blank ntc neg negative pos positive standard std water buffer reference empty";

/// What stands for a missing value.
const MISSING: &str = "na nan nd null none unknown missing";

/// What holds wells or tubes.
const CONTAINERS: &str = "plate microplate rack box tray labware container platte plaque placa piastra plaat";

/// Stands for a formula of a workbook whose result is not in the file.
pub const UNCALCULATED: &str = "#UNCALCULATED!";
/// Stands for a number of a workbook that has lost digits.
pub const ROUNDED: &str = "#ROUNDED!";

/// What spreadsheets show in place of a value.
const ERRORS: &str = "#N/A #REF! #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #FIELD! #BLOCKED! #UNKNOWN! \
                      #ERROR! #NV #BEZUG! #WERT! #ZAHL! #VALEUR! #NOM? #N/D #N/B #¡REF! #¡VALOR! #Н/Д";

/// The words of a cell in lower case, without digits: `FromNodeId` and `from_node id2` give the same three.
pub fn words(cell: &str) -> Vec<String> {
    const LONGEST: usize = 200;
    let (mut spaced, mut before) = (String::new(), ' ');
    for c in cell.chars().take(LONGEST) {
        if before.is_lowercase() && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(c.to_lowercase());
        before = c;
    }
    spaced.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Whether a word, or its singular, is in a list with spaces between its entries.
pub fn is_among(word: &str, list: &str) -> bool {
    let singular = word.strip_suffix('s').filter(|stem| stem.len() > 1).unwrap_or(word);
    list.contains(singular) && list.split_whitespace().any(|entry| entry == word || entry == singular)
}

/// Whether some word of a cell is in the list.
pub fn mentions(cell: &str, list: &str) -> bool {
    words(cell).iter().any(|word| is_among(word, list))
}

/// Whether a cell has only the words of headings.
pub fn is_label(cell: &str) -> bool {
    let words = words(cell);
    let is_known = |word: &String| is_among(word, NOUNS) || is_among(word, ENDS);
    !words.is_empty() && words.iter().all(is_known) || item_rank(cell).is_some()
}

/// Whether a cell is a label with more than single letters, which are as often names.
pub fn is_noun(cell: &str) -> bool {
    is_label(cell) && words(cell).iter().any(|word| word.len() > 1)
}

/// The place of a heading in [`ITEM_COLUMNS`].
pub fn item_rank(cell: &str) -> Option<usize> {
    let joined = words(cell).concat();
    let is_plain = !cell.contains(|c: char| c.is_ascii_digit());
    ITEM_COLUMNS.iter().position(|&entry| entry == joined.trim_end_matches('s')).filter(|_| is_plain)
}

/// Whether a cell may name a control sample.
pub fn is_control(cell: &str) -> bool {
    mentions(cell, CONTROLS)
}

/// Whether a cell says that it has no value, as `n/a` and `-` do.
pub fn is_missing(cell: &str) -> bool {
    !cell.contains(char::is_alphanumeric)
        || is_among(&words(cell).concat(), MISSING) && !cell.contains(char::is_numeric)
}

/// Whether a cell speaks of a plate or a rack, also as `RACKID` does.
pub fn mentions_container(cell: &str) -> bool {
    let is_container = |word: &String| {
        let stems =
            ["", "id", "name", "barcode", "code", "no", "nr"].iter().filter_map(|end| word.strip_suffix(end));
        stems.into_iter().any(|stem| is_among(stem, CONTAINERS))
    };
    words(cell).iter().any(is_container)
}

/// Whether a cell is the error value of a spreadsheet, such as `#N/A`.
pub fn is_error(cell: &str) -> bool {
    cell.starts_with('#')
        && ERRORS.split_whitespace().chain([UNCALCULATED, ROUNDED]).any(|error| error == cell)
        || cell.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok())
}

/// What a message says of an error value.
pub fn error_cause(cell: &str) -> &'static str {
    match cell {
        UNCALCULATED => {
            "stands for a formula with no stored result, which a spreadsheet adds when it saves the file"
        }
        ROUNDED => "stands for a number of more than 15 digits, which a spreadsheet keeps only as text",
        _ => "is the error value of a spreadsheet",
    }
}
