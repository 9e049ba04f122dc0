#![doc = include_str!("../README.md")]
#![deny(unsafe_code)]

mod common_prefix;
mod error;
mod factors;
pub mod forward_star;
pub mod lz77;
pub mod matches;
pub mod measures;
#[doc(hidden)]
pub mod min_tree;
mod pages;
mod prefetch;
mod range_search;
mod rank_bits;
mod rank_window;
mod rmq;
mod suffix_array;
mod suffix_tree;
mod wavelet;

pub use common_prefix::{common_prefix, common_suffix};
pub use error::{Error, MAX_TEXT_LEN};
pub use factors::PreviousFactors;
pub use lzkit_phrase as phrase;
#[doc(hidden)]
pub use pages::advise_huge_pages;
#[doc(hidden)]
pub use prefetch::prefetch;
pub use range_search::{Point, RangeSearch};
pub use rank_bits::RankBits;
#[doc(hidden)]
pub use rank_window::RankWindow;
pub use rmq::{BitRmq, DynamicRmq, ValueRmq};
pub use suffix_array::SuffixArray;
pub use suffix_tree::{Node, SuffixTree};
pub use wavelet::WaveletMatrix;
