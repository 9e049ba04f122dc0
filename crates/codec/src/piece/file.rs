//! The frame around the two streams.

use super::{Coder, Error, Method, decoder};
use crate::checked_file::{self, CUT_SHORT, WRONG_TEXT};

const MAGIC: [u8; 4] = *b"\x89LZP";
/// The magic, the method, the order, the text's length and checksum, and the number of words.
const HEADER_LEN: usize = 18;
/// The header, and the checksum that ends the file.
pub(super) const FRAME_LEN: usize = HEADER_LEN + 4;

pub(super) fn write(coder: Coder, text: &[u8], words: &[u32], bits: &[u8]) -> Vec<u8> {
    let mut file = Vec::with_capacity(FRAME_LEN + size_of_val(words) + bits.len());
    file.extend(MAGIC);
    file.extend([coder.method() as u8, coder.order() as u8]);
    // A byte narrows the range by less than a word, so the words can be counted as the bytes can.
    let fields = [text.len() as u32, crc32fast::hash(text), words.len() as u32];
    file.extend(fields.iter().chain(words).flat_map(|word| word.to_le_bytes()));
    file.extend(bits);
    checked_file::append_checksum(file)
}

/// A piece file whose frame and checksum are sound.
#[derive(Clone, Copy, Debug)]
pub struct PieceFile<'a> {
    coder: Coder,
    text_len: usize,
    text_checksum: u32,
    words: &'a [[u8; 4]],
    bits: &'a [u8],
}

impl<'a> PieceFile<'a> {
    /// Whether `bytes` begin as a piece file does.
    pub fn has_magic(bytes: &[u8]) -> bool {
        bytes.starts_with(&MAGIC)
    }

    /// Checks the frame and the checksum of `file`, in linear time and with no allocation.
    ///
    /// # Errors
    /// If it is no piece file, is damaged, or needs a later release.
    pub fn parse(file: &'a [u8]) -> Result<Self, Error> {
        if !Self::has_magic(file) {
            return Err(Error::Magic);
        }
        let (header, streams) = checked_file::split::<HEADER_LEN>(file).map_err(Error::Damaged)?;
        let method = *Method::ALL.get(usize::from(header[4])).ok_or(Error::Method(header[4]))?;
        let field = |index: usize| u32::from_le_bytes(header[6..].as_chunks().0[index]);
        let words =
            streams.as_chunks().0.get(..field(2) as usize).ok_or(Error::Damaged(CUT_SHORT))?;
        Ok(Self {
            coder: Coder::new(method, header[5].into())?,
            text_len: field(0) as usize,
            text_checksum: field(1),
            words,
            bits: &streams[size_of_val(words)..],
        })
    }

    /// The coder that wrote it.
    pub fn coder(&self) -> Coder {
        self.coder
    }

    /// The length of its text. A few bytes can stand for gigabytes, so look before decoding.
    pub fn text_len(&self) -> usize {
        self.text_len
    }

    /// The text. See [`Coder`] for the time and memory.
    ///
    /// # Errors
    /// If the streams are not valid or the text's checksum differs, or there is no room for it.
    pub fn decode(&self) -> Result<Vec<u8>, Error> {
        let words = self.words.iter().map(|&word| u32::from_le_bytes(word)).collect();
        let text = decoder::decode(self.coder, self.text_len, words, self.bits)?;
        if crc32fast::hash(&text) != self.text_checksum {
            return Err(Error::Damaged(WRONG_TEXT));
        }
        Ok(text)
    }
}
