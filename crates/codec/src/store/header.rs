//! The fixed fields that open a payload, and the places that follow from them.

use super::{Error, MAX_SIZE, u32_at};

const VERSION: u8 = 1;

// Two bits apart, so that no single flipped bit turns checking off.
const UNCHECKED: u8 = 1;
const CHECKED: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) checksums: bool,
    /// A bucket spans two to this power of the text's bytes. At most 30.
    pub(super) bucket_shift: u8,
    /// From 1 to 256.
    pub(super) letters: usize,
    /// The text's length, from 1 to [`MAX_SIZE`].
    pub(super) size: u32,
    pub(super) max_chain: u32,
    pub(super) groups: u32,
    /// The payload's length without its checksums. The directory ends within it.
    pub(super) content_len: u32,
    /// Enters every page's checksum, which tells a page of another payload from one of this.
    pub(super) salt: u32,
}

impl Header {
    pub(super) const LEN: usize = 24;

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

    pub(super) fn write(self, out: &mut [u8]) {
        let flags = if self.checksums { CHECKED } else { UNCHECKED };
        let numbers = [self.size, self.max_chain, self.groups, self.content_len, self.salt];
        out[..4].copy_from_slice(&[VERSION, flags, self.bucket_shift, (self.letters - 1) as u8]);
        out[4..Self::LEN].copy_from_slice(numbers.map(u32::to_le_bytes).as_flattened());
    }

    /// The entries of the bucket table: one for each bucket, and one to end the last.
    #[inline]
    pub(super) fn bucket_entries(self) -> u32 {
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

    pub(super) fn groups_start(self) -> u64 {
        self.entries_start() + 8 * (u64::from(self.groups) + 1)
    }
}
