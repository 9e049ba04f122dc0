//! Writing packed sections, in which a token is one byte that names a shape in a table.
//!
//! A parser that knows the table makes tokens that fit it. Any other token is split into several,
//! or leaves the last bytes of its match to the next token's literals.

mod fit;
mod prices;
mod splitting;
mod table;

use lzkit_cost::token::{RepeatOffsets, SHORT_MATCH, Token, offset_width};
use lzkit_decode::fast::shape::{self, MoveWidths, Shape};
use lzkit_decode::varint;
use multiversion::multiversion;

use super::shared::TokenStreams;
use super::streams::{StreamWriter, push_count, push_literals};
use super::{Encoded, Text};
use crate::bits::BitWriter;
use crate::fast::section::PACKED;
use crate::fast::survey::Tally;
pub(super) use prices::{IdealPrices, Prices, greedy_prices};
pub(super) use table::Table;

const COUNTED: u32 = shape::COUNTED as u32;
/// The most bytes of a match that are cheaper as literals than as a token of their own.
const MAX_LEFTOVER: u32 = 1;

pub(super) fn write(
    writer: &StreamWriter,
    table: &Table,
    text: &Text,
    tokens: &[Token],
) -> Encoded {
    // The literals after the last match need no token.
    let Some(last) = tokens.iter().rposition(|token| token.length > 0) else {
        return super::dense::write(writer, text, &[]);
    };
    let Streams { bits, counts, mut literals, mut heads, mut tally, position, .. } =
        fill_streams(table, text, &tokens[..=last]);
    literals.extend_from_slice(&text.block[position..]);
    let listed = drop_unused(&table.shapes, &mut heads);

    let mut bytes = vec![PACKED];
    varint::write(text.range.len() as u64, &mut bytes);
    let mut bytes = with_shapes(bytes, &listed);
    writer.write(bits, &[&counts, &literals, &heads], &mut tally, &mut bytes);
    let work =
        tally.packed_section(text.range.len(), text.range.end - position, heads.len(), &listed);
    writer.encoded(text, bytes, &work)
}

/// The streams of `tokens`, for a shared section.
pub(super) fn streams(table: &Table, text: &Text, tokens: &[Token]) -> TokenStreams {
    let matched = tokens.iter().rposition(|token| token.length > 0).map_or(0, |last| last + 1);
    let Streams { bits, counts, mut literals, heads, tally, position, .. } =
        fill_streams(table, text, &tokens[..matched]);
    literals.extend_from_slice(&text.block[position..]);
    let streams = [counts, literals, heads, Vec::new()];
    TokenStreams { bits, streams, tally, tail: text.range.end - position }
}

/// Returns the shapes that `heads` use, and renumbers those to match.
fn drop_unused(shapes: &[Shape], heads: &mut [u8]) -> Vec<Shape> {
    let (mut is_used, mut renumbered, mut listed) = ([false; 256], [0; 256], Vec::new());
    heads.iter().for_each(|&head| is_used[usize::from(head)] = true);
    for (head, &shape) in shapes.iter().enumerate().filter(|&(head, _)| is_used[head]) {
        renumbered[head] = listed.len() as u8;
        listed.push(shape);
    }
    heads.iter_mut().for_each(|head| *head = renumbered[usize::from(*head)]);
    listed
}

/// Appends a table of 1 to 256 ascending shapes.
pub(super) fn with_shapes(mut bytes: Vec<u8>, shapes: &[Shape]) -> Vec<u8> {
    bytes.push((shapes.len() - 1) as u8);
    let (mut bits, mut last) = (BitWriter::after(bytes), 0);
    for key in shapes.iter().map(|shape| shape.key()) {
        bits.write_gamma(key - last);
        last = key;
    }
    bits.finish()
}

struct Streams<'a> {
    table: &'a Table,
    bits: BitWriter,
    counts: Vec<u8>,
    literals: Vec<u8>,
    heads: Vec<u8>,
    tally: Tally,
    /// Where the last token ends.
    position: usize,
    last_offset: u32,
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn fill_streams<'a>(table: &'a Table, text: &Text, tokens: &[Token]) -> Streams<'a> {
    let mut streams = Streams {
        table,
        bits: BitWriter::after(Vec::with_capacity(3 * tokens.len())),
        counts: Vec::new(),
        literals: Vec::with_capacity(text.range.len()),
        heads: Vec::with_capacity(2 * tokens.len()),
        tally: Tally::default(),
        position: text.range.start,
        last_offset: RepeatOffsets::default().0[0],
    };
    let mut leftover = 0;
    for token in tokens {
        let token = Token { literals: token.literals + std::mem::take(&mut leftover), ..*token };
        let run = streams.position..streams.position + token.literals as usize;
        push_literals(text.block, run, &mut streams.literals);
        let is_short = (token.literals <= SHORT_MATCH as u32)
            & (token.length.wrapping_sub(1) < token.distance.min(SHORT_MATCH as u32));
        let width = streams.width(token.distance);
        if is_short && let Some((alone, head)) = table.heads(token.literals, width, token.length) {
            // Pushing a head and taking it back is quicker than a branch on whether there is one.
            let len = streams.heads.len() + usize::from(alone.is_some());
            streams.heads.push(alone.unwrap_or(0));
            streams.heads.truncate(len);
            streams.push_match(head, token.distance);
        } else if token.length == 0 {
            streams.push_literal_tokens(token.literals);
        } else {
            leftover = streams.push_any(token, width);
        }
        streams.position += token.span() - leftover as usize;
    }
    streams
}

