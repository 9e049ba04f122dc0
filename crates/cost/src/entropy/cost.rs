use super::{Bits, Error, Grams, Pricer, Symbol};

/// The longest text that can be priced, in symbols.
pub const MAX_SYMBOLS: usize = u32::MAX as usize - 1;
/// The largest order of an entropy.
pub const MAX_ORDER: usize = 64;
/// The largest price of a piece, in bits.
pub const MAX_PIECE_BITS: u64 = 1 << 36;
/// The largest factor λ of an entropy.
pub const MAX_ENTROPY_FACTOR: u64 = 64;

/// How the n symbols that follow one context are measured, if symbol c occurs n_c times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The empirical entropy: n log n − Σ n_c log n_c.
    Plain,
    /// The adaptive empirical entropy: log n! − Σ log n_c!.
    Adaptive,
    /// What an ideal adaptive coder of bytes writes, if each of the 256 values starts with weight
    /// 1 and gains 2^`gain_log` whenever it occurs.
    Learning {
        /// At most 16.
        gain_log: u8,
    },
}

/// The size of a piece of text: λ times an entropy of order k, and a price for the model.
///
/// The entropy covers the symbols that have k others before them in the piece. No cost falls when
/// a piece grows at either end, rounding aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// The kind of entropy.
    pub measure: Measure,
    /// The length k of a context, at most [`MAX_ORDER`].
    pub order: usize,
    /// Paid once, at most [`MAX_PIECE_BITS`].
    pub per_piece: Bits,
    /// Paid for each distinct string of k + 1 symbols in the piece, at most 64 bits.
    pub per_distinct: Bits,
    /// Paid for each of the first k symbols, at most 64 bits.
    pub per_leading: Bits,
    /// Paid for every symbol, at most 8 bits.
    pub per_symbol: Bits,
    /// Paid for each bit of the entropy: the paper's λ, which is 1 unless it is set. It is above 0 and
    /// at most [`MAX_ENTROPY_FACTOR`], and λ times the text's length is at most [`MAX_SYMBOLS`].
    pub entropy_factor: Bits,
}

impl Cost {
    /// The bare entropy, with no price for the model.
    pub const fn new(measure: Measure, order: usize) -> Self {
        Self {
            measure,
            order,
            per_piece: Bits::ZERO,
            per_distinct: Bits::ZERO,
            per_leading: Bits::ZERO,
            per_symbol: Bits::ZERO,
            entropy_factor: Bits::whole(1),
        }
    }

    /// The paper's bound for Huffman coding, nH + σ log σ + n, for pieces of a text with
    /// `alphabet` distinct symbols. Each symbol of the piece is named among all of those.
    pub fn huffman(order: usize, alphabet: usize) -> Self {
        Self {
            per_symbol: Bits::whole(1),
            ..Self::with_symbol_table(Measure::Plain, order, alphabet)
        }
    }

    /// The paper's bound for arithmetic coding, nH + σ log n + (log n)/n, for pieces of a text of
    /// `length` symbols, `alphabet` of them distinct. Each count takes log `length` bits.
    pub fn arithmetic(order: usize, alphabet: usize, length: usize) -> Self {
        let length = length.max(2) as u64;
        let count_bits = Bits::log2(length);
        Self {
            per_piece: Bits::from_raw(count_bits.raw() / length),
            per_distinct: count_bits,
            ..Self::with_symbol_table(Measure::Plain, order, alphabet)
        }
    }

    /// The entropy, and log `alphabet` bits to name each distinct symbol of each context.
    pub fn plain(order: usize, alphabet: usize) -> Self {
        Self::with_symbol_table(Measure::Plain, order, alphabet)
    }

    /// The adaptive entropy, and log `alphabet` bits to name a symbol that is new to its context.
    pub fn adaptive(order: usize, alphabet: usize) -> Self {
        Self::with_symbol_table(Measure::Adaptive, order, alphabet)
    }

    fn with_symbol_table(measure: Measure, order: usize, alphabet: usize) -> Self {
        let name = Bits::log2(alphabet.max(2) as u64);
        Self { per_distinct: name, per_leading: name, ..Self::new(measure, order) }
    }

    /// This cost with another price for each piece.
    #[must_use]
    pub const fn with_piece_bits(self, per_piece: Bits) -> Self {
        Self { per_piece, ..self }
    }

    /// This cost for a coder that is known to write at most λ times the entropy, and the model.
    #[must_use]
    pub const fn with_entropy_factor(self, entropy_factor: Bits) -> Self {
        Self { entropy_factor, ..self }
    }

    /// The size of `text` as one piece; an empty text costs nothing.
    ///
    /// Takes O(n (k + 1)) time, and at order 1 or more about 16 bytes per symbol.
    pub fn of<S: Symbol>(&self, text: &[S]) -> Result<Bits, Error> {
        self.of_grams(&Grams::new(text, self.order)?)
    }

    /// Like [`of`](Self::of), at the order of `grams` and in time linear in the distinct ones.
    pub fn of_grams(&self, grams: &Grams) -> Result<Bits, Error> {
        Ok(Pricer::new(&Self { order: grams.order, ..*self }, grams.length)?.of_grams(grams))
    }

    /// The most that cutting a piece in two can add, in a text that has `distinct` strings of k + 1
    /// symbols. An entropy never gains by a cut, so this is one more model. `None` for
    /// [`Measure::Learning`], which has to learn anew.
    pub fn cut_cost(&self, distinct: usize) -> Option<Bits> {
        let model = self.per_piece + self.per_leading * self.order + self.per_distinct * distinct;
        // Each of three sizes has two rounded terms for each string.
        let rounding = Bits::from_raw(256 << self.unit_log()) * distinct;
        matches!(self.measure, Measure::Plain | Measure::Adaptive).then(|| model + rounding)
    }

    /// Entropies are summed in units of 2^this raw [`Bits`]. That is at least λ, so that what one symbol
    /// adds to a sum fits in 32 bits for any λ.
    pub(super) fn unit_log(&self) -> u32 {
        let whole_factor = self.entropy_factor.raw().div_ceil(Bits::whole(1).raw());
        whole_factor.min(MAX_ENTROPY_FACTOR).next_power_of_two().ilog2()
    }

    /// Checks the limits of the fields, and of the `length` of a text.
    pub fn check(&self, length: usize) -> Result<(), Error> {
        check_size(self.order, length)?;
        let max_factor = MAX_ENTROPY_FACTOR.min((MAX_SYMBOLS / length.max(1)) as u64);
        if self.entropy_factor == Bits::ZERO || self.entropy_factor > Bits::whole(max_factor) {
            return Err(Error::EntropyFactor { max_factor });
        }
        let gain_log = match self.measure {
            Measure::Learning { gain_log } => gain_log,
            Measure::Plain | Measure::Adaptive => 0,
        };
        let limits = [
            ("a piece", self.per_piece, MAX_PIECE_BITS),
            ("a distinct symbol", self.per_distinct, 64),
            ("a leading symbol", self.per_leading, 64),
            ("a symbol", self.per_symbol, 8),
            ("the gain's logarithm", Bits::whole(gain_log.into()), 16),
        ];
        match limits.into_iter().find(|&(_, price, max_bits)| price > Bits::whole(max_bits)) {
            Some((what, _, max_bits)) => Err(Error::Price { what, max_bits }),
            None => Ok(()),
        }
    }
}

pub(super) fn check_size(order: usize, length: usize) -> Result<(), Error> {
    if order > MAX_ORDER {
        return Err(Error::Order(order));
    }
    if length > MAX_SYMBOLS {
        return Err(Error::TooLong(length));
    }
    Ok(())
}
