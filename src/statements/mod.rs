//! What is said to be proved, apart from its proofs. Nothing here is verified or believed.
//!
//! | File | Job |
//! | --- | --- |
//! | `index` | What a set of statements implies about a question, a cell or a threshold. |
//! | `outline` | What one certificate or receipt offers, and what it takes as given. |
//! | `support` | The order in which files rest on each other. |

mod index;
mod interval;
mod outline;
mod support;

pub use index::{Statements, is_tabulated};
pub use interval::Interval;
pub use outline::{Fingerprint, Outline, unreadable};
pub use support::{Offer, Support, Unsupported, reached_from};

#[cfg(test)]
pub use index::tests::knowing;
