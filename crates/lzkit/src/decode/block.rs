//! Decoding one payload, of any kind.

use lzkit_codec::container::{self, BlockHeader, BlockKind};
use lzkit_codec::long::Copies;
use lzkit_codec::{fast, store};

use crate::{Error, LongError, Result};

/// A payload whose checksum has been verified, taken apart.
pub(crate) struct Payload<'a> {
    /// The block's long-range copies, of which only a long block has any.
    pub(crate) copies: Copies,
    /// Never [`BlockKind::Long`].
    kind: BlockKind,
    /// The encoding of the bytes that the copies leave.
    rest: &'a [u8],
}

impl<'a> Payload<'a> {
    /// Reads the payload of a block of `size` bytes, which starts at `start` in its member.
    #[inline]
    pub(crate) fn read(kind: BlockKind, bytes: &'a [u8], start: u64, size: usize) -> Result<Self> {
        if kind != BlockKind::Long {
            return Ok(Self { copies: Copies::none(start, size), kind, rest: bytes });
        }
        let (copies, rest) = Copies::read(bytes, start, size).map_err(LongError::from)?;
        let (kind, rest) = match (rest, copies.rest_len()) {
            ([], 0) => (BlockKind::Stored, rest),
            ([kind, rest @ ..], 1..) if *kind == BlockKind::Stored as u8 => {
                (BlockKind::Stored, rest)
            }
            ([kind, rest @ ..], 1..) if *kind == BlockKind::Fast as u8 => (BlockKind::Fast, rest),
            _ => return Err(LongError::Inconsistent { position: start }.into()),
        };
        Ok(Self { copies, kind, rest })
    }

    /// Decodes the bytes that the copies leave into the end of `out`, which has room for them.
    #[inline]
    pub(crate) fn decode_rest(&self, out: &mut [u8]) -> Result<()> {
        let start = out.len() - self.copies.rest_len();
        decode_payload(self.kind, self.rest, &mut out[start..])
    }
}

/// Fills `out` from a payload that stands alone.
#[inline]
pub(crate) fn decode_payload(kind: BlockKind, payload: &[u8], out: &mut [u8]) -> Result<()> {
    let (size, payload_len) = (out.len(), payload.len() as u64);
    match kind {
        BlockKind::Stored if payload.len() == size => out.copy_from_slice(payload),
        BlockKind::Stored => Err(container::Error::PayloadLength { size, payload_len })?,
        BlockKind::Fast => fast::decode(payload, out).map_err(Error::Fast)?,
        BlockKind::Chain => store::decode(payload, out)?,
        kind => Err(container::Error::Kind(kind as u8))?,
    }
    Ok(())
}

/// The most memory that decoding a block takes: the block, its payload and its list of copies.
pub(crate) fn memory_needed(block: BlockHeader) -> u64 {
    let (size, payload_len) = (block.size() as u64, block.payload_len() as u64);
    // A copy takes 24 bytes, at least 3 of the payload and at least 32 of the block.
    let list = if block.kind() == BlockKind::Long { size.min(8 * payload_len) } else { 0 };
    size + payload_len + list
}

/// Refuses work that needs more than `cap` bytes.
pub(crate) fn check_memory(needed: u64, cap: u64) -> Result<()> {
    if needed > cap { Err(Error::Memory { needed, cap }) } else { Ok(()) }
}
