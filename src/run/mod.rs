//! What surrounds a search: limits, signals, progress and the store.

mod execute;
mod lemma_files;
mod options;
mod panics;
mod store;
mod ticker;
mod verdicts;
mod watch;
mod watchdog;

pub use execute::{Lemmas, Run};
pub use lemma_files::{LemmaFiles, givens_of};
pub use options::RunOptions;
pub use panics::{catching, error_of};
pub use store::is_usable;
pub use ticker::Ticker;
pub use verdicts::VerdictIndex;
pub use watch::watch;
pub use watchdog::{
    Farewell, GRACE, ProcessLimits, finish, interrupted_at, lift_time_limit, start_watchdog, stop_requested,
};
