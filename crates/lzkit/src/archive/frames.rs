//! Ranges of LZ4 and zstd frames, which have no index: opening decodes them, and notes where to resume.

use std::sync::{Mutex, PoisonError};

use lzkit_decode::cursor::Cursor;
use lzkit_decode::{Archive, Contents, ReadAt};

use crate::decode::frame::FrameReader;
use crate::decode::lz4::Lz4Reader;
use crate::{Error, FrameError, Result, ZstdError, memory};

/// The least content between two places at which a frame can be resumed: LZ4's smallest block size.
const INDEPENDENT_SPAN: usize = 64 << 10;
/// With linked blocks each place holds a copy of the window, which is then under 2% of its span.
const LINKED_SPAN: usize = 8 << 20;

/// The spans of all the frames in an archive, in order.
#[derive(Default)]
pub(super) struct FrameIndex {
    spans: Vec<Span>,
    /// Where the last read of a zstd frame stopped, so that reading on does not start it again.
    paused: Mutex<Option<Place>>,
}

/// Blocks of a frame that are decoded as one. It is never empty.
struct Span {
    /// Its position in the original.
    start: u64,
    size: usize,
    memory_needed: u64,
    /// The last place before it at which decoding can start: its offset in the archive, and its
    /// position in the original.
    offset: u64,
    position: u64,
    /// The reader as it was there. A zstd frame has too large a window for that, so the place is
    /// its header.
    reader: Option<Lz4Reader>,
}

/// A reader, its offset in the archive, and the position of the next byte that it returns.
struct Place {
    reader: FrameReader,
    offset: u64,
    position: u64,
}

impl FrameIndex {
    /// Decodes and checks the frame at `input`, since it does not say how long its blocks are.
    pub(super) fn add_frame(&mut self, input: &mut Cursor, contents: &mut Contents) -> Result<()> {
        let header = (input.position(), contents.original_bytes);
        let Some(mut frame) = FrameReader::start(input)? else { return Ok(()) };
        contents.add_member(frame.has_checksums(), None);
        let (mut payload, mut block, blocks_before) =
            (Default::default(), Default::default(), contents.blocks);
        loop {
            let (start, memory_needed) = (contents.original_bytes, frame.memory_needed());
            let (kind, reader, (offset, position)) = match &frame {
                FrameReader::Lz4(reader) => {
                    ("lz4", Some(reader.clone()), (input.position(), start))
                }
                FrameReader::Zstd(_) => ("zstd", None, header),
            };
            let is_linked = reader.as_ref().is_none_or(Lz4Reader::is_linked);
            let least = if is_linked { LINKED_SPAN } else { INDEPENDENT_SPAN };
            let mut span = Span { start, size: 0, memory_needed, offset, position, reader };
            while span.size < least && frame.read_block(input, &mut payload, &mut block)? {
                contents.add_block(kind, block.len());
                span.size += block.len();
            }
            let is_last = span.size < least;
            self.spans.extend((span.size > 0).then_some(span));
            if is_last {
                break;
            }
        }
        if let FrameReader::Zstd(reader) = frame {
            // It returns its content in pieces that are not its blocks.
            contents.blocks = blocks_before + reader.blocks();
        }
        Ok(())
    }

    /// Fills the start of `out` from the span that holds `position`, and returns the bytes read.
    pub(super) fn read(
        &self,
        archive: &Archive<impl ReadAt>,
        position: u64,
        out: &mut [u8],
    ) -> Result<usize> {
        let span = &self.spans[self.spans.partition_point(|span| span.start <= position) - 1];
        let bytes = archive.cached(span.start, span.size as u64 + span.memory_needed, || {
            let paused = || self.paused.lock().unwrap_or_else(PoisonError::into_inner);
            let is_on_the_way = |it: &Place| it.offset > span.offset && it.position <= span.start;
            let resumed = paused().take().filter(is_on_the_way);
            let offset = resumed.as_ref().map_or(span.offset, |place| place.offset);
            let mut input =
                Cursor::new(archive.get_ref(), offset..archive.contents().archive_bytes);
            let mut place = resumed.map_or_else(|| span.first_place(&mut input), Ok)?;
            let bytes = span.decode(&mut place, &mut input)?;
            *paused() = span.reader.is_none().then_some(place);
            Ok::<_, Error>(bytes)
        })?;
        let bytes = &bytes[(position - span.start) as usize..];
        let count = out.len().min(bytes.len());
        out[..count].copy_from_slice(&bytes[..count]);
        Ok(count)
    }
}

impl Span {
    fn first_place(&self, input: &mut Cursor) -> Result<Place> {
        let reader = match &self.reader {
            Some(reader) => FrameReader::Lz4(reader.clone()),
            None => FrameReader::start(input)?.ok_or_else(|| self.changed())?,
        };
        Ok(Place { reader, offset: input.position(), position: self.position })
    }

    /// Decodes from `place`, which `input` is at, to the end of the span.
    fn decode(&self, place: &mut Place, input: &mut Cursor) -> Result<Vec<u8>> {
        let (mut payload, mut block) = Default::default();
        let mut bytes = memory::zeroed(self.size)?;
        while place.position < self.start + self.size as u64 {
            if !place.reader.read_block(input, &mut payload, &mut block)? {
                return Err(self.changed());
            }
            if let Some(filled) = place.position.checked_sub(self.start) {
                let target = bytes[filled as usize..].get_mut(..block.len());
                target.ok_or_else(|| self.changed())?.copy_from_slice(&block);
            }
            place.position += block.len() as u64;
        }
        place.offset = input.position();
        Ok(bytes)
    }

    /// The error of finding other blocks than when the archive was opened.
    fn changed(&self) -> Error {
        if self.reader.is_some() { FrameError::Block.into() } else { ZstdError::Block.into() }
    }
}
