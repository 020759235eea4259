//! The enumeration of one state's cuts. It knows nothing of the search: a [`Judge`] decides the children.
//!
//! An *option* is one pick of one part, and a cut takes one option for each part. A [`Bound`] gives
//! inequalities that every good cut satisfies, each a sum over the chosen options. The `board` holds each
//! inequality in a *lane* of a `block`, at one of its `places`. The `sieve` drops the options that break one
//! from the `domains` of a branch, a `probe` does so for groups of options, and the rest are tried by their
//! `score`. A dear branch gets a `branch_lp`. A refuted child becomes one of the `nogoods`, and `symmetry`
//! keeps one cut of each class. A walk keeps its `path` of choices, its `effort` and a `backlog` of unsettled
//! cuts. The `headway` of a long walk outlasts it.

mod backlog;
mod block;
mod board;
mod bound;
mod branch_lp;
mod domains;
mod effort;
mod enumeration;
mod headway;
mod judgement;
mod nogoods;
mod path;
mod places;
mod probe;
mod score;
mod sieve;
mod symmetry;

pub use backlog::Deferred;
pub use bound::{Bound, best_bounds};
pub use enumeration::{Enumeration, Pass};
pub use headway::Headway;
pub use judgement::{Judge, Judgement};
pub use nogoods::{demands, meets};
