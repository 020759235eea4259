//! The one place that turns a file that a person saved into lines of text.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::string::FromUtf8Error;

use super::code_page::CodePage;
use super::unpack::{Unpacked, unpack};
use super::words::excerpt;
use crate::error::{Error, Result};

/// The most text in a file, after decompression.
pub const MAX_FILE_BYTES: u64 = 256 << 20;
/// The longest line.
pub const MAX_LINE_BYTES: usize = 16 << 20;

/// Decoded text, with `\n` line ends and no byte-order mark.
#[derive(Clone, Debug)]
pub struct Text {
    /// The file's name, for messages.
    pub name: String,
    /// The whole text.
    pub content: String,
    /// Says which code page was assumed, if one was.
    pub assumption: Option<String>,
}

/// Opens a file, or standard input for `-`. The bytes are as they are stored: [`unpack`] makes text of them.
pub fn open(path: &Path) -> Result<Box<dyn BufRead + Send>> {
    if path == Path::new("-") {
        return Ok(Box::new(BufReader::new(io::stdin())));
    }
    if path.is_dir() {
        return Err(Error::unreadable(path, "it is a directory"));
    }
    let file = File::open(path).map_err(|error| Error::reading(path, error))?;
    Ok(Box::new(BufReader::with_capacity(1 << 16, file)))
}

/// The bytes of a file, or of standard input for `-`.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.read_to_end(&mut bytes).map_err(|error| Error::reading(path, error))?;
    Ok(bytes)
}

/// What messages call the input at `path`.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".to_owned() } else { path.display().to_string() }
}

impl Text {
    /// Reads a file, or standard input for `-`. Text that is not Unicode is taken for Windows-1252.
    pub fn read(path: &Path) -> Result<Text> {
        Text::from_reader(&name(path), open(path)?)
    }

    /// Reads a stream as [`Text::read`] reads a file.
    pub fn from_reader(name: &str, reader: impl Read) -> Result<Text> {
        Text::from_stream(name, reader, None)
    }

    /// Reads bytes as [`Text::read`] reads a file.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Text> {
        Text::from_reader(name, bytes)
    }

    /// Reads a stream in the code page that the user named. A byte-order mark overrules it.
    pub fn from_stream(name: &str, stream: impl Read, code_page: Option<CodePage>) -> Result<Text> {
        let mut text = Text { name: name.to_owned(), content: String::new(), assumption: None };
        let Unpacked { bytes, is_unicode } =
            unpack(stream).map_err(|error| Error::reading(Path::new(name), error))?;
        let bytes = text.collect(bytes)?;
        text.content = match if is_unicode { Some(CodePage::UTF_8) } else { code_page } {
            Some(code_page) => code_page.decode(&bytes).map_err(|before| {
                text.error_after(before.as_bytes(), format!("this is not valid {} text", code_page.name()))
            })?,
            None => String::from_utf8(bytes).or_else(|error| text.assume_code_page(error))?,
        };
        // Ctrl-Z ends a DOS file. A mark can also sit inside a file that was joined from several.
        text.content.truncate(text.content.trim_end_matches('\x1a').len());
        for (from, to) in [("\r\n", "\n"), ("\r", "\n"), ("\u{feff}", "")] {
            if text.content.contains(from) {
                text.content = text.content.replace(from, to);
            }
        }
        match text.content.lines().position(|line| line.len() > MAX_LINE_BYTES) {
            Some(index) => {
                Err(text.error(index + 1, format!("a line is at most {} MiB", MAX_LINE_BYTES >> 20)))
            }
            None => Ok(text),
        }
    }

    /// All the bytes. Binary data is refused as soon as it shows, since it may have no end.
    fn collect(&self, mut stream: impl Read) -> Result<Vec<u8>> {
        const STRIDE: u64 = 1 << 20;
        let mut bytes = Vec::new();
        loop {
            let start = bytes.len();
            let read = stream.by_ref().take(STRIDE).read_to_end(&mut bytes);
            let read = read.map_err(|error| self.error_after(&bytes, error))?;
            if bytes[start..].contains(&0) {
                let before = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
                return Err(self.error_after(before, "this is binary data, not text; save the file as UTF-8"));
            } else if bytes.len() as u64 > MAX_FILE_BYTES {
                return Err(self.refusal(format!("a text file is at most {} MiB", MAX_FILE_BYTES >> 20)));
            } else if (read as u64) < STRIDE {
                return Ok(bytes);
            }
        }
    }

    /// Reads bytes that are not UTF-8 as Windows-1252, and records that. Refuses those that speak against it.
    fn assume_code_page(&mut self, error: FromUtf8Error) -> Result<String> {
        let (bytes, before) = (error.as_bytes(), &error.as_bytes()[..error.utf8_error().valid_up_to()]);
        // Accented letters almost never form a UTF-8 sequence by chance, and five bytes have no character.
        let is_partly_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
        let decoded = CodePage::WINDOWS_1252.decode(bytes).ok();
        let Some(content) =
            decoded.filter(|text| !is_partly_utf8 && !text.contains(|c| ('\u{80}'..'\u{a0}').contains(&c)))
        else {
            let cause = "this is not valid UTF-8, and the file does not look like Windows-1252; \
                         save it as UTF-8, or name its code page with --code-page";
            return Err(self.error_after(before, cause));
        };
        let sample = content.split(['\n', '\r']).find(|line| !line.is_ascii()).unwrap_or_default();
        self.assumption = Some(format!(
            "the file is not UTF-8, and is read as Windows-1252: line {} is `{}`; --code-page names another",
            line_after(before),
            excerpt(sample.trim())
        ));
        Ok(content)
    }

    fn error_after(&self, before: &[u8], cause: impl Display) -> Error {
        self.error(line_after(before), cause)
    }

    /// The lines that are not blank, trimmed, with their numbers from 1.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.content.lines().map(str::trim)).filter(|(_, line)| !line.is_empty())
    }

    /// Bad input in this file as a whole.
    pub fn refusal(&self, cause: impl Display) -> Error {
        Error::input(format!("{}: {cause}", self.name))
    }

    /// Bad input at a line of this file.
    pub fn error(&self, line: usize, cause: impl Display) -> Error {
        Error::input(format!("{}, line {line}: {cause}", self.name))
    }
}

