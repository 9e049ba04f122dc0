//! Finding where each stretch of the original lies in an archive.

use std::io::{BufReader, Read, Seek};
use std::sync::OnceLock;
use std::time::Duration;

use lzkit_codec::container::{BlockEntry, BlockKind, MemberHeader, MemberIndex, MemberReader};
use lzkit_codec::store::Store;

use super::Part;
use crate::decode::frame::FrameReader;
use crate::decode::opening::Opening;
use crate::{Error, Result};

/// The least content between two places at which an LZ4 frame can be resumed. With linked blocks,
/// each place holds a copy of the window.
const INDEPENDENT_SPAN: usize = 64 << 10;
const LINKED_SPAN: usize = 8 << 20;

/// What an archive holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// The length of the archive.
    pub archive_bytes: u64,
    /// The length of the original.
    pub original_bytes: u64,
    /// The lzk members and LZ4 frames that it is joined from.
    pub members: u64,
    /// The blocks of all of them.
    pub blocks: u64,
    /// The kinds of block, in order of first use: `stored`, `fast`, `chain`, `long` or `lz4`.
    pub kinds: Vec<&'static str>,
    /// Whether every member has checksums.
    pub checksums: bool,
    /// What the compressor predicted, if every member records it. An LZ4 frame cannot.
    pub predicted_decode_time: Option<Duration>,
}

/// A stretch of the original that is decoded as one. It is never empty.
pub(super) struct Span<'a> {
    pub(super) start: u64,
    pub(super) size: usize,
    pub(super) coding: Coding<'a>,
}

pub(super) enum Coding<'a> {
    Block {
        entry: BlockEntry,
        member_start: u64,
        store: OnceLock<Box<Store<'a>>>,
    },
    /// Blocks of an LZ4 frame, from the archive's byte `offset` on.
    Frame {
        reader: Box<FrameReader>,
        offset: u64,
    },
}

pub(super) struct Layout<'a> {
    /// They tile the original, in order.
    pub(super) spans: Vec<Span<'a>>,
    pub(super) contents: Contents,
}

impl<'a> Layout<'a> {
    pub(super) fn read(archive: Part) -> Result<Self> {
        let contents = Contents {
            archive_bytes: archive.len(),
            original_bytes: 0,
            members: 0,
            blocks: 0,
            kinds: Vec::new(),
            checksums: true,
            predicted_decode_time: Some(Duration::ZERO),
        };
        let mut layout = Self { spans: Vec::new(), contents };
        match indexes(archive) {
            Some(members) => members.into_iter().rev().for_each(|index| layout.add_member(index)),
            // LZ4 frames have no index, and damage is best named from the front.
            None => layout.scan(archive)?,
        }
        Ok(layout)
    }

    /// The number of the span that holds `position`, which is inside the original.
    #[inline]
    pub(super) fn find(&self, position: u64) -> usize {
        self.spans.partition_point(|span| span.start <= position) - 1
    }

    fn scan(&mut self, archive: Part) -> Result<()> {
        let mut input = BufReader::new(archive.cursor());
        loop {
            let start = input.stream_position().map_err(Error::Read)?;
            match Opening::read(&mut input, start)? {
                Opening::Member(header) => {
                    let end = skip_member(header, &mut input)?;
                    self.add_member(MemberIndex::read_backwards(&mut archive.cursor(), end)?);
                }
                Opening::Frame(reader) => self.add_frame(reader, &mut input)?,
                Opening::Skipped => {}
                Opening::End => return Ok(()),
            }
        }
    }

    fn add_member(&mut self, index: MemberIndex) {
        let predicted = index.predicted_ns.or(index.blocks.is_empty().then_some(0));
        self.count_member(index.header.checksums, predicted.map(Duration::from_nanos));
        let member_start = self.contents.original_bytes;
        for entry in index.blocks {
            self.count_block(match entry.header().kind() {
                BlockKind::Stored => "stored",
                BlockKind::Chain => "chain",
                BlockKind::Long => "long",
                _ => "fast",
            });
            let coding = Coding::Block { entry, member_start, store: OnceLock::new() };
            self.add_span(entry.header().size(), coding);
        }
    }

    /// A frame does not say how long its blocks are, so they are all decoded, and checked.
    fn add_frame(&mut self, mut reader: FrameReader, input: &mut (impl Read + Seek)) -> Result<()> {
        self.count_member(reader.has_checksums(), None);
        let least = if reader.is_linked() { LINKED_SPAN } else { INDEPENDENT_SPAN };
        let (mut scratch, mut block) = (Vec::new(), Vec::new());
        loop {
            let offset = input.stream_position().map_err(Error::Read)?;
            let (coding, mut size) = (Coding::Frame { reader: reader.clone().into(), offset }, 0);
            while size < least && reader.read_block(input, &mut scratch, &mut block)? {
                self.count_block("lz4");
                size += block.len();
            }
            if size > 0 {
                self.add_span(size, coding);
            }
            if size < least {
                return Ok(());
            }
        }
    }

    fn add_span(&mut self, size: usize, coding: Coding<'a>) {
        self.spans.push(Span { start: self.contents.original_bytes, size, coding });
        self.contents.original_bytes += size as u64;
    }

    fn count_member(&mut self, checksums: bool, predicted: Option<Duration>) {
        let contents = &mut self.contents;
        contents.members += 1;
        contents.checksums &= checksums;
        let times = contents.predicted_decode_time.zip(predicted);
        contents.predicted_decode_time = times.map(|(sum, time)| sum.saturating_add(time));
    }

    fn count_block(&mut self, kind: &'static str) {
        self.contents.blocks += 1;
        if !self.contents.kinds.contains(&kind) {
            self.contents.kinds.push(kind);
        }
    }
}

/// The indexes from the last to the first, if the archive is nothing but whole members.
fn indexes(archive: Part) -> Option<Vec<MemberIndex>> {
    let (mut members, mut end) = (Vec::new(), archive.len());
    while end > 0 || members.is_empty() {
        let index = MemberIndex::read_backwards(&mut archive.cursor(), end).ok()?;
        end = index.start;
        members.push(index);
    }
    Some(members)
}

/// Walks over a member without reading its payloads, and returns the offset of its end.
fn skip_member(header: MemberHeader, input: &mut (impl Read + Seek)) -> Result<u64> {
    let mut reader = MemberReader::new(header);
    while let Some(block) = reader.read_block_header(input)? {
        input.seek_relative(block.payload_len() as i64).map_err(Error::Read)?;
        // A payload is verified when it is read.
        let _ = reader.read_seal(block, input)?;
    }
    input.stream_position().map_err(Error::Read)
}
