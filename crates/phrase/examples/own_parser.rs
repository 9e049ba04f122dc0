//! Checks, measures and prints the parse of a parser of your own: here, LZ77 by brute force.

use std::error::Error;
use std::io;

use lzkit_phrase::{Parse, Phrase};

fn main() -> Result<(), Box<dyn Error>> {
    let text = b"alabaralalabarda$";
    let mut parse = Parse::new();
    while let start = parse.text_len() as usize
        && start < text.len()
    {
        let wanted = &text[start..text.len() - 1];
        let matched =
            |source| wanted.iter().zip(&text[source..]).take_while(|(a, b)| a == b).count();
        let source = (0..start).rev().max_by_key(|&source| matched(source));
        let length = source.map_or(0, matched);
        parse.push(Phrase::triple(
            source.unwrap_or(0) as u64,
            length as u64,
            text[start + length],
        ))?;
    }
    assert_eq!(parse.replay()?, text);
    println!("{} phrases, with chains {:?}", parse.len(), parse.chain_lengths()?);
    Ok(parse.write_tsv(io::stdout())?)
}
