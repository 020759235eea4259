//! The ZIP archive of XML files that a workbook is.

use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read};

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use crate::formats::text::MAX_FILE_BYTES;
use crate::formats::words::excerpt;

/// How a ZIP archive starts.
pub const SIGNATURE: &[u8] = b"PK\x03\x04";

/// An archive that is known to unpack within [`MAX_FILE_BYTES`].
pub(super) struct Package<'a>(ZipArchive<Cursor<&'a [u8]>>);

/// A step through an XML file. Names lack their prefixes, and `<a/>` opens and closes.
pub(super) enum Node<'n> {
    Open(&'n str, &'n BytesStart<'n>),
    Text(&'n str),
    Close(&'n str),
}

/// The message for a fault in the file itself.
pub(super) fn damaged(cause: impl Display) -> String {
    format!("the workbook is damaged: {}", excerpt(&cause.to_string()))
}

impl<'a> Package<'a> {
    /// Unpacks every part once without keeping it, since the sizes that an archive states may be false.
    pub fn open(bytes: &'a [u8]) -> Result<Package<'a>, String> {
        let too_large = || format!("a workbook is at most {} MiB, packed or unpacked", MAX_FILE_BYTES >> 20);
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(too_large());
        }
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut room = MAX_FILE_BYTES;
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(damaged)?;
            let stated = part.size();
            room = room.checked_sub(stated).ok_or_else(too_large)?;
            if io::copy(&mut part.take(stated + 1), &mut io::sink()).map_err(damaged)? > stated {
                return Err(damaged("a part is larger than it says"));
            }
        }
        Ok(Package(archive))
    }

    /// The names of the parts, each with its index.
    pub fn names(&self) -> impl Iterator<Item = (usize, String)> {
        let name =
            |index| Some((index, self.0.name_for_index(index)?.ok()?.replace('\\', "/").to_lowercase()));
        (0..self.0.len()).filter_map(name)
    }

    /// The index of a part. Letter case and the kind of slash do not matter.
    pub fn find(&self, name: &str) -> Option<usize> {
        let name = name.to_lowercase();
        self.names().find(|(_, other)| *other == name).map(|(index, _)| index)
    }

    /// The start of a part, or nothing if there is no such part.
    pub fn start_of(&mut self, name: &str) -> Result<String, String> {
        let mut start = Vec::new();
        if let Some(index) = self.find(name) {
            self.0.by_index(index).map_err(damaged)?.take(200).read_to_end(&mut start).map_err(damaged)?;
        }
        Ok(String::from_utf8_lossy(&start).into_owned())
    }

    /// Passes each node of a part to `visit`, up to the first error.
    pub fn walk(
        &mut self,
        name: &str,
        mut visit: impl FnMut(Node) -> Result<(), String>,
    ) -> Result<(), String> {
        let index = self.find(name).ok_or_else(|| damaged(format!("it lacks {name}")))?;
        let mut reader = Reader::from_reader(BufReader::new(self.0.by_index(index).map_err(damaged)?));
        reader.config_mut().expand_empty_elements = true;
        let (mut buffer, mut depth) = (Vec::new(), 0);
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(_) if depth == MAX_DEPTH => return Err(damaged("its XML is nested too deeply")),
                Event::Start(tag) => {
                    depth += 1;
                    visit(Node::Open(tag.local_name().as_ref(), &tag))?;
                }
                Event::End(tag) => {
                    depth -= 1;
                    visit(Node::Close(tag.local_name().as_ref()))?;
                }
                Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
                Event::CData(text) => visit(Node::Text(&text.xml10_content()))?,
                Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                    Some(character) => visit(Node::Text(character.encode_utf8(&mut [0; 4])))?,
                    None => {
                        let text = resolve_predefined_entity(&entity);
                        visit(Node::Text(text.ok_or_else(|| damaged("its XML has an unknown entity"))?))?;
                    }
                },
                Event::Eof if depth == 0 => return Ok(()),
                Event::Eof => return Err(damaged(format!("{name} is cut short"))),
                _ => {}
            }
        }
    }
}

const MAX_DEPTH: i32 = 256;

/// An attribute, by its name without a prefix. Of several it is the last.
pub(super) fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>, String> {
    let mut found = None;
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(damaged)?;
        if attribute.key.local_name().as_ref() == name {
            found = Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?.into_owned());
        }
    }
    Ok(found)
}

/// An attribute that counts from 1.
pub(super) fn count(tag: &BytesStart, name: &str) -> Result<Option<usize>, String> {
    let number = |text: String| {
        let number = text.trim().parse::<u32>().ok().filter(|&number| number > 0);
        number.map(|number| number as usize).ok_or_else(|| damaged(format!("`{text}` is no count")))
    };
    attribute(tag, name)?.map(number).transpose()
}

/// Makes an archive of a text in which a line `== NAME` starts each part, for tests and fuzzing.
#[cfg(any(fuzzing, test))]
pub fn packed(parts: &str) -> Vec<u8> {
    use std::io::Write;

    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::DEFAULT.compression_method(zip::CompressionMethod::Stored);
    for part in format!("\n{parts}").split("\n== ").skip(1) {
        let (name, content) = part.split_once('\n').unwrap_or((part, ""));
        // A name that comes twice is refused.
        if archive.start_file(name, options).is_ok() {
            archive.write_all(content.as_bytes()).expect("memory takes any bytes");
        }
    }
    archive.finish().expect("memory takes any bytes").into_inner()
}
