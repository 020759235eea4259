//! The frontiers, their unresolved bands and the steps of A(k), after Figure 1 of Karpelevitch's paper.

mod levels;
mod panel;

use itertools::Itertools;
use qgt_engine::model::Budget;

use crate::error::{Error, Result};
use crate::formats::svg::{document, text};
use crate::statements::{Interval, Statements};
use levels::Level;
use panel::Panel;

/// The highest budget that can be drawn.
pub const MAX_BUDGET: Budget = qgt_engine::search::MAX_SEARCHED_BUDGET;
/// The largest shore at which the large panel can be cropped.
pub const MAX_EXTENT: u32 = qgt_engine::search::MAX_SEARCHED_SHORE;

const TITLE: &str = "Bicliques n:m that k tests solve, and the thresholds A(k)";
const WIDTH: f64 = 1140.0;
const LEFT: f64 = 60.0;
const INK: &str = "#1c2430";
const ORANGE: &str = "#e06c00";
const RED: &str = "#b2182b";
/// How well a cell is known, from best to worst.
const GRADES: [(&str, &str); 5] = [
    ("exact", INK),
    ("exact: checked, not stored", "#4a78b5"),
    ("bounds at most 2 apart", "#5f8f7b"),
    ("wider bounds", "#e2a3ab"),
    ("a certified bound is missing", "#f1f2f4"),
];
/// The place in [`GRADES`] of a cell that only a receipt makes exact.
const BY_RECEIPT: usize = 1;

/// Draws the budgets up to `highest`. The large panel reaches to `extent` on both axes.
///
/// Regions, marks and steps show what is `known` from stored proofs. What receipts add is always set apart.
pub fn write(
    known: &Statements,
    with_receipts: &Statements,
    highest: Budget,
    extent: Option<u32>,
) -> Result<String> {
    write_titled(TITLE, known, with_receipts, highest, extent)
}

/// The same under another title.
pub fn write_titled(
    title: &str,
    known: &Statements,
    with_receipts: &Statements,
    highest: Budget,
    extent: Option<u32>,
) -> Result<String> {
    let levels = (1..=highest).filter(|&budget| !known.frontier(budget).is_empty());
    let levels: Vec<Level> = levels.map(|budget| Level::new(known, budget)).collect();
    let Some(top) = levels.last() else {
        return Err(Error::input(format!(
            "the certificates prove nothing on a biclique in 1 to {highest} tests"
        )));
    };
    let steps = levels::threshold_steps(known, top.budget);
    let natural = (1.45 * top.cells.len() as f64).min(3f64.powi(top.budget as i32).sqrt() * 0.98);
    let extent = extent.map_or(natural.max(8.0), f64::from);
    // Smaller steps and ceilings have no room for a label.
    let label_from = (extent / 8.0) as u32;
    let mut ceilings = levels::threshold_ceilings(known, with_receipts, highest);
    ceilings.retain(|ceiling| ceiling.upper >= label_from);
    let square = |id, corner, side, to| Panel {
        id,
        corner,
        size: [side; 2],
        from: [0.0; 2],
        to: [to; 2],
        is_logarithmic: false,
    };

    let main = square("main", [LEFT, 70.0], 620.0, extent);
    let content = main.regions(&levels) + &main.marks(&levels) + &main.region_labels(&levels, 1.35);
    let mut svg = text([LEFT, 30.0], "font-size=\"18\" font-weight=\"bold\"", title)
        + &main.framed(
            "Both orders of the shores, cropped",
            &(content + &main.threshold_steps(&steps, label_from) + &main.threshold_ceilings(&ceilings)),
        );

    let (from, to) = (
        [f64::from(1 << top.budget.saturating_sub(6)), 0.8],
        [1.25 * f64::from(1 << top.budget), 1.2 * top.cells.len() as f64],
    );
    let whole =
        Panel { id: "whole", corner: [750.0, 70.0], size: [370.0, 320.0], from, to, is_logarithmic: true };
    let content = whole.regions(&levels) + &whole.marks(&levels) + &whole.region_labels(&levels, 0.12);
    svg += &whole.framed("The whole of each frontier, on logarithmic axes", &content);

    let inset = square("inset", [750.0, 500.0], 190.0, 23.0);
    let first_steps = &steps[..steps.partition_point(|step| step.budget <= 5)];
    if !first_steps.is_empty() {
        let content = inset.regions(&levels) + &inset.threshold_steps(first_steps, 8);
        svg += &inset.framed("The first steps of A(k)", &content);
    }
    let legend_left = if first_steps.is_empty() { inset.corner[0] } else { 958.0 };
    svg += &legend([legend_left, 505.0], !steps.is_empty(), !ceilings.is_empty());

    let mut bottom = 730.0;
    if let Some(line) = thresholds_in_words(known, with_receipts, highest + 1) {
        svg += &text([LEFT, bottom + 20.0], "", &line);
        bottom += 30.0;
    }
    for level in levels.iter().filter(|level| !level.is_complete()) {
        svg += &strip(level, with_receipts, bottom + 20.0);
        bottom += 66.0;
    }
    Ok(document(title, [WIDTH, bottom + 10.0], &svg))
}

