//! The thorough search: a token may have several starts, and a match any length.

use std::hint::select_unpredictable;

use lzkit_cost::token::{BIT, OffsetCode, RepeatOffsets, SHORT_MATCH, Token, TokenPrices};
use lzkit_index::matches::hash_table::extended;
use lzkit_index::matches::{LONG, Match, MatchTable, SHORTEST};
use multiversion::multiversion;

use super::lattice::{
    ARRIVALS, EDGE_BITS, Edge, LEAST_TOKEN, Lattice, RANK_STEP, SHORTEST_REPEAT, UNREACHED,
    difference, edge_of, first_long_length,
};
use super::starts::{Start, Starts};

/// Positions at each end of a long match where other tokens are still tried.
/// Where lengths have a code of their own, some cost bits less than others, so more are worth it.
const fn long_margin<P: TokenPrices>() -> usize {
    if P::JOINT { 4 } else { 16 }
}
/// The lengths of a long match that are tried. Two cost 2% on text with many such matches.
const LONG_LENGTHS: usize = 48;
/// A source that is nearer stalls the decoder, so a further one may beat it at the same length.
const SETTLED_OFFSET: u32 = 512;
/// A path that is dearer by this much cannot gain it back by a repeat offset. It is a key.
const RIVAL_MARGIN: u64 = (16 * BIT as u64) << EDGE_BITS;

/// Appends the cheapest tokens for `text[first..]`.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
pub(super) fn shortest_path<P: TokenPrices>(
    lattice: &mut Lattice,
    text: &[u8],
    matches: &MatchTable,
    first: usize,
    prices: &P,
    repeats: RepeatOffsets,
    tokens: &mut Vec<Token>,
) {
    let last = text.len() - first;
    let (arrivals, is_ordered) =
        (if P::RIVALS { ARRIVALS } else { 1 }, !P::RIVALS && !P::DIFFERENCES);
    lattice.restart(last, arrivals, repeats);
    let Lattice { keys, edges, repeats } = lattice;
    let prune_margin = u64::from(prices.prune_margin());
    let mut search =
        Search { keys, edges, text, prices, prune_margin, first, node: 0, literal_prices: 0 };
    let (mut starts, mut long_streak) = (Starts::default(), 0);
    loop {
        let (node, position) = (search.node, first + search.node);
        let best = search.keys[node];
        for rank in 0..arrivals {
            let (arrival, key) = (rank * RANK_STEP + node, search.keys[rank * RANK_STEP + node]);
            if key >= UNREACHED.min(best + RIVAL_MARGIN) {
                break;
            }
            let edge = search.edges[edge_of(key)];
            if rank == 0 || edge.offset != repeats[node].0[0] {
                repeats[arrival] = repeats[usize::from(edge.start)].after(edge.offset);
                let potential = (key >> EDGE_BITS) as i64 - search.literal_prices;
                let (node, repeats) = (node as u32, repeats[arrival]);
                let start = Start { node, arrival: arrival as u16, potential, repeats };
                match is_ordered {
                    true => starts.push(start),
                    false => starts.push_rival(start, |literals| prices.run(literals)),
                }
            }
        }
        if node == last {
            break;
        }
        let found = matches.at(position);
        let end = found.first().map_or(0, |longest| longest.end as usize);
        let mut longest = end.min(text.len()).saturating_sub(position);
        // A match from here has a twin from the next byte. If that byte is as cheap to reach, only
        // an odd price for some length could make this one the better. Nor is any match worth trying
        // if the end of the longest is as cheap to reach already.
        let cost = search.cost_from(starts.cheapest(is_ordered));
        let next = (search.keys[node + 1] >> EDGE_BITS) + prune_margin;
        let furthest =
            (search.keys[node + longest.max(SHORTEST_REPEAT)] >> EDGE_BITS) + prune_margin;
        if (cost < next) & (cost + u64::from(LEAST_TOKEN) < furthest) {
            longest = longest.max(search.try_repeats(starts.as_slice()));
            search.try_matches(starts.as_slice(), found);
        } else if P::RIVALS {
            search.try_resuming(starts.as_slice());
        }

        if P::DIFFERENCES {
            for start in starts.as_mut_slice() {
                let literal = difference(text, position, start.repeats.0[0]);
                start.potential += i64::from(prices.literal(literal));
            }
        } else {
            search.literal_prices += i64::from(prices.literal(text[position]));
        }
        search.node += 1;
        long_streak = select_unpredictable(longest >= LONG, long_streak + 1, 0);
        if long_streak >= long_margin::<P>() && search.keys[node + longest] < UNREACHED {
            // Tokens that start inside the match are tried only near its end.
            let near_end = node + longest - long_margin::<P>()..node + longest;
            search.node = near_end
                .clone()
                .find(|&node| search.keys[node] < UNREACHED)
                .unwrap_or(near_end.end);
            (starts, long_streak) = (Starts::default(), 0);
        }
    }
    lattice.trace_back(starts.cheapest(is_ordered).arrival.into(), last, tokens);
}

