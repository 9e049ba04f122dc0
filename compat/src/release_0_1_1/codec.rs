//! The public items that release 0.1.1 added to `lzkit-codec`.

use std::fmt::Debug;
use std::ops::Range;

use lzkit_codec::{bits, integer, phrase, piece};

use crate::AutoTraits;

fn integer_error() {
    let _: integer::Error = integer::Error::Magic;
    let _: fn(u8) -> integer::Error = integer::Error::Version;
    let _ = |number: u8, parameter: u32| integer::Error::CodeNumber { number, parameter };
    let _: fn(&'static str) -> integer::Error = integer::Error::Damaged;
    let _: fn(u64) -> integer::Error = integer::Error::Memory;
}

fn integer_stream_file<'a>() {
    let _: fn(integer::Bits, &[u8], &[u8]) -> Result<Vec<u8>, integer::Error> =
        integer::StreamFile::write;
    let _: fn(&[u8]) -> bool = integer::StreamFile::has_magic;
    let _: fn(&'a [u8]) -> Result<integer::StreamFile<'a>, integer::Error> =
        integer::StreamFile::parse;
    let _: fn(&integer::StreamFile<'a>) -> integer::Bits = integer::StreamFile::code;
    let _: fn(&integer::StreamFile<'a>) -> u64 = integer::StreamFile::text_len;
    let _: fn(&integer::StreamFile<'a>) -> &'a [u8] = integer::StreamFile::stream;
    let _: fn(&integer::StreamFile<'a>) -> Result<Vec<u8>, integer::Error> =
        integer::StreamFile::decode;
}

fn integer_stream_file_traits<'a>(
    it: integer::StreamFile<'a>,
) -> impl Clone + Copy + Debug + AutoTraits {
    it
}

fn call_integer_write_phrases(
    out: &mut bits::BitWriter,
    code: integer::Bits,
    phrases: impl IntoIterator<Item = phrase::Phrase>,
) -> Result<(), integer::Error> {
    integer::write_phrases(out, code, phrases)
}

fn piece_huffword_new(
    text: &[u8],
    token_ends: impl IntoIterator<Item = usize, IntoIter: Clone>,
) -> Result<piece::Huffword, piece::Error> {
    piece::Huffword::new(text, token_ends)
}

fn piece_huffword() {
    let _: fn(&piece::Huffword) -> piece::Bits = piece::Huffword::overhead;
    let _: fn(&piece::Huffword, Range<usize>) -> piece::Bits = piece::Huffword::price;
    let _: fn(&piece::Huffword) -> piece::Cost = piece::Huffword::estimate;
    let _: fn(&piece::Huffword, &[usize]) -> Result<Vec<u8>, piece::Error> =
        piece::Huffword::encode;
}

fn piece_huffword_traits(it: piece::Huffword) -> impl Clone + Debug + Send + Sync + Unpin {
    it
}

fn piece_huffword_file<'a>() {
    let _: fn(&[u8]) -> bool = piece::HuffwordFile::has_magic;
    let _: fn(&'a [u8]) -> Result<piece::HuffwordFile<'a>, piece::Error> =
        piece::HuffwordFile::parse;
    let _: fn(&piece::HuffwordFile<'a>) -> usize = piece::HuffwordFile::text_len;
    let _: fn(&piece::HuffwordFile<'a>) -> Result<Vec<u8>, piece::Error> =
        piece::HuffwordFile::decode;
}

fn piece_huffword_file_traits<'a>(
    it: piece::HuffwordFile<'a>,
) -> impl Clone + Copy + Debug + AutoTraits {
    it
}

fn functions_and_constants() {
    let _: fn(&[u8], integer::Bits, &mut [u8]) -> Result<u64, integer::Error> =
        integer::decode_into;
}

reexports!(lzkit_codec::container from lzkit_decode::container: LATEST_VERSION);

reexports!(lzkit_codec::fast from lzkit_decode::fast: Filter);

reexports!(lzkit_codec::fast from lzkit_cost::profile: Profile, ProfileError, Step, Work);

reexports!(lzkit_codec::fast from lzkit_phrase::text: TextError);

reexports!(lzkit_codec::piece from lzkit_cost::entropy: Bits, Cost);

reexports!(lzkit_codec::piece::entropy from lzkit_cost::entropy: Bits, Cost, CounterWindows, Edge, Error, Grams, Histograms, ListWindows, MAX_ENTROPY_FACTOR, MAX_ORDER, MAX_PIECE_BITS, MAX_SYMBOLS, Measure, PricedWindows, Pricer, Reach, Symbol, Windows);
