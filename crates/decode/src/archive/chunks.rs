//! Reading from a seekable block: its head once, and then only the chunks that a read touches.

use alloc::borrow::Cow;
use core::ops::Range;

use super::Archive;
use super::layout::IndexedBlock;
use crate::fast::stream::StreamBuffers;
use crate::seekable::{Head, WORD};
use crate::sync::Shared;
use crate::{Error, ReadAt, Result};

/// A long read fetches the chunks of about this many bytes at once, which spares requests.
const RUN_SIZE: usize = 1 << 20;

impl<R: ReadAt> Archive<R> {
    /// Fills the start of `out`, which ends within `block`, from `offset` in that block, and returns
    /// the bytes read.
    pub(super) fn read_chunks(
        &self,
        block: &IndexedBlock,
        offset: usize,
        out: &mut [u8],
    ) -> Result<usize> {
        let head = self.head(block)?;
        let (first, skipped) = (offset / head.chunk_size, offset % head.chunk_size);
        let decode = |out: &mut [u8]| {
            let chunks = first..first + out.len().div_ceil(head.chunk_size);
            let bytes = self.fetch_from_payload(block, head.place(chunks))?;
            head.decode(first, &bytes, out, &mut StreamBuffers::default())
        };
        // A chunk's bytes and its streams.
        let needed = |size: usize| (head.memory() + size + 8 * head.chunk_size) as u64;

        let whole = out.len().min(RUN_SIZE) / head.chunk_size * head.chunk_size;
        if skipped == 0 && whole > 0 && self.make_room(needed(whole)).is_ok() {
            return decode(&mut out[..whole]).map(|()| whole);
        }
        let start = offset - skipped;
        let size = head.chunk_size.min(block.entry.header().size() - start);
        let chunk = self.cached(block.start + start as u64, needed(2 * size), || {
            let mut chunk = self.zeroed(size)?;
            decode(&mut chunk).map(|()| chunk)
        })?;
        let count = out.len().min(size - skipped);
        out[..count].copy_from_slice(&chunk[skipped..skipped + count]);
        Ok(count)
    }

    fn head(&self, block: &IndexedBlock) -> Result<Shared<Head>> {
        if let Some(head) = self.heads.get(block.start) {
            return Ok(head);
        }
        let (size, payload_len) = (block.entry.header().size(), block.entry.header().payload_len());
        let mut first = [0; WORD];
        self.source.read_exact_at(block.entry.payload().start, &mut first).map_err(Error::from)?;
        let len = Head::len(first, payload_len)?;
        self.make_room(len as u64 + Head::memory_needed(len, size))?;
        let bytes = self.fetch_from_payload(block, 0..len as u64)?;
        let head = Head::read(&bytes, payload_len, size, &mut StreamBuffers::default())?;
        Ok(self.heads.insert(block.start, head.memory(), head))
    }

    fn fetch_from_payload(&self, block: &IndexedBlock, range: Range<u64>) -> Result<Cow<'_, [u8]>> {
        let start = block.entry.payload().start;
        self.fetch(start + range.start..start + range.end)
    }
}
