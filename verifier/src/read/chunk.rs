//! The records that continue a [`Session`](crate::Session).

use std::mem;

use super::Parser;
use super::fields::unexpected;
use crate::Rejection;
use crate::certificate::Certificate;
use crate::rejection::{Checked, Stop, ensure};
use crate::sizes::Memory;

/// Appends the steps of a chunk to `certificate`, even if it then fails. The goals and the limits of
/// `certificate` become those of the chunk.
pub fn parse_chunk(
    chunk: &[u8],
    certificate: &mut Certificate,
    memory: &mut Memory,
    stop: Stop,
) -> Result<(), Rejection> {
    let accepted = certificate.steps.len();
    let continued = Certificate { steps: mem::take(&mut certificate.steps), ..Certificate::default() };
    // A chunk is read as if it followed the first record of a file of version 1.
    let mut parser = Parser { certificate: continued, records: 1, version: 1, ..Parser::default() };
    let outcome = parser.read(chunk, memory, stop, |kind, steps| admit(kind, steps == accepted));
    *certificate = parser.certificate;
    outcome
}

/// Limits that come before every new step cite accepted steps only, so no part is barred in its own refutation.
fn admit(kind: &str, is_before_steps: bool) -> Checked {
    match kind {
        "limits" => ensure!(is_before_steps, Syntax, "`limits` follows a step of the same chunk"),
        "claim" => {}
        _ => return Err(unexpected(kind, "a step number, `limits` or `claim`")),
    }
    Ok(())
}
