//! Decoding one block, of any kind.
//!
//! A block is decoded in two steps. The first needs no other block, so any thread can take it: it
//! decodes the *rest*, the bytes that no long-range copy covers. The second fills in the copies.
//! Only a long block has any. A new kind of block belongs in the first step.

#![forbid(unsafe_code)]

use alloc::vec::Vec;

use crate::container::{self, BlockChecksum, BlockHeader, BlockKind, MAGIC};
use crate::container::{MemberHeader, MemberReader};
use crate::dictionary::Prepared;
use crate::fast::filter::Regions;
use crate::fast::stream::StreamBuffers;
use crate::long::{self, Copies};
use crate::output::Output;
use crate::{Dictionary, DictionaryId, Error, ReadAt, Result, chain, fast, seekable};

/// The encoding of the bytes that a block's copies leave.
#[derive(Clone, Copy)]
pub struct Rest<'a> {
    /// Never [`BlockKind::Long`].
    kind: BlockKind,
    payload: &'a [u8],
}

impl Rest<'_> {
    /// The filters of the `size` bytes that it decodes to. The start of a payload is enough.
    pub(crate) fn filters(mut self, size: usize) -> Result<Vec<fast::Filter>> {
        match self.kind {
            BlockKind::Fast if self.payload.is_empty() => Err(fast::Error::Truncated)?,
            BlockKind::Fast => {
                Regions::split_off(&mut self.payload, size)?.map(|it| Ok(it?.filter)).collect()
            }
            _ => Ok(Vec::new()),
        }
    }
}

/// Decodes blocks, in buffers that it keeps from one to the next.
pub struct BlockDecoder {
    streams: StreamBuffers,
    /// Those of the block that was opened last.
    copies: Copies,
}

impl Default for BlockDecoder {
    fn default() -> Self {
        Self { streams: StreamBuffers::default(), copies: Copies::none(0, 0) }
    }
}

impl BlockDecoder {
    /// Reads the copies of a block that starts at `start` in its member, from its verified payload.
    #[inline]
    pub fn open<'a>(
        &mut self,
        header: BlockHeader,
        payload: &'a [u8],
        start: u64,
    ) -> Result<Rest<'a>> {
        const STORED: u8 = BlockKind::Stored as u8;
        const FAST: u8 = BlockKind::Fast as u8;
        self.copies.reset(start, header.size());
        if header.kind() != BlockKind::Long {
            return Ok(Rest { kind: header.kind(), payload });
        }
        match (self.copies.read_list(payload)?, self.copies.rest_len()) {
            (payload @ [], 0) | ([STORED, payload @ ..], 1..) => {
                Ok(Rest { kind: BlockKind::Stored, payload })
            }
            ([FAST, payload @ ..], 1..) => Ok(Rest { kind: BlockKind::Fast, payload }),
            _ => Err(Error::Long { position: start }),
        }
    }

    /// The copies of the block that was opened last.
    pub fn copies(&self) -> &Copies {
        &self.copies
    }

    pub(crate) fn into_copies(self) -> Copies {
        self.copies
    }

    /// Decodes the rest of the block that was opened last into the end of `out`.
    #[inline]
    pub fn decode_rest(
        &mut self,
        rest: Rest,
        dictionary: Option<&Prepared>,
        out: &mut [u8],
    ) -> Result<()> {
        let start = out.len() - self.copies.rest_len();
        self.decode_standalone(rest.kind, rest.payload, dictionary, &mut out[start..])
    }

    /// Fills `out` from a payload that refers to no other block.
    #[inline]
    pub fn decode_standalone(
        &mut self,
        kind: BlockKind,
        payload: &[u8],
        dictionary: Option<&Prepared>,
        out: &mut [u8],
    ) -> Result<()> {
        let (size, payload_len) = (out.len(), payload.len() as u64);
        match kind {
            BlockKind::Stored if payload.len() == size => out.copy_from_slice(payload),
            BlockKind::Stored => Err(container::Error::PayloadLength { size, payload_len })?,
            BlockKind::Fast => fast::decode_reusing(payload, dictionary, out, &mut self.streams)?,
            BlockKind::Chain => chain::decode(payload, out)?,
            BlockKind::Seekable => seekable::decode(payload, out, &mut self.streams)?,
            BlockKind::Long => Err(container::Error::Kind(kind as u8))?,
        }
        Ok(())
    }

    /// Fills `out` from the bare form of exactly so many bytes.
    #[inline]
    pub fn decode_bare(
        &mut self,
        bare: &[u8],
        dictionary: Option<&Dictionary>,
        out: &mut [u8],
    ) -> Result<()> {
        decode_bare(bare, dictionary.map(Dictionary::prepared), out, &mut self.streams)
    }

    /// Fills in the copies of the block that was opened last. `output` ends with that block, whose
    /// rest is decoded, and before it has all of its member.
    #[inline]
    pub fn join_in_memory(&self, output: &mut [u8]) -> Result<()> {
        let (earlier, block) = output.split_at_mut(output.len() - self.copies.block_len());
        let member = &earlier[earlier.len() - self.copies.block_start() as usize..];
        Ok(long::join(&self.copies, block, |position, to| member.read_exact_at(position, to))?)
    }

    /// Verifies `block`, which follows what `out` holds, and decodes it to there.
    #[inline]
    pub fn append(
        &mut self,
        block: &Block,
        given: Option<&Dictionary>,
        out: &mut Output,
    ) -> Result<()> {
        let dictionary = Dictionary::resolve(block.dictionary, given)?;
        let rest = self.open(block.header, block.verified_payload()?, block.start)?;
        let output = out.grow(block.header.size() as u64)?;
        self.decode_rest(rest, dictionary, output)?;
        self.join_in_memory(output)
    }
}

