//! The public items of `lzkit-phrase`.

use std::borrow::Cow;
use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;

use lzkit_phrase::{ChainSummary, Error, Parse, Phrase, PhraseError, text};

use crate::AutoTraits;

fn text_error() {
    let _ = |line: usize| text::TextError::InvalidUtf8 { line };
    let _: text::TextError = text::TextError::InvalidUtf16;
    let _: text::TextError = text::TextError::Utf32;
}

fn text_error_traits(
    it: text::TextError,
) -> impl Clone + Debug + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn chain_summary() {
    let _: fn(ChainSummary) -> u32 = |it| it.max;
    let _: fn(ChainSummary) -> f64 = |it| it.mean;
}

fn chain_summary_traits(
    it: ChainSummary,
) -> impl Clone + Copy + Debug + Default + PartialEq + AutoTraits {
    it
}

fn error() {
    let _ = |index: usize, cause: PhraseError| Error::Phrase { index, cause };
    let _ = |text_len: u64| Error::OutOfMemory { text_len };
    let _: fn(text::TextError) -> Error = Error::Text;
    let _ = |found: String| Error::MissingHeader { found };
    let _ = |line: usize, cause: String| Error::Line { line, cause };
    let _: fn(String) -> Error = Error::Damaged;
    let _ = |found: u64, supported: u64| Error::Version { found, supported };
}

fn error_traits(
    it: Error,
) -> impl Clone + Debug + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn phrase_error() {
    let _: PhraseError = PhraseError::Empty;
    let _ = |from: u64, position: u64| PhraseError::SourceNotEarlier { from, position };
    let _: PhraseError = PhraseError::TextTooLong;
}

fn phrase_error_traits(
    it: PhraseError,
) -> impl Clone + Debug + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn parse() {
    let _: fn(&Parse) -> Result<Vec<u32>, Error> = Parse::chain_lengths;
    let _: fn(&Parse) -> Result<ChainSummary, Error> = Parse::chain_summary;
    let _: fn(&[u8]) -> Result<Parse, Error> = Parse::from_tsv;
    let _: fn(Vec<Phrase>) -> Result<Parse, Error> = Parse::from_phrases;
    let _: fn(&mut Parse, Phrase) -> Result<(), Error> = Parse::push;
    let _: fn(&Parse) -> &[Phrase] = Parse::phrases;
    let _: fn(Parse) -> Vec<Phrase> = Parse::into_phrases;
    let _: fn(&Parse) -> usize = Parse::len;
    let _: fn(&Parse) -> bool = Parse::is_empty;
    let _: fn(&Parse) -> u64 = Parse::text_len;
    let _: fn(&Parse) -> Result<Vec<u8>, Error> = Parse::replay;
    let _: fn(&[u8]) -> Result<Parse, Error> = Parse::from_msgpack;
    let _: fn(&[u8]) -> Result<Parse, Error> = Parse::load;
}

fn parse_write_tsv(it: &Parse, out: impl io::Write) -> io::Result<()> {
    Parse::write_tsv(it, out)
}

const fn parse_new() -> Parse {
    Parse::new()
}

fn parse_positioned(it: &Parse) -> impl Iterator<Item = (u64, Phrase)> + '_ {
    Parse::positioned(it)
}

fn parse_write_msgpack(it: &Parse, out: impl io::Write) -> io::Result<()> {
    Parse::write_msgpack(it, out)
}

fn parse_traits(
    it: Parse,
) -> impl Clone + Debug + Default + PartialEq + Eq + serde::Serialize + AutoTraits {
    it
}

fn parse_is_deserialize<'de>(it: Parse) -> impl serde::Deserialize<'de> {
    it
}

fn phrase() {
    let _ = |source: u64, length: u64, byte: Option<u8>| Phrase { source, length, byte };
}

const fn phrase_literal(byte: u8) -> Phrase {
    Phrase::literal(byte)
}

const fn phrase_copy(source: u64, length: u64) -> Phrase {
    Phrase::copy(source, length)
}

const fn phrase_triple(source: u64, length: u64, byte: u8) -> Phrase {
    Phrase::triple(source, length, byte)
}

const fn phrase_span(it: &Phrase) -> u64 {
    Phrase::span(it)
}

fn phrase_traits(
    it: Phrase,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash + serde::Serialize + AutoTraits {
    it
}

fn phrase_is_deserialize<'de>(it: Phrase) -> impl serde::Deserialize<'de> {
    it
}

fn functions() {
    let _: fn(&[u8]) -> Result<Cow<'_, str>, text::TextError> = text::decode;
}
