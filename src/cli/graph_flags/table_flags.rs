//! What the user says about how a table is written, in place of what would be detected.

use std::path::Path;

use crate::error::Result;
use crate::formats::code_page::CodePage;
use crate::formats::text::Text;
use crate::input::table::{Dialect, Hash, Separator};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum HashName {
    /// A name, such as a hashtag
    Names,
    /// The start of a comment
    Comments,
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
}

impl TableFlags {
    /// The text of a file, or of standard input for `-`.
    pub fn read(&self, path: &Path) -> Result<Text> {
        Text::read_in(path, self.code_page)
    }

    /// The same for the reader.
    pub fn dialect(&self) -> Dialect {
        let hash = self.hash.map(|name| match name {
            HashName::Names => Hash::Names,
            HashName::Comments => Hash::Comments,
        });
        Dialect { skip_lines: self.skip_lines, separator: self.separator, hash }
    }
}
