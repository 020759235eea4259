//! The labels of rows that sum a table up.

use super::labels;

const TOTALS: &str = "total subtotal grandtotal gesamt gesamtsumme summe zwischensumme insgesamt totale totaal \
                      totalt somme suma razem celkem yhteensä toplam итого всего 合计 合計 总计 總計 小计 小計 합계";
/// These can be names too, so they count only at the end.
const STATISTICS: &str = "sum average avg mean median count stdev stddev sd mittelwert durchschnitt anzahl \
                          moyenne promedio summary end eof";
/// These are common names, so they count only beside another summary.
const EXTREMES: &str = "min max minimum maximum cv";
/// What is counted.
const COUNTED: &str = "sample row item tube well record specimen entries line n";
/// What else a summary says. `Total RNA` is a sample.
const FILLERS: &str = "grand sub overall général general of all the number no volume vol amount ul µl μl ml ng \
                       u µ μ m l plate rack file list report data export";

/// How surely a cell labels a summary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Summary {
    Total,
    Statistic,
    Extreme,
}

/// What a cell is, if it labels a summary.
pub fn summary(cell: &str) -> Option<Summary> {
    let words = labels::words(cell);
    let has = |list| words.iter().any(|word| labels::is_among(word, list));
    let is_known = |word: &String| {
        [TOTALS, STATISTICS, EXTREMES, COUNTED, FILLERS].iter().any(|list| labels::is_among(word, list))
    };
    if words.is_empty() || !words.iter().all(is_known) {
        return None;
    }
    let has_digit = cell.contains(|c: char| c.is_ascii_digit());
    // `Total: 4`, `n = 4`, `4 samples` and `(4 rows)` state a number, while `Total 4` and `SD4` may be numbered.
    let starts_with_count =
        cell.trim_start_matches('(').split_once(' ').is_some_and(|(first, _)| first.parse::<u32>().is_ok());
    let states_number = has_digit
        && (cell.contains([':', '=']) && cell.contains(' ') || cell.contains('=') || starts_with_count);
    let is_count =
        states_number && (has("n") || has(COUNTED) && words[0].ends_with('s')) || has("number") && has("of");
    if has(TOTALS) && (!has_digit || states_number || cell.contains(':') || words.len() > 1) {
        Some(Summary::Total)
    } else if has_digit && !states_number {
        None
    } else if has(STATISTICS) || is_count {
        Some(Summary::Statistic)
    } else {
        has(EXTREMES).then_some(Summary::Extreme)
    }
}
