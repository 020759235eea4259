//! End-to-end tests of the `qgt` binary: one module a topic.

mod files;
mod solve;
mod store;
mod support;
mod tables;
mod usage;
