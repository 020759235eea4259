//! The one function that undoes compression and UTF-16, and drops a byte-order mark.
//!
//! It goes by the first bytes, never by a file's name, and holds only a buffer at a time.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// So many bytes are looked at to tell what a stream holds.
const HEAD_BYTES: usize = 4096;
const BUFFER_BYTES: usize = 1 << 16;

/// The text of a stream. It is UTF-8, unless it was saved in a legacy code page.
pub struct Unpacked<'a> {
    /// The bytes, without a byte-order mark.
    pub bytes: Box<dyn BufRead + 'a>,
    /// Whether a mark or UTF-16 showed that the text is Unicode.
    pub is_unicode: bool,
}

/// Opens a stream of text, which may be compressed with Zstandard or gzip, and may be UTF-16.
/// Another kind of file is an error that says what it is.
pub fn unpack<'a>(stream: impl Read + 'a) -> io::Result<Unpacked<'a>> {
    let (mut head, mut rest) = split_head(stream)?;
    if is_compressed(&head) {
        let is_gzip = is_gzip(&head);
        let whole = Cursor::new(head).chain(rest);
        (head, rest) = match is_gzip {
            true => split_head(flate2::bufread::MultiGzDecoder::new(whole))?,
            false => split_head(zstd::Decoder::with_buffer(whole)?)?,
        };
    }
    if let Some(cause) = refusal(&head) {
        return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
    }
    let declared = Encoding::for_bom(&head).or_else(|| unmarked_utf16(&head).map(|encoding| (encoding, 0)));
    let (encoding, mark) = declared.unwrap_or((UTF_8, 0));
    let whole = Cursor::new(head.split_off(mark)).chain(rest);
    let bytes: Box<dyn BufRead> = if encoding == UTF_8 {
        Box::new(whole)
    } else {
        let decoder = encoding.new_decoder_without_bom_handling();
        Box::new(BufReader::new(Utf16 { source: whole, decoder, decoded: Cursor::default(), end: None }))
    };
    Ok(Unpacked { bytes, is_unicode: declared.is_some() })
}

/// Whether [`unpack`] decompresses a stream that starts with these bytes.
pub fn is_compressed(head: &[u8]) -> bool {
    // The second pattern is a skippable frame of Zstandard, which `pzstd` writes first.
    is_gzip(head) || matches!(head, [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..])
}

fn is_gzip(head: &[u8]) -> bool {
    head.starts_with(&[0x1f, 0x8b])
}

fn split_head<'a>(mut stream: impl Read + 'a) -> io::Result<(Vec<u8>, Box<dyn BufRead + 'a>)> {
    let mut head = Vec::new();
    stream.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut head)?;
    // A terminal would wait for a second end of input.
    let rest = stream.take(if head.len() < HEAD_BYTES { 0 } else { u64::MAX });
    Ok((head, Box::new(BufReader::with_capacity(BUFFER_BYTES, rest))))
}

fn refusal(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "this is UTF-32; save it as UTF-8 text",
        [b'P', b'K', 3, 4, ..] => {
            "this is a ZIP archive or a spreadsheet workbook; save it as CSV or UTF-8 text"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "this is an old spreadsheet workbook or document (.xls, .doc), or one with a password; \
             save it as .xlsx with no password, or as CSV"
        }
        [b'%', b'P', b'D', b'F', b'-', ..] => {
            "this is PDF, which is not read; save the table as CSV or UTF-8 text"
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "this is an xz archive; unpack it first",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => "this is a bzip2 archive; unpack it first",
        _ if is_compressed(head) => "this is compressed twice; unpack it first",
        _ => return None,
    })
}

/// UTF-16 without a mark shows in the zero half of each ASCII character.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let units = head.len() / 2;
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > 4 * even && 4 * odd > units => Some(UTF_16LE),
        (even, odd) if even > 4 * odd && 4 * even > units => Some(UTF_16BE),
        _ => None,
    }
}

/// UTF-16 read as UTF-8. Damage is an error, after all the text before it, and never a replacement character.
struct Utf16<R> {
    source: R,
    decoder: Decoder,
    decoded: Cursor<Vec<u8>>,
    /// What follows `decoded`, once that is known.
    end: Option<End>,
}

enum End {
    Clean,
    Damaged,
}

impl<R: BufRead> Read for Utf16<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() {
            match self.end {
                Some(End::Clean) => return Ok(0),
                Some(End::Damaged) => {
                    let cause = "this is not valid UTF-16 text; save the file as UTF-8";
                    return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
                }
                None => self.decode_more()?,
            }
        }
        self.decoded.read(out)
    }
}

impl<R: BufRead> Utf16<R> {
    fn decode_more(&mut self) -> io::Result<()> {
        let input = self.source.fill_buf()?;
        let is_last = input.is_empty();
        let mut text = String::with_capacity(BUFFER_BYTES);
        let (result, used) = self.decoder.decode_to_string_without_replacement(input, &mut text, is_last);
        self.source.consume(used);
        self.decoded = Cursor::new(text.into_bytes());
        self.end = match result {
            DecoderResult::Malformed(..) => Some(End::Damaged),
            DecoderResult::InputEmpty if is_last => Some(End::Clean),
            DecoderResult::InputEmpty | DecoderResult::OutputFull => None,
        };
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn unpacked(bytes: &[u8]) -> io::Result<String> {
        io::read_to_string(unpack(bytes)?.bytes)
    }

    #[test]
    fn every_packing_of_every_encoding_gives_the_text() {
        // The long text has surrogate pairs across the ends of buffers.
        for text in ["Zoë\n".to_owned(), "ab 🧪\n".repeat(40_000)] {
            let mut encoded = Vec::new();
            for text in [text.clone(), format!("\u{feff}{text}")] {
                encoded.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                encoded.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                encoded.push(text.into_bytes());
            }
            for plain in encoded {
                let frame = |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap();
                let skippable = b"\x50\x2a\x4d\x18\x04\0\0\0size".to_vec();
                let parallel =
                    [skippable.clone(), frame(&plain[..3]), skippable, frame(&plain[3..])].concat();
                let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
                gzip.write_all(&plain).unwrap();
                for packed in [frame(&plain), parallel, gzip.finish().unwrap(), plain] {
                    assert!(unpacked(&packed).unwrap() == text, "{:?}", &packed[..4]);
                }
            }
        }
    }

    #[test]
    fn damage_is_an_error() {
        let frame = zstd::encode_all(&b"K5 3\n"[..], 1).unwrap();
        assert!(unpacked(&frame[..frame.len() - 1]).is_err());
        let twice = zstd::encode_all(&frame[..], 1).unwrap();
        assert!(unpacked(&twice).unwrap_err().to_string().contains("compressed twice"));
        for damaged in [&b"\xff\xfea\0\0\xd8b\0"[..], b"\xff\xfea\0b"] {
            assert!(unpacked(damaged).unwrap_err().to_string().contains("not valid UTF-16"));
        }
    }
}
