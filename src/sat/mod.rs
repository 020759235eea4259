//! The encodings, plugged into the search.

mod embed;
mod evidence;
mod export;
mod flags;
mod packer;
mod solver;
mod subtree;

pub use embed::Forest;
pub use export::Formula;
pub use flags::{BackendName, Encoding, Flags, SwitchFlags};
pub use packer::SlotPacker;
pub use solver::{Configuration, Solver};
