//! The public items of `lzkit-partition`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use lzkit_partition::{
    Bwt, Error, Options, PageWindows, Partition, Search, Words, partition, partition_with_progress,
    shortest_path,
};

use crate::AutoTraits;

fn bwt<S: lzkit_cost::entropy::Symbol>() {
    let _: fn(&Bwt<S>, &lzkit_cost::entropy::Cost) -> Result<Partition, Error> = Bwt::<S>::booster;
    let _: fn(&[S]) -> Result<Bwt<S>, Error> = Bwt::<S>::new;
    let _: fn(&Bwt<S>) -> &[S] = Bwt::<S>::symbols;
    let _: fn(&Bwt<S>) -> usize = Bwt::<S>::terminator;
}

fn bwt_is_send<S: Send>(it: Bwt<S>) -> impl Send {
    it
}

fn bwt_is_sync<S: Sync>(it: Bwt<S>) -> impl Sync {
    it
}

fn bwt_is_unpin<S: Unpin>(it: Bwt<S>) -> impl Unpin {
    it
}

fn bwt_is_unwind_safe<S: UnwindSafe>(it: Bwt<S>) -> impl UnwindSafe {
    it
}

fn bwt_is_ref_unwind_safe<S: RefUnwindSafe>(it: Bwt<S>) -> impl RefUnwindSafe {
    it
}

fn bwt_is_clone<S: Clone>(it: Bwt<S>) -> impl Clone {
    it
}

fn bwt_is_debug<S: Debug>(it: Bwt<S>) -> impl Debug {
    it
}

fn error() {
    let _: fn(f64) -> Error = Error::Epsilon;
    let _: fn(f64) -> Error = Error::EpsilonTooSmall;
    let _: Error = Error::Step;
    let _ = |max_piece: usize, least: usize| Error::MaxPiece { max_piece, least };
    let _ = |units: usize, max_units: usize| Error::TooLongForExact { units, max_units };
    let _ = |length: usize, max_length: usize| Error::TooLongToSort { length, max_length };
    let _: fn(usize) -> Error = Error::BoosterOrder;
    let _: Error = Error::Overflow;
    let _: fn(lzkit_cost::entropy::Error) -> Error = Error::Cost;
}

fn error_traits(
    it: Error,
) -> impl Clone + Debug + PartialEq + StdError + Display + From<lzkit_cost::entropy::Error> + AutoTraits
{
    it
}

fn options() {
    let _: fn(Options) -> Search = |it| it.search;
    let _: fn(Options) -> usize = |it| it.step;
    let _: fn(Options) -> Option<usize> = |it| it.max_piece;
    let _: fn(&Options, &Range<usize>) -> bool = Options::allows;
    let _: fn(&Options) -> Result<NonZeroUsize, Error> = Options::check;
    let _: fn(&Options, usize, usize) -> Result<(), Error> = Options::check_effort;
}

const fn options_new(search: Search) -> Options {
    Options::new(search)
}

const fn options_with_step(it: Options, step: usize) -> Options {
    Options::with_step(it, step)
}

const fn options_with_max_piece(it: Options, max_piece: usize) -> Options {
    Options::with_max_piece(it, max_piece)
}

fn options_traits(it: Options) -> impl Clone + Copy + Debug + PartialEq + Default + AutoTraits {
    it
}

fn search() {
    let _: fn(f64) -> Search = Search::Within;
    let _: Search = Search::Exact;
    let _: fn(Search) -> Result<(), Error> = Search::check;
}

fn search_traits(it: Search) -> impl Clone + Copy + Debug + PartialEq + AutoTraits {
    it
}

fn page_windows<F: FnMut(&[u32; 256], usize) -> lzkit_cost::entropy::Bits>() {
    let _: fn(&PageWindows<F>, usize) -> usize = PageWindows::<F>::pages_before;
}

fn page_windows_new<F: FnMut(&[u32; 256], usize) -> lzkit_cost::entropy::Bits>(
    pages: &[impl AsRef<[u8]>],
    price: F,
) -> Result<PageWindows<F>, Error> {
    PageWindows::<F>::new(pages, price)
}

