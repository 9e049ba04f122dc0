//! What a phrase costs in space or in time, for solvers that need monotone costs.
//!
//! | Model | Unit | Section of *Bicriteria data compression* |
//! |---|---|---|
//! | [`Bits`] | bits of an [`IntegerCode`] | 2; the "full" model of 5 |
//! | [`Phrases`] | phrases | the "fixed" model of 5 |
//! | [`LogTime`] | bits read, plus ⌈log₂ distance⌉ | 2 |
//! | [`CacheTiers`] | picoseconds, if from a profile | 5 |
//!
//! ```
//! use lzkit_cost::model::{Bits, CostModel, IntegerCode, LogTime};
//!
//! let bits = Bits::new(IntegerCode::Gamma);
//! assert_eq!(bits.copy(5, 2), 1 + 5 + 3);
//! assert_eq!(LogTime::new(bits).copy(5, 2), 9 + 3);
//! ```

mod code;
mod limited;
mod space;
#[cfg(test)]
mod tests;
mod time;

pub use code::IntegerCode;
pub use limited::Limited;
pub use space::{Bits, Phrases};
pub use time::{CacheTiers, LogTime};

/// The cost of a phrase in one resource, space or time, in a unit of the model's choice.
///
/// The cost of a copy must be **monotone**: it never falls as the distance or the length grows. It
/// need not be a sum of a part for each. A solver finds by itself where the cost steps up, and is
/// the faster the fewer steps there are.
pub trait CostModel {
    /// The cost of one explicit byte.
    fn literal(&self) -> u32;

    /// The cost of copying `length` bytes from `distance` bytes back. Both are at least 1, and at
    /// most the model's limits.
    fn copy(&self, distance: u32, length: u32) -> u32;

    /// The farthest that a copy may reach: the window.
    fn max_distance(&self) -> u32 {
        u32::MAX
    }

    /// The longest that a copy may be.
    fn max_length(&self) -> u32 {
        u32::MAX
    }
}

impl<Model: CostModel + ?Sized> CostModel for &Model {
    fn literal(&self) -> u32 {
        (**self).literal()
    }

    fn copy(&self, distance: u32, length: u32) -> u32 {
        (**self).copy(distance, length)
    }

    fn max_distance(&self) -> u32 {
        (**self).max_distance()
    }

    fn max_length(&self) -> u32 {
        (**self).max_length()
    }
}
