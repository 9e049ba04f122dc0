//! Decoding an archive that arrives in pieces.
//!
//! The input is gathered into *units*: a member's header, a block's header, a payload with its
//! checksum, or a trailer. The container's readers run on each, and one that finds its unit
//! truncated runs again with one more byte. So where the pieces end decides nothing.

#![forbid(unsafe_code)]

use alloc::vec::Vec;
use core::{fmt, mem};

use crate::block::{Block, BlockDecoder, memory_needed};
use crate::container::{BlockHeader, MAGIC, MemberHeader, MemberReader};
use crate::memory::NO_ADVICE;
use crate::output::Output;
use crate::{Dictionary, Error, Result};

/// Decodes an archive, or several joined end to end, from pieces of any size.
///
/// It holds one block and its payload. A member that was written with `--long` can copy from
/// anywhere before, so all of its output is held until it ends. Time is linear in the input and the
/// output, however small the pieces.
///
/// ```
/// let archive = b"\x89LZK\x01\x02\x01\x05hello\xb9\x10\x1a\xc4\x00\x33\x01\x05\xe1\x6a\x16\xbd\x08";
/// let (mut decoder, mut original) = (lzkit_decode::StreamDecoder::new(), Vec::new());
/// for mut piece in archive.chunks(3) {
///     while !piece.is_empty() {
///         original.extend_from_slice(decoder.decode(&mut piece)?);
///     }
/// }
/// decoder.finish()?;
/// assert_eq!(original, b"hello");
/// # Ok::<(), lzkit_decode::Error>(())
/// ```
pub struct StreamDecoder {
    dictionary: Option<Dictionary>,
    max_output: u64,
    memory: u64,
    progress: Progress,
    /// The start of the next unit, if it did not come in one piece.
    gathered: Vec<u8>,
    decoder: BlockDecoder,
    /// The last block, after the others of its member if that may have long-range copies.
    output: Output<'static>,
}

/// How far one stream has come.
#[derive(Default)]
struct Progress {
    member: Option<MemberReader>,
    /// The block whose payload is the next unit.
    block: Option<BlockHeader>,
    /// The next unit is known to be longer than this.
    too_short: usize,
    /// The bytes of the units so far, and of their blocks.
    read: u64,
    written: u64,
    has_failed: bool,
}

impl StreamDecoder {
    /// A decoder with no limits. It has allocated nothing yet.
    pub fn new() -> Self {
        Self {
            dictionary: None,
            max_output: u64::MAX,
            memory: u64::MAX,
            progress: Progress::default(),
            gathered: Vec::new(),
            decoder: BlockDecoder::default(),
            output: Output::in_vec(u64::MAX, NO_ADVICE),
        }
    }

    /// Refuses the block that would take a stream's output past `bytes`, with
    /// [`Error::OutputLimit`], as soon as its header is in.
    #[must_use]
    pub fn max_output(self, bytes: u64) -> Self {
        Self { max_output: bytes, ..self }
    }

    /// Refuses a block that needs more than `bytes`, with [`Error::Memory`], as soon as its header
    /// is in. It needs room for itself, its payload, and the output that is held for `--long`.
    #[must_use]
    pub fn memory(mut self, bytes: u64) -> Self {
        self.output.set_limit(bytes);
        Self { memory: bytes, ..self }
    }

    /// Sets the dictionary for archives that name one.
    #[must_use]
    pub fn dictionary(self, dictionary: &Dictionary) -> Self {
        Self { dictionary: Some(dictionary.clone()), ..self }
    }

    /// Takes bytes off the front of `input` until a block is whole, and returns that block, checked
    /// and decoded. If `input` runs out first, it returns no bytes.
    ///
    /// After an error it fails with [`Error::Failed`], until [`finish`](Self::finish).
    pub fn decode(&mut self, input: &mut &[u8]) -> Result<&[u8]> {
        if mem::replace(&mut self.progress.has_failed, true) {
            return Err(Error::Failed);
        }
        let (mut gathered, mut size) = (mem::take(&mut self.gathered), 0);
        while size == 0
            && let Some(unit) = gather(self.progress.too_short + 1, &mut gathered, input)?
        {
            let len = unit.len();
            match self.read_unit(unit) {
                Ok(decoded) => {
                    (size, self.progress.read) = (decoded, self.progress.read + len as u64);
                    match gathered.is_empty() {
                        true => *input = &input[len..],
                        false => gathered.clear(),
                    }
                }
                // Only the length of a payload is known beforehand.
                Err(Error::Truncated) if self.progress.block.is_none() => {
                    self.progress.too_short = self.progress.too_short.max(len);
                }
                Err(error) => return Err(error),
            }
        }
        (self.gathered, self.progress.has_failed) = (gathered, false);
        let output = self.output.bytes();
        Ok(&output[output.len() - size..])
    }

