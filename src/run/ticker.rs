//! A job that repeats in the background.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::error::{Error, Result};

/// Dropping it runs the job one last time, and waits for that.
pub struct Ticker(Option<(Sender<()>, JoinHandle<()>)>);

impl Ticker {
    /// Runs `job` at once, and then again after every `period`.
    pub fn start(period: Duration, mut job: impl FnMut() + Send + 'static) -> Result<Ticker> {
        let (alive, dropped) = mpsc::channel();
        let thread = thread::Builder::new().spawn(move || {
            job();
            while dropped.recv_timeout(period) == Err(RecvTimeoutError::Timeout) {
                job();
            }
            job();
        });
        Ok(Ticker(Some((alive, thread.map_err(Error::no_thread)?))))
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}
