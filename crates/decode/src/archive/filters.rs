//! Listing the filters that an archive uses.

use alloc::vec::Vec;

use super::Archive;
use super::layout::IndexedBlock;
use crate::block::BlockDecoder;
use crate::container::BlockKind;
use crate::fast::Filter;
use crate::{ReadAt, Result, memory};

/// So many bytes of a payload nearly always hold its list of regions.
const USUAL_START: usize = 4 << 10;

impl<R: ReadAt> Archive<R> {
    /// The distinct filters that its blocks use, ascending. It reads the start of each block, and
    /// checks no checksum.
    pub fn filters(&self) -> Result<Vec<Filter>> {
        let mut filters = Vec::new();
        for block in self.layout.blocks.iter().filter(|_| self.contents().version > Some(1)) {
            if matches!(block.entry.header().kind(), BlockKind::Fast | BlockKind::Long) {
                let found = self.filters_in(block, USUAL_START);
                filters.extend(found.or_else(|_| self.filters_in(block, usize::MAX))?);
                filters.sort_unstable();
                filters.dedup();
            }
        }
        Ok(filters)
    }

    /// The filters of `block`, unless its list of regions is not in the first `len` bytes.
    fn filters_in(&self, block: &IndexedBlock, len: usize) -> Result<Vec<Filter>> {
        let header = block.entry.header();
        let mut start = memory::zeroed(len.min(header.payload_len()))?;
        self.source
            .read_exact_at(block.entry.payload().start, &mut start)
            .map_err(crate::Error::Read)?;
        let mut decoder = BlockDecoder::default();
        let rest = decoder.open(header, &start, block.start - block.member_start)?;
        rest.filters(decoder.copies().rest_len())
    }
}
