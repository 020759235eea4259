use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::testing::mutations::{mutated, seeded};

/// Every kind of record, with hints and mixes out of order. It is well formed, though not true.
const EVERY_RECORD: &str = "\
qgt-certificate 3
names a%20b 100%25 é
1 yes 0 - edge
2 yes 1 2:1,3:1^2 test 1:1,0:0,3:1 1 1 1
3 yes 2 K3 test 2 1 2 1
4 yes 2 G0-1,1-2 test - 1 1 1
5 yes 2 G map 4 -
6 yes 3 4:1^2 slots 3,2
7 yes 4 4:1 blocks 2 6
8 yes 4 3:1 within 7
9 no 1 3:1 stars
10 no 0 K3 mass
11 price 1 stars 0
12 price 1 table 2:1=7,1:1=3
limits 1 9
13 price 2 split 5*12+4*11 -
14 no 2 5:1 price 13
15 no 2 3:3 cuts n9 s13 9*12+8*11/-/1*11 p11 m12
16 no 2 4:3 contains 15
17 no 2 K4 induction 10 9
18 no 1 G0-1,0-2,0-3 subsets
19 no 1 G0-1,0-2,0-3 map 18 0,3,2,1
claim 15
frontier 1 1 all 2 9
frontier 1 1 1 2 9
threshold 0 10
good 2 2:2,2:1 2 1:0,1:1 1 2 1 1:1,0:0 2 1 1 n9 s13 9*12/-/1*11
good 2 K3 1 2 3 1 3 10
end 27
";

#[test]
fn what_is_read_is_written_back_byte_for_byte() {
    let certificate = read(EVERY_RECORD.as_bytes()).unwrap();
    assert_eq!(certificate.names, ["a b", "100%", "é"]);
    assert_eq!(to_bytes(&certificate, None).unwrap(), EVERY_RECORD.as_bytes());
    let compressed = to_bytes(&certificate, Some(Path::new("proof.cert.zst"))).unwrap();
    assert!(is_compressed(&compressed) && is_certificate(&compressed));
    assert_eq!(read(&compressed), Ok(certificate));
}

#[test]
fn a_copy_saved_on_windows_reads_the_same() {
    let text = format!("\u{feff}{}", EVERY_RECORD.replace('\n', "\r\n"));
    for bytes in [text.encode_utf16().flat_map(u16::to_le_bytes).collect(), text.into_bytes()] {
        assert_eq!(read(&bytes), read(EVERY_RECORD.as_bytes()));
    }
}

#[test]
fn a_malformed_record_is_refused_at_its_line() {
    for (good, bad, cause) in [
        ("certificate 3", "certificate 4", "line 1: expected `qgt-certificate 1`"),
        ("within 7", "within 8", "line 10: expected an earlier step"),
        ("0:0,3:1 1", "0:0,4:1 1", "line 4: expected a cut of the subject"),
        ("9 no 1 3:1", "9 no 1 1:3", "line 11: expected a part n:m"),
        ("10 no", "11 no", "line 12: expected step 10"),
        ("K3 1 2 3", "K3 1 4 3", "line 28: "),
        ("2:1 2 1:0", "2:1 3 1:0", "line 27: "),
        ("end 27", "end 26", "line 29: the file has 27 records"),
        ("end 27\n", "", "line 29: the file ends before its `end` record"),
    ] {
        let error = read(EVERY_RECORD.replace(good, bad).as_bytes()).unwrap_err();
        assert!(error.starts_with(cause), "{error}");
    }
}

/// A file whose steps each have 65,536 parts, and of which the second cites the first.
fn repetitive(steps: usize, claimed: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let rule = |step| if step == 2 { "contains 1" } else { "mass" };
    let mut records = Vec::from_iter((1..=steps).map(|step| format!("{step} no 0 1:1^65536 {}", rule(step))));
    records.extend(claimed.into_iter().map(|step| format!("claim {step}")));
    format!("{HEADER} 1\n{}\nend {}\n", records.join("\n"), records.len()).into_bytes()
}

#[test]
fn repeated_parts_are_written_out_only_as_far_as_they_are_needed() {
    let few = repetitive(5, [2]);
    assert_eq!(to_bytes(&read(&few).unwrap(), None).unwrap(), few);

    let many = read(&repetitive(4000, [2, 4000])).unwrap();
    let written_out = many.steps.iter().zip(1..).filter(|(step, _)| step.subject().unwrap().mass() > 1);
    assert_eq!(Vec::from_iter(written_out.map(|(_, number)| number)), [1, 2, 4000]);
    qgt_verifier::verify(&to_bytes(&many, None).unwrap()[..], &|| false).unwrap();

    let all_claimed = repetitive(4000, 1..=4000);
    let error = read(&all_claimed).unwrap_err();
    assert!(error.starts_with("step 65: ") && error.contains("more than 4194304 parts"), "{error}");
    let mut offers = Vec::new();
    skim(&all_claimed, &mut offers, &mut Vec::new()).unwrap();
    assert_eq!(offers.len(), 64);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_mutated_certificate_reads_back_or_is_refused_at_a_line(text in mutated(&[EVERY_RECORD])) {
        match read(text.as_bytes()) {
            Ok(certificate) => prop_assert_eq!(read(&to_bytes(&certificate, None).unwrap()), Ok(certificate)),
            Err(cause) => prop_assert!(cause.starts_with("line ") || cause.starts_with("step ")),
        }
    }
}
