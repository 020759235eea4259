//! End-to-end tests of the `qgt` binary: one module a topic.

mod export;
mod files;
mod plan;
mod play;
mod solve;
mod store;
mod cluster;
mod exchange;
mod graphs;
mod support;
mod tables;
mod usage;
