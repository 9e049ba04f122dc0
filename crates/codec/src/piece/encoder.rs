use constriction::UnwrapInfallible;
use constriction::stream::Encode;
use constriction::stream::queue::RangeEncoder;

use super::coder::length_width;
use super::contexts::Contexts;
use super::counts::{Counts, Histogram};
use super::interval::Interval;
use super::table::{Code, Table};
use super::{Coder, Error, MAX_TEXT_LEN, Method, check_ends, file};
use crate::bits::BitWriter;

impl Coder {
    /// The piece file of `text`, cut so that the pieces end at the offsets `ends`.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_TEXT_LEN`], or `ends` does not rise strictly to its length.
    pub fn encode(self, text: &[u8], ends: &[usize]) -> Result<Vec<u8>, Error> {
        if text.len() > MAX_TEXT_LEN {
            return Err(Error::TooLong(text.len()));
        }
        check_ends(ends.iter().copied(), text.len())?;
        let mut encoder =
            Encoder { coder: self, bits: BitWriter::new(), range: RangeEncoder::new() };
        let mut start = 0;
        for &end in ends {
            encoder.bits.write((end - start - 1) as u64, length_width(text.len()));
            encoder.piece(&text[start..end]);
            start = end;
        }
        let words = encoder.range.into_compressed().unwrap_infallible();
        Ok(file::write(self, text, &words, &encoder.bits.finish()))
    }
}

struct Encoder {
    coder: Coder,
    bits: BitWriter,
    /// With a state of 64 bits, rounding would lose a few hundredths of a bit for each byte.
    range: RangeEncoder<u32, u128>,
}

impl Encoder {
    fn piece(&mut self, piece: &[u8]) {
        let (leading, rest) = piece.split_at(self.coder.order().min(piece.len()));
        leading.iter().for_each(|&byte| self.bits.write(byte.into(), 8));
        match self.coder.method() {
            Method::Adaptive => self.adaptively(leading, rest),
            method => self.with_stored_tables(method, leading, rest),
        }
    }

    fn adaptively(&mut self, leading: &[u8], rest: &[u8]) {
        let mut contexts = Contexts::after(leading);
        for &byte in rest {
            let counts = contexts.model(Counts::default);
            self.encode_interval(counts.interval(byte, self.coder.gain_log()));
            counts.add(byte);
            contexts.advance(byte);
        }
    }

    /// Each table is written where its context is first used, which saves naming the context.
    fn with_stored_tables(&mut self, method: Method, leading: &[u8], rest: &[u8]) {
        let mut histograms = Histogram::per_context(leading, rest);
        let mut contexts = Contexts::after(leading);
        for &byte in rest {
            let code = contexts.model(|| {
                let table = Table::new(method, &histograms.next().expect("each context has one"));
                table.write(|value, width| self.bits.write(value, width));
                let mut code = table.code();
                if let Code::Intervals(intervals) = &mut code {
                    intervals.sort_unstable_by_key(|interval| interval.byte);
                }
                code
            });
            if let Code::Intervals(intervals) = code {
                let interval = intervals[intervals.partition_point(|other| other.byte < byte)];
                if method == Method::Huffman {
                    self.bits.write(interval.start.reverse_bits().into(), interval.codeword_len());
                } else {
                    self.encode_interval(interval);
                }
            }
            contexts.advance(byte);
        }
    }

    #[inline]
    fn encode_interval(&mut self, interval: Interval) {
        self.range.encode_symbol((), interval).expect("no interval is empty");
    }
}
