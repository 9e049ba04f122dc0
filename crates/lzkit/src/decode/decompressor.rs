//! Decoding an archive in memory, straight from its bytes into the output.

use std::fmt;

use lzkit_decode::block::{BlockDecoder, Blocks};
use lzkit_decode::cursor::Cursor;
use lzkit_decode::output::Output;

use super::frame::FrameReader;
use super::parallel::Plan;
use crate::memory::Buffer;
use crate::pipeline::available_threads;
use crate::{Cancel, Dictionary, Result, memory};

/// Decodes a whole archive, on the calling thread.
///
/// Sizes that the archive claims are trusted up to 64 times its own length. Past that, the output
/// grows block by block as they prove valid, but a small archive can be valid and huge.
/// To bound what untrusted input takes, use [`decompress_into`] or [`Decompressor::max_output`].
pub fn decompress(archive: &[u8]) -> Result<Vec<u8>> {
    Decompressor::new().decompress(archive)
}

/// Decodes a whole archive into the start of `out`, on the calling thread, and returns its length.
///
/// `out` may be exactly that long, and any more of it is left alone. Blocks are decoded from where
/// they lie to where they belong, with no copy between. [`Archive::len`](crate::Archive::len) tells
/// the length beforehand. After an error, the content of `out` is unspecified.
pub fn decompress_into(archive: &[u8], out: &mut [u8]) -> Result<usize> {
    Decompressor::new().decompress_into(archive, out)
}

/// Decodes one archive in memory after another, in the same buffers. It stays usable after an error.
///
/// Once the buffers have grown to fit, [`decompress_into`](Self::decompress_into) on one thread
/// allocates nothing, except for zstd frames.
///
/// ```
/// use lzkit::{Decompressor, Error, Options};
///
/// let archive = lzkit::compress(&[7; 2000], &Options::default())?;
/// assert_eq!(Decompressor::new().threads(0).decompress(&archive)?, [7; 2000]);
///
/// let refused = Decompressor::new().max_output(1000).decompress(&archive);
/// assert!(matches!(refused, Err(Error::OutputLimit { limit: 1000 })));
/// # Ok::<(), Error>(())
/// ```
pub struct Decompressor {
    threads: usize,
    max_output: u64,
    cancel: Option<Cancel>,
    dictionary: Option<lzkit_decode::Dictionary>,
    decoder: BlockDecoder,
    /// An LZ4 frame's payload, block and window.
    frame_buffers: (Buffer, Buffer, Vec<u8>),
}

impl Decompressor {
    /// Decodes on the calling thread, with no limit on the output. It has allocated nothing yet.
    pub fn new() -> Self {
        let (decoder, frame_buffers) = Default::default();
        Self {
            threads: 1,
            max_output: u64::MAX,
            cancel: None,
            dictionary: None,
            decoder,
            frame_buffers,
        }
    }

    /// Sets the most threads to use, with 0 for all. The calling thread is one of them.
    ///
    /// Each takes whole blocks of an lzk archive, so one of a single block gains nothing: see
    /// [`Options::block_size`](crate::Options::block_size). LZ4 and zstd frames use one thread.
    /// [`decompress`](Self::decompress) then asks at once for all the room that the headers claim.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: available_threads(threads), ..self }
    }

    /// Refuses an archive that decodes to more than `bytes`, with
    /// [`Error::OutputLimit`](crate::Error::OutputLimit), before it takes room for more.
    #[must_use]
    pub fn max_output(self, bytes: u64) -> Self {
        Self { max_output: bytes, ..self }
    }

    /// Stops before the next block once `cancel` is set.
    #[must_use]
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel: Some(cancel), ..self }
    }

    /// Sets the dictionary for archives that name one, and for bare forms.
    #[must_use]
    pub fn dictionary(self, dictionary: &Dictionary) -> Self {
        Self { dictionary: Some(dictionary.decoding().clone()), ..self }
    }

    /// Fills `out`, which must be exactly as long as the original, from its
    /// [bare form](crate::Compressor::compress_bare).
    ///
    /// A bare form has no checksum and does not name its dictionary. Damage, a wrong length or a
    /// wrong dictionary is always safe, but may give wrong bytes in place of an error.
    #[inline]
    pub fn decompress_bare(&mut self, bare: &[u8], out: &mut [u8]) -> Result<()> {
        Ok(self.decoder.decode_bare(bare, self.dictionary.as_ref(), out)?)
    }

    /// As [`decompress`].
    pub fn decompress(&mut self, archive: &[u8]) -> Result<Vec<u8>> {
        let mut out = Output::in_vec(self.max_output, memory::ADVICE);
        self.decode(archive, &mut out)?;
        Ok(out.into_vec())
    }

    /// As [`decompress_into`].
    pub fn decompress_into(&mut self, archive: &[u8], out: &mut [u8]) -> Result<usize> {
        let mut out = Output::in_buffer(out, self.max_output);
        self.decode(archive, &mut out)?;
        Ok(out.written())
    }

    fn decode(&mut self, archive: &[u8], out: &mut Output) -> Result<()> {
        let mut unread = self.decode_members(archive, out)?;
        // An empty archive enters too, to be refused.
        while !unread.is_empty() || archive.is_empty() {
            let end = archive.len() as u64;
            let mut input = Cursor::new(&archive, end - unread.len() as u64..end);
            self.decode_frame(&mut input, out)?;
            unread = self.decode_members(&archive[input.position() as usize..], out)?;
        }
        Ok(())
    }

    /// Decodes the members that `input` starts with, and returns what follows them.
    fn decode_members<'a>(&mut self, input: &'a [u8], out: &mut Output) -> Result<&'a [u8]> {
        let (cancel, dictionary) = (self.cancel.as_ref(), self.dictionary.as_ref());
        // Without a plan, or room for it, the loop below finds the first fault.
        if self.threads > 1
            && let Some(plan) = Plan::new(input, dictionary)
            && let Ok(output) = out.grow(plan.size())
        {
            return plan.decode(output, self.threads, &mut self.decoder, cancel);
        }
        out.reserve_for(input);
        let mut blocks = Blocks::new(input);
        while let Some(block) = blocks.next_block()? {
            cancel.map_or(Ok(()), Cancel::check)?;
            self.decoder.append(&block, dictionary, out)?;
        }
        Ok(blocks.unread())
    }

    fn decode_frame(&mut self, input: &mut Cursor, out: &mut Output) -> Result<()> {
        let Some(mut reader) = FrameReader::start(input)? else { return Ok(()) };
        let (payload, block, window) = &mut self.frame_buffers;
        if let FrameReader::Lz4(reader) = &mut reader {
            reader.reuse_window(window);
        }
        while reader.read_block(input, payload, block)? {
            self.cancel.as_ref().map_or(Ok(()), Cancel::check)?;
            let start = out.written();
            out.grow(block.len() as u64)?[start..].copy_from_slice(block);
        }
        if let FrameReader::Lz4(reader) = reader {
            *window = reader.into_window();
        }
        Ok(())
    }
}

impl Default for Decompressor {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Decompressor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Decompressor")
            .field("threads", &self.threads)
            .field("max_output", &self.max_output)
            .finish_non_exhaustive()
    }
}
