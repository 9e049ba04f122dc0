//! The stored model of one context: which bytes follow it, and a level for each.

use lzkit_cost::entropy::Bits;
use lzkit_cost::huffman::{MAX_LENGTH, code_lengths};

use super::counts::Histogram;
use super::interval::{Interval, PRECISION, Scale};
use super::{Error, Method};
use crate::bits::BitReader;

/// The root of a count has at most this many binary digits.
const MAX_ROOT_WIDTH: u32 = 17;
const BAD_TABLE: Error = Error::Damaged("a table is not valid");

pub(super) struct Table {
    is_huffman: bool,
    /// Ascending, and at least one.
    bytes: Vec<u8>,
    /// Each byte's codeword length, or the root of its count. A count is known only to about its
    /// root, so more digits would cost more than they save. Empty if there is one byte.
    levels: Vec<u32>,
}

impl Table {
    /// The table for a histogram that is not empty.
    pub(super) fn new(method: Method, Histogram { bytes, counts }: &Histogram) -> Self {
        let is_huffman = method == Method::Huffman;
        let levels = if bytes.len() == 1 {
            Vec::new()
        } else if is_huffman {
            let lengths = code_lengths(counts, MAX_LENGTH).expect("256 codewords fit");
            lengths.into_iter().map(u32::from).collect()
        } else {
            // A root in double precision is exact enough to round alike on every machine.
            counts.iter().map(|&count| (f64::from(count).sqrt() + 0.5) as u32).collect()
        };
        Self { is_huffman, bytes: bytes.clone(), levels }
    }

    /// The size of the table, and of the bytes with the `counts` that it was made for.
    pub(super) fn price(&self, counts: &[u32]) -> Bits {
        let mut bits = 0;
        self.write(|_, width| bits += u64::from(width));
        if self.is_huffman || self.levels.is_empty() {
            let sizes = counts.iter().zip(&self.levels).map(|(&c, &l)| u64::from(c) * u64::from(l));
            return Bits::whole(bits + sizes.sum::<u64>());
        }
        let size = |(interval, &count): (Interval, &u32)| {
            let log_width = Bits::log2(interval.width.get().into());
            Bits::from_raw(Bits::whole(PRECISION as u64).raw() - log_width.raw()) * count as usize
        };
        Bits::whole(bits) + self.shares().zip(counts).map(size).sum()
    }

    /// The only byte, which takes no bits, or else the intervals by ascending start.
    pub(super) fn code(&self) -> Code {
        if self.levels.is_empty() {
            return Code::Only(self.bytes[0]);
        }
        if !self.is_huffman {
            return Code::Intervals(self.shares().collect());
        }
        let mut by_length: Vec<(u32, u8)> =
            self.levels.iter().copied().zip(self.bytes.iter().copied()).collect();
        by_length.sort_unstable();
        let mut end = 0;
        let next = |(length, byte)| {
            let start = end;
            end += codeword_width(length);
            Interval::new(byte, start, end)
        };
        Code::Intervals(by_length.into_iter().map(next).collect())
    }

    fn shares(&self) -> impl Iterator<Item = Interval> {
        let weights = self.levels.iter().map(|&root| u64::from(root).pow(2));
        let (scale, mut end) = (Scale::new(weights.clone().sum()), 0);
        self.bytes.iter().zip(weights).map(move |(&byte, weight)| {
            end += weight;
            scale.interval(byte, end - weight..end)
        })
    }

    /// Gives `put` each field's value and width.
    pub(super) fn write(&self, mut put: impl FnMut(u64, u32)) {
        let runs = || self.bytes.chunk_by(|&byte, &next| byte + 1 == next);
        put_gamma(runs().count() as u32, &mut put);
        let mut after_last = 0;
        for run in runs() {
            let first = u32::from(run[0]) + 1;
            put_gamma(first - after_last, &mut put);
            put_gamma(run.len() as u32, &mut put);
            after_last = first + run.len() as u32;
        }
        let mut last = 0;
        for &level in &self.levels {
            let size = if self.is_huffman { level } else { level.ilog2() + 1 };
            put_gamma(
                if size > last { 2 * (size - last) } else { 2 * (last - size) + 1 },
                &mut put,
            );
            if !self.is_huffman {
                put(level.into(), size - 1);
            }
            last = size;
        }
    }

    pub(super) fn read(method: Method, reader: &mut BitReader) -> Result<Self, Error> {
        let (mut bytes, mut after_last) = (Vec::new(), 0);
        for _ in 0..read_gamma(reader)? {
            let first = after_last + read_gamma(reader)?;
            after_last = first + read_gamma(reader)?;
            if after_last > 257 {
                return Err(BAD_TABLE);
            }
            bytes.extend((first..after_last).map(|number| (number - 1) as u8));
        }
        let is_huffman = method == Method::Huffman;
        let max_size = if is_huffman { MAX_LENGTH.into() } else { MAX_ROOT_WIDTH };
        let (mut levels, mut size) = (Vec::new(), 0u32);
        while bytes.len() > 1 && levels.len() < bytes.len() {
            let change = read_gamma(reader)?;
            size =
                if change % 2 == 0 { size + change / 2 } else { size.saturating_sub(change / 2) };
            if !(1..=max_size).contains(&size) {
                return Err(BAD_TABLE);
            }
            levels.push(if is_huffman { size } else { read_after_one(reader, size - 1)? });
        }
        let covered = || levels.iter().map(|&length| codeword_width(length)).sum::<u64>();
        if is_huffman && !levels.is_empty() && covered() != 1 << PRECISION {
            return Err(BAD_TABLE);
        }
        Ok(Self { is_huffman, bytes, levels })
    }
}

/// What a [`Table`] makes of the bytes.
pub(super) enum Code {
    Only(u8),
    Intervals(Vec<Interval>),
}

fn codeword_width(length: u32) -> u64 {
    1 << (PRECISION as u32 - length)
}

/// Elias's γ code of a positive `value`, as one field.
#[inline]
fn put_gamma(value: u32, put: &mut impl FnMut(u64, u32)) {
    let digits = value.ilog2();
    put((u64::from(value) << 1 | 1) << digits, 2 * digits + 1);
}

/// No field of a table exceeds 256.
fn read_gamma(reader: &mut BitReader) -> Result<u32, Error> {
    match reader.read_unary()? {
        digits @ 0..=8 => read_after_one(reader, digits as u32),
        _ => Err(BAD_TABLE),
    }
}

/// A number whose leading one is implied.
fn read_after_one(reader: &mut BitReader, digits: u32) -> Result<u32, Error> {
    Ok(1 << digits | reader.read(digits)? as u32)
}
