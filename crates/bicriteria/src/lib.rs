#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod exact;
pub mod tuned;
pub mod wcsp;

pub use lzkit_cost::{model, profile, token};
pub use lzkit_index::{Error as IndexError, matches};
pub use lzkit_phrase as phrase;

// Hidden items join the parts of the compressor. They are not for other use, and may change.
#[doc(hidden)]
pub mod greedy;
#[doc(hidden)]
pub mod sequence;
