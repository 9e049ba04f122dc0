//! The paper's steps 2 to 5, for every gap at once.
//!
//! At each length, a gap is laid with whole blocks from its left end and again from its right end.
//! These are the only substrings that the recursion can ask about, so one pass covers all gaps.

use std::io;

use super::ParseState;
use super::pieces::{Piece, Pieces};
use super::short::ShortTable;
use crate::Error;
use crate::cursor::Comparer;
use crate::window::FingerprintTable;

/// Collisions are so rare that this many in a row mean that the file is changing as it is read.
const MAX_ATTEMPTS: u32 = 16;
/// A block's start and fingerprint, and its share of the table and then of the new pieces.
const BYTES_PER_BLOCK: u64 = 16 + FingerprintTable::BYTES_PER_KEY;

impl ParseState<'_> {
    /// Finds the copies, from the longest to those of two bytes.
    pub(super) fn find_copies(&mut self) -> Result<(), Error> {
        let mut table = ShortTable::new(self.source.len(), self.options.memory_limit);
        // The whole text cannot occur earlier, so its own length needs no pass.
        let mut length = self.source.len();
        while let Some(longest_gap) = self.pieces.gaps().map(|gap| gap.len()).max()
            && longest_gap.min(length - 1) >= 2
        {
            length = self.options.shrink.next_length(length);
            while length > longest_gap {
                length = self.options.shrink.next_length(length);
            }
            if length >= 2 {
                self.take_copies(length, &mut table)?;
            }
        }
        Ok(())
    }

    fn take_copies(&mut self, length: u64, table: &mut ShortTable) -> Result<(), Error> {
        let count: u64 = self.pieces.gaps().map(|gap| 2 * (gap.len() / length)).sum();
        let beside = self.pieces.count() as u64 * 2 * Pieces::BYTES_EACH + table.max_bytes();
        self.ensure_room(count.saturating_mul(BYTES_PER_BLOCK).saturating_add(beside))?;
        let mut starts = Vec::with_capacity(count as usize);
        for gap in self.pieces.gaps() {
            let blocks = gap.len() / length;
            for first in [gap.start, gap.end - blocks * length] {
                starts.extend((0..blocks).map(|block| first + block * length));
            }
        }
        for _ in 0..MAX_ATTEMPTS {
            let firsts = if table.covers(self.source, &self.pieces, length)? {
                if !table.is_filled() {
                    self.report_pass(length);
                }
                table.first_occurrences(self.source, &self.pieces, length, &starts)?
            } else {
                self.report_pass(length);
                self.first_occurrences(length, &starts)?
            };
            if let Some(pieces) = self.cut_gaps(length, &firsts)? {
                self.progress.phrases = (pieces.count() - pieces.gaps().count()) as u64;
                self.pieces = pieces;
                return Ok(());
            }
            self.retries += 1;
            self.change_base()?;
        }
        Err(Error::Unverified { attempts: MAX_ATTEMPTS })
    }

    /// For each block, the first window with its fingerprint, if that starts before the block.
    /// Otherwise some position that does not.
    fn first_occurrences(&self, length: u64, starts: &[u64]) -> io::Result<Vec<u64>> {
        let windows = self.windows(length);
        let mut entries = windows.fingerprints(starts)?;
        let sought_table = FingerprintTable::new(&entries);
        let last_start = starts.last().copied().unwrap_or(0);
        let ranges = self.pieces.windows_to_search(0..last_start, length, 0);
        windows.search(ranges, starts, &sought_table, || |_, _| Ok(()))?;
        entries.iter_mut().for_each(|entry| *entry = sought_table.first(sought_table.slot(*entry)));
        Ok(entries)
    }

    /// The pieces after this length, or `None` if a copy differs from its source.
    ///
    /// A collision can invent an occurrence but not hide one. So a result that is verified is the
    /// one that exact matching gives, and a failure costs only this pass.
    fn cut_gaps(&self, length: u64, mut firsts: &[u64]) -> io::Result<Option<Pieces>> {
        let mut pieces = Pieces::with_capacity(self.pieces.count() + firsts.len());
        let mut comparer = Comparer::new(self.source);
        for piece in self.pieces.iter() {
            if piece.source.is_none() {
                let own;
                (own, firsts) = firsts.split_at(2 * (piece.len() / length) as usize);
                for (start, source) in choose_blocks(piece, length, own) {
                    if !comparer.equal(source, start, length)? {
                        return Ok(None);
                    }
                    pieces.extend_to(start, None);
                    pieces.extend_to(start + length, Some(source));
                }
            }
            pieces.extend_to(piece.end, piece.source);
        }
        pieces.shrink_to_fit();
        Ok(Some(pieces))
    }
}

/// The starts and sources of the blocks that the recursion takes from a gap, in ascending order.
///
/// Step 3 takes blocks from the right end for as long as they occur earlier. Once it fails it
/// fails for good, so step 4 takes every block from the left that occurs earlier and still fits.
fn choose_blocks(gap: Piece, length: u64, firsts: &[u64]) -> impl Iterator<Item = (u64, u64)> {
    let blocks = firsts.len() / 2;
    let (from_left, from_right) = firsts.split_at(blocks);
    let left = move |block: usize| (gap.start + block as u64 * length, from_left[block]);
    let right = move |block: usize| (gap.end - (blocks - block) as u64 * length, from_right[block]);
    let occurs_earlier = |&(start, first): &(u64, u64)| first < start;
    let kept = blocks - (0..blocks).rev().map(right).take_while(occurs_earlier).count();
    (0..kept).map(left).filter(occurs_earlier).chain((kept..blocks).map(right))
}
