//! Text indexes for LZ77 parsing.

pub mod forward_star;
pub mod matches;
