//! Cutting a stream into blocks that any thread can decode.

use std::io::Read;

use lzkit_decode::Dictionary;
use lzkit_decode::block::{self, BlockDecoder};
use lzkit_decode::container::{BlockChecksum, BlockHeader, BlockKind};
use lzkit_decode::container::{MAGIC, MemberHeader, MemberReader};

use super::frame::FrameReader;
use super::input::{Input, StreamInput};
use crate::memory::Buffer;
use crate::{Error, Result};

/// A block of the default size is seldom the last, so its buffers are worth aligning.
const MIN_ALIGNED_SIZE: usize = 16 << 20;

/// The buffers of one block, which go on to serve a later one. They are boxed to pass them cheaply.
#[derive(Default)]
pub(super) struct Buffers {
    payload: Buffer,
    pub(super) block: Buffer,
    /// Holds the block's long-range copies.
    pub(super) decoder: BlockDecoder,
}

/// A block that has been read.
pub(super) struct ReadBlock {
    buffers: Box<Buffers>,
    /// `None` for a block of an LZ4 or zstd frame, which is decoded as it is read.
    framing: Option<Framing>,
}

struct Framing {
    header: BlockHeader,
    checksum: BlockChecksum,
    /// The block's position in its member.
    start: u64,
    long_copies: bool,
    /// The one that its member names.
    dictionary: Option<Dictionary>,
}

/// A block that lacks only its long-range copies.
pub(super) struct DecodedBlock {
    pub(super) buffers: Box<Buffers>,
    /// Whether its member may have long blocks, even if this is not one.
    pub(super) long_copies: bool,
}

impl ReadBlock {
    /// The bytes that it decodes to.
    pub(super) fn size(&self) -> usize {
        self.framing.as_ref().map_or(self.buffers.block.len(), |framing| framing.header.size())
    }

    pub(super) fn decode(self) -> Result<DecodedBlock> {
        let mut buffers = self.buffers;
        let Some(Framing { header, checksum, start, long_copies, dictionary }) = self.framing
        else {
            return Ok(DecodedBlock { buffers, long_copies: false });
        };
        // A stored block is read to where it belongs.
        let is_stored = header.kind() == BlockKind::Stored;
        checksum.verify(if is_stored { &buffers.block } else { &buffers.payload })?;
        let rest = buffers.decoder.open(header, &buffers.payload, start)?;
        if !is_stored {
            make_room(&mut buffers.block, header.size(), header)?;
            buffers.decoder.decode_rest(
                rest,
                dictionary.as_ref().map(Dictionary::prepared),
                &mut buffers.block,
            )?;
        }
        Ok(DecodedBlock { buffers, long_copies })
    }
}

fn make_room(buffer: &mut Buffer, len: usize, block: BlockHeader) -> Result<()> {
    if block.size() >= MIN_ALIGNED_SIZE {
        buffer.reserve_aligned(len);
    }
    buffer.set_len(len)
}

/// What is known of the next block before any of it is allocated.
pub(super) struct NextBlock {
    pub(super) memory: u64,
    /// The bytes that it decodes to, or 0 in a frame, which does not tell.
    pub(super) size: usize,
    pub(super) long_copies: bool,
}

impl NextBlock {
    /// What its buffers may take in all: more than it needs, if they are aligned.
    pub(super) fn memory_taken(&self) -> u64 {
        self.memory + if self.size >= MIN_ALIGNED_SIZE { 2 * Buffer::ALIGNED_OVERHEAD } else { 0 }
    }
}

enum State {
    Between,
    Member { reader: MemberReader, long_copies: bool, len: u64, next: Option<BlockHeader> },
    Frame(FrameReader),
    Ended,
}

/// Reads the blocks of all the members and frames of an archive.
pub(super) struct BlockReader<R> {
    pub(super) input: StreamInput<R>,
    pub(super) dictionary: Option<Dictionary>,
    state: State,
}

impl<R: Read> BlockReader<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input: StreamInput::new(input), dictionary: None, state: State::Between }
    }

    /// Moves up to the next block's payload. Returns `None` at the end of the archive.
    pub(super) fn peek(&mut self) -> Result<Option<NextBlock>> {
        loop {
            match &mut self.state {
                State::Between => self.state = self.start()?,
                &mut State::Member { next: Some(header), long_copies, .. } => {
                    let memory = block::memory_needed(header);
                    return Ok(Some(NextBlock { memory, size: header.size(), long_copies }));
                }
                State::Member { reader, next, .. } => {
                    *next = reader.read_block_header(&mut self.input)?;
                    if next.is_none() {
                        self.state = State::Between;
                    }
                }
                State::Frame(reader) => {
                    let memory = reader.memory_needed();
                    return Ok(Some(NextBlock { memory, size: 0, long_copies: false }));
                }
                State::Ended => return Ok(None),
            }
        }
    }

    /// Reads the block that [`peek`](Self::peek) found. The end of a frame reads as an empty one.
    pub(super) fn read(&mut self, mut buffers: Box<Buffers>) -> Result<ReadBlock> {
        let Buffers { payload, block, .. } = &mut *buffers;
        let mut framing = None;
        if let State::Member { reader, long_copies, len, next } = &mut self.state
            && let Some(header) = next.take()
        {
            let given = self.dictionary.as_ref();
            let dictionary =
                Dictionary::resolve(reader.header().dictionary, given)?.and(given).cloned();
            let target = if header.kind() == BlockKind::Stored { block } else { payload };
            make_room(target, header.payload_len(), header)?;
            self.input.read_exact(target).map_err(Error::reading_archive)?;
            let checksum = reader.read_seal(header, &mut self.input)?;
            framing = Some(Framing {
                header,
                checksum,
                start: *len,
                long_copies: *long_copies,
                dictionary,
            });
            *len += header.size() as u64;
        } else if let State::Frame(reader) = &mut self.state
            && !reader.read_block(&mut self.input, payload, block)?
        {
            block.truncate(0);
            self.state = State::Between;
        }
        Ok(ReadBlock { buffers, framing })
    }

    /// Reads no more.
    pub(super) fn stop(&mut self) {
        self.state = State::Ended;
    }

    /// Reads the header of the next member or frame.
    fn start(&mut self) -> Result<State> {
        Ok(match self.input.peek_magic(&mut [0; _])? {
            [] if self.input.position() > 0 => State::Ended,
            magic if magic == MAGIC => {
                let header = MemberHeader::read(&mut self.input)?;
                let (reader, long_copies) = (MemberReader::new(header), header.long_copies);
                State::Member { reader, long_copies, len: 0, next: None }
            }
            _ => FrameReader::start(&mut self.input)?.map_or(State::Between, State::Frame),
        })
    }
}
