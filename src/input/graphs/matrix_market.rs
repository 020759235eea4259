//! Matrix Market files: a banner, a line of sizes, and the entries, of which each that is not zero is an edge.

use std::collections::HashSet;

use super::{Builder, Line, MAX_EDGES, Matrix, bare, is_padding};
use crate::error::Result;
use crate::formats::text::Text;
use crate::formats::words::excerpt;
use crate::input::table::note_on_lines;

/// The line that says what kind of matrix follows, if the file has one above its data.
pub fn banner(text: &Text) -> Option<Line<'_>> {
    let is_banner = |line: &str| {
        let name = bare(line).strip_prefix('%').map(|rest| rest.trim_start_matches(['%', ' ']));
        name.and_then(|name| name.get(..12)).is_some_and(|name| name.eq_ignore_ascii_case("MatrixMarket"))
    };
    text.lines().take(10).find(|(_, line)| is_banner(line))
}

/// The number of the line of sizes.
pub fn size_line(text: &Text, banner: usize) -> usize {
    let is_data = |&(number, line): &Line| {
        number > banner && !bare(line).is_empty() && !bare(line).starts_with(['%', '#'])
    };
    text.lines().find(is_data).map_or(usize::MAX, |(number, _)| number)
}

fn words(line: &str) -> Vec<&str> {
    line.split(is_padding).filter(|word| !word.is_empty()).take(8).collect()
}

/// What the banner says.
struct Kind {
    /// Whether the file lists every entry, column by column, without its place.
    is_dense: bool,
    /// The numbers in an entry's value: none in a pattern, and two for a complex number.
    values: usize,
    /// If only the lower triangle is stored, whether that has the diagonal.
    triangle: Option<bool>,
}

impl Kind {
    fn of(banner: &str) -> Option<Kind> {
        let banner = banner.to_ascii_lowercase();
        let ["matrix", layout, field, symmetry] = words(banner.split_once("matrixmarket")?.1)[..] else {
            return None;
        };
        let values = match field {
            "pattern" => 0,
            "real" | "double" | "integer" | "unsigned-integer" => 1,
            "complex" => 2,
            _ => return None,
        };
        let triangle = match symmetry {
            "general" => None,
            "symmetric" | "hermitian" => Some(true),
            "skew-symmetric" => Some(false),
            _ => return None,
        };
        let is_dense = layout == "array" && values > 0;
        (is_dense || layout == "coordinate").then_some(Kind { is_dense, values, triangle })
    }
}

