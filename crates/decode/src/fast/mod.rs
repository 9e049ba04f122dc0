//! Fast blocks: LZ77 that decodes at a predictable speed. `docs/format.md` specifies them.
//!
//! A payload is a run of sections. Each holds tokens, split into byte streams that may be Huffman
//! coded, in one of three layouts. A *packed* token is one byte, which a table fitted to the section
//! expands without a branch. A *dense* token takes longer to read, and fewer bits. A *strided* one is
//! like that, for data that is made of records. Regions of the block may have a [`Filter`].
//!
//! [`decode`] reads a payload at full speed, and [`decode_plain`] as the specification does.

mod error;
mod field;
mod plain;
mod tuned;

// The writers share the layouts' constants and types, and read sections back to price them.
#[doc(hidden)]
pub mod bit_packing;
#[doc(hidden)]
pub mod count;
#[doc(hidden)]
pub mod filter;
#[doc(hidden)]
pub mod history;
#[doc(hidden)]
pub mod huffman;
#[doc(hidden)]
pub mod section;
#[doc(hidden)]
pub mod shape;
#[doc(hidden)]
pub mod shared;
#[doc(hidden)]
pub mod stream;
#[doc(hidden)]
pub mod strided;
#[doc(hidden)]
pub mod token;

pub use error::Error;
pub use filter::Filter;
pub use plain::decode_plain;
pub use tuned::decode;
#[doc(hidden)]
pub use {
    plain::decode_plain_with,
    tuned::{decode_portable, decode_portable_with, decode_reusing},
};

/// The most bytes that one section decodes to.
pub const MAX_SECTION: usize = 4 << 20;
