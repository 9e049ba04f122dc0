use std::num::NonZeroUsize;
use std::ops::Range;

use super::Error;
use super::cost::check_size;

/// The counts of the bytes in any range of a text, as differences of sampled prefix counts.
///
/// Takes O(n) time to build, and 4σ/`step` bytes per byte.
#[derive(Clone, Debug)]
pub struct Histograms<'a> {
    text: &'a [u8],
    step: usize,
    /// The byte values that occur, ascending.
    alphabet: Vec<u8>,
    /// A row of counts, one for each of `alphabet`, for each multiple of `step` and for the end.
    rows: Vec<u32>,
}

impl<'a> Histograms<'a> {
    /// Samples the counts after every `step` bytes.
    pub fn new(text: &'a [u8], step: NonZeroUsize) -> Result<Self, Error> {
        check_size(0, text.len())?;
        let mut occurs = [false; 256];
        text.iter().for_each(|&byte| occurs[usize::from(byte)] = true);
        let alphabet: Vec<u8> = (0..=u8::MAX).filter(|&byte| occurs[usize::from(byte)]).collect();

        let mut rows = Vec::with_capacity((text.len().div_ceil(step.get()) + 1) * alphabet.len());
        rows.resize(alphabet.len(), 0);
        let mut counts = [0; 256];
        for block in text.chunks(step.get()) {
            block.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
            rows.extend(alphabet.iter().map(|&byte| counts[usize::from(byte)]));
        }
        Ok(Self { text, step: step.get(), alphabet, rows })
    }

    /// How many byte values the text has.
    pub fn distinct(&self) -> usize {
        self.alphabet.len()
    }

    /// The counts in a range of whole steps, the last of which may be short, in O(σ) time. There
    /// is one for each byte value that the text has, in ascending order.
    #[inline]
    pub fn of_steps(&self, steps: Range<usize>) -> impl Iterator<Item = u32> {
        let row = |index: usize| &self.rows[index * self.alphabet.len()..][..self.alphabet.len()];
        row(steps.end).iter().zip(row(steps.start)).map(|(after, before)| after - before)
    }

    /// The count of each byte value in `range`, in O(σ + `step`) time.
    pub fn of_bytes(&self, range: Range<usize>) -> [u32; 256] {
        let mut counts = [0; 256];
        let steps = range.start.div_ceil(self.step)..range.end / self.step;
        let mut margins = [range.clone(), 0..0];
        if !steps.is_empty() {
            margins = [range.start..steps.start * self.step, steps.end * self.step..range.end];
            for (&byte, count) in self.alphabet.iter().zip(self.of_steps(steps)) {
                counts[usize::from(byte)] = count;
            }
        }
        for margin in margins {
            self.text[margin].iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        }
        counts
    }
}
