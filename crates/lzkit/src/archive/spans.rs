//! Reading from one span, in the way that its coding allows.

use std::io::BufReader;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use lzkit_approx::Source;
use lzkit_codec::container::{BlockEntry, BlockKind};
use lzkit_codec::long::Copies;
use lzkit_codec::store::Store;

use super::layout::{Coding, Span};
use super::{Archive, Storage};
use crate::decode::block::{Payload, check_memory, memory_needed};
use crate::decode::frame::FrameReader;
use crate::{Error, FrameError, Result, long, memory};

/// The bytes of older blocks that are kept while another is decoded.
const CACHE_BYTES: u64 = 32 << 20;

impl<'a> Archive<'a> {
    /// Fills the start of `out` from the span that holds `position`, and returns the bytes read.
    #[inline]
    pub(super) fn read_span(&self, position: u64, out: &mut [u8]) -> Result<usize> {
        let number = self.layout.find(position);
        let span = &self.layout.spans[number];
        let offset = (position - span.start) as usize;
        let count = out.len().min(span.size - offset);
        let out = &mut out[..count];
        match &span.coding {
            Coding::Block { entry, store, .. } if entry.header().kind() == BlockKind::Chain => {
                match store.get() {
                    Some(store) => drop(store.read_at(offset, out)?),
                    None => self.open_and_read(*entry, store, offset, out)?,
                }
            }
            &Coding::Block { entry, member_start, .. }
                if entry.header().kind() == BlockKind::Long =>
            {
                let mut member = Member { archive: self, start: member_start, rest: None };
                long::read_range(&mut member, position - member_start, out)?;
            }
            _ => out.copy_from_slice(&self.decoded(number)?[offset..offset + count]),
        }
        Ok(count)
    }

    /// Reads from a chain block in place. Its own checksums cover what is read.
    #[cold]
    fn open_and_read(
        &self,
        entry: BlockEntry,
        kept: &OnceLock<Box<Store<'a>>>,
        offset: usize,
        out: &mut [u8],
    ) -> Result<()> {
        let (header, Range { start, end }) = (entry.header(), entry.payload());
        let (store, may_keep) = match &self.storage {
            Storage::Memory(bytes) => {
                let payload = bytes.get(start as usize..end as usize).ok_or(Error::Truncated)?;
                (Store::from_bytes(payload, header.size())?, true)
            }
            Storage::File(source) => {
                // A store holds the pages that it has fetched, which the cap must cover.
                let (source, fetched, cap) = (Arc::clone(source), AtomicU64::new(0), self.memory);
                let may_keep = source.len() <= cap / 2;
                let fetch = move |offset: u64, page: &mut [u8]| {
                    let len = page.len() as u64;
                    if !may_keep && fetched.fetch_add(len, Ordering::Relaxed) + len > cap {
                        return Err(Error::Memory { needed: 2 * source.len(), cap }.into());
                    }
                    source.read_exact_at(start + offset, page)
                };
                (Store::from_reader(header.payload_len(), header.size(), fetch)?, may_keep)
            }
        };
        store.read_at(offset, out)?;
        if may_keep {
            kept.get_or_init(|| store.into());
        }
        Ok(())
    }

    /// The bytes of a span, less those that long-range copies make.
    fn decoded(&self, number: usize) -> Result<Arc<Vec<u8>>> {
        if let Some(bytes) = self.cache.get(number) {
            return Ok(bytes);
        }
        let span = &self.layout.spans[number];
        let bytes = match &span.coding {
            &Coding::Block { entry, member_start, .. } => {
                self.with_payload(entry, span.start - member_start, |payload| {
                    let mut bytes = memory::zeroed(payload.copies.rest_len())?;
                    payload.decode_rest(&mut bytes).map(|()| bytes)
                })?
            }
            Coding::Frame { reader, offset } => self.decode_frame(span, reader, *offset)?,
        };
        Ok(self.cache.insert(number, bytes))
    }

    /// Reads and verifies the block that starts at `start` in its member.
    fn with_payload<T>(
        &self,
        entry: BlockEntry,
        start: u64,
        then: impl FnOnce(Payload) -> Result<T>,
    ) -> Result<T> {
        let header = entry.header();
        self.make_room(memory_needed(header))?;
        let record = self.storage.whole().slice(entry.record())?.bytes()?;
        then(Payload::read(header.kind(), entry.verify(&record)?, start, header.size())?)
    }

    fn decode_frame(&self, span: &Span, reader: &FrameReader, offset: u64) -> Result<Vec<u8>> {
        self.make_room(span.size as u64 + reader.memory_needed())?;
        let archive = self.storage.whole();
        let mut input = BufReader::new(archive.slice(offset..archive.len())?.cursor());
        let (mut reader, mut scratch, mut block) = (reader.clone(), Vec::new(), Vec::new());
        let mut bytes = Vec::with_capacity(span.size);
        while bytes.len() < span.size && reader.read_block(&mut input, &mut scratch, &mut block)? {
            bytes.extend_from_slice(&block);
        }
        // The lengths differ only if the file has changed since it was opened.
        if bytes.len() == span.size { Ok(bytes) } else { Err(FrameError::Block.into()) }
    }

    fn make_room(&self, needed: u64) -> Result<()> {
        check_memory(needed, self.memory)?;
        self.cache.shrink_to(CACHE_BYTES.min(self.memory - needed));
        Ok(())
    }
}

/// The member that starts at `start` in the original, as long-range copies see it.
struct Member<'a, 'bytes> {
    archive: &'a Archive<'bytes>,
    start: u64,
    /// What was last lent out.
    rest: Option<Arc<Vec<u8>>>,
}

impl long::Blocks for Member<'_, '_> {
    type Error = Error;

    fn copies(&mut self, position: u64) -> Result<Copies> {
        self.rest = None;
        let layout = &self.archive.layout;
        let span = &layout.spans[layout.find(self.start + position)];
        let start = span.start - self.start;
        match span.coding {
            Coding::Block { entry, .. } if entry.header().kind() == BlockKind::Long => {
                self.archive.with_payload(entry, start, |payload| Ok(payload.copies))
            }
            _ => Ok(Copies::none(start, span.size)),
        }
    }

    fn rest(&mut self, block_start: u64) -> Result<&[u8]> {
        let number = self.archive.layout.find(self.start + block_start);
        Ok(self.rest.insert(self.archive.decoded(number)?))
    }
}
