//! A block's literals section (RFC 8878, 3.1.1.3.1).

use std::borrow::Cow;

use lzkit_cost::profile::Step;
use lzkit_cost::token::{BIT, Rates};

use super::huffman::{Code, MAX_LENGTH};

/// How literals are written. Each has its number in the format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum LiteralsType {
    #[default]
    Raw,
    /// All are the same byte.
    Run,
    /// Coded with a Huffman code that comes with them.
    NewCode,
    /// Coded with the last such code.
    LastCode,
}

/// The widths of a coded section's two sizes, for each size format. The first has a single stream.
pub(super) const SIZE_WIDTHS: [u32; 4] = [10, 10, 14, 18];
/// The lengths of the first three of four streams, and about their padding.
const FOUR_STREAMS_BYTES: u64 = 6 + 2;
/// A single stream decodes about this many times slower than four, which overlap.
pub(super) const SINGLE_STREAM_FACTOR: u64 = 4;
/// Under this many literals, a description is large enough that a flatter code may be smaller.
const FEW_LITERALS: usize = 16 << 10;

/// The way to write some literals that has the least bits + λ·time.
pub(super) struct LiteralsPlan<'a> {
    pub(super) kind: LiteralsType,
    pub(super) is_single_stream: bool,
    pub(super) code: Option<Cow<'a, Code>>,
    description: Vec<u8>,
}

impl<'a> LiteralsPlan<'a> {
    pub(super) const RAW: Self = Self::uncoded(LiteralsType::Raw);

    const fn uncoded(kind: LiteralsType) -> Self {
        Self { kind, is_single_stream: false, code: None, description: Vec::new() }
    }

    /// Plans literals with these `counts`, where the decoder holds the `last` code.
    pub(super) fn new(rates: &Rates, counts: &[u32; 256], last: Option<&'a Code>) -> Self {
        let len = u64::from(counts.iter().sum::<u32>());
        if len > 1 && counts.contains(&(len as u32)) {
            return Self::uncoded(LiteralsType::Run);
        }
        let time = |step, count| rates.lambda.price(rates.profile.picoseconds(step) * count);
        let bytes = |count: u64| count * 8 * u64::from(BIT);
        let (byte_time, table_time) =
            (time(Step::ZstdHuffmanByte, len), time(Step::ZstdHuffmanTable, 1));
        let single = (SINGLE_STREAM_FACTOR - 1) * byte_time;
        let is_single_stream =
            len < 1 << SIZE_WIDTHS[0] && (len < 6 || single <= bytes(FOUR_STREAMS_BYTES));
        // A coded section's header is two bytes longer.
        let streams = if is_single_stream { single } else { bytes(FOUR_STREAMS_BYTES) };
        let fixed = bytes(2) + byte_time + streams;

        let (mut best, mut least) = (Self::RAW, bytes(len));
        let mut weigh = |kind, code: Cow<'a, Code>, description: Vec<u8>, table_time| {
            let Some(bits) = code.bits(counts) else { return };
            let cost = fixed
                + table_time
                + time(Step::ZstdHuffmanBit, bits)
                + bytes(bits / 8 + 1 + description.len() as u64);
            if cost < least {
                let code = Some(code);
                (best, least) = (Self { kind, is_single_stream, code, description }, cost);
            }
        };
        if let Some(last) = last {
            weigh(LiteralsType::LastCode, Cow::Borrowed(last), Vec::new(), 0);
        }
        let (mut max_length, mut least_bits) = (MAX_LENGTH, u64::MAX);
        while fixed + table_time + len * u64::from(BIT) < bytes(len)
            && let Some(code) = Code::fit(counts, max_length)
            && let Some((description, bits)) = code.description().zip(code.bits(counts))
            && bits + 8 * (description.len() as u64) < least_bits
        {
            (max_length, least_bits) = (code.longest() - 1, bits + 8 * description.len() as u64);
            weigh(LiteralsType::NewCode, Cow::Owned(code), description, table_time);
            if len >= FEW_LITERALS as u64 {
                break;
            }
        }
        best
    }

    pub(super) fn write(&self, literals: &[u8], out: &mut Vec<u8>) {
        let (kind, len) = (self.kind as u64, literals.len() as u64);
        let Some(code) = &self.code else {
            let (header, bytes) = match len {
                ..32 => (len << 3, 1),
                32..4096 => (len << 4 | 1 << 2, 2),
                _ => (len << 4 | 3 << 2, 3),
            };
            out.extend_from_slice(&(header | kind).to_le_bytes()[..bytes]);
            let is_run = self.kind == LiteralsType::Run;
            return out.extend_from_slice(if is_run { &literals[..1] } else { literals });
        };
        // The plan codes literals only if they shrink, so their number decides the format.
        let format = match self.is_single_stream {
            true => 0,
            false => 1 + SIZE_WIDTHS[1..3].iter().filter(|&&width| len >> width > 0).count(),
        };
        let (start, width) = (out.len(), SIZE_WIDTHS[format]);
        let body = start + (4 + 2 * width as usize) / 8;
        out.resize(body, 0);
        out.extend_from_slice(&self.description);
        if self.is_single_stream {
            code.write_streams(&[literals], out);
        } else {
            let (jump_table, quarter) = (out.len(), literals.len().div_ceil(4));
            out.extend([0; 6]);
            let parts = [0, 1, 2, 3]
                .map(|it| &literals[it * quarter..literals.len().min((it + 1) * quarter)]);
            for (index, len) in code.write_streams(&parts, out).into_iter().take(3).enumerate() {
                out[jump_table + 2 * index..][..2].copy_from_slice(&(len as u16).to_le_bytes());
            }
        }
        let sizes = ((out.len() - body) as u64) << width | len;
        let header = sizes << 4 | (format as u64) << 2 | kind;
        out[start..body].copy_from_slice(&header.to_le_bytes()[..body - start]);
    }
}