    /// Ends the stream, and fails unless it ends where an archive does. Either way, the decoder is
    /// then ready for another stream, with the same settings and buffers.
    pub fn finish(&mut self) -> Result<()> {
        let outcome = match mem::take(&mut self.progress) {
            Progress { has_failed: true, .. } => Err(Error::Failed),
            Progress { member: Some(_), .. } => Err(Error::Truncated),
            Progress { read: 1.., .. } if self.gathered.is_empty() => Ok(()),
            Progress { read, .. } => {
                let magic = &self.gathered[..self.gathered.len().min(MAGIC.len())];
                Err(Error::not_a_member(magic, read))
            }
        };
        self.gathered.clear();
        outcome
    }

    /// Reads all of `unit`, and returns the size of the block that it completes, or 0. If it is
    /// truncated, only what is known of its length changes.
    fn read_unit(&mut self, mut unit: &[u8]) -> Result<usize> {
        let Progress { member, block, too_short, read, written, .. } = &mut self.progress;
        let Some(reader) = member else {
            if unit.len() == MAGIC.len() && unit != MAGIC {
                return Err(Error::not_a_member(unit, *read));
            }
            (*member, *too_short) = (Some(MemberReader::new(MemberHeader::read(&mut unit)?)), 0);
            self.output.clear();
            return Ok(0);
        };
        let MemberHeader { dictionary, long_copies, .. } = reader.header();

        if let Some(header) = *block {
            let payload = unit.split_off(..header.payload_len()).ok_or(Error::Truncated)?;
            let (checksum, start) = (reader.read_seal(header, &mut unit)?, self.output.written());
            let whole = Block { header, start: start as u64, dictionary, payload, checksum };
            self.decoder.append(&whole, self.dictionary.as_ref(), &mut self.output)?;
            (*block, *too_short, *written) = (None, 0, *written + header.size() as u64);
            return Ok(header.size());
        }

        let fit =
            |needed, cap| if needed > cap { Err(Error::Memory { needed, cap }) } else { Ok(()) };
        if let Some(index_len) = reader.index_len_if_trailer(unit) {
            // Trying each length up to the index's would take quadratic time.
            fit(index_len, self.memory)?;
            *too_short = usize::try_from(index_len).map_err(|_| Error::Allocation(usize::MAX))?;
        }
        *block = reader.read_block_header(&mut unit)?;
        let Some(header) = *block else {
            (*member, *too_short) = (None, 0);
            return Ok(0);
        };
        if written.saturating_add(header.size() as u64) > self.max_output {
            return Err(Error::OutputLimit { limit: self.max_output });
        }
        if !long_copies {
            self.output.clear();
        }
        fit(self.output.written() as u64 + memory_needed(header), self.memory)?;
        Dictionary::resolve(dictionary, self.dictionary.as_ref())?;
        *too_short = header.payload_len() + reader.seal_len() - 1;
        Ok(0)
    }
}

/// The next `len` bytes, once they have come. They stay in `input` if all of them lie there, and
/// otherwise move to `gathered`, which grows only as they arrive.
fn gather<'a, 'input: 'a>(
    len: usize,
    gathered: &'a mut Vec<u8>,
    input: &mut &'input [u8],
) -> Result<Option<&'a [u8]>> {
    if gathered.is_empty() && input.len() >= len {
        return Ok(Some(&input[..len]));
    }
    let taken;
    (taken, *input) = input.split_at(input.len().min(len - gathered.len()));
    let filled = gathered.len() + taken.len();
    if filled > gathered.capacity() {
        let capacity = filled.saturating_mul(2).min(len);
        let more = capacity - gathered.len();
        gathered.try_reserve_exact(more).map_err(|_| Error::Allocation(capacity))?;
    }
    gathered.extend_from_slice(taken);
    Ok((filled == len).then_some(gathered))
}

impl Default for StreamDecoder {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for StreamDecoder {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("StreamDecoder")
            .field("max_output", &self.max_output)
            .field("memory", &self.memory)
            .finish_non_exhaustive()
    }
}
