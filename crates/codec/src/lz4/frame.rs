//! The frame format.

use std::hash::Hasher;
use std::io::{self, Write};

use twox_hash::XxHash32;

/// The largest block of an LZ4 frame: 4 MiB.
pub const MAX_BLOCK_SIZE: usize = 4 << 20;

const MAGIC: u32 = 0x184D_2204;
const VERSION_1: u8 = 0x40;
const INDEPENDENT_BLOCKS: u8 = 0x20;
const CONTENT_CHECKSUM: u8 = 0x04;
/// In a block's length, marks bytes that are stored as they are.
const STORED: u32 = 1 << 31;

/// Writes one frame of independent blocks, as the `lz4` program does by default.
#[derive(Debug)]
pub struct FrameWriter {
    block_size: usize,
    checksum: Option<XxHash32>,
}

impl FrameWriter {
    /// The bytes that frame each block.
    pub const BLOCK_OVERHEAD: usize = 4;

    /// The bytes of a frame with no blocks.
    pub const fn overhead(checksum: bool) -> usize {
        if checksum { 15 } else { 11 }
    }

    /// Writes the header of a frame whose blocks hold at most `block_size` bytes, and which ends
    /// with a `checksum` of its content or without.
    ///
    /// # Errors
    ///
    /// Those of `out`, or [`io::ErrorKind::InvalidInput`] past [`MAX_BLOCK_SIZE`].
    pub fn start(block_size: usize, checksum: bool, out: &mut impl Write) -> io::Result<Self> {
        // The classes 4 to 7 stand for 64 KiB, 256 KiB, 1 MiB and 4 MiB.
        let Some(class) = (4..=7u8).find(|class| block_size <= 1 << (8 + 2 * class)) else {
            return Err(too_large(block_size, MAX_BLOCK_SIZE));
        };
        let flags = VERSION_1 | INDEPENDENT_BLOCKS | if checksum { CONTENT_CHECKSUM } else { 0 };
        let descriptor = [flags, class << 4];
        let check = (XxHash32::oneshot(0, &descriptor) >> 8) as u8;
        out.write_all(&[&MAGIC.to_le_bytes()[..], &descriptor, &[check]].concat())?;
        Ok(Self { block_size, checksum: checksum.then(|| XxHash32::with_seed(0)) })
    }

    /// Writes `block` as its `payload` in the LZ4 block format, or as it is if there is no
    /// shorter payload. An empty block is left out.
    ///
    /// # Errors
    ///
    /// Those of `out`, or [`io::ErrorKind::InvalidInput`] past the frame's block size.
    pub fn write_block(
        &mut self,
        block: &[u8],
        payload: Option<&[u8]>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if block.len() > self.block_size {
            return Err(too_large(block.len(), self.block_size));
        }
        if block.is_empty() {
            return Ok(());
        }
        if let Some(checksum) = &mut self.checksum {
            checksum.write(block);
        }
        let (bytes, mark) = match payload {
            Some(payload) if payload.len() < block.len() => (payload, 0),
            _ => (block, STORED),
        };
        out.write_all(&(bytes.len() as u32 | mark).to_le_bytes())?;
        out.write_all(bytes)
    }

    /// Writes the end mark and the checksum.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn finish(self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&[0; 4])?;
        self.checksum.map_or(Ok(()), |checksum| out.write_all(&checksum.finish_32().to_le_bytes()))
    }
}

fn too_large(size: usize, limit: usize) -> io::Error {
    let message = format!("an LZ4 block of {size} bytes is past the limit of {limit}");
    io::Error::new(io::ErrorKind::InvalidInput, message)
}
