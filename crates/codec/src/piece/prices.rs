use lzkit_cost::entropy::{Bits, Cost, Measure, Pricer};

use super::coder::length_width;
use super::counts::Histogram;
use super::file::FRAME_LEN;
use super::table::Table;
use super::{Coder, Error, Method};

/// What a [`Coder`] writes for any piece of one text: its length, its tables and its codewords.
///
/// A file takes [`Prices::FRAME`] and the sum of its pieces' prices, rounded up to a byte. The
/// arithmetic methods take up to 8 bytes more, to end their code.
#[derive(Clone, Debug)]
pub struct Prices {
    coder: Coder,
    length_field: Bits,
    /// The adaptive method's size for one context.
    learning: Pricer,
}

impl Prices {
    /// What every file spends on its header and checksums.
    pub const FRAME: Bits = Bits::whole(8 * FRAME_LEN as u64);

    /// The prices for the pieces of a text of `text_len` bytes.
    ///
    /// # Errors
    /// If that is above [`MAX_TEXT_LEN`](super::MAX_TEXT_LEN).
    pub fn new(coder: Coder, text_len: usize) -> Result<Self, Error> {
        let cost = Cost::new(Measure::Learning { gain_log: coder.gain_log() }, 0);
        let learning = Pricer::new(&cost, text_len).map_err(|_| Error::TooLong(text_len))?;
        Ok(Self { coder, length_field: Bits::whole(length_width(text_len).into()), learning })
    }

    /// The price of `piece`, in about the time that counting its bytes by context takes.
    pub fn of(&self, piece: &[u8]) -> Bits {
        let (leading, rest) = piece.split_at(self.coder.order().min(piece.len()));
        let contexts = Histogram::per_context(leading, rest);
        self.length_field
            + Bits::whole(8) * leading.len()
            + contexts.map(|histogram| self.of_context(&histogram)).sum()
    }

    /// The price at order 0 of a piece with these counts of each byte, in O(σ log σ) time.
    pub fn of_counts(&self, counts: &[u32; 256]) -> Bits {
        self.length_field + self.of_context(&Histogram::from_dense(counts))
    }

    /// A monotone cost that sliding windows can follow. It is the adaptive method's very price. For
    /// the others it is the entropy, and what a table typically takes.
    pub fn estimate(&self) -> Cost {
        let (order, gain_log) = (self.coder.order(), self.coder.gain_log());
        // Bytes that follow a long context are few and scattered, so naming them costs more.
        let naming = (3 * order as u64).min(8);
        let (measure, per_piece, per_distinct) = match self.coder.method() {
            Method::Huffman => (Measure::Plain, 16, 5 + naming),
            Method::Arithmetic => (Measure::Plain, 16, 7 + naming),
            Method::Adaptive => (Measure::Learning { gain_log }, 0, 0),
        };
        let mut cost = Cost::new(measure, order);
        cost.per_piece = self.length_field + Bits::whole(per_piece);
        (cost.per_distinct, cost.per_leading) = (Bits::whole(per_distinct), Bits::whole(8));
        cost
    }

    fn of_context(&self, histogram: &Histogram) -> Bits {
        match self.coder.method() {
            _ if histogram.bytes.is_empty() => Bits::ZERO,
            Method::Adaptive => self.learning.of_counts(histogram.counts.iter().copied()),
            method => Table::new(method, histogram).price(&histogram.counts),
        }
    }
}
