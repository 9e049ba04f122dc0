//! Headroom: each phrase is priced by the later phrases that its chains would break.
//!
//! Greedier spends the whole bound on short phrases in new text, and every later copy of that text
//! then shatters. So a first parse, with a loose bound, serves as a guide to what is copied later,
//! and the second takes shorter chains where that pays.

mod demand;

use lzkit_index::{Error, SuffixArray};

use crate::draft::{Copies, Match};
use crate::greedier::{self, LITERAL_LOOKAHEAD};
use crate::sources::Sources;
use crate::suffixes::Suffixes;
use demand::{Demand, ONE};

/// The loosest bound whose chains take a byte each.
const GUIDE_BOUND: u32 = u8::MAX as u32;

/// The lengths from which a copy is taken to depend on its source. Each gets a parse.
const RIGID_LENGTHS: [u64; 2] = [16, 48];

pub(crate) fn parse(text: &[u8], max_chain: u32, min_copy: usize) -> Result<Copies, Error> {
    let array = SuffixArray::new(text)?;
    let suffixes = Suffixes::new(&array);
    let mut best = greedier::parse(&suffixes, max_chain, min_copy);
    // Greedier is optimal if the bound stopped none of its copies.
    if max_chain == 0 || best.longest_chain < max_chain {
        return Ok(best);
    }
    let guide_bound = GUIDE_BOUND.max(max_chain.saturating_mul(2));
    let guide = greedier::parse(&suffixes, guide_bound, min_copy);
    let room = |copies: &Copies| {
        let saved = copies.placed.iter().map(|copy| copy.length as usize + 1 - min_copy);
        text.len() - saved.sum::<usize>()
    };
    for rigid_length in RIGID_LENGTHS {
        // With little left to gain, another parse is not worth its time.
        if room(&best) <= room(&guide) + room(&guide) / 1024 {
            break;
        }
        let demand = Demand::new(&guide, text.len(), rigid_length);
        let priced = parse_by_price(&suffixes, &demand, max_chain, min_copy);
        if room(&priced) < room(&best) {
            best = priced;
        }
    }
    Ok(best)
}

/// Of the longest matches under each of the top few limits, takes the one that costs least a byte.
fn parse_by_price(suffixes: &Suffixes, demand: &Demand, max_chain: u32, min_copy: usize) -> Copies {
    let mut sources = Sources::new(suffixes, max_chain);
    Copies::choosing(suffixes.len(), max_chain, |chains, room| {
        let position = chains.len();
        let Some(mut candidate) = sources.longest(chains, max_chain, min_copy..=room) else {
            suffixes.prefetch(position + LITERAL_LOOKAHEAD);
            return Match::default();
        };
        suffixes.prefetch(position + candidate.length + 1);
        let prices = demand.prices(position, candidate.length);
        let (mut best, mut best_price) = (Match::default(), ONE.div_ceil(min_copy as u64));
        loop {
            let chain = chains.max(candidate.source, candidate.length) + 1;
            let headroom = (max_chain - chain) as usize;
            let price = prices.per_byte(headroom, candidate.length + 1);
            if price < best_price {
                (best, best_price) = (candidate, price);
            }
            if chain == 1 || prices.is_free(headroom, candidate.length + 1) {
                break;
            }
            // A shorter match would lose even if its chains cost nothing.
            let shortest = min_copy.max((ONE / best_price) as usize);
            match sources.longest(chains, chain - 1, shortest..=candidate.length) {
                Some(lower) => candidate = lower,
                None => break,
            }
        }
        if best.length == 0 { best } else { sources.cheapest(chains, best) }
    })
}
