//! Reading LZ4 frames. `lz4_flex` decodes the blocks.
//!
//! Its frame reader takes a cut between two blocks for the end, and cannot resume from the middle
//! of a frame for a range read. So the frame is walked here, after the LZ4 frame format 1.6.

use std::hash::Hasher;
use std::io::Read;
use std::mem;

use lz4_flex::block::{DecompressError, decompress_into_with_dict};
use twox_hash::XxHash32;

use super::input::{Input, read_array};
use crate::memory::Buffer;
use crate::{Error, Result};

pub(super) const MAGIC: [u8; 4] = 0x184d_2204_u32.to_le_bytes();
pub(super) const LEGACY_MAGIC: [u8; 4] = 0x184c_2102_u32.to_le_bytes();

// The bits of a descriptor's first byte.
const VERSION_AND_RESERVED: u8 = 0b1100_0010;
const VERSION_1: u8 = 0b0100_0000;
const INDEPENDENT_BLOCKS: u8 = 1 << 5;
const BLOCK_CHECKSUMS: u8 = 1 << 4;
const CONTENT_SIZE: u8 = 1 << 3;
const CONTENT_CHECKSUM: u8 = 1 << 2;
const DICTIONARY: u8 = 1;

/// In a block's length, marks bytes that are stored as they are.
const STORED: u32 = 1 << 31;
/// The largest offset of a match, rounded up.
const WINDOW: usize = 64 << 10;
/// No byte of a block stands for more bytes than this.
const MAX_EXPANSION: usize = 255;

const LEGACY_BLOCK_SIZE: usize = 8 << 20;
/// A legacy block is never stored, so its payload can be as long as liblz4's bound for any input.
const MAX_LEGACY_PAYLOAD: usize = LEGACY_BLOCK_SIZE + LEGACY_BLOCK_SIZE / 255 + 16;

/// Why an LZ4 frame cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FrameError {
    /// The descriptor has an unknown version, a reserved value or a wrong checksum.
    #[error("the LZ4 frame is damaged: its header is not valid")]
    Header,
    /// The frame was compressed against a dictionary.
    #[error("the LZ4 frame needs a dictionary, which lzkit does not support")]
    Dictionary,
    /// A match starts before the frame's own bytes. Frames from `lz4 -D` do this, and do not say
    /// that they need a dictionary.
    #[error(
        "the LZ4 frame copies from before its start: it may need a dictionary, which lzkit does \
         not support, or else it is damaged"
    )]
    OffsetBeforeStart,
    /// A block is longer than its frame allows, or its sequences are not valid.
    #[error("the LZ4 frame is damaged: a block is not valid")]
    Block,
    /// The checksum of a block or of the content is wrong.
    #[error("the LZ4 frame is damaged: a checksum does not match")]
    Checksum,
    /// The content is not as long as the header says.
    #[error("the LZ4 frame is damaged: it claims {claimed} bytes, and has {actual}")]
    ContentSize {
        /// The length in the header.
        claimed: u64,
        /// The length of the blocks.
        actual: u64,
    },
}

/// A place in a frame. A clone resumes from the same place.
#[derive(Clone, Debug)]
pub(crate) struct Lz4Reader {
    is_legacy: bool,
    flags: u8,
    max_block_size: usize,
    claimed_len: Option<u64>,
    len: u64,
    content: XxHash32,
    /// The end of the content so far, if blocks are linked.
    window: Vec<u8>,
}

impl Lz4Reader {
    /// The start of a legacy frame, which has no header after its magic number.
    pub(super) fn legacy() -> Self {
        Self { is_legacy: true, ..Self::new(INDEPENDENT_BLOCKS, LEGACY_BLOCK_SIZE) }
    }

    fn new(flags: u8, max_block_size: usize) -> Self {
        let (content, window) = (XxHash32::with_seed(0), Vec::new());
        Self { is_legacy: false, flags, max_block_size, claimed_len: None, len: 0, content, window }
    }

    /// Reads a frame's header, from after its magic number.
    pub(super) fn start(input: &mut impl Read) -> Result<Self> {
        let [flags, sizes] = read_array(input)?;
        // Only the block size classes 4 to 7 exist, in bits 4 to 6.
        if flags & VERSION_AND_RESERVED != VERSION_1 || sizes & 0b1100_1111 != 0b0100_0000 {
            return Err(FrameError::Header.into());
        }
        let claimed_len =
            (flags & CONTENT_SIZE != 0).then(|| read_array::<8>(input)).transpose()?;
        let dictionary = (flags & DICTIONARY != 0).then(|| read_array::<4>(input)).transpose()?;
        let mut descriptor = XxHash32::with_seed(0);
        descriptor.write(&[flags, sizes]);
        claimed_len.iter().for_each(|bytes| descriptor.write(bytes));
        dictionary.iter().for_each(|bytes| descriptor.write(bytes));
        if read_array(input)? != [(descriptor.finish_32() >> 8) as u8] {
            return Err(FrameError::Header.into());
        }
        if dictionary.is_some() {
            return Err(FrameError::Dictionary.into());
        }
        let claimed_len = claimed_len.map(u64::from_le_bytes);
        Ok(Self { claimed_len, ..Self::new(flags, 1 << (8 + 2 * (sizes >> 4))) })
    }

