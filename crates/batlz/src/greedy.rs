//! Greedy: the longest valid phrase, by range search among the points (rank, position, D).
//!
//! Each D falls once, from infinity. The paper applies that update at once. Here updates wait until
//! a search returns a point that is out of date, and are then applied in batches.

use lzkit_index::{DynamicRmq, Error, RangeSearch, SuffixArray, common_prefix};

use crate::chains::Chains;
use crate::draft::{Copies, Match};
use crate::suffixes::Suffixes;

/// Enough updates for their cache misses to overlap, and few enough to stay in the cache.
const BATCH: usize = 64;

pub(crate) fn parse<Rmq: DynamicRmq>(text: &[u8], max_chain: u32) -> Result<Copies, Error> {
    let array = SuffixArray::new(text)?;
    let suffixes = Suffixes::new(&array);
    let mut settled = 0;
    let mut points = RangeSearch::<Rmq>::new(array.positions(), |_| u32::MAX)?;
    Ok(Copies::choosing(text.len(), max_chain, |chains, room| {
        let (position, mut best) = (chains.len(), Match::default());
        while best.length < room {
            let wanted = best.length + 1;
            let ranks = suffixes.interval(position, wanted);
            let Some(point) = points.find(ranks, ..position as u32, wanted as u32) else { break };
            let source = point.row as usize;
            let reach = chains.reach(source, max_chain, room);
            if reach < wanted {
                settled = settle(&mut points, &suffixes, chains, max_chain, settled);
                continue;
            }
            // The source answers the following searches too, for as long as it matches.
            let rest = &text[position + wanted..position + reach];
            best = Match { source, length: wanted + common_prefix(&text[source + wanted..], rest) };
        }
        best
    }))
}

/// Sets D for the positions from `start` that have one by now, and returns the first that has none.
fn settle<Rmq: DynamicRmq>(
    points: &mut RangeSearch<Rmq>,
    suffixes: &Suffixes,
    chains: &Chains,
    max_chain: u32,
    mut start: usize,
) -> usize {
    let mut changes = Vec::with_capacity(BATCH);
    for stop in (start..chains.len()).filter(|&position| chains.get(position) == max_chain) {
        for source in start..=stop {
            changes.push((suffixes.ranks[source] as usize, (stop - source) as u32));
            if changes.len() == BATCH {
                points.set_weights(&changes);
                changes.clear();
            }
        }
        start = stop + 1;
    }
    points.set_weights(&changes);
    start
}
