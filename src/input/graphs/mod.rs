//! Graph files: edge lists, DIMACS, Matrix Market, graph6 and sparse6.

mod dimacs;
mod edge_list;
mod matrix_market;
mod nauty;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use qgt_engine::proof::Subject;

use crate::error::{Error, Result};
use crate::formats::text::Text;
use crate::formats::words::excerpt;
use crate::input::queries::{ListedQuestion, Questions};
use crate::input::table::{Dialect, note_on_lines, title_note};

/// The most edges of a graph file. Its certificate then keeps within the longest line that a checker reads.
pub const MAX_EDGES: usize = 1_000_000;
/// The most bytes of all the vertex names. With every byte escaped, they still fit on that line.
pub const MAX_NAME_BYTES: usize = 16 << 20;

/// The formats of graph files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Two vertex names a line
    Edges,
    /// `p edge N M`, then `e U V` lines
    Dimacs,
    /// graph6 or sparse6, one graph a line
    Graph6,
}

/// What the rows and columns of a matrix are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matrix {
    /// Row 1 and column 1 are one vertex
    Adjacency,
    /// The rows are one shore, and the columns the other
    Bipartite,
}

/// What the user says about a file, in place of what would be detected.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The format of the graph file [default: detected]
    pub graph_format: Option<Format>,
    /// The lines to skip, and how an edge list is written
    pub dialect: Dialect,
    /// The two columns of an edge list that hold the vertices, counted from 0
    pub columns: Option<[usize; 2]>,
    /// How to read a Matrix Market file [default: detected]
    pub matrix: Option<Matrix>,
    /// Accept vertex names that differ only in letter case or the like
    pub exact_names: bool,
}

/// A simple graph with named vertices, each of which has an edge.
#[derive(Debug, Default)]
pub struct NamedGraph {
    /// The names of the vertices, in the order in which they first appear.
    pub names: Vec<String>,
    /// Each is two places in `names`, the lower first.
    pub edges: Vec<(u32, u32)>,
    /// What was skipped or merged, for the user to see.
    pub notes: Vec<String>,
}

impl NamedGraph {
    /// The graph as a subject.
    pub fn subject(&self) -> Subject {
        Subject::Graph(self.edges.clone()).canonical()
    }
}

/// What a graph file holds.
pub enum Graphs {
    /// One graph.
    One(NamedGraph),
    /// Several codes of nauty. Each is a question with no budget, whose vertices keep the code's order.
    Stream(Questions),
}

type Line<'a> = (usize, &'a str);

impl Graphs {
    /// The graph of a file that must hold one.
    pub fn into_one(self, file: &str) -> Result<NamedGraph> {
        match self {
            Graphs::One(graph) => Ok(graph),
            Graphs::Stream(stream) => {
                let line = stream.listed[1].line;
                Err(Error::input(format!("{file}, line {line}: a second graph: give one graph a file")))
            }
        }
    }
}

/// Reads a text that must hold one graph.
#[cfg(test)]
pub fn read(text: &Text, layout: &Layout) -> Result<NamedGraph> {
    read_all(text, layout)?.into_one(&text.name)
}

/// Reads a file of one graph or of many.
pub fn read_all(text: &Text, layout: &Layout) -> Result<Graphs> {
    // Neither DIMACS nor a code can start with these marks. An edge list decides on its own comments.
    let is_comment = |line: &str| bare(line).starts_with(['#', '%']) || line.starts_with("```");
    let lines = (1..).zip(text.content.lines()).skip(layout.dialect.skip_lines.unwrap_or(0));
    let (comments, lines): (Vec<Line>, Vec<Line>) =
        lines.filter(|(_, line)| !bare(line).is_empty()).partition(|(_, line)| is_comment(line));
    let comments: Vec<usize> = comments.into_iter().map(|(number, _)| number).collect();
    let mut notes = Vec::from_iter(text.assumption.clone());
    notes.extend(note_on_lines(&comments, "skipped as comments"));
    let is_table = layout.dialect.separator.is_some().then_some(Format::Edges);
    let mut builder = Builder::default();
    // Below its line of sizes, a sparse matrix is an edge list to a user who has skipped so far.
    let skipped = layout.dialect.skip_lines.unwrap_or(0);
    if let Some(banner) =
        matrix_market::banner(text).filter(|banner| skipped < matrix_market::size_line(text, banner.0))
    {
        if layout.columns.is_some_and(|columns| columns != [0, 1] && columns != [1, 0]) {
            return Err(text.error(banner.0, "this is a Matrix Market file, which needs no --columns"));
        }
        let (titles, lines) = lines.split_at(lines.partition_point(|&(number, _)| number < banner.0));
        notes.extend(titles.iter().map(|&(number, line)| title_note(number, line)));
        notes.extend(matrix_market::read(text, banner, lines, layout.matrix, &mut builder)?);
        return Ok(Graphs::One(builder.finish(notes)));
    } else if layout.matrix.is_some() {
        return Err(text.refusal("--matrix needs a Matrix Market file, with its line `%%MatrixMarket`"));
    }
    match layout.graph_format.or(is_table).unwrap_or_else(|| detect(&lines)) {
        Format::Edges => return edge_list::read(text, layout).map(Graphs::One),
        Format::Dimacs => dimacs::read(text, &lines, &mut builder, &mut notes)?,
        Format::Graph6 => match nauty::codes(text, &lines, &mut notes)?[..] {
            [(line, code)] => {
                for (u, v) in nauty::edges(code).map_err(|cause| text.error(line, cause))? {
                    builder.add_edge(text, line, [&u.to_string(), &v.to_string()])?;
                }
            }
            ref codes => return Ok(Graphs::Stream(stream(codes, notes))),
        },
    }
    Ok(Graphs::One(builder.finish(notes)))
}

