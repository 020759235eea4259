//! Finds the fewest tests for a state: `cargo run --release --example least_tests -- K38`.

use std::time::Duration;

fn main() -> Result<(), qgt::Error> {
    let state = std::env::args().nth(1).unwrap_or_else(|| "K13".to_owned());
    let limits = qgt::Limits::default().time(Duration::from_secs(60));
    for tests in 0.. {
        let answer = qgt::solve(&state, tests, &limits)?;
        println!("{}", qgt::verify(answer.certificate.as_bytes())?.join("\n"));
        if answer.solvable {
            break;
        }
    }
    Ok(())
}
