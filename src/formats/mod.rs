//! Reading and writing files.

pub mod certificate;
pub mod output;
pub mod text;
