//! The public items that release 0.1.1 added to `lzkit-index`.

use std::fmt::Debug;

use lzkit_index::{SuffixArray, common_suffix, matches, measures};

use crate::AutoTraits;

fn matches_match_finder<'text>() {
    let _: fn(matches::MatchFinder<'text>, u32) -> matches::MatchFinder<'text> =
        matches::MatchFinder::with_max_width;
}

fn measures_delta() {
    let _: fn(measures::Delta) -> usize = |it| it.length;
    let _: fn(measures::Delta) -> usize = |it| it.substrings;
    let _: fn(measures::Delta) -> f64 = measures::Delta::value;
}

fn measures_delta_traits(
    it: measures::Delta,
) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn functions_and_constants() {
    let _: fn(&[u8], &[u8]) -> usize = common_suffix;
    let _: fn(&[u8]) -> usize = measures::alphabet_size;
    let _: fn(&SuffixArray<'_>) -> usize = measures::bwt_runs;
    let _: fn(&SuffixArray<'_>) -> measures::Delta = measures::delta;
}
