//! Long blocks: copies of anything earlier in the archive member. `docs/format.md` specifies them.
//!
//! The bytes that no copy covers, *the rest*, are coded together as an ordinary block. Positions
//! count from the start of the member.

#![forbid(unsafe_code)]

mod copies;
mod error;
mod join;
mod range;
// They are slow under Miri, and reach no unsafe code.
#[cfg(all(test, not(miri)))]
mod tests;

pub use copies::{Copies, LongCopy, MIN_COPY_LENGTH};
pub use error::CopyListError;
#[doc(hidden)]
pub use join::join;
pub(crate) use range::{Member, read_range};
