//! The shortest path over ε-maximal edges (the paper's section 3), less two kinds of needless work.
//!
//! By Lemma 1, being further on never hurts. So a vertex is passed over if a later one is no more
//! distant, which leaves the vertices in ascending order of distance. For the same reason a long
//! window need not stop at every vertex: leaving from a later one wastes only the distance between
//! the two, and a [`Rung`](crate::ladder::Rung) has slack to pay for that.

use std::cmp::Reverse;

use lzkit_cost::entropy::Edge;

use crate::distances::{Distances, Vertex};
use crate::ladder::Ladder;
use crate::path::Horizon;
use crate::{Bits, Error, Windows};

/// Progress is reported about this many times.
const REPORTS: usize = 1024;

pub(crate) fn search(
    windows: &mut impl Windows,
    Ladder(rungs): &Ladder,
    max_piece: usize,
    progress: &mut impl FnMut(usize),
) -> Result<Vec<Edge>, Error> {
    let units = windows.units();
    let mut distances = Distances::new(units);
    let mut horizon = Horizon::new(max_piece);
    // The distance by which each window, or a longer one, must be used again.
    let mut deadlines = vec![Bits::MAX; rungs.len() + 1];
    // So many windows, the shortest ones, were served at the last vertex.
    let mut served = rungs.len();
    let (mut start, mut distance, mut next_report) = (0, Bits::ZERO, 0);
    windows.open(rungs.len());
    while start < units && distance < Bits::MAX {
        (windows.start()..start).for_each(|_| windows.remove());
        if start >= next_report {
            progress(windows.offset(start));
            next_report = start + units / REPORTS;
        }
        for window in (0..served).rev() {
            deadlines[window] = deadlines[window + 1].min(distance + rungs[window].slack);
        }
        let last = horizon.last_end(windows, start);
        let mut next = distances.least_after(start);
        // A limit below this reaches no further than a window that has been grown already.
        let mut useful_limit = Bits::ZERO;
        served = 0;
        while served < rungs.len() && deadlines[served] <= next.distance {
            let (window, limit) = (served, rungs[served].limit);
            served += 1;
            if limit < useful_limit {
                continue;
            }
            let reach = windows.grow(window, limit, last);
            let mut follow = |edge: Edge| {
                let vertex = Vertex { distance: distance + edge.size, unit: Reverse(edge.end) };
                distances.relax(start, edge.end, vertex.distance);
                next = next.min(vertex);
            };
            reach.within.map(&mut follow);
            reach.beyond.map(&mut follow);
            match reach.beyond {
                Some(edge) => useful_limit = edge.size,
                None => served = rungs.len(),
            }
        }
        (Reverse(start), distance) = (next.unit, next.distance);
    }
    distances.into_path()
}
