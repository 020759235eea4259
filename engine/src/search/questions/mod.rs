//! Whole questions: what is prepared for them, and in which order their states are searched.
//!
//! | Files | Job |
//! | --- | --- |
//! | `frontier`, `clique`, `table` | Questions about many states, and their results. |
//! | `counting` | Refutations of cliques that need no search. |
//! | `listing` | Every good first test of a state. |
//! | `states` | Questions about one state. |
//! | `levels`, `sweep` | The pools and limits below a question. |

pub mod clique;
pub mod counting;
pub mod frontier;
pub mod levels;
pub mod listing;
pub mod states;
pub mod sweep;
pub mod table;
