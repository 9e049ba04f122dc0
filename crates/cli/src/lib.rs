//! What the `lzk` and `lzkit` programs share. Not a stable interface: use the `lzkit` crate.

#![forbid(unsafe_code)]
#![doc(hidden)]

pub mod generate;
pub mod output;
pub mod progress;
pub mod units;
