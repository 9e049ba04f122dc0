//! The longest previous factor of every position.

use crate::{Error, SuffixArray, prefetch};

/// For each position, the longest string that starts both there and earlier (LPF), and where.
///
/// Takes 8 bytes per symbol, and 16 while it is built; up to 24 on a text that is one long run.
///
/// ```
/// let factors = lzkit_index::PreviousFactors::new(b"abcabxabc")?;
/// assert_eq!(factors.length(6), 3);
/// assert_eq!(factors.leftmost_source(6, 3), Some(0));
/// assert_eq!(factors.leftmost_source(6, 4), None);
/// # Ok::<(), lzkit_index::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PreviousFactors {
    /// A length and some earlier position that shares it. Arrays, so that zeroed pages suffice.
    factors: Vec<[u32; 2]>,
}

impl PreviousFactors {
    /// Indexes `text` in O(n) time.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
    pub fn new(text: &[u8]) -> Result<Self, Error> {
        Ok(Self::from(&SuffixArray::new(text)?))
    }

    /// The length of the longest prefix of the suffix at `position` that also starts earlier.
    ///
    /// # Panics
    /// If `position` is not in the text.
    pub fn length(&self, position: usize) -> usize {
        self.factors[position][0] as usize
    }

    /// Where the `length` bytes at `position` first occur, if that is before `position` and
    /// `length` is not 0.
    ///
    /// At the full [`length`](Self::length) this takes a step per distinct byte that follows the
    /// factor, at most. A shorter prefix can take a step per occurrence.
    ///
    /// # Panics
    /// If `position` is not in the text.
    pub fn leftmost_source(&self, position: usize, length: usize) -> Option<usize> {
        let mut source = position;
        while length > 0 && self.length(source) >= length {
            source = self.factors[source][1] as usize;
        }
        (source < position).then_some(source)
    }
}

impl From<&SuffixArray<'_>> for PreviousFactors {
    /// Visits the suffix tree's nodes bottom-up. Where two subtrees join, the later of their first
    /// positions has met its longest earlier match.
    fn from(suffixes: &SuffixArray<'_>) -> Self {
        let (positions, lcp) = (suffixes.positions(), suffixes.lcp());
        let mut factors = vec![[0; 2]; positions.len()];
        // The open nodes, each as its depth and the first position below it so far.
        let mut open: Vec<(u32, u32)> = Vec::new();
        for (rank, &position) in positions.iter().enumerate() {
            if let Some(&ahead) = positions.get(rank + prefetch::LOOKAHEAD) {
                prefetch(&factors, ahead as usize);
            }
            let shared_with_next = lcp.get(rank + 1).copied().unwrap_or(0);
            let mut first = position;
            while let Some((depth, other)) = open.pop_if(|node| node.0 >= shared_with_next) {
                factors[first.max(other) as usize] = [depth, first.min(other)];
                first = first.min(other);
            }
            open.push((shared_with_next, first));
        }
        Self { factors }
    }
}
