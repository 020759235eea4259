//! Tests of the verifier through its public interface.

mod brute_force;
mod command;
mod conclusions;
mod definitions;
mod format;
mod good_tests;
mod large_cuts;
mod linking;
mod mutation;
mod no_rules;
mod prices;
mod random_links;
mod release_1;
mod release_2;
mod session;
mod yes_rules;

use qgt_verifier::{Rejection, Report};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/fixtures/{name}.cert", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn verify(bytes: impl AsRef<[u8]>) -> Result<Report, Rejection> {
    qgt_verifier::verify(bytes.as_ref(), &|| false)
}

/// A certificate from records between semicolons. Steps are numbered here, and the last one is claimed
/// unless the records end in a conclusion.
fn certificate(records: &str) -> String {
    let (mut lines, mut steps) = (Vec::new(), 0);
    for record in records.split(';').map(str::trim) {
        let is_step = ["yes ", "no ", "price "].iter().any(|kind| record.starts_with(kind));
        steps += usize::from(is_step);
        lines.push(if is_step { format!("{steps} {record}") } else { record.to_string() });
    }
    if !["claim", "frontier", "threshold", "good"].iter().any(|kind| lines[lines.len() - 1].starts_with(kind))
    {
        lines.push(format!("claim {steps}"));
    }
    let version = if lines.iter().any(|line| line.starts_with("good")) { 3 } else { 1 };
    format!("qgt-certificate {version}\n{}\nend {}\n", lines.join("\n"), lines.len())
}

#[track_caller]
fn accepts(records: &str) -> Report {
    match verify(certificate(records)) {
        Ok(report) => report,
        Err(rejection) => panic!("{rejection}\n{records}"),
    }
}

/// Asserts that the last of the records is the one rejected, and why.
#[track_caller]
fn rejects(records: &str, reason: &str) {
    let rejection = verify(certificate(records)).expect_err(records);
    assert!(rejection.to_string().contains(reason), "wanted `{reason}`, got: {rejection}");
    assert_eq!(rejection.line, Some(records.split(';').count() as u64 + 1), "{rejection}");
}

/// Checks each last record after the same earlier ones. An empty reason stands for acceptance.
#[track_caller]
fn after(earlier: &str, cases: &[(&str, &str)]) {
    for (last, reason) in cases {
        let records = if earlier.is_empty() { last.to_string() } else { format!("{earlier}; {last}") };
        if reason.is_empty() { _ = accepts(&records) } else { rejects(&records, reason) }
    }
}
