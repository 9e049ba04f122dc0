//! Standard LZ4, written from any parse: blocks, frames, and what liblz4 takes to decode them.
//!
//! It follows Yann Collet's *LZ4 Block Format Description* and *LZ4 Frame Format Description*.
//! Nothing here decodes LZ4: other decoders are the point of it.
//!
//! ```
//! use lzkit_codec::lz4::{FrameWriter, encode};
//! use lzkit_cost::token::Token;
//!
//! let text = b"abcabcabcabcabcabc, and so on";
//! let copy = Token { literals: 3, length: 15, distance: 3 };
//! let payload = encode(text, &[copy, Token { literals: 11, ..Token::default() }])?;
//!
//! let mut frame = Vec::new();
//! let mut writer = FrameWriter::start(64 << 10, true, &mut frame)?;
//! writer.write_block(text, Some(&payload), &mut frame)?;
//! writer.finish(&mut frame)?;
//! assert_eq!(frame[..4], [0x04, 0x22, 0x4D, 0x18]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod block;
mod frame;
mod model;
#[cfg(test)]
mod tests;

pub use block::{SHAPE, UnwritableParse, encode, encoded_len, tokens};
pub use frame::{FrameWriter, MAX_BLOCK_SIZE};
pub use model::{LONG_COPY, greedy_prices, prices, work};
