#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod entropy;
pub mod huffman;
pub mod model;
pub mod profile;
pub mod token;

// Hidden items join the parts of the compressor. They are not for other use, and may change.
#[doc(hidden)]
pub mod sequence;
