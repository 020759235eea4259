//! Reading and writing files.

pub mod certificate;
pub mod items;
pub mod output;
pub mod queries;
pub mod radio;
pub mod text;
