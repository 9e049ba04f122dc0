//! Headroom: Greedier, but with short phrases kept below the bound, so that they can be copied.

use lzkit_index::{Error, SuffixArray};

use crate::draft::{Copies, Match};
use crate::greedier;
use crate::sources::Sources;
use crate::suffixes::Suffixes;

pub(crate) fn parse(text: &[u8], max_chain: u32, min_copy: usize) -> Result<Copies, Error> {
    let array = SuffixArray::new(text)?;
    let suffixes = Suffixes::new(&array);
    let cost = |copies: &Copies| {
        copies.0.iter().fold(text.len(), |cost, copy| cost + min_copy - 1 - copy.length as usize)
    };
    let mut best = greedier::parse(&suffixes, max_chain, min_copy);
    for (headroom, long) in [(1, 64), (2, 256), (3, 256)] {
        let Some(limit @ 1..) = max_chain.checked_sub(headroom) else { break };
        let mut sources = Sources::new(&suffixes, max_chain);
        let copies = Copies::choosing(text.len(), max_chain, |chains, room| {
            let found = sources.longest(chains, max_chain, long..=room);
            let found = found.or_else(|| sources.longest(chains, limit, min_copy..=room));
            found.map_or(Match::default(), |found| sources.cheapest(chains, found).0)
        });
        if cost(&copies) < cost(&best) {
            best = copies;
        }
    }
    Ok(best)
}
