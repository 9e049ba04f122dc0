#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cursor;
mod error;
mod gagie;
mod repeats;
mod source;
mod window;

pub use error::Error;
pub use gagie::{Options, Outcome, Progress, Shrink, parse};
pub use lzkit_phrase as phrase;
pub use repeats::{Repeat, RepeatFinder};
pub use source::{FileSource, ReaderSource, Source};
