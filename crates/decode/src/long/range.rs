//! Reading a range without decoding what comes before it.
//!
//! A wanted range of text is either stored, or a copy of an earlier one, which is then wanted in
//! its place. One sweep from the last position to the first serves them all: it meets each block
//! once, and where two wanted ranges overlap it follows only one. So however deep the chains of
//! copies go, it needs no recursion, and visits no position twice.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::ops::Range;

use super::Copies;
use crate::overlap::copy_match;
use crate::{Error, Result};

/// The most ranges that a sweep tracks, in 24 bytes each. A read that needs more is halved.
const MAX_RANGES: usize = 1 << 19;

/// The blocks of one member.
pub(crate) trait Member {
    /// The copies of the block that holds `position`. An ordinary block has none.
    fn copies(&mut self, position: u64) -> Result<Copies>;

    /// The bytes that the copies leave of the block that starts at `block_start`.
    fn rest(&mut self, block_start: u64) -> Result<&[u8]>;
}

/// Fills `out` with the member's bytes from `offset` on, all of which must exist.
pub(crate) fn read_range(member: &mut dyn Member, offset: u64, out: &mut [u8]) -> Result<()> {
    read_tracking_at_most(MAX_RANGES, member, offset, out)
}

pub(super) fn read_tracking_at_most(
    max_ranges: usize,
    member: &mut dyn Member,
    offset: u64,
    out: &mut [u8],
) -> Result<()> {
    let (mut done, mut step) = (0, out.len());
    while done < out.len() {
        // Ranges have disjoint outputs, so a step of `max_ranges` bytes always succeeds.
        step = step.min(out.len() - done);
        if Sweep::run(max_ranges, member, offset + done as u64, &mut out[done..done + step])? {
            done += step;
        } else {
            step /= 2;
        }
    }
    Ok(())
}

/// The text `start..end` belongs in the output at `target`. The one that ends last is greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Wanted {
    end: u64,
    start: u64,
    target: usize,
}

impl Wanted {
    fn len(&self) -> usize {
        (self.end - self.start) as usize
    }

    fn target_of(&self, position: u64) -> usize {
        self.target + (position - self.start) as usize
    }
}

/// A part of the output that repeats the part at `source`, forwards if the two overlap.
struct LocalCopy {
    source: usize,
    target: Range<usize>,
}

#[derive(Default)]
struct Sweep {
    wanted: BinaryHeap<Wanted>,
    /// A local copy's source is filled from stored bytes, or by those later in this list.
    local_copies: Vec<LocalCopy>,
}

impl Sweep {
    /// Fills `out`, or returns false if that takes too many ranges.
    fn run(
        max_ranges: usize,
        member: &mut dyn Member,
        offset: u64,
        out: &mut [u8],
    ) -> Result<bool> {
        let mut sweep = Self::default();
        sweep.wanted.push(Wanted { start: offset, end: offset + out.len() as u64, target: 0 });
        // The stored ranges of the current block, with their offsets in its rest.
        let mut stored = Vec::new();
        while let Some(position) = sweep.wanted.peek().map(|last| last.end - 1) {
            let copies = member.copies(position)?;
            let block_start = copies.block_start();
            if position.wrapping_sub(block_start) >= copies.block_len() as u64 {
                return Err(Error::Long { position });
            }
            let mut before = copies.as_slice();
            let mut copied_before = copies.block_len() - copies.rest_len();
            while let Some(last) =
                sweep.wanted.peek().copied().filter(|last| last.end > block_start)
            {
                while let Some(copy) = before.last().filter(|copy| copy.start >= last.end) {
                    copied_before -= copy.length as usize;
                    before = &before[..before.len() - 1];
                }
                match before.last() {
                    Some(copy) if copy.end() >= last.end => {
                        let part = sweep.take_from(copy.start, last);
                        sweep.follow(part, copy.start, copy.distance);
                    }
                    copy => {
                        let part = sweep.take_from(copy.map_or(block_start, |c| c.end()), last);
                        let offset = (part.start - block_start) as usize - copied_before;
                        stored.push((offset, part.target..part.target + part.len()));
                    }
                }
                if sweep.wanted.len() + sweep.local_copies.len() + stored.len() > max_ranges {
                    return Ok(false);
                }
            }
            if !stored.is_empty() {
                let rest = member.rest(block_start)?;
                if rest.len() != copies.rest_len() {
                    return Err(Error::Long { position });
                }
                for (offset, target) in stored.drain(..) {
                    out[target.clone()].copy_from_slice(&rest[offset..offset + target.len()]);
                }
            }
        }
        for LocalCopy { source, target } in sweep.local_copies.into_iter().rev() {
            if source < target.start {
                copy_match(out, target.clone(), target.start - source);
            } else {
                out.copy_within(source..source + target.len(), target.start);
            }
        }
        Ok(true)
    }

    /// Removes the part of `last`, the greatest range, that lies at or after `floor`, and makes
    /// local copies of it out of all other ranges that overlap that part.
    fn take_from(&mut self, floor: u64, last: Wanted) -> Wanted {
        let cut = floor.max(last.start);
        self.wanted.pop();
        let part = self.keep_before(cut, last);
        while let Some(other) = self.wanted.peek().copied().filter(|other| other.end > cut) {
            self.wanted.pop();
            let shared = self.keep_before(cut, other);
            let target = shared.target..shared.target + shared.len();
            self.local_copies.push(LocalCopy { source: part.target_of(shared.start), target });
        }
        part
    }

    /// Leaves what `range` has before `cut` wanted, and returns the remainder.
    fn keep_before(&mut self, cut: u64, range: Wanted) -> Wanted {
        if range.start >= cut {
            return range;
        }
        self.wanted.push(Wanted { end: cut, ..range });
        Wanted { start: cut, target: range.target_of(cut), ..range }
    }

    /// Wants the source of `part`, which lies in a copy, in its place.
    fn follow(&mut self, part: Wanted, copy_start: u64, distance: u64) {
        // A copy that overlaps itself repeats the `distance` bytes before it.
        let period = distance.min(part.len() as u64);
        if (period as usize) < part.len() {
            let target = part.target + period as usize..part.target + part.len();
            self.local_copies.push(LocalCopy { source: part.target, target });
        }
        let first = copy_start - distance;
        let start = first + (part.start - copy_start) % distance;
        let head = Wanted { start, end: copy_start.min(start + period), target: part.target };
        self.wanted.push(head);
        let wrapped = period - head.len() as u64;
        if wrapped > 0 {
            let target = head.target + head.len();
            self.wanted.push(Wanted { start: first, end: first + wrapped, target });
        }
    }
}
