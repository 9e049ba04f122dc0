//! Space, time and entropy models that price a parse.

pub mod entropy;
pub mod huffman;
pub mod model;
pub mod profile;
pub mod sequence;
pub mod token;
