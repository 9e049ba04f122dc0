#![doc = include_str!("../README.md")]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod archive;
mod crc;
mod decompress;
mod error;
mod overlap;
mod source;
mod stream;
mod sync;

pub mod chain;
pub mod container;
pub mod fast;
pub mod io;
pub mod long;

pub use archive::{Archive, Contents};
pub use decompress::{Decompressor, decompress, decompress_into};
pub use dictionary::{Dictionary, DictionaryError, DictionaryId};
pub use error::{Error, Result};
pub use source::ReadAt;
#[cfg(feature = "std")]
pub use source::SeekReader;
pub use stream::StreamDecoder;

// Hidden items join this crate to the others of lzkit. They are not for other use, and may change.
#[doc(hidden)]
pub mod bits;
#[doc(hidden)]
pub mod block;
#[doc(hidden)]
pub mod cursor;
#[doc(hidden)]
pub mod dictionary;
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod seekable;
#[doc(hidden)]
pub mod varint;