/// The number of the line in which these first bytes of a file end.
fn line_after(before: &[u8]) -> usize {
    let count = |end| before.iter().filter(|&&byte| byte == end).count();
    1 + count(b'\n').max(count(b'\r'))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::mutations::seeded;

    fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(order).collect()
    }

    #[test]
    fn marks_encodings_and_line_ends_do_not_matter() {
        let (plain, marked) = ("Zoë\r\nK5\r\n", "\u{feff}Zoë\rK5\n");
        let in_utf16 =
            [plain, marked].map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
        for bytes in [plain.into(), marked.into()].iter().chain(in_utf16.as_flattened()) {
            assert_eq!(Text::decode("list", bytes).unwrap().content, "Zoë\nK5\n", "{bytes:?}");
        }
    }

    #[test]
    fn what_is_not_text_is_refused_with_its_cause() {
        for (bytes, cause) in [
            (&b"Jos\xc3\xa9\nZo\xeb\n"[..], "list, line 2: this is not valid UTF-8"),
            (b"Ann\nM\x81ller\n", "name its code page with --code-page"),
            (b"\xef\xbb\xbfAnn\nZo\xeb\n", "list, line 2: this is not valid UTF-8"),
            (b"PK\x03\x04", "spreadsheet workbook"),
            (b"\xff\xfe\0\0K\0\0\0", "UTF-32"),
            (b"K5 3\nK6 3\nK7 3\n\0\0", "line 4: this is binary data"),
            (&vec![b'1'; MAX_LINE_BYTES + 1], "line 1: a line is at most 16 MiB"),
        ] {
            let error = Text::decode("list", bytes).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn a_code_page_is_assumed_with_a_notice_or_named() {
        let assumed = Text::decode("list", b"Ann\r\nJos\xe9 \x80\r\n").unwrap();
        assert_eq!(assumed.content, "Ann\nJosé €\n");
        assert!(assumed.assumption.unwrap().contains("Windows-1252: line 2 is `José €`"));
        for (label, bytes, expected) in [
            ("1250", &b"\xa3ucja"[..], "Łucja"),
            ("CP1251", b"\xdf\xed\xe0", "Яна"),
            ("cp932", b"\x93\x63\x92\x86", "田中"),
            ("MacRoman", b"Jos\x8e", "José"),
            ("1250", "\u{feff}Zoë".as_bytes(), "Zoë"),
        ] {
            let named = Text::from_stream("list", bytes, Some(label.parse().unwrap())).unwrap();
            assert_eq!((named.content.as_str(), named.assumption), (expected, None));
        }
        assert!("437".parse::<CodePage>().is_err());
    }

    #[test]
    fn endless_binary_data_is_refused() {
        let error = Text::from_reader("zeros", io::repeat(0)).unwrap_err().to_string();
        assert!(error.starts_with("zeros, line 1: this is binary data"), "{error}");
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn any_bytes_give_clean_text_or_bad_input(bytes in prop::collection::vec(any::<u8>(), 0..8)) {
            match Text::decode("noise", &bytes) {
                Ok(text) => prop_assert_eq!(text.content.find(['\r', '\0', '\u{feff}']), None),
                Err(error) => prop_assert!(matches!(error, Error::Input(_))),
            }
        }
    }
}
