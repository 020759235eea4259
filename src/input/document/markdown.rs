//! Markdown: a table, or a list with bullets or numbers. Each row keeps the number of its line.

use std::ops::Range;

use itertools::Itertools;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::Extract;
use crate::error::Result;
use crate::formats::text::Text;
use crate::input::choice;
use crate::input::grid::Grid;
use crate::input::table::note_on_lines;

/// A longer text is not taken for Markdown, whose parser holds all of it as a tree.
const MAX_BYTES: usize = 16 << 20;

/// A table or a list.
#[derive(Default)]
struct Block {
    /// The heading above it.
    name: String,
    is_table: bool,
    /// Its place in the text.
    bytes: Range<usize>,
    /// The cells of each row, after the number of its line from 0.
    rows: Vec<(usize, Vec<String>)>,
    /// The first row that cannot be read, and why.
    fault: Option<(usize, &'static str)>,
}

/// The table or list of a text that has one. `section` is taken if it does.
pub fn read(
    text: &Text,
    section: &mut Option<String>,
    skipped: usize,
    has_lists: bool,
) -> Result<Option<Extract>> {
    let has_marks = |line: &str| is_table_rule(line) || has_lists && has_bullet(line);
    if text.content.len() > MAX_BYTES || !text.content.lines().any(has_marks) {
        return Ok(None);
    }
    // What is copied from a page may come in its fence.
    let content = text.content.lines().map(|line| if line.starts_with("```") { "" } else { line }).join("\n");
    let mut blocks = blocks(&content);
    blocks.retain(|block| block.rows.last().is_some_and(|&(line, _)| line >= skipped));
    if blocks.iter().any(|block| block.is_table) {
        blocks.retain(|block| block.is_table || section.is_some());
    } else if !has_lists || section.is_none() && !is_mostly_lists(&content, &blocks) {
        return Ok(None);
    }
    let names = blocks.iter().map(|block| &block.name).collect_vec();
    let picked = match (section.take(), blocks.len()) {
        (Some(wanted), _) => choice::one(&names, &wanted, "section"),
        (None, 1) => Ok(0),
        (None, count) => {
            let doubt = choice::doubt(&names, &(0..count).collect_vec(), "section");
            Err(format!("this is Markdown with several tables or lists; {doubt}"))
        }
    };
    let block = &blocks[picked.map_err(|cause| text.refusal(cause))?];
    if let Some((line, fault)) = block.fault {
        return Err(text.error(line + 1, fault));
    } else if !block.is_table && block.rows.iter().all(|(_, cells)| cells.concat().contains(": ")) {
        return Err(text.refusal("this looks like YAML, which is not read; save the names as CSV or JSON"));
    }
    let mut grid = Grid::default();
    for (line, cells) in &block.rows {
        let put = |(column, cell): (usize, &String)| grid.put(*line, column, cell);
        cells.iter().enumerate().try_for_each(put).map_err(|cause| text.error(line + 1, cause))?;
    }
    let (kind, first) = (if block.is_table { "table" } else { "list" }, block.rows[0].0);
    let mut notes =
        vec![format!("line {} starts a Markdown {kind}; --section none reads its marks too", first + 1)];
    let outside =
        lines_outside(&content, std::slice::from_ref(block)).map(|(line, _)| line + 1).collect_vec();
    notes.extend(note_on_lines(&outside, format!("outside the {kind}, and not read")));
    Ok(Some(Extract { grid, top: Some(first + usize::from(block.is_table)), notes }))
}

/// A name or two may start with a dash, and an instrument may put stars before the settings above its table.
fn is_mostly_lists(content: &str, lists: &[Block]) -> bool {
    let entries =
        lists.iter().flat_map(|list| &list.rows).filter(|(_, cells)| !cells.concat().is_empty()).count();
    let is_row = |line: &str| {
        line.trim().contains(['\t', ';']) || line.replace(", ", "").trim_end_matches(',').contains(',')
    };
    let is_other =
        |line: &&str| line.contains(char::is_alphanumeric) && !line.starts_with('#') && !has_bullet(line);
    let others = content.lines().filter(is_other).collect_vec();
    entries >= 2
        && entries
            > others.iter().filter(|line| !line.starts_with(' ') && !line.ends_with([':', '.'])).count()
        && !others.into_iter().any(is_row)
}

/// Whether a line is such as `|---|:-:|`.
fn is_table_rule(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: \t".contains(c))
}

fn has_bullet(line: &str) -> bool {
    let line = line.trim_start();
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let marks: &[char] = if after_number.len() < line.len() { &['.', ')'] } else { &['-', '*', '+'] };
    after_number.strip_prefix(marks).is_some_and(|rest| rest.starts_with([' ', '\t']))
}

/// The lines that hold something and are in none of the blocks, with their numbers from 0.
fn lines_outside<'c>(content: &'c str, blocks: &[Block]) -> impl Iterator<Item = (usize, &'c str)> {
    let mut end = 0;
    content.split('\n').enumerate().filter(move |(_, line)| {
        let start = end;
        end += line.len() + 1;
        let next = blocks.get(blocks.partition_point(|block| block.bytes.end <= start));
        !line.trim().is_empty() && next.is_none_or(|block| block.bytes.start >= end)
    })
}

