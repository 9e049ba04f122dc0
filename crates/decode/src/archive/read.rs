//! Reading from one block, in the way that its kind allows.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::cell::Cell;
use core::ops::Range;

use super::Archive;
use super::layout::IndexedBlock;
use crate::block::{BlockDecoder, Rest, memory_needed};
use crate::chain::OpenBlock;
use crate::chain::pages::Payload;
use crate::container::BlockKind;
use crate::long::{self, Copies};
use crate::sync::Shared;
use crate::{Dictionary, Error, ReadAt, Result, io, memory};

/// The bytes of older blocks that are kept while another is decoded: two of the default size.
const CACHE_BYTES: u64 = 32 << 20;

/// The bytes of seekable blocks' heads that are kept: those of about 3 GiB of the original.
const HEAD_BYTES: u64 = 256 << 20;

impl<R: ReadAt> Archive<R> {
    /// Fills the start of `out` from `block`, which holds `position`, and returns the bytes read.
    #[inline]
    pub(super) fn read_block(
        &self,
        block: &IndexedBlock,
        position: u64,
        out: &mut [u8],
    ) -> Result<usize> {
        let (header, offset) = (block.entry.header(), (position - block.start) as usize);
        let count = out.len().min(header.size() - offset);
        let out = &mut out[..count];
        match header.kind() {
            BlockKind::Chain => self.read_in_place(block, offset, out)?,
            BlockKind::Seekable => return self.read_chunks(block, offset, out),
            BlockKind::Long => {
                let mut member = Member { archive: self, start: block.member_start, rest: None };
                long::read_range(&mut member, position - block.member_start, out)?;
            }
            _ => out.copy_from_slice(&self.decoded_rest(block)?[offset..offset + count]),
        }
        Ok(count)
    }

    /// The bytes that start at `start` in the original, from the cache or else from `decode`, which
    /// takes `needed` bytes of memory.
    #[doc(hidden)]
    pub fn cached<E: From<Error>>(
        &self,
        start: u64,
        needed: u64,
        decode: impl FnOnce() -> Result<Vec<u8>, E>,
    ) -> Result<Shared<Vec<u8>>, E> {
        if let Some(bytes) = self.cache.get(start) {
            return Ok(bytes);
        }
        self.make_room(needed)?;
        decode().map(|bytes| self.cache.insert(start, bytes.len(), bytes))
    }

    /// Reads from a chain block, whose own checksums cover what is read.
    #[inline]
    fn read_in_place(&self, block: &IndexedBlock, offset: usize, out: &mut [u8]) -> Result<()> {
        let (header, Range { start, end }) = (block.entry.header(), block.entry.payload());
        let mut read = |payload: Payload, may_keep: bool| {
            if let Some(open) = block.chain.get() {
                return open.read_at(payload, offset, out);
            }
            let open = OpenBlock::new(payload, header.size())?;
            let count = open.read_at(payload, offset, out)?;
            if may_keep {
                block.chain.get_or_init(|| open.into());
            }
            Ok(count)
        };
        if let Some(archive) = self.source.in_memory() {
            read(Payload::Memory(slice(archive, start..end)?), true)?;
            return Ok(());
        }

        // An open block holds the pages that it has fetched. Unless the cap covers those of the
        // whole archive, it lasts for one read, and the cap applies to that read's.
        let (needed, cap) = (self.contents().archive_bytes.saturating_mul(2), self.memory);
        let (may_keep, fetched) = (needed <= cap, Cell::new(0));
        let is_over_cap = || !may_keep && fetched.get() > cap;
        let fetch = &|offset: u64, page: &mut [u8]| {
            fetched.update(|bytes| bytes + page.len() as u64);
            if is_over_cap() {
                return Err(io::ErrorKind::Other.into());
            }
            self.source.read_exact_at(start + offset, page)
        };
        match read(Payload::Fetched { len: header.payload_len(), fetch }, may_keep) {
            Ok(_) => Ok(()),
            Err(_) if is_over_cap() => Err(Error::Memory { needed, cap }),
            Err(error) => Err(error.into()),
        }
    }

    /// The bytes of a block, less those that long-range copies make.
    fn decoded_rest(&self, block: &IndexedBlock) -> Result<Shared<Vec<u8>>> {
        let dictionary = Dictionary::resolve(block.dictionary, self.dictionary.as_ref())?;
        self.cached(block.start, memory_needed(block.entry.header()), || {
            self.open(block, |mut decoder, rest| {
                let mut bytes = self.zeroed(decoder.copies().rest_len())?;
                decoder.decode_rest(rest, dictionary, &mut bytes).map(|()| bytes)
            })
        })
    }

    /// Fetches and verifies a block, and reads its copies.
    fn open<T>(
        &self,
        block: &IndexedBlock,
        then: impl FnOnce(BlockDecoder, Rest) -> Result<T>,
    ) -> Result<T> {
        let record = self.fetch(block.entry.record())?;
        let (mut decoder, payload) = (BlockDecoder::default(), block.entry.verify(&record)?);
        let rest = decoder.open(block.entry.header(), payload, block.start - block.member_start)?;
        then(decoder, rest)
    }

    /// The bytes in `range` of the archive, in one request.
    pub(super) fn fetch(&self, range: Range<u64>) -> Result<Cow<'_, [u8]>> {
        if let Some(archive) = self.source.in_memory() {
            return slice(archive, range).map(Cow::Borrowed);
        }
        let mut bytes = self.zeroed((range.end - range.start) as usize)?;
        self.source.read_exact_at(range.start, &mut bytes)?;
        Ok(Cow::Owned(bytes))
    }

    pub(super) fn make_room(&self, needed: u64) -> Result<()> {
        let cap = self.memory;
        let spare = cap.checked_sub(needed).ok_or(Error::Memory { needed, cap })?;
        let spare = spare - self.heads.shrink_to(HEAD_BYTES.min(spare));
        self.cache.shrink_to(CACHE_BYTES.min(spare));
        Ok(())
    }

    pub(super) fn zeroed(&self, len: usize) -> Result<Vec<u8>> {
        Ok(memory::zeroed(len).inspect(|bytes| (self.advise)(bytes))?)
    }
}

#[inline]
fn slice(archive: &[u8], range: Range<u64>) -> Result<&[u8]> {
    match archive.get(range.start as usize..range.end as usize) {
        Some(bytes) => Ok(bytes),
        None => Err(Error::Truncated),
    }
}

/// The member that starts at `start` in the original, as long-range copies see it.
struct Member<'a, R> {
    archive: &'a Archive<R>,
    start: u64,
    /// What was last lent out.
    rest: Option<Shared<Vec<u8>>>,
}

impl<'a, R> Member<'a, R> {
    fn block(&self, position: u64) -> Result<&'a IndexedBlock> {
        self.archive.layout.find(self.start + position).ok_or(Error::Long { position })
    }
}

impl<R: ReadAt> long::Member for Member<'_, R> {
    fn copies(&mut self, position: u64) -> Result<Copies> {
        self.rest = None;
        let block = self.block(position)?;
        let header = block.entry.header();
        if header.kind() != BlockKind::Long {
            return Ok(Copies::none(block.start - self.start, header.size()));
        }
        self.archive.make_room(memory_needed(header))?;
        self.archive.open(block, |decoder, _| Ok(decoder.into_copies()))
    }

    fn rest(&mut self, block_start: u64) -> Result<&[u8]> {
        let rest = self.archive.decoded_rest(self.block(block_start)?)?;
        Ok(self.rest.insert(rest))
    }
}
