//! Formulas and proofs for outside checkers, as `docs/evidence.md` describes them. No verdict rests on them.
//!
//! A `Folder` holds the files and their `manifest`. `chain` fills one from a certificate: it goes up through
//! the price `tables` level by level, and turns each step's `hints` into a formula. `export` does all
//! that for a file.

mod chain;
mod export;
mod folder;
mod format;
mod hints;
mod manifest;
mod tables;
#[cfg(test)]
mod tests;

pub use chain::{Chain, Rule};
pub use export::{Exported, Selection, StepCounts, export};
pub use folder::{Contents, Folder};
pub use format::{Format, Medium};
pub use manifest::Entry;
