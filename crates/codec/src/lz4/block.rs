//! The block format.

use lzkit_cost::sequence::{STRIDE, Shape};
use lzkit_cost::token::Token;

/// The tokens that LZ4 can write, with the rules for the end of a block. The windows are those
/// that [`prices`](super::prices) tells apart.
pub const SHAPE: Shape = Shape {
    windows: &[32..=u16::MAX as u32, 16..=31, 1..=15],
    shortest_copy: 4,
    final_literals: 5,
    final_margin: 12,
};

/// A count in half of a token's first byte. At this value more bytes follow.
pub(super) const FULL_NIBBLE: u32 = 15;

/// A list of tokens that is no LZ4 parse of its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("LZ4 cannot write the parse of the text from byte {position}")]
#[non_exhaustive]
pub struct UnwritableParse {
    /// Where the first such token starts, or where the tokens stop short.
    pub position: usize,
}

/// The block that `tokens` make of `text`, in time linear in its size.
///
/// # Errors
///
/// Unless the tokens cover the text exactly, keep to the [`SHAPE`], copy only what matches, and end
/// with the only one that has no copy.
pub fn encode(text: &[u8], tokens: &[Token]) -> Result<Vec<u8>, UnwritableParse> {
    let mut block = Vec::new();
    let mut position = 0;
    for (index, token) in tokens.iter().enumerate() {
        let is_last = index + 1 == tokens.len();
        let start = position + token.literals as usize;
        if is_last && token.length == 0 && start == text.len() {
            push_literals(&text[position..], 0, &mut block);
            return Ok(block);
        }
        if !can_copy(text, start, token) {
            break;
        }
        let extra = token.length - SHAPE.shortest_copy;
        push_literals(&text[position..start], extra.min(FULL_NIBBLE) as u8, &mut block);
        block.extend((token.distance as u16).to_le_bytes());
        push_rest_of_count(extra as usize, &mut block);
        position += token.span();
    }
    Err(UnwritableParse { position })
}

/// The bytes that `token` takes in a block.
pub fn encoded_len(token: &Token) -> usize {
    let rest =
        |count: u32| count.checked_sub(FULL_NIBBLE).map_or(0, |rest| 1 + rest / STRIDE) as usize;
    let copy = if token.length == 0 {
        0
    } else {
        2 + rest(token.length.saturating_sub(SHAPE.shortest_copy))
    };
    1 + rest(token.literals) + token.literals as usize + copy
}

fn can_copy(text: &[u8], start: usize, token: &Token) -> bool {
    let (end, distance) = (start + token.length as usize, token.distance as usize);
    token.length >= SHAPE.shortest_copy
        && start + SHAPE.final_margin as usize <= text.len()
        && end + SHAPE.final_literals as usize <= text.len()
        && (1..=start.min(u16::MAX.into())).contains(&distance)
        && text[start..end] == text[start - distance..end - distance]
}

fn push_literals(literals: &[u8], length_nibble: u8, block: &mut Vec<u8>) {
    block.push((literals.len().min(FULL_NIBBLE as usize) as u8) << 4 | length_nibble);
    push_rest_of_count(literals.len(), block);
    block.extend_from_slice(literals);
}

fn push_rest_of_count(count: usize, block: &mut Vec<u8>) {
    if let Some(rest) = count.checked_sub(FULL_NIBBLE as usize) {
        block.resize(block.len() + rest / STRIDE as usize, u8::MAX);
        block.push((rest % STRIDE as usize) as u8);
    }
}

/// The tokens of a `block`, or `None` if it stops within one. Their copies are not checked.
pub fn tokens(mut block: &[u8]) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    loop {
        let nibbles = u32::from(*block.split_off_first()?);
        let literals = read_count(nibbles >> 4, &mut block)?;
        block.split_off(..literals as usize)?;
        if block.is_empty() {
            tokens.push(Token { literals, ..Token::default() });
            return Some(tokens);
        }
        let distance = u16::from_le_bytes(block.split_off(..2)?.try_into().ok()?).into();
        let extra = read_count(nibbles & FULL_NIBBLE, &mut block)?;
        tokens.push(Token { literals, length: extra.checked_add(SHAPE.shortest_copy)?, distance });
    }
}

fn read_count(nibble: u32, block: &mut &[u8]) -> Option<u32> {
    let (mut count, mut goes_on) = (nibble, nibble == FULL_NIBBLE);
    while goes_on {
        let more = u32::from(*block.split_off_first()?);
        (count, goes_on) = (count.checked_add(more)?, more == STRIDE);
    }
    Some(count)
}
