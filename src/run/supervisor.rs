//! Stopping runs from another thread: by a cancel handle, or by the watchdog of the command line.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::time::Instant;

use parking_lot::Mutex;
use qgt_encodings::leftovers::Leftovers;
use qgt_engine::control::{Control, Stop};

use crate::formats::locked::LockedFolder;

/// Reaches every [`Control`] that it has made.
#[derive(Debug, Default)]
pub struct Supervisor {
    /// Whether the runs are to end. A signal handler may set it, and [`Supervisor::stop`] then passes that on.
    pub is_interrupted: Arc<AtomicBool>,
    /// Whether a run has all its input. Until then there is nothing that a long grace could verify.
    pub is_searching: AtomicBool,
    /// When every run has to end, whatever its own time limit.
    pub deadline: Mutex<Option<Instant>>,
    /// The outside solvers and temporary folders of the runs, for the watchdog to clear at a forced exit.
    pub leftovers: Leftovers,
    /// Folders that stay locked until the command ends, since threads that were called off may still write there.
    pub folders: Mutex<Vec<LockedFolder>>,
    noticed: Mutex<Option<Instant>>,
    /// Empty only until the first control is made.
    controls: Mutex<Vec<Weak<Control>>>,
    saves: Mutex<Vec<Weak<dyn Fn() + Send + Sync>>>,
}

impl Supervisor {
    /// Makes a control end at the deadline of all runs too, and at an interrupt.
    pub fn control(&self, mut control: Control) -> Arc<Control> {
        control.deadline = control.deadline.into_iter().chain(*self.deadline.lock()).min();
        let control = Arc::new(control);
        let mut controls = self.controls.lock();
        controls.retain(|control| control.strong_count() > 0);
        controls.push(Arc::downgrade(&control));
        // Under the lock, so that an interrupt either finds the control listed or is seen here.
        if self.interrupted_at().is_some() {
            control.stop(Stop::Interrupted);
        }
        control
    }

    /// Whether any work has begun that could report what it has reached.
    pub fn has_begun(&self) -> bool {
        !self.controls.lock().is_empty()
    }

    /// Stops the runs that are going on.
    pub fn stop(&self, reason: Stop) {
        for control in self.controls.lock().iter().filter_map(Weak::upgrade) {
            control.stop(reason.clone());
        }
    }

    /// Stops the runs that are going on, and every later one until [`Supervisor::resume`].
    pub fn interrupt(&self) {
        self.is_interrupted.store(true, Ordering::SeqCst);
        self.stop(Stop::Interrupted);
    }

    /// Lets later runs work again.
    pub fn resume(&self) {
        self.is_interrupted.store(false, Ordering::SeqCst);
        *self.noticed.lock() = None;
    }

    /// When the interrupt was first noticed.
    pub fn interrupted_at(&self) -> Option<Instant> {
        let mut noticed = self.noticed.lock();
        self.is_interrupted.load(Ordering::SeqCst).then(|| *noticed.get_or_insert_with(Instant::now))
    }

    /// The interrupt or the deadline that has asked all runs to stop, for code that waits and has no control.
    pub fn stop_requested(&self) -> Option<Stop> {
        let is_late = self.deadline.lock().is_some_and(|deadline| Instant::now() >= deadline);
        self.interrupted_at().map(|_| Stop::Interrupted).or(is_late.then_some(Stop::TimeLimit))
    }

    /// Has [`Supervisor::save`] call `save`, for as long as that is alive.
    pub fn remember_to(&self, save: &Arc<dyn Fn() + Send + Sync>) {
        let mut saves = self.saves.lock();
        saves.retain(|save| save.strong_count() > 0);
        saves.push(Arc::downgrade(save));
    }

    /// Writes what the runs would lose if the process ended now.
    pub fn save(&self) {
        self.saves.lock().iter().filter_map(Weak::upgrade).for_each(|save| save());
    }
}
