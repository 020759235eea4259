//! End-to-end tests of the `qgt` binary: one module a topic.

mod support;
mod usage;
