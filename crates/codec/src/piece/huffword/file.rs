//! The header of a Huffword file, and its reader.

use super::code::{WordCode, WordDecoder};
use super::lexicon;
use crate::bits::BitReader;
use crate::checked_file::{self, CUT_SHORT, WRONG_TEXT};
use crate::piece::Error;
use crate::piece::coder::length_width;

/// That of a piece file, and the number of a method that codes no single bytes.
const MAGIC: [u8; 5] = *b"\x89LZP\x80";
/// The magic, the text's length and checksum, the number of tokens, and the size of the lexicons.
const HEADER_LEN: usize = MAGIC.len() + 4 + 4 + 4 + 8;

pub(super) fn head(text: &[u8], tokens: usize, lexicons: &[u8]) -> Vec<u8> {
    let fields = [text.len() as u32, crc32fast::hash(text), tokens as u32].map(u32::to_le_bytes);
    [&MAGIC, fields.as_flattened(), &(lexicons.len() as u64).to_le_bytes(), lexicons].concat()
}

/// A file from [`Huffword::encode`](super::Huffword::encode) whose frame and checksum are sound.
#[derive(Clone, Copy, Debug)]
pub struct HuffwordFile<'a> {
    text_len: usize,
    text_checksum: u32,
    tokens: usize,
    lexicons: &'a [u8],
    bits: &'a [u8],
}

impl<'a> HuffwordFile<'a> {
    /// Whether `bytes` begin as a Huffword file does. Those also begin as a piece file does.
    pub fn has_magic(bytes: &[u8]) -> bool {
        bytes.starts_with(&MAGIC)
    }

    /// Checks the frame and the checksum of `file`, in linear time and with no allocation.
    ///
    /// # Errors
    /// If it is no Huffword file, or is damaged.
    pub fn parse(file: &'a [u8]) -> Result<Self, Error> {
        if !Self::has_magic(file) {
            return Err(Error::Magic);
        }
        let (header, body) = checked_file::split::<HEADER_LEN>(file).map_err(Error::Damaged)?;
        let field = |index: usize| u32::from_le_bytes(header[MAGIC.len()..].as_chunks().0[index]);
        let lexicons_len = usize::try_from(u64::from(field(4)) << 32 | u64::from(field(3))).ok();
        let parts = lexicons_len.and_then(|len| body.split_at_checked(len));
        let (lexicons, bits) = parts.ok_or(Error::Damaged(CUT_SHORT))?;
        let (text_len, tokens) = (field(0) as usize, field(2) as usize);
        Ok(Self { text_len, text_checksum: field(1), tokens, lexicons, bits })
    }

    /// The length of its text. A few bytes can stand for gigabytes, so look before decoding.
    pub fn text_len(&self) -> usize {
        self.text_len
    }

    /// The text, in time linear in its length and the file's.
    ///
    /// # Errors
    /// If the file is not valid or the text's checksum differs, or there is no room for the text.
    pub fn decode(&self) -> Result<Vec<u8>, Error> {
        const TOO_LONG: Error = Error::Damaged("a piece goes past the end of the text");
        let lexicons = lexicon::decode(self.lexicons, self.text_len)?;
        let (mut input, mut text, mut start) = (BitReader::new(self.bits), Vec::new(), 0);
        text.try_reserve_exact(self.text_len).map_err(|_| Error::Memory(self.text_len))?;
        while start < self.tokens {
            let len = input.read(length_width(self.tokens))? + 1;
            if len > (self.tokens - start) as u64 {
                return Err(TOO_LONG);
            }
            let mut decoders: [WordDecoder; 2] = Default::default();
            for kind in (0..2).filter(|&kind| len > 1 || kind == start % 2) {
                decoders[kind] = WordCode::read(lexicons[kind].len(), &mut input)?.decoder();
            }
            for kind in (start..start + len as usize).map(|position| position % 2) {
                let spelling = &lexicons[kind][decoders[kind].read(&mut input)? as usize];
                if spelling.len() > self.text_len - text.len() {
                    return Err(TOO_LONG);
                }
                text.extend(spelling);
            }
            start += len as usize;
        }
        if input.remaining() >= 8 {
            return Err(Error::Damaged("its bit stream goes on after the last piece"));
        }
        if text.len() != self.text_len || crc32fast::hash(&text) != self.text_checksum {
            return Err(Error::Damaged(WRONG_TEXT));
        }
        Ok(text)
    }
}