    /// Before the first block, takes over the memory of an earlier frame's window.
    pub(super) fn reuse_window(&mut self, window: &mut Vec<u8>) {
        self.window = mem::take(window);
        self.window.clear();
    }

    pub(super) fn into_window(self) -> Vec<u8> {
        self.window
    }

    pub(crate) fn has_checksums(&self) -> bool {
        self.flags & (BLOCK_CHECKSUMS | CONTENT_CHECKSUM) != 0
    }

    /// Whether a block may copy from the one before it.
    pub(crate) fn is_linked(&self) -> bool {
        self.flags & INDEPENDENT_BLOCKS == 0
    }

    /// The most that the two buffers of [`read_block`](Self::read_block) take.
    pub(crate) fn memory_needed(&self) -> u64 {
        (self.max_block_size + self.max_payload_len()) as u64
    }

    /// Replaces `block` with the next one. At the frame's end, checks it and returns false.
    pub(crate) fn read_block(
        &mut self,
        input: &mut impl Input,
        payload: &mut Buffer,
        block: &mut Buffer,
    ) -> Result<bool> {
        if self.is_legacy && is_legacy_end(input)? {
            return Ok(false);
        }
        let word = u32::from_le_bytes(read_array(input)?);
        if word == 0 && !self.is_legacy {
            return self.read_end(input).map(|()| false);
        }
        let len = (word & !STORED) as usize;
        if word & STORED != 0 {
            self.read_payload(input, len, block)?;
        } else {
            self.read_payload(input, len, payload)?;
            block.set_len(self.max_block_size.min(len.saturating_mul(MAX_EXPANSION)))?;
            match decompress_into_with_dict(payload, block, &self.window) {
                Ok(size) => block.truncate(size),
                Err(DecompressError::OffsetOutOfBounds) if !self.is_legacy => {
                    return Err(FrameError::OffsetBeforeStart.into());
                }
                Err(_) => return Err(FrameError::Block.into()),
            }
        }
        self.len += block.len() as u64;
        if self.flags & CONTENT_CHECKSUM != 0 {
            self.content.write(block);
        }
        if self.is_linked() {
            self.window.extend_from_slice(&block[block.len().saturating_sub(WINDOW)..]);
            // Sliding seldom keeps tiny blocks cheap.
            if self.window.len() >= 2 * WINDOW {
                self.window.drain(..self.window.len() - WINDOW);
            }
        }
        Ok(true)
    }

    fn max_payload_len(&self) -> usize {
        if self.is_legacy { MAX_LEGACY_PAYLOAD } else { self.max_block_size }
    }

    fn read_payload(&self, input: &mut impl Read, len: usize, payload: &mut Buffer) -> Result<()> {
        if len > self.max_payload_len() {
            return Err(FrameError::Block.into());
        }
        payload.set_len(len)?;
        input.read_exact(payload).map_err(Error::reading_archive)?;
        if self.flags & BLOCK_CHECKSUMS != 0 {
            expect_checksum(input, XxHash32::oneshot(0, payload))?;
        }
        Ok(())
    }

    fn read_end(&self, input: &mut impl Read) -> Result<()> {
        if self.flags & CONTENT_CHECKSUM != 0 {
            expect_checksum(input, self.content.finish_32())?;
        }
        match self.claimed_len {
            Some(claimed) if claimed != self.len => {
                Err(FrameError::ContentSize { claimed, actual: self.len }.into())
            }
            _ => Ok(()),
        }
    }
}

/// A legacy frame ends with the input, or before a magic number, which is too large for a length.
fn is_legacy_end(input: &mut impl Input) -> Result<bool> {
    Ok(match *input.peek_magic(&mut [0; _])? {
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]) as usize > MAX_LEGACY_PAYLOAD,
        ref cut => cut.is_empty(),
    })
}

fn expect_checksum(input: &mut impl Read, expected: u32) -> Result<()> {
    if read_array(input)? != expected.to_le_bytes() {
        return Err(FrameError::Checksum.into());
    }
    Ok(())
}
