//! What programs write: the notation of states, certificates, receipts, `radio` files and tables of results.

pub mod certificate;
pub mod code_page;
pub mod count;
pub mod escape;
pub mod locked;
pub mod notation;
pub mod output;
pub mod packed;
pub mod radio;
pub mod receipt;
pub mod sheet;
pub mod svg;
pub mod tested;
pub mod text;
pub mod unpack;
pub mod words;
