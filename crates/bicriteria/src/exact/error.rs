use std::convert::Infallible;

use super::MAX_STEPS;
use crate::wcsp::{self, Budget};

/// Why the exact solver found no parse.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text could not be indexed.
    #[error(transparent)]
    Index(#[from] lzkit_index::Error),
    /// The costs take more than [`MAX_STEPS`] along the distances.
    #[error("the costs take over {MAX_STEPS} steps by distance; the window can be {limit} at most")]
    TooManyDistanceSteps {
        /// The largest window that the solver would take.
        limit: u32,
    },
    /// The costs take more than [`MAX_STEPS`] along the lengths.
    #[error("the costs take over {MAX_STEPS} steps by length; copies can be {limit} long at most")]
    TooManyLengthSteps {
        /// The longest copy that the solver would take, at the distance where it stopped.
        limit: u32,
    },
    /// A model is not monotone. Not every such model is noticed.
    #[error(
        "a copy of {length} bytes from {distance} back costs less than a shorter or nearer one"
    )]
    NotMonotone {
        /// The distance of the copy that is too cheap.
        distance: u32,
        /// Its length.
        length: u32,
    },
    /// The level is out of range.
    #[error("the level must be from 0 to 1, not {0}")]
    Level(f64),
    /// ε is out of range.
    #[error("epsilon must be a number above 0, not {0}")]
    Epsilon(f64),
    /// Every parse exceeds the budget.
    #[error("the budget of {} cannot be met: the best attainable is {best}", budget.limit())]
    Infeasible {
        /// The budget.
        budget: Budget,
        /// The least that any parse uses of the budgeted resource.
        best: u64,
    },
    /// ε is so small that the FPTAS must search exhaustively, and the text too large for that.
    #[error("this epsilon needs an exhaustive search of over {limit} partial parses; raise it")]
    SearchTooLarge {
        /// The most partial parses that a search keeps.
        limit: usize,
    },
}

impl From<wcsp::Error<Infallible>> for Error {
    fn from(error: wcsp::Error<Infallible>) -> Self {
        let wcsp::Error::Infeasible { budget, best } = error;
        Self::Infeasible { budget, best }
    }
}
