use lzkit_cost::token::{OffsetCode, RepeatOffsets, SHORT_MATCH, Token, TokenPrices, UNAVAILABLE};
use lzkit_index::common_prefix;
use lzkit_index::matches::{LONG, Match, MatchTable, SHORTEST};

use super::starts::{Start, Starts};

/// The most positions in one search. It keeps path costs under `UNAVAILABLE`, and edges under 2²⁴.
pub(super) const CHUNK: usize = 1 << 14;

/// A node's key is its cost above the index of the edge that reaches it, so one `min` relaxes both.
const EDGE_BITS: u32 = 24;
const UNREACHED: u64 = (UNAVAILABLE as u64) << EDGE_BITS;

/// Positions at each end of a long match where other tokens are still tried.
const LONG_MARGIN: usize = 4;

/// Tokens that differ only in length, which is known from the node that they reach.
#[derive(Clone, Copy)]
struct Edge {
    start: u16,
    /// The node where the literals end and the copy begins.
    copy: u16,
    /// 0 if there is no copy.
    distance: u32,
}

/// The search over one chunk. Node `i` is the boundary `i` bytes into it.
#[derive(Default)]
pub(super) struct Lattice {
    keys: Vec<u64>,
    /// Valid for the reached nodes up to the current one.
    repeats: Vec<RepeatOffsets>,
    edges: Vec<Edge>,
}

/// The position that the search has come to.
struct Cursor<'a> {
    text: &'a [u8],
    position: usize,
    node: usize,
    /// The price of all the bytes so far as literals.
    literal_prices: i64,
    /// The format's prune_margin, as a difference of keys.
    prune_margin: u64,
}

impl Cursor<'_> {
    /// The cost of reaching this position by literals from `start`, but for the token's own price.
    #[inline]
    fn cost_from(&self, start: &Start) -> u64 {
        (start.potential + self.literal_prices) as u64
    }

    #[inline]
    fn match_length(&self, distance: u32) -> usize {
        match self.position.checked_sub(distance as usize) {
            Some(source) => common_prefix(&self.text[self.position..], &self.text[source..]),
            None => 0,
        }
    }
}

/// A source for the text at the cursor, to be tried at each length from `shortest` to `longest`.
#[derive(Clone, Copy)]
struct Source {
    distance: u32,
    reach: OffsetCode,
    shortest: usize,
    longest: usize,
}

impl Lattice {
    /// Appends the cheapest tokens for `text[first..]`.
    pub(super) fn shortest_path<P: TokenPrices>(
        &mut self,
        text: &[u8],
        matches: &MatchTable,
        first: usize,
        prices: &P,
        repeats: RepeatOffsets,
        tokens: &mut Vec<Token>,
    ) {
        let last = text.len() - first;
        self.keys.clear();
        self.keys.resize(last + 1, UNREACHED);
        self.repeats.resize(last + 1, repeats);
        self.edges.clear();
        self.edges.push(Edge { start: 0, copy: 0, distance: 0 });
        (self.keys[0], self.repeats[0]) = (0, repeats);

        let mut starts = Starts::default();
        let prune_margin = u64::from(prices.prune_margin()) << EDGE_BITS;
        let mut at = Cursor { text, position: first, node: 0, literal_prices: 0, prune_margin };
        let mut long_streak = 0;
        loop {
            if P::JOINT || at.node == last {
                self.arrive_by_literals(&at, starts.as_slice(), prices);
            }
            if at.node == last {
                break;
            }
            if let Some(start) = self.settle(&at) {
                starts.push(start);
            }
            let (open, found) = (starts.as_slice(), matches.at(at.position));
            let mut longest = found.first().map_or(0, |longest| longest.end as usize);
            longest = longest.min(text.len()).saturating_sub(at.position);
            // A copy from here has a twin from the next byte. If that byte is as cheap to reach,
            // only an odd price for some length could make this one the better.
            let next = (self.keys[at.node + 1] + prune_margin) >> EDGE_BITS;
            if open.first().is_some_and(|cheapest| at.cost_from(cheapest) < next) {
                longest = longest.max(self.try_repeats(&at, open, prices));
                self.try_matches(&at, open, found, prices);
            }

            let mut step = 1;
            long_streak = if longest >= LONG { long_streak + 1 } else { 0 };
            if long_streak >= LONG_MARGIN && self.keys[at.node + longest] < UNREACHED {
                // Tokens that start inside the match are tried only near its end.
                let near_end = longest - LONG_MARGIN..longest;
                step = near_end
                    .into_iter()
                    .find(|&step| self.keys[at.node + step] < UNREACHED)
                    .unwrap_or(longest);
                starts.clear();
                long_streak = 0;
            }
            at.literal_prices += i64::from(prices.literal(text[at.position]));
            at.position += step;
            at.node += step;
        }
        self.trace_back(last, tokens);
    }

    /// Fixes the path to the cursor's node, if any reaches it.
    #[inline]
    fn settle(&mut self, at: &Cursor) -> Option<Start> {
        let key = self.keys[at.node];
        if key >= UNREACHED {
            return None;
        }
        let edge = self.edge_of(key);
        let before = self.repeats[usize::from(edge.start)];
        let repeats = before.after(if edge.distance == 0 { before.0[0] } else { edge.distance });
        self.repeats[at.node] = repeats;
        Some(Start {
            node: at.node,
            potential: (key >> EDGE_BITS) as i64 - at.literal_prices,
            repeats,
        })
    }

