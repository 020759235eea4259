//! Encodings, damaged files, limits on size, and stopping.

use std::io::Read;
use std::sync::atomic::{AtomicUsize, Ordering};

use qgt_verifier::Reason;

use crate::{after, certificate, fixture, verify};

#[track_caller]
fn fails(bytes: impl AsRef<[u8]>, reason: &str) {
    let rejection = verify(bytes).unwrap_err();
    assert!(rejection.to_string().contains(reason), "wanted `{reason}`, got: {rejection}");
}

fn compressed(bytes: impl Read) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

/// A frame that decoders pass over, with one of its sixteen magic numbers.
fn skippable(variant: u8, content: &[u8]) -> Vec<u8> {
    [&[0x50 + variant, 0x2A, 0x4D, 0x18], &(content.len() as u32).to_le_bytes(), content].concat()
}

/// The same bytes for ever.
struct Endless<I>(I);

impl<I: Iterator<Item = u8>> Read for Endless<I> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        buffer.iter_mut().zip(&mut self.0).for_each(|(place, byte)| *place = byte);
        Ok(buffer.len())
    }
}

#[test]
fn ordinary_variants_read_alike() {
    // In UTF-16, each of the three letters has a byte that looks like a line feed.
    let text = fixture("every-rule").replace("# Every", "# \u{10a}\u{a00}\u{100} Every");
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let (head, tail) = text.as_bytes().split_at(100);
    let variants = [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace(' ', " \t").replace('\n', " \n\n  ").into_bytes(),
        text.trim_end().into(),
        compressed(marked.as_bytes()),
        [compressed(head), compressed(tail)].concat(),
        [skippable(0, b"size"), compressed(head), skippable(0, b""), compressed(tail)].concat(),
        [skippable(15, b"no 0"), compressed(marked.as_bytes()), skippable(7, b"end")].concat(),
        text.replace(' ', "\x0c").replace('\n', "\r\r\n\u{feff}").into_bytes(),
        text.replace(':', ":00").replace("claim ", "claim 0").replace("end ", "end 0").into_bytes(),
    ];
    let expected = verify(&text).unwrap();
    for variant in variants {
        assert_eq!(verify(variant).unwrap(), expected);
    }
}

#[test]
fn no_truncation_is_accepted() {
    let text = fixture("every-rule");
    for bytes in [text.trim_end().as_bytes(), &compressed(text.as_bytes())] {
        for length in 0..bytes.len() {
            assert!(verify(&bytes[..length]).is_err(), "accepted {length} bytes");
        }
    }
    fails(text.replace("end 42\n", ""), "there is no `end` record");
    fails(&compressed(text.as_bytes())[..200], "cannot read the certificate");
}

#[test]
fn damaged_files_name_the_cause() {
    let good = certificate("yes 0 1:1 edge");
    fails("", "the file has no record");
    fails([0x80, 0, 0xFF], "neither UTF-8 nor UTF-16");
    fails([0xFF, 0xFE, 0x41], "neither UTF-8 nor UTF-16");
    fails(good.replace("certificate 1", "certificate 4"), "found `qgt-certificate 4`");
    fails(good.replace("certificate 1", "certificate 01"), "found `qgt-certificate 01`");
    fails(skippable(0, good.as_bytes()), "the file has no record");
    fails(good.replace("edge", "edge # Why."), "expected the end of the line, found `#`");
    fails(good.replace("1 yes", &format!("{}  2 yes", " \r\n".repeat(100_000))), "line 100002, step 1");
    fails(good.replace('\n', "\r"), "carriage return");
    fails(good.replace("end 2", "end 3"), "`end` counts 3 records, but there are 2");
    fails(good.replace("claim 1\nend 2", "end 1"), "there is no conclusion");
    fails(good.replace("1 yes", "2 yes"), "line 2, step 1: expected step 1, found step 2");
    fails(good.replace(" edge", "\u{a0}edge"), "\\u{a0}");
    fails(good.repeat(2), "line 5: a record follows `end`");
}

#[test]
fn malformed_records_name_the_cause() {
    after(
        "",
        &[
            ("yes 0 1:1", "expected a rule, but the line ends"),
            ("yes 0 1:1 edge 1", "expected the end of the line, found `1`"),
            ("yes 0 1:1 mass", "expected a rule for `yes`"),
            ("no 0 2:1 edge", "expected a rule for `no`"),
            ("price 0 edge", "expected a rule for `price`"),
            ("lemma 1", "the name of a record"),
            ("yes -1 1:1 edge", "expected a budget, found `-1`"),
            ("yes +1 1:1 edge", "expected a budget"),
            ("yes 65 1:1 edge", "a budget is at most 64"),
            ("yes 18446744073709551616 1:1 edge", "a budget is at most 64"),
            ("no 0 16777217:1 mass", "a shore is at most 16777216"),
            ("no 0 K4294967299 mass", "a clique size is at most"),
            ("no 0 1:2 mass", "needs n >= m >= 1"),
            ("yes 0 1:0 edge", "needs n >= m >= 1"),
            ("yes 0 2:1^0 edge", "repeated 0 times"),
            ("no 0 2:1^65536,1:1 mass", "at most 65536 parts"),
            ("no 0 2:1, mass", "expected two numbers around `:`"),
            ("no 0 G0-1,0-1 mass", "an edge is listed twice"),
            ("no 0 G0-1,1-0 mass", "needs u < v"),
            ("no 0 G0-1,1-1 mass", "needs u < v"),
            ("names a %61", "the name `%61` appears twice"),
            ("names 100%", "`%` escapes"),
            ("names %+1", "`%` escapes"),
            ("names %FF", "`%` escapes"),
            ("names a; names b", "a second `names` record"),
            ("names a b; yes 0 G0-2 edge", "vertex 2 has no name"),
        ],
    );
}

#[test]
fn an_endless_line_is_refused() {
    let rejection = qgt_verifier::verify(std::io::repeat(b' '), &|| false).unwrap_err();
    assert!(matches!(rejection.reason, Reason::TooLarge(_)), "{rejection}");
    fails(compressed(std::io::repeat(b'#').take(65 << 20)), "the line is longer than 64 MiB");
}

#[test]
fn input_that_never_yields_a_record_can_be_stopped() {
    let blank = [b'\n'; 1 << 20];
    for piece in [blank.to_vec(), compressed(&blank[..]), compressed(&b""[..]), skippable(0, &blank)] {
        let polls = AtomicUsize::new(0);
        let stop = || polls.fetch_add(1, Ordering::SeqCst) >= 20;
        let rejection = qgt_verifier::verify(Endless(piece.into_iter().cycle()), &stop).unwrap_err();
        assert!(rejection.is_stopped(), "{rejection}");
    }
}

#[test]
fn repeats_are_never_written_out() {
    let steps = ["no 9 2:1^65536 contains 1"; 20_000].join(";");
    assert_eq!(crate::accepts(&format!("no 9 2:1^65536 stars; {steps}")).steps.total(), 20_001);
}

#[test]
fn a_stop_at_any_poll_is_reported_as_a_stop() {
    let text = fixture("every-rule");
    for allowed in 0.. {
        let polls = AtomicUsize::new(0);
        let outcome =
            qgt_verifier::verify(text.as_bytes(), &|| polls.fetch_add(1, Ordering::SeqCst) >= allowed);
        if polls.into_inner() <= allowed {
            assert!(outcome.is_ok() && allowed > 100);
            break;
        }
        assert!(outcome.unwrap_err().is_stopped());
    }
}
