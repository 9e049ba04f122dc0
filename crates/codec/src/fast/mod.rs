//! Fast blocks: LZ77 that decodes at a predictable speed. `docs/format.md` specifies them.
//!
//! The `lzkit` crate writes payloads, and [`lzkit_decode::fast`] holds their readers. [`decode`]
//! reads them at full speed, and [`decode_plain`] as the specification does. [`survey`] counts the
//! decoder's work.

mod encode;
#[doc(hidden)]
pub mod filter;
mod survey;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use encode::{
    Codebook, Cuts, Encoded, Encoder, Fitting, MAX_SHARED_SIZE, Parser, SampleParser,
    SharedEncoder, count_bytes, dictionary_file, entropy_bits, log2,
};
pub use lzkit_cost::profile::{Profile, ProfileError, Step, TextError, Work};
pub use lzkit_decode::fast::{Error, Filter, MAX_SECTION, decode, decode_plain};
use lzkit_decode::fast::{section, stream, token};
pub use survey::survey;
