//! Huffword (Witten, Moffat and Bell, *Managing Gigabytes*): Huffman coding of whole words.
//!
//! A text is a row of *tokens* in which words and the gaps between them alternate. Each of those two
//! *kinds* has a lexicon, which the file stores once, and in each piece a Huffman code of its own.
//! `docs/partitioning.md` specifies the bytes.

mod code;
mod file;
mod lexicon;
#[cfg(test)]
mod tests;

use std::ops::Range;

use lzkit_cost::entropy::{Bits, Cost, Measure};

use super::coder::length_width;
use super::{Error, MAX_TEXT_LEN, check_ends};
use crate::bits::BitWriter;
use code::WordCode;
pub use file::HuffwordFile;

/// A text that is ready to be priced and coded in pieces. Pieces count tokens, not bytes.
///
/// Takes O(n) expected time and a sort of the distinct tokens, and keeps 4 bytes for each token.
///
/// ```
/// use lzkit_codec::piece::{Huffword, HuffwordFile};
///
/// let huffword = Huffword::new(b"to be, to be", [2, 3, 5, 7, 9, 10, 12])?;
/// let file = huffword.encode(&[4, 7])?;
/// assert_eq!(HuffwordFile::parse(&file)?.decode()?, b"to be, to be");
/// # Ok::<(), lzkit_codec::piece::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Huffword {
    /// Each token's place in its lexicon. Tokens at even positions are of the first kind.
    tokens: Vec<u32>,
    lexicon_sizes: [usize; 2],
    /// The file up to its bit stream.
    head: Vec<u8>,
}

impl Huffword {
    /// Builds the lexicons of `text`, whose tokens end at the offsets `token_ends`.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_TEXT_LEN`], or the ends do not rise strictly to its length.
    pub fn new(
        text: &[u8],
        token_ends: impl IntoIterator<Item = usize, IntoIter: Clone>,
    ) -> Result<Self, Error> {
        if text.len() > MAX_TEXT_LEN {
            return Err(Error::TooLong(text.len()));
        }
        let token_ends = token_ends.into_iter();
        check_ends(token_ends.clone(), text.len())?;
        let spellings =
            token_ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end)..end]));
        let lexicons = [0, 1].map(|kind| lexicon::sorted(spellings.clone().skip(kind).step_by(2)));
        let places = lexicons.each_ref().map(|lexicon| lexicon::places(lexicon));
        let tokens =
            Vec::from_iter(spellings.zip(places.iter().cycle()).map(|(it, places)| places[it]));
        let head = file::head(text, tokens.len(), &lexicon::encode(&lexicons)?);
        Ok(Self { tokens, lexicon_sizes: lexicons.each_ref().map(Vec::len), head })
    }

    /// What the file spends besides its pieces: on its header, lexicons and checksum.
    pub fn overhead(&self) -> Bits {
        Bits::whole(8 * (self.head.len() as u64 + 4))
    }

    /// Exactly what the piece of these tokens takes, in O(m log m) time for m tokens.
    ///
    /// # Panics
    /// If the text has fewer tokens.
    pub fn price(&self, piece: Range<usize>) -> Bits {
        let mut tables = BitWriter::new();
        let codes = self.write_tables(piece, &mut tables);
        Bits::whole(tables.bit_len() + codes.iter().flatten().map(|it| it.1).sum::<u64>())
    }

    /// A monotone cost that sliding windows can follow: the entropy, and what a table typically takes.
    pub fn estimate(&self) -> Cost {
        // A piece names d of the σ words in about log(σ/d) + 2 bits each, and d is seldom far from √σ
        // where cuts pay. A codeword's length takes about one more.
        let per_word = self.lexicon_sizes.iter().sum::<usize>().max(1).ilog2() / 2 + 3;
        // The piece's length, and for each table its size and its longest codeword.
        let per_piece = length_width(self.tokens.len()) + 2 * 20;
        let mut cost = Cost::new(Measure::Plain, 0).with_piece_bits(Bits::whole(per_piece.into()));
        cost.per_distinct = Bits::whole(per_word.into());
        cost
    }

    /// The file in which the pieces end after so many tokens as `ends` says. Its size is the
    /// [`overhead`](Self::overhead) and their prices, rounded up to a byte.
    ///
    /// # Errors
    /// If `ends` does not rise strictly to the number of tokens.
    pub fn encode(&self, ends: &[usize]) -> Result<Vec<u8>, Error> {
        check_ends(ends.iter().copied(), self.tokens.len())?;
        let (mut out, mut start) = (BitWriter::after(self.head.clone()), 0);
        for &end in ends {
            let codes = self.write_tables(start..end, &mut out);
            let encoders =
                codes.map(|code| code.map(|(code, _)| code.codewords()).unwrap_or_default());
            for position in start..end {
                let (codeword, length) = encoders[position % 2][&self.tokens[position]];
                out.write(codeword.into(), length.into());
            }
            start = end;
        }
        Ok(crate::checked_file::append_checksum(out.finish()))
    }

    /// Writes all of a piece but its codewords. Returns the code of each kind that it has, and the
    /// bits that the codewords will take.
    fn write_tables(
        &self,
        piece: Range<usize>,
        out: &mut BitWriter,
    ) -> [Option<(WordCode, u64)>; 2] {
        out.write(piece.len().saturating_sub(1) as u64, length_width(self.tokens.len()));
        [0, 1].map(|kind| {
            let own = self.tokens[piece.clone()].iter().skip((piece.start + kind) % 2).step_by(2);
            let (code, bits) = WordCode::for_tokens(own.copied().collect())?;
            code.write(self.lexicon_sizes[kind], out);
            Some((code, bits))
        })
    }
}
