//! The route from a question to a verdict. Nothing here is believed until `certify` has had it checked.

mod compose;
pub mod cuts;
pub mod graphs;
pub mod import;
mod known;
mod least;
mod methods;
mod open;
mod route;
pub mod sat;
pub mod stars;
mod stopped;
mod tuning;

pub use compose::Products;
pub use known::is_built_in;
pub use least::Bracket;
pub use open::Open;
pub use route::Route;
pub use stopped::{LoadBasis, LoadSoFar};
