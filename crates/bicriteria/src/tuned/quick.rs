//! The quick search: each position has one start, and each match is tried at a few lengths.

use std::hint::select_unpredictable;

use lzkit_cost::token::{OffsetCode, Price, RepeatOffsets, SHORT_MATCH, Token, TokenPrices};
use lzkit_index::matches::hash_table::extended;
use lzkit_index::matches::{LONG, Match, MatchTable};
use multiversion::multiversion;

use super::lattice::{
    CHUNK, EDGE_BITS, Edge, LEAST_TOKEN, Lattice, SHORTEST_REPEAT, UNREACHED, difference, edge_of,
    first_long_length,
};

/// The lengths of a match that are tried, from the longest down. The next match can nearly always
/// start later just as well, so shorter ones seldom matter.
const LENGTHS: usize = 3;
/// Long matches are few, and their lengths differ more in price.
const LONG_LENGTHS: usize = 16;
/// After so many positions in a row inside a long match that costs more than its literals, the rest
/// is passed over. Only an extreme λ prices copying so high, and each try compares the whole match.
const UNPAID_POSITIONS: usize = 1024;

#[inline(always)]
fn key(price: Price) -> i64 {
    i64::from(price) << EDGE_BITS
}

/// Appends cheap tokens for `text[first..]`.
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
    let last = (text.len() - first).min(CHUNK);
    lattice.restart(last, 1, repeats);
    let Lattice { keys, edges, repeats } = lattice;
    let (keys, repeats) = (&mut keys[..last + 1 + SHORTEST_REPEAT], &mut repeats[..last + 1]);
    let margin = key(prices.prune_margin());
    let least_token = key(2 * LEAST_TOKEN);
    // Two nodes, each with its key less the price of all the bytes before it as literals: the least
    // such, and the least once the price of the run of literals from there is added.
    let (mut cheapest, mut cheapest_node, mut best, mut best_node) = (0, 0, 0, 0);
    let (mut node, mut literal_prices, mut unpaid) = (0, 0, 0);
    let no_run = key(prices.run(0));
    loop {
        let own = keys[node] as i64 - literal_prices;
        cheapest_node = select_unpredictable(own <= cheapest, node, cheapest_node);
        cheapest = cheapest.min(own);
        let held = best + key(prices.run(node - best_node));
        let is_best = own + no_run <= held;
        (best, best_node) = (
            select_unpredictable(is_best, own, best),
            select_unpredictable(is_best, node, best_node),
        );
        if node >= last {
            break;
        }
        let position = first + node;
        let found = matches.at(position);
        let end = found.first().map_or(0, |longest| longest.end as usize);
        let longest = end.min(text.len()).saturating_sub(position);
        let cost = held.min(own + no_run) + literal_prices - no_run - margin;
        let (next, furthest) =
            (keys[node + 1] as i64, keys[node + longest.max(SHORTEST_REPEAT)] as i64);
        // No match from here can win if the next node, or the end of the longest, is as cheap to reach.
        if (cost < next) & (cost + least_token < furthest) {
            let is_cheapest =
                cheapest + key(prices.run(node - cheapest_node)) < held.min(own + no_run);
            let start = select_unpredictable(is_cheapest, cheapest_node, best_node);
            let start_key = select_unpredictable(is_cheapest, cheapest, best) + literal_prices;
            let edge = edges[edge_of(start_key as u64)];
            let before = repeats[usize::from(edge.start)].after(edge.offset);
            repeats[start] = before;
            let mut at = Origin {
                keys: &mut keys[node..],
                edges,
                prices,
                start,
                node,
                cost: (start_key >> EDGE_BITS) as u64,
            };
            if let Some(&here) = text[position..].first_chunk::<SHORTEST_REPEAT>() {
                for rank in 0..P::REPEATS {
                    let offset = P::repeat_offset(&before, rank, node - start);
                    let source = position.wrapping_sub(offset as usize);
                    if source < position && text[source..source + SHORTEST_REPEAT] == here {
                        let length = extended(text, position as u32, offset, 0) as usize;
                        at.relax(OffsetCode::repeat(rank), offset, length);
                    }
                }
            }
            for &Match { end, distance: offset } in found {
                let length = (end as usize).min(text.len()) - position;
                at.relax(OffsetCode::new_offset(offset), offset, length);
                if (offset as usize) < length.min(SHORT_MATCH) {
                    // A short match cannot overlap its source, but a multiple of the period may serve.
                    let offset = (length.min(SHORT_MATCH) as u32).next_multiple_of(offset);
                    if offset as usize <= position {
                        let length = extended(text, position as u32, offset, 0) as usize;
                        at.relax(OffsetCode::new_offset(offset), offset, length);
                    }
                }
            }
        }
        if P::DIFFERENCES {
            // Each path has prices of its own. Its key still ends in the index of its last edge.
            for path in [&mut cheapest, &mut best] {
                let offset = edges[edge_of(*path as u64)].offset;
                *path += key(prices.literal(difference(text, position, offset)));
            }
        } else {
            literal_prices += key(prices.literal(text[position]));
        }
        node += 1;
        if longest < LONG {
            unpaid = 0;
        } else if keys[node + longest - 1] < UNREACHED && cost >= keys[node + longest - 1] as i64 {
            // Tokens that start inside a long match are tried only near its end.
            node += longest - 2;
            node += usize::from(keys[node] >= UNREACHED);
            (cheapest, best, unpaid) = (UNREACHED as i64, UNREACHED as i64, 0);
        } else if unpaid < UNPAID_POSITIONS || P::DIFFERENCES {
            unpaid += 1;
        } else {
            let passed = &text[first + node..][..longest - LONG];
            literal_prices += passed.iter().map(|&byte| key(prices.literal(byte))).sum::<i64>();
            (node, unpaid) = (node + passed.len(), 0);
        }
    }
    let start = if cheapest + key(prices.run(last - cheapest_node))
        <= best + key(prices.run(last - best_node))
    {
        cheapest_node
    } else {
        best_node
    };
    lattice.trace_back(start, last, tokens);
}

