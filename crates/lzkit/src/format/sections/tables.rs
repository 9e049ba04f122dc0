//! The matches of a block, a section at a time, for any number of passes over it.

use std::sync::Arc;

use lzkit_index::matches::{HashFinder, MatchFinder, MatchTable};

/// The greedy phrases in a section. Its streams then stay in the second-level cache.
pub(in crate::format) const SECTION_PHRASES: usize = 32 << 10;

/// The most bytes that hash tables' matches take for one position: a list, and four matches.
const KEPT_BYTES_PER_POSITION: u64 = 4 + 4 * 8;

pub(in crate::format) enum Finder<'a> {
    Hash(Box<HashFinder<'a>>),
    Tree(MatchFinder<'a>),
}

impl Finder<'_> {
    /// Goes to the start of the block. A suffix tree always finds matches of three bytes.
    pub(in crate::format) fn rewind(&mut self, seeks_three_bytes: bool) {
        match self {
            Self::Hash(finder) => finder.rewind(seeks_three_bytes),
            Self::Tree(finder) => finder.rewind(),
        }
    }

    /// Refills `table` with the matches of about so many greedy `phrases`, unless the block has ended.
    pub(in crate::format) fn next_table(&mut self, phrases: usize, table: &mut MatchTable) -> bool {
        match self {
            Self::Hash(finder) => finder.next_table(phrases, table),
            Self::Tree(finder) => finder.next_table(phrases, table),
        }
    }
}

/// Finding matches is about half of a pass. If they are kept, later passes only parse.
pub(super) struct SectionMatches<'a> {
    finder: Finder<'a>,
    /// If tables are kept, all that the finder has made since it was rewound.
    kept: Option<Vec<Arc<MatchTable>>>,
    /// Kept tables of an earlier search, whose memory is paged in already.
    outdated: Vec<Arc<MatchTable>>,
    /// What the finder was last rewound with, if it has been since tables were first kept.
    seeks_three_bytes: Option<bool>,
    /// The index of the next section.
    next: usize,
}

impl<'a> SectionMatches<'a> {
    pub(super) fn new(finder: Finder<'a>) -> Self {
        Self { finder, kept: None, outdated: Vec::new(), seeks_three_bytes: None, next: 0 }
    }

    /// Keeps the tables from the next pass on, if those of `positions` are sure to fit in `room`
    /// bytes. A suffix tree's matches have no such bound.
    pub(super) fn keep(&mut self, positions: usize, room: u64) {
        let fits = positions as u64 * KEPT_BYTES_PER_POSITION <= room;
        if fits && self.kept.is_none() && matches!(self.finder, Finder::Hash(_)) {
            (self.kept, self.seeks_three_bytes) = (Some(Vec::new()), None);
        }
    }

    /// Goes to the first section.
    pub(super) fn rewind(&mut self, seeks_three_bytes: bool) {
        self.next = 0;
        let is_same = self.seeks_three_bytes.replace(seeks_three_bytes) == Some(seeks_three_bytes);
        match &mut self.kept {
            Some(_) if is_same => return,
            Some(kept) => self.outdated.append(kept),
            None => {}
        }
        self.finder.rewind(seeks_three_bytes);
    }

    /// Sets `table` to the next section's, in its own memory unless that is shared. Returns `false`
    /// at the end of the block.
    pub(super) fn next(&mut self, table: &mut Arc<MatchTable>) -> bool {
        self.next += 1;
        if let Some(kept) = self.kept.as_ref().and_then(|kept| kept.get(self.next - 1)) {
            *table = Arc::clone(kept);
            return true;
        }
        if Arc::get_mut(table).is_none() {
            *table = self.outdated.pop().unwrap_or_default();
        }
        let has_next = self.finder.next_table(SECTION_PHRASES, Arc::make_mut(table));
        if let Some(kept) = self.kept.as_mut().filter(|_| has_next) {
            kept.push(Arc::clone(table));
        }
        has_next
    }
}
