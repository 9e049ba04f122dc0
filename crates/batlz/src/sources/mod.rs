//! The search for sources that Greedier, Minmax and Headroom share.
//!
//! Suffixes that match a phrase are its neighbours in the suffix array. Most searches end among the
//! nearest few; the others skip whole subtrees of ranks with the help of [`Reaches`].

mod cheapest;
mod longest;
mod reaches;

use crate::suffixes::Suffixes;
use reaches::Reaches;

/// Finds sources for the phrases of one parse, from left to right.
///
/// Each method takes the chains so far, whose number is the position of the phrase.
pub(crate) struct Sources<'a> {
    suffixes: &'a Suffixes<'a>,
    reaches: Reaches,
}

impl<'a> Sources<'a> {
    pub(crate) fn new(suffixes: &'a Suffixes<'a>, max_chain: u32) -> Self {
        Self { suffixes, reaches: Reaches::new(suffixes, max_chain) }
    }
}
