//! Finding where each block of the original lies in an archive.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::time::Duration;

use crate::chain::OpenBlock;
use crate::container::{
    self, BlockEntry, BlockKind, MAGIC, MemberHeader, MemberIndex, MemberReader,
};
use crate::cursor::Cursor;
use crate::sync::Once;
use crate::{DictionaryId, Error, ReadAt, Result};

/// What an archive holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// The length of the archive.
    pub archive_bytes: u64,
    /// The length of the original.
    pub original_bytes: u64,
    /// The lzk members and LZ4 or zstd frames that it is joined from.
    pub members: u64,
    /// The blocks of all of them.
    pub blocks: u64,
    /// The kinds of block, in order of first use: `stored`, `fast`, `chain`, `long`, `seekable`,
    /// `lz4` or `zstd`.
    pub kinds: Vec<&'static str>,
    /// Whether every member has checksums.
    pub checksums: bool,
    /// What the compressor predicted, if every member records it. A frame cannot.
    pub predicted_decode_time: Option<Duration>,
    /// The latest format version that a member has, or `None` if there are only frames.
    pub version: Option<u8>,
    /// The dictionaries that its members name, in order of first use.
    pub dictionaries: Vec<DictionaryId>,
}

impl Contents {
    /// Counts a member, or a frame of another format.
    #[doc(hidden)]
    pub fn add_member(&mut self, checksums: bool, predicted: Option<Duration>) {
        self.members += 1;
        self.checksums &= checksums;
        let times = self.predicted_decode_time.zip(predicted);
        self.predicted_decode_time = times.map(|(sum, time)| sum.saturating_add(time));
    }

    /// Counts a block that decodes to `size` bytes.
    #[doc(hidden)]
    pub fn add_block(&mut self, kind: &'static str, size: usize) {
        self.blocks += 1;
        self.original_bytes += size as u64;
        if !self.kinds.contains(&kind) {
            self.kinds.push(kind);
        }
    }
}

/// A block, and where it belongs in the original.
pub(super) struct IndexedBlock {
    pub(super) entry: BlockEntry,
    pub(super) start: u64,
    pub(super) member_start: u64,
    pub(super) dictionary: Option<DictionaryId>,
    /// Set by the first read of a chain block.
    pub(super) chain: Once<Box<OpenBlock>>,
}

pub(super) struct Layout {
    /// In order. Frames of other formats leave gaps between them.
    pub(super) blocks: Vec<IndexedBlock>,
    pub(super) contents: Contents,
}

impl Layout {
    pub(super) fn read<E: From<Error>>(
        archive: &dyn ReadAt,
        mut add_frame: impl FnMut(&mut Cursor, &mut Contents) -> Result<(), E>,
    ) -> Result<Self, E> {
        let archive_bytes = archive.size().map_err(Error::Read)?;
        let contents = Contents {
            archive_bytes,
            original_bytes: 0,
            members: 0,
            blocks: 0,
            kinds: Vec::new(),
            checksums: true,
            predicted_decode_time: Some(Duration::ZERO),
            version: None,
            dictionaries: Vec::new(),
        };
        let mut layout = Self { blocks: Vec::new(), contents };
        match indexes_from_the_back(archive, archive_bytes) {
            Ok(members) => members.into_iter().rev().for_each(|index| layout.add_member(index)),
            Err(container::Error::Io(error)) => return Err(Error::Read(error).into()),
            // Frames of other formats have no index, and damage is best named from the front.
            Err(_) => {
                let mut input = Cursor::new(archive, 0..archive_bytes);
                while input.position() == 0 || !input.is_at_end() {
                    match index_from_the_front(archive, &mut input)? {
                        Some(index) => layout.add_member(index),
                        None => add_frame(&mut input, &mut layout.contents)?,
                    }
                }
            }
        }
        Ok(layout)
    }

    /// The block that holds `position`, if one does.
    #[inline]
    pub(super) fn find(&self, position: u64) -> Option<&IndexedBlock> {
        let before = &self.blocks[..self.blocks.partition_point(|block| block.start <= position)];
        before.last().filter(|block| position - block.start < block.entry.header().size() as u64)
    }

    fn add_member(&mut self, index: MemberIndex) {
        let contents = &mut self.contents;
        let predicted = index.predicted_ns.or(index.blocks.is_empty().then_some(0));
        contents.add_member(index.header.checksums, predicted.map(Duration::from_nanos));
        contents.version = contents.version.max(Some(index.header.version));
        let dictionary = index.header.dictionary;
        if let Some(id) = dictionary.filter(|id| !contents.dictionaries.contains(id)) {
            contents.dictionaries.push(id);
        }
        let member_start = contents.original_bytes;
        for entry in index.blocks {
            let start = contents.original_bytes;
            self.blocks.push(IndexedBlock {
                entry,
                start,
                member_start,
                dictionary,
                chain: Once::new(),
            });
            let kind = match entry.header().kind() {
                BlockKind::Stored => "stored",
                BlockKind::Fast => "fast",
                BlockKind::Chain => "chain",
                BlockKind::Long => "long",
                BlockKind::Seekable => "seekable",
            };
            contents.add_block(kind, entry.header().size());
        }
    }
}

/// The indexes from the last to the first, if the archive is nothing but whole members.
fn indexes_from_the_back(
    archive: &dyn ReadAt,
    mut end: u64,
) -> Result<Vec<MemberIndex>, container::Error> {
    let mut members = Vec::new();
    while end > 0 || members.is_empty() {
        let index = MemberIndex::read_ending_at(archive, end)?;
        end = index.start;
        members.push(index);
    }
    Ok(members)
}

/// Walks over the member at `input`, if one starts there, without reading its payloads.
fn index_from_the_front(archive: &dyn ReadAt, input: &mut Cursor) -> Result<Option<MemberIndex>> {
    if input.peek(&mut [0; MAGIC.len()])? != MAGIC {
        return Ok(None);
    }
    let mut reader = MemberReader::new(MemberHeader::read(input)?);
    while let Some(block) = reader.read_block_header(input)? {
        input.skip(block.payload_len() as u64);
        // A payload is verified when it is read.
        let _ = reader.read_seal(block, input)?;
    }
    Ok(Some(MemberIndex::read_ending_at(archive, input.position())?))
}