/// Every threshold with both its bounds, since the panels may crop some.
fn thresholds_in_words(known: &Statements, with_receipts: &Statements, highest: Budget) -> Option<String> {
    let in_words = |(k, bounds): (Budget, Interval)| {
        let remark = if bounds == known.threshold(k) { "" } else { " (checked, not stored)" };
        let sign = if bounds.exact().is_some() { " =" } else { ":" };
        format!("A({k}){sign} {bounds}{remark}")
    };
    let listed = with_receipts.thresholds().into_iter().filter(|&(k, _)| k <= highest);
    Some(listed.map(in_words).join(", ")).filter(|line| !line.is_empty())
}

/// Blue for a complete level and grey for a partial one, paler as the budget grows.
fn fill(level: &Level, levels: &[Level]) -> String {
    let alike = levels.iter().filter(|other| other.is_complete() == level.is_complete());
    let above = alike.filter(|other| other.budget > level.budget).count() as f64;
    let (palest, step) = match level.is_complete() {
        true => ([214.0, 230.0, 246.0], [26.0, 18.0, 8.0]),
        false => ([232.0, 234.0, 237.0], [24.0, 23.0, 21.0]),
    };
    let [red, green, blue] =
        [0, 1, 2].map(|channel: usize| (palest[channel] - step[channel] * above.min(5.0)) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The attributes of an unresolved band.
fn band(opacity: f64) -> String {
    format!(
        "fill=\"{RED}\" fill-opacity=\"{opacity}\" stroke=\"{RED}\" stroke-width=\"0.9\" stroke-dasharray=\"4 2\""
    )
}

/// The sign for a row of a table, whose bound is `max`, `lower` or `upper`.
fn mark([x, y]: [f64; 2], bound: &str) -> String {
    match bound {
        "max" => format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"2\" fill=\"{INK}\"/>"),
        "lower" => format!("<path d=\"M{x:.1} {y:.1}l-4.5 -2.5v5z\" fill=\"#2e7d5b\"/>"),
        _ => format!("<path d=\"M{x:.1} {y:.1}l4.5 -2.5v5z\" fill=\"{RED}\"/>"),
    }
}

/// The attributes of a line n + m = u, where u is an upper bound on a threshold.
fn ceiling_line() -> String {
    format!("fill=\"none\" stroke=\"{RED}\" stroke-width=\"1.3\" stroke-dasharray=\"8 3 2 3\"")
}

fn legend([x, top]: [f64; 2], has_steps: bool, has_ceilings: bool) -> String {
    let patch = |style: &str| format!("<rect y=\"-6\" width=\"18\" height=\"12\" {style}/>");
    let dot = |radius| format!("<circle cx=\"9\" r=\"{radius}\" fill=\"{ORANGE}\"/>");
    let mut entries = vec![
        (patch("fill=\"#bcd4ee\" stroke=\"#1d4f8c\""), "solvable, exact frontier"),
        (patch("fill=\"#d0d3d8\" stroke=\"#566070\""), "solvable, partial frontier"),
        (patch(&band(0.16)), "unresolved"),
        (mark([9.0, 0.0], "max"), "exact cell"),
        (mark([11.0, 0.0], "lower"), "lower bound"),
        (mark([7.0, 0.0], "upper"), "upper bound"),
    ];
    let of_steps = [
        (
            format!("<path d=\"M2 7V-6L16 7\" fill=\"none\" stroke=\"{ORANGE}\" stroke-width=\"1.6\"/>"),
            "n = A(k), n + m = A(k+1)",
        ),
        (dot(4), "first test for A(k+1)"),
        (dot(2), "another that ties"),
    ];
    entries.extend(of_steps.into_iter().filter(|_| has_steps));
    entries.extend(
        has_ceilings
            .then(|| (format!("<path d=\"M2 -7L16 7\" {}/>", ceiling_line()), "upper bound on A(k+1)")),
    );
    let entry = |(row, (sign, label)): (u8, (String, &str))| {
        let y = top + 22.0 * f64::from(row);
        format!("<g transform=\"translate({x} {y})\">{sign}{}</g>\n", text([25.0, 4.0], "", label))
    };
    (0..).zip(entries).map(entry).collect()
}

/// One tile for each cell of a partial frontier, since a band two items wide is too thin to see.
fn strip(level: &Level, with_receipts: &Statements, top: f64) -> String {
    let cells = (1..).zip(&level.cells).map(|(m, &stored)| (m, stored, with_receipts.cell(level.budget, m)));
    let cells = cells.collect_vec();
    let width = (WIDTH - LEFT - 20.0) / level.cells.len().max(40) as f64;
    let mut svg = text([LEFT, top], "font-weight=\"bold\"", &format!("n({},m) by m", level.budget));
    let mut x = LEFT + 110.0;
    for (index, (label, colour)) in GRADES.into_iter().enumerate() {
        let count = cells.iter().filter(|&&(_, stored, checked)| grade(stored, checked) == index).count();
        if count == 0 && index == BY_RECEIPT {
            continue;
        }
        svg += &format!(
            "<rect x=\"{x}\" y=\"{}\" width=\"10\" height=\"10\" fill=\"{colour}\" stroke=\"#8a94a3\"/>",
            top - 9.0
        );
        svg += &text([x + 15.0, top], "", &format!("{label}: {count}"));
        x += 70.0 + 6.0 * label.len() as f64;
    }
    let labelled = if level.cells.len() > 300 { 50 } else { 10 };
    for (m, cell, checked) in cells {
        let by_receipt =
            if checked == cell { String::new() } else { format!("; checked, not stored: {checked}") };
        let (x, colour) = (LEFT + width * f64::from(m - 1), GRADES[grade(cell, checked)].1);
        svg += &format!(
            "<rect x=\"{x:.1}\" y=\"{}\" width=\"{:.1}\" height=\"16\" fill=\"{colour}\"><title>n({},{m}): {cell}{by_receipt}</title></rect>\n",
            top + 8.0,
            0.88 * width,
            level.budget,
        );
        if m == 1 || m % labelled == 0 {
            svg += &text(
                [x + 0.44 * width, top + 37.0],
                "text-anchor=\"middle\" font-size=\"11\"",
                &m.to_string(),
            );
        }
    }
    svg
}

/// An index into `GRADES`, from the bounds with stored proofs and those with receipts too.
fn grade(stored: Interval, checked: Interval) -> usize {
    match stored.lower.zip(stored.upper).map(|(lower, upper)| upper - lower) {
        Some(0) => 0,
        _ if checked.exact().is_some() => BY_RECEIPT,
        Some(1 | 2) => 2,
        Some(_) => 3,
        None => 4,
    }
}
