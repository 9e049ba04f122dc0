//! Where a text may be cut, and how hard to search.

use std::num::NonZeroUsize;
use std::ops::Range;

use crate::Error;

/// How close to the best the cuts must be.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Search {
    /// Within 1 + ε of the best, for this finite, positive ε.
    Within(f64),
    /// The best, in quadratic time. An input that would take more than about a minute is refused.
    Exact,
}

impl Search {
    /// Checks that ε is in range.
    pub fn check(self) -> Result<(), Error> {
        match self {
            Self::Within(epsilon) if !(epsilon.is_finite() && epsilon > 0.0) => {
                Err(Error::Epsilon(epsilon))
            }
            _ => Ok(()),
        }
    }
}

/// Where a text may be cut, and how hard to search. The default is ε = 0.1, and any cuts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How close to the best the cuts must be.
    pub search: Search,
    /// Cuts fall only at multiples of this many symbols.
    pub step: usize,
    /// No piece has more symbols than this.
    pub max_piece: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Search::Within(0.1))
    }
}

impl Options {
    /// Cuts at any symbol, and pieces of any size.
    pub const fn new(search: Search) -> Self {
        Self { search, step: 1, max_piece: None }
    }

    /// Cuts only at multiples of `step`.
    #[must_use]
    pub const fn with_step(self, step: usize) -> Self {
        Self { step, ..self }
    }

    /// No piece longer than `max_piece`.
    #[must_use]
    pub const fn with_max_piece(self, max_piece: usize) -> Self {
        Self { max_piece: Some(max_piece), ..self }
    }

    /// Whether `piece` starts at a multiple of the step, and is neither empty nor too long.
    pub fn allows(&self, piece: &Range<usize>) -> bool {
        piece.start.is_multiple_of(self.step)
            && (1..=self.max_piece.unwrap_or(usize::MAX)).contains(&piece.len())
    }

    /// Checks that every field is in range, and returns the step.
    pub fn check(&self) -> Result<NonZeroUsize, Error> {
        self.search.check()?;
        let step = NonZeroUsize::new(self.step).ok_or(Error::Step)?;
        match self.max_piece {
            Some(max_piece) if max_piece < self.step => {
                Err(Error::MaxPiece { max_piece, least: self.step })
            }
            _ => Ok(step),
        }
    }

    /// Refuses an exact search over `length` symbols that would take too long, if pricing one more
    /// piece takes about `nanoseconds`. The answer does not depend on the machine.
    pub fn check_effort(&self, length: usize, nanoseconds: usize) -> Result<(), Error> {
        let step = self.check()?.get();
        if self.search != Search::Exact {
            return Ok(());
        }
        let span = self.max_piece.map_or(usize::MAX, |max_piece| max_piece / step);
        crate::exact::check_effort(length.div_ceil(step), span, nanoseconds)
    }
}