/// Where the tokens that are being tried start, and where their matches do.
struct Origin<'a, P> {
    /// From the node of the matches on.
    keys: &'a mut [u64],
    edges: &'a mut Vec<Edge>,
    prices: &'a P,
    start: usize,
    node: usize,
    /// That of the path to `start`, and of the literals from there.
    cost: u64,
}

impl<P: TokenPrices> Origin<'_, P> {
    #[inline(always)]
    fn relax(&mut self, code: OffsetCode, offset: u32, longest: usize) {
        let (prices, literals) = (self.prices, self.node - self.start);
        let cost = self.cost + u64::from(prices.base(literals, code, offset));
        let base = cost << EDGE_BITS | self.edges.len() as u64;
        self.edges.push(Edge { start: self.start as u16, match_start: self.node as u16, offset });
        let longest_short = longest.min(SHORT_MATCH).min(offset as usize);
        if longest_short >= LENGTHS {
            let lengths =
                &prices.short_lengths(literals, code)[longest_short + 1 - LENGTHS..][..LENGTHS];
            let keys = &mut self.keys[longest_short + 1 - LENGTHS..][..LENGTHS];
            for less in 0..LENGTHS {
                keys[less] = keys[less].min(base + (u64::from(lengths[less]) << EDGE_BITS));
            }
        } else if longest_short == SHORTEST_REPEAT {
            let price = prices.short_lengths(literals, code)[SHORTEST_REPEAT];
            self.keys[SHORTEST_REPEAT] =
                self.keys[SHORTEST_REPEAT].min(base + (u64::from(price) << EDGE_BITS));
        }
        if longest > longest_short {
            for length in first_long_length::<P>(longest_short, longest, LONG_LENGTHS)..longest + 1
            {
                let price = prices.long_length(literals, code, length, offset);
                self.keys[length] = self.keys[length].min(base + (u64::from(price) << EDGE_BITS));
            }
        }
    }
}
