//! Numbers, dates and errors as text.
//!
//! A number may be a name, so it keeps the zeros and the text that its format adds. A format never takes a digit
//! away, since two names could then become one.

use calamine::ExcelDateTime;

use crate::input::table::labels::{ROUNDED, is_error};

/// A number under one of Excel's formats. Those other than a pattern of digits, such as `000`, `0.00` and
/// `"S-"0000`, count as no format.
pub fn shown(value: f64, format: &str) -> String {
    checked(value, &patterned(value, format).unwrap_or_default())
}

/// The text that a number is shown as, if that has all its digits and no mark for thousands; else the number.
pub fn checked(value: f64, text: &str) -> String {
    // Spreadsheets keep 15 digits, and turn the rest of a long barcode into zeros.
    if !value.is_finite() || value.abs() >= 1e15 {
        return ROUNDED.to_owned();
    }
    let plain = plain(value);
    let digits: String = text.chars().filter(|c| c.is_ascii_digit() || *c == '.').collect();
    let is_exact = match plain.contains('.') {
        true => {
            text.parse::<f64>().is_ok_and(|shown| self::plain(shown) == plain) && !text.contains(['e', 'E'])
        }
        false => digits.ends_with(&plain) && !digits.contains('.') || text.parse() == Ok(value),
    };
    let is_dressed = text.contains([',', '%', '\u{a0}', '\u{202f}', '\'']) || text.contains("E+");
    if is_exact && !is_dressed { text.to_owned() } else { plain }
}

/// To 15 digits, so that 0.1 + 0.2 is 0.3.
fn plain(value: f64) -> String {
    (format!("{value:.14e}").parse().unwrap_or(value) + 0.0).to_string()
}

/// A piece of a format.
#[derive(Clone, Copy, PartialEq)]
enum Piece {
    /// `0`, a digit or a zero.
    Digit,
    /// `#`, a digit or nothing.
    OptionalDigit,
    Point,
    Literal(char),
}

fn pieces(format: &str) -> Option<Vec<Piece>> {
    let (mut pieces, mut rest) = (Vec::new(), format.chars());
    while let Some(c) = rest.next() {
        match c {
            // What follows is for negative numbers.
            ';' => break,
            '0' => pieces.push(Piece::Digit),
            '#' => pieces.push(Piece::OptionalDigit),
            '.' => pieces.push(Piece::Point),
            '"' => pieces.extend(rest.by_ref().take_while(|&c| c != '"').map(Piece::Literal)),
            '\\' => pieces.push(Piece::Literal(rest.next()?)),
            // These two align the next character's width.
            '_' | '*' => _ = rest.next(),
            // A colour or a language changes no digit, and a condition might.
            '[' if rest.as_str().starts_with(['<', '>', '=']) => return None,
            '[' => _ = rest.find(|&c| c == ']'),
            ',' | '%' | '?' | '@' | 'E' | 'e' => return None,
            _ => pieces.push(Piece::Literal(c)),
        }
    }
    Some(pieces)
}

fn patterned(value: f64, format: &str) -> Option<String> {
    let pieces = pieces(format).filter(|_| (0.0..1e15).contains(&value))?;
    let (whole, fraction) =
        pieces.split_at(pieces.iter().position(|&piece| piece == Piece::Point).unwrap_or(pieces.len()));
    let first = whole.iter().position(|piece| !matches!(piece, Piece::Literal(_)))?;
    let decimals = fraction.iter().filter(|&&piece| piece == Piece::Digit).count();
    let number = format!("{value:.decimals$}");
    let (digits, after_point) = number.split_at(number.find('.').unwrap_or(number.len()));
    // The digits fill their places from the right, and the first place takes all that are left.
    let (mut digits, mut reversed) = (digits.chars().rev(), Vec::new());
    for (at, piece) in whole.iter().enumerate().rev() {
        reversed.extend(match piece {
            Piece::Literal(c) => Some(*c),
            Piece::Digit => digits.next().or(Some('0')),
            Piece::OptionalDigit | Piece::Point => digits.next(),
        });
        if at == first {
            reversed.extend(digits.by_ref());
        }
    }
    Some(reversed.into_iter().rev().chain(after_point.chars()).collect())
}

/// A date as `2024-03-01`, with its time unless that is midnight. A time alone is as `12:11` was typed.
pub fn date(moment: &ExcelDateTime) -> String {
    /// The day after the year 9999.
    const END: f64 = 2_958_466.0;
    let days = moment.as_f64();
    if !(0.0..END).contains(&days) {
        return checked(days, "");
    } else if moment.is_duration() || days < 1.0 {
        return clock((days * 86_400.0).round() as u64);
    }
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    iso_date(&format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"))
}

/// The same for `2024-03-01T00:00:00`.
pub fn iso_date(text: &str) -> String {
    text.trim_end_matches('Z').trim_end_matches("T00:00:00").replace('T', " ")
}

/// The same for `PT12H11M00S`.
pub fn iso_time(text: &str) -> Option<String> {
    let (hours, rest) = text.strip_prefix("PT")?.split_once('H')?;
    let (minutes, seconds) = rest.strip_suffix('S')?.split_once('M')?;
    let [hours, minutes, seconds] =
        [hours, minutes, seconds].map(|part| part.parse::<u32>().ok().map(u64::from));
    Some(clock(3600 * hours? + 60 * minutes? + seconds?))
}

fn clock(seconds: u64) -> String {
    let start = format!("{}:{:02}", seconds / 3600, seconds / 60 % 60);
    if seconds.is_multiple_of(60) { start } else { format!("{start}:{:02}", seconds % 60) }
}

/// An error value in a spelling that the reader of tables knows, whatever the language of the spreadsheet.
pub fn error(text: &str) -> String {
    if is_error(text) { text } else { "#ERROR!" }.to_owned()
}
