//! The paths through one chunk of text. Node `i` is the token boundary `i` bytes into it.

use lzkit_cost::token::{BIT, Price, RepeatOffsets, Token, TokenPrices, UNAVAILABLE};

/// The most positions in one search. It keeps path costs under `UNAVAILABLE`, and edges under 2²⁴.
pub(super) const CHUNK: usize = 1 << 14;

/// A node has one *arrival*, the cheapest, or else up to this many. The others are the cheapest two
/// that end with a whole match, since only after that is another path's offset of no use.
pub(super) const ARRIVALS: usize = 3;
/// The arrival of some rank at a node has the index rank × `RANK_STEP` + node.
pub(super) const RANK_STEP: usize = CHUNK + 1 + SHORTEST_REPEAT;

/// An arrival's key is its cost above the index of the edge that reaches it, so one `min` relaxes both.
pub(super) const EDGE_BITS: u32 = 24;
pub(super) const UNREACHED: u64 = (UNAVAILABLE as u64) << EDGE_BITS;

/// Hardly any token costs less, so a position is passed over unless a token at this price could win.
pub(super) const LEAST_TOKEN: Price = 4 * BIT;

/// The shortest match at a repeat offset.
pub(super) const SHORTEST_REPEAT: usize = 2;

/// Tokens that differ only in length, which is known from the node that they reach.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    /// The arrival that they follow.
    pub(super) start: u16,
    /// The node where the literals end and the match begins.
    pub(super) match_start: u16,
    pub(super) offset: u32,
}

#[derive(Default)]
pub(super) struct Lattice {
    pub(super) keys: Vec<u64>,
    pub(super) edges: Vec<Edge>,
    /// Valid for the arrivals at which an edge starts.
    pub(super) repeats: Vec<RepeatOffsets>,
}

impl Lattice {
    /// Leaves only node 0 reached, of the nodes up to `last` and a few spare ones.
    pub(super) fn restart(&mut self, last: usize, arrivals: usize, repeats: RepeatOffsets) {
        let nodes = last + 1 + SHORTEST_REPEAT;
        let len = self.keys.len().max((arrivals - 1) * RANK_STEP + nodes);
        self.keys.resize(len, UNREACHED);
        self.repeats.resize(len, repeats);
        (0..arrivals).for_each(|rank| self.keys[rank * RANK_STEP..][..nodes].fill(UNREACHED));
        (self.keys[0], self.repeats[0]) = (0, repeats);
        self.edges.clear();
        self.edges.push(Edge { start: 0, match_start: 0, offset: repeats.0[0] });
    }

    /// Appends the path that goes to `arrival`, and from there by literals to `last`.
    pub(super) fn trace_back(&self, mut arrival: usize, last: usize, tokens: &mut Vec<Token>) {
        let (first, mut node) = (tokens.len(), arrival % RANK_STEP);
        let literals = (last - node) as u32;
        tokens.extend((literals > 0).then_some(Token { literals, ..Token::default() }));
        while node > 0 {
            let Edge { start, match_start, offset } = self.edges[edge_of(self.keys[arrival])];
            let length = node as u32 - u32::from(match_start);
            (arrival, node) = (start.into(), usize::from(start) % RANK_STEP);
            tokens.push(Token {
                literals: u32::from(match_start) - node as u32,
                length,
                distance: offset,
            });
        }
        tokens[first..].reverse();
    }
}

#[inline(always)]
pub(super) fn edge_of(key: u64) -> usize {
    (key % (1 << EDGE_BITS)) as usize
}

/// The shortest of the lengths above `longest_short` that are tried, of which there are at most
/// `tried`. What follows a long match can nearly always start later too, so two are enough unless
/// lengths have a code of their own.
#[inline(always)]
pub(super) fn first_long_length<P: TokenPrices>(
    longest_short: usize,
    longest: usize,
    tried: usize,
) -> usize {
    1 + longest_short.max(longest.saturating_sub(if P::JOINT { 2 } else { tried }))
}

/// What is written for the byte at `position`, if literals are differences from `offset` back.
#[inline(always)]
pub(super) fn difference(text: &[u8], position: usize, offset: u32) -> u8 {
    let earlier = text.get(position.wrapping_sub(offset as usize));
    text[position].wrapping_sub(earlier.copied().unwrap_or(0))
}
