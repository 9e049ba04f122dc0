//! Greedy: the longest valid phrase, by range search among the points (rank, position, D).
//!
//! Each D falls once, from infinity. The paper applies that update at once. Here it waits until a
//! search returns the point, which keeps the bound and spares the points that none returns.

use lzkit_index::{DynamicRmq, Error, RangeSearch, SuffixArray, common_prefix};

use crate::draft::{Copies, Match};
use crate::suffixes::Suffixes;

pub(crate) fn parse<Rmq: DynamicRmq>(text: &[u8], max_chain: u32) -> Result<Copies, Error> {
    let array = SuffixArray::new(text)?;
    let suffixes = Suffixes::new(&array);
    let infinite = text.len();
    let mut points = RangeSearch::<Rmq>::new(array.positions(), |_| infinite as u32)?;
    Ok(Copies::choosing(text.len(), max_chain, |chains, room| {
        let (position, mut best) = (chains.len(), Match::default());
        while best.length < room {
            let wanted = best.length + 1;
            let ranks = suffixes.interval(position, wanted);
            let Some(point) = points.find(ranks, ..position as u32, wanted as u32) else { break };
            let source = point.row as usize;
            let reach = chains.reach(source, max_chain, infinite);
            if reach < point.weight as usize {
                points.set_weight(point.column, reach as u32);
            }
            if reach >= wanted {
                // The source answers the following searches too, for as long as it matches.
                let rest = &text[position + wanted..position + reach.min(room)];
                best = Match {
                    source,
                    length: wanted + common_prefix(&text[source + wanted..], rest),
                };
            }
        }
        best
    }))
}
