//! A text as a string of words, for word-based coders such as Huffword.

use std::collections::HashMap;

/// A text split into words and the gaps between them, each distinct one named by an integer.
///
/// A word is a longest run of ASCII letters, digits and bytes above 127, and a gap is a longest run
/// of other bytes. Names follow the order of the spellings, so a [`Bwt`](crate::Bwt) of the words
/// sorts as a dictionary does.
///
/// ```
/// let words = lzkit_partition::Words::new(b"to be, or not to be");
/// assert_eq!(words.symbols(), [5, 0, 2, 1, 4, 0, 3, 0, 5, 0, 2]);
/// assert_eq!((words.distinct(), words.offset(4)), (6, 7));
/// ```
#[derive(Clone, Debug)]
pub struct Words {
    symbols: Vec<u32>,
    /// The byte offset of each symbol, and of the end.
    offsets: Vec<usize>,
    distinct: usize,
}

impl Words {
    /// Splits `text` in O(n + σ log σ) expected time. Keeps 12 bytes per symbol.
    pub fn new(text: &[u8]) -> Self {
        let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
        let (mut names, mut symbols, mut offsets) = (HashMap::new(), Vec::new(), vec![0]);
        for word in text.chunk_by(|byte, next| in_word(byte) == in_word(next)) {
            let fresh = names.len() as u32;
            offsets.push(offsets[symbols.len()] + word.len());
            symbols.push(*names.entry(word).or_insert(fresh));
        }
        let mut sorted: Vec<(&[u8], u32)> = names.into_iter().collect();
        sorted.sort_unstable();
        let mut ranks = vec![0; sorted.len()];
        (0..).zip(&sorted).for_each(|(rank, &(_, name))| ranks[name as usize] = rank);
        symbols.iter_mut().for_each(|symbol| *symbol = ranks[*symbol as usize]);
        Self { symbols, offsets, distinct: ranks.len() }
    }

    /// The names of the words and gaps, in the text's order.
    pub fn symbols(&self) -> &[u32] {
        &self.symbols
    }

    /// The size of the alphabet.
    pub fn distinct(&self) -> usize {
        self.distinct
    }

    /// How many bytes the first `symbols` symbols take.
    ///
    /// # Panics
    /// If there are fewer symbols.
    pub fn offset(&self, symbols: usize) -> usize {
        self.offsets[symbols]
    }
}
