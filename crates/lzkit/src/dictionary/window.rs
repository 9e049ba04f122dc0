//! A dictionary's content and a block as one text, which is how the parsers see them.

use std::ops::Range;

use lzkit_bicriteria::tuned;
use lzkit_codec::fast;
use lzkit_cost::token::{RepeatOffsets, Token, TokenPrices};
use lzkit_index::matches::MatchTable;
use lzkit_index::matches::hash_table::WINDOW;

/// Takes one block after another, and copies the content only once.
pub(crate) struct Window {
    /// The content, the block, and zeros for the match finders' wide loads.
    padded: Vec<u8>,
    content_len: usize,
}

impl Window {
    const PADDING: usize = WINDOW as usize;

    /// One with room for a block of `size` bytes.
    pub(crate) fn new(content: &[u8], size: usize) -> Self {
        let mut padded = Vec::with_capacity(content.len() + size + Self::PADDING);
        padded.extend_from_slice(content);
        Self { padded, content_len: content.len() }
    }

    pub(crate) fn set_block(&mut self, block: &[u8]) {
        self.padded.truncate(self.content_len);
        self.padded.reserve_exact(block.len() + Self::PADDING);
        self.padded.extend_from_slice(block);
        self.padded.extend_from_slice(&[0; Self::PADDING]);
    }

    /// Where the block is.
    pub(crate) fn block(&self) -> Range<usize> {
        self.content_len..self.padded.len() - Self::PADDING
    }

    pub(crate) fn padded(&self) -> &[u8] {
        &self.padded
    }

    pub(crate) fn padded_block(&self) -> &[u8] {
        &self.padded[self.content_len..]
    }
}

/// Parses the part of a window that the matches cover.
pub(crate) struct WindowParser<'a> {
    pub(crate) window: &'a Window,
    pub(crate) matches: &'a MatchTable,
    pub(crate) parser: &'a mut tuned::Parser,
}

impl fast::Parser for WindowParser<'_> {
    fn parse<P: TokenPrices>(&mut self, range: Range<usize>, prices: &P, tokens: &mut Vec<Token>) {
        let Self { window, matches, parser } = self;
        parser.parse(
            window.padded(),
            matches,
            range,
            prices,
            &mut RepeatOffsets::default(),
            tokens,
        );
    }
}
