//! The exact LZ77 parse, which has the fewest phrases of its form.
//!
//! Both forms take O(n) time and the memory of [`PreviousFactors`]. Every phrase copies from its
//! leftmost source, and may overlap it. [`Parse::chain_lengths`] gives the cost of reading each byte.
//!
//! ```
//! let parse = lzkit_index::lz77::triples(b"alabaralalabarda$")?;
//! assert_eq!(parse.len(), 7);
//! assert_eq!(parse.chain_summary()?.max, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use lzkit_phrase::{Parse, Phrase};

use crate::{Error, PreviousFactors};

/// Each phrase is the longest earlier match, then one explicit byte. The last byte is explicit too.
///
/// # Errors
/// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
pub fn triples(text: &[u8]) -> Result<Parse, Error> {
    parse(text, |factors, position| {
        let length = factors.length(position).min(text.len() - position - 1);
        let source = factors.leftmost_source(position, length).unwrap_or(0);
        Phrase::triple(source as u64, length as u64, text[position + length])
    })
}

/// Each phrase is the longest earlier match, or one byte that is new to the text.
///
/// # Errors
/// If the text is longer than [`MAX_TEXT_LEN`](crate::MAX_TEXT_LEN).
pub fn pairs(text: &[u8]) -> Result<Parse, Error> {
    parse(text, |factors, position| {
        let length = factors.length(position);
        match factors.leftmost_source(position, length) {
            Some(source) => Phrase::copy(source as u64, length as u64),
            None => Phrase::literal(text[position]),
        }
    })
}

fn parse(
    text: &[u8],
    phrase_at: impl Fn(&PreviousFactors, usize) -> Phrase,
) -> Result<Parse, Error> {
    let factors = PreviousFactors::new(text)?;
    let mut parse = Parse::new();
    while parse.text_len() < text.len() as u64 {
        let phrase = phrase_at(&factors, parse.text_len() as usize);
        parse.push(phrase).expect("a previous factor starts earlier");
    }
    Ok(parse)
}
