//! Telling beforehand which bytes of the archive a read needs, so that one request can fetch them.

use core::ops::Range;

use super::Archive;
use crate::container::BlockKind;
use crate::seekable::WORD;

impl<R> Archive<R> {
    /// The bytes of the archive that hold `range` of the original, as far as that is known without
    /// a read. A read may also need a seekable block's head, or blocks that a long one copies from.
    #[doc(hidden)]
    pub fn extent(&self, range: Range<u64>) -> Option<Range<u64>> {
        let first = self.unit_of(range.start)?.ok()?;
        // Up to its head, the last block is needed in any case.
        let last = self.unit_of(range.end.checked_sub(1)?)?;
        Some(first.start..last.map_or_else(|head| head + WORD as u64, |unit| unit.end))
    }

    /// The block or chunk that holds `position`, or else the start of the head that would tell.
    /// The pages of a chain block are found only by reading.
    fn unit_of(&self, position: u64) -> Option<Result<Range<u64>, u64>> {
        let block = self.layout.find(position)?;
        let payload = block.entry.payload().start;
        match block.entry.header().kind() {
            BlockKind::Chain => None,
            BlockKind::Seekable => Some(self.heads.get(block.start).ok_or(payload).map(|head| {
                let chunk = (position - block.start) as usize / head.chunk_size;
                let place = head.place(chunk..chunk + 1);
                payload + place.start..payload + place.end
            })),
            _ => Some(Ok(block.entry.record())),
        }
    }
}
