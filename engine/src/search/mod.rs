//! The complete search. `docs/method.md` describes it.
//!
//! Each row uses only the rows below it. The one circle is the recursion of the search itself.
//!
//! | Files | Job |
//! | --- | --- |
//! | `engine` | The public questions. |
//! | `shrink/` | Making a finished proof smaller. |
//! | `frontier`, `clique`, `table` | Questions about many states. |
//! | `states` | Questions about one state. |
//! | `scaled`, `model_cuts` | Strategies for loose states of many tests, from small models. |
//! | `levels`, `sweep` | The pools and limits below a question. |
//! | `team` | The threads. |
//! | `rounds`, `judge`, `lighten` | The recursion: a state's search judges cuts, by searching children. |
//! | `handover` | The cuts of a state, as an outside solver proposes them. |
//! | `worker`, `assess`, `first_test`, `status` | What a thread holds, and can say without a search. |
//! | `pacer`, `schedule` | When a thread gives a state up, and how much work a child gets. |
//! | `shared`, `facts`, `dominance` | What all threads know. |
//! | `settings`, `delegate` | Choices, size limits, and what outside solvers plug into. |
//! | `cuts/` | The enumeration of one state's cuts. |

mod assess;
mod clique;
mod cuts;
mod delegate;
mod dominance;
mod engine;
mod facts;
mod first_test;
mod frontier;
mod handover;
mod judge;
mod levels;
mod lighten;
mod model_cuts;
mod pacer;
mod rounds;
mod scaled;
mod schedule;
mod settings;
mod shared;
mod shrink;
mod states;
mod status;
mod sweep;
mod table;
mod team;
mod worker;

pub use delegate::{Constraint, Delegate, Packer, Pricing, Proposal, Proposer, Scope};
pub use engine::Engine;
pub use first_test::FirstTest;
pub use settings::{MAX_SEARCHED_BUDGET, MAX_SEARCHED_PARTS, MAX_SEARCHED_SHORE, Settings, check_searchable};
pub use shrink::shrink;
pub use states::Load;
pub use table::{Cell, Table};

pub use crate::prices::LpBackend;