    #[inline]
    fn arrive_by_literals<P: TokenPrices>(&mut self, at: &Cursor, starts: &[Start], prices: &P) {
        for start in starts {
            let cost = at.cost_from(start) + u64::from(prices.literals_only(at.node - start.node));
            if cost < self.keys[at.node] >> EDGE_BITS {
                self.keys[at.node] = cost << EDGE_BITS | self.add_edge(at, start, 0);
            }
        }
    }

    /// Returns the longest length tried.
    #[inline(always)]
    fn try_repeats<P: TokenPrices>(&mut self, at: &Cursor, starts: &[Start], prices: &P) -> usize {
        let mut longest_of_all = 0;
        let pair = |position: usize| at.text.get(position..)?.first_chunk::<2>().copied();
        let Some(here) = pair(at.position) else { return 0 };
        for start in starts {
            for (rank, &distance) in start.repeats.0[..P::REPEATS].iter().enumerate() {
                if pair(at.position.wrapping_sub(distance as usize)) != Some(here) {
                    continue;
                }
                let longest = at.match_length(distance);
                let source =
                    Source { distance, reach: OffsetCode::repeat(rank), shortest: 2, longest };
                self.relax(at, start, source, prices);
                longest_of_all = longest_of_all.max(longest);
            }
        }
        longest_of_all
    }

    #[inline(always)]
    fn try_matches<P: TokenPrices>(
        &mut self,
        at: &Cursor,
        starts: &[Start],
        matches: &[Match],
        prices: &P,
    ) {
        let mut shortest = SHORTEST;
        for &Match { end, distance } in matches.iter().rev() {
            let longest = (end as usize).min(at.text.len()) - at.position;
            let source =
                Source { distance, reach: OffsetCode::new_offset(distance), shortest, longest };
            self.relax_from_each(at, starts, source, prices);
            if (distance as usize) < longest.min(SHORT_MATCH) {
                // A short copy cannot overlap its source, but a multiple of the period may serve.
                let distance = (longest.min(SHORT_MATCH) as u32).next_multiple_of(distance);
                let (reach, longest) =
                    (OffsetCode::new_offset(distance), at.match_length(distance));
                self.relax_from_each(
                    at,
                    starts,
                    Source { distance, reach, shortest, longest },
                    prices,
                );
            }
            // A further source can beat a near one at the same length, which stalls the decoder.
            if distance >= 512 {
                shortest = longest + 1;
            }
        }
    }

    #[inline(always)]
    fn relax_from_each<P: TokenPrices>(
        &mut self,
        at: &Cursor,
        starts: &[Start],
        source: Source,
        prices: &P,
    ) {
        if P::JOINT {
            for start in starts {
                self.relax(at, start, source, prices);
            }
            return;
        }
        let mut cheapest = u64::MAX;
        for (index, start) in (0..).zip(starts) {
            let lead = prices.lead(at.node - start.node, source.reach, source.distance);
            cheapest = cheapest.min((at.cost_from(start) + u64::from(lead)) << 8 | index);
        }
        self.relax(at, &starts[usize::from(cheapest as u8)], source, prices);
    }

    #[inline(always)]
    fn relax<P: TokenPrices>(&mut self, at: &Cursor, start: &Start, source: Source, prices: &P) {
        let Source { distance, reach, shortest, longest } = source;
        let literals = at.node - start.node;
        let lead = prices.lead(literals, reach, distance);
        if lead == UNAVAILABLE {
            return;
        }
        let base = (at.cost_from(start) + u64::from(lead)) << EDGE_BITS
            | self.add_edge(at, start, distance);
        let keys = &mut self.keys[at.node..=at.node + longest];
        let longest_short = longest.min(SHORT_MATCH).min(distance as usize);
        let lengths = prices.short_lengths(literals, reach);
        for length in (shortest..longest_short + 1).rev() {
            let key = base + (u64::from(lengths[length]) << EDGE_BITS);
            // Earlier nodes are seldom dearer to reach, so shorter lengths would lose as well.
            if (key > keys[length] + at.prune_margin) & (key < UNREACHED) {
                break;
            }
            keys[length] = keys[length].min(key);
        }
        if longest > longest_short {
            // What follows a long copy can nearly always start later too, so few lengths matter.
            let first = (longest_short + 1).max(longest - 1);
            for (length, key) in (first..).zip(&mut keys[first..]) {
                let price = prices.long_length(literals, reach, length, distance);
                *key = (*key).min(base + (u64::from(price) << EDGE_BITS));
            }
        }
    }

    #[inline]
    fn add_edge(&mut self, at: &Cursor, start: &Start, distance: u32) -> u64 {
        self.edges.push(Edge { start: start.node as u16, copy: at.node as u16, distance });
        self.edges.len() as u64 - 1
    }

    #[inline]
    fn edge_of(&self, key: u64) -> Edge {
        self.edges[(key % (1 << EDGE_BITS)) as usize]
    }

    fn trace_back(&self, mut node: usize, tokens: &mut Vec<Token>) {
        let first = tokens.len();
        while node > 0 {
            let Edge { start, copy, distance } = self.edge_of(self.keys[node]);
            let (literals, length) = (u32::from(copy - start), node as u32 - u32::from(copy));
            tokens.push(Token { literals, length, distance });
            node = start.into();
        }
        tokens[first..].reverse();
    }
}
