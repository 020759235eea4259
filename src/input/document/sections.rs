//! Files in sections under lines such as `[Header]` and `[Data]`, as sequencers and cyclers write them.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::error::Result;
use crate::formats::text::Text;
use crate::formats::words::excerpt;
use crate::input::choice;
use crate::input::table::labels;

const SEPARATORS: [char; 3] = [',', ';', '\t'];

struct Section<'a> {
    name: &'a str,
    /// The number of the line with its name.
    line: usize,
    /// The lines below that hold something, with their numbers.
    rows: Vec<(usize, &'a str)>,
}

impl Section<'_> {
    /// The cells under the best heading for names, if the section is a table that has one.
    fn names(&self) -> Option<BTreeSet<&str>> {
        let ((_, heading), rows) = self.rows.split_first().filter(|(_, rows)| !rows.is_empty())?;
        let ranks =
            cells(heading).enumerate().filter_map(|(column, cell)| Some((labels::item_rank(cell)?, column)));
        let (_, column) = ranks.min()?;
        Some(rows.iter().filter_map(|(_, row)| cells(row).nth(column)).collect())
    }
}

fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(SEPARATORS).map(|cell| cell.trim().trim_matches('"'))
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || c == '"' || SEPARATORS.contains(&c)
}

/// The section that was picked.
pub struct Picked {
    /// The line of its header, if that has a heading for names.
    pub header: Option<usize>,
    /// For the user to see.
    pub note: String,
}

/// Blanks the lines outside the section of the samples. `wanted` is taken if there are sections.
pub fn narrow(
    text: &mut Text,
    wanted: &mut Option<String>,
    skipped: Option<usize>,
) -> Result<Option<Picked>> {
    let (mut sections, mut above): (Vec<Section>, usize) = (Vec::new(), 0);
    for (line, source) in text.lines() {
        let bare = source.trim_matches(is_padding);
        let name = bare.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        match (
            name.filter(|name| name.starts_with(char::is_alphabetic) && !name.contains([']', ','])),
            sections.last_mut(),
        ) {
            (Some(name), _) => sections.push(Section { name, line, rows: Vec::new() }),
            _ if bare.is_empty() || bare.starts_with("# ") => {}
            (None, Some(section)) => section.rows.push((line, source)),
            (None, None) => above += 1,
        }
    }
    let tables = sections.iter().positions(|section| section.names().is_some()).collect_vec();
    // Brackets may also mark a control among names.
    let is_in_sections =
        !tables.is_empty() || above == 0 && sections.iter().any(|section| section.rows.len() > 1);
    if sections.is_empty() || wanted.is_none() && !is_in_sections {
        return Ok(None);
    }
    let names = sections.iter().map(|section| section.name).collect_vec();
    let picked = match (wanted.take(), skipped, &tables[..]) {
        (Some(wanted), ..) => choice::one(&names, &wanted, "section"),
        (None, Some(skipped), _) if skipped >= sections[0].line => {
            Ok(sections.partition_point(|section| section.line - 1 <= skipped) - 1)
        }
        // A sample sheet may list its samples again for each program.
        (None, _, &[first, ..]) if tables.iter().map(|&at| sections[at].names()).all_equal() => Ok(first),
        (None, ..) => {
            let among = if tables.is_empty() { (0..names.len()).collect() } else { tables };
            let doubt = choice::doubt(&names, &among, "section");
            Err(format!("the file is in sections; {doubt}; or pass --section none if each line is data"))
        }
    };
    let picked = picked.map_err(|cause| text.refusal(cause))?;
    let kept = sections[picked].line + 1..sections.get(picked + 1).map_or(usize::MAX, |next| next.line);
    let note = format!(
        "only the section [{}], below line {}, is read; --section picks another",
        excerpt(names[picked]),
        sections[picked].line
    );
    let header = sections[picked].names().map(|_| sections[picked].rows[0].0);
    let lines = (1..).zip(text.content.lines());
    text.content = lines.map(|(number, line)| if kept.contains(&number) { line } else { "" }).join("\n");
    Ok(Some(Picked { header, note }))
}
