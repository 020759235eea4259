//! What release 2 added to the crate: checking a file on its givens, and linking files. Much of this is checked
//! by compiling. `command.rs` pins the lines that `qgt-verify` prints for folders and links.
//!
//! A later release may add to these. If a test fails, mend the code: changing the test breaks somebody's program.

use std::fmt::{Debug, Display};
use std::io::Read;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;

use qgt_verifier::{Cause, Complete, Given, Reason, Rejection, Report, Statement, Undischarged, ValidFile};

use crate::release_1::Data;
use crate::{fixture, verify};

type Linked<'a> = Result<Vec<Result<Complete<'a>, Rejection>>, Rejection>;

fn has_the_released_traits()
where
    ValidFile: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
    Given: Data,
    Complete<'static>: Data,
    Undischarged: Data + Display,
    Cause: Data + Copy,
{
}

/// The reader may borrow, and need not be `Send`.
fn check(name: &str) -> ValidFile {
    let text = fixture(name);
    let reader: &mut dyn Read = &mut text.as_bytes();
    let outcome: Result<ValidFile, Rejection> = qgt_verifier::check(reader, &|| false);
    outcome.unwrap()
}

#[test]
fn a_valid_file_has_givens_offers_and_a_report() {
    has_the_released_traits();
    let givens: fn(&ValidFile) -> &[Given] = ValidFile::givens;
    let report: fn(&ValidFile) -> &Report = ValidFile::conditional_report;

    let file = check("linked/cliques");
    let Given { line, step, statement, .. } = givens(&file)[1].clone();
    let (line, step, statement): (u64, u32, Statement) = (line, step, statement);
    assert_eq!((line, step, statement.to_string().as_str()), (4, 2, "K3 is not solvable in 0 tests"));

    let offers: Vec<&Statement> = file.offers().collect();
    assert!(offers.iter().any(|offer| offer.to_string() == "K7 is not solvable in 2 tests"));
    assert_eq!(report(&file).conclusions[0].to_string(), "K7 is not solvable in 2 tests");
}

#[test]
fn link_takes_whatever_borrows_as_a_file_and_stops_when_asked() {
    let files = ["linked/frontier", "linked/lemmas/parts"].map(check);
    let (borrowed, shared) = (files.each_ref(), files.clone().map(Rc::new));
    let go_on: &(dyn Fn() -> bool + Sync) = &|| false;
    let linked: Linked = qgt_verifier::link(&files, go_on);
    assert_eq!(linked, qgt_verifier::link(&borrowed, go_on));
    assert_eq!(linked, qgt_verifier::link(&shared, go_on));

    let Complete { report, rests_on, .. } = linked.unwrap().remove(0).unwrap();
    let (report, rests_on): (&Report, Vec<usize>) = (report, rests_on);
    assert_eq!((report, rests_on), (files[0].conditional_report(), vec![1]));
    assert!(qgt_verifier::link(&files, &|| true).unwrap_err().is_stopped());
}

#[test]
fn open_givens_and_receipts_keep_their_reasons() {
    let Reason::Undischarged(left) = verify(fixture("linked/cliques")).unwrap_err().reason else { panic!() };
    let left: Vec<Undischarged> = left;
    let Undischarged { given, cause, .. } = left[0].clone();
    assert_eq!((&given, cause), (&check("linked/cliques").givens()[0], Cause::Open));

    let file: fn(Cause) -> Option<usize> = Cause::file;
    let causes = [Cause::Open, Cause::Own, Cause::Circle(1usize), Cause::Waiting(2usize)];
    assert_eq!(causes.map(file), [None, None, Some(1), Some(2)]);
    assert_eq!(verify("qgt-receipt 1\n").unwrap_err().reason, Reason::Receipt);
}