/// Reads the `lines` below the banner, which are neither blank nor comments.
pub fn read(
    text: &Text,
    banner: Line,
    lines: &[Line],
    said: Option<Matrix>,
    builder: &mut Builder,
) -> Result<Vec<String>> {
    let kind = Kind::of(banner.1).ok_or_else(|| {
        text.error(
            banner.0,
            "expected `%%MatrixMarket matrix`, then `coordinate` or `array`, a field and a symmetry",
        )
    })?;
    let [(size_line, sizes), lines @ ..] = lines else {
        return Err(text.refusal("the matrix has no line of sizes"));
    };
    let sizes: Option<Vec<u32>> = words(sizes).iter().map(|word| word.parse().ok()).collect();
    let ([rows, columns], declared) = match (sizes.as_deref(), kind.is_dense) {
        (Some(&[rows, columns, entries]), false) => ([rows, columns], u64::from(entries)),
        (Some(&[rows, columns]), true) => {
            let (all, diagonal) = (u64::from(rows) * u64::from(columns), u64::from(rows.min(columns)));
            (
                [rows, columns],
                kind.triangle
                    .map_or(all, |has_diagonal| (all - diagonal) / 2 + u64::from(has_diagonal) * diagonal),
            )
        }
        (_, false) => return Err(text.error(*size_line, "expected the numbers of rows, columns and entries")),
        (_, true) => return Err(text.error(*size_line, "expected the numbers of rows and columns")),
    };
    if rows != columns && (kind.triangle.is_some() || said == Some(Matrix::Adjacency)) {
        return Err(text.error(*size_line, "a symmetric matrix or an adjacency matrix must be square"));
    } else if declared != lines.len() as u64 {
        let cause = format!("this line calls for {declared} entries, and the file lists {}", lines.len());
        return Err(text.error(*size_line, cause));
    }
    let mut notes = Vec::new();
    let entries = entries(text, &kind, [rows, columns], lines, &mut notes)?;
    let places: HashSet<[u32; 2]> = entries.iter().map(|&(_, place)| place).collect();
    let is_mirrored = |&[row, column]: &[u32; 2]| places.contains(&[column, row]);
    let has_edge = places.iter().any(|[row, column]| row != column);
    let matrix = match said {
        Some(matrix) => matrix,
        None if rows != columns => Matrix::Bipartite,
        None if kind.triangle.is_some() || has_edge && places.iter().all(is_mirrored) => Matrix::Adjacency,
        None => {
            let cause = "the rows and columns of this square matrix may be the same vertices or different ones; \
                         pass --matrix adjacency if they are the same, or --matrix bipartite";
            return Err(text.error(*size_line, cause));
        }
    };
    let mut diagonal = Vec::new();
    for (line, [row, column]) in entries {
        if matrix == Matrix::Bipartite {
            builder.add_edge(text, line, [&format!("r{row}"), &format!("c{column}")])?;
            if kind.triangle.is_some() && row != column {
                builder.add_edge(text, line, [&format!("r{column}"), &format!("c{row}")])?;
            }
        } else if row == column {
            diagonal.push(line);
        } else if row > column || !is_mirrored(&[row, column]) {
            builder.add_edge(text, line, [&row.to_string(), &column.to_string()])?;
        }
    }
    notes.extend(note_on_lines(&diagonal, "an entry on the diagonal is no pair, and is skipped"));
    notes.push(format!(
        "line {size_line} has the sizes of a matrix, {}",
        match matrix {
            Matrix::Bipartite => "whose entries join its rows r1, r2, … to its columns c1, c2, …",
            Matrix::Adjacency =>
                "whose rows and columns are read as the same vertices; --matrix bipartite keeps them apart",
        }
    ));
    if builder.edges.is_empty() { Err(text.refusal("the file holds no edge")) } else { Ok(notes) }
}

/// The line, row and column of each entry that is not zero. Rows and columns count from 1.
fn entries(
    text: &Text,
    kind: &Kind,
    sizes: [u32; 2],
    lines: &[Line],
    notes: &mut Vec<String>,
) -> Result<Vec<(usize, [u32; 2])>> {
    let top =
        |column: u32| kind.triangle.map_or(1, |has_diagonal| column.saturating_add(u32::from(!has_diagonal)));
    let mut dense = (1..=sizes[1]).flat_map(|column| (top(column)..=sizes[0]).map(move |row| [row, column]));
    let (mut entries, mut zeros) = (Vec::new(), Vec::new());
    for &(number, line) in lines {
        let (words, indices) = (words(line), if kind.is_dense { 0 } else { 2 });
        // Fortran writes its powers with a D.
        let values = words.iter().skip(indices).map(|word| word.replace(['D', 'd'], "e").parse::<f64>().ok());
        let values =
            values.collect::<Option<Vec<f64>>>().filter(|values| !values.iter().any(|value| value.is_nan()));
        let Some(values) = values.filter(|_| words.len() == indices + kind.values) else {
            let (count, found) = (indices + kind.values, excerpt(line.trim()));
            return Err(
                text.error(number, format!("the banner calls for {count} numbers a line, not `{found}`"))
            );
        };
        let index = |at: usize| words[at].parse().ok().filter(|index| (1..=sizes[at]).contains(index));
        let place = if kind.is_dense { dense.next() } else { index(0).zip(index(1)).map(Into::into) };
        let outside =
            || format!("this entry is outside rows 1 to {} and columns 1 to {}", sizes[0], sizes[1]);
        let place = place.ok_or_else(|| text.error(number, outside()))?;
        if values.is_empty() || values.iter().any(|&value| value != 0.0) {
            entries.push((number, place));
        } else if !kind.is_dense {
            zeros.push(number);
        }
        // An edge may stand twice, and each of its ends on the diagonal.
        if entries.len() > 4 * MAX_EDGES {
            return Err(text.error(number, format!("a graph has at most {MAX_EDGES} edges")));
        }
    }
    notes.extend(note_on_lines(&zeros, "an entry of zero is no edge"));
    Ok(entries)
}
