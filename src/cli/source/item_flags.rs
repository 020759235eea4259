//! `--items`, and what the user says about that file.

use std::path::PathBuf;

use crate::cli::graph_flags::table_flags::TableFlags;
use crate::error::Result;
use crate::input::items::{ItemList, Layout};

/// The flags that name the items of `play` and `export`.
#[derive(clap::Args)]
pub struct ItemFlags {
    /// Item names: one a line, a column of a CSV file or a workbook, a sample sheet, or a plate map
    #[arg(long, value_name = "FILE")]
    pub items: Option<PathBuf>,

    /// The column of --items, by heading or by number from 1; 0 takes whole lines
    #[arg(long, value_name = "HEADING", requires = "items")]
    column: Option<String>,

    /// Read no line of --items after line N
    #[arg(long, value_name = "N", requires = "items")]
    last_line: Option<usize>,

    /// The column of --items that has the wells, by heading or by number, or `none` [default: detected]
    #[arg(long, value_name = "HEADING", requires = "items")]
    wells: Option<String>,

    /// The column of --items that names the plates, by heading or by number, or `none` [default: detected]
    #[arg(long, value_name = "HEADING", requires = "items")]
    plate_column: Option<String>,

    /// The plate map of --items that has the samples, by name or by number, or `all`; may be repeated
    #[arg(long, value_name = "NAME", requires = "items", conflicts_with = "column")]
    grid: Vec<String>,

    /// Take every cell of --items for a well, though the row letters or column numbers are missing
    #[arg(long, requires = "items", conflicts_with = "column")]
    plate_map: bool,

    /// Leave out the items of this name, such as blanks and controls; may be repeated
    #[arg(long, value_name = "NAME", requires = "items", allow_hyphen_values = true)]
    empty: Vec<String>,

    /// Read this name as an item, though it looks like a total or a failed read; may be repeated
    #[arg(long, value_name = "NAME", requires = "items", allow_hyphen_values = true)]
    keep: Vec<String>,

    /// Accept item names that differ only in letter case or the like
    #[arg(long, requires = "items")]
    exact_names: bool,

    #[command(flatten)]
    table: TableFlags,
}

impl ItemFlags {
    /// The list, if there is one.
    pub fn read(&self) -> Result<Option<ItemList>> {
        let layout = Layout {
            dialect: self.table.dialect(),
            last_line: self.last_line,
            column: self.column.clone(),
            wells: self.wells.clone(),
            plate_column: self.plate_column.clone(),
            grids: self.grid.clone(),
            keep: self.keep.clone(),
            is_plate_map: self.plate_map,
            empty: self.empty.clone(),
            exact_names: self.exact_names,
        };
        self.items.as_ref().map(|path| self.table.read(path)?.items(&layout)).transpose()
    }
}
