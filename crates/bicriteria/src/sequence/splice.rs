//! The path swap's join of two parses.

use lzkit_cost::sequence::Shape;
use lzkit_cost::token::Token;

/// The parse that has the tokens of `prefix` that end by `position`, and follows `suffix` from there.
///
/// Both must be parses of one text in this `shape`, and so is the result: what is left of a cut copy
/// becomes literals if the format cannot write it. Takes time linear in the tokens.
pub fn splice(prefix: &[Token], suffix: &[Token], position: usize, shape: &Shape) -> Vec<Token> {
    let text_length: usize = suffix.iter().map(Token::span).sum();
    let mut tokens = Vec::with_capacity(prefix.len().max(suffix.len()));
    let mut prefix_end = 0;
    for &token in prefix {
        if token.length == 0 || prefix_end + token.span() > position {
            break;
        }
        prefix_end += token.span();
        tokens.push(token);
    }
    let mut end = 0;
    for (index, token) in suffix.iter().enumerate() {
        end += token.span();
        let start = prefix_end.max(end - token.length as usize);
        let is_writable = start + shape.shortest_copy as usize <= end
            && start + shape.final_margin as usize <= text_length;
        if is_writable || token.length == 0 {
            let (literals, length) = ((start - prefix_end) as u32, (end - start) as u32);
            tokens.push(Token { literals, length, distance: token.distance });
            tokens.extend_from_slice(&suffix[index + 1..]);
            break;
        }
    }
    tokens
}
