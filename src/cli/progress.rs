//! Warnings and the progress display, on standard error.

use std::sync::Arc;
use std::time::Duration;

use indicatif::{HumanCount, ProgressBar};
use parking_lot::Mutex;

use super::console;
use crate::run::{Event, Observer};

/// A question that ends sooner shows no progress.
const QUIET_START: Duration = Duration::from_millis(400);

/// Draws what it hears.
pub fn observer() -> Observer {
    let spinner: Mutex<Option<ProgressBar>> = Mutex::default();
    Observer(Arc::new(move |event| match event {
        Event::Warning(message) => console::warn(message),
        Event::Progress { elapsed, task, counts } if elapsed > QUIET_START => {
            let mut message = format!("{} s  {task}", elapsed.as_secs());
            let counts = [counts.states, counts.cuts, counts.price_functions];
            // A command that only verifies has no search to count.
            if counts != [0; 3] {
                let [states, cuts, functions] = counts.map(HumanCount);
                message += &format!("  {states} states, {cuts} cuts, {functions} price functions");
            }
            let spinner = spinner.lock().get_or_insert_with(ProgressBar::new_spinner).clone();
            spinner.set_message(message);
            spinner.tick();
        }
        Event::Progress { .. } => {}
        Event::Ended => *spinner.lock() = None,
    }))
}
