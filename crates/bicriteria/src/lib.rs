#![doc = include_str!("../README.md")]

pub mod exact;
pub mod sequence;
pub mod tuned;
pub mod wcsp;
