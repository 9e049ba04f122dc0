use std::ops::Range;

use super::{Bits, Edge, Reach, Windows};

/// Windows over any function that prices a range of units from scratch.
///
/// A window holds no state, so it finds its end by a search, which usually prices two to four
/// ranges.
#[derive(Clone, Debug)]
pub struct PricedWindows<F> {
    unit_ends: Vec<usize>,
    price: F,
    cut_cost: Option<Bits>,
    start: usize,
    /// Each window as it was last moved. It is empty if the start has passed its end.
    windows: Vec<Range<usize>>,
}

impl<F: FnMut(Range<usize>) -> Bits> PricedWindows<F> {
    /// Windows over units that end at the ascending offsets `unit_ends`. `price` is given a range
    /// of units that is not empty.
    pub fn new(unit_ends: Vec<usize>, price: F) -> Self {
        Self { unit_ends, price, cut_cost: None, start: 0, windows: Vec::new() }
    }

    /// These windows, with a [`cut_cost`](Windows::cut_cost) that the caller vouches for.
    #[must_use]
    pub fn with_cut_cost(self, cut_cost: Option<Bits>) -> Self {
        Self { cut_cost, ..self }
    }
}

impl<F: FnMut(Range<usize>) -> Bits> Windows for PricedWindows<F> {
    fn units(&self) -> usize {
        self.unit_ends.len()
    }

    fn offset(&self, unit: usize) -> usize {
        unit.checked_sub(1).map_or(0, |before| self.unit_ends[before])
    }

    fn cut_cost(&self) -> Option<Bits> {
        self.cut_cost
    }

    fn open(&mut self, count: usize) {
        (self.start, self.windows) = (0, vec![0..0; count]);
    }

    fn clear(&mut self) {
        self.windows.fill(self.start..self.start);
    }

    fn start(&self) -> usize {
        self.start
    }

    fn end(&self, window: usize) -> usize {
        self.windows[window].end.max(self.start)
    }

    fn remove(&mut self) {
        self.start += 1;
    }

    fn append(&mut self, window: usize) {
        self.windows[window] = self.start..self.end(window) + 1;
    }

    fn size(&mut self, window: usize) -> Bits {
        let units = self.start..self.end(window);
        (self.price)(units)
    }

    fn grow(&mut self, window: usize, limit: Bits, last: usize) -> Reach {
        // The first end beyond the limit is in `low..=high`. Gallop from the window's old length.
        let (mut low, mut high) = (self.end(window).max(self.start + 1), last + 1);
        let mut end = (self.start + self.windows[window].len()).saturating_sub(1).clamp(low, last);
        let (mut found, mut stride) = (Reach::default(), 1);
        while low < high {
            if !(low..high).contains(&end) {
                end = low.midpoint(high);
            }
            let edge = Edge { end, size: (self.price)(self.start..end) };
            if edge.size <= limit {
                (found.within, low, end) = (Some(edge), end + 1, end + stride);
            } else {
                (found.beyond, high, end) = (Some(edge), end, end.saturating_sub(stride));
            }
            stride = (2 * stride).min(last);
        }
        self.windows[window] = self.start..high.min(last);
        found
    }
}
