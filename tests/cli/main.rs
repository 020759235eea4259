//! End-to-end tests of the `qgt` binary: one module a topic.

mod cluster;
mod exchange;
mod export;
mod files;
mod graphs;
mod plan;
mod play;
mod solve;
mod store;
mod support;
mod tables;
mod usage;
