//! What scanners and spreadsheets write where a name is missing.
//!
//! A well with no tube is left out. A tube that was not read may hold a defective sample, so that is a stop.

use itertools::Itertools;

use super::{Layout, keep_or_leave};
use crate::error::Result;
use crate::formats::words::excerpt;
use crate::input::plate::Entry;
use crate::input::table::{InputTable, labels};

/// The entries are the words of a cell run together.
const VACANT: &str =
    "empty emptywell emptyposition notube nosample novial tubemissing missingtube vacant unused";
const FAILED_READS: &str = "noread notread nonread unread unreadable misread badread readerror readfail readfailed \
                            readfailure nocode nobarcode noscan notscanned scanerror scanfail scanfailed nodecode \
                            decodeerror decodefail decodefailed decodefailure notfound nodata noid error failed \
                            invalid undefined null";
/// These may be names among names, and are none among codes.
const MAYBE_FAILED: &str = "na nan nd nr none unknown missing fail err";

fn is_one_of(name: &str, list: &str) -> bool {
    !name.contains(char::is_numeric)
        && list.split_whitespace().contains(&labels::words(name).concat().as_str())
}

/// Whether the name in a well says that nothing stands there.
pub fn is_vacant(name: &str) -> bool {
    let is_sign = !name.contains(char::is_alphanumeric) && !name.contains('?');
    is_sign
        || labels::is_missing(name) && name.contains('/') && !labels::is_error(name)
        || is_one_of(name, VACANT)
}

/// Stops at a name that stands for a failure, and notes one that may. `are_barcodes` says that a scanner read them.
pub fn check(table: &mut InputTable, entries: &[Entry], are_barcodes: bool, layout: &Layout) -> Result<()> {
    let has_digit = |entry: &&Entry| entry.name.contains(char::is_numeric);
    let codes = entries.iter().filter(has_digit).count();
    let are_codes = codes >= 2 && 3 * codes >= 2 * entries.len();
    let mut odd = Vec::new();
    for entry in entries.iter().filter(|entry| !layout.keeps(&entry.name)) {
        let name = entry.name.as_str();
        let is_odd = are_codes && !has_digit(&entry) && !labels::is_control(name);
        let failed = "may stand for a name that is missing or was not read";
        let rules = [
            (labels::is_error(name), labels::error_cause(name)),
            (is_scientific(name), "may be a long number that a spreadsheet has rounded"),
            (
                is_one_of(name, FAILED_READS)
                    || is_one_of(name, VACANT) && !name.eq_ignore_ascii_case("empty"),
                failed,
            ),
            (
                name.len() > 5 && name.bytes().all(|byte| byte == b'0') || name.chars().all(|c| c == '?'),
                failed,
            ),
            (name.eq_ignore_ascii_case("n/a") || name == "NaN", failed),
            (is_odd && (are_barcodes || is_one_of(name, MAYBE_FAILED)), failed),
        ];
        if let Some((_, cause)) = rules.into_iter().find(|&(applies, _)| applies) {
            let place = entry.place.as_ref().map_or(String::new(), |(_, well)| format!(" in well {well}"));
            let cause =
                format!("`{}`{place} {cause}; mend the cell, or {}", excerpt(name), keep_or_leave(name));
            return Err(table.text.error(entry.line, cause));
        }
        odd.extend(is_odd.then_some(entry));
    }
    // The first and the last row have been pointed out already, if they stand out.
    let is_noted = |entry: &&Entry| {
        table.notes.iter().any(|note| note.starts_with(&format!("line {} is read as", entry.line)))
    };
    let odd = odd.into_iter().take(100).filter(|entry| !is_noted(entry)).collect_vec();
    if let Some(first) = odd.first() {
        let what = format!(
            "`{}` is read as an item, though most names have a digit; --empty leaves it out",
            excerpt(&first.name)
        );
        table.note_lines(&odd.iter().map(|entry| entry.line).dedup().collect_vec(), what);
    }
    Ok(())
}

/// Whether a name is as `1.23457E+11`.
fn is_scientific(name: &str) -> bool {
    let is_long = |power: &str| power.parse::<u8>().is_ok_and(|power| power > 10);
    name.split_once("E+")
        .is_some_and(|(digits, power)| digits.replace(',', ".").parse::<f64>().is_ok() && is_long(power))
}
