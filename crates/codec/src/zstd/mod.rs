//! Standard Zstandard, written from any parse: blocks, frames, and what libzstd takes to decode them.
//!
//! It follows RFC 8878. The unit of work is a *section*: blocks that may copy from the text before
//! them, but take no table or repeat offset from it. So threads can write sections in any order, and
//! sections of different parses can be joined.
//!
//! ```
//! use lzkit_codec::zstd::{Encoder, FrameWriter};
//! use lzkit_cost::profile::Profile;
//! use lzkit_cost::token::{Lambda, Rates, Token};
//!
//! let text = b"abcabcabcabcabcabcabcabcabcabcabc, and so on";
//! let rates = Rates { profile: &Profile::default(), lambda: Lambda::SMALLEST };
//! let encoder = Encoder::new(rates, |unit_ends, _| unit_ends);
//! let section = encoder.write(text, 0..44, &[Token { literals: 3, length: 30, distance: 3 }]);
//!
//! let mut frame = Vec::new();
//! let mut writer = FrameWriter::start(20, Some(44), true, &mut frame)?;
//! writer.write(text, Some(&section.bytes), &mut frame)?;
//! writer.finish(&mut frame)?;
//! assert_eq!(zstd::decode_all(frame.as_slice())?, text);
//! # Ok::<(), std::io::Error>(())
//! ```

#![forbid(unsafe_code)]

mod block;
mod codes;
mod counts;
mod cuts;
mod frame;
mod fse;
mod huffman;
mod literals;
mod model;
mod prices;
mod read;
mod section;
mod sequences;
#[cfg(test)]
mod tests;

pub use block::MAX_BLOCK_SIZE;
pub use cuts::Partitioner;
pub use frame::{FrameWriter, MAGIC, stored_len};
pub use prices::Prices;
pub use read::survey;
pub use section::{Encoded, Encoder, Parser};
