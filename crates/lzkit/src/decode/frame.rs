//! Frames of the standard formats, which are read from front to back.

use std::io::{self, Read};

use super::input::{Input, read_array};
use super::lz4::{self, Lz4Reader};
use super::zstd::ZstdReader;
use crate::memory::Buffer;
use crate::{Error, Format, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FrameKind {
    Lz4,
    /// What `lz4 -l` and the Linux kernel's build write: blocks with no descriptor or end mark.
    LegacyLz4,
    Zstd,
    /// Other programs' data, which both formats allow between frames.
    Skippable,
}

const MAGIC_NUMBERS: [([u8; 4], FrameKind); 3] = [
    (lz4::MAGIC, FrameKind::Lz4),
    (lz4::LEGACY_MAGIC, FrameKind::LegacyLz4),
    (lzkit_codec::zstd::MAGIC, FrameKind::Zstd),
];

impl FrameKind {
    pub(super) fn of(magic: &[u8]) -> Option<Self> {
        match *magic.first_chunk()? {
            [0x50..=0x5f, 0x2a, 0x4d, 0x18] => Some(Self::Skippable),
            magic => MAGIC_NUMBERS.iter().find(|known| known.0 == magic).map(|known| known.1),
        }
    }

    pub(super) fn format(self) -> Format {
        if self == Self::Zstd { Format::Zstd } else { Format::Lz4 }
    }
}

/// A place in a frame.
pub(crate) enum FrameReader {
    Lz4(Lz4Reader),
    Zstd(Box<ZstdReader>),
}

impl FrameReader {
    /// Reads the header of the frame at `input`, or passes over all of a skippable one. If no frame
    /// starts there, the error says what does.
    pub(crate) fn start(input: &mut impl Input) -> Result<Option<Self>> {
        let mut buffer = [0; _];
        let magic = input.peek_magic(&mut buffer)?;
        let Some(kind) = FrameKind::of(magic) else {
            let is_cut =
                !magic.is_empty() && MAGIC_NUMBERS.iter().any(|known| known.0.starts_with(magic));
            let error = lzkit_decode::Error::not_a_member(magic, input.position());
            return Err(if is_cut { Error::Truncated } else { error.into() });
        };
        read_array::<4>(input)?;
        Ok(match kind {
            FrameKind::Lz4 => Some(Self::Lz4(Lz4Reader::start(input)?)),
            FrameKind::LegacyLz4 => Some(Self::Lz4(Lz4Reader::legacy())),
            FrameKind::Zstd => Some(Self::Zstd(ZstdReader::start(input)?.into())),
            FrameKind::Skippable => skip(input).map(|()| None)?,
        })
    }

    pub(crate) fn has_checksums(&self) -> bool {
        match self {
            Self::Lz4(reader) => reader.has_checksums(),
            Self::Zstd(reader) => reader.has_checksums(),
        }
    }

    /// The most that [`read_block`](Self::read_block) takes, with its two buffers.
    pub(crate) fn memory_needed(&self) -> u64 {
        match self {
            Self::Lz4(reader) => reader.memory_needed(),
            Self::Zstd(reader) => reader.memory_needed(),
        }
    }

    /// Replaces `block` with the next one. At the frame's end, checks it and returns false.
    pub(crate) fn read_block(
        &mut self,
        input: &mut impl Input,
        payload: &mut Buffer,
        block: &mut Buffer,
    ) -> Result<bool> {
        match self {
            Self::Lz4(reader) => reader.read_block(input, payload, block),
            Self::Zstd(reader) => reader.read_block(input, payload, block),
        }
    }
}

/// Passes over a skippable frame, from after its magic number.
fn skip(input: &mut impl Read) -> Result<()> {
    let len = u32::from_le_bytes(read_array(input)?).into();
    let skipped = io::copy(&mut input.take(len), &mut io::sink()).map_err(Error::Read)?;
    if skipped < len { Err(Error::Truncated) } else { Ok(()) }
}
