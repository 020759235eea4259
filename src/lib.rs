//! Certified strategies and refutations for adaptive quantitative group testing with two defectives.

mod bench;
mod cli;
mod cluster;
mod console;
mod error;
mod formats;
mod graphs;
mod notation;
mod results;
mod run;
mod sat;
mod store;
mod tested;
mod ticker;
mod verified;

#[doc(hidden)]
pub use cli::main as command_line;
