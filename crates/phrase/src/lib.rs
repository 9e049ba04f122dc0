#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod chain;
mod error;
mod list;
mod parse;
mod phrase;
mod saved;
pub mod text;

pub use chain::ChainSummary;
pub use error::{Error, PhraseError};
pub use parse::Parse;
pub use phrase::Phrase;
