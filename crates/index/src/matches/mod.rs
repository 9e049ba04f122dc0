//! Match finding for block compressors: at every position, the nearest source of each length.
//!
//! The naive way compares a position with every earlier one. A suffix tree groups them instead: the
//! earlier positions that share `k` bytes with this one are the leaves under its ancestor of depth
//! `k`. So it is enough that each node remembers the last position seen under it. A position walks
//! from its leaf to the root, reads one source from each node, and leaves itself there.
//!
//! Unlike a search down a binary tree, every walk's first node is known in advance, so cache misses
//! are prefetched. Depths are exact up to 32 and coarse from there to [`LONG`], which bounds a walk
//! at 43 nodes on any text. The idea of the walk is from Ilya Grebnov's `esa-matchfinder`.

mod batch;
#[doc(hidden)]
pub mod dictionary;
mod hash_finder;
#[doc(hidden)]
pub mod hash_table;
mod probe;
mod table;
#[cfg(test)]
mod tests;
mod tree;

#[doc(hidden)]
pub use hash_finder::HashFinder;
#[doc(hidden)]
pub use probe::has_short_repeats;
pub use probe::repeated_bytes;
pub use table::{Match, MatchTable};
pub use tree::{MatchFinder, TextTooLong};

/// The shortest match reported.
pub const SHORTEST: usize = 3;

/// Of the sources that share this many bytes, only the nearest is reported, and most positions
/// inside such a match inherit it without a search.
pub const LONG: usize = 256;
