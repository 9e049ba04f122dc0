//! Decoding archives from front to back.
//!
//! [`lzkit_decode`] decodes the blocks of lzk members. This module adds what needs an operating
//! system or another format: streams, threads, temporary files and LZ4 and zstd frames.

mod blocks;
mod decoder;
mod decompressor;
pub(crate) mod frame;
mod history;
mod input;
pub(crate) mod lz4;
mod parallel;
mod threads;
mod zstd;

pub use decoder::Decoder;
pub use decompressor::{Decompressor, decompress, decompress_into};
pub use lz4::FrameError;
pub use zstd::ZstdError;

use lzkit_decode::container::MAGIC;

use crate::Format;

impl Format {
    /// The format of the archive that starts with `bytes`, of which it needs four.
    pub fn detect(bytes: &[u8]) -> Option<Self> {
        match *bytes.first_chunk()? {
            MAGIC => Some(Self::Lzk),
            magic => frame::FrameKind::of(&magic).map(frame::FrameKind::format),
        }
    }
}
