//! The paths through one chunk of text. Node `i` is the token boundary `i` bytes into it.

use lzkit_cost::token::{BIT, Price, RepeatOffsets, Token, UNAVAILABLE};

/// The most positions in one search. It keeps path costs under `UNAVAILABLE`, and edges under 2²⁴.
pub(super) const CHUNK: usize = 1 << 14;

/// A node's key is its cost above the index of the edge that reaches it, so one `min` relaxes both.
pub(super) const EDGE_BITS: u32 = 24;
pub(super) const UNREACHED: u64 = (UNAVAILABLE as u64) << EDGE_BITS;

/// Hardly any token costs less, so a position is passed over unless a token at this price could win.
pub(super) const LEAST_TOKEN: Price = 4 * BIT;

/// The shortest match at a repeat offset.
pub(super) const SHORTEST_REPEAT: usize = 2;

/// Tokens that differ only in length, which is known from the node that they reach.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) start: u16,
    /// The node where the literals end and the match begins.
    pub(super) match_start: u16,
    pub(super) offset: u32,
}

#[derive(Default)]
pub(super) struct Lattice {
    pub(super) keys: Vec<u64>,
    pub(super) edges: Vec<Edge>,
    /// Valid for the nodes at which an edge starts.
    pub(super) repeats: Vec<RepeatOffsets>,
}

impl Lattice {
    /// Leaves only node 0 reached, of the nodes up to `last` and a few spare ones.
    pub(super) fn restart(&mut self, last: usize, repeats: RepeatOffsets) {
        self.keys.clear();
        self.keys.resize(last + 1 + SHORTEST_REPEAT, UNREACHED);
        self.repeats.resize(self.repeats.len().max(last + 1), repeats);
        (self.keys[0], self.repeats[0]) = (0, repeats);
        self.edges.clear();
        self.edges.push(Edge { start: 0, match_start: 0, offset: repeats.0[0] });
    }

    /// Appends the path that goes to `node`, and from there by literals to `last`.
    pub(super) fn trace_back(&self, mut node: usize, last: usize, tokens: &mut Vec<Token>) {
        let (first, literals) = (tokens.len(), (last - node) as u32);
        tokens.extend((literals > 0).then_some(Token { literals, ..Token::default() }));
        while node > 0 {
            let edge = (self.keys[node] % (1 << EDGE_BITS)) as usize;
            let Edge { start, match_start, offset } = self.edges[edge];
            let literals = u32::from(match_start - start);
            let length = node as u32 - u32::from(match_start);
            tokens.push(Token { literals, length, distance: offset });
            node = start.into();
        }
        tokens[first..].reverse();
    }
}
