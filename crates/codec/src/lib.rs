#![doc = include_str!("../README.md")]

pub mod bits;
pub mod container;
pub mod fast;
pub mod integer;
pub mod long;
pub mod lz4;
pub mod piece;
pub mod store;
