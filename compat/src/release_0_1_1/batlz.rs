//! The public items that release 0.1.1 added to `lzkit-batlz`.

use std::fmt::Debug;

use lzkit_batlz::{Error, Index, MeanChainIndex, Memory, Parser, phrase};

use crate::AutoTraits;

fn index<'text>() {
    let _: fn(&'text [u8], Parser) -> Result<Index<'text>, Error> = Index::new;
    let _: fn(&Index<'text>, u32) -> phrase::Parse = Index::parse;
    let _: fn(Index<'text>, u32) -> phrase::Parse = Index::into_parse;
}

fn index_traits<'text>(it: Index<'text>) -> impl Debug + Send + Sync + Unpin {
    it
}

fn mean_chain_index<'text>() {
    let _: fn(&'text [u8]) -> Result<MeanChainIndex<'text>, Error> = MeanChainIndex::new;
    let _: fn(usize, f64, Option<u32>) -> Memory = MeanChainIndex::memory;
    let _: fn(&MeanChainIndex<'text>, f64, Option<u32>) -> phrase::Parse = MeanChainIndex::parse;
}

fn mean_chain_index_traits<'text>(it: MeanChainIndex<'text>) -> impl Debug + Send + Sync + Unpin {
    it
}

fn memory() {
    let _: fn(Memory) -> u64 = |it| it.least;
    let _: fn(Memory) -> u64 = |it| it.index;
    let _: fn(Memory) -> u64 = |it| it.per_parse;
}

fn memory_traits(it: Memory) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn parser() {
    let _: fn(Parser, usize, u32) -> Memory = Parser::memory;
}
