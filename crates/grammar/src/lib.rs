#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod error;
mod grammar;
mod repair;
mod saved;

pub use error::Error;
pub use grammar::{FIRST_RULE, Grammar};
pub use repair::{Replacement, Replacements, repair};

/// The longest text that a grammar derives: 2 GiB less a byte.
pub const MAX_TEXT_LEN: usize = i32::MAX as usize;
