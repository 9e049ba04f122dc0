//! Ranges of LZ4 frames, which have no index: opening decodes them, and notes where to resume.

use lzkit_decode::cursor::Cursor;
use lzkit_decode::{Archive, Contents, ReadAt};

use crate::decode::lz4::FrameReader;
use crate::{FrameError, Result, memory};

/// The least content between two places at which a frame can be resumed: the smallest block size.
const INDEPENDENT_SPAN: usize = 64 << 10;
/// With linked blocks each place holds a copy of the window, which is then under 2% of its span.
const LINKED_SPAN: usize = 8 << 20;

/// The spans of all the frames in an archive, in order.
#[derive(Default)]
pub(super) struct FrameIndex(Vec<Span>);

/// Blocks of a frame that are decoded as one. It is never empty.
struct Span {
    /// Its position in the original.
    start: u64,
    size: usize,
    /// Its offset in the archive, and the reader as it was there.
    offset: u64,
    reader: FrameReader,
}

impl FrameIndex {
    /// Decodes and checks the frame at `input`, since it does not say how long its blocks are.
    pub(super) fn add_frame(&mut self, input: &mut Cursor, contents: &mut Contents) -> Result<()> {
        let Some(mut reader) = FrameReader::start(input)? else { return Ok(()) };
        contents.add_member(reader.has_checksums(), None);
        let least = if reader.is_linked() { LINKED_SPAN } else { INDEPENDENT_SPAN };
        let (mut payload, mut block) = Default::default();
        loop {
            let (start, offset) = (contents.original_bytes, input.position());
            let mut span = Span { start, size: 0, offset, reader: reader.clone() };
            while span.size < least && reader.read_block(input, &mut payload, &mut block)? {
                contents.add_block("lz4", block.len());
                span.size += block.len();
            }
            let is_last = span.size < least;
            self.0.extend((span.size > 0).then_some(span));
            if is_last {
                return Ok(());
            }
        }
    }

    /// Fills the start of `out` from the span that holds `position`, and returns the bytes read.
    pub(super) fn read(
        &self,
        archive: &Archive<impl ReadAt>,
        position: u64,
        out: &mut [u8],
    ) -> Result<usize> {
        let span = &self.0[self.0.partition_point(|span| span.start <= position) - 1];
        let needed = span.size as u64 + span.reader.memory_needed();
        let bytes = archive.cached(span.start, needed, || {
            let offsets = span.offset..archive.contents().archive_bytes;
            span.decode(&mut Cursor::new(archive.get_ref(), offsets))
        })?;
        let bytes = &bytes[(position - span.start) as usize..];
        let count = out.len().min(bytes.len());
        out[..count].copy_from_slice(&bytes[..count]);
        Ok(count)
    }
}

impl Span {
    fn decode(&self, input: &mut Cursor) -> Result<Vec<u8>> {
        let (mut reader, (mut payload, mut block)) = (self.reader.clone(), Default::default());
        let mut bytes = memory::zeroed(self.size)?;
        let mut unfilled = bytes.as_mut_slice();
        while !unfilled.is_empty() {
            // The lengths differ only if the archive has changed since it was opened.
            let has_block = reader.read_block(input, &mut payload, &mut block)?;
            let target = unfilled.split_off_mut(..block.len()).filter(|_| has_block);
            target.ok_or(FrameError::Block)?.copy_from_slice(&block);
        }
        Ok(bytes)
    }
}