/// Fills `out` from a bare form: the bytes themselves if it is as long, and otherwise a fast payload.
#[inline]
pub(crate) fn decode_bare(
    bare: &[u8],
    dictionary: Option<&Prepared>,
    out: &mut [u8],
    buffers: &mut StreamBuffers,
) -> Result<()> {
    match (out.len(), bare.len()) {
        (size, len) if len < size => fast::decode_reusing(bare, dictionary, out, buffers)?,
        (size, len) if len == size => out.copy_from_slice(bare),
        (size, len) => Err(container::Error::PayloadLength { size, payload_len: len as u64 })?,
    }
    Ok(())
}

/// The most memory that decoding a block takes: the block, its payload, and its copies or its head.
pub fn memory_needed(block: BlockHeader) -> u64 {
    let (size, payload_len) = (block.size() as u64, block.payload_len() as u64);
    let more = match block.kind() {
        // A copy takes 24 bytes, at least 3 of the payload and at least 32 of the block.
        BlockKind::Long => size.min(8 * payload_len),
        BlockKind::Seekable => seekable::Head::memory_needed(block.payload_len(), block.size()),
        _ => 0,
    };
    size + payload_len + more
}

/// A block of an archive in memory.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    /// Its kind and lengths.
    pub header: BlockHeader,
    /// Its position in its member's original.
    pub start: u64,
    /// The dictionary that its member names.
    pub dictionary: Option<DictionaryId>,
    /// Not yet compared with the checksum.
    pub payload: &'a [u8],
    pub(crate) checksum: BlockChecksum,
}

impl<'a> Block<'a> {
    /// The payload, if it matches its checksum.
    #[inline]
    pub fn verified_payload(&self) -> Result<&'a [u8]> {
        self.checksum.verify(self.payload)?;
        Ok(self.payload)
    }
}

/// Walks the blocks of consecutive members in memory, and checks their framing.
#[derive(Clone)]
pub struct Blocks<'a> {
    input: &'a [u8],
    /// The member that is open, and the bytes that its blocks so far decode to.
    member: Option<(MemberReader, u64)>,
}

impl<'a> Blocks<'a> {
    /// Starts where a member may.
    pub fn new(input: &'a [u8]) -> Self {
        Self { input, member: None }
    }

    /// The input that has not been read.
    pub fn unread(&self) -> &'a [u8] {
        self.input
    }

    /// The next block, or `None` if a member has ended and no other follows.
    #[inline]
    pub fn next_block(&mut self) -> Result<Option<Block<'a>>> {
        let input = &mut self.input;
        loop {
            let (reader, len) = match &mut self.member {
                Some(member) => member,
                None if !input.starts_with(&MAGIC) => return Ok(None),
                none => none.insert((MemberReader::new(MemberHeader::read(input)?), 0)),
            };
            if let Some(header) = reader.read_block_header(input)? {
                let payload = input.split_off(..header.payload_len()).ok_or(Error::Truncated)?;
                let (checksum, start) = (reader.read_seal(header, input)?, *len);
                *len += header.size() as u64;
                let dictionary = reader.header().dictionary;
                return Ok(Some(Block { header, start, dictionary, payload, checksum }));
            }
            self.member = None;
        }
    }
}
