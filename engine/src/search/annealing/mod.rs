//! Finding a light cut of one state by simulated annealing. It knows nothing of the search, and proves nothing.
//!
//! An enumeration fixes one part after another, and with dozens of parts it learns of a bad early choice only at
//! the end. Here every part has a pick all the time. The `landscape` prices the children of such a cut, and a
//! `walk` changes one or two picks at a time.

mod landscape;
mod walk;

pub use landscape::Landscape;
pub use walk::{Cooling, anneal};
