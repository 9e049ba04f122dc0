use constriction::UnwrapInfallible;
use constriction::backends::Cursor;
use constriction::stream::Decode;
use constriction::stream::queue::RangeDecoder;

use super::coder::length_width;
use super::contexts::Contexts;
use super::counts::Counts;
use super::interval::{Interval, Lookup, PRECISION};
use super::table::{Code, Table};
use super::{Coder, Error, Method};
use crate::bits::BitReader;

/// The `text_len` bytes that the two streams of a file hold.
pub(super) fn decode(
    coder: Coder,
    text_len: usize,
    words: Vec<u32>,
    bits: &[u8],
) -> Result<Vec<u8>, Error> {
    let range = RangeDecoder::from_compressed(words).unwrap_infallible();
    let mut decoder = Decoder { coder, bits: BitReader::new(bits), range, text: Vec::new() };
    while decoder.text.len() < text_len {
        let len = decoder.bits.read(length_width(text_len))? + 1;
        if len > (text_len - decoder.text.len()) as u64 {
            return Err(Error::Damaged("a piece goes past the end of the text"));
        }
        decoder.text.try_reserve(len as usize).map_err(|_| Error::Memory(text_len))?;
        decoder.piece(len as usize)?;
    }
    if decoder.bits.remaining() >= 8 {
        return Err(Error::Damaged("its bit stream goes on after the last piece"));
    }
    Ok(decoder.text)
}

struct Decoder<'a> {
    coder: Coder,
    bits: BitReader<'a>,
    range: RangeDecoder<u32, u128, Cursor<u32, Vec<u32>>>,
    text: Vec<u8>,
}

impl Decoder<'_> {
    fn piece(&mut self, len: usize) -> Result<(), Error> {
        let (start, leading) = (self.text.len(), self.coder.order().min(len));
        for _ in 0..leading {
            self.text.push(self.bits.read(8)? as u8);
        }
        match self.coder.method() {
            Method::Adaptive => {
                self.adaptively(Contexts::after(&self.text[start..]), len - leading)
            }
            _ => self.with_stored_tables(Contexts::after(&self.text[start..]), len - leading),
        }
    }

    fn adaptively(&mut self, mut contexts: Contexts<Counts>, len: usize) -> Result<(), Error> {
        let gain_log = self.coder.gain_log();
        for _ in 0..len {
            let counts = contexts.model(Counts::default);
            let byte = self.decode_interval(|point| counts.interval_at(point, gain_log))?;
            counts.add(byte);
            contexts.advance(byte);
            self.text.push(byte);
        }
        Ok(())
    }

    fn with_stored_tables(
        &mut self,
        mut contexts: Contexts<Code>,
        len: usize,
    ) -> Result<(), Error> {
        let method = self.coder.method();
        for _ in 0..len {
            let read_code = || Table::read(method, &mut self.bits).map(|table| table.code());
            let byte = match contexts.try_model(read_code)? {
                Code::Only(byte) => *byte,
                Code::Intervals(intervals) if method == Method::Huffman => {
                    let point = (self.bits.peek(PRECISION as u32) as u32).reverse_bits();
                    let interval = interval_holding(intervals, point);
                    self.bits.skip(interval.codeword_len().into())?;
                    interval.byte
                }
                Code::Intervals(intervals) => {
                    self.decode_interval(|point| interval_holding(intervals, point))?
                }
            };
            contexts.advance(byte);
            self.text.push(byte);
        }
        Ok(())
    }

    #[inline]
    fn decode_interval(&mut self, lookup: impl Fn(u32) -> Interval) -> Result<u8, Error> {
        let byte = self.range.decode_symbol(Lookup(lookup)).ok().flatten();
        byte.ok_or(Error::Damaged("its arithmetic code stands for no byte"))
    }
}

/// The last of the ascending `intervals` that starts by `point`, or else the first.
#[inline]
fn interval_holding(intervals: &[Interval], point: u32) -> Interval {
    intervals[intervals.partition_point(|interval| interval.start <= point).saturating_sub(1)]
}
