//! Reading a range without decoding what comes before it.
//!
//! A wanted stretch of text is either stored, or a copy of an earlier one, which is then wanted in
//! its place. One sweep from the last position to the first serves them all: it meets each block
//! once, and where two wanted stretches overlap it follows only one. So however deep the chains of
//! copies go, it needs no recursion, and visits no position twice.

use std::collections::BinaryHeap;
use std::ops::Range;

use lzkit_codec::long::Copies;

use super::LongError;
use super::join::repeat_forward;

/// The most stretches that a sweep tracks, in 24 bytes each. A range that needs more is halved.
const MAX_STRETCHES: usize = 1 << 19;

/// The blocks of one member.
pub(crate) trait Blocks {
    type Error: From<LongError>;

    /// The copies of the block that holds `position`. An ordinary block has none.
    fn copies(&mut self, position: u64) -> Result<Copies, Self::Error>;

    /// The bytes that the copies leave of the block that starts at `block_start`.
    fn rest(&mut self, block_start: u64) -> Result<&[u8], Self::Error>;
}

/// Fills `out` with the member's bytes from `offset` on, all of which must exist.
pub(crate) fn read_range<B: Blocks>(
    blocks: &mut B,
    offset: u64,
    out: &mut [u8],
) -> Result<(), B::Error> {
    read_tracking_at_most(MAX_STRETCHES, blocks, offset, out)
}

pub(super) fn read_tracking_at_most<B: Blocks>(
    max_stretches: usize,
    blocks: &mut B,
    offset: u64,
    out: &mut [u8],
) -> Result<(), B::Error> {
    let (mut done, mut step) = (0, out.len());
    while done < out.len() {
        // Stretches have disjoint outputs, so a step of `max_stretches` bytes always succeeds.
        step = step.min(out.len() - done);
        if Sweep::run(max_stretches, blocks, offset + done as u64, &mut out[done..done + step])? {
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
struct Echo {
    source: usize,
    target: Range<usize>,
}

#[derive(Default)]
struct Sweep {
    wanted: BinaryHeap<Wanted>,
    /// An echo's source is filled from stored bytes, or by echoes later in this list.
    echoes: Vec<Echo>,
}

impl Sweep {
    /// Fills `out`, or returns false if that takes too many stretches.
    fn run<B: Blocks>(
        max_stretches: usize,
        blocks: &mut B,
        offset: u64,
        out: &mut [u8],
    ) -> Result<bool, B::Error> {
        let mut sweep = Self::default();
        sweep.wanted.push(Wanted { start: offset, end: offset + out.len() as u64, target: 0 });
        // The stored stretches of the current block, with their offsets in its rest.
        let mut stored = Vec::new();
        while let Some(position) = sweep.wanted.peek().map(|last| last.end - 1) {
            let copies = blocks.copies(position)?;
            let block_start = copies.block_start();
            if position.wrapping_sub(block_start) >= copies.block_len() as u64 {
                return Err(LongError::Inconsistent { position }.into());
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
                if sweep.wanted.len() + sweep.echoes.len() + stored.len() > max_stretches {
                    return Ok(false);
                }
            }
            if !stored.is_empty() {
                let rest = blocks.rest(block_start)?;
                if rest.len() != copies.rest_len() {
                    return Err(LongError::Inconsistent { position }.into());
                }
                for (offset, target) in stored.drain(..) {
                    out[target.clone()].copy_from_slice(&rest[offset..offset + target.len()]);
                }
            }
        }
        for Echo { source, target } in sweep.echoes.into_iter().rev() {
            if source < target.start {
                repeat_forward(out, target.clone(), target.start - source);
            } else {
                out.copy_within(source..source + target.len(), target.start);
            }
        }
        Ok(true)
    }

    /// Removes the part of `last`, the greatest stretch, that lies at or after `floor`, and makes
    /// echoes of it out of all other stretches that overlap that part.
    fn take_from(&mut self, floor: u64, last: Wanted) -> Wanted {
        let cut = floor.max(last.start);
        self.wanted.pop();
        let part = self.keep_before(cut, last);
        while let Some(other) = self.wanted.peek().copied().filter(|other| other.end > cut) {
            self.wanted.pop();
            let shared = self.keep_before(cut, other);
            let target = shared.target..shared.target + shared.len();
            self.echoes.push(Echo { source: part.target_of(shared.start), target });
        }
        part
    }

    /// Leaves what `stretch` has before `cut` wanted, and returns the remainder.
    fn keep_before(&mut self, cut: u64, stretch: Wanted) -> Wanted {
        if stretch.start >= cut {
            return stretch;
        }
        self.wanted.push(Wanted { end: cut, ..stretch });
        Wanted { start: cut, target: stretch.target_of(cut), ..stretch }
    }

    /// Wants the source of `part`, which lies in a copy, in its place.
    fn follow(&mut self, part: Wanted, copy_start: u64, distance: u64) {
        // A copy that overlaps itself repeats the `distance` bytes before it.
        let period = distance.min(part.len() as u64);
        if (period as usize) < part.len() {
            let target = part.target + period as usize..part.target + part.len();
            self.echoes.push(Echo { source: part.target, target });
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
