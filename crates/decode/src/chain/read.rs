//! Reading ranges in place, a run of bytes at a time.

use alloc::vec::Vec;
use core::ops::Range;

use super::group::Group;
use super::pages::Pages;
use super::{Error, directory};
use crate::overlap::copy_match;

/// A longer run is followed in parts. Waiting tasks fill distinct bytes of one part, so this also
/// bounds their number, however long the chains are.
const MAX_RUN: usize = 4096;

/// Enough for a short read under a bound of 8 or so, which then allocates once.
const USUAL_TASKS: usize = 24;

/// Reads the text of one payload.
pub(super) struct RangeReader<'a> {
    pub(super) pages: Pages<'a>,
    /// The byte that each digit stands for.
    pub(super) alphabet: &'a [u8; 256],
}

/// The part of a match that lies within a read.
struct MatchPart {
    /// From the match's source to its own start. The match repeats these bytes.
    period: Range<usize>,
    /// The bytes of the match before the part.
    skipped: usize,
    /// Where the part goes in the output.
    target: Range<usize>,
}

/// Bytes of the output that are yet to be filled.
enum Task {
    /// With the text from `position` on, which is `depth` matches away.
    Read { target: Range<usize>, position: usize, depth: u32 },
    /// With the bytes `period` before them, which later tasks fill first.
    Repeat { target: Range<usize>, period: usize },
}

impl RangeReader<'_> {
    /// Fills `out` with the text from `offset` on, and returns how many bytes there were.
    pub(super) fn read_at(&self, offset: usize, out: &mut [u8]) -> Result<usize, Error> {
        let len = out.len().min((self.pages.header().size as usize).saturating_sub(offset));
        let mut tasks = Vec::new();
        self.scan(offset, out, 0..len, |out, part| {
            if let Some(from) = part.period.start.checked_sub(offset) {
                // The source is in the output already, which keeps a long read linear.
                let offset = part.target.start - from;
                copy_match(out, part.target, offset);
                return Ok(());
            }
            tasks.reserve(USUAL_TASKS);
            self.schedule(part, 0, &mut tasks)?;
            self.finish(&mut tasks, out)
        })?;
        Ok(len)
    }

    /// Adds the tasks that fill a match which is itself `depth` matches away.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    fn schedule(&self, part: MatchPart, depth: u32, tasks: &mut Vec<Task>) -> Result<(), Error> {
        if depth == self.pages.header().max_chain {
            return Err(Error::ChainTooLong { max_chain: depth });
        }
        let (MatchPart { period, mut skipped, mut target }, depth) = (part, depth + 1);
        if skipped + target.len() > period.len() {
            skipped %= period.len();
            if target.len() > period.len() {
                let rest = target.start + period.len()..target.end;
                target.end = rest.start;
                tasks.push(Task::Repeat { target: rest, period: period.len() });
            }
            let wrap = target.start + period.len() - skipped;
            if wrap < target.end {
                tasks.push(Task::Read { target: wrap..target.end, position: period.start, depth });
                target.end = wrap;
            }
        }
        tasks.push(Task::Read { target, position: period.start + skipped, depth });
        Ok(())
    }

    fn finish(&self, tasks: &mut Vec<Task>, out: &mut [u8]) -> Result<(), Error> {
        while let Some(task) = tasks.pop() {
            match task {
                Task::Repeat { target, period } => copy_match(out, target, period),
                Task::Read { mut target, position, depth } => {
                    if target.len() > MAX_RUN {
                        let rest = target.start + MAX_RUN..target.end;
                        target.end = rest.start;
                        tasks.push(Task::Read {
                            target: rest,
                            position: position + MAX_RUN,
                            depth,
                        });
                    }
                    self.scan(position, out, target, |_, part| self.schedule(part, depth, tasks))?;
                }
            }
        }
        Ok(())
    }

    /// Goes through the text from `position` on, for as long as `target` is. Writes the
    /// literals there, and leaves the others to `visit`, from left to right.
    #[inline(always)]
    fn scan(
        &self,
        mut position: usize,
        out: &mut [u8],
        mut target: Range<usize>,
        mut visit: impl FnMut(&mut [u8], MatchPart) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if target.is_empty() {
            return Ok(());
        }
        let mut number = directory::find(&self.pages, position)?;
        loop {
            let (positions, bytes) = directory::extents(&self.pages, number)?;
            if !positions.contains(&position) {
                return Err(Error::Malformed("its groups are out of order"));
            }
            let mut group = Group::read(&self.pages, bytes)?;
            let (mut match_end, mut literals_end) = (positions.start, 0);
            while let Some(record) = group.next() {
                if (record.literals + record.length) as usize > positions.end - match_end {
                    return Err(Error::Malformed("a record reaches beyond its group"));
                }
                let match_start = match_end + record.literals as usize;
                match_end = match_start + record.length as usize;
                literals_end += record.literals;
                if match_end <= position {
                    continue;
                }
                if position < match_start {
                    let first = literals_end - (match_start - position) as u32;
                    let run = take(&mut target, match_start - position);
                    group.literals(&self.pages, self.alphabet, first, &mut out[run])?;
                    position = match_start;
                }
                let part_target = take(&mut target, match_end - position);
                if !part_target.is_empty() {
                    let period = record.source as usize..match_start;
                    if period.is_empty() {
                        return Err(Error::Malformed("a copy starts before its source"));
                    }
                    visit(
                        out,
                        MatchPart { period, skipped: position - match_start, target: part_target },
                    )?;
                }
                if target.is_empty() {
                    return Ok(());
                }
                position = match_end;
            }
            number += 1;
        }
    }
}

/// Splits off up to `len` from the front of `range`.
#[inline]
fn take(range: &mut Range<usize>, len: usize) -> Range<usize> {
    let front = range.start..range.start + len.min(range.end - range.start);
    range.start = front.end;
    front
}
