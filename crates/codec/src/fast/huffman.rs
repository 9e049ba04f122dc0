//! Writing one Huffman-coded piece of a stream.

use lzkit_cost::huffman::code_lengths;
use lzkit_decode::fast::huffman::{Code, LENGTH_BEFORE_FIRST, MAX_LENGTH, lane_count};
use lzkit_decode::varint;

use crate::bits::BitWriter;

/// Appends a piece that holds `symbols`, of which there must be some.
pub(super) fn write(symbols: &[u8], out: &mut Vec<u8>) {
    varint::write(symbols.len() as u64, out);
    let code = best_code(symbols);
    write_code(&code, out);
    let (mut codewords, lanes) = ([(0, 0); 256], lane_count(symbols.len()));
    code.for_each_codeword(|symbol, length, word| codewords[usize::from(symbol)] = (word, length));
    let encode = |lane: usize| {
        let mut bits = BitWriter::new();
        for &symbol in symbols[lane..].iter().step_by(lanes) {
            let (codeword, length) = codewords[usize::from(symbol)];
            bits.write(codeword.into(), length.into());
        }
        bits.finish()
    };
    let lanes: Vec<_> = (0..lanes).map(encode).collect();
    lanes.iter().for_each(|lane| varint::write(lane.len() as u64, out));
    lanes.iter().for_each(|lane| out.extend_from_slice(lane));
}

fn best_code(symbols: &[u8]) -> Code {
    let mut counts = [0; 256];
    symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
    let lengths = code_lengths(&counts, MAX_LENGTH as u8).expect("11 bits serve 256 symbols");
    let code = Code::new((0..=u8::MAX).zip(lengths).filter(|&(_, length)| length > 0));
    match *code.symbols() {
        [(lone, _)] => Code::new([(lone, 0)]),
        _ => code,
    }
}

fn write_code(code: &Code, out: &mut Vec<u8>) {
    let (mut bits, mut next_symbol, mut last_length) = (BitWriter::new(), 0, LENGTH_BEFORE_FIRST);
    for &(symbol, length) in code.symbols() {
        bits.write_gamma(u32::from(symbol) + 1 - next_symbol);
        let change = i32::from(length) - i32::from(last_length);
        let zigzag = (change << 1 ^ change >> 31) as u64;
        bits.write_unary(zigzag / 2);
        bits.write(zigzag, 1);
        (next_symbol, last_length) = (u32::from(symbol) + 1, length);
    }
    out.extend(bits.finish());
}
