//! Formats that are text and are not read. Line by line, their markup would pass for names.

use itertools::Itertools;

/// So many lines at the top may show the format.
const TOP_LINES: usize = 20;

/// How a line at the top starts, in lower case, and the format that this shows.
const STARTS: [(&str, &str); 16] = [
    ("{\\rtf", "RTF, the rich text of TextEdit and WordPad"),
    ("<!doctype html", "HTML"),
    ("<html", "HTML"),
    ("<table", "HTML"),
    ("<graphml", "GraphML"),
    ("<?xml", "XML"),
    ("mime-version:", "a web archive (MHTML) or an e-mail"),
    ("%!ps", "PostScript"),
    ("\\documentclass", "LaTeX"),
    ("\\begin{", "LaTeX"),
    ("{| ", "a table in wiki markup"),
    ("%yaml", "YAML"),
    ("##fileformat=vcf", "VCF"),
    ("begin:vcard", "vCard"),
    ("*vertices ", "a Pajek network"),
    ("@relation ", "ARFF"),
];

/// Names the format of a text that is markup, and says what to do.
pub fn refusal(content: &str, is_items: bool) -> Option<String> {
    let lines = || content.lines().map(str::trim).filter(|line| !line.is_empty());
    let start = |line: &str| line.chars().take(200).collect::<String>().to_lowercase();
    let top = lines().take(TOP_LINES).map(start).collect_vec();
    let first = top.first()?.as_str();
    let any = |test: &dyn Fn(&str) -> bool| top.iter().any(|line| test(line));
    let by_start = STARTS.iter().find(|(start, _)| any(&|line| line.starts_with(start)));
    let closes = |mark: &str| lines().any(|line| line.trim_end_matches([',', ';']) == mark);
    let opens = |words: &[&str], mark: char| {
        any(&|line| {
            line.split([' ', mark]).next().is_some_and(|word| words.contains(&word)) && line.contains(mark)
        })
    };
    let is_bracketed = any(&|line| line.ends_with(['[', '{'])) && (closes("]") || closes("}"));
    let is_dot =
        opens(&["graph", "digraph", "strict"], '{') && (content.contains("--") || content.contains("->"));
    let rules = [
        (top.iter().any(|line| is_element(line, content)), "HTML or XML"),
        (first.starts_with("id;p") && any(&|line| line.starts_with("c;")), "SYLK"),
        (first == "table" && any(&|line| line == "vectors"), "DIF"),
        (is_dot && content.trim_end().ends_with('}'), "the DOT of Graphviz"),
        ((opens(&["graph"], '[') || any(&|line| line == "graph")) && closes("]"), "GML"),
        (is_bracketed || is_items && any(&starts_as_json), "JSON with a fault, or the code of a program"),
        (is_items && first.contains("%matrixmarket"), "a matrix in Matrix Market form"),
        (is_items && starts_with_sequence(&top), "FASTA or FASTQ"),
    ];
    let by_rule = rules.into_iter().find_map(|(applies, format)| applies.then_some(format));
    let format = by_start.map(|&(_, format)| format).or(by_rule)?;
    Some(format!(
        "this is {format}, which is not read; save the {} as CSV, plain text or .xlsx, \
         or pass --section none if each line is data",
        if is_items { "names" } else { "table" }
    ))
}

/// Whether a line starts with a tag that the text closes. `<LOD` and `<http://a>` do not.
fn is_element(line: &str, content: &str) -> bool {
    let Some(name) = line.strip_prefix('<').and_then(|rest| rest.split(['>', ' ']).next()) else {
        return false;
    };
    let is_closed = |(at, _)| {
        content[at..][2..].get(..name.len()).is_some_and(|end: &str| end.eq_ignore_ascii_case(name))
    };
    name.starts_with(char::is_alphabetic)
        && content.match_indices("</").any(|found: (usize, &str)| is_closed(found))
}

/// Whether a line starts with brackets and a string, as `["Ada"`, `{'name'` and `names = ["Ada"` do.
fn starts_as_json(line: &str) -> bool {
    let value = line.split_once([':', '=']).map_or(line, |(_, value)| value.trim_start());
    [line, value.strip_prefix('[').map_or("", |_| value)].iter().any(|text| {
        text.starts_with(['[', '{']) && text.trim_start_matches(['[', '{', ' ']).starts_with(['"', '\''])
    })
}

fn starts_with_sequence(top: &[String]) -> bool {
    matches!(top, [name, sequence, ..]
        if name.starts_with(['>', '@']) && sequence.len() > 3 && sequence.chars().all(|c| "acgtun".contains(c)))
}
