//! Every code here gives each byte an interval of [0, 2³²). A Huffman codeword is the prefix that
//! the points of its interval share.

use std::borrow::Borrow;
use std::num::NonZeroU32;
use std::ops::Range;

use constriction::stream::model::{DecoderModel, EncoderModel, EntropyModel};

/// The binary digits of a point.
pub(super) const PRECISION: usize = 32;

/// A byte's share of the points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub(super) byte: u8,
    pub(super) start: u32,
    pub(super) width: NonZeroU32,
}

impl Interval {
    /// The points from `start` to `end`, which are at least one and not all.
    #[inline]
    pub(super) fn new(byte: u8, start: u64, end: u64) -> Self {
        let width = NonZeroU32::new((end - start) as u32).expect("a byte has some of the points");
        Self { byte, start: start as u32, width }
    }

    /// The length of the Huffman codeword.
    #[inline]
    pub(super) fn codeword_len(self) -> u32 {
        self.width.leading_zeros() + 1
    }
}

/// Maps weights to points. Each byte value gets one point besides, so that no interval is empty.
#[derive(Clone, Copy)]
pub(super) struct Scale(u64);

impl Scale {
    /// For weights that sum to `total`, which is positive.
    #[inline]
    pub(super) fn new(total: u64) -> Self {
        Self((((1 << PRECISION) - 256) << 32) / total)
    }

    /// The point after the first `bytes` byte values, whose weights sum to `weight`.
    #[inline]
    pub(super) fn boundary(self, bytes: u64, weight: u64) -> u64 {
        ((weight * self.0) >> 32) + bytes
    }

    #[inline]
    pub(super) fn interval(self, byte: u8, weights: Range<u64>) -> Interval {
        let start = self.boundary(byte.into(), weights.start);
        Interval::new(byte, start, self.boundary(u64::from(byte) + 1, weights.end))
    }
}

impl EntropyModel<PRECISION> for Interval {
    type Symbol = ();
    type Probability = u32;
}

impl EncoderModel<PRECISION> for Interval {
    #[inline]
    fn left_cumulative_and_probability(&self, _: impl Borrow<()>) -> Option<(u32, NonZeroU32)> {
        Some((self.start, self.width))
    }
}

/// Decodes by a function that finds the interval nearest to a point.
pub(super) struct Lookup<F>(pub(super) F);

impl<F> EntropyModel<PRECISION> for Lookup<F> {
    /// `None` for a point between intervals, which no encoder writes.
    type Symbol = Option<u8>;
    type Probability = u32;
}

impl<F: Fn(u32) -> Interval> DecoderModel<PRECISION> for Lookup<F> {
    #[inline]
    fn quantile_function(&self, point: u32) -> (Option<u8>, u32, NonZeroU32) {
        let Interval { byte, start, width } = self.0(point);
        if point.checked_sub(start).is_some_and(|offset| offset < width.get()) {
            (Some(byte), start, width)
        } else {
            (None, point, NonZeroU32::MIN)
        }
    }
}
