//! The paper's two baselines, which cut the phrases of LZ77.

use lzkit_index::{Error, PreviousFactors};

use crate::draft::{Copies, Match};

/// BAT-LZ1: after a cut, the rest of the phrase goes on from the same source.
pub(crate) fn cut(text: &[u8], max_chain: u32) -> Result<Copies, Error> {
    let factors = PreviousFactors::new(text)?;
    let mut rest = None;
    Ok(Copies::choosing(text.len(), max_chain, |chains, room| {
        let Match { source, length } = rest.unwrap_or_else(|| {
            let length = factors.length(chains.len()).min(room);
            Match { source: factors.leftmost_source(chains.len(), length).unwrap_or(0), length }
        });
        let reach = chains.reach(source, max_chain, length);
        rest = length
            .checked_sub(reach + 1)
            .map(|length| Match { source: source + reach + 1, length });
        Match { source, length: reach }
    }))
}

/// BAT-LZ2: after a cut, the next phrase starts from the longest earlier match.
pub(crate) fn restart(text: &[u8], max_chain: u32) -> Result<Copies, Error> {
    let factors = PreviousFactors::new(text)?;
    Ok(Copies::choosing(text.len(), max_chain, |chains, room| {
        let length = factors.length(chains.len());
        let source = factors.leftmost_source(chains.len(), length).unwrap_or(0);
        Match { source, length: chains.reach(source, max_chain, length.min(room)) }
    }))
}
