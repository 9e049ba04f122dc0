use crate::parse::extend_periodic;
use crate::{Error, Parse};

/// How many copies lie between the bytes of a text and the explicit bytes that they come from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ChainSummary {
    /// The longest chain.
    pub max: u32,
    /// The mean over all bytes, explicit ones included, or 0 for the empty text.
    pub mean: f64,
}

impl Parse {
    /// The chain length of every byte, as Lipták, Masillo and Navarro define it for BAT-LZ.
    ///
    /// An explicit byte has 0. Byte `k` of a copy from `s` to `i` has one more than byte
    /// `s + k mod (i - s)`, so a copy that overlaps itself adds a single link. Lengths saturate at
    /// `u32::MAX`. Takes linear time and 4 bytes per byte of text.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the lengths cannot be allocated.
    pub fn chain_lengths(&self) -> Result<Vec<u32>, Error> {
        let mut chains: Vec<u32> = self.room_for_text()?;
        for phrase in self.phrases() {
            let (source, length) = (phrase.source as usize, phrase.length as usize);
            let start = chains.len();
            let first_period = length.min(start - source);
            chains.extend_from_within(source..source + first_period);
            for chain in &mut chains[start..] {
                *chain = chain.saturating_add(1);
            }
            extend_periodic(&mut chains, start, length - first_period);
            chains.extend(phrase.byte.map(|_| 0));
        }
        Ok(chains)
    }

    /// The largest and the mean of the [`chain_lengths`](Self::chain_lengths), at the same cost.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the lengths cannot be allocated.
    pub fn chain_summary(&self) -> Result<ChainSummary, Error> {
        let chains = self.chain_lengths()?;
        let total: u128 = chains.iter().map(|&chain| u128::from(chain)).sum();
        Ok(ChainSummary {
            max: chains.iter().copied().max().unwrap_or(0),
            mean: total as f64 / chains.len().max(1) as f64,
        })
    }
}
