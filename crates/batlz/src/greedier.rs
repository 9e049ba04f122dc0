//! Greedier: the longest valid phrase, from the source whose longest chain is least.

use crate::copies::Copies;
use crate::sources::Sources;
use crate::suffixes::Suffixes;

pub(crate) fn parse(suffixes: &Suffixes, max_chain: u32, min_copy: usize) -> Copies {
    let mut sources = Sources::new(suffixes, max_chain);
    Copies::choosing(suffixes.len(), max_chain, move |chains, max_length| {
        let longest = sources.longest_valid(chains, min_copy..=max_length);
        longest.map(|longest| sources.cheapest(chains, longest)).unwrap_or_default()
    })
}
