//! Reading zstd frames. `ruzstd` decodes the blocks.
//!
//! It checks neither the checksum nor the content size, and does not tell a failed read from damage.
//! So the frame is walked here, after RFC 8878, and it is handed one whole block at a time.

use std::hash::Hasher;
use std::io::Read;

use lzkit_codec::zstd::MAX_BLOCK_SIZE;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use twox_hash::XxHash64;

use super::input::read_array;
use crate::memory::{self, Buffer};
use crate::{Error, Result};

// The bits of the header's descriptor.
const SINGLE_SEGMENT: u8 = 1 << 5;
const RESERVED: u8 = 1 << 3;
const CONTENT_CHECKSUM: u8 = 1 << 2;

/// In a block's header, the type of a block that repeats its one byte.
const RUN_BLOCK: u32 = 1;

/// What the zstd program accepts with no flag. A decoder holds a whole window back, so a few bytes
/// of input could claim any memory otherwise.
const MAX_WINDOW: u64 = 128 << 20;

/// Why a zstd frame cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ZstdError {
    /// The header has a reserved value.
    #[error("the zstd frame is damaged: its header is not valid")]
    Header,
    /// The frame was compressed against the dictionary with this number.
    #[error("the zstd frame needs dictionary {0}, and lzkit does not support zstd's dictionaries")]
    Dictionary(u32),
    /// The window, in bytes, is larger than 128 MiB.
    #[error(
        "the zstd frame has a window of {0} bytes, and lzkit reads at most {MAX_WINDOW}; \
         `zstd -d --long=31` reads more"
    )]
    Window(u64),
    /// A block is not valid. Frames from `zstd -D` need not say that they need a dictionary, and
    /// then fail in this way.
    #[error("the zstd frame is damaged, or needs a dictionary: a block is not valid")]
    Block,
    /// The checksum of the content is wrong.
    #[error("the zstd frame is damaged: its checksum does not match")]
    Checksum,
    /// The content is not as long as the header says.
    #[error("the zstd frame is damaged: it does not have the {0} bytes that it claims")]
    ContentSize(u64),
}

/// A place in a frame.
pub(crate) struct ZstdReader {
    decoder: FrameDecoder,
    /// The most content that the decoder holds back.
    window: u64,
    claimed_len: Option<u64>,
    len: u64,
    content: Option<XxHash64>,
}

impl ZstdReader {
    /// Reads a frame's header, from after its magic number.
    pub(super) fn start(input: &mut impl Read) -> Result<Self> {
        let [descriptor] = read_array(input)?;
        if descriptor & RESERVED != 0 {
            return Err(ZstdError::Header.into());
        }
        let is_single_segment = descriptor & SINGLE_SEGMENT != 0;
        let mut field = |len: usize| {
            let mut bytes = [0; 8];
            input.read_exact(&mut bytes[..len]).map_err(Error::reading_archive)?;
            Ok::<_, Error>((len > 0).then_some(u64::from_le_bytes(bytes)))
        };
        let window = field((!is_single_segment).into())?.map(|it| (8 + it % 8) << (7 + it / 8));
        let dictionary = field([0, 1, 2, 4][usize::from(descriptor & 3)])?;
        let claimed_len = match descriptor >> 6 {
            0 => field(is_single_segment.into())?,
            1 => field(2)?.map(|len| len + 256),
            flag => field(1 << flag)?,
        };
        if let Some(id @ 1..) = dictionary {
            return Err(ZstdError::Dictionary(id as u32).into());
        }
        let window = window.into_iter().chain(claimed_len).min().unwrap_or(0);
        if window > MAX_WINDOW {
            return Err(ZstdError::Window(window).into());
        }
        // The decoder is told only of a window, the least that has a descriptor and is enough.
        let is_enough = |&it: &u8| (8 + u64::from(it % 8)) << (7 + it / 8) >= window;
        let header = [0, (0..u8::MAX).find(is_enough).unwrap_or(u8::MAX)];
        let mut decoder = FrameDecoder::new();
        decoder.init(lzkit_codec::zstd::MAGIC.chain(&header[..])).map_err(|_| ZstdError::Header)?;
        let content = (descriptor & CONTENT_CHECKSUM != 0).then(|| XxHash64::with_seed(0));
        Ok(Self { decoder, window, claimed_len, len: 0, content })
    }

    pub(super) fn has_checksums(&self) -> bool {
        self.content.is_some()
    }

    /// The window, of which there are two while it grows, and some blocks, which are no larger.
    pub(super) fn memory_needed(&self) -> u64 {
        2 * self.window + 7 * self.window.min(MAX_BLOCK_SIZE as u64) + MAX_BLOCK_SIZE as u64
    }

    /// The blocks that have been decoded.
    pub(crate) fn blocks(&self) -> u64 {
        self.decoder.blocks_decoded() as u64
    }

    /// Replaces `block` with the next bytes of the content. At the frame's end, checks it and
    /// returns false.
    pub(super) fn read_block(
        &mut self,
        input: &mut impl Read,
        payload: &mut Buffer,
        block: &mut Buffer,
    ) -> Result<bool> {
        if self.blocks() == 0 {
            memory::probe(self.memory_needed())?;
        }
        while self.decoder.can_collect() == 0 {
            if self.decoder.is_finished() {
                return self.read_end(input).map(|()| false);
            }
            self.decode_block(input, payload)?;
        }
        block.set_len(MAX_BLOCK_SIZE)?;
        let count = self.decoder.read(block).map_err(|_| ZstdError::Block)?;
        block.truncate(count);
        self.len += count as u64;
        if let Some(claimed) = self.claimed_len.filter(|&claimed| self.len > claimed) {
            return Err(ZstdError::ContentSize(claimed).into());
        }
        self.content.iter_mut().for_each(|content| content.write(block));
        Ok(true)
    }

    fn decode_block(&mut self, input: &mut impl Read, payload: &mut Buffer) -> Result<()> {
        let header @ [low, middle, high] = read_array(input)?;
        let word = u32::from_le_bytes([low, middle, high, 0]);
        let size = word as usize >> 3;
        if size > MAX_BLOCK_SIZE {
            return Err(ZstdError::Block.into());
        }
        payload.set_len(if word >> 1 & 3 == RUN_BLOCK { 1 } else { size })?;
        input.read_exact(payload).map_err(Error::reading_archive)?;
        let block = header.chain(&payload[..]);
        let decoded = self.decoder.decode_blocks(block, BlockDecodingStrategy::UptoBlocks(1));
        decoded.map(drop).map_err(|_| ZstdError::Block.into())
    }

    fn read_end(&self, input: &mut impl Read) -> Result<()> {
        if let Some(content) = &self.content
            && read_array(input)? != (content.finish() as u32).to_le_bytes()
        {
            return Err(ZstdError::Checksum.into());
        }
        match self.claimed_len {
            Some(claimed) if claimed != self.len => Err(ZstdError::ContentSize(claimed).into()),
            _ => Ok(()),
        }
    }
}
