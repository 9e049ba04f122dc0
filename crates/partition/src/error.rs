/// Why a text could not be partitioned.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// ε is not a positive number.
    #[error("epsilon must be a finite number above 0, not {0}")]
    Epsilon(f64),
    /// ε needs too many windows, and the text is too long for the exact search.
    #[error(
        "epsilon {0:e} is too small for this input, as time grows with 1/epsilon; use 0.05, whose \
         cuts are usually far closer to the best than it promises"
    )]
    EpsilonTooSmall(f64),
    /// The step is 0.
    #[error("the step must be 1 or more, not 0")]
    Step,
    /// No cuts can keep every piece within the largest size.
    #[error("the largest piece must be {least} or more, the way between two cuts, not {max_piece}")]
    MaxPiece {
        /// The size that was asked for.
        max_piece: usize,
        /// The longest stretch that cannot be cut.
        least: usize,
    },
    /// The exact search would take too long.
    #[error(
        "the input is too long for the exact search: it has {units} places to cut, and the limit \
         here is {max_units}; use an epsilon, a larger step or a smaller largest piece"
    )]
    TooLongForExact {
        /// How many units the text has.
        units: usize,
        /// How many it may have with these options.
        max_units: usize,
    },
    /// The text is too long for suffix sorting.
    #[error(
        "the text has {length} symbols, and the limit for sorting such symbols is {max_length}"
    )]
    TooLongToSort {
        /// How many symbols the text has.
        length: usize,
        /// How many it may have.
        max_length: usize,
    },
    /// The booster was given a cost of a higher order.
    #[error("the booster's order must be 0, not {0}")]
    BoosterOrder(usize),
    /// The best partition's size does not fit in [`Bits`](crate::Bits).
    #[error("the pieces cost 2^40 bits or more in all: lower the price of a piece")]
    Overflow,
    /// The cost or the text is out of range.
    #[error(transparent)]
    Cost(#[from] lzkit_cost::entropy::Error),
}
