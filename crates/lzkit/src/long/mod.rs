//! Repeats at any distance: joins the repeat finder to the copy list's format.
//!
//! Positions count from the start of the archive member.

mod split;
mod spool;
#[cfg(test)]
mod tests;

use std::io;
use std::path::PathBuf;

use lzkit_codec::long::CopyListError;
use thiserror::Error;

pub(crate) use split::{Split, Splitter};
pub(crate) use spool::Spool;

/// Why long-range repeats could not be found or restored.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum LongError {
    /// The temporary copy of the data could not be written.
    #[error(
        "long-range repeats need a temporary copy of the data, and {} could not take it after \
         {written} bytes: {cause}; set TMPDIR (TMP on Windows) to a folder with more room",
        folder.display()
    )]
    Spool {
        /// The temporary folder.
        folder: PathBuf,
        /// The bytes that it had taken.
        written: u64,
        /// What the system reported.
        cause: io::Error,
    },
    /// Earlier data could not be read again.
    #[error("cannot read earlier data again for a long-range repeat: {0}")]
    Read(io::Error),
    /// A block's list of copies is not valid.
    #[error(transparent)]
    List(#[from] CopyListError),
    /// A block is not where the index says, or not of the size that its copies leave.
    #[error("the block that holds position {position} disagrees with its long-range copies")]
    Inconsistent {
        /// A position in the block.
        position: u64,
    },
}
