//! The fixed fields that open a payload, and the offsets that follow from them.

use super::{Error, MAX_SIZE, u32_at};

const VERSION: u8 = 1;

// Two bits apart, so that no single flipped bit turns checking off.
const UNCHECKED: u8 = 1;
const CHECKED: u8 = 2;

/// The first [`LEN`](Self::LEN) bytes of a payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// Whether the pages have checksums.
    pub checksums: bool,
    /// A bucket spans two to this power of the text's bytes. At most 30.
    pub bucket_shift: u8,
    /// The size of the alphabet, from 1 to 256.
    pub letters: usize,
    /// The text's length, from 1 to [`MAX_SIZE`].
    pub size: u32,
    /// No byte is more matches away from a literal.
    pub max_chain: u32,
    /// The number of groups.
    pub groups: u32,
    /// The payload's length without its checksums. The directory ends within it.
    pub content_len: u32,
    /// Enters every page's checksum, which tells a page of another payload from one of this.
    pub salt: u32,
}

impl Header {
    /// The bytes of a header.
    pub const LEN: usize = 24;

    pub(super) fn read(bytes: &[u8]) -> Result<Self, Error> {
        let &[version, flags, bucket_shift, last_letter] =
            bytes.first_chunk().ok_or(Error::Malformed("it has no header"))?;
        if version != VERSION {
            return Err(Error::Version(version));
        }
        let header = Self {
            checksums: flags == CHECKED,
            bucket_shift,
            letters: usize::from(last_letter) + 1,
            size: u32_at(bytes, 4)?,
            max_chain: u32_at(bytes, 8)?,
            groups: u32_at(bytes, 12)?,
            content_len: u32_at(bytes, 16)?,
            salt: u32_at(bytes, 20)?,
        };
        let valid = matches!(flags, CHECKED | UNCHECKED)
            && bucket_shift <= 30
            && (1..=MAX_SIZE).contains(&(header.size as usize))
            && header.groups_start() <= header.content_len.into();
        if valid { Ok(header) } else { Err(Error::Malformed("its header is out of range")) }
    }

    /// Fills the start of `out`.
    pub fn write(self, out: &mut [u8]) {
        let flags = if self.checksums { CHECKED } else { UNCHECKED };
        let numbers = [self.size, self.max_chain, self.groups, self.content_len, self.salt];
        out[..4].copy_from_slice(&[VERSION, flags, self.bucket_shift, (self.letters - 1) as u8]);
        out[4..Self::LEN].copy_from_slice(numbers.map(u32::to_le_bytes).as_flattened());
    }

    /// The entries of the bucket table: one for each bucket, and one to end the last.
    #[inline]
    pub fn bucket_entries(self) -> u32 {
        ((self.size - 1) >> self.bucket_shift) + 2
    }

    #[inline]
    pub(super) fn buckets_start(self) -> usize {
        Self::LEN + self.letters
    }

    #[inline]
    pub(super) fn entries_start(self) -> u64 {
        self.buckets_start() as u64 + 4 * u64::from(self.bucket_entries())
    }

    /// The offset of the first group in the content.
    pub fn groups_start(self) -> u64 {
        self.entries_start() + 8 * (u64::from(self.groups) + 1)
    }
}
