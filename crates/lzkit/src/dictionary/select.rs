//! Choosing a dictionary's content: the pieces of the samples that save most for their length.
//!
//! This is a weighted set cover, which the greedy method solves well: take the densest piece, let its
//! strings be worth nothing from then on, and repeat. Worth only falls, so each sample waits in a
//! heap under the density that its best piece had, and is looked at again only when it is on top.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::repeats::{LENGTHS, Repeats};

/// A piece must save half a bit for each of its bytes, here in sixteenths.
const LEAST_DENSITY: u64 = 8;

/// A piece that is within one part in this many of the best will do, which spares most searches.
const SLACK_SHARE: u64 = 8;

/// Pieces start and end at multiples of this in their sample, which makes the search that much quicker.
const GRID: usize = 8;

const _: () = assert!(LENGTHS[0] <= GRID && LENGTHS[1] == 2 * GRID);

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
    // Measured from 64 to 512 KiB. Half or twice this is within 1%.
    let mut search =
        Search { overhead: max_len.min(text.len()).isqrt() / 2 + 1, points: Vec::new() };
    let mut repeats = Repeats::new(&text, &ranges);
    let mut heap: BinaryHeap<_> = (0..ranges.len()).map(|index| (u64::MAX, index)).collect();
    let (mut pieces, mut room, mut saved) = (Vec::new(), max_len, 0);
    while room >= LENGTHS[1]
        && let Some((_, index)) = heap.pop()
    {
        let Piece { mut range, worth } = search.densest(&repeats, ranges[index].clone());
        let density = search.density(worth, range.len());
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

#[derive(Default)]
struct Piece {
    range: Range<usize>,
    worth: u64,
}

/// Finds the densest piece of a sample.
struct Search {
    /// A piece counts as this many bytes longer than it is. Without that, the content would be
    /// crumbs, and matches short.
    overhead: usize,
    /// For each point of the grid, the worth of the strings that start before it, and of those that
    /// end by it. A piece is worth at least the second at its end, less the first at its start.
    points: Vec<(i64, i64)>,
}

impl Search {
    fn density(&self, worth: u64, len: usize) -> u64 {
        worth / (len + self.overhead) as u64
    }

    fn densest(&mut self, repeats: &Repeats, sample: Range<usize>) -> Piece {
        let at = |point: usize| (point * GRID).min(sample.len());
        self.points.clear();
        self.points.push((0, 0));
        // The long strings that start in the last two steps end after this point, as do the short
        // ones that start in its last five bytes.
        let (mut started, mut last_long) = (0, 0);
        for names in repeats.names(sample.clone()).chunks(GRID) {
            let (mut short, mut long, mut unended) = (0, 0, 0);
            for (index, &names) in names.iter().enumerate() {
                let worth = repeats.worth(names);
                (short, long) = (short + worth[0], long + worth[1]);
                unended += if index + LENGTHS[0] > GRID { worth[0] } else { 0 };
            }
            started += short + long;
            self.points.push((started, started - unended - long - last_long));
            last_long = long;
        }

        // Dinkelbach's method: the piece that gains most over a given density is denser than that,
        // unless none is. It takes about five rounds.
        let (mut best, mut to_beat) = (Piece::default(), 0);
        loop {
            let (start, end) = self.most_gainful(to_beat as i64 * GRID as i64);
            let worth = (self.points[end].1 - self.points[start].0).max(0) as u64;
            let range = sample.start + at(start)..sample.start + at(end);
            if self.density(worth, range.len()) <= to_beat {
                return best;
            }
            (to_beat, best) = (self.density(worth, range.len()), Piece { range, worth });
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
