#![doc = include_str!("../README.md")]

pub mod bits;
mod checked_file;
pub mod container;
pub mod fast;
pub mod integer;
pub mod long;
pub mod piece;
#[doc(hidden)]
pub mod seekable;
pub mod store;

pub use lzkit_phrase as phrase;

// Hidden items join the parts of the compressor. They are not for other use, and may change.
#[doc(hidden)]
pub mod lz4;
#[doc(hidden)]
pub mod zstd;
