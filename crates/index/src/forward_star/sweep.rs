//! The walk outward from a rank.

use super::{FANOUT, FANOUT_BITS, LONG_LOOKAHEAD, Match, NO_POSITION, StarIndex};
use crate::prefetch;

/// How many positions ahead the sweep prefetches. Each takes four cache lines, so this keeps as many
/// misses in flight as [`LONG_LOOKAHEAD`] does.
const LOOKAHEAD: usize = 8;

/// A pass over the text, which gives the [`Star`] of any positions in rising order.
#[derive(Clone, Debug)]
pub struct Sweep<'index> {
    index: &'index StarIndex,
    /// For each level above the leaves, the latest position before `passed` under each node. The
    /// leaves are SA itself: a position not yet passed lies in no window, so it needs no hiding.
    latest: Vec<Vec<u32>>,
    passed: usize,
}

impl<'index> Sweep<'index> {
    pub(super) fn new(index: &'index StarIndex) -> Self {
        let latest = index.shared[1..].iter().map(|level| vec![NO_POSITION; level.len()]).collect();
        Self { index, latest, passed: 0 }
    }

    /// The matches of at least `min_length` bytes at `position`.
    ///
    /// Takes O(log n) time for each position passed since the last call.
    ///
    /// # Panics
    /// If `position` is outside the text, or before that of an earlier call.
    #[inline]
    pub fn star(&mut self, position: usize, min_length: u32) -> Star<'_> {
        assert!(position >= self.passed, "a sweep cannot go back to position {position}");
        let StarIndex { ranks, positions, shared, .. } = self.index;
        if position - self.passed > LONG_LOOKAHEAD {
            self.skip_to(position - LOOKAHEAD);
        }
        for passed in self.passed..position {
            if let Some(&ahead) = ranks.get(passed + LOOKAHEAD) {
                let (rank, node) = (ahead as usize, ahead as usize >> FANOUT_BITS);
                prefetch(positions, rank);
                prefetch(&shared[0], rank);
                if let Some(latest) = self.latest.first() {
                    prefetch(latest, node);
                    prefetch(&shared[1], node);
                }
            }
            let mut node = ranks[passed] as usize;
            for level in &mut self.latest {
                node >>= FANOUT_BITS;
                level[node] = passed as u32;
            }
        }
        self.passed = position;

        let rank = ranks[position] as usize;
        let walk = |length| Walk { level: 0, node: rank, length, source: NO_POSITION };
        Star {
            sweep: self,
            min_length: min_length.max(1),
            down: walk(shared[0][rank]),
            up: walk(shared[0][rank + 1]),
        }
    }

    /// Enters positions whose matches nobody asks for into the tree, a level at a time.
    fn skip_to(&mut self, position: usize) {
        let ranks = &self.index.ranks;
        for (height, level) in self.latest.iter_mut().enumerate() {
            let shift = (height + 1) * FANOUT_BITS;
            for (passed, &rank) in (self.passed..).zip(&ranks[self.passed..position]) {
                if height == 0
                    && let Some(&ahead) = ranks.get(passed + LONG_LOOKAHEAD)
                {
                    prefetch(level, ahead as usize >> shift);
                }
                level[rank as usize >> shift] = passed as u32;
            }
        }
        self.passed = position;
    }

    #[inline]
    fn level(&self, level: usize) -> (&[u32], &[u32]) {
        let latest = if level == 0 { &self.index.positions } else { &self.latest[level - 1] };
        (latest, &self.index.shared[level])
    }
}

/// The matches at one position, from the longest to the nearest.
#[derive(Clone, Debug)]
pub struct Star<'sweep> {
    sweep: &'sweep Sweep<'sweep>,
    min_length: u32,
    down: Walk,
    up: Walk,
}

/// Where the search stands on one side of the star's rank.
#[derive(Clone, Copy, Debug)]
struct Walk {
    level: usize,
    node: usize,
    /// What the star's suffix shares with `source`, and at most with any suffix beyond.
    length: u32,
    /// The latest position under `node`, or `NO_POSITION` before the first step.
    source: u32,
}

impl Star<'_> {
    /// A longest match at most `max_distance` back, in O(log n) time.
    ///
    /// The walk never turns back, so `max_distance` must not exceed that of an earlier call.
    #[inline]
    pub fn longest_within(&mut self, max_distance: u32) -> Option<Match> {
        let position = self.sweep.passed as u32;
        let width = max_distance.min(position);
        let in_window = |source: u32| source.wrapping_sub(position - width) < width;
        if width == 0 {
            return None;
        }
        loop {
            let is_up = self.up.length > self.down.length;
            let Walk { length, source, .. } = if is_up { self.up } else { self.down };
            if length < self.min_length {
                return None;
            } else if in_window(source) {
                return Some(Match { distance: position - source, length });
            } else if is_up {
                self.up = self.advance::<true>(self.up, in_window);
            } else {
                self.down = self.advance::<false>(self.down, in_window);
            }
        }
    }

    /// Moves to the next node that holds a source in the window and whose suffixes all share the
    /// same length with the star's, or stops where that length falls below the least of use.
    #[inline]
    fn advance<const UP: bool>(&self, walk: Walk, in_window: impl Fn(u32) -> bool) -> Walk {
        let Walk { mut level, mut node, mut length, .. } = walk;
        let (mut latest, mut shared) = self.sweep.level(level);
        let outermost_child = if UP { FANOUT - 1 } else { 0 };
        loop {
            // A node's LCP is with the rank below, so going down it counts once the node is passed.
            if !UP {
                length = length.min(shared[node]);
            }
            if length < self.min_length {
                return Walk { level, node, length, source: NO_POSITION };
            }
            while node % FANOUT == outermost_child {
                (level, node) = (level + 1, node / FANOUT);
                (latest, shared) = self.sweep.level(level);
            }
            node = if UP { node + 1 } else { node - 1 };
            while level > 0 && in_window(latest[node]) && shared[node] < length {
                (level, node) = (level - 1, node * FANOUT + (FANOUT - 1 - outermost_child));
                (latest, shared) = self.sweep.level(level);
            }
            if UP {
                length = length.min(shared[node]);
            }
            if in_window(latest[node]) {
                return Walk { level, node, length, source: latest[node] };
            }
        }
    }
}
