//! Joining neighbouring phrases until no two can be joined.
//!
//! A boundary is *closed* once the union of the phrases beside it is known not to occur earlier.
//! It stays closed, since those phrases can only grow. Each round tests every open boundary and
//! removes at least half of those that pass. In the end every union of neighbours holds the start
//! of an LZ77 pair, other than at its own start, so there are at most 2z phrases.

use std::io;

use super::ParseState;
use super::pieces::Pieces;
use super::unions::{self, Union};
use crate::Error;
use crate::cursor::Comparer;

/// Searching for a union takes far more memory than holding a phrase, so many unions of one window
/// length are searched for in up to this many passes.
const MAX_CHUNKS: usize = 3;
/// This many unions take a few megabytes, which is not worth another pass to save.
const MIN_CHUNK: usize = 1 << 15;

impl ParseState<'_> {
    pub(super) fn merge(&mut self) -> Result<(), Error> {
        // The open boundaries, each as the index of the piece before it.
        self.ensure_room((self.pieces.count() * size_of::<usize>()) as u64)?;
        let mut open: Vec<usize> = (0..self.pieces.count().saturating_sub(1)).collect();
        while !open.is_empty() {
            self.progress.merge_round += 1;
            let joinable = self.test_boundaries(open)?;
            open = self.join(&joinable)?;
            self.progress.phrases = self.pieces.count() as u64;
        }
        Ok(())
    }

    /// Those of the boundaries whose unions occur earlier, ascending, with their first occurrences.
    fn test_boundaries(&mut self, mut open: Vec<usize>) -> Result<Vec<(usize, u64)>, Error> {
        // The boundaries, the result, and the ranges of a pass or the next round's pieces.
        let held = (open.len() * 24) as u64 + self.pieces.count() as u64 * 2 * Pieces::BYTES_EACH;
        self.ensure_room(held)?;
        let mut joinable = Vec::with_capacity(open.len());
        let window = |pieces: &Pieces, index| unions::window_for(union_at(pieces, index).length);
        open.sort_unstable_by_key(|&index| (window(&self.pieces, index), index));
        let mut left = &open[..];
        while let Some(&last) = left.last() {
            let length = window(&self.pieces, last);
            let class;
            (left, class) =
                left.split_at(left.partition_point(|&index| window(&self.pieces, index) < length));
            for chunk in class.chunks((self.pieces.count() / MAX_CHUNKS).max(MIN_CHUNK)) {
                self.ensure_room(held + chunk.len() as u64 * unions::BYTES_EACH)?;
                let unions: Vec<_> = chunk.iter().map(|&at| union_at(&self.pieces, at)).collect();
                let sources = self.earlier_occurrences(&unions, length)?;
                joinable.extend(chunk.iter().zip(sources).filter_map(|(&at, to)| Some((at, to?))));
            }
        }
        joinable.sort_unstable();
        Ok(joinable)
    }

    /// Joins from left to right, and returns the boundaries that remain open.
    fn join(&mut self, joinable: &[(usize, u64)]) -> io::Result<Vec<usize>> {
        let mut joinable = joinable.iter().copied().peekable();
        let mut comparer = Comparer::new(self.source);
        let (mut pieces, mut open) = (Pieces::with_capacity(self.pieces.count()), Vec::new());
        let mut index = 0;
        while index < self.pieces.count() {
            let mut piece = self.pieces.get(index);
            if let Some((_, source)) = joinable.next_if(|&(at, _)| at == index) {
                index += 1;
                (piece.end, piece.source) = (self.pieces.get(index).end, Some(source));
                // The same source often goes on through more phrases, which saves rounds.
                while joinable.next_if(|&(at, _)| at == index).is_some() {
                    let next = self.pieces.get(index + 1);
                    if !comparer.equal(source + piece.len(), next.start, next.len())? {
                        open.push(pieces.count());
                        break;
                    }
                    (index, piece.end) = (index + 1, next.end);
                }
            }
            pieces.extend_to(piece.end, piece.source);
            index += 1;
        }
        pieces.shrink_to_fit();
        self.pieces = pieces;
        Ok(open)
    }
}

fn union_at(pieces: &Pieces, index: usize) -> Union {
    let start = pieces.get(index).start;
    Union { start, length: pieces.get(index + 1).end - start }
}
