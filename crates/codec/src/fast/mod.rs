//! The fast block format, as `docs/fast-format.md` specifies it.
//!
//! A payload is a run of sections. Each holds tokens, split into byte streams that may be Huffman
//! coded, in one of two layouts. A *packed* token is one byte, which a table fitted to the section
//! expands without a branch. A *dense* token takes longer to read, and fewer bits.
//!
//! The `lzkit` crate writes payloads. [`decode`] reads them at full speed, and [`decode_plain`] as
//! the specification does. [`survey`] counts the decoder's work.

mod count;
mod encode;
mod error;
mod field;
mod huffman;
mod moves;
mod plain;
mod section;
mod shape;
mod stream;
mod survey;
#[cfg(test)]
mod tests;
mod token;
mod tuned;

#[doc(hidden)]
pub use encode::{Cuts, Encoded, Encoder, Parser};
pub use error::Error;
pub use plain::decode_plain;
pub use survey::survey;
pub use tuned::decode;

/// The most bytes that one section decodes to.
pub const MAX_SECTION: usize = 4 << 20;
