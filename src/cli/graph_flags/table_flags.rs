//! What the user says about how a table is written, in place of what would be detected.

use std::path::Path;

use crate::error::Result;
use crate::formats::code_page::CodePage;
use crate::input::document::{Choices, Document};
use crate::input::table::{Dialect, Hash, Separator};
use crate::input::workbook::HiddenRows;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum HashName {
    /// A name, such as a hashtag
    Names,
    /// The start of a comment
    Comments,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum HiddenName {
    /// They count as the others do
    Read,
    /// They are left out
    Skip,
}

/// The flags of every command that reads a table.
#[derive(Clone, Debug, clap::Args)]
pub struct TableFlags {
    /// Skip exactly the first N lines of the table or graph, and take nothing else for a title or header
    #[arg(long, value_name = "N")]
    skip_lines: Option<usize>,
    /// What stands between cells: tab, comma, semicolon, bar, blank, none or a character [default: detected]
    #[arg(long, value_name = "NAME")]
    separator: Option<Separator>,
    /// What `#word` is at the start of a line [default: detected]
    #[arg(long, value_name = "WHAT", ignore_case = true)]
    hash: Option<HashName>,
    /// The code page of a file that is not Unicode, such as 1250 or shift_jis [default: 1252]
    #[arg(long, value_name = "NAME")]
    code_page: Option<CodePage>,
    /// The sheet of an .xlsx or .ods workbook, by name or by number from 1 [default: the only visible one]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// What to do with the hidden rows of that sheet [default: stop]
    #[arg(long, value_name = "WHAT", ignore_case = true)]
    hidden_rows: Option<HiddenName>,
    /// The section of a sample sheet, or the list or table in JSON or Markdown, by name or by number from 1;
    /// `none` reads the file as plain lines [default: detected]
    #[arg(long, value_name = "NAME")]
    section: Option<String>,
}

impl TableFlags {
    /// A file, or standard input for `-`.
    pub fn read(&self, path: &Path) -> Result<Document> {
        let hidden_rows = self.hidden_rows.map(|name| match name {
            HiddenName::Read => HiddenRows::Read,
            HiddenName::Skip => HiddenRows::Skip,
        });
        let (sheet, section) = (self.sheet.clone(), self.section.clone());
        Document::read(path, &Choices { code_page: self.code_page, sheet, hidden_rows, section })
    }

    /// What is said of its table.
    pub fn dialect(&self) -> Dialect {
        let hash = self.hash.map(|name| match name {
            HashName::Names => Hash::Names,
            HashName::Comments => Hash::Comments,
        });
        Dialect { skip_lines: self.skip_lines, separator: self.separator, hash }
    }
}
