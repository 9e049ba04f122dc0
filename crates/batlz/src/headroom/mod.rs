//! Headroom: each phrase is priced by the later phrases that its chains would break.
//!
//! Greedier spends the whole bound on short phrases in new text, and every later copy of that text
//! then breaks into many phrases. So a first parse, with a loose bound, serves as a guide to what
//! is copied later, and the second takes shorter chains where that pays.

mod costs;

use std::sync::OnceLock;

use crate::copies::{Copies, Match};
use crate::greedier;
use crate::sources::Sources;
use crate::suffixes::Suffixes;
pub(crate) use costs::{BreakCosts, ONE};

/// The loosest bound whose chains take a byte each.
const GUIDE_BOUND: u32 = u8::MAX as u32;

/// The lengths from which a copy is taken to depend on its source. Each gets a parse, since the
/// better one depends on how long the text's chance matches are.
const BINDING_LENGTHS: [u64; 2] = [16, 48];

/// Within one part in this many of the guide's size, another parse is not worth its time.
const CLOSE_ENOUGH: usize = 1024;

/// The guide at [`GUIDE_BOUND`], once it is made. Parses of one text and `min_copy` can share it.
pub(crate) type SharedGuide = OnceLock<Copies>;

pub(crate) fn parse(
    suffixes: &Suffixes,
    shared_guide: &SharedGuide,
    max_chain: u32,
    min_copy: usize,
) -> Copies {
    let mut best = greedier::parse(suffixes, max_chain, min_copy);
    // Greedier is optimal if the bound stopped none of its copies.
    if max_chain == 0 || best.longest_chain < max_chain {
        return best;
    }
    let (guide_bound, own_guide) = (GUIDE_BOUND.max(max_chain.saturating_mul(2)), OnceLock::new());
    let guide = if guide_bound == GUIDE_BOUND { shared_guide } else { &own_guide };
    let guide = guide.get_or_init(|| greedier::parse(suffixes, guide_bound, min_copy));
    let size = |copies: &Copies| copies.size(suffixes.len(), min_copy);
    for binding_length in BINDING_LENGTHS {
        if size(&best) <= size(guide) + size(guide) / CLOSE_ENOUGH {
            break;
        }
        let costs = BreakCosts::new(guide, suffixes.len(), binding_length);
        let priced = parse_by_price(suffixes, &costs, max_chain, min_copy);
        if size(&priced) < size(&best) {
            best = priced;
        }
    }
    best
}

/// Of the longest matches under each of the top few limits, takes the one that costs least a byte.
fn parse_by_price(
    suffixes: &Suffixes,
    costs: &BreakCosts,
    max_chain: u32,
    min_copy: usize,
) -> Copies {
    let mut sources = Sources::new(suffixes, max_chain);
    Copies::choosing(suffixes.len(), max_chain, move |chains, max_length| {
        let position = chains.len();
        let Some(mut candidate) = sources.longest_valid(chains, min_copy..=max_length) else {
            return Match::default();
        };
        let prices = costs.prices(position, candidate.length);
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
