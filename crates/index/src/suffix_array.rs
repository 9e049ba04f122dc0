//! The suffix array, its inverse and the LCP array.

use std::ops::Range;

use suffix::SuffixTable;

use crate::error::check_len;
use crate::prefetch::LOOKAHEAD;
use crate::{Error, advise_huge_pages, common_prefix, prefetch};

/// The suffixes of a text in lexicographic order (SA), from which ISA and LCP are derived.
///
/// The text may hold any bytes, and no terminator is added: a suffix sorts before every longer one
/// that it is a prefix of. Takes 4 bytes per symbol, for texts of up to
/// [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN) bytes.
///
/// ```
/// let suffixes = lzkit_index::SuffixArray::new(b"banana")?;
/// assert_eq!(suffixes.positions(), [5, 3, 1, 0, 4, 2]);
/// assert_eq!(suffixes.inverse(), [3, 2, 5, 1, 4, 0]);
/// assert_eq!(suffixes.lcp(), [0, 1, 3, 0, 0, 2]);
/// assert_eq!(suffixes.find(b"ana"), 1..3);
/// # Ok::<(), lzkit_index::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SuffixArray<'text> {
    text: &'text [u8],
    /// A permutation of `0..text.len()`.
    positions: Vec<u32>,
}

impl<'text> SuffixArray<'text> {
    /// Sorts the suffixes in O(n) time, by induced sorting (Grebnov's libsais).
    ///
    /// # Errors
    /// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
    pub fn new(text: &'text [u8]) -> Result<Self, Error> {
        check_len(text.len())?;
        // The spare entry lets an index append a sentinel without copying the array.
        let mut positions = vec![0; text.len() + 1];
        positions.truncate(text.len());
        advise_huge_pages(&positions);
        sort(text, &mut positions);
        Ok(Self { text, positions: positions.into_iter().map(i32::cast_unsigned).collect() })
    }

    /// The indexed text.
    pub fn text(&self) -> &'text [u8] {
        self.text
    }

    /// SA: for each rank, where that suffix starts.
    pub fn positions(&self) -> &[u32] {
        &self.positions
    }

    /// [`positions`](Self::positions), without a copy.
    pub fn into_positions(self) -> Vec<u32> {
        self.positions
    }

    /// ISA: for each position, the rank of its suffix. O(n) time and 4 bytes per symbol.
    pub fn inverse(&self) -> Vec<u32> {
        self.in_text_order(|rank| rank as u32)
    }

    /// LCP: for each rank, the length of the prefix that its suffix shares with the one before; 0
    /// for the first. O(n) time and 4 bytes per symbol, and 4 more while it runs.
    pub fn lcp(&self) -> Vec<u32> {
        let permuted = self.permuted_lcp();
        let gather = |(rank, &position): (usize, &u32)| {
            self.prefetch_ahead(&permuted, rank);
            permuted[position as usize]
        };
        let mut lcp = Vec::with_capacity(permuted.len());
        advise_huge_pages(lcp.spare_capacity_mut());
        lcp.extend(self.positions.iter().enumerate().map(gather));
        lcp
    }

    /// PLCP: the values of [`lcp`](Self::lcp) in text order. O(n) time and 4 bytes per symbol, by the
    /// Φ algorithm of Kärkkäinen, Manzini and Puglisi (CPM 2009).
    pub fn permuted_lcp(&self) -> Vec<u32> {
        let text = self.text;
        // The first suffix follows the empty one, which starts at the text's end.
        let mut values = self.in_text_order(|rank| match rank {
            0 => text.len() as u32,
            _ => self.positions[rank - 1],
        });
        let (mut shared, mut last_neighbour) = (0, 0);
        for position in 0..text.len() {
            if let Some(&ahead) = values.get(position + LOOKAHEAD) {
                prefetch(text, ahead as usize + shared);
            }
            let neighbour = values[position] as usize;
            // The same pair of suffixes, one byte on, still differs where it did.
            if shared == 0 || neighbour != last_neighbour + 1 {
                let rest = text.get(neighbour + shared..).unwrap_or_default();
                shared += common_prefix(&text[position + shared..], rest);
            }
            last_neighbour = neighbour;
            values[position] = shared as u32;
            shared = shared.saturating_sub(1);
        }
        values
    }

    /// The ranks of the suffixes that start with `pattern`, in O(m log n) time.
    pub fn find(&self, pattern: &[u8]) -> Range<usize> {
        let suffix = |&position: &u32| &self.text[position as usize..];
        let start = self.positions.partition_point(|position| suffix(position) < pattern);
        let rest = &self.positions[start..];
        start..start + rest.partition_point(|position| suffix(position).starts_with(pattern))
    }

    fn in_text_order(&self, value_of_rank: impl Fn(usize) -> u32) -> Vec<u32> {
        let mut values = vec![0; self.positions.len()];
        advise_huge_pages(&values);
        for (rank, &position) in self.positions.iter().enumerate() {
            self.prefetch_ahead(&values, rank);
            values[position as usize] = value_of_rank(rank);
        }
        values
    }

    #[inline]
    fn prefetch_ahead(&self, by_position: &[u32], rank: usize) {
        if let Some(&position) = self.positions.get(rank + LOOKAHEAD) {
            prefetch(by_position, position as usize);
        }
    }
}

fn sort(text: &[u8], positions: &mut [i32]) {
    // libsais-rs 0.2.4 overwrites its own results, in `gather_lms_suffixes_8u`, on a text of
    // 4k + 1 bytes whose every second byte is less than both its neighbours. Without its first
    // byte, it is no such text.
    let is_valley = |three: &[u8]| three[0] > three[1] && three[1] < three[2];
    if text.len() % 4 == 1 && text.windows(3).step_by(2).all(is_valley) {
        sort(&text[1..], &mut positions[1..]);
        positions[1..].iter_mut().for_each(|position| *position += 1);
        let rank = positions[1..].partition_point(|&position| text[position as usize..] < *text);
        positions[..=rank].rotate_left(1);
        positions[rank] = 0;
    } else {
        let status = libsais_rs::libsais(text, positions, 0, None);
        assert_eq!(status, 0, "libsais refuses only buffers of the wrong size");
    }
}

/// Copies a table of the `suffix` crate, which sorts the UTF-8 bytes in the same order.
impl<'text> TryFrom<&'text SuffixTable<'_, '_>> for SuffixArray<'text> {
    type Error = Error;

    fn try_from(table: &'text SuffixTable<'_, '_>) -> Result<Self, Error> {
        check_len(table.len())?;
        Ok(Self { text: table.text().as_bytes(), positions: table.table().to_vec() })
    }
}
