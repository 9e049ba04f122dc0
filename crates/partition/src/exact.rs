//! The quadratic dynamic programme of the paper's section 1.

use lzkit_cost::entropy::Edge;

use crate::distances::Distances;
use crate::path::PieceBound;
use crate::{Error, Windows};

/// About a minute.
const MAX_NANOSECONDS: u64 = 1 << 36;

/// Refuses a search over pieces of up to `span` units, each priced in `nanoseconds`, if too long.
pub(crate) fn check_effort(units: usize, span: usize, nanoseconds: usize) -> Result<(), Error> {
    // The search itself takes a few nanoseconds for each piece.
    let max_pieces = MAX_NANOSECONDS / (nanoseconds as u64).max(8);
    let (unbounded, span) = ((2 * max_pieces).isqrt(), span.max(1) as u64);
    let max_units = if span >= unbounded { unbounded } else { max_pieces / span + span / 2 };
    if units as u64 > max_units {
        return Err(Error::TooLongForExact { units, max_units: max_units as usize });
    }
    Ok(())
}

/// Prices every piece.
pub(crate) fn search(
    windows: &mut impl Windows,
    max_piece: usize,
    progress: &mut impl FnMut(usize),
) -> Result<Vec<Edge>, Error> {
    let mut distances = Distances::new(windows.units());
    let mut bound = PieceBound::new(max_piece);
    windows.open(1);
    for start in 0..windows.units() {
        let distance = distances.at(start);
        for end in start + 1..=bound.last_end(windows, start) {
            windows.append(0);
            distances.relax(start, end, distance + windows.size(0));
        }
        windows.clear();
        windows.remove();
        progress(windows.offset(start));
    }
    distances.into_path()
}
