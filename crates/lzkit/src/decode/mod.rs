//! Decoding archives from front to back.
//!
//! [`lzkit_decode`] decodes the blocks of lzk members. This module adds what needs an operating
//! system or another format: streams, threads, temporary files and LZ4 frames.

mod blocks;
mod decoder;
mod decompressor;
mod history;
mod input;
pub(crate) mod lz4;
mod parallel;
mod threads;

pub use decoder::Decoder;
pub use decompressor::{Decompressor, decompress, decompress_into};
pub use lz4::FrameError;

use lzkit_decode::container::MAGIC;

use crate::Format;

impl Format {
    /// The format of the archive that starts with `bytes`, of which it needs four.
    pub fn detect(bytes: &[u8]) -> Option<Self> {
        match *bytes.first_chunk()? {
            MAGIC => Some(Self::Lzk),
            magic => lz4::FrameKind::of(&magic).map(|_| Self::Lz4),
        }
    }
}
