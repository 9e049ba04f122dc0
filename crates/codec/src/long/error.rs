use thiserror::Error;

/// Why a list of long-range copies is not valid.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum CopyListError {
    /// The payload ends inside the list.
    #[error("the list of long-range copies is cut short")]
    Truncated,
    /// A number does not fit in 64 bits, or is not in its shortest form.
    #[error("the list of long-range copies holds a malformed number")]
    Number,
    /// A copy is too short, overlaps the one before it, or leaves its block.
    #[error("a long-range copy of {length} bytes at position {start} does not fit its block")]
    Placement {
        /// Where the copy starts writing.
        start: u64,
        /// Its length.
        length: u64,
    },
    /// A copy reads from itself, or from before the start.
    #[error("the long-range copy at position {start} has the impossible distance {distance}")]
    Distance {
        /// Where the copy starts writing.
        start: u64,
        /// Its distance.
        distance: u64,
    },
}
