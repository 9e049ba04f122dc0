//! The header of a block, which is also its entry in the index.

use super::{EncodedFields, Error, read_varint};
use crate::io::Read;
use crate::varint;

/// How a payload encodes its block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlockKind {
    /// The bytes themselves.
    Stored = 1,
    /// A [`fast`](crate::fast) payload.
    Fast = 2,
    /// A [`chain`](crate::chain) payload, which is read in place.
    Chain = 3,
    /// A [`long`](crate::long) copy list, then the kind and payload of the bytes that it leaves.
    Long = 4,
    /// A dictionary, then small chunks that each decode from it alone. It needs version 2.
    Seekable = 5,
}

impl BlockKind {
    /// The most bytes that a block of this kind holds.
    pub const fn max_size(self) -> usize {
        match self {
            Self::Stored | Self::Fast | Self::Long | Self::Seekable => 256 << 20,
            Self::Chain => 1 << 30,
        }
    }

    pub(super) fn from_byte(byte: u8) -> Result<Self, Error> {
        let kinds = [Self::Stored, Self::Fast, Self::Chain, Self::Long, Self::Seekable];
        kinds.into_iter().find(|&kind| kind as u8 == byte).ok_or(Error::Kind(byte))
    }
}

/// A block's kind and lengths, known to be within the format's limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockHeader {
    kind: BlockKind,
    /// From 1 to the kind's limit.
    size: u32,
    /// Equal to `size` if stored, and otherwise less than it and not 0.
    payload_len: u32,
}

impl BlockHeader {
    /// The kind, and two lengths of up to five bytes.
    pub(super) const MAX_LEN: usize = 11;

    /// Checks the lengths against the limits of the kind.
    #[doc(hidden)]
    pub fn new(kind: BlockKind, size: u64, payload_len: u64) -> Result<Self, Error> {
        let limit = kind.max_size();
        if !(1..=limit as u64).contains(&size) {
            return Err(Error::BlockSize { size, limit });
        }
        let allowed = if kind == BlockKind::Stored { size..size + 1 } else { 1..size };
        if !allowed.contains(&payload_len) {
            return Err(Error::PayloadLength { size: size as usize, payload_len });
        }
        Ok(Self { kind, size: size as u32, payload_len: payload_len as u32 })
    }

    /// How the payload is encoded.
    #[inline]
    pub fn kind(self) -> BlockKind {
        self.kind
    }

    /// The bytes that the block decodes to.
    #[inline]
    pub fn size(self) -> usize {
        self.size as usize
    }

    /// The bytes of its payload.
    #[inline]
    pub fn payload_len(self) -> usize {
        self.payload_len as usize
    }

    /// Reads the rest of a header whose first byte is `kind`.
    pub(super) fn read_after(kind: u8, input: &mut impl Read) -> Result<Self, Error> {
        let kind = BlockKind::from_byte(kind)?;
        let size = read_varint(input)?;
        let payload_len = if kind == BlockKind::Stored { size } else { read_varint(input)? };
        Self::new(kind, size, payload_len)
    }

    /// The header as it is stored.
    #[doc(hidden)]
    pub fn to_bytes(self) -> EncodedFields {
        let mut bytes = EncodedFields::default();
        bytes.extend([self.kind as u8]);
        varint::write(self.size.into(), &mut bytes);
        if self.kind != BlockKind::Stored {
            varint::write(self.payload_len.into(), &mut bytes);
        }
        bytes
    }
}
