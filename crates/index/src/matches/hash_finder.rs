//! Finding most of a suffix tree's matches with a few hash tables, in a fraction of its time.
//!
//! There is a table for each of several key lengths, so a position learns its nearest source of at
//! least each of those lengths. The longest match is then handed on to the neighbouring positions in
//! both directions. One that a nearer source hides at its start is therefore still found, from any
//! later position where the two differ.

use std::ops::Range;

use multiversion::multiversion;

use super::batch::{BATCH, Batch, KEYS, position_bits};
use super::hash_table::WINDOW;
use super::table::{MAX_MATCHES, MAX_POSITIONS};
use super::{LONG, Match, MatchTable, SHORTEST};
use crate::advise_huge_pages;

/// For each of the [`KEYS`], the most bits in its table's number of entries. Long keys have the most
/// distinct values, but the longest are added only where text repeats.
const TABLE_BITS: [u32; KEYS.len()] = [21, 22, 20, 18, 16];
/// The longest keys are looked up only where the next longest finds a source for one position in
/// this many.
const REPETITIVE_SHARE: usize = 8;

/// Finds matches of a text from left to right, a [`MatchTable`] at a time.
///
/// Takes O(n) time, and at most 20 bytes per text byte or 30 MiB.
pub struct HashFinder<'text> {
    text: &'text [u8],
    /// The entries of all tables, in one piece so that huge pages can hold even the small ones.
    entries: Vec<u32>,
    /// Where each table that is in use lies there.
    tables: Vec<Range<usize>>,
    position: u32,
    max_offset: u32,
    /// The longest match at the position before.
    last: Match,
    batch: Box<Batch>,
}

impl<'text> HashFinder<'text> {
    /// Prepares to search `text`, which must be no longer than
    /// [`MAX_LENGTH`](super::MatchFinder::MAX_LENGTH). It finds nothing until it is rewound.
    pub fn new(text: &'text [u8]) -> Self {
        let (entries, tables, last, batch) = Default::default();
        Self {
            text,
            entries,
            tables,
            position: text.len() as u32,
            max_offset: u32::MAX,
            last,
            batch,
        }
    }

    /// Leaves out the sources that are 2^`bits` or more bytes away, for a format with a window.
    #[must_use]
    pub fn with_max_width(self, bits: u32) -> Self {
        Self { max_offset: 1u32.unbounded_shl(bits).wrapping_sub(1), ..self }
    }

    /// Goes to the start of the text. Unless it `seeks_three_bytes`, it leaves out the table of the
    /// shortest keys, which never changes where a [`MatchTable`] ends.
    pub fn rewind(&mut self, seeks_three_bytes: bool) {
        // Half as many entries as positions lose under 0.1%, and miss the cache less.
        let (most_bits, mut end) = (position_bits(self.text) - 1, 0);
        let range = |&bits: &u32| {
            let start = end;
            end += 1 << bits.min(most_bits);
            start..end
        };
        let used = KEYS.len() - usize::from(!seeks_three_bytes);
        self.tables = TABLE_BITS[..used].iter().map(range).collect();
        self.entries.clear();
        self.entries.reserve(end);
        advise_huge_pages(self.entries.spare_capacity_mut());
        self.entries.resize(end, 0);
        (used..KEYS.len()).for_each(|key| self.batch.pass_over(key));
        (self.position, self.last) = (0, Match::default());
    }

    /// Refills `table` with the next positions, about as many as a greedy parse covers in `phrases`
    /// phrases. Returns `false` at the end of the text.
    pub fn next_table(&mut self, phrases: usize, table: &mut MatchTable) -> bool {
        let start = self.position;
        table.restart(start as usize);
        let limit = self.text.len().min(start as usize + MAX_POSITIONS) as u32;
        let searchable = (self.text.len() as u32).saturating_sub(WINDOW - 1);
        // Counting the matches themselves would make the end depend on the tables in use.
        let (mut counted, mut searched) = (0, 0);
        while self.position < limit && counted < phrases && 2 * searched < MAX_MATCHES {
            let first = self.position;
            let batch_end = limit.min(searchable).min(first + BATCH as u32);
            if first >= searchable {
                self.position = limit;
                let matched = self.last.end.saturating_sub(SHORTEST as u32 - 1).clamp(first, limit);
                table.push_shared(&[self.last], (matched - first) as usize);
                table.push_shared(&[], (limit - matched) as usize);
            } else if self.last.end >= first + BATCH as u32 / 2 {
                self.position = batch_end.min(self.last.end - LONG as u32);
                table.push_shared(&[self.last], (self.position - first) as usize);
                add_longest_keys(self, first..self.position);
            } else {
                self.position = batch_end;
                counted += search(self, first..batch_end, table);
                searched += BATCH;
            }
        }
        self.position > start
    }
}

/// Adds `positions` inside a long match, so that the next copy of this text finds this one, which is
/// the likeliest to match furthest.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn add_longest_keys(finder: &mut HashFinder, positions: Range<u32>) {
    let HashFinder { text, entries, tables, batch, .. } = finder;
    let mut batch = batch.start(text, positions);
    batch.exchange(0, &mut entries[tables[0].clone()], u32::MAX);
}

/// Adds the matches of a batch of `positions` to `table`, and returns about their greedy phrases.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn search(finder: &mut HashFinder, positions: Range<u32>, table: &mut MatchTable) -> usize {
    let HashFinder { text, entries, tables, max_offset, last, batch, .. } = finder;
    let (len, mut sources) = (positions.len(), 0);
    let mut batch = batch.start(text, positions);
    for (key, table) in tables.iter().enumerate().rev() {
        if key == 0 && sources < len / REPETITIVE_SHARE {
            batch.columns.pass_over(key);
        } else {
            sources = batch.exchange(key, &mut entries[table.clone()], *max_offset);
            batch.compare(key, sources);
        }
    }
    *last = batch.carry_forward(*last);
    batch.carry_back();
    batch.list(table);
    batch.phrases()
}
