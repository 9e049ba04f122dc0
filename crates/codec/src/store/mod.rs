//! A parse with short chains, packed so that any range of its text is read in place.
//!
//! `docs/bat-lz.md` specifies the payload. Phrases are bit-packed in small groups behind a
//! two-level directory, and each 8 KiB page has its own checksum, which is verified on first use.
//!
//! ```
//! use lzkit_codec::store::{self, Store};
//! use lzkit_phrase::Phrase;
//!
//! let text = b"abababab!";
//! let phrases = [Phrase::literal(b'a'), Phrase::literal(b'b'), Phrase::triple(0, 6, b'!')];
//! let payload = store::encode(text, phrases, 1, true)?;
//!
//! let mut piece = [0; 4];
//! Store::from_bytes(&payload, text.len())?.read_at(5, &mut piece)?;
//! assert_eq!(&piece, b"bab!");
//! # Ok::<(), store::Error>(())
//! ```

#![forbid(unsafe_code)]

mod digits;
mod directory;
mod error;
mod group;
mod header;
mod pages;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use error::Error;
pub use read::{Store, decode};
pub use write::{encode, shortest_useful_copy};

/// The longest text that a store holds: 1 GiB.
pub const MAX_SIZE: usize = crate::container::BlockKind::Chain.max_size();

/// The little-endian number at `at`.
#[inline]
fn u32_at(bytes: &[u8], at: usize) -> Result<u32, Error> {
    match bytes.get(at..).and_then(<[u8]>::first_chunk) {
        Some(&number) => Ok(u32::from_le_bytes(number)),
        None => Err(Error::Malformed("a field lies beyond the end")),
    }
}
