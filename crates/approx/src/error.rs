use std::io;

/// Why a text could not be parsed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The shrink factor is out of range.
    #[error("the shrink factor must be a number from 1.001 to 10^15, not {0}")]
    Shrink(f64),
    /// ε is out of range.
    #[error("epsilon must be above 0 and at most 1, not {0}")]
    Epsilon(f64),
    /// The next step would pass the memory limit.
    #[error(
        "the phrases do not fit in the memory limit of {limit} bytes: there are {phrases} so far, \
         and the next step needs {needed} bytes"
    )]
    MemoryLimit {
        /// The limit, in bytes.
        limit: u64,
        /// What the next step needs. Later ones may need more.
        needed: u64,
        /// The phrases found so far.
        phrases: u64,
    },
    /// Matches failed verification under one random base after another.
    #[error("matches failed verification {attempts} times in a row: is the input changing?")]
    Unverified {
        /// The number of bases tried.
        attempts: u32,
    },
    /// The text could not be read.
    #[error("cannot read the input: {0}")]
    Read(io::Error),
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Read(error)
    }
}
