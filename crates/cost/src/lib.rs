#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

pub mod entropy;
pub mod huffman;
pub mod model;
pub mod profile;
pub mod sequence;
pub mod token;
