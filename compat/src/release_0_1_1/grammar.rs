//! The public items that release 0.1.1 added to `lzkit-grammar`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};

use lzkit_grammar::{Error, FIRST_RULE, Grammar, MAX_TEXT_LEN, Replacement, Replacements, repair};

use crate::AutoTraits;

fn error() {
    let _: Error = Error::TooLong;
    let _ = |rule: usize, symbol: u32| Error::UndefinedSymbol { rule, symbol };
    let _: fn(usize) -> Error = Error::EmptyRule;
    let _: fn(String) -> Error = Error::Damaged;
    let _: fn(u64) -> Error = Error::Version;
    let _: fn(usize) -> Error = Error::OutOfMemory;
}

fn error_traits(
    it: Error,
) -> impl Clone + Debug + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn grammar_from_rules(
    rules: impl IntoIterator<Item = impl IntoIterator<Item = u32>>,
) -> Result<Grammar, Error> {
    Grammar::from_rules(rules)
}

fn grammar_rules<'s>(it: &'s Grammar) -> impl ExactSizeIterator<Item = &'s [u32]> {
    Grammar::rules(it)
}

fn grammar_write_msgpack(it: &Grammar, out: impl std::io::Write) -> std::io::Result<()> {
    Grammar::write_msgpack(it, out)
}

fn grammar() {
    let _: fn(&Grammar) -> usize = Grammar::rule_count;
    let _: fn(&Grammar) -> usize = Grammar::size;
    let _: fn(&Grammar) -> usize = Grammar::text_len;
    let _: fn(&Grammar) -> usize = Grammar::height;
    let _: fn(&Grammar, usize) -> Option<u8> = Grammar::byte_at;
    let _: fn(&Grammar) -> Result<Vec<u8>, Error> = Grammar::expand;
    let _: fn(&[u8]) -> bool = Grammar::has_magic;
    let _: fn(&[u8]) -> Result<Grammar, Error> = Grammar::from_msgpack;
}

fn grammar_traits(it: Grammar) -> impl Clone + Debug + PartialEq + Eq + Send + Sync + Unpin {
    it
}

fn replacement() {
    let _: fn(Replacement) -> [u32; 2] = |it| it.pair;
    let _: fn(Replacement) -> usize = |it| it.count;
}

fn replacement_traits(it: Replacement) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn replacements() {
    let _: fn(&[u8]) -> Result<Replacements, Error> = Replacements::new;
    let _: fn(Replacements) -> Vec<u32> = Replacements::into_symbols;
}

fn replacements_traits(
    it: Replacements,
) -> impl Debug + Iterator<Item = Replacement> + Send + Sync + Unpin {
    it
}

fn functions_and_constants() {
    const _: u32 = FIRST_RULE;
    const _: usize = MAX_TEXT_LEN;
    let _: fn(&[u8]) -> Result<Grammar, Error> = repair;
}
