//! The copy list of a long block: repeats of anything earlier in the archive member.
//!
//! The bytes that no copy covers, *the rest*, are coded together as an ordinary block.
//! `docs/format.md` specifies the format.

pub use lzkit_decode::long::{Copies, CopyListError, LongCopy, MIN_COPY_LENGTH};
