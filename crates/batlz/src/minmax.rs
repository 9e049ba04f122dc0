//! Minmax: the deepest suffix tree node whose label has a valid source.
//!
//! The paper stores each node's best occurrence, and updates it after every phrase. Here it is
//! computed for the one node that needs it. A prefix of a valid copy is valid, so that node is the
//! deepest one on the phrase's path that is no deeper than the longest valid match. A node is an
//! interval of the LCP array, so the tree itself is not built.

use crate::copies::{Copies, Match};
use crate::sources::Sources;
use crate::suffixes::Suffixes;

pub(crate) fn parse(suffixes: &Suffixes, max_chain: u32) -> Copies {
    let mut sources = Sources::new(suffixes, max_chain);
    Copies::choosing(suffixes.len(), max_chain, move |chains, max_length| {
        let mut found = sources.longest_valid(chains, 1..=max_length).unwrap_or_default();
        if (1..max_length).contains(&found.length) {
            // The node sought is the parent of the first one that is too deep.
            let too_deep = suffixes.interval(sources.rank(chains), found.length + 1);
            found.length = suffixes.lcp(too_deep.start).max(suffixes.lcp(too_deep.end));
        }
        if found.length == 0 { Match::default() } else { sources.cheapest(chains, found) }
    })
}
