//! Choosing a block's repeats from its candidates.

use std::io;

use super::anchors::Candidate;
use super::text::Text;
use super::{Repeat, RepeatFinder};

/// A repeat that stands alone must save this many bytes from the block compressor, which would
/// code shorter ones about as well, and can then use them as sources.
const MIN_ISOLATED: u64 = 512;
/// The same for a repeat that resumes after an edit, which is cheap to code and likely to go on.
const MIN_RESUMED: u64 = 64;
/// How far after the end of a repeat another is sought without an anchor.
const RESUME_SPAN: u64 = 256;
/// How many candidates on each side of an edit give their distances to that search.
const NEARBY_CANDIDATES: usize = 2;
/// A repeat is extended back over earlier ones by at most this many times its length, which keeps the
/// time linear.
const MAX_BACKTRACK: u64 = 4;

/// The repeats worth taking from the block, given its candidates in ascending order.
pub(super) fn select(
    text: Text<'_>,
    candidates: &[Candidate],
    last_distance: u64,
) -> io::Result<Vec<Repeat>> {
    let mut covered_to = text.block_range().start;
    let mut selection = Selection { text, candidates, last_distance, repeats: Vec::new() };
    loop {
        let repeat = match selection.resume(covered_to)? {
            Some(repeat) => repeat,
            None => match selection.find_isolated(covered_to)? {
                Some(repeat) => repeat,
                None => return Ok(selection.repeats),
            },
        };
        selection.push(repeat)?;
        covered_to = repeat.end();
    }
}

struct Selection<'a> {
    text: Text<'a>,
    candidates: &'a [Candidate],
    last_distance: u64,
    repeats: Vec<Repeat>,
}

impl Selection<'_> {
    /// The furthest-reaching repeat that starts at or soon after `covered_to`.
    ///
    /// The last distance carries on after a substitution. The candidates name each anchor's latest
    /// occurrence, so they find the shift after an insertion, and a newer version that has no edit.
    fn resume(&mut self, covered_to: u64) -> io::Result<Option<Repeat>> {
        let next = self.first_candidate_from(covered_to);
        let nearby = next.saturating_sub(NEARBY_CANDIDATES)
            ..self.candidates.len().min(next + NEARBY_CANDIDATES);
        let mut distances = vec![self.last_distance];
        for candidate in &self.candidates[nearby] {
            if !distances.contains(&candidate.distance) {
                distances.push(candidate.distance);
            }
        }
        let span = covered_to..self.text.block_range().end.min(covered_to + RESUME_SPAN);
        let mut best: Option<Repeat> = None;
        for distance in distances.into_iter().filter(|distance| (1..=covered_to).contains(distance))
        {
            let run = self.text.first_run(span.clone(), distance, RepeatFinder::MIN_LENGTH)?;
            let Some(start) = run else { continue };
            let length = self.text.match_end(start, distance)? - start;
            let repeat = Repeat { start, length, distance };
            if best.is_none_or(|best| repeat.end() > best.end()) {
                best = Some(repeat);
            }
        }
        Ok(best.filter(|best| self.bytes_without_local_source(best) >= MIN_RESUMED))
    }

    /// The first repeat after `covered_to` that a candidate leads to, and that can stand alone.
    fn find_isolated(&mut self, covered_to: u64) -> io::Result<Option<Repeat>> {
        // The text before `passed` is not compared again, which keeps the time linear.
        let mut passed = covered_to;
        for &Candidate { position, distance } in
            &self.candidates[self.first_candidate_from(covered_to)..]
        {
            if position < passed {
                continue;
            }
            let end = self.text.match_end(position, distance)?;
            let floor = covered_to.max(passed.saturating_sub(MIN_ISOLATED + end - position));
            let start = self.text.match_start(position, distance, floor)?;
            let repeat = Repeat { start, length: end - start, distance };
            if self.bytes_without_local_source(&repeat) >= MIN_ISOLATED {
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
        let earliest = repeat.start.saturating_sub(MAX_BACKTRACK * repeat.length);
        while let Some(&last) = self.repeats.last()
            && last.start >= earliest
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
    fn bytes_without_local_source(&self, repeat: &Repeat) -> u64 {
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

    fn first_candidate_from(&self, position: u64) -> usize {
        self.candidates.partition_point(|candidate| candidate.position < position)
    }
}
