//! Fitting a dictionary's tables to samples, and writing its file.
//!
//! Prices follow from the tables, and the tables from a parse at those prices. So the samples are
//! parsed at prices that have learnt nothing, and then again at the prices that this taught.

use lzkit_cost::token::{Rates, Token, TokenPrices};
use lzkit_decode::dictionary::{MAGIC, VERSION};
use lzkit_decode::fast::shared::{MAX_CODES, STREAMS};

use super::clusters::{Stream, general_code, special_codes};
use super::{TokenStreams, own_tables, widest_offset};
use crate::fast::encode::histogram::ONE;
use crate::fast::encode::sample::Sample;
use crate::fast::encode::{Text, dense, huffman, packed};

/// The first parses see about this many bytes of the samples. They only fit one table each.
const FIRST_BYTES: usize = 192 << 10;

/// Each stream may have a special code for every so many bytes of the file, which keeps the codes to
/// about a tenth of it.
const LEN_PER_CODE: usize = 4 << 10;

/// Finds cheap tokens for samples, each as if it followed the dictionary's content.
pub trait SampleParser {
    /// Returns tokens that cover the sample with this `index` exactly.
    fn parse<P: TokenPrices>(&mut self, index: usize, prices: &P) -> Vec<Token>;
}

/// The file of a dictionary with this `content`, and with tables that suit the `samples`.
///
/// The tables of each layout are fitted at its own rates. The start of the content gives way to them,
/// so that the file has at most `max_len` bytes, which must be 2 KiB or more.
///
/// # Panics
///
/// Unless there are samples, each of 1 to [`MAX_SHARED_SIZE`](super::MAX_SHARED_SIZE) bytes, and
/// of at most 4 MiB in all.
pub fn dictionary_file(
    content: &[u8],
    max_len: usize,
    samples: &[&[u8]],
    parser: &mut impl SampleParser,
    [packed_rates, dense_rates]: [Rates; 2],
) -> Vec<u8> {
    let (packed_writer, dense_writer) =
        (own_tables(packed_rates).writer, own_tables(dense_rates).writer);
    let total: usize = samples.iter().map(|sample| sample.len()).sum();
    let few: Vec<_> = (0..samples.len()).step_by(total.div_ceil(FIRST_BYTES)).collect();
    let joined: Vec<u8> = few.iter().flat_map(|&index| samples[index]).copied().collect();
    let text = |index: usize| Text::new(samples[index], 0..samples[index].len());

    let ideal = packed::IdealPrices::new(&packed_writer, &Text::new(&joined, 0..joined.len()));
    let first = Sample::of(&joined, 0, &parse_all(parser, &few, &ideal), ONE);
    let packed = packed::Prices::fit_shared(&packed_writer, widest_offset(content.len()), &first);
    let packed_streams = transposed(
        few.iter()
            .map(|&it| packed::streams(packed.table(), &text(it), &parser.parse(it, &packed))),
    );

    let prices = dense::Statistics::of(&first).prices(&dense_writer);
    let second = Sample::of(&joined, 0, &parse_all(parser, &few, &prices), ONE);
    let prices = dense::Statistics::of(&second).prices(&dense_writer);
    let dense_streams = transposed(
        (0..samples.len()).map(|it| dense::streams(&text(it), &parser.parse(it, &prices))),
    );

    // In the order that `DENSE_CODES` and `PACKED_CODES` state.
    let mut codes = dense_streams.each_ref().map(|streams| vec![general_code(streams, 256)]);
    let shapes = packed.table().shapes();
    codes[0].push(general_code(&packed_streams[0], 256));
    codes[2].push(general_code(&packed_streams[2], shapes.len()));
    let mut tables = packed::with_shapes(Vec::new(), shapes);
    for (mut codes, streams) in codes.into_iter().zip(&dense_streams) {
        codes.extend(special_codes(streams, (MAX_CODES - codes.len()).min(max_len / LEN_PER_CODE)));
        tables.push(codes.len() as u8);
        tables = codes.iter().fold(tables, huffman::with_code);
    }

    let room = max_len.saturating_sub(MAGIC.len() + 1 + size_of::<u32>() + tables.len());
    let content = &content[content.len().saturating_sub(room)..];
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(&tables);
    checksum.update(content);
    [&MAGIC[..], &[VERSION], &checksum.finalize().to_le_bytes(), &tables, content].concat()
}

fn parse_all(
    parser: &mut impl SampleParser,
    indexes: &[usize],
    prices: &impl TokenPrices,
) -> Vec<Token> {
    indexes.iter().flat_map(|&index| parser.parse(index, prices)).collect()
}

/// For each kind of stream, that of every section.
fn transposed(sections: impl Iterator<Item = TokenStreams>) -> [Vec<Stream>; STREAMS] {
    let mut by_kind: [Vec<Stream>; STREAMS] = Default::default();
    for section in sections {
        by_kind.iter_mut().zip(&section.streams).for_each(|(all, it)| all.push(Stream::new(it)));
    }
    by_kind
}
