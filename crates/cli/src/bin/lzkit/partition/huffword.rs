//! Cuts for Huffword. The options count words and gaps, and the results count bytes.

use anyhow::Result;
use lzkit_codec::piece::Huffword;
use lzkit_partition::{Options, Search, Words};

use super::coded::{Coded, beside_fixed_blocks, first_grid, join_neighbours, on_grid};
use super::text::cut;

/// Pricing a piece sorts its tokens, which takes about this many nanoseconds for each.
const NANOSECONDS_PER_TOKEN: usize = 40;

pub(super) fn compress(text: &[u8], options: &Options) -> Result<Coded> {
    let words = Words::new(text);
    let length = words.symbols().len();
    let longest = length.min(options.max_piece.unwrap_or(usize::MAX));
    options.check_effort(length, longest.saturating_mul(NANOSECONDS_PER_TOKEN))?;
    let huffword = Huffword::new(text, (1..=length).map(|tokens| words.offset(tokens)))?;
    let price = |piece| huffword.price(piece);
    let ours = if options.search == Search::Exact {
        on_grid(length, options, price)?
    } else {
        let estimated = cut(words.symbols(), &huffword.estimate(), &first_grid(length, options))?;
        join_neighbours(estimated.ends, options, price)?
    };
    let encode = |ends: &[usize]| huffword.encode(ends);
    let mut coded = beside_fixed_blocks(ours, options, huffword.overhead(), price, encode)?;
    coded.partition.ends.iter_mut().for_each(|end| *end = words.offset(*end));
    Ok(coded)
}
