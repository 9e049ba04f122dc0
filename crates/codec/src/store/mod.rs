//! A parse with short chains, packed so that any range of its text is read in place.
//!
//! `docs/format.md` specifies the payload. Phrases are bit-packed in small groups behind a
//! two-level directory, and each 8 KiB page has its own checksum, which is verified on first use.
//! The readers are those of [`lzkit_decode::chain`].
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

mod fields;
#[cfg(test)]
mod tests;
mod write;

pub use lzkit_decode::chain::{Error, MAX_SIZE, Store, decode};
pub use write::{encode, shortest_useful_copy};
