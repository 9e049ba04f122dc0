//! LZ77 phrases and parses: replay, chain lengths and files.
//!
//! Every parser in lzkit returns a [`Parse`], so any of them can be checked, measured and stored
//! in the same way.
//!
//! ```
//! use lzkit_phrase::{Parse, Phrase};
//!
//! let parse = Parse::from_phrases(vec![Phrase::literal(b'a'), Phrase::triple(0, 3, b'b')])?;
//! assert_eq!(parse.replay()?, b"aaaab");
//! assert_eq!(parse.chain_lengths()?, [0, 1, 1, 1, 0]);
//! # Ok::<(), lzkit_phrase::Error>(())
//! ```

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
