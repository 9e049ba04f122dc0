//! Chain blocks: a parse with short chains, packed so that any range is read in place.
//!
//! `docs/format.md` specifies the payload. Records are bit-packed in small groups behind a
//! two-level directory, and each 8 KiB page has its own checksum, which is verified on first use.

#![forbid(unsafe_code)]

mod error;
mod read;
mod store;

// The writer shares the layout's types.
#[doc(hidden)]
pub mod digits;
mod directory;
#[doc(hidden)]
pub mod group;
#[doc(hidden)]
pub mod header;
#[doc(hidden)]
pub mod pages;

pub use error::Error;
pub(crate) use store::OpenBlock;
pub use store::{Store, decode};

/// The longest text that a chain block holds: 1 GiB.
pub const MAX_SIZE: usize = crate::container::BlockKind::Chain.max_size();

/// The little-endian number at `at`.
#[inline]
fn u32_at(bytes: &[u8], at: usize) -> Result<u32, Error> {
    match bytes.get(at..).and_then(<[u8]>::first_chunk) {
        Some(&number) => Ok(u32::from_le_bytes(number)),
        None => Err(Error::Malformed("a field lies beyond the end")),
    }
}
