//! The shortest path over any windows, exact or within 1 + ε.

use std::num::NonZeroUsize;
use std::ops::Range;

use lzkit_cost::entropy::{self, Edge, MAX_SYMBOLS};

use crate::size_limits::SizeLimits;
use crate::{Bits, Error, Search, Windows, exact, pruned};

/// Cuts, and what the pieces cost.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Partition {
    /// The offset at which each piece ends, ascending. An empty text has no pieces.
    pub ends: Vec<usize>,
    /// The sum of the pieces' sizes.
    pub bits: Bits,
}

impl Partition {
    /// The pieces that end at `ends`, each priced by `price`.
    pub fn priced(ends: Vec<usize>, price: impl FnMut(Range<usize>) -> Bits) -> Self {
        let unpriced = Self { ends, bits: Bits::ZERO };
        Self { bits: unpriced.pieces().map(price).sum(), ..unpriced }
    }

    /// Where the blocks of `size` symbols end in a text of `length`. The last may be short.
    pub fn block_ends(length: usize, size: NonZeroUsize) -> Vec<usize> {
        (1..=length.div_ceil(size.get())).map(|block| length.min(block * size.get())).collect()
    }

    /// Each piece's range of offsets.
    pub fn pieces(&self) -> impl Iterator<Item = Range<usize>> {
        self.ends.iter().scan(0, |start, &end| Some(std::mem::replace(start, end)..end))
    }
}

/// Finds the cheapest way to cut the text under `windows` into pieces of at most `max_piece`
/// symbols: the paper's Theorems 1 and 2. `progress` is told now and then how many symbols are done.
///
/// [`Search::Within`] keeps its promise if no size falls when a piece grows at either end. For other
/// sizes the result is still a partition with its true size. It appends and sizes
/// O(m log₁₊ε (largest size / least size)) times for m units, and takes 13 bytes per unit.
/// [`Search::Exact`] is right for any sizes, and appends and sizes O(m²) times.
pub fn shortest_path(
    windows: &mut impl Windows,
    search: Search,
    max_piece: Option<usize>,
    mut progress: impl FnMut(usize),
) -> Result<Partition, Error> {
    search.check()?;
    let units = windows.units();
    if units == 0 {
        return Ok(Partition::default());
    }
    if units > MAX_SYMBOLS {
        return Err(entropy::Error::TooLong(units).into());
    }
    let max_piece = max_piece.unwrap_or(usize::MAX);
    let span = longest_span(windows, max_piece)?;
    let size_limits = match search {
        Search::Within(epsilon) => SizeLimits::new(windows, epsilon, max_piece, span),
        Search::Exact => None,
    };
    let edges = if let Some(size_limits) = size_limits {
        let edges = pruned::search(windows, &size_limits, max_piece, &mut progress)?;
        join_neighbours(windows, edges, max_piece)
    } else {
        exact::check_effort(units, span, 1).map_err(|error| match search {
            Search::Within(epsilon) => Error::EpsilonTooSmall(epsilon),
            Search::Exact => error,
        })?;
        exact::search(windows, max_piece, &mut progress)?
    };
    progress(windows.offset(units));
    Ok(Partition {
        ends: edges.iter().map(|edge| windows.offset(edge.end)).collect(),
        bits: edges.iter().map(|edge| edge.size).sum(),
    })
}

/// The last unit at which a piece may end that begins at the windows' start, which only moves on.
pub(crate) struct PieceBound {
    max_piece: usize,
    last: usize,
}

impl PieceBound {
    pub(crate) fn new(max_piece: usize) -> Self {
        Self { max_piece, last: 0 }
    }

    #[inline]
    pub(crate) fn last_end(&mut self, windows: &impl Windows, start: usize) -> usize {
        let (units, limit) =
            (windows.units(), windows.offset(start).saturating_add(self.max_piece));
        while self.last < units && windows.offset(self.last + 1) <= limit {
            self.last += 1;
        }
        self.last
    }
}

/// The most units that a piece can have. Every unit must fit in a piece.
pub(crate) fn longest_span(windows: &impl Windows, max_piece: usize) -> Result<usize, Error> {
    let units = windows.units();
    if max_piece >= windows.offset(units) {
        return Ok(units);
    }
    let lengths = (0..units).map(|unit| windows.offset(unit + 1) - windows.offset(unit));
    if let Some(least) = lengths.max().filter(|&longest| longest > max_piece) {
        return Err(Error::MaxPiece { max_piece, least });
    }
    let mut bound = PieceBound::new(max_piece);
    Ok((0..units).map(|start| bound.last_end(windows, start) - start).max().unwrap_or(0))
}

/// Joins each piece to the one before it where that costs no more. The pruned graph has few long
/// edges, so its paths often split one long piece into several.
fn join_neighbours(windows: &mut impl Windows, edges: Vec<Edge>, max_piece: usize) -> Vec<Edge> {
    let mut joined: Vec<Edge> = Vec::new();
    windows.open(1);
    for edge in edges {
        if let Some(last) = joined.last_mut() {
            if windows.offset(edge.end) - windows.offset(windows.start()) <= max_piece {
                (windows.end(0)..edge.end).for_each(|_| windows.append(0));
                let size = windows.size(0);
                if size <= last.size + edge.size {
                    *last = Edge { end: edge.end, size };
                    continue;
                }
            }
            (windows.start()..last.end).for_each(|_| windows.remove());
        }
        joined.push(edge);
    }
    joined
}
