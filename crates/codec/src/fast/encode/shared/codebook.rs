//! A dictionary's tables, as a writer sees them.

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, Price, Rates};
use lzkit_decode::Dictionary;
use lzkit_decode::fast::huffman::{Code, MAX_LENGTH};
use lzkit_decode::fast::shape::Shape;
use lzkit_decode::fast::shared::{MAX_CODES, STREAMS};

use crate::bits::BitWriter;
use crate::fast::encode::histogram::BytePrices;

/// The number of each stream's code, or 0 if it is plain.
pub(super) type Numbers = [u8; STREAMS];

/// The codes that our trainer fits to all its samples, for each layout. They have every symbol, and
/// give a block its first prices. Any other order of codes would only make those prices worse.
pub(super) const DENSE_CODES: Numbers = [1, 1, 1, 1];
pub(super) const PACKED_CODES: Numbers = [2, 1, 2, 0];

/// In place of the length of a codeword that a code lacks. It saturates any sum.
const MISSING: u16 = u16::MAX;

/// The price of a symbol that a code lacks. It is high, since using it forces another code.
const MISSING_PRICE: Price = 16 * BIT;

/// The shapes and the codes of a trained dictionary.
pub struct Codebook {
    pub(super) shapes: Vec<Shape>,
    pub(super) streams: [StreamCodes; STREAMS],
}

impl Codebook {
    /// That of `dictionary`, unless it is all content.
    pub fn of(dictionary: &Dictionary) -> Option<Self> {
        dictionary.prepared().tables().map(|tables| Self::new(tables.shapes(), tables.codes()))
    }

    pub(super) fn new(shapes: &[Shape], codes: &[Vec<Code>; STREAMS]) -> Self {
        Self { shapes: shapes.to_vec(), streams: codes.each_ref().map(|it| StreamCodes::new(it)) }
    }

    /// The prices in each stream under these codes, or as it is if its code would not pay.
    pub(super) fn prices(&self, rates: &Rates, numbers: Numbers) -> [BytePrices; STREAMS] {
        std::array::from_fn(|index| self.streams[index].prices(rates, numbers[index]))
    }

    pub(super) fn mean_literal_price(&self, rates: &Rates) -> Price {
        self.streams[1].mean_price(rates, DENSE_CODES[1]).clamp(BIT, 8 * BIT)
    }
}

/// The codes of one stream.
pub(super) struct StreamCodes {
    /// By symbol and code number, so that one vector addition prices a symbol under every code.
    lengths: Box<[[u16; MAX_CODES + 1]; 256]>,
    /// By code number less one, and symbol: the codeword above its length.
    codewords: Vec<[(u16, u8); 256]>,
}

impl StreamCodes {
    fn new(codes: &[Code]) -> Self {
        let mut lengths = Box::new([[MISSING; _]; _]);
        lengths.iter_mut().for_each(|by_number| by_number[0] = 8);
        let mut codewords = vec![[(0, 0); 256]; codes.len()];
        for (index, code) in codes.iter().enumerate() {
            code.for_each_codeword(|symbol, length, word| {
                lengths[usize::from(symbol)][index + 1] = length.into();
                codewords[index][usize::from(symbol)] = (word, length);
            });
        }
        Self { lengths, codewords }
    }

    /// The number of the code that takes the fewest bits for `stream`, if each has an `overhead`.
    pub(super) fn cheapest(&self, stream: &[u8], overhead: u32) -> u8 {
        let mut totals = [overhead; MAX_CODES + 1];
        totals[0] = 0;
        // So many codewords cannot saturate a sum.
        for symbols in stream.chunks(usize::from(MISSING) / (MAX_LENGTH + 1)) {
            let mut sums = wide::u16x16::ZERO;
            for &symbol in symbols {
                sums = sums.saturating_add(self.lengths[usize::from(symbol)].into());
            }
            for (total, sum) in totals.iter_mut().zip(sums.to_array()) {
                *total = total.saturating_add(if sum == MISSING { u32::MAX } else { sum.into() });
            }
        }
        (0..=self.codewords.len() as u8).min_by_key(|&it| totals[usize::from(it)]).unwrap_or(0)
    }

    /// Appends `stream` to the `lanes`, in a code that has all its symbols.
    pub(super) fn write(&self, number: u8, stream: &[u8], lanes: &mut [BitWriter]) {
        /// The codewords that fit one write of 56 bits.
        const PER_WRITE: usize = 5;
        let (codewords, count) = (&self.codewords[usize::from(number) - 1], lanes.len());
        for (first, lane) in lanes.iter_mut().enumerate() {
            for start in (first..stream.len()).step_by(count * PER_WRITE) {
                let (mut word, mut width) = (0, 0);
                for &symbol in (0..PER_WRITE).map_while(|at| stream.get(start + at * count)) {
                    let (codeword, length) = codewords[usize::from(symbol)];
                    word |= u64::from(codeword) << width;
                    width += u32::from(length);
                }
                lane.write(word, width);
            }
        }
    }

    fn prices(&self, rates: &Rates, number: u8) -> BytePrices {
        if self.mean_price(rates, number) >= 8 * BIT {
            return BytePrices::RAW;
        }
        let time = rates.price(Step::HuffmanByte, 1);
        BytePrices(self.lengths.each_ref().map(|lengths| match lengths[usize::from(number)] {
            MISSING => MISSING_PRICE + time,
            length => Price::from(length) * BIT + time,
        }))
    }

    /// The price of a symbol and its time, in a stream that the code is ideal for.
    fn mean_price(&self, rates: &Rates, number: u8) -> Price {
        let code = usize::from(number).checked_sub(1).and_then(|index| self.codewords.get(index));
        let Some(code) = code else { return 8 * BIT };
        let weighted = code.iter().map(|&(_, length)| Price::from(length) << MAX_LENGTH >> length);
        ((weighted.sum::<Price>() * BIT) >> MAX_LENGTH) + rates.price(Step::HuffmanByte, 1)
    }
}
