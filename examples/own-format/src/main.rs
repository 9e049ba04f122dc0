//! Optimises a toy format for size and decode time, by telling lzkit's parser what its tokens cost.
//!
//! ```sh
//! cargo run --release -- FILE
//! ```
//!
//! A token is a number of literals, those bytes, a match length and an offset. Numbers take a byte
//! for every 7 bits, and offset 0 repeats the last one. The last token ends after its literals.

use std::error::Error;
use std::time::Instant;
use std::{env, fs};

use lzkit_bicriteria::token::{BIT, Lambda, OffsetCode, Price, SHORT_MATCH, Token, TokenPrices};
use lzkit_bicriteria::tuned;

const BYTE: Price = 8 * BIT;
/// The window is 1 MiB.
const OFFSET_BITS: u32 = 20;
/// The decoder's time model: so much for each token, and more for a source that has left the cache.
const TOKEN_PICOSECONDS: u64 = 10_000;
const FAR_PICOSECONDS: u64 = 3_000;
const FAR: u32 = 32 << 10;

/// Bits + λ·time.
struct Prices {
    token: Price,
    far: Price,
    short_lengths: [Price; SHORT_MATCH + 1],
}

impl Prices {
    fn new(lambda: Lambda) -> Self {
        Self {
            token: lambda.price(TOKEN_PICOSECONDS) as Price,
            far: lambda.price(FAR_PICOSECONDS) as Price,
            short_lengths: std::array::from_fn(number_price),
        }
    }
}

impl TokenPrices for Prices {
    const REPEATS: usize = 1;
    const JOINT: bool = false;

    fn prune_margin(&self) -> Price {
        BYTE
    }

    fn literal(&self, _: u8) -> Price {
        BYTE
    }

    fn run(&self, literals: usize) -> Price {
        number_price(literals)
    }

    fn base(&self, literals: usize, code: OffsetCode, offset: u32) -> Price {
        let written = if code == OffsetCode::repeat(0) { 0 } else { offset };
        let time = self.token + if written >= FAR { self.far } else { 0 };
        self.run(literals) + number_price(written as usize) + time
    }

    fn short_lengths(&self, _: usize, _: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        &self.short_lengths
    }

    fn long_length(&self, _: usize, _: OffsetCode, length: usize, _: u32) -> Price {
        number_price(length)
    }
}

fn number_price(number: usize) -> Price {
    (number.max(1).ilog2() / 7 + 1) * BYTE
}

fn write_number(mut number: u32, out: &mut Vec<u8>) {
    while number >= 128 {
        out.push(number as u8 | 128);
        number >>= 7;
    }
    out.push(number as u8);
}

fn read_number(bytes: &mut &[u8]) -> Option<usize> {
    let digits = bytes.split_off(..=bytes.iter().position(|&byte| byte < 128)?)?;
    Some(digits.iter().rfold(0, |number, &byte| number << 7 | usize::from(byte % 128)))
}

fn encode(text: &[u8], tokens: &[Token]) -> Vec<u8> {
    let (mut out, mut position, mut last_offset) = (Vec::new(), 0, 1);
    for token in tokens {
        write_number(token.literals, &mut out);
        out.extend_from_slice(&text[position..][..token.literals as usize]);
        if token.length > 0 {
            write_number(token.length, &mut out);
            write_number(if token.distance == last_offset { 0 } else { token.distance }, &mut out);
        }
        (position, last_offset) = (position + token.span(), token.distance);
    }
    out
}

fn decode(mut bytes: &[u8], out: &mut Vec<u8>) -> Option<()> {
    let mut offset = 1;
    while let Some(literals) = read_number(&mut bytes) {
        out.extend_from_slice(bytes.split_off(..literals)?);
        let Some(length) = read_number(&mut bytes) else { break };
        offset = Some(read_number(&mut bytes)?).filter(|&it| it > 0).unwrap_or(offset);
        let (source, end) = (out.len().checked_sub(offset)?, out.len() + length);
        while out.len() < end {
            out.extend_from_within(source..out.len().min(source + end - out.len()));
        }
    }
    Some(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = fs::read(env::args_os().nth(1).ok_or("name a file")?)?;
    let mut decoded = text.clone();
    println!("{:>7} {:>10} {:>10} {:>12}", "bits/ns", "bytes", "tokens", "decode MB/s");
    for bits in [0, 1, 4, 16] {
        let tokens = tuned::parse(&text, OFFSET_BITS, &Prices::new(Lambda::new(bits, 1000)))?;
        let encoded = encode(&text, &tokens);
        decoded.clear();
        let start = Instant::now();
        decode(&encoded, &mut decoded).ok_or("the tokens are not valid")?;
        let speed = text.len() as f64 / start.elapsed().as_secs_f64() / 1e6;
        assert!(decoded == text);
        println!("{bits:7} {:10} {:10} {speed:12.0}", encoded.len(), tokens.len());
    }
    Ok(())
}
