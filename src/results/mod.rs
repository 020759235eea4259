//! What a collection of certificates and receipts says about n(k,m) and A(k).
//!
//! `collection` reads files into a [`Catalog`], and `index` keeps one as text. `values` joins its bounds with
//! what backs them, and `page` and `figure` show them. `lookup` answers questions from it, and alone may add
//! the `published` formulas.

mod catalog;
mod checkers;
mod collection;
pub mod figure;
mod hypotheses;
mod index;
mod lookup;
pub mod page;
mod published;
pub mod values;

pub use catalog::{Catalog, Proof};
pub use collection::Collection;
pub use lookup::{Lookup, Recorded, RecordedAnswer, RecordedBounds, TableQuery};
