//! Empirical entropies, plain and adaptive, of whole texts and of sliding windows.
//!
//! This follows sections 2 to 5 of Ferragina, Nitto and Venturini, *On optimally partitioning a
//! text to improve its compression* (2009). A [`Cost`] says what a piece of text costs, and the
//! implementations of [`Windows`] keep that up to date as pieces slide over the text.
//!
//! All arithmetic is in integers. A window's size is a function of its counts alone, so it cannot
//! drift, and it is the same on every machine.
//!
//! ```
//! use lzkit_cost::entropy::{Bits, Cost, Measure};
//!
//! assert_eq!(Cost::new(Measure::Plain, 0).of(b"abab")?, Bits::whole(4));
//! assert_eq!(Cost::new(Measure::Plain, 1).of(b"abab")?, Bits::ZERO);
//! # Ok::<(), lzkit_cost::entropy::Error>(())
//! ```

mod bits;
mod cost;
mod counters;
mod curve;
mod grams;
mod histograms;
mod lists;
mod priced;
mod pricer;
#[cfg(test)]
mod tests;
mod windows;

pub use bits::Bits;
pub use cost::{Cost, MAX_ENTROPY_FACTOR, MAX_ORDER, MAX_PIECE_BITS, MAX_SYMBOLS, Measure};
pub use counters::CounterWindows;
pub use grams::{Grams, Symbol};
pub use histograms::Histograms;
pub use lists::ListWindows;
pub use priced::PricedWindows;
pub use pricer::Pricer;
pub use windows::{Edge, Reach, Windows};

/// Why a text could not be priced.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The order is above [`MAX_ORDER`].
    #[error("the order must be from 0 to {MAX_ORDER}, not {0}")]
    Order(usize),
    /// The text is longer than [`MAX_SYMBOLS`].
    #[error("the text has {0} symbols, and the limit is {MAX_SYMBOLS}")]
    TooLong(usize),
    /// A field of the [`Cost`] is too large.
    #[error("the price of {what} must be from 0 to {max_bits} bits")]
    Price {
        /// What the field prices.
        what: &'static str,
        /// The field's limit.
        max_bits: u64,
    },
    /// The factor λ is 0, or too large.
    #[error("the entropy's factor must be above 0, and for this text at most {max_factor}")]
    EntropyFactor {
        /// The largest factor for a text of this length.
        max_factor: u64,
    },
}
