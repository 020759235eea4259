//! What the user says about a graph file or a batch, in place of what would be detected.

pub mod table_flags;

use std::path::Path;

use self::table_flags::TableFlags;
use crate::error::{Error, Result};
use crate::input::graphs::{self, Format, Graphs, Layout, Matrix};
use crate::input::queries::{self, Questions};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum FormatName {
    /// Two vertex names a line
    Edges,
    /// `p edge N M`, then `e U V` lines
    Dimacs,
    /// nauty's graph6 or sparse6, one graph a line
    #[value(alias = "sparse6")]
    Graph6,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum MatrixName {
    /// Row 1 and column 1 are one vertex
    Adjacency,
    /// The rows are one shore, and the columns the other
    Bipartite,
}

/// One column or two different ones, from 0.
#[derive(Clone, Debug)]
struct Columns(Vec<usize>);

/// The flags that go with `--graph` and `--batch`.
#[derive(Clone, Debug, clap::Args)]
pub struct GraphFlags {
    /// The format of the graph file [default: detected]
    #[arg(long, value_name = "FORMAT", requires = "graph", ignore_case = true)]
    graph_format: Option<FormatName>,
    /// The columns of the two vertices in an edge list, or of the state and the budget in a batch, from 1
    #[arg(long, value_name = "A,B", value_parser = columns)]
    columns: Option<Columns>,
    /// What the rows and columns of a Matrix Market file are [default: detected]
    #[arg(long, value_name = "KIND", requires = "graph", ignore_case = true)]
    matrix: Option<MatrixName>,
    /// Accept vertex names that differ only in letter case or the like
    #[arg(long, requires = "graph")]
    exact_names: bool,
    #[command(flatten)]
    table: TableFlags,
}

impl GraphFlags {
    /// Reads a file of one graph or of many.
    pub fn read(&self, path: &Path) -> Result<Graphs> {
        self.table.read(path)?.graphs(&self.layout()?)
    }

    /// Reads a file that must hold one graph.
    pub fn read_one(&self, path: &Path) -> Result<graphs::NamedGraph> {
        self.table.read(path)?.graph(&self.layout()?)
    }

    /// Reads a list of queries.
    pub fn read_batch(&self, path: &Path) -> Result<Questions> {
        let columns = self.columns.clone().map_or(Vec::new(), |Columns(columns)| columns);
        let layout = queries::Layout { dialect: self.table.dialect(), columns, is_suite: false };
        self.table.read(path)?.queries(&layout)
    }

    fn layout(&self) -> Result<Layout> {
        let graph_format = self.graph_format.map(|name| match name {
            FormatName::Edges => Format::Edges,
            FormatName::Dimacs => Format::Dimacs,
            FormatName::Graph6 => Format::Graph6,
        });
        let columns = self.columns.as_ref().map(|Columns(columns)| columns[..].try_into()).transpose();
        let columns = columns.map_err(|_| Error::input(format!("--columns: {TWO_COLUMNS}")))?;
        let matrix = self.matrix.map(|name| match name {
            MatrixName::Adjacency => Matrix::Adjacency,
            MatrixName::Bipartite => Matrix::Bipartite,
        });
        Ok(Layout {
            graph_format,
            dialect: self.table.dialect(),
            columns,
            matrix,
            exact_names: self.exact_names,
        })
    }
}

const TWO_COLUMNS: &str = "give two different columns, such as 1,2";

fn columns(text: &str) -> Result<Columns, &'static str> {
    let index = |text: &str| text.trim().parse::<usize>().ok()?.checked_sub(1);
    match text.split(',').map(index).collect::<Option<Vec<usize>>>() {
        Some(columns) if columns.len() == 1 || columns.len() == 2 && columns[0] != columns[1] => {
            Ok(Columns(columns))
        }
        _ => Err(TWO_COLUMNS),
    }
}
