//! Choosing a block's repeats from its hints.

use std::io;

use super::anchors::Hint;
use super::text::Text;
use super::{Repeat, RepeatFinder};

/// A repeat that stands alone must save this many bytes from the block compressor, which would
/// code shorter ones about as well, and can then use them as sources.
const MIN_ALONE: u64 = 512;
/// The same for a repeat that resumes after an edit, which is cheap to code and likely to go on.
const MIN_RESUMED: u64 = 64;
/// How far after the end of a repeat another is sought without an anchor.
const RESUME_SPAN: u64 = 256;
/// How many hints on each side of an edit lend their distances to that search.
const NEARBY_HINTS: usize = 2;

/// The repeats worth taking from the block, given its hints in ascending order.
pub(super) fn select(
    text: Text<'_>,
    hints: &[Hint],
    last_distance: u64,
) -> io::Result<Vec<Repeat>> {
    let mut frontier = text.block_range().start;
    let mut selection = Selection { text, hints, last_distance, repeats: Vec::new() };
    loop {
        let repeat = match selection.resume(frontier)? {
            Some(repeat) => repeat,
            None => match selection.start_afresh(frontier)? {
                Some(repeat) => repeat,
                None => return Ok(selection.repeats),
            },
        };
        selection.push(repeat)?;
        frontier = repeat.end();
    }
}

struct Selection<'a> {
    text: Text<'a>,
    hints: &'a [Hint],
    last_distance: u64,
    repeats: Vec<Repeat>,
}

impl Selection<'_> {
    /// The furthest-reaching repeat that starts at or soon after `frontier`.
    ///
    /// The last distance carries on after a substitution. The hints name each anchor's latest
    /// occurrence, so they find the shift after an insertion, and a newer version that has no edit.
    fn resume(&mut self, frontier: u64) -> io::Result<Option<Repeat>> {
        let next = self.first_hint_from(frontier);
        let nearby = next.saturating_sub(NEARBY_HINTS)..self.hints.len().min(next + NEARBY_HINTS);
        let mut distances = vec![self.last_distance];
        for hint in &self.hints[nearby] {
            if !distances.contains(&hint.distance) {
                distances.push(hint.distance);
            }
        }
        let span = frontier..self.text.block_range().end.min(frontier + RESUME_SPAN);
        let mut best: Option<Repeat> = None;
        for distance in distances.into_iter().filter(|distance| (1..=frontier).contains(distance)) {
            let run = self.text.first_run(span.clone(), distance, RepeatFinder::MIN_LENGTH)?;
            let Some(start) = run else { continue };
            let length = self.text.match_end(start, distance)? - start;
            let repeat = Repeat { start, length, distance };
            if best.is_none_or(|best| repeat.end() > best.end()) {
                best = Some(repeat);
            }
        }
        Ok(best.filter(|best| self.hidden_bytes(best) >= MIN_RESUMED))
    }

    /// The first repeat after `frontier` that a hint leads to, and that can stand alone.
    fn start_afresh(&mut self, frontier: u64) -> io::Result<Option<Repeat>> {
        // The text before `passed` is not compared again, which keeps the time linear.
        let mut passed = frontier;
        for &Hint { position, distance } in &self.hints[self.first_hint_from(frontier)..] {
            if position < passed {
                continue;
            }
            let end = self.text.match_end(position, distance)?;
            let floor = frontier.max(passed.saturating_sub(MIN_ALONE + end - position));
            let start = self.text.match_start(position, distance, floor)?;
            let repeat = Repeat { start, length: end - start, distance };
            if self.hidden_bytes(&repeat) >= MIN_ALONE {
                return Ok(Some(repeat));
            }
            if end > position {
                passed = end;
            }
        }
        Ok(None)
    }

    /// Appends `repeat`, in place of the last ones if it matches back over the whole of them.
    fn push(&mut self, mut repeat: Repeat) -> io::Result<()> {
        let reach = repeat.start.saturating_sub(4 * repeat.length);
        while let Some(&last) = self.repeats.last()
            && last.start >= reach
            && self.text.match_start(repeat.start, repeat.distance, last.start)? == last.start
        {
            repeat = Repeat { start: last.start, length: repeat.end() - last.start, ..repeat };
            self.repeats.pop();
        }
        self.last_distance = repeat.distance;
        self.repeats.push(repeat);
        Ok(())
    }

    /// How many of a repeat's bytes have a source that the block compressor will not see.
    fn hidden_bytes(&self, repeat: &Repeat) -> u64 {
        let period = repeat.length.min(repeat.distance);
        let start = repeat.start - repeat.distance;
        let end = start + period;
        let before_block = self.text.block_range().start.min(end).saturating_sub(start);
        let first = self.repeats.partition_point(|other| other.end() <= start);
        let in_repeats: u64 = self.repeats[first..]
            .iter()
            .take_while(|other| other.start < end)
            .map(|other| other.end().min(end) - other.start.max(start))
            .sum();
        (before_block + in_repeats) * (repeat.length / period.max(1))
    }

    fn first_hint_from(&self, position: u64) -> usize {
        self.hints.partition_point(|hint| hint.position < position)
    }
}
