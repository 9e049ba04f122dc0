#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod exact;
pub mod wcsp;

pub use lzkit_cost::model;
pub use lzkit_index::Error as IndexError;
pub use lzkit_phrase as phrase;

// Hidden items join the parts of the compressor. They are not for other use, and may change.
#[doc(hidden)]
pub mod greedy;
#[doc(hidden)]
pub mod sequence;
#[doc(hidden)]
pub mod tuned;
