//! Text indexes for LZ77 parsing. Each works on any bytes, and can be used alone.
//!
//! | To find | Use |
//! |---|---|
//! | Suffixes in order, their ranks and common prefixes | [`SuffixArray`], [`SuffixTree`] |
//! | The longest earlier match at each position | [`PreviousFactors`] |
//! | The parse with the fewest phrases | [`lz77`] |
//! | The copies that an optimal parser must consider | [`forward_star`], [`matches`](mod@matches) |
//! | Counts of bits, or of points in a rectangle | [`RankBits`], [`WaveletMatrix`] |
//! | The maximum in a range of values that change | [`BitRmq`], [`ValueRmq`] |
//! | A point in a rectangle, above a weight that changes | [`RangeSearch`] |
//!
//! Positions and ranks count from 0, and ranges exclude their end.

#![deny(unsafe_code)]

mod common_prefix;
mod error;
mod factors;
pub mod forward_star;
pub mod lz77;
pub mod matches;
mod prefetch;
mod range_search;
mod rank_bits;
mod rmq;
mod suffix_array;
mod suffix_tree;
mod wavelet;

pub use common_prefix::common_prefix;
pub use error::{Error, MAX_TEXT_LEN};
pub use factors::PreviousFactors;
pub use prefetch::prefetch;
pub use range_search::{Point, RangeSearch};
pub use rank_bits::RankBits;
pub use rmq::{BitRmq, DynamicRmq, ValueRmq};
pub use suffix_array::SuffixArray;
pub use suffix_tree::{Node, SuffixTree};
pub use wavelet::WaveletMatrix;
