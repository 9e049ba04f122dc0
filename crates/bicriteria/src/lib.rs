#![doc = include_str!("../README.md")]

pub mod exact;
pub mod tuned;
pub mod wcsp;
