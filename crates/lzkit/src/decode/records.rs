//! Cutting a stream into blocks that any thread can decode.

use std::io::{self, BufReader, Read};

use lzkit_codec::container::{BlockHeader, BlockKind, MemberReader, Seal};
use lzkit_codec::long::Copies;

use super::block::{self, Payload};
use super::frame::FrameReader;
use super::opening::Opening;
use crate::{Error, Result, memory};

/// Two buffers that go round from block to block.
#[derive(Default)]
pub(super) struct Buffers {
    payload: Vec<u8>,
    pub(super) block: Vec<u8>,
}

/// A block that has been read.
pub(super) struct Record {
    buffers: Buffers,
    /// `None` for a block of an LZ4 frame, which is decoded as it is read.
    sealed: Option<(Upcoming, Seal)>,
}

/// A block that lacks only its long-range copies.
pub(super) struct Decoded {
    pub(super) buffers: Buffers,
    /// `Some` in a member that may have long blocks, even if this is not one.
    pub(super) copies: Option<Copies>,
}

impl Record {
    pub(super) fn decode(self) -> Result<Decoded> {
        let mut buffers = self.buffers;
        let Some((Upcoming { header, start, long_copies }, seal)) = self.sealed else {
            return Ok(Decoded { buffers, copies: None });
        };
        let copies = if header.kind() == BlockKind::Stored {
            seal.verify(&buffers.block)?;
            Copies::none(start, header.size())
        } else {
            seal.verify(&buffers.payload)?;
            let payload = Payload::read(header.kind(), &buffers.payload, start, header.size())?;
            memory::reuse(&mut buffers.block, header.size())?;
            payload.decode_rest(&mut buffers.block)?;
            payload.copies
        };
        Ok(Decoded { buffers, copies: long_copies.then_some(copies) })
    }
}

/// A block whose header has been read.
#[derive(Clone, Copy)]
struct Upcoming {
    header: BlockHeader,
    /// Its position in the member.
    start: u64,
    long_copies: bool,
}

/// What the next block will take, known before any of it is allocated.
pub(super) struct Demand {
    pub(super) memory: u64,
    /// The bytes that [`Record::decode`] will produce.
    pub(super) size: usize,
    pub(super) long_copies: bool,
}

enum State {
    Between,
    Member { reader: MemberReader, long_copies: bool, len: u64, next: Option<BlockHeader> },
    Frame(FrameReader),
    Ended,
}

/// The blocks of all the parts of an archive.
pub(super) struct Records<R> {
    input: Counted<R>,
    state: State,
}

impl<R: Read> Records<R> {
    pub(super) fn new(input: R) -> Self {
        let input = Counted { reader: BufReader::with_capacity(64 << 10, input), offset: 0 };
        Self { input, state: State::Between }
    }

    /// Moves up to the next block's payload. Returns `None` at the end of the archive.
    pub(super) fn peek(&mut self) -> Result<Option<Demand>> {
        loop {
            match &mut self.state {
                State::Between => self.state = self.open()?,
                &mut State::Member { next: Some(header), long_copies, .. } => {
                    let memory = block::memory_needed(header);
                    return Ok(Some(Demand { memory, size: header.size(), long_copies }));
                }
                State::Member { reader, next, .. } => {
                    *next = reader.read_block_header(&mut self.input)?;
                    if next.is_none() {
                        self.state = State::Between;
                    }
                }
                State::Frame(reader) => {
                    let memory = reader.memory_needed();
                    return Ok(Some(Demand { memory, size: 0, long_copies: false }));
                }
                State::Ended => return Ok(None),
            }
        }
    }

    /// Reads the block that [`peek`](Self::peek) found. The end of a frame reads as an empty one.
    pub(super) fn read(&mut self, mut buffers: Buffers) -> Result<Record> {
        let Buffers { payload, block } = &mut buffers;
        let mut sealed = None;
        if let State::Member { reader, long_copies, len, next } = &mut self.state
            && let Some(header) = next.take()
        {
            let target = if header.kind() == BlockKind::Stored { block } else { payload };
            memory::reuse(target, header.payload_len())?;
            self.input.read_exact(target).map_err(Error::reading_archive)?;
            let upcoming = Upcoming { header, start: *len, long_copies: *long_copies };
            sealed = Some((upcoming, reader.read_seal(header, &mut self.input)?));
            *len += header.size() as u64;
        } else if let State::Frame(reader) = &mut self.state
            && !reader.read_block(&mut self.input, payload, block)?
        {
            block.clear();
            self.state = State::Between;
        }
        Ok(Record { buffers, sealed })
    }

    /// Reads no more.
    pub(super) fn stop(&mut self) {
        self.state = State::Ended;
    }

    fn open(&mut self) -> Result<State> {
        let offset = self.input.offset;
        Ok(match Opening::read(&mut self.input, offset)? {
            Opening::Member(header) => State::Member {
                reader: MemberReader::new(header),
                long_copies: header.long_copies,
                len: 0,
                next: None,
            },
            Opening::Frame(reader) => State::Frame(reader),
            Opening::Skipped => State::Between,
            Opening::End => State::Ended,
        })
    }
}

struct Counted<R> {
    reader: BufReader<R>,
    offset: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).inspect(|&count| self.offset += count as u64)
    }
}
