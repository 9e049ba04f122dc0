//! The shortest path over ε-maximal edges (the paper's section 3), less two kinds of needless work.
//!
//! A vertex is a cut, and its *distance* is the least cost of the text before it. By Lemma 1, the
//! rest of the text costs no more from a later cut. So a vertex is skipped if a later one is no more
//! distant, which leaves the vertices in ascending order of distance. For the same reason a long
//! window need not stop at every vertex: leaving from a later one wastes only the distance between
//! the two, and a [`SizeLimit`](crate::size_limits::SizeLimit) has slack to pay for that.

use std::cmp::Reverse;

use lzkit_cost::entropy::Edge;

use crate::distances::{Distances, Vertex};
use crate::path::PieceBound;
use crate::size_limits::SizeLimits;
use crate::{Bits, Error, Windows};

/// Progress is reported about this many times.
const REPORTS: usize = 1024;

pub(crate) fn search(
    windows: &mut impl Windows,
    SizeLimits(limits): &SizeLimits,
    max_piece: usize,
    progress: &mut impl FnMut(usize),
) -> Result<Vec<Edge>, Error> {
    let units = windows.units();
    let mut distances = Distances::new(units);
    let mut bound = PieceBound::new(max_piece);
    // The distance by which each window, or a longer one, must be used again.
    let mut due_at = vec![Bits::MAX; limits.len() + 1];
    // So many windows, the shortest ones, were used at the last vertex.
    let mut used = limits.len();
    let (mut start, mut distance, mut next_report) = (0, Bits::ZERO, 0);
    windows.open(limits.len());
    while start < units && distance < Bits::MAX {
        (windows.start()..start).for_each(|_| windows.remove());
        if start >= next_report {
            progress(windows.offset(start));
            next_report = start + units / REPORTS;
        }
        for window in (0..used).rev() {
            due_at[window] = due_at[window + 1].min(distance + limits[window].slack);
        }
        let last = bound.last_end(windows, start);
        let mut next = distances.least_after(start);
        // A limit below this reaches no further than a window that has been grown already.
        let mut useful_limit = Bits::ZERO;
        used = 0;
        while used < limits.len() && due_at[used] <= next.distance {
            let (window, limit) = (used, limits[used].limit);
            used += 1;
            if limit < useful_limit {
                continue;
            }
            let pieces = windows.grow(window, limit, last);
            let mut follow = |edge: Edge| {
                let vertex = Vertex { distance: distance + edge.size, unit: Reverse(edge.end) };
                distances.relax(start, edge.end, vertex.distance);
                next = next.min(vertex);
            };
            pieces.within.map(&mut follow);
            pieces.beyond.map(&mut follow);
            match pieces.beyond {
                Some(edge) => useful_limit = edge.size,
                None => used = limits.len(),
            }
        }
        (Reverse(start), distance) = (next.unit, next.distance);
    }
    distances.into_path()
}
