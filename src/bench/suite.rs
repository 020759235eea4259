//! Suites: lists of queries with expected verdicts.

use std::path::Path;

use qgt_engine::proof::Question;

use crate::error::{Error, Result};
use crate::formats::text::Text;
use crate::formats::words::excerpt;
use crate::input::queries::{self, Layout, ListedQuestion, Questions};

/// Built in, so that an installed `qgt` has them. Their verdicts are only compared with, never used.
const SHIPPED: [(&str, &str); 5] = [
    ("boundary", include_str!("../../instances/boundary.tsv")),
    ("many-part", include_str!("../../instances/many-part.tsv")),
    ("stars", include_str!("../../instances/stars.tsv")),
    ("graded", include_str!("../../instances/graded.tsv")),
    ("known", include_str!("../../instances/known.tsv")),
];

/// One question of a suite.
pub struct Instance {
    pub question: Question,
    /// Whether the suite says that it is solvable.
    pub expected: Option<bool>,
}

/// Reads a file or, if there is none of that name, a shipped suite. What was assumed about a file joins `notes`.
pub fn read_suite(path: &Path, notes: &mut Vec<String>) -> Result<Vec<Instance>> {
    let shipped = SHIPPED.iter().find(|(name, _)| path.as_os_str().eq_ignore_ascii_case(name));
    let text = match shipped {
        Some((name, content)) if !path.is_file() => Text::decode(name, content.as_bytes())?,
        None if !path.exists() && path != Path::new("-") => {
            let names = SHIPPED.map(|(name, _)| name).join(", ");
            return Err(Error::unreadable(
                path,
                format!("there is no such file; the built-in suites are {names}"),
            ));
        }
        _ => Text::read(path)?,
    };
    let layout = Layout { is_suite: true, ..Layout::default() };
    let Questions { listed, notes: assumed, subject } = queries::parse(&text, &layout)?;
    if shipped.is_none() || path.is_file() {
        notes.extend(assumed.iter().map(|note| format!("{}: {note}", text.name)));
    }
    let instance = |ListedQuestion { line, state, budget, verdict }| {
        let budget = budget
            .ok_or_else(|| text.error(line, "the number of tests is missing; put it in a column `k`"))?;
        let expected = expected(&verdict.unwrap_or_default()).map_err(|cause| text.error(line, cause))?;
        Ok(Instance { question: Question::new(subject(&state), budget), expected })
    };
    listed.into_iter().map(instance).collect()
}

fn expected(cell: &str) -> Result<Option<bool>, String> {
    match cell.trim().to_lowercase().as_str() {
        "solvable" | "yes" | "true" | "sat" => Ok(Some(true)),
        "unsolvable" | "no" | "false" | "unsat" => Ok(Some(false)),
        "" | "unknown" | "-" | "?" => Ok(None),
        _ => Err(format!("a verdict is solvable, unsolvable or unknown, not `{}`", excerpt(cell))),
    }
}
