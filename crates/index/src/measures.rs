//! Measures of how repetitive a text is.
//!
//! Navarro surveys them in "Indexing highly repetitive string collections, part I" (2021). The
//! number of phrases z, and their chains, come from [`lz77`](crate::lz77).
//!
//! ```
//! use lzkit_index::{SuffixArray, measures};
//!
//! let suffixes = SuffixArray::new(b"banana")?;
//! assert_eq!(measures::alphabet_size(b"banana"), 3);
//! assert_eq!(measures::bwt_runs(&suffixes), 5); // annb$aa
//! assert_eq!(measures::delta(&suffixes).value(), 3.0);
//! # Ok::<(), lzkit_index::Error>(())
//! ```

use crate::SuffixArray;

/// σ: the number of distinct bytes.
pub fn alphabet_size(text: &[u8]) -> usize {
    let mut occurs = [false; 256];
    text.iter().for_each(|&byte| occurs[usize::from(byte)] = true);
    occurs.into_iter().filter(|&occurs| occurs).count()
}

/// r: the runs of equal symbols in the Burrows-Wheeler transform of the text and one terminator,
/// which sorts first. The empty text has one. O(n) time and no memory.
pub fn bwt_runs(suffixes: &SuffixArray) -> usize {
    let text = suffixes.text();
    // The terminator is `None`, and its own suffix comes first.
    let (mut previous, mut runs) = (text.last(), 1);
    for &position in suffixes.positions() {
        let symbol = text[..position as usize].last();
        runs += usize::from(symbol != previous);
        previous = symbol;
    }
    runs
}

/// The length k at which a text has the most distinct substrings for each byte of k.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delta {
    /// The least such k. It is 1 for the empty text.
    pub length: usize,
    /// The distinct substrings of that length.
    pub substrings: usize,
}

impl Delta {
    /// δ itself: the substrings divided by their length.
    pub fn value(self) -> f64 {
        self.substrings as f64 / self.length as f64
    }
}

/// δ, the substring complexity, of the text with no terminator. O(n) time, and 4 bytes per symbol
/// and 4 per byte of the longest repeat.
pub fn delta(suffixes: &SuffixArray) -> Delta {
    let lcp = suffixes.permuted_lcp();
    let mut with_lcp = vec![0_u32; lcp.iter().max().map_or(0, |&longest| longest as usize + 1)];
    lcp.iter().for_each(|&shared| with_lcp[shared as usize] += 1);

    // A suffix starts a new substring of length k if it shares less than k with the one before it,
    // unless it is one of the k − 1 that are too short. Beyond the longest repeat they only get fewer.
    let (mut best, mut sharing_less) = (Delta { length: 1, substrings: 0 }, 0);
    for (length, count) in (1..).zip(with_lcp) {
        sharing_less += count as usize;
        let substrings = sharing_less - (length - 1);
        if substrings as u64 * best.length as u64 > best.substrings as u64 * length as u64 {
            best = Delta { length, substrings };
        }
    }
    best
}
