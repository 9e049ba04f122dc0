use std::ops::Range;

/// A source for the text from some position up to `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    /// The first position that does not match.
    pub end: u32,
    /// How far back the source lies.
    pub distance: u32,
}

/// Bits of a list's entry that hold its length: there is at most one match per distance width.
const COUNT_BITS: u32 = 5;

/// The matches of a run of positions, kept so that the run can be parsed more than once.
///
/// Takes 4 bytes per position and 8 per match.
#[derive(Clone, Debug, Default)]
pub struct MatchTable {
    start: usize,
    /// For each position, the index of its first match above `COUNT_BITS`, and their number below.
    lists: Vec<u32>,
    matches: Vec<Match>,
}

impl MatchTable {
    /// The positions that the table covers.
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.lists.len()
    }

    /// The matches at `position`, from the longest to the nearest. Each is shorter than the one
    /// before, and its distance has fewer bits.
    ///
    /// # Panics
    ///
    /// If `position` is outside [`range`](Self::range).
    #[inline]
    pub fn at(&self, position: usize) -> &[Match] {
        let list = self.lists[position - self.start] as usize;
        &self.matches[list >> COUNT_BITS..][..list % (1 << COUNT_BITS)]
    }

    pub(super) fn restart(&mut self, start: usize) {
        self.start = start;
        self.lists.clear();
        self.matches.clear();
    }

    pub(super) fn match_count(&self) -> usize {
        self.matches.len()
    }

    /// Adds the next position.
    #[inline]
    pub(super) fn push(&mut self, matches: &[Match]) {
        self.lists.push((self.matches.len() << COUNT_BITS | matches.len()) as u32);
        self.matches.extend_from_slice(matches);
    }

    /// Adds `positions` positions that all have the one match.
    pub(super) fn push_shared(&mut self, shared: Match, positions: usize) {
        let list = (self.matches.len() << COUNT_BITS | 1) as u32;
        self.lists.resize(self.lists.len() + positions, list);
        self.matches.push(shared);
    }
}
