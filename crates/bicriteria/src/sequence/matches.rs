//! The longest match in each window of distances, at every position.
//!
//! Of a set of suffixes, the two that share most with another are its neighbours in sorted order.
//! The farthest window's suffixes slide through a set of ranks. The others are narrow, and scanned.

use std::ops::RangeInclusive;

use lzkit_cost::sequence::Shape;
use lzkit_index::{SuffixArray, common_prefix, prefetch};

use super::rank_set::RankSet;

/// How many positions ahead the set and the suffix array are prefetched: about as many cache
/// misses as a core keeps in flight.
const LOOKAHEAD: usize = 24;

/// A text's matches, found once and then parsed at any prices.
///
/// Finding them takes O(n·w) time, where w is the first distance of the farthest window, and 8 bytes
/// per text byte. They take 12 bytes for each match that ends later than the one before.
#[derive(Clone, Debug)]
pub struct WindowMatches {
    pub(super) text_length: u32,
    /// For each window, matches whose starts and ends both ascend. One is left out if a farther
    /// window has one that ends as late, for that one costs no more.
    pub(super) windows: Vec<Vec<Match>>,
}

/// The text is longer than [`WindowMatches::MAX_LENGTH`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the text has {length} bytes, but the limit is {}", WindowMatches::MAX_LENGTH)]
pub struct TooLong {
    /// The text's length.
    pub length: usize,
}

/// A match, which also serves every start up to its end.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Match {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) distance: u32,
}

impl WindowMatches {
    /// The longest text: 4 MiB, so that no sum of prices can overflow.
    pub const MAX_LENGTH: usize = 4 << 20;

    /// Finds the matches of `text` that a format of this `shape` can use.
    ///
    /// # Errors
    ///
    /// If `text` is longer than [`MAX_LENGTH`](Self::MAX_LENGTH).
    pub fn new(text: &[u8], shape: &Shape) -> Result<Self, TooLong> {
        let too_long = TooLong { length: text.len() };
        if text.len() > Self::MAX_LENGTH {
            return Err(too_long);
        }
        let suffixes = SuffixArray::new(text).or(Err(too_long))?;
        let ranks = suffixes.inverse();
        let mut windows: Vec<Window> = shape.windows.iter().map(Window::new).collect();
        if let Some((far, near)) = windows.split_first_mut() {
            let last_end = (text.len() as u32).saturating_sub(shape.final_literals);
            let positions = suffixes.positions();
            MatchFinder { text, positions, ranks: &ranks, shape, last_end }.run(far, near);
        }
        let windows = windows.into_iter().map(|window| window.found).collect();
        Ok(Self { text_length: text.len() as u32, windows })
    }

    /// About the thousandths of the copies in a greedy parse that have `length` bytes or more.
    pub fn greedy_share(&self, length: u32) -> u32 {
        let matches = self.windows.first().map_or(&[][..], Vec::as_slice);
        let (mut position, mut copies, mut long) = (0, 0u64, 0);
        for (index, found) in matches.iter().enumerate() {
            // Of those that have started, the last ends latest.
            let is_longest = matches.get(index + 1).is_none_or(|next| next.start > position);
            if is_longest && found.end > position {
                copies += 1;
                long += u64::from(found.end - found.start.max(position) >= length);
                position = found.end;
            }
        }
        (1000 * long / copies.max(1)) as u32
    }
}

/// A range of distances that cost the same, and its matches so far.
struct Window {
    nearest: usize,
    farthest: usize,
    /// Where the last matches with a smaller and with a larger suffix ended. The next ones end no
    /// sooner, so no byte is compared twice.
    side_ends: [usize; 2],
    /// The end of the last of `found`.
    end: u32,
    found: Vec<Match>,
}

impl Window {
    fn new(distances: &RangeInclusive<u32>) -> Self {
        let (nearest, farthest) = (*distances.start() as usize, *distances.end() as usize);
        Self { nearest, farthest, side_ends: [0; 2], end: 0, found: Vec::new() }
    }
}

struct MatchFinder<'a> {
    text: &'a [u8],
    positions: &'a [u32],
    ranks: &'a [u32],
    shape: &'a Shape,
    /// No match may end after this position.
    last_end: u32,
}

impl MatchFinder<'_> {
    fn run(&self, far: &mut Window, near: &mut [Window]) {
        let ranks = self.ranks;
        let mut set = RankSet::new(ranks.len());
        let last_start = ranks.len().saturating_sub(self.shape.final_margin.max(1) as usize);
        for position in 1..=last_start {
            if let Some(&ahead) = ranks.get(position + LOOKAHEAD) {
                set.prefetch(ahead);
            }
            if let Some(entering) = position.checked_sub(far.nearest) {
                set.insert(ranks[entering]);
            }
            if let Some(leaving) = position.checked_sub(far.farthest + 1) {
                set.remove(ranks[leaving]);
            }
            if let Some(&ahead) = ranks.get(position + LOOKAHEAD / 2) {
                for neighbour in [set.below(ahead), set.above(ahead)].into_iter().flatten() {
                    prefetch(self.positions, neighbour as usize);
                }
            }
            let rank = ranks[position];
            let (below, above) = (set.below(rank), set.above(rank));
            self.extend(far, position, [below, above], 0);

            // Only a suffix that sorts between those two can match further.
            let first = below.map_or(0, |below| below + 1);
            let count = above.unwrap_or(ranks.len() as u32) - first;
            let nearby = &ranks[position.saturating_sub(far.nearest - 1)..position];
            if !nearby.iter().fold(false, |any, other| any | (other.wrapping_sub(first) < count)) {
                continue;
            }
            let mut farther_end = far.end;
            for window in near.iter_mut().filter(|window| window.nearest <= position) {
                let sources = position.saturating_sub(window.farthest)..=position - window.nearest;
                self.extend(window, position, neighbours(&ranks[sources], rank), farther_end);
                farther_end = farther_end.max(window.end);
            }
        }
    }

    /// Records the longer of the matches at `position` with the suffixes of these ranks, if it ends
    /// after the window's last match and after `farther_end`, where those of farther windows end.
    #[inline]
    fn extend(
        &self,
        window: &mut Window,
        position: usize,
        sides: [Option<u32>; 2],
        farther_end: u32,
    ) {
        let mut best = Match { start: position as u32, ..Match::default() };
        for (rank, side_end) in sides.into_iter().zip(&mut window.side_ends) {
            let Some(rank) = rank else { continue };
            let distance = position - self.positions[rank as usize] as usize;
            let known = position.max(*side_end);
            *side_end = known + common_prefix(&self.text[known..], &self.text[known - distance..]);
            let end = self.last_end.min(*side_end as u32);
            if end > best.end {
                (best.end, best.distance) = (end, distance as u32);
            }
        }
        if best.end > window.end.max(farther_end)
            && best.end >= best.start + self.shape.shortest_copy
        {
            window.end = best.end;
            window.found.push(best);
        }
    }
}

/// The largest of `ranks` below `rank`, and the smallest above it.
fn neighbours(ranks: &[u32], rank: u32) -> [Option<u32>; 2] {
    // A gap on the wrong side wraps around, to beyond every real one.
    let (below, above) = ranks.iter().fold((u32::MAX, u32::MAX), |(below, above), &other| {
        (below.min(rank.wrapping_sub(other)), above.min(other.wrapping_sub(rank)))
    });
    [rank.checked_sub(below), rank.checked_add(above)]
}
