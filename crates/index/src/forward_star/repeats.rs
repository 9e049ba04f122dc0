//! The matches that no other exceeds in both distance and length.

use super::Match;

/// A run of ranks whose suffixes share `length` bytes, and the outermost of their positions.
#[derive(Clone, Copy)]
struct Interval {
    length: u32,
    first: u32,
    last: u32,
}

/// Visits the LCP intervals bottom-up, in O(n) time. `lcp` has an extra 0 at its end.
pub(super) fn longest(positions: &[u32], lcp: &[u32]) -> Vec<Match> {
    let longest = lcp.iter().copied().fold(0, u32::max);
    let mut farthest_by_length = vec![0; longest as usize + 1];
    let mut enclosing = Vec::new();
    let mut open = Interval { length: 0, first: u32::MAX, last: 0 };
    for (&position, &length) in positions.iter().zip(&lcp[1..]) {
        let (mut first, mut last) = (position, position);
        while open.length > length {
            (first, last) = (first.min(open.first), last.max(open.last));
            let farthest = &mut farthest_by_length[open.length as usize];
            *farthest = (last - first).max(*farthest);
            open = enclosing.pop().expect("the interval of length 0 never closes");
        }
        if open.length < length {
            enclosing.push(open);
        } else {
            (first, last) = (first.min(open.first), last.max(open.last));
        }
        open = Interval { length, first, last };
    }
    drop(enclosing);

    let mut repeats: Vec<Match> = Vec::new();
    for length in (1..=longest).rev() {
        let distance = farthest_by_length[length as usize];
        if distance > repeats.last().map_or(0, |longer| longer.distance) {
            repeats.push(Match { distance, length });
        }
    }
    repeats
}
