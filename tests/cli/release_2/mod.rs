//! What release 2 promised beyond [release 1](crate::release_1): its flags, output, exit codes and stored files.
//! Its crate `qgt` has the items of release 1 and no others, so those pins serve for both.
//!
//! A later release may add to all of these, so each test asks for "at least this". None pins a count that
//! changes with tuning. If one fails, mend the code: changing the test breaks somebody's program.
//!
//! Release 2 wrote the certificates, campaigns, store, evidence and index in `tests/fixtures/release-2/files`.
//! Never write them again.

mod flags;
mod scripts;
mod stored;

use crate::release_1::transcripts::replay;

#[test]
fn commands_that_answer_questions() {
    replay(2, "solve");
}

#[test]
fn commands_that_use_a_solver_or_write_evidence() {
    replay(2, "solvers");
}

#[test]
fn commands_that_build_or_look_up_tables() {
    replay(2, "tables");
}

#[test]
fn commands_that_read_certificates() {
    replay(2, "files");
}

#[test]
fn commands_for_many_machines() {
    replay(2, "cluster");
}
