//! The exact LZ77 parse, which has the fewest phrases of its form.
//!
//! Every phrase copies from its leftmost source, and may overlap it. [`Parse::chain_lengths`] gives
//! the cost of reading each byte.
//!
//! The longest earlier match of a suffix is with one of two others: the nearest on each side of it
//! in the suffix array that start earlier (Crochemore and Ilie, 2008). They are looked up only where
//! a phrase starts, so no LCP array is needed. The leftmost source is the least position among the
//! suffixes that start with the match, which a doubling search finds.
//!
//! That takes O(n log n) time at worst, and in practice little more than sorting the suffixes. It
//! takes 4.7 bytes per symbol and 8 per phrase, which are freed as the [`Parse`] is made.
//!
//! ```
//! let parse = lzkit_index::lz77::triples(b"alabaralalabarda$")?;
//! assert_eq!(parse.len(), 7);
//! assert_eq!(parse.chain_summary()?.max, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use lzkit_phrase::{Parse, Phrase};

use crate::min_tree::MinTree;
use crate::{Error, RankWindow, SuffixArray, common_prefix};

/// Each phrase is the longest earlier match, then one explicit byte. The last byte is explicit too.
///
/// # Errors
/// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
pub fn triples(text: &[u8]) -> Result<Parse, Error> {
    parse(text, true)
}

/// Each phrase is the longest earlier match, or one byte that is new to the text.
///
/// # Errors
/// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
pub fn pairs(text: &[u8]) -> Result<Parse, Error> {
    parse(text, false)
}

fn parse(text: &[u8], byte_after_copy: bool) -> Result<Parse, Error> {
    let span = |length: usize| if byte_after_copy { length + 1 } else { length.max(1) };
    let suffixes = Suffixes { text, tree: MinTree::new(SuffixArray::new(text)?.into_positions()) };
    let mut ranks = RankWindow::new(suffixes.tree.leaves());
    let (mut matches, mut position) = (Vec::new(), 0);
    while position < text.len() {
        if position >= ranks.end() {
            ranks.move_to(position);
        }
        let max_length = text.len() - position - usize::from(byte_after_copy);
        let (source, length) = suffixes.longest_match(position, ranks.rank(position), max_length);
        matches.push((source, length as u32));
        position += span(length);
    }
    drop(ranks);
    drop(suffixes);

    position = 0;
    let phrase = |(source, length): (u32, u32)| {
        position += span(length as usize);
        let byte = (byte_after_copy || length == 0).then_some(text[position - 1]);
        Phrase { source: source.into(), length: length.into(), byte }
    };
    let mut phrases = Vec::with_capacity(matches.len());
    phrases.extend(drain_freeing(matches).map(phrase));
    Ok(Parse::from_phrases(phrases).expect("every source starts before its phrase"))
}

/// Yields the items in order, and gives their memory back as it goes, so that a vector and its
/// conversion are never both whole in memory.
#[doc(hidden)]
pub fn drain_freeing<T>(mut items: Vec<T>) -> impl Iterator<Item = T> {
    items.reverse();
    std::iter::from_fn(move || {
        // Shrinking by a constant share keeps the time linear if the allocator copies.
        if items.len() < items.capacity() - items.capacity() / 4 {
            items.shrink_to_fit();
        }
        items.pop()
    })
}

struct Suffixes<'text> {
    text: &'text [u8],
    /// Over the suffix array.
    tree: MinTree,
}

impl Suffixes<'_> {
    /// The leftmost source and the length of the longest earlier match of the suffix with this rank.
    fn longest_match(&self, position: usize, rank: usize, max_length: usize) -> (u32, usize) {
        let rest = &self.text[position..position + max_length];
        let suffix = |rank: usize| &self.text[self.tree.leaves()[rank] as usize..];
        let shared = |rank: Option<usize>| rank.map_or(0, |rank| common_prefix(suffix(rank), rest));
        let before = self.tree.previous_below(rank, position);
        let after = self.tree.next_below(rank, position);
        let (shared_before, shared_after) = (shared(before), shared(after));
        let length = shared_before.max(shared_after);
        if length == 0 {
            return (0, 0);
        }
        let is_match = |rank: usize| suffix(rank).starts_with(&rest[..length]);
        let mut source = u32::MAX;
        if let Some(last) = before.filter(|_| shared_before == length) {
            let more = last_true(last, |steps| is_match(last - steps));
            source = self.tree.min(last - more..last + 1);
        }
        if let Some(first) = after.filter(|_| shared_after == length) {
            let more = last_true(self.text.len() - 1 - first, |steps| is_match(first + steps));
            source = source.min(self.tree.min(first..first + more + 1));
        }
        (source, length)
    }
}

/// The largest number up to `max` for which `holds`, which is true from 0 to that number and false
/// beyond. Takes time logarithmic in the answer.
fn last_true(max: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (mut last, mut step) = (0, 1);
    while last + step <= max && holds(last + step) {
        (last, step) = (last + step, step * 2);
    }
    while step > 1 {
        step /= 2;
        if last + step <= max && holds(last + step) {
            last += step;
        }
    }
    last
}