fn stream(codes: &[Line], notes: Vec<String>) -> Questions {
    let question =
        |&(line, code): &Line| ListedQuestion { line, state: code.to_owned(), budget: None, verdict: None };
    let subject = |code: &str| {
        let mut edges = nauty::edges(code).expect("the codes of a stream were decoded when it was read");
        edges.sort_unstable();
        edges.dedup();
        // A graph has no vertex without an edge, so the numbers close up.
        let vertices = edges.iter().flat_map(|&(u, v)| [u, v]).sorted_unstable().dedup().collect_vec();
        let number = |vertex| vertices.partition_point(|&other| other < vertex) as u32;
        Subject::Graph(edges.into_iter().map(|(u, v)| (number(u), number(v))).collect())
    };
    Questions { listed: codes.iter().map(question).collect(), notes, subject }
}

/// No valid edge list has a DIMACS problem line, or ends with a line of one field.
fn detect(lines: &[Line]) -> Format {
    if lines.iter().any(|(_, line)| dimacs::is_problem_line(line)) {
        Format::Dimacs
    } else if nauty::is_likely(lines) {
        Format::Graph6
    } else {
        Format::Edges
    }
}

fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '"')
}

/// A line without the empty cells and quotes that a spreadsheet puts around it.
fn bare(line: &str) -> &str {
    line.trim_matches(is_padding)
}

/// Numbers the vertices in the order that they appear.
#[derive(Default)]
struct Builder {
    graph: NamedGraph,
    vertices: HashMap<String, u32>,
    edges: HashSet<(u32, u32)>,
    name_bytes: usize,
    /// The lines that repeat an edge.
    repeats: Vec<usize>,
}

impl Builder {
    fn add_edge(&mut self, text: &Text, line: usize, ends: [&str; 2]) -> Result<()> {
        if ends[0] == ends[1] {
            let cause = format!("a loop at `{}`: a pair needs two different vertices", excerpt(ends[0]));
            return Err(text.error(line, cause));
        }
        let [u, v] = ends.map(|name| self.vertex(name));
        let edge = (u.min(v), u.max(v));
        if self.edges.insert(edge) {
            self.graph.edges.push(edge);
        } else if self.repeats.last() != Some(&line) {
            self.repeats.push(line);
        }
        if self.edges.len() > MAX_EDGES {
            return Err(text.error(line, format!("a graph has at most {MAX_EDGES} edges")));
        } else if self.name_bytes > MAX_NAME_BYTES {
            let cause = format!(
                "the names of all the vertices take at most {} MiB; shorten them",
                MAX_NAME_BYTES >> 20
            );
            return Err(text.error(line, cause));
        }
        Ok(())
    }

    fn vertex(&mut self, name: &str) -> u32 {
        self.vertices.get(name).copied().unwrap_or_else(|| {
            self.name_bytes += name.len();
            self.graph.names.push(name.to_owned());
            *self.vertices.entry(name.to_owned()).or_insert(self.graph.names.len() as u32 - 1)
        })
    }

    /// The graph, with these notes before its own.
    fn finish(self, mut notes: Vec<String>) -> NamedGraph {
        notes.extend(note_on_lines(&self.repeats, "a repeated edge counts once"));
        NamedGraph { notes, ..self.graph }
    }
}

/// A line of graph6 or sparse6 as a stream of one graph, whose vertices are numbered as in a longer stream.
pub fn one_code(number: usize, line: &str) -> Result<Questions, String> {
    let code = nauty::code_of(line);
    nauty::edges(code).map(|_| stream(&[(number, code)], Vec::new()))
}
