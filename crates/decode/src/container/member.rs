//! The header that opens a member.

use super::checksum::CHECKSUM_LEN;
use super::{BlockHeader, BlockKind, END_MARK, EncodedFields, Error, read_array};
use crate::io::Read;
use crate::{DictionaryId, varint};

/// The first bytes of every member.
pub const MAGIC: [u8; 4] = *b"\x89LZK";

/// The first format version, which every release reads.
pub const VERSION: u8 = 1;

/// The latest format version. This crate reads it and all before it.
pub const LATEST_VERSION: u8 = 2;

// Exactly one of the first two is set, so no single flipped bit turns checking off.
const UNCHECKED: u8 = 1;
const CHECKED: u8 = 2;
const LONG_COPIES: u8 = 4;
const DICTIONARY: u8 = 8;

/// What a decoder must know before a member's first block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MemberHeader {
    /// The format version, from [`VERSION`] to [`LATEST_VERSION`].
    pub version: u8,
    /// Each block is followed by a checksum.
    pub checksums: bool,
    /// [`BlockKind::Long`] blocks may follow, so the member's output must stay readable.
    pub long_copies: bool,
    /// The dictionary that its fast payloads were written with. It needs version 2.
    pub dictionary: Option<DictionaryId>,
}

impl MemberHeader {
    /// The bytes of a header without the name of a dictionary, and with it.
    pub(super) const MIN_LEN: usize = 6;
    pub(super) const MAX_LEN: usize = Self::MIN_LEN + size_of::<DictionaryId>();

    /// The header of a member of version 1 with no long blocks.
    pub const fn new(checksums: bool) -> Self {
        Self { version: VERSION, checksums, long_copies: false, dictionary: None }
    }

    /// Sets the format version.
    #[must_use]
    pub const fn with_version(self, version: u8) -> Self {
        Self { version, ..self }
    }

    /// Sets whether long blocks may follow.
    #[must_use]
    pub const fn with_long_copies(self, long_copies: bool) -> Self {
        Self { long_copies, ..self }
    }

    /// Sets the dictionary.
    #[must_use]
    pub const fn with_dictionary(self, dictionary: Option<DictionaryId>) -> Self {
        Self { dictionary, ..self }
    }

    /// Reads a header, magic number included.
    pub fn read(input: &mut impl Read) -> Result<Self, Error> {
        let [magic @ .., version, flags] = read_array::<{ Self::MIN_LEN }>(input)?;
        if magic != MAGIC {
            return Err(Error::Magic);
        }
        if !(VERSION..=LATEST_VERSION).contains(&version) {
            return Err(Error::Version(version));
        }
        let optional = if version == VERSION { LONG_COPIES } else { LONG_COPIES | DICTIONARY };
        let checksums = match flags & !optional {
            UNCHECKED => false,
            CHECKED => true,
            _ => return Err(Error::Flags(flags)),
        };
        let id = (flags & DICTIONARY != 0).then(|| read_array(input)).transpose()?;
        let dictionary = id.map(|bytes| DictionaryId(u64::from_le_bytes(bytes)));
        Ok(Self { version, checksums, long_copies: flags & LONG_COPIES != 0, dictionary })
    }

    /// The bytes that a block adds beyond its payload: header, checksum and index
    /// entry. A payload as long as the block is a stored one.
    pub fn block_overhead(self, size: usize, payload_len: usize) -> u64 {
        let length_field = if payload_len < size { varint::len(payload_len as u64) } else { 0 };
        let checksum = if self.checksums { CHECKSUM_LEN } else { 0 };
        (2 * (1 + varint::len(size as u64) + length_field) + checksum) as u64
    }

    /// A bound on the bytes that a member of `blocks` blocks takes beyond those blocks and their
    /// [overhead](Self::block_overhead), if it predicts a decode time of at most `predicted_ns`.
    pub fn member_overhead(self, blocks: u64, predicted_ns: u64) -> u64 {
        let fixed = (1 + varint::len(predicted_ns) + CHECKSUM_LEN) as u64;
        let trailer = fixed.saturating_add(blocks.saturating_mul(BlockHeader::MAX_LEN as u64));
        (self.encoded_len() + varint::len(trailer)) as u64 + fixed
    }

    /// The bytes that the header takes.
    #[doc(hidden)]
    pub fn encoded_len(self) -> usize {
        self.dictionary.map_or(Self::MIN_LEN, |_| Self::MAX_LEN)
    }

    /// The header as it is stored.
    #[doc(hidden)]
    pub fn to_bytes(self) -> EncodedFields {
        let check = if self.checksums { CHECKED } else { UNCHECKED };
        let flags = check
            | if self.long_copies { LONG_COPIES } else { 0 }
            | self.dictionary.map_or(0, |_| DICTIONARY);
        let mut bytes = EncodedFields::default();
        bytes.extend(MAGIC);
        bytes.extend([self.version, flags]);
        if let Some(DictionaryId(id)) = self.dictionary {
            bytes.extend(id.to_le_bytes());
        }
        bytes
    }

    /// What the trailer's checksum covers before the index: this header, the end mark, the time.
    #[doc(hidden)]
    pub fn trailer_prefix(self, predicted_ns: u64) -> EncodedFields {
        let mut prefix = self.to_bytes();
        prefix.extend([END_MARK]);
        varint::write(predicted_ns, &mut prefix);
        prefix
    }

    /// Refuses a block of a kind that this header does not announce.
    #[doc(hidden)]
    pub fn admit(self, block: BlockHeader) -> Result<BlockHeader, Error> {
        match block.kind() {
            BlockKind::Long if !self.long_copies => Err(Error::UnannouncedLongBlock),
            kind @ BlockKind::Seekable if self.version == VERSION => Err(Error::Kind(kind as u8)),
            _ => Ok(block),
        }
    }
}
