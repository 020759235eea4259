//! What people save: tables, item lists, plates, graphs and batches of questions.

#[cfg(test)]
mod dialect_tests;
pub mod graphs;
pub mod items;
pub mod plate;
pub mod queries;
mod spelling;
pub mod table;
