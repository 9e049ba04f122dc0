//! LZ77 phrases and parses: replay, chain lengths and files.

#![forbid(unsafe_code)]

mod phrase;

pub use phrase::Phrase;
