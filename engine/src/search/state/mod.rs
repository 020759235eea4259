//! The search of one state.
//!
//! Each row uses only the rows below it. The one circle is the recursion of the search itself.
//!
//! | Files | Job |
//! | --- | --- |
//! | `scaled`, `model_cuts` | Strategies for loose states of many tests, from small models. |
//! | `team` | The threads. |
//! | `rounds`, `judge`, `lighten` | The recursion: a state's search judges cuts, by searching children. |
//! | `handover`, `annealed` | The cuts of a state, as an outside solver or annealing proposes them. |
//! | `annealer` | Runs of annealing. |
//! | `worker`, `assess`, `first_test`, `status` | What a thread holds, and can say without a search. |
//! | `pacer`, `schedule` | When a thread gives a state up, and how much work a child gets. |

pub mod annealed;
pub mod annealer;
pub mod assess;
pub mod first_test;
pub mod handover;
pub mod judge;
pub mod lighten;
pub mod model_cuts;
pub mod pacer;
pub mod rounds;
pub mod scaled;
pub mod schedule;
pub mod status;
pub mod team;
pub mod worker;