impl Streams<'_> {
    /// The bits that the offset field needs.
    #[inline(always)]
    fn width(&self, offset: u32) -> usize {
        offset_width(std::hint::select_unpredictable(offset == self.last_offset, 0, offset))
    }

    /// Pushes the head and the offset field of a token with a match.
    #[inline(always)]
    fn push_match(&mut self, head: u8, offset: u32) {
        let is_repeat = offset == self.last_offset;
        let field = std::hint::select_unpredictable(is_repeat, 0, offset);
        self.heads.push(head);
        self.bits.write(field.into(), self.table.widths[usize::from(head)].into());
        self.tally.source(offset, is_repeat);
        self.last_offset = offset;
    }

    /// Pushes one token whose shape has these `literals` and this `length`, which must be there.
    #[inline(always)]
    fn push(&mut self, token: Token, literals: u32, length: u32) {
        let width = if length == 0 { 0 } else { self.width(token.distance) };
        let head = self.table.head(literals, width, length).expect("the shape was looked up");
        if length == 0 {
            self.heads.push(head);
        } else {
            self.push_match(head, token.distance);
        }
        if literals == COUNTED {
            push_count(token.literals, &mut self.counts, &mut self.bits);
        }
        if length == COUNTED {
            push_count(token.length - 1, &mut self.counts, &mut self.bits);
        }
        self.tally.packed_escape(token, literals == COUNTED || length == COUNTED);
    }

    #[inline(always)]
    fn push_literal_tokens(&mut self, mut count: u32) {
        while count > 0 {
            let piece = self.table.literals_piece(count);
            let literals = piece.unwrap_or(count);
            self.push(Token { literals, length: 0, distance: 1 }, piece.unwrap_or(COUNTED), 0);
            count -= literals;
        }
    }

    /// Pushes any token with a match, whose offset field needs `width` bits. Returns how many bytes
    /// of the match it leaves to the next token.
    #[inline(always)]
    fn push_any(&mut self, token: Token, width: usize) -> u32 {
        let (table, splitting) = (self.table, self.table.splitting);
        let MoveWidths { literals: most_literals, matches: longest } = splitting.moves;
        let has_shape = |literals, length| table.head(literals, width, length).is_some();
        let whole_moves = splitting.split(token.literals, most_literals);
        let last_literals = whole_moves.map(|(_, rest)| u32::from(rest));
        let overlaps = token.distance < token.length.min(longest.into());
        // The length in the shape of the match's first token.
        let first = match splitting.split(token.length, longest) {
            // An overlap is as slow as a count, so it takes one sooner than split.
            Some((0, length))
                if !overlaps || last_literals.is_some_and(|it| has_shape(it, length.into())) =>
            {
                length.into()
            }
            Some((1.., _)) if !overlaps && table.head(0, 0, longest.into()).is_some() => {
                longest.into()
            }
            _ => COUNTED,
        };
        if first == COUNTED && last_literals.is_none() {
            self.push(token, COUNTED, COUNTED);
            return 0;
        }
        let (literals, mut length) = match last_literals {
            Some(literals) if has_shape(literals, first) => (literals, Some(first)),
            _ if first == COUNTED => (0, None),
            _ => (0, table.match_piece(token.length, width)),
        };
        self.push_literal_tokens(token.literals - literals);
        let mut rest = Token { literals, ..token };
        loop {
            let shape_length = length.unwrap_or(COUNTED);
            let piece = if shape_length == COUNTED { rest.length } else { shape_length };
            self.push(Token { length: piece, ..rest }, rest.literals, shape_length);
            (rest.literals, rest.length) = (0, rest.length - piece);
            if rest.length <= MAX_LEFTOVER {
                return rest.length;
            }
            length = table.match_piece(rest.length, 0);
        }
    }
}
