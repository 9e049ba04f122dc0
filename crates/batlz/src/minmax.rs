//! Minmax: the deepest suffix tree node whose label has a valid source.
//!
//! The paper stores each node's best occurrence, and updates it after every phrase. Here it is
//! computed for the one node that needs it. A prefix of a valid copy is valid, so the nodes that
//! the descent may enter are those no deeper than the longest valid match.

use lzkit_index::{Error, SuffixTree};

use crate::draft::{Copies, Match};
use crate::sources::Sources;
use crate::suffixes::Suffixes;

pub(crate) fn parse(text: &[u8], max_chain: u32) -> Result<Copies, Error> {
    let tree = SuffixTree::new(text)?;
    let suffixes = Suffixes::new(tree.suffix_array());
    let mut sources = Sources::new(&suffixes, max_chain);
    Ok(Copies::choosing(text.len(), max_chain, |chains, room| {
        let longest = sources.longest(chains, max_chain, 1..=room).unwrap_or_default();
        let (mut node, mut length) = (tree.root(), 0);
        while length < longest.length
            && let Some(child) = tree.child(node, text[chains.len() + length])
            && tree.depth(child).min(room) <= longest.length
        {
            (node, length) = (child, tree.depth(child).min(room));
        }
        match length {
            0 => Match::default(),
            _ => sources.cheapest(chains, Match { length, ..longest }),
        }
    }))
}
