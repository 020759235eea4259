//! The top of a file that holds a whole tree: its comments, and the line that counts its formula.

use std::io::{BufRead, Read};
use std::path::Path;

use itertools::Itertools;
use qgt_encodings::Pair;
use qgt_engine::proof::{Question, Subject};

use super::Syntax;
use crate::error::{Error, Result};
use crate::formats::{notation, text};
use crate::solve::sat::Encoding;

const MEANING: &str = "`: satisfiable exactly when ";
const BUDGET: &str = " is solvable with k = ";
const EDGES: &str = "edges: ";
const HOLDS: &str = ": the first test holds ";
const EDGES_PER_LINE: usize = 16;
/// No line of a heading is longer, whatever names it holds.
const LONGEST_LINE: u64 = 1 << 24;

/// The comments, without their marks. `names` are those of a graph's vertices, if it has any.
pub fn comments(
    encoding: Encoding,
    Question { subject, budget }: &Question,
    names: &[String],
) -> Vec<String> {
    let mut comments = vec![format!("qgt `{encoding}{MEANING}{subject}{BUDGET}{budget}")];
    let Subject::Graph(edges) = subject else { return comments };
    if encoding == Encoding::Vertex && *budget > 0 {
        // The first variables are the first test. A name is quoted, since a line break would end the comment.
        let name = |vertex: u32| {
            names.get(vertex as usize).map_or(format!("vertex {vertex}"), |it| format!("{it:?}"))
        };
        let variables = (1..).zip(vertices(edges));
        comments.extend(
            variables.map(|(variable, vertex)| format!("variable {variable}{HOLDS}{}", name(vertex))),
        );
    }
    let line =
        |edges: &[Pair]| format!("{EDGES}{}", edges.iter().map(|(u, v)| format!("{u}-{v}")).format(" "));
    comments.extend(edges.chunks(EDGES_PER_LINE).map(line));
    comments
}

/// Those with an edge, rising.
fn vertices(edges: &[Pair]) -> impl Iterator<Item = u32> {
    edges.iter().flat_map(|&(u, v)| [u, v]).sorted().dedup()
}

/// What the top of a file says.
pub struct Heading {
    pub encoding: Encoding,
    pub syntax: Syntax,
    pub question: Question,
    /// Those of a graph's vertices, or none.
    pub names: Vec<String>,
    pub variables: usize,
    /// Clauses or rows.
    pub constraints: usize,
}

impl Heading {
    /// Reads up to the first constraint.
    pub fn read(path: &Path) -> Result<Heading> {
        let refusal = |cause: &str| Error::input(format!("{}: {cause}", text::name(path)));
        let (mut input, mut lines) = (text::open(path)?, Vec::new());
        loop {
            let mut line = Vec::new();
            let read = input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line);
            let length = read.map_err(|error| Error::reading(path, error))?;
            let line = String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim().to_owned();
            if length == 0 || !(line.is_empty() || line.starts_with(['c', 'p', '*', '\\'])) {
                break;
            }
            lines.push(line);
        }
        let comments = || lines.iter().filter_map(|line| line.get(1..)).map(str::trim_start);
        let Some(meaning) = comments().find_map(|comment| comment.strip_prefix("qgt `")) else {
            return Err(refusal(
                "it lacks the first comment that `qgt encode` writes; the formula comes before the model",
            ));
        };
        let Some((encoding, question)) = meaning.split_once(MEANING) else {
            return Err(refusal(
                "it describes only a first test; decode takes the encodings `vertex` and `count`",
            ));
        };
        let damaged = || refusal("its comments are not as `qgt encode` wrote them");
        let encoding =
            Encoding::named(encoding).filter(|it| matches!(it, Encoding::Vertex | Encoding::Count));
        let (encoding, (subject, budget)) = encoding.zip(question.split_once(BUDGET)).ok_or_else(damaged)?;
        let (subject, names) = if subject.starts_with("a graph") {
            let words =
                comments().filter_map(|comment| comment.strip_prefix(EDGES)).flat_map(str::split_whitespace);
            let edges: Vec<Pair> = words.map(edge).collect::<Option<_>>().ok_or_else(damaged)?;
            let names = names(&edges, comments().filter_map(|comment| Some(comment.split_once(HOLDS)?.1)));
            let graph = Subject::Graph(edges.into_iter().unique().collect());
            if graph.to_string() != subject {
                return Err(refusal(
                    "its comments do not list the edges of its graph; write it again with `qgt encode`",
                ));
            }
            (graph, names.unwrap_or_default())
        } else {
            (notation::subject(subject).map_err(|_| damaged())?, Vec::new())
        };
        let question = Question::new(subject, notation::budget(budget).map_err(|_| damaged())?);
        let counts = lines.iter().find_map(|line| counts(line));
        let (syntax, variables, constraints) =
            counts.ok_or_else(|| refusal("no line counts its variables"))?;
        Ok(Heading { encoding, syntax, question, names, variables, constraints })
    }
}

fn edge(word: &str) -> Option<Pair> {
    let (u, v) = word.split_once('-')?;
    u.parse().ok().zip(v.parse().ok()).filter(|&(u, v)| u < v && v < 1 << 24)
}

/// A name for each vertex, if each one with an edge has a quoted one. The others are called by their numbers.
fn names<'a>(edges: &[Pair], quoted: impl Iterator<Item = &'a str>) -> Option<Vec<String>> {
    let quoted: Vec<String> = quoted.map(serde_json::from_str).try_collect().ok()?;
    let mut names = (0..=vertices(edges).last()?).map(|vertex| format!("vertex {vertex}")).collect_vec();
    let is_whole = quoted.len() == vertices(edges).count();
    vertices(edges).zip(quoted).for_each(|(vertex, name)| names[vertex as usize] = name);
    is_whole.then_some(names)
}

fn counts(line: &str) -> Option<(Syntax, usize, usize)> {
    let (syntax, variables, constraints) = match line.split_whitespace().collect_vec()[..] {
        ["p", "cnf", variables, clauses] => (Syntax::Dimacs, variables, clauses),
        ["*", "#variable=", variables, "#constraint=", rows, ..] => (Syntax::Opb, variables, rows),
        _ => return None,
    };
    Some((syntax, variables.parse().ok()?, constraints.parse().ok()?))
}
