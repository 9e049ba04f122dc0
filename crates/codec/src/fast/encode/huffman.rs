//! Writing one Huffman-coded piece of a stream.

use lzkit_cost::huffman::code_lengths;
use lzkit_decode::fast::huffman::{Code, LANES, LENGTH_BEFORE_FIRST, MAX_LENGTH, lane_count};
use lzkit_decode::varint;
use multiversion::multiversion;

use crate::bits::BitWriter;

/// The codewords that fit one write of 56 bits.
const PER_WRITE: usize = 5;

/// Some symbols and their best code. Its size is known before it is written.
pub(super) struct Piece<'a> {
    symbols: &'a [u8],
    code: Code,
    header: Vec<u8>,
    codeword_bits: usize,
}

impl<'a> Piece<'a> {
    /// `counts` are those of `symbols`, of which there must be some.
    pub(super) fn new(symbols: &'a [u8], counts: &[u32; 256]) -> Self {
        let lengths = code_lengths(counts, MAX_LENGTH as u8).expect("11 bits serve 256 symbols");
        let mut code = Code::new((0..=u8::MAX).zip(lengths).filter(|&(_, length)| length > 0));
        if let [(lone, _)] = *code.symbols() {
            code = Code::new([(lone, 0)]);
        }
        let bits = |&(symbol, length): &(u8, u8)| {
            counts[usize::from(symbol)] as usize * usize::from(length)
        };
        let codeword_bits = code.symbols().iter().map(bits).sum();
        Self { symbols, header: header(symbols.len(), &code), code, codeword_bits }
    }

    /// The number of its symbols.
    pub(super) fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Its bytes, to within the padding of its lanes.
    pub(super) fn size(&self) -> usize {
        let lanes = lane_count(self.symbols.len());
        let lane_bytes = self.codeword_bits.div_ceil(8 * lanes);
        self.header.len() + lanes * (lane_bytes + lane_bytes.max(1).ilog2() as usize / 7 + 1)
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        let mut codewords = Codewords { words: [0; 256], lengths: [0; 256] };
        self.code.for_each_codeword(|symbol, length, word| {
            codewords.words[usize::from(symbol)] = word.into();
            codewords.lengths[usize::from(symbol)] = length.into();
        });
        out.extend_from_slice(&self.header);
        let lanes = lane_count(self.symbols.len());
        // Each lane may end in a byte of padding, and the last write is a whole word.
        let mut bytes = vec![0; self.codeword_bits / 8 + lanes + 8];
        let mut end = 0;
        for lane in 0..lanes {
            let len = write_lane(&codewords, self.symbols, lane, &mut bytes[end..]);
            varint::write(len as u64, out);
            end += len;
        }
        out.extend_from_slice(&bytes[..end]);
    }
}

struct Codewords {
    words: [u32; 256],
    lengths: [u32; 256],
}

/// Writes the codewords of one lane of `symbols` at the start of `out`, and returns their bytes.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn write_lane(codewords: &Codewords, symbols: &[u8], lane: usize, out: &mut [u8]) -> usize {
    let (mut pending, mut pending_bits, mut len) = (0u64, 0, 0);
    let mut write = |symbols: &[u8]| {
        for &symbol in symbols {
            pending |= u64::from(codewords.words[usize::from(symbol)]) << (pending_bits % 64);
            pending_bits += codewords.lengths[usize::from(symbol)];
        }
        out[len..len + 8].copy_from_slice(&pending.to_le_bytes());
        len += pending_bits as usize / 8;
        pending >>= pending_bits & 56;
        pending_bits %= 8;
    };
    let lanes = lane_count(symbols.len());
    let (rounds, rest) = if lanes == LANES {
        symbols.as_chunks::<{ LANES * PER_WRITE }>()
    } else {
        (&[][..], symbols)
    };
    for round in rounds {
        write(&std::array::from_fn::<u8, PER_WRITE, _>(|at| round[at * LANES + lane % LANES]));
    }
    rest.iter().skip(lane).step_by(lanes).for_each(|&symbol| write(&[symbol]));
    len + usize::from(pending_bits > 0)
}

/// The number of symbols, and then the code.
fn header(symbols: usize, code: &Code) -> Vec<u8> {
    let mut out = Vec::new();
    varint::write(symbols as u64, &mut out);
    with_code(out, code)
}

/// Appends the description of `code`.
pub(super) fn with_code(out: Vec<u8>, code: &Code) -> Vec<u8> {
    let (mut bits, mut next_symbol, mut last_length) =
        (BitWriter::after(out), 0, LENGTH_BEFORE_FIRST);
    for &(symbol, length) in code.symbols() {
        bits.write_gamma(u32::from(symbol) + 1 - next_symbol);
        let change = i32::from(length) - i32::from(last_length);
        let zigzag = (change << 1 ^ change >> 31) as u64;
        bits.write_unary(zigzag / 2);
        bits.write(zigzag, 1);
        (next_symbol, last_length) = (u32::from(symbol) + 1, length);
    }
    bits.finish()
}
