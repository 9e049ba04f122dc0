//! Decoding a whole archive in memory, straight from its bytes into the output.

#![forbid(unsafe_code)]

use alloc::vec::Vec;
use core::fmt;

use crate::block::{BlockDecoder, Blocks};
use crate::memory::NO_ADVICE;
use crate::output::Output;
use crate::{Dictionary, Error, Result};

/// Decodes a whole archive, or several joined end to end.
///
/// Sizes that the archive claims are trusted up to 64 times its own length. Past that, the output
/// grows block by block as they prove valid, but a small archive can be valid and huge.
/// To bound what untrusted input takes, use [`decompress_into`] or [`Decompressor::max_output`].
pub fn decompress(archive: &[u8]) -> Result<Vec<u8>> {
    Decompressor::new().decompress(archive)
}

/// Decodes a whole archive into the start of `out`, and returns its length.
///
/// `out` may be exactly that long, and any more of it is left alone. Blocks are decoded from where
/// they lie to where they belong, with no copy between. [`Archive::len`](crate::Archive::len) tells
/// the length beforehand. After an error, the content of `out` is unspecified.
pub fn decompress_into(archive: &[u8], out: &mut [u8]) -> Result<usize> {
    Decompressor::new().decompress_into(archive, out)
}

/// Decodes archive after archive in the same buffers. It stays usable after an error.
///
/// The buffers hold one section's Huffman-coded streams and one block's long-range copies. Once
/// they have grown to fit, [`decompress_into`](Self::decompress_into) allocates nothing.
pub struct Decompressor {
    decoder: BlockDecoder,
    dictionary: Option<Dictionary>,
    max_output: u64,
}

impl Decompressor {
    /// A decompressor with no limit on the output. It has allocated nothing yet.
    pub fn new() -> Self {
        Self { decoder: BlockDecoder::default(), dictionary: None, max_output: u64::MAX }
    }

    /// Refuses an archive that decodes to more than `bytes`, with [`Error::OutputLimit`], before it
    /// takes room for more.
    #[must_use]
    pub fn max_output(self, bytes: u64) -> Self {
        Self { max_output: bytes, ..self }
    }

    /// Sets the dictionary for archives that name one, and for bare forms.
    #[must_use]
    pub fn dictionary(self, dictionary: &Dictionary) -> Self {
        Self { dictionary: Some(dictionary.clone()), ..self }
    }

    /// Fills `out`, which must be exactly as long as the original, from its bare form.
    ///
    /// A bare form has no checksum and does not name its dictionary. Damage, a wrong length or a
    /// wrong dictionary is always safe, but may give wrong bytes in place of an error.
    #[inline]
    pub fn decompress_bare(&mut self, bare: &[u8], out: &mut [u8]) -> Result<()> {
        self.decoder.decode_bare(bare, self.dictionary.as_ref(), out)
    }

    /// Does what [`decompress`] does.
    pub fn decompress(&mut self, archive: &[u8]) -> Result<Vec<u8>> {
        let mut out = Output::in_vec(self.max_output, NO_ADVICE);
        self.decode(archive, &mut out)?;
        Ok(out.into_vec())
    }

    /// Does what [`decompress_into`] does.
    pub fn decompress_into(&mut self, archive: &[u8], out: &mut [u8]) -> Result<usize> {
        let mut out = Output::in_buffer(out, self.max_output);
        self.decode(archive, &mut out)?;
        Ok(out.written())
    }

    fn decode(&mut self, archive: &[u8], out: &mut Output) -> Result<()> {
        out.reserve_for(archive);
        let mut blocks = Blocks::new(archive);
        while let Some(block) = blocks.next_block()? {
            self.decoder.append(&block, self.dictionary.as_ref(), out)?;
        }
        match blocks.unread() {
            [] if !archive.is_empty() => Ok(()),
            unread => Err(Error::not_a_member(unread, (archive.len() - unread.len()) as u64)),
        }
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
            .field("max_output", &self.max_output)
            .finish_non_exhaustive()
    }
}
