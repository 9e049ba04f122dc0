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
        self.chains(u32::saturating_add)
    }

    /// The largest and the mean of the [`chain_lengths`](Self::chain_lengths), in linear time. Takes
    /// 1 byte per byte of text, or 4 if a chain has 255 links or more.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the lengths cannot be allocated.
    pub fn chain_summary(&self) -> Result<ChainSummary, Error> {
        let narrow = ChainSummary::of(&self.chains(u8::saturating_add)?);
        Ok(if narrow.max < u8::MAX.into() {
            narrow
        } else {
            ChainSummary::of(&self.chain_lengths()?)
        })
    }

    fn chains<T: Copy + From<u8>>(&self, add: impl Fn(T, T) -> T) -> Result<Vec<T>, Error> {
        let mut chains: Vec<T> = self.room_for_text()?;
        for phrase in self.phrases() {
            let (source, length) = (phrase.source as usize, phrase.length as usize);
            let start = chains.len();
            let first_period = length.min(start - source);
            chains.extend_from_within(source..source + first_period);
            for chain in &mut chains[start..] {
                *chain = add(*chain, 1.into());
            }
            extend_periodic(&mut chains, start, length - first_period);
            chains.extend(phrase.byte.map(|_| T::from(0)));
        }
        Ok(chains)
    }
}

impl ChainSummary {
    fn of<T: Copy + Into<u32>>(chains: &[T]) -> Self {
        let lengths = || chains.iter().map(|&chain| chain.into());
        let total: u128 = lengths().map(u128::from).sum();
        Self { max: lengths().max().unwrap_or(0), mean: total as f64 / chains.len().max(1) as f64 }
    }
}