fn page_windows_is_send<F: Send>(it: PageWindows<F>) -> impl Send {
    it
}

fn page_windows_is_sync<F: Sync>(it: PageWindows<F>) -> impl Sync {
    it
}

fn page_windows_is_unpin<F: Unpin>(it: PageWindows<F>) -> impl Unpin {
    it
}

fn page_windows_is_unwind_safe<F: UnwindSafe>(it: PageWindows<F>) -> impl UnwindSafe {
    it
}

fn page_windows_is_ref_unwind_safe<F: RefUnwindSafe>(it: PageWindows<F>) -> impl RefUnwindSafe {
    it
}

fn page_windows_is_debug<F: Debug>(it: PageWindows<F>) -> impl Debug {
    it
}

fn page_windows_is_windows<F: FnMut(&[u32; 256], usize) -> lzkit_cost::entropy::Bits>(
    it: PageWindows<F>,
) -> impl lzkit_cost::entropy::Windows {
    it
}

fn partition_fields() {
    let _: fn(Partition) -> Vec<usize> = |it| it.ends;
    let _: fn(Partition) -> lzkit_cost::entropy::Bits = |it| it.bits;
    let _: fn(usize, NonZeroUsize) -> Vec<usize> = Partition::block_ends;
}

fn partition_priced(
    ends: Vec<usize>,
    price: impl FnMut(Range<usize>) -> lzkit_cost::entropy::Bits,
) -> Partition {
    Partition::priced(ends, price)
}

fn partition_pieces(it: &Partition) -> impl Iterator<Item = Range<usize>> {
    Partition::pieces(it)
}

fn partition_regrouped(
    ends: &[usize],
    span: usize,
    options: &Options,
    price: impl FnMut(Range<usize>) -> lzkit_cost::entropy::Bits,
) -> Result<Partition, Error> {
    Partition::regrouped(ends, span, options, price)
}

fn partition_shifted(
    it: Partition,
    options: &Options,
    price: impl FnMut(Range<usize>) -> lzkit_cost::entropy::Bits,
) -> Partition {
    Partition::shifted(it, options, price)
}

fn partition_traits(it: Partition) -> impl Clone + Debug + Default + PartialEq + Eq + AutoTraits {
    it
}

fn call_shortest_path(
    windows: &mut impl lzkit_cost::entropy::Windows,
    search: Search,
    max_piece: Option<usize>,
    progress: impl FnMut(usize),
) -> Result<Partition, Error> {
    shortest_path(windows, search, max_piece, progress)
}

fn call_partition<S: lzkit_cost::entropy::Symbol>(
    text: &[S],
    cost: &lzkit_cost::entropy::Cost,
    options: &Options,
) -> Result<Partition, Error> {
    partition::<S>(text, cost, options)
}

fn call_partition_with_progress<S: lzkit_cost::entropy::Symbol>(
    text: &[S],
    cost: &lzkit_cost::entropy::Cost,
    options: &Options,
    progress: impl FnMut(usize),
) -> Result<Partition, Error> {
    partition_with_progress::<S>(text, cost, options, progress)
}

fn words() {
    let _: fn(&[u8]) -> Words = Words::new;
    let _: fn(&Words) -> &[u32] = Words::symbols;
    let _: fn(&Words) -> usize = Words::distinct;
    let _: fn(&Words, usize) -> usize = Words::offset;
}

fn words_traits(it: Words) -> impl Clone + Debug + AutoTraits {
    it
}

reexports!(lzkit_partition::entropy from lzkit_cost::entropy:
    Bits, Cost, MAX_ORDER, MAX_PIECE_BITS, MAX_SYMBOLS, Measure, CounterWindows, Grams, Symbol,
    Histograms, ListWindows, PricedWindows, Pricer, Edge, Reach, Windows, Error
);

reexports!(lzkit_partition from lzkit_cost::entropy:
    Bits, Cost, Measure, PricedWindows, Symbol, Windows
);
