use core::fmt;

/// Why a list of long-range copies is not valid.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CopyListError {
    /// The payload ends inside the list.
    Truncated,
    /// A number does not fit in 64 bits, or is not in its shortest form.
    Number,
    /// A copy is too short, overlaps the one before it, or leaves its block.
    Placement {
        /// Where the copy starts writing.
        start: u64,
        /// Its length.
        length: u64,
    },
    /// A copy reads from itself, or from before the start.
    Distance {
        /// Where the copy starts writing.
        start: u64,
        /// Its distance.
        distance: u64,
    },
    /// The allocator refused this many bytes for the list.
    Allocation(usize),
}

impl fmt::Display for CopyListError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truncated => write!(out, "the list of long-range copies is cut short"),
            Self::Number => write!(out, "the list of long-range copies holds a malformed number"),
            Self::Placement { start, length } => write!(
                out,
                "a long-range copy of {length} bytes at position {start} does not fit its block"
            ),
            Self::Distance { start, distance } => write!(
                out,
                "the long-range copy at position {start} has the impossible distance {distance}"
            ),
            Self::Allocation(len) => write!(out, "cannot allocate {len} bytes of memory"),
        }
    }
}

impl core::error::Error for CopyListError {}
