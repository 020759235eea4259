//! What people save: tables, workbooks, item lists, plates, graphs and batches of questions.

mod choice;
#[cfg(test)]
mod dialect_tests;
pub mod document;
pub mod graphs;
mod grid;
pub mod items;
pub mod lines;
pub mod plate;
pub mod queries;
mod spelling;
pub mod table;
pub mod workbook;