fn blocks(content: &str) -> Vec<Block> {
    let breaks = content.match_indices('\n').map(|(at, _)| at).collect_vec();
    let line_of = |at: usize| breaks.partition_point(|&end| end < at);
    let (mut blocks, mut heading, mut words) = (Vec::new(), String::new(), String::new());
    // The block in hand, how many lists and tables are open, and where the last cell ended.
    let (mut block, mut depth, mut cell_end) = (Block::default(), 0, 0);
    for (event, bytes) in
        Parser::new_ext(content, Options::ENABLE_TABLES | Options::ENABLE_TASKLISTS).into_offset_iter()
    {
        let line = line_of(bytes.start);
        let mut fault = None;
        match event {
            Event::Start(tag @ (Tag::Table(_) | Tag::List(_))) => {
                depth += 1;
                if depth == 1 {
                    let is_table = matches!(tag, Tag::Table(_));
                    block = Block { name: heading.clone(), is_table, bytes, ..Block::default() };
                } else {
                    fault = Some((line, "a list inside a list, as Markdown and YAML have, is not read"));
                }
            }
            Event::End(TagEnd::Table | TagEnd::List(_)) => {
                depth -= 1;
                blocks.extend((depth == 0).then(|| std::mem::take(&mut block)));
            }
            Event::Start(Tag::TableHead | Tag::TableRow) => block.rows.push((line, Vec::new())),
            Event::Start(Tag::Item) => {
                block.rows.push((line, Vec::new()));
                words.clear();
                let is_long = content[bytes].trim().contains('\n');
                fault = is_long
                    .then_some((line, "this entry of a Markdown or YAML list runs on over the next line"));
            }
            Event::Start(Tag::TableCell | Tag::Heading { .. }) => words.clear(),
            Event::End(TagEnd::Heading(_)) if depth == 0 => heading = words.chars().take(200).collect(),
            Event::End(TagEnd::TableCell | TagEnd::Item) => {
                cell_end = bytes.end;
                block
                    .rows
                    .last_mut()
                    .into_iter()
                    .for_each(|(_, cells)| cells.push(std::mem::take(&mut words)));
            }
            // The parser drops the cells that have no heading.
            Event::End(TagEnd::TableRow) => {
                let is_wide =
                    content.get(cell_end..bytes.end).is_some_and(|rest| rest.contains(char::is_alphanumeric));
                fault = is_wide
                    .then_some((line, "this row has more cells than the header; write `\\|` in a name"));
            }
            Event::InlineHtml(tag) if tag.starts_with("<br") => words.push(' '),
            Event::Text(piece) | Event::Code(piece) | Event::InlineHtml(piece) | Event::Html(piece) => {
                words += &piece
            }
            Event::Start(Tag::BlockQuote(_) | Tag::CodeBlock(_)) if depth > 0 => {
                fault = Some((line, "this entry of a Markdown list is more than a name"));
            }
            _ => {}
        }
        block.fault = block.fault.or(fault);
    }
    blocks
}