struct Search<'a, P> {
    keys: &'a mut [u64],
    edges: &'a mut Vec<Edge>,
    text: &'a [u8],
    prices: &'a P,
    prune_margin: u64,
    /// The position of node 0.
    first: usize,
    /// The node that the search has come to.
    node: usize,
    /// The price of all the bytes so far as literals.
    literal_prices: i64,
}

/// A source for the text at the search's node, to be tried at lengths from `shortest` to `longest`.
#[derive(Clone, Copy)]
struct Source {
    offset: u32,
    code: OffsetCode,
    shortest: usize,
    longest: usize,
}

impl<P: TokenPrices> Search<'_, P> {
    /// The cost of reaching this node by literals from `start`, but for the token's own price.
    #[inline(always)]
    fn cost_from(&self, start: &Start) -> u64 {
        (start.potential + self.literal_prices) as u64
    }

    #[inline(always)]
    fn match_length(&self, offset: u32) -> usize {
        let position = (self.first + self.node) as u32;
        if offset <= position { extended(self.text, position, offset, 0) as usize } else { 0 }
    }

    #[inline(always)]
    fn pair(&self, offset: u32) -> Option<[u8; SHORTEST_REPEAT]> {
        let position = (self.first + self.node).wrapping_sub(offset as usize);
        self.text.get(position..)?.first_chunk().copied()
    }

    /// Returns the longest length tried.
    #[inline(always)]
    fn try_repeats(&mut self, starts: &[Start]) -> usize {
        let mut longest_of_all = 0;
        let Some(here) = self.pair(0) else { return 0 };
        for start in starts {
            for rank in 0..P::REPEATS {
                let offset =
                    P::repeat_offset(&start.repeats, rank, self.node - start.node as usize);
                if self.pair(offset) == Some(here) {
                    let (code, longest) = (OffsetCode::repeat(rank), self.match_length(offset));
                    self.relax(start, Source { offset, code, shortest: SHORTEST_REPEAT, longest });
                    longest_of_all = longest_of_all.max(longest);
                }
            }
        }
        longest_of_all
    }

    /// Tries each start's latest offset if it matches again from here on, and did not a byte before.
    #[inline(always)]
    fn try_resuming(&mut self, starts: &[Start]) {
        let position = self.first + self.node;
        let text = self.text;
        let word = |at: usize| {
            text.get(at.wrapping_sub(1)..)?.first_chunk().copied().map(u32::from_le_bytes)
        };
        let Some(here) = word(position) else { return };
        for start in starts {
            let offset = start.repeats.0[0];
            let changed =
                word(position.wrapping_sub(offset as usize)).map_or(0, |there| there ^ here);
            if (changed & 0xFF_FFFF).wrapping_sub(1) < 0xFF {
                let (code, longest) = (OffsetCode::repeat(0), self.match_length(offset));
                self.relax(start, Source { offset, code, shortest: SHORTEST_REPEAT, longest });
            }
        }
    }

    #[inline(always)]
    fn try_matches(&mut self, starts: &[Start], matches: &[Match]) {
        let mut shortest = SHORTEST;
        for &Match { end, distance: offset } in matches.iter().rev() {
            let longest = (end as usize).min(self.text.len()) - (self.first + self.node);
            let code = OffsetCode::new_offset(offset);
            self.relax_from_best(starts, Source { offset, code, shortest, longest });
            if (offset as usize) < longest.min(SHORT_MATCH) {
                // A short match cannot overlap its source, but a multiple of the period may serve.
                let offset = (longest.min(SHORT_MATCH) as u32).next_multiple_of(offset);
                let (code, longest) = (OffsetCode::new_offset(offset), self.match_length(offset));
                self.relax_from_best(starts, Source { offset, code, shortest, longest });
            }
            if offset >= SETTLED_OFFSET {
                shortest = longest + 1;
            }
        }
    }

    #[inline(always)]
    fn relax_from_best(&mut self, starts: &[Start], source: Source) {
        if P::JOINT {
            for start in starts {
                self.relax(start, source);
            }
            return;
        }
        let mut cheapest = u64::MAX;
        for (index, start) in (0..).zip(starts) {
            let literals = self.node - start.node as usize;
            let price = u64::from(self.prices.base(literals, source.code, source.offset));
            cheapest = cheapest.min((self.cost_from(start) + price) << 8 | index);
        }
        self.relax(&starts[usize::from(cheapest as u8)], source);
    }

    #[inline(always)]
    fn relax(&mut self, start: &Start, source: Source) {
        let Source { offset, code, shortest, longest } = source;
        let (prices, literals) = (self.prices, self.node - start.node as usize);
        let cost = self.cost_from(start) + u64::from(prices.base(literals, code, offset));
        let base = cost << EDGE_BITS | self.edges.len() as u64;
        self.edges.push(Edge { start: start.arrival, match_start: self.node as u16, offset });

        let keys = &mut self.keys[self.node..=self.node + longest];
        let longest_short = longest.min(SHORT_MATCH).min(offset as usize);
        let lengths = prices.short_lengths(literals, code);
        for length in (shortest..longest_short + 1).rev() {
            let key = base + (u64::from(lengths[length]) << EDGE_BITS);
            // Earlier nodes are seldom dearer to reach, so shorter lengths would lose as well.
            if (key > keys[length] + (self.prune_margin << EDGE_BITS)) & (key < UNREACHED) {
                break;
            }
            keys[length] = keys[length].min(key);
        }
        if longest > longest_short {
            let first = first_long_length::<P>(longest_short, longest, LONG_LENGTHS);
            for (length, key) in (first..).zip(&mut keys[first..]) {
                let price = prices.long_length(literals, code, length, offset);
                *key = (*key).min(base + (u64::from(price) << EDGE_BITS));
            }
        }
        if P::RIVALS && longest >= shortest {
            let price = match longest > longest_short {
                true => prices.long_length(literals, code, longest, offset),
                false => lengths[longest],
            };
            self.add_rival(self.node + longest, base + (u64::from(price) << EDGE_BITS), offset);
        }
    }

    /// Keeps the two cheapest whole matches that end at `node` and have different offsets.
    #[inline(always)]
    fn add_rival(&mut self, node: usize, key: u64, offset: u32) {
        let (first, second) = (self.keys[RANK_STEP + node], self.keys[2 * RANK_STEP + node]);
        let is_same = self.edges[edge_of(first)].offset == offset;
        self.keys[RANK_STEP + node] = first.min(key);
        self.keys[2 * RANK_STEP + node] =
            select_unpredictable(is_same, second, second.min(first.max(key)));
    }
}
