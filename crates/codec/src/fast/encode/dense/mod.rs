//! Writing dense sections, in which a token is a head byte and a length byte.

mod prices;

use lzkit_cost::token::{OffsetCode, RepeatOffsets, Token};
use lzkit_decode::varint;
use multiversion::multiversion;

use super::sample::matches;
use super::shared::TokenStreams;
use super::streams::{StreamWriter, push_count, push_literals};
use super::{Encoded, Text};
use crate::bits::BitWriter;
use crate::fast::section::DENSE;
use crate::fast::survey::Tally;
use crate::fast::token::{COUNTED_LITERALS, OFFSET_CODE_BITS, extra_bits};
pub(super) use prices::{Prices, Statistics, greedy_prices};

/// The repeat offsets that a dense token can name.
const REPEATS: usize = 3;

pub(super) fn write(writer: &StreamWriter, text: &Text, tokens: &[Token]) -> Encoded {
    let Streams { bits, counts, mut literals, heads, lengths, mut tally, end } =
        fill_streams(text.block, text.range.start, tokens);
    let literals = if heads.is_empty() {
        text.bytes()
    } else {
        literals.extend_from_slice(&text.block[end..]);
        &literals
    };
    let mut bytes = vec![DENSE];
    varint::write(text.range.len() as u64, &mut bytes);
    writer.write(bits, &[&counts, literals, &heads, &lengths], &mut tally, &mut bytes);
    let work = tally.dense_section(text.range.len(), text.range.end - end, heads.len());
    writer.encoded(text, bytes, &work)
}

/// The streams of `tokens`, for a shared section.
pub(super) fn streams(text: &Text, tokens: &[Token]) -> TokenStreams {
    let Streams { bits, counts, mut literals, heads, lengths, tally, end } =
        fill_streams(text.block, text.range.start, tokens);
    literals.extend_from_slice(&text.block[end..]);
    TokenStreams {
        bits,
        streams: [counts, literals, heads, lengths],
        tally,
        tail: text.range.end - end,
    }
}

#[inline(always)]
fn head(literals: usize, code: OffsetCode) -> u8 {
    (literals.min(COUNTED_LITERALS as usize) << OFFSET_CODE_BITS | code.index()) as u8
}

struct Streams {
    bits: BitWriter,
    counts: Vec<u8>,
    literals: Vec<u8>,
    heads: Vec<u8>,
    lengths: Vec<u8>,
    tally: Tally,
    /// Where the last match ends.
    end: usize,
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn fill_streams(block: &[u8], mut position: usize, tokens: &[Token]) -> Streams {
    let [mut counts, mut heads, mut lengths] = [(); 3].map(|()| Vec::with_capacity(tokens.len()));
    let mut bits = BitWriter::after(Vec::with_capacity(3 * tokens.len()));
    let mut literals =
        Vec::with_capacity(if tokens.is_empty() { 0 } else { block.len() - position });
    let (mut repeats, mut tally) = (RepeatOffsets::default(), Tally::default());
    for token in matches(tokens) {
        push_literals(block, position..position + token.literals as usize, &mut literals);
        position += token.span();
        let code = repeats.code(REPEATS, token.distance);
        repeats = repeats.after(token.distance);
        heads.push(head(token.literals as usize, code));
        bits.write(token.distance.into(), extra_bits(code.index() as u32));
        // Pushing a count and taking it back is quicker than a branch on whether there is one.
        let len = counts.len() + usize::from(token.literals >= COUNTED_LITERALS);
        push_count(token.literals.saturating_sub(COUNTED_LITERALS), &mut counts, &mut bits);
        counts.truncate(len);
        push_count(token.length - 1, &mut lengths, &mut bits);
        tally.dense_token(token, code.width() == 0);
    }
    Streams { bits, counts, literals, heads, lengths, tally, end: position }
}
