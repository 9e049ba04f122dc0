//! Greedy: the longest valid phrase, by range search among the points (rank, position, D).
//!
//! Each D falls once, from infinity. The paper applies that update at once. Here updates wait until
//! a search returns a point that is out of date, and are then applied in batches.

use lzkit_index::{DynamicRmq, RangeSearch, RankWindow, common_prefix};

use crate::chains::Chains;
use crate::copies::{Copies, Match};
use crate::suffixes::Suffixes;

/// Enough updates for their cache misses to overlap, and few enough to stay in the cache.
const BATCH: usize = 64;

pub(crate) fn parse<Rmq: DynamicRmq>(suffixes: &Suffixes, max_chain: u32) -> Copies {
    let (text, positions) = (suffixes.text, suffixes.positions.leaves());
    let mut updated = 0;
    let mut points =
        RangeSearch::<Rmq>::new(positions, |_| u32::MAX).expect("the text has a suffix array");
    let all_ranks = RankWindow::with_len(positions, text.len());
    Copies::choosing(text.len(), max_chain, |chains, max_length| {
        let (position, mut best) = (chains.len(), Match::default());
        while best.length < max_length {
            let wanted = best.length + 1;
            let ranks = suffixes.interval(all_ranks.rank(position), wanted);
            let Some(point) = points.find(ranks, ..position as u32, wanted as u32) else { break };
            let source = point.row as usize;
            let valid = chains.valid_length(source, max_chain, max_length);
            if valid < wanted {
                updated = apply_updates(&mut points, &all_ranks, chains, updated);
                continue;
            }
            // The source answers the following searches too, for as long as it matches.
            let rest = &text[position + wanted..position + valid];
            best = Match { source, length: wanted + common_prefix(&text[source + wanted..], rest) };
        }
        best
    })
}

/// Sets D for the positions from `start` that have one by now, and returns the first that has none.
fn apply_updates<Rmq: DynamicRmq>(
    points: &mut RangeSearch<Rmq>,
    ranks: &RankWindow,
    chains: &Chains,
    mut start: usize,
) -> usize {
    let mut changes = Vec::with_capacity(BATCH);
    for stop in (start..chains.len()).filter(|&position| chains.get(position) == chains.max_chain())
    {
        for source in start..=stop {
            changes.push((ranks.rank(source), (stop - source) as u32));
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
