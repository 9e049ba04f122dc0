use std::ops::Range;

/// A source for the text from some position up to `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    /// The first position that does not match.
    pub end: u32,
    /// How far back the source lies.
    pub distance: u32,
}

/// A table ends when it has about this many positions or matches, which bounds it at 32 MiB.
pub(super) const MAX_POSITIONS: usize = 4 << 20;
pub(super) const MAX_MATCHES: usize = 2 << 20;

/// Bits of a list's entry that hold its length: there is at most one match per distance width.
pub(super) const COUNT_BITS: u32 = 5;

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

    /// A table of the same matches for some of the positions.
    ///
    /// # Panics
    ///
    /// If `positions` are not all in [`range`](Self::range).
    #[doc(hidden)]
    #[must_use]
    pub fn excerpt(&self, positions: Range<usize>) -> Self {
        let mut table = Self { start: positions.start, ..Self::default() };
        positions.for_each(|position| table.push(self.at(position)));
        table
    }

    pub(super) fn restart(&mut self, start: usize) {
        self.start = start;
        self.lists.clear();
        self.matches.clear();
    }

    /// The matches that it holds. Positions in a row that have the same ones may share them.
    #[doc(hidden)]
    pub fn match_count(&self) -> usize {
        self.matches.len()
    }

    /// Adds the next position.
    #[inline]
    pub(super) fn push(&mut self, matches: &[Match]) {
        self.lists.push((self.matches.len() << COUNT_BITS | matches.len()) as u32);
        self.matches.extend_from_slice(matches);
    }

    /// Adds `positions` positions that all have the `shared` matches.
    pub(super) fn push_shared(&mut self, shared: &[Match], positions: usize) {
        let list = (self.matches.len() << COUNT_BITS | shared.len()) as u32;
        self.lists.resize(self.lists.len() + positions, list);
        self.matches.extend_from_slice(shared);
    }

    /// Adds `positions` positions with room for so many matches `each`, to be written in place. Their
    /// lists start as empty ones at the start of that room.
    #[inline(always)]
    pub(super) fn extend(&mut self, positions: usize, each: usize) -> (&mut [u32], &mut [Match]) {
        let (lists, matches) = (self.lists.len(), self.matches.len());
        self.lists.resize(lists + positions, (matches << COUNT_BITS) as u32);
        self.matches.resize(matches + positions * each, Match::default());
        (&mut self.lists[lists..], &mut self.matches[matches..])
    }

    /// Drops the room for matches that was left `unused`.
    pub(super) fn give_back(&mut self, unused: usize) {
        self.matches.truncate(self.matches.len() - unused);
    }
}
