//! The bytes that count as coming just before a block: a dictionary's content.

/// The content, and room after it for the tuned loops' wide loads.
#[derive(Clone, Copy)]
pub struct History<'a> {
    /// At least [`PADDING`](Self::PADDING) bytes.
    padded: &'a [u8],
}

impl<'a> History<'a> {
    /// The bytes that can be read after the content.
    pub(crate) const PADDING: usize = 64;

    /// That of a block with no dictionary.
    pub(crate) const NONE: Self = Self { padded: &[0; History::PADDING] };

    #[inline(always)]
    pub(crate) fn new(padded: &'a [u8]) -> Self {
        assert!(padded.len() >= Self::PADDING);
        Self { padded }
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> &'a [u8] {
        &self.padded[..self.len()]
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.padded.len() - Self::PADDING
    }

    /// Where the content ends. The pointer may read both it and the padding.
    #[inline(always)]
    pub(super) fn end(self) -> *const u8 {
        self.padded.as_ptr().wrapping_add(self.len())
    }

    /// Fills the start of `target` from `back` bytes before the block, as far as the content goes,
    /// and returns how many bytes that was. `None` if there is not so much content.
    pub(super) fn copy(self, back: usize, target: &mut [u8]) -> Option<usize> {
        let source = &self.bytes()[self.len().checked_sub(back)?..];
        let count = back.min(target.len());
        target[..count].copy_from_slice(&source[..count]);
        Some(count)
    }
}
