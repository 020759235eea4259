//! Finds the fewest tests for a state: `cargo run --release --example least_tests -- K38`.

use std::time::Duration;

use qgt::{Error, Options, Prover, State};

fn main() -> Result<(), Error> {
    let state: State = std::env::args().nth(1).as_deref().unwrap_or("K13").parse()?;
    let mut options = Options::default();
    options.time_limit = Some(Duration::from_secs(60));

    let outcome = Prover::new(options)?.least_budget(&state)?;
    // The certificate proves the bounds on both sides, or those that were reached within the limit.
    for conclusion in outcome.certificate.iter().flat_map(|certificate| certificate.conclusions()) {
        println!("{conclusion}");
    }
    outcome.reason.map_or(Ok(()), |reason| Err(Error::Unknown(reason)))
}
