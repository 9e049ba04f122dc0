//! The fast block format.
