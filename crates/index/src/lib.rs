//! Text indexes for LZ77 parsing.

#![deny(unsafe_code)]

mod common_prefix;
mod error;
pub mod forward_star;
pub mod matches;
mod prefetch;
mod suffix_array;

pub use common_prefix::common_prefix;
pub use error::{Error, MAX_TEXT_LEN};
pub use prefetch::prefetch;
pub use suffix_array::SuffixArray;
