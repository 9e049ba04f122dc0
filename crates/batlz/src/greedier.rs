//! Greedier: the longest valid phrase, from the source whose longest chain is least.

use crate::draft::{Copies, Match};
use crate::sources::Sources;
use crate::suffixes::Suffixes;

/// Where no copy is found, the next few phrases are likely to be single bytes too.
pub(crate) const LITERAL_LOOKAHEAD: usize = 8;

pub(crate) fn parse(suffixes: &Suffixes, max_chain: u32, min_copy: usize) -> Copies {
    let mut sources = Sources::new(suffixes, max_chain);
    Copies::choosing(suffixes.len(), max_chain, |chains, room| {
        let Some(longest) = sources.longest(chains, max_chain, min_copy..=room) else {
            suffixes.prefetch(chains.len() + LITERAL_LOOKAHEAD);
            return Match::default();
        };
        suffixes.prefetch(chains.len() + longest.length + 1);
        sources.cheapest(chains, longest)
    })
}
