//! The Burrows-Wheeler transform, and the suffix-tree booster that optimal partitioning improves on.

mod booster;
pub(crate) mod suffixes;

use crate::{Error, Symbol};
use suffixes::ByteEncoding;

/// The Burrows-Wheeler transform of a text: the symbol before each suffix, in the suffixes' order.
///
/// The text ends with a terminator that sorts first, and is left out of the result. Cut the
/// [`symbols`](Self::symbols) with [`partition`](crate::partition), or ask the
/// [`booster`](Self::booster).
///
/// ```
/// let transform = lzkit_partition::Bwt::new(b"mississippi")?;
/// assert_eq!((transform.symbols(), transform.terminator()), (&b"ipssmpissii"[..], 5));
/// # Ok::<(), lzkit_partition::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bwt<S> {
    symbols: Vec<S>,
    terminator: usize,
    /// For each symbol, how long a prefix its suffix shares with that of the symbol before.
    depths: Vec<u32>,
}

impl<S: Symbol> Bwt<S> {
    /// Transforms `text` in O(n) time. If its largest symbol has w bytes, that takes 12w bytes per
    /// symbol, and keeps 4 beside the result.
    ///
    /// # Errors
    /// If w·n is above 2³¹ − 1.
    pub fn new(text: &[S]) -> Result<Self, Error> {
        let encoding = ByteEncoding::new(text)?;
        let mut symbols = Vec::with_capacity(text.len());
        let (mut depths, mut terminator) = (Vec::with_capacity(text.len()), 0);
        // The terminator's own suffix is first, and shares nothing with the next.
        symbols.extend(text.last());
        depths.resize(symbols.len(), 0);
        let mut depth = 0;
        for (position, shared) in encoding.sorted_with_depths() {
            depth = depth.min(shared);
            match position.checked_sub(1) {
                Some(before) => {
                    symbols.push(text[before]);
                    depths.push(std::mem::replace(&mut depth, u32::MAX));
                }
                None => terminator = symbols.len(),
            }
        }
        Ok(Self { symbols, terminator, depths })
    }

    /// The transformed text.
    pub fn symbols(&self) -> &[S] {
        &self.symbols
    }

    /// How many of the symbols precede the terminator. Inverting the transform needs it.
    pub fn terminator(&self) -> usize {
        self.terminator
    }
}
