//! The public items of `lzkit-index`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Range, RangeBounds};
use std::panic::{RefUnwindSafe, UnwindSafe};

use lzkit_index::{
    BitRmq, DynamicRmq, Error, MAX_TEXT_LEN, Node, Point, PreviousFactors, RangeSearch, RankBits,
    SuffixArray, SuffixTree, ValueRmq, WaveletMatrix, common_prefix, forward_star, lz77, matches,
};

use crate::AutoTraits;

fn forward_star_star<'a>() {
    let _: fn(&mut forward_star::Star<'a>, u32) -> Option<forward_star::Match> =
        forward_star::Star::longest_within;
}

fn forward_star_star_traits<'sweep>(
    it: forward_star::Star<'sweep>,
) -> impl Clone + Debug + AutoTraits {
    it
}

fn forward_star_sweep<'index>() {
    let _: for<'s> fn(&'s mut forward_star::Sweep<'index>, usize, u32) -> forward_star::Star<'s> =
        forward_star::Sweep::star;
}

fn forward_star_sweep_traits<'index>(
    it: forward_star::Sweep<'index>,
) -> impl Clone + Debug + AutoTraits {
    it
}

fn forward_star_match() {
    let _ = |distance: u32, length: u32| forward_star::Match { distance, length };
}

fn forward_star_match_traits(
    it: forward_star::Match,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash + AutoTraits {
    it
}

fn forward_star_star_index() {
    let _: fn(&[u8]) -> Result<forward_star::StarIndex, Error> = forward_star::StarIndex::new;
    let _: fn(&forward_star::StarIndex) -> u32 = forward_star::StarIndex::longest_repeat;
    let _: fn(&forward_star::StarIndex, u32) -> u32 = forward_star::StarIndex::farthest_repeat;
    let _: fn(&forward_star::StarIndex) -> forward_star::Sweep<'_> = forward_star::StarIndex::sweep;
}

fn forward_star_star_index_traits(it: forward_star::StarIndex) -> impl Clone + Debug + AutoTraits {
    it
}

fn match_fields() {
    let _ = |end: u32, distance: u32| matches::Match { end, distance };
}

fn match_traits(
    it: matches::Match,
) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits {
    it
}

fn match_table() {
    let _: fn(&matches::MatchTable) -> Range<usize> = matches::MatchTable::range;
    let _: fn(&matches::MatchTable, usize) -> &[matches::Match] = matches::MatchTable::at;
}

fn match_table_traits(it: matches::MatchTable) -> impl Clone + Debug + Default + AutoTraits {
    it
}

fn match_finder<'text>() {
    const _: usize = matches::MatchFinder::MAX_LENGTH;
    let _: fn(&'text [u8]) -> Result<matches::MatchFinder<'text>, matches::TextTooLong> =
        matches::MatchFinder::new;
    let _: fn(&mut matches::MatchFinder<'text>) = matches::MatchFinder::rewind;
    let _: fn(&mut matches::MatchFinder<'text>, usize, &mut matches::MatchTable) -> bool =
        matches::MatchFinder::next_table;
}

fn match_finder_traits<'text>(it: matches::MatchFinder<'text>) -> impl AutoTraits {
    it
}

fn matches_text_too_long() {
    let _: fn(matches::TextTooLong) -> usize = |it| it.len;
}

fn matches_text_too_long_traits(
    it: matches::TextTooLong,
) -> impl Clone + Copy + Debug + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn error() {
    let _ = |len: usize| Error::TooLong { len };
}

fn error_traits(
    it: Error,
) -> impl Debug + Clone + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn previous_factors() {
    let _: fn(&[u8]) -> Result<PreviousFactors, Error> = PreviousFactors::new;
    let _: fn(&PreviousFactors, usize) -> usize = PreviousFactors::length;
    let _: fn(&PreviousFactors, usize, usize) -> Option<usize> = PreviousFactors::leftmost_source;
}

fn previous_factors_traits(
    it: PreviousFactors,
) -> impl Debug + Clone + for<'r, 't> From<&'r SuffixArray<'t>> + AutoTraits {
    it
}

fn point() {
    let _ = |column: usize, row: u32, weight: u32| Point { column, row, weight };
}

fn point_traits(it: Point) -> impl Debug + Clone + Copy + PartialEq + Eq + AutoTraits {
    it
}

fn range_search<Rmq: DynamicRmq>() {
    let _: fn(&RangeSearch<Rmq>) -> usize = RangeSearch::<Rmq>::len;
    let _: fn(&RangeSearch<Rmq>) -> bool = RangeSearch::<Rmq>::is_empty;
    let _: fn(&RangeSearch<Rmq>, usize) -> Point = RangeSearch::<Rmq>::get;
    let _: fn(&mut RangeSearch<Rmq>, usize, u32) = RangeSearch::<Rmq>::set_weight;
    let _: fn(&mut RangeSearch<Rmq>, &[(usize, u32)]) = RangeSearch::<Rmq>::set_weights;
}

fn range_search_new<Rmq: DynamicRmq>(
    rows: &[u32],
    weight_of: impl FnMut(usize) -> u32,
) -> Result<RangeSearch<Rmq>, Error> {
    RangeSearch::<Rmq>::new(rows, weight_of)
}

fn range_search_find<Rmq: DynamicRmq>(
    it: &RangeSearch<Rmq>,
    columns: Range<usize>,
    rows: impl RangeBounds<u32>,
    min_weight: u32,
) -> Option<Point> {
    RangeSearch::<Rmq>::find(it, columns, rows, min_weight)
}

fn range_search_is_send<Rmq: Send>(it: RangeSearch<Rmq>) -> impl Send {
    it
}

fn range_search_is_sync<Rmq: Sync>(it: RangeSearch<Rmq>) -> impl Sync {
    it
}

fn range_search_is_unpin<Rmq: Unpin>(it: RangeSearch<Rmq>) -> impl Unpin {
    it
}

fn range_search_is_unwind_safe<Rmq: UnwindSafe>(it: RangeSearch<Rmq>) -> impl UnwindSafe {
    it
}

fn range_search_is_ref_unwind_safe<Rmq: RefUnwindSafe>(it: RangeSearch<Rmq>) -> impl RefUnwindSafe {
    it
}

fn range_search_is_debug<Rmq: Debug>(it: RangeSearch<Rmq>) -> impl Debug {
    it
}

fn range_search_is_clone<Rmq: Clone>(it: RangeSearch<Rmq>) -> impl Clone {
    it
}

fn rank_bits() {
    let _: fn(&RankBits) -> usize = RankBits::len;
    let _: fn(&RankBits) -> bool = RankBits::is_empty;
    let _: fn(&RankBits, usize) -> bool = RankBits::get;
    let _: fn(&RankBits, usize) -> usize = RankBits::rank1;
    let _: fn(&RankBits, usize) -> usize = RankBits::rank0;
}

fn rank_bits_traits(
    it: RankBits,
) -> impl Debug + Clone + PartialEq + Eq + FromIterator<bool> + AutoTraits {
    it
}

fn bit_rmq_traits(it: BitRmq) -> impl Debug + Clone + PartialEq + Eq + DynamicRmq + AutoTraits {
    it
}

struct OwnDynamicRmq;

impl DynamicRmq for OwnDynamicRmq {
    fn new(_: &[u32]) -> Self {
        unreachable!()
    }

    fn update(&mut self, _: usize, _: u32, _: u32, _: impl Fn(usize) -> u32) {
        unreachable!()
    }

    fn max(&self, _: Range<usize>, _: impl Fn(usize) -> u32) -> Option<(usize, u32)> {
        unreachable!()
    }
}

fn dynamic_rmq<Impl: DynamicRmq>() {
    let _: fn(&[u32]) -> Impl = <Impl as DynamicRmq>::new;
    let _: fn(&Impl, usize) = <Impl as DynamicRmq>::prefetch;
}

fn dynamic_rmq_update<Impl: DynamicRmq>(
    it: &mut Impl,
    index: usize,
    old: u32,
    new: u32,
    value_at: impl Fn(usize) -> u32,
) {
    <Impl as DynamicRmq>::update(it, index, old, new, value_at)
}

fn dynamic_rmq_max<Impl: DynamicRmq>(
    it: &Impl,
    range: Range<usize>,
    value_at: impl Fn(usize) -> u32,
) -> Option<(usize, u32)> {
    <Impl as DynamicRmq>::max(it, range, value_at)
}

fn value_rmq_traits(it: ValueRmq) -> impl Debug + Clone + PartialEq + Eq + DynamicRmq + AutoTraits {
    it
}

fn suffix_array<'text>() {
    let _: fn(&'text [u8]) -> Result<SuffixArray<'text>, Error> = SuffixArray::new;
    let _: fn(&SuffixArray<'text>) -> &'text [u8] = SuffixArray::text;
    let _: for<'s> fn(&'s SuffixArray<'text>) -> &'s [u32] = SuffixArray::positions;
    let _: fn(SuffixArray<'text>) -> Vec<u32> = SuffixArray::into_positions;
    let _: fn(&SuffixArray<'text>) -> Vec<u32> = SuffixArray::inverse;
    let _: fn(&SuffixArray<'text>) -> Vec<u32> = SuffixArray::lcp;
    let _: fn(&SuffixArray<'text>) -> Vec<u32> = SuffixArray::permuted_lcp;
    let _: fn(&SuffixArray<'text>, &[u8]) -> Range<usize> = SuffixArray::find;
}

fn suffix_array_traits<'text>(
    it: SuffixArray<'text>,
) -> impl Debug
+ Clone
+ PartialEq
+ Eq
+ TryFrom<&'text suffix::SuffixTable<'text, 'text>, Error = Error>
+ AutoTraits {
    it
}

fn node() {
    let _: fn(Node) -> usize = Node::index;
}

fn node_traits(it: Node) -> impl Debug + Clone + Copy + PartialEq + Eq + Hash + AutoTraits {
    it
}

fn suffix_tree<'text>() {
    let _: fn(&'text [u8]) -> Result<SuffixTree<'text>, Error> = SuffixTree::new;
    let _: for<'s> fn(&'s SuffixTree<'text>) -> &'s SuffixArray<'text> = SuffixTree::suffix_array;
    let _: fn(&SuffixTree<'text>) -> usize = SuffixTree::node_count;
    let _: fn(&SuffixTree<'text>) -> usize = SuffixTree::inner_node_count;
    let _: fn(&SuffixTree<'text>) -> Node = SuffixTree::root;
    let _: fn(&SuffixTree<'text>, usize) -> Option<Node> = SuffixTree::leaf;
    let _: fn(&SuffixTree<'text>, Node) -> bool = SuffixTree::is_leaf;
    let _: fn(&SuffixTree<'text>, Node) -> Option<Node> = SuffixTree::parent;
    let _: for<'s> fn(&'s SuffixTree<'text>, Node) -> &'s [Node] = SuffixTree::children;
    let _: fn(&SuffixTree<'text>, Node, u8) -> Option<Node> = SuffixTree::child;
    let _: fn(&SuffixTree<'text>, Node) -> usize = SuffixTree::depth;
    let _: fn(&SuffixTree<'text>, Node) -> &'text [u8] = SuffixTree::label;
    let _: fn(&SuffixTree<'text>, Node) -> Range<usize> = SuffixTree::ranks;
    let _: for<'s> fn(&'s SuffixTree<'text>, Node) -> &'s [u32] = SuffixTree::occurrences;
    let _: fn(&SuffixTree<'text>, &[u8]) -> Option<Node> = SuffixTree::find;
}

fn suffix_tree_traits<'text>(
    it: SuffixTree<'text>,
) -> impl Debug + Clone + From<SuffixArray<'text>> + AutoTraits {
    it
}

fn wavelet_matrix() {
    let _: fn(&[u32]) -> WaveletMatrix = WaveletMatrix::new;
    let _: fn(&WaveletMatrix) -> usize = WaveletMatrix::len;
    let _: fn(&WaveletMatrix) -> bool = WaveletMatrix::is_empty;
    let _: fn(&WaveletMatrix, usize) -> u32 = WaveletMatrix::get;
}

fn wavelet_matrix_count(
    it: &WaveletMatrix,
    indexes: Range<usize>,
    values: impl RangeBounds<u32>,
) -> usize {
    WaveletMatrix::count(it, indexes, values)
}

fn wavelet_matrix_values(
    it: &WaveletMatrix,
    indexes: Range<usize>,
    values: impl RangeBounds<u32>,
) -> Vec<u32> {
    WaveletMatrix::values(it, indexes, values)
}

fn wavelet_matrix_traits(it: WaveletMatrix) -> impl Debug + Clone + PartialEq + Eq + AutoTraits {
    it
}

fn functions() {
    let _: fn(&[u8]) -> Result<lzkit_phrase::Parse, Error> = lz77::triples;
    let _: fn(&[u8]) -> Result<lzkit_phrase::Parse, Error> = lz77::pairs;
    let _: fn(&[u8]) -> usize = matches::repeated_bytes;
    let _: fn(&[u8], &[u8]) -> usize = common_prefix;
}

const _: usize = matches::SHORTEST;
const _: usize = matches::LONG;
const _: usize = MAX_TEXT_LEN;

reexports!(lzkit_index::phrase::text from lzkit_phrase::text: TextError, decode);

reexports!(lzkit_index::phrase from lzkit_phrase: ChainSummary, Error, PhraseError, Parse, Phrase);
