//! What one thread holds during one job.

use super::pacer::Pacer;
use crate::prices::Learner;
use crate::search::memory::shared::Shared;
use crate::search::settings::Delegation;

/// The parts of one thread's search. Only code that can start a search takes them all; any other function
/// names the parts that it borrows.
pub struct Worker<'a> {
    /// What all threads know.
    pub shared: &'a Shared,
    /// This thread's caches of the price functions, and its count of work.
    pub learner: &'a mut Learner,
    /// When this thread gives a state up.
    pub pacer: Pacer<'a>,
    /// Whether this job may hand states to the delegate.
    pub delegation: Delegation,
}

impl<'a> Worker<'a> {
    /// A worker that is inside no state, and so has no deadline.
    pub fn new(shared: &'a Shared, learner: &'a mut Learner, delegation: Delegation) -> Self {
        learner.add_missing_caches(&shared.prices);
        Worker { shared, learner, pacer: Pacer::new(shared), delegation }
    }
}
