//! Suffix sorting over any integer alphabet, by way of bytes.

use std::borrow::Cow;

use lzkit_index::{MAX_TEXT_LEN, SuffixArray};

use crate::{Error, Symbol};

/// A text with each symbol in `width` bytes, the high one first. The suffixes that start on a
/// symbol sort as the text's own do.
pub(crate) struct ByteEncoding<'a> {
    bytes: Cow<'a, [u8]>,
    width: usize,
}

impl<'a> ByteEncoding<'a> {
    pub(crate) fn new<S: Symbol>(text: &'a [S]) -> Result<Self, Error> {
        let symbols = || text.iter().map(|&symbol| -> u32 { symbol.into() });
        let width = checked_width(text.len(), symbols().fold(0, u32::max) as usize)?;
        let encode = |symbol: u32| symbol.to_be_bytes().into_iter().skip(4 - width);
        let bytes =
            S::as_bytes(text).map_or_else(|| symbols().flat_map(encode).collect(), Cow::from);
        Ok(Self { bytes, width })
    }

    /// Where each suffix starts, in sorted order.
    pub(crate) fn sorted(&self) -> impl Iterator<Item = usize> {
        let positions = self.suffixes().into_positions();
        positions.into_iter().filter_map(|position| self.symbol_at(position))
    }

    /// Like [`sorted`](Self::sorted), with the length of the prefix shared with the suffix before.
    pub(crate) fn sorted_with_depths(&self) -> impl Iterator<Item = (usize, u32)> {
        let suffixes = self.suffixes();
        let (lcp, mut least) = (suffixes.lcp(), 0);
        suffixes.into_positions().into_iter().zip(lcp).filter_map(move |(position, shared)| {
            least = least.min(shared);
            let symbol = self.symbol_at(position)?;
            Some((symbol, std::mem::replace(&mut least, u32::MAX) / self.width as u32))
        })
    }

    fn suffixes(&self) -> SuffixArray<'_> {
        SuffixArray::new(&self.bytes).expect("the length was checked")
    }

    fn symbol_at(&self, position: u32) -> Option<usize> {
        (position as usize).is_multiple_of(self.width).then(|| position as usize / self.width)
    }
}

/// The bytes of each symbol up to `largest`, if a text of `length` such symbols can be sorted.
pub(crate) fn checked_width(length: usize, largest: usize) -> Result<usize, Error> {
    let width = largest.max(1).ilog2() as usize / 8 + 1;
    let max_length = MAX_TEXT_LEN / width;
    if length > max_length { Err(Error::TooLongToSort { length, max_length }) } else { Ok(width) }
}
