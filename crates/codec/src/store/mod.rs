//! The random-access store of a bounded-chain parse.
