//! Choosing a dictionary's content: the pieces of the samples that save most for their length.
//!
//! This is a weighted set cover, which the greedy method solves well: take the densest piece, let its
//! strings be worth nothing from then on, and repeat. Worth only falls, so each sample waits in a
//! heap under the density that its best piece had, and is looked at again only when it is on top.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::repeats::{LENGTHS, Repeats};

/// A piece counts as this many bytes longer than it is. Without that, the content would be crumbs,
/// and matches short.
const PIECE_OVERHEAD: usize = 32;

/// A piece must save a bit for each of its bytes, here in sixteenths.
const LEAST_DENSITY: u64 = 16;

/// A piece that is within one part in this many of the best will do, which spares most searches.
const SLACK_SHARE: u64 = 8;

/// Pieces start and end at multiples of this in their sample, which makes the search that much quicker.
const GRID: usize = 4;

/// What was chosen.
pub(super) struct Selection {
    /// The most useful pieces are last, where offsets are shortest.
    pub(super) content: Vec<u8>,
    /// About the bytes that it saves the samples.
    pub(super) saved: u64,
}

/// Chooses at most `max_len` bytes of `samples`.
pub(super) fn select(samples: &[&[u8]], max_len: usize) -> Selection {
    let (text, mut end) = (samples.concat(), 0);
    let range = |sample: &&[u8]| {
        end += sample.len();
        end - sample.len()..end
    };
    let ranges: Vec<_> = samples.iter().map(range).collect();
    let (mut repeats, mut search) = (Repeats::new(&text, &ranges), Search::default());
    let mut heap: BinaryHeap<_> = (0..ranges.len()).map(|index| (u64::MAX, index)).collect();
    let (mut pieces, mut room, mut saved) = (Vec::new(), max_len, 0);
    while room >= LENGTHS[1]
        && let Some((_, index)) = heap.pop()
    {
        let Piece { mut range, worth } = search.densest(&repeats, ranges[index].clone());
        let density = density(worth, range.len());
        if density < LEAST_DENSITY {
            continue;
        }
        if heap.peek().is_none_or(|&(next, _)| density + density / SLACK_SHARE >= next) {
            range.end = range.end.min(range.start + room);
            repeats.take(range.clone());
            (room, saved) = (room - range.len(), saved + worth / (16 * 8));
            pieces.push(range);
        }
        heap.push((density, index));
    }
    let content = pieces.into_iter().rev().flat_map(|range| &text[range]).copied().collect();
    Selection { content, saved }
}

fn density(worth: u64, len: usize) -> u64 {
    worth / (len + PIECE_OVERHEAD) as u64
}

#[derive(Default)]
struct Piece {
    range: Range<usize>,
    worth: u64,
}

/// Finds the densest piece of a sample.
#[derive(Default)]
struct Search {
    /// For each length, the worth of the strings that start before each position.
    sums: Vec<[u64; LENGTHS.len()]>,
    /// For each point of the grid, the worth of the strings that start before it, and of those that
    /// end by it. A piece is worth at least the second at its end, less the first at its start.
    points: Vec<(i64, i64)>,
}

impl Search {
    fn densest(&mut self, repeats: &Repeats, sample: Range<usize>) -> Piece {
        let mut sum = [0; LENGTHS.len()];
        self.sums.clear();
        self.sums.push(sum);
        self.sums.extend(sample.clone().map(|position| {
            let worth = repeats.worth_at(position);
            sum = std::array::from_fn(|index| sum[index] + u64::from(worth[index]));
            sum
        }));
        let at = |point: usize| (point * GRID).min(sample.len());
        self.points.clear();
        self.points.extend((0..=sample.len().div_ceil(GRID)).map(at).map(|position| {
            let ended =
                |index: usize| self.sums[(position + 1).saturating_sub(LENGTHS[index])][index];
            let started: u64 = self.sums[position].iter().sum();
            (started as i64, (0..LENGTHS.len()).map(ended).sum::<u64>() as i64)
        }));

        // Dinkelbach's method: the piece that gains most over a given density is denser than that,
        // unless none is. It takes about five rounds.
        let (mut best, mut to_beat) = (Piece::default(), 0);
        loop {
            let (start, end) = self.most_gainful(to_beat as i64 * GRID as i64);
            let worth = (self.points[end].1 - self.points[start].0).max(0) as u64;
            let range = sample.start + at(start)..sample.start + at(end);
            if density(worth, range.len()) <= to_beat {
                return best;
            }
            (to_beat, best) = (density(worth, range.len()), Piece { range, worth });
        }
    }

    /// The points between which the worth most exceeds a `rent` for each step (Kadane's method).
    fn most_gainful(&self, rent: i64) -> (usize, usize) {
        let (mut least, mut start, mut most, mut best) = (0, 0, i64::MIN, (0, 0));
        for (point, &(started, ended)) in self.points.iter().enumerate() {
            let paid = rent * point as i64;
            if ended - paid - least > most {
                (most, best) = (ended - paid - least, (start, point));
            }
            start = std::hint::select_unpredictable(started - paid <= least, point, start);
            least = least.min(started - paid);
        }
        best
    }
}
