//! The codes of nauty, graph6 and sparse6, one graph a line.
//!
//! Both write bits six to a character, starting with the number of vertices. They are specified in the file
//! `formats.txt` of nauty.

use super::{Line, MAX_EDGES, is_padding};
use crate::error::Result;
use crate::formats::notation::MAX_WRITTEN_SHORE;
use crate::formats::text::Text;
use crate::formats::words::counted;
use crate::input::table::title_note;

const HEADERS: [&str; 2] = [">>graph6<<", ">>sparse6<<"];

/// The code on a line, without a header and the padding of a spreadsheet.
pub fn code_of(line: &str) -> &str {
    let line = line.trim_end_matches(is_padding).trim_start_matches(|c| c != ';' && is_padding(c));
    HEADERS.iter().fold(line, |line, header| line.trim_start_matches(header))
}

/// Whether a line is the `>A` or `>Z` with which nauty's programs start and end on standard error.
fn is_message(line: &str) -> bool {
    line.starts_with(">A ") || line.starts_with(">Z ")
}

/// Whether the lines are codes of this family, after titles at most. No edge is a single word.
pub fn is_likely(lines: &[Line]) -> bool {
    let is_marked = |line: &str| {
        let code = code_of(line);
        let is_sparse = code.strip_prefix([':', '&']).is_some_and(|rest| rest.bytes().all(is_digit));
        line.trim_start_matches(is_padding).starts_with(">>") || is_message(line) || is_sparse
    };
    let is_code = |line: &str| edges(code_of(line)).is_ok();
    match lines {
        [(_, only)] => is_marked(only) || code_of(only).bytes().all(is_digit),
        [(_, first), .., (_, last)] => {
            is_marked(first)
                || is_code(first) && is_code(lines[1].1)
                || is_code(last) && code_of(last).len() > 2
        }
        [] => false,
    }
}

/// The codes of a file, with their lines. Each of them decodes, and there is at least one.
pub fn codes<'a>(text: &Text, lines: &[Line<'a>], notes: &mut Vec<String>) -> Result<Vec<Line<'a>>> {
    let mut codes = Vec::new();
    for (index, &(number, line)) in lines.iter().enumerate() {
        let code = code_of(line);
        let cause = match edges(code) {
            Ok(_) => {
                codes.push((number, code));
                continue;
            }
            Err(_) if code.is_empty() => continue,
            Err(cause) => cause,
        };
        // One word may be a damaged code, and two may be an edge of a list whose last line is damaged.
        let words = code.split(is_padding).filter(|word| !word.is_empty()).count();
        let is_on_top = codes.is_empty() && index + 1 < lines.len();
        let is_name =
            words == 1 && lines.len() == 2 && code.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c));
        if is_message(line) || is_on_top && (words > 2 || is_name) {
            notes.push(title_note(number, line));
        } else if is_on_top && words == 2 {
            let cause =
                format!("this may be an edge or a title; if graph6 follows, pass --skip-lines {number}");
            return Err(text.error(number, cause));
        } else {
            return Err(text.error(number, cause));
        }
    }
    if codes.is_empty() { Err(text.refusal("the file holds no graph")) } else { Ok(codes) }
}

/// The edges of a code, each with its lower vertex first. sparse6 may repeat one.
pub fn edges(code: &str) -> Result<Vec<(u32, u32)>, String> {
    if code.starts_with('&') || code.starts_with(">>digraph6") {
        return Err(
            "digraph6 is not read, since a pair has no direction; nauty's `underlyingg` converts it".into()
        );
    } else if code.starts_with(';') {
        return Err("incremental sparse6 is not read; nauty's `copyg -s` converts it".into());
    }
    let (kind, digits) = code.strip_prefix(':').map_or(("graph6", code), |digits| ("sparse6", digits));
    if let Some(stray) = digits.chars().find(|&c| !u8::try_from(c).is_ok_and(is_digit)) {
        return Err(format!("{stray:?} is not a {kind} character"));
    }
    let order = match digits.as_bytes() {
        [b'~', b'~', rest @ ..] => rest.split_at_checked(6),
        [b'~', rest @ ..] => rest.split_at_checked(3),
        all => all.split_at_checked(1),
    };
    let (order, body) = order.ok_or_else(|| format!("the {kind} code ends inside its number of vertices"))?;
    let vertices = value(bits(order));
    if vertices > u64::from(MAX_WRITTEN_SHORE) {
        return Err(format!("a {kind} graph has at most {MAX_WRITTEN_SHORE} vertices"));
    }
    let edges = if kind == "graph6" { dense(vertices, body) } else { sparse(vertices, body) }?;
    if edges.len() > MAX_EDGES { Err(format!("a graph has at most {MAX_EDGES} edges")) } else { Ok(edges) }
}

fn is_digit(byte: u8) -> bool {
    (b'?'..=b'~').contains(&byte)
}

fn bits(digits: &[u8]) -> impl Iterator<Item = bool> {
    digits.iter().flat_map(|digit| (0..6).rev().map(move |place| (digit - b'?') >> place & 1 == 1))
}

fn value(bits: impl Iterator<Item = bool>) -> u64 {
    bits.fold(0, |value, bit| value << 1 | u64::from(bit))
}

/// graph6 has a bit for each pair, in the order (0,1), (0,2), (1,2), (0,3), …. Stops just past [`MAX_EDGES`].
fn dense(vertices: u64, body: &[u8]) -> Result<Vec<(u32, u32)>, String> {
    let pairs = vertices * vertices.saturating_sub(1) / 2;
    if body.len() as u64 != pairs.div_ceil(6) {
        let (needed, found) = (counted(pairs.div_ceil(6), "more character"), body.len());
        return Err(format!(
            "this is not an edge of two names, and a graph6 code on {vertices} vertices has {needed}, not {found}"
        ));
    } else if bits(&body[body.len().saturating_sub(1)..])
        .skip(6 - (body.len() * 6 - pairs as usize))
        .any(|bit| bit)
    {
        return Err("the graph6 code has bits set past its last pair of vertices".into());
    }
    let pairs = (1..vertices as u32).flat_map(|v| (0..v).map(move |u| (u, v)));
    Ok(pairs.zip(bits(body)).filter(|&(_, bit)| bit).map(|(pair, _)| pair).take(MAX_EDGES + 1).collect())
}

/// sparse6 keeps a current vertex, and has entries of one bit and one vertex. The bit advances the current
/// vertex. A higher vertex then becomes current, and any other is joined to it. Stops just past [`MAX_EDGES`].
fn sparse(vertices: u64, body: &[u8]) -> Result<Vec<(u32, u32)>, String> {
    let width = (u64::BITS - vertices.saturating_sub(1).leading_zeros()) as usize;
    let (mut bits, mut left) = (bits(body), 6 * body.len());
    let (mut edges, mut current) = (Vec::new(), 0);
    while left > width && edges.len() <= MAX_EDGES {
        current += value(bits.by_ref().take(1));
        let other = value(bits.by_ref().take(width));
        left -= 1 + width;
        if current >= vertices || other >= vertices {
            // Only the ones that pad the last character may run past the last vertex.
            if left >= 6 {
                return Err(format!("the sparse6 code goes on past its {vertices} vertices"));
            }
            break;
        } else if other > current {
            current = other;
        } else if other == current {
            return Err(format!("a loop at `{other}`: a pair needs two different vertices"));
        } else {
            edges.push((other as u32, current as u32));
        }
    }
    Ok(edges)
}
