//! The best start for a run of literals, or a copy, whose length lies in one band.
//!
//! Within a band the price is linear in the length, so the order of two starts is the same at every
//! end. A start is therefore useless once a later one is no more expensive, and those that remain
//! form the monotone queue of a sliding-window minimum.

use std::collections::VecDeque;

use lzkit_cost::sequence::{Band, STRIDE};

/// A position at which a run or a copy may start.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) position: u32,
    /// The price of the text before it.
    pub(super) price: u64,
    /// The last position at which it may end.
    pub(super) last_end: u32,
    pub(super) distance: u32,
}

/// The starts that may still be the best, for one band of lengths.
pub(super) struct StartQueue {
    pub(super) band: Band,
    /// The last length of the band.
    longest: u32,
    /// What a start gains for each byte that it lies later.
    slope: u64,
    /// Each start with its key: its price, less `slope` for each byte before it. Keys and last ends
    /// both ascend, so the first is the best.
    queue: VecDeque<(i64, Start)>,
}

impl StartQueue {
    /// An empty queue for each of `bands`.
    pub(super) fn for_bands(bands: &[Band]) -> Vec<Self> {
        let queue_for = |(index, &band): (usize, &Band)| {
            let longest = bands.get(index + 1).map_or(u32::MAX, |next| next.shortest - 1);
            // Spreading the price of a stride over its bytes orders starts exactly if all prices
            // are multiples of it, as sizes are. Otherwise it errs by less than one stride's price.
            let has_strides = longest - band.strides_from >= STRIDE;
            let spread = if has_strides { band.per_stride / u64::from(STRIDE) } else { 0 };
            Self { band, longest, slope: band.per_byte + spread, queue: VecDeque::new() }
        };
        bands.iter().enumerate().map(queue_for).collect()
    }

    /// Adds a start that lies after all earlier ones, and whose last end is no earlier.
    #[inline]
    pub(super) fn push(&mut self, mut start: Start) {
        start.last_end = start.last_end.min(start.position.saturating_add(self.longest));
        let key = start.price as i64 - (self.slope * u64::from(start.position)) as i64;
        while let Some(&(last_key, last)) = self.queue.back() {
            if last_key < key {
                if last.last_end >= start.last_end {
                    return;
                }
                break;
            }
            self.queue.pop_back();
        }
        self.queue.push_back((key, start));
    }

    /// The least price of the text up to `end` with a last length in this band, and its start. Ends must ascend.
    #[inline]
    pub(super) fn best(&mut self, end: u32) -> Option<(u64, Start)> {
        while let Some(&(_, start)) = self.queue.front() {
            if start.last_end >= end {
                return Some((start.price + self.band.price(end - start.position), start));
            }
            self.queue.pop_front();
        }
        None
    }
}
