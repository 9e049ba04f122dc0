//! The paper's two baselines, which cut the phrases of LZ77.

use lzkit_index::PreviousFactors;

use crate::copies::{Copies, Match};

/// BAT-LZ1: after a cut, the rest of the phrase goes on from the same source.
pub(crate) fn cut(factors: &PreviousFactors, text_len: usize, max_chain: u32) -> Copies {
    let mut rest = None;
    Copies::choosing(text_len, max_chain, |chains, max_length| {
        let Match { source, length } = rest.unwrap_or_else(|| {
            let length = factors.length(chains.len()).min(max_length);
            Match { source: factors.leftmost_source(chains.len(), length).unwrap_or(0), length }
        });
        let valid = chains.valid_length(source, max_chain, length);
        rest = length
            .checked_sub(valid + 1)
            .map(|length| Match { source: source + valid + 1, length });
        Match { source, length: valid }
    })
}

/// BAT-LZ2: after a cut, the next phrase starts from the longest earlier match.
pub(crate) fn restart(factors: &PreviousFactors, text_len: usize, max_chain: u32) -> Copies {
    Copies::choosing(text_len, max_chain, |chains, max_length| {
        let length = factors.length(chains.len());
        let source = factors.leftmost_source(chains.len(), length).unwrap_or(0);
        Match { source, length: chains.valid_length(source, max_chain, length.min(max_length)) }
    })
}
