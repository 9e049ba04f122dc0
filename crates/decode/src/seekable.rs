//! Seekable blocks: a dictionary, then small *chunks* that each decode from it alone.
//!
//! `docs/format-dictionaries.md` specifies the payload. Its head holds the dictionary and the length of each
//! chunk. The head and each chunk have checksums of their own, so a read checks only what it uses.

#![forbid(unsafe_code)]

use alloc::vec::Vec;
use core::ops::Range;

use crate::block::decode_bare;
use crate::crc::Hasher;
use crate::dictionary::Prepared;
use crate::fast::shared::Tables;
use crate::fast::stream::StreamBuffers;
use crate::{Error, Result, varint};

/// The flags of a payload whose chunks have no checksums. As in a member, no one bit turns them off.
pub const UNCHECKED: u8 = 1;
/// The flags of one whose chunks have them.
pub const CHECKED: u8 = 2;

/// The bytes of the head's length, and of a checksum.
pub const WORD: usize = 4;

/// The fewest bytes that a chunk holds, unless it is the last.
pub const MIN_CHUNK_SIZE: usize = 64;
/// The most bytes that a chunk holds.
pub const MAX_CHUNK_SIZE: usize = 1 << 20;
/// The longest dictionary in a head. It is no longer than its block either.
pub const MAX_DICTIONARY_LEN: usize = 2 << 20;

/// The checksum of the chunk with this `number`, under a head whose own checksum is `salt`.
pub fn chunk_checksum(salt: u32, number: usize, bytes: &[u8]) -> [u8; WORD] {
    let mut hasher = Hasher::new_with_initial(salt ^ number as u32);
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}

/// Decodes a whole payload, which its block's checksum covers, into `out`.
pub fn decode(payload: &[u8], out: &mut [u8], buffers: &mut StreamBuffers) -> Result<()> {
    let first = payload.first_chunk().ok_or(CUT_SHORT)?;
    let (head, chunks) = payload.split_at(Head::len(*first, payload.len())?);
    Head::read(head, payload.len(), out.len(), buffers)?.decode(0, chunks, out, buffers)
}

const CUT_SHORT: Error = Error::Seekable("its head is cut short");

/// All that it takes to decode any chunk of a block.
pub(crate) struct Head {
    pub(crate) chunk_size: usize,
    dictionary: Option<Prepared>,
    /// Where each chunk starts in the payload, and where the last ends.
    offsets: Vec<u32>,
    /// The head's checksum, if the chunks have any.
    salt: Option<u32>,
}

impl Head {
    /// The length of the head, given the `first` bytes of a payload of `payload_len`.
    pub(crate) fn len(first: [u8; WORD], payload_len: usize) -> Result<usize> {
        let len = u32::from_le_bytes(first) as usize;
        if (2 * WORD..payload_len).contains(&len) { Ok(len) } else { Err(CUT_SHORT) }
    }

    /// A bound on the memory that a head of at most `len` bytes takes once it is read, in a block of
    /// `size` bytes.
    pub(crate) fn memory_needed(len: usize, size: usize) -> u64 {
        let offsets = size_of::<u32>() * len.min(size / MIN_CHUNK_SIZE + 2);
        (size.min(MAX_DICTIONARY_LEN) + Tables::MAX_MEMORY + offsets) as u64
    }

    /// About the memory that it takes.
    pub(crate) fn memory(&self) -> usize {
        let dictionary = self.dictionary.as_ref();
        dictionary.map_or(0, |it| it.bytes().len() + Tables::MAX_MEMORY)
            + size_of_val(&*self.offsets)
    }

    /// Checks and reads the `head` of a block of `size` bytes, and decodes its dictionary.
    pub(crate) fn read(
        head: &[u8],
        payload_len: usize,
        size: usize,
        buffers: &mut StreamBuffers,
    ) -> Result<Self> {
        let (fields, &checksum) = head.split_last_chunk().ok_or(CUT_SHORT)?;
        let salt = crate::crc::hash(fields);
        if salt.to_le_bytes() != checksum {
            return Err(Error::Seekable("its head fails its checksum"));
        }
        let input = &mut fields.get(WORD..).ok_or(CUT_SHORT)?;
        let salt = match input.split_off_first() {
            Some(&UNCHECKED) => None,
            Some(&CHECKED) => Some(salt),
            _ => return Err(Error::Seekable("its flags are unknown")),
        };
        let chunk_size = read_number(input, MIN_CHUNK_SIZE..MAX_CHUNK_SIZE + 1)?;
        let dictionary = match read_number(input, 0..size.min(MAX_DICTIONARY_LEN) + 1)? {
            0 => None,
            len => {
                let bare_len = read_number(input, 1..len + 1)?;
                let bare = input.split_off(..bare_len).ok_or(CUT_SHORT)?;
                Some(Prepared::new(len, |out| decode_bare(bare, None, out, buffers))?)
            }
        };

        let chunks = size.div_ceil(chunk_size);
        let (mut offsets, mut end) = (Vec::with_capacity(chunks.min(input.len()) + 1), head.len());
        offsets.push(end as u32);
        for start in (0..size).step_by(chunk_size) {
            end += read_number(input, 1..chunk_size.min(size - start) + 1)?;
            end += salt.map_or(0, |_| WORD);
            offsets.push(end as u32);
        }
        if end != payload_len || !input.is_empty() {
            return Err(Error::Seekable("its chunks do not fill it"));
        }
        Ok(Self { chunk_size, dictionary, offsets, salt })
    }

    /// Where the chunks with these numbers lie in the payload.
    pub(crate) fn place(&self, chunks: Range<usize>) -> Range<u64> {
        self.offsets[chunks.start].into()..self.offsets[chunks.end].into()
    }

    /// Checks the chunks from number `first` on, which are `bytes`, and fills `out` from them.
    pub(crate) fn decode(
        &self,
        first: usize,
        mut bytes: &[u8],
        out: &mut [u8],
        buffers: &mut StreamBuffers,
    ) -> Result<()> {
        for (number, out) in (first..).zip(out.chunks_mut(self.chunk_size)) {
            let len = (self.offsets[number + 1] - self.offsets[number]) as usize;
            let mut bare = bytes.split_off(..len).ok_or(Error::Truncated)?;
            if let Some(salt) = self.salt {
                let stored;
                (bare, stored) = bare.split_at(len - WORD);
                if *stored != chunk_checksum(salt, number, bare) {
                    return Err(Error::Seekable("a chunk fails its checksum"));
                }
            }
            decode_bare(bare, self.dictionary.as_ref(), out, buffers)?;
        }
        Ok(())
    }
}

fn read_number(input: &mut &[u8], allowed: Range<usize>) -> Result<usize> {
    let number = varint::read(|| input.split_off_first().copied().ok_or(CUT_SHORT))?;
    let number = number.and_then(|number| usize::try_from(number).ok());
    number.filter(|it| allowed.contains(it)).ok_or(Error::Seekable("a length is out of range"))
}
