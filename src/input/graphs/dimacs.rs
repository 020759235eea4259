//! The DIMACS graph format: `c` comments, one `p edge N M` line, and `e U V` lines.

use itertools::Itertools;

use super::{Builder, Line, is_padding};
use crate::error::Result;
use crate::formats::text::Text;
use crate::formats::words::{counted, excerpt};
use crate::input::table::title_note;

fn words(line: &str) -> Vec<String> {
    line.split(is_padding).filter(|word| !word.is_empty()).take(5).map(str::to_ascii_lowercase).collect()
}

pub fn is_problem_line(line: &str) -> bool {
    const KINDS: [&str; 5] = ["edge", "edges", "col", "cnf", "sp"];
    line.trim_start_matches(is_padding).starts_with(['p', 'P'])
        && matches!(&words(line)[..], [p, kind, _, ..] if p == "p" && KINDS.contains(&kind.as_str()))
}

pub fn read(text: &Text, lines: &[Line], builder: &mut Builder, notes: &mut Vec<String>) -> Result<()> {
    let mut declared: Option<(usize, u64, u64)> = None;
    let mut listed = 0;
    for &(number, line) in lines {
        let whole = |word: &str| {
            word.parse::<u64>()
                .map_err(|_| text.error(number, format!("`{}` is not a whole number", excerpt(word))))
        };
        match (&words(line).iter().map(String::as_str).collect_vec()[..], declared) {
            // An `n` line gives a vertex a weight.
            (["c", ..] | ["n", _, _], _) => {}
            (["p", "edge" | "edges" | "col", vertices, edges], None) => {
                declared = Some((number, whole(vertices)?, whole(edges)?));
            }
            (["p", ..], None) => return Err(text.error(number, "expected `p edge VERTICES EDGES`")),
            (["p", ..], Some(_)) => {
                return Err(text.error(number, "a second `p` line: give one graph a file"));
            }
            (["e", ..], None) => return Err(text.error(number, "an edge comes before the `p edge` line")),
            (["e", u, v], Some((_, vertices, _))) => {
                let ends = [whole(u)?, whole(v)?];
                if let Some(end) = ends.into_iter().find(|end| !(1..=vertices).contains(end)) {
                    return Err(text.error(number, format!("vertex {end} is not between 1 and {vertices}")));
                }
                builder.add_edge(text, number, [&ends[0].to_string(), &ends[1].to_string()])?;
                listed += 1;
            }
            (_, None) => notes.push(title_note(number, line)),
            (_, Some(_)) => {
                return Err(text.error(number, format!("expected `e U V`, not `{}`", excerpt(line.trim()))));
            }
        }
    }
    let (line, _, edges) = declared.ok_or_else(|| text.refusal("no `p edge` line"))?;
    // Files that list each edge in both directions count it either once or twice.
    if edges != listed && edges != builder.edges.len() as u64 {
        let cause = format!("this line declares {}, and the file lists {listed}", counted(edges, "edge"));
        return Err(text.error(line, cause));
    }
    Ok(())
}
