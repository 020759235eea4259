//! What surrounds a search: limits, interrupts, progress and the store.

mod events;
mod execute;
mod lemma_files;
mod options;
mod panics;
mod runner;
mod store;
mod supervisor;
mod ticker;
mod verdicts;

pub use events::{Event, Observer, SearchCounts, mechanism_counts};
pub use execute::{BuiltIn, Copied, Lemmas, Run};
pub use lemma_files::{LemmaFiles, givens_of, is_rereadable};
pub use options::{GRACE, RunOptions};
pub use panics::{catching, message_of};
pub use qgt_engine::search::{Description, LpBackend, Parameters};
pub use runner::Runner;
pub use store::is_usable;
pub use supervisor::Supervisor;
pub use ticker::Ticker;
pub use verdicts::VerdictIndex;
