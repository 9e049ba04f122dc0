//! How far a parser has come, and the steps that both parsers take.

use lzkit_cost::token::{RepeatOffsets, Token};
use lzkit_index::common_suffix;
use lzkit_index::matches::hash_table::bytes_at;

#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    /// The next position to search.
    pub(super) position: u32,
    /// Where the last token ends.
    pub(super) anchor: u32,
    /// The searches since then.
    pub(super) misses: u32,
    pub(super) repeats: RepeatOffsets,
}

impl Cursor {
    /// Leaves a position that has no match. The step grows by one after every 2^`growth_bits`.
    #[inline(always)]
    pub(super) fn skip(&mut self, growth_bits: u32) {
        self.position += 1 + (self.misses >> growth_bits);
        self.misses += 1;
    }

    /// Goes past a match from `start` to `end`, and returns its token.
    #[inline(always)]
    pub(super) fn take(&mut self, start: u32, end: u32, offset: u32) -> Token {
        let token = Token { literals: start - self.anchor, length: end - start, distance: offset };
        (self.position, self.anchor, self.misses) = (end, end, 0);
        token
    }
}

/// Where a match at `position` starts, if it is extended back, but not before `first`.
#[inline(always)]
pub(super) fn match_start(text: &[u8], first: u32, position: u32, offset: u32) -> u32 {
    // Comparing a word settles nearly all, with no branch that depends on the bytes.
    if let Some(source) = (position - offset).checked_sub(8) {
        let here = u64::from_le_bytes(*bytes_at(text, position - 8));
        let same = (here ^ u64::from_le_bytes(*bytes_at(text, source))).leading_zeros() / 8;
        let length = same.min(position - first);
        if length < 8 {
            return position - length;
        }
    }
    let (here, there) = (first as usize..position as usize, ..(position - offset) as usize);
    position - common_suffix(&text[here], &text[there]) as u32
}
