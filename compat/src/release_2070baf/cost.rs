//! The public items of `lzkit-cost`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Sum;
use std::num::{NonZeroU32, NonZeroUsize};
use std::ops::{Add, AddAssign, Index, IndexMut, Mul, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};

use lzkit_cost::{entropy, huffman, model, profile};

use crate::AutoTraits;

fn entropy_bits() {
    const _: u32 = entropy::Bits::FRACTION;
    const _: entropy::Bits = entropy::Bits::ZERO;
    const _: entropy::Bits = entropy::Bits::MAX;
    let _: fn(u64) -> entropy::Bits = entropy::Bits::log2;
    let _: fn(f64) -> entropy::Bits = entropy::Bits::from_f64;
    let _: fn(entropy::Bits) -> f64 = entropy::Bits::to_f64;
}

const fn entropy_bits_whole(bits: u64) -> entropy::Bits {
    entropy::Bits::whole(bits)
}

const fn entropy_bits_from_raw(raw: u64) -> entropy::Bits {
    entropy::Bits::from_raw(raw)
}

const fn entropy_bits_raw(it: entropy::Bits) -> u64 {
    entropy::Bits::raw(it)
}

fn entropy_bits_traits(
    it: entropy::Bits,
) -> impl Clone
+ Copy
+ Default
+ PartialEq
+ Eq
+ PartialOrd
+ Ord
+ Hash
+ Add<Output = entropy::Bits>
+ AddAssign
+ Mul<usize, Output = entropy::Bits>
+ Sum
+ Debug
+ AutoTraits {
    it
}

fn entropy_cost() {
    let _: fn(entropy::Cost) -> entropy::Measure = |it| it.measure;
    let _: fn(entropy::Cost) -> usize = |it| it.order;
    let _: fn(entropy::Cost) -> entropy::Bits = |it| it.per_piece;
    let _: fn(entropy::Cost) -> entropy::Bits = |it| it.per_distinct;
    let _: fn(entropy::Cost) -> entropy::Bits = |it| it.per_leading;
    let _: fn(entropy::Cost) -> entropy::Bits = |it| it.per_symbol;
    let _: fn(usize, usize) -> entropy::Cost = entropy::Cost::huffman;
    let _: fn(usize, usize, usize) -> entropy::Cost = entropy::Cost::arithmetic;
    let _: fn(usize, usize) -> entropy::Cost = entropy::Cost::plain;
    let _: fn(usize, usize) -> entropy::Cost = entropy::Cost::adaptive;
    let _: fn(&entropy::Cost, &entropy::Grams) -> Result<entropy::Bits, entropy::Error> =
        entropy::Cost::of_grams;
    let _: fn(&entropy::Cost, usize) -> Option<entropy::Bits> = entropy::Cost::cut_cost;
    let _: fn(&entropy::Cost, usize) -> Result<(), entropy::Error> = entropy::Cost::check;
}

const fn entropy_cost_new(measure: entropy::Measure, order: usize) -> entropy::Cost {
    entropy::Cost::new(measure, order)
}

const fn entropy_cost_with_piece_bits(
    it: entropy::Cost,
    per_piece: entropy::Bits,
) -> entropy::Cost {
    entropy::Cost::with_piece_bits(it, per_piece)
}

fn entropy_cost_of<S: entropy::Symbol>(
    it: &entropy::Cost,
    text: &[S],
) -> Result<entropy::Bits, entropy::Error> {
    entropy::Cost::of::<S>(it, text)
}

fn entropy_cost_traits(
    it: entropy::Cost,
) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn entropy_measure() {
    let _: entropy::Measure = entropy::Measure::Plain;
    let _: entropy::Measure = entropy::Measure::Adaptive;
    let _ = |gain_log: u8| entropy::Measure::Learning { gain_log };
}

fn entropy_measure_traits(
    it: entropy::Measure,
) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn entropy_counter_windows<'a>() {
    let _: fn(
        &'a entropy::Grams,
        &entropy::Cost,
        NonZeroUsize,
    ) -> Result<entropy::CounterWindows<'a>, entropy::Error> = entropy::CounterWindows::new;
}

fn entropy_counter_windows_traits<'a>(
    it: entropy::CounterWindows<'a>,
) -> impl Debug + entropy::Windows + AutoTraits {
    it
}

fn entropy_grams() {
    let _: fn(&entropy::Grams) -> usize = entropy::Grams::distinct;
}

fn entropy_grams_new<S: entropy::Symbol>(
    text: &[S],
    order: usize,
) -> Result<entropy::Grams, entropy::Error> {
    entropy::Grams::new::<S>(text, order)
}

fn entropy_grams_traits(it: entropy::Grams) -> impl Debug + AutoTraits {
    it
}

fn entropy_symbol_supertraits(it: impl entropy::Symbol) -> impl Copy + Into<u32> {
    it
}

fn entropy_symbol<Impl: entropy::Symbol>() {
    let _: fn(&[Impl]) -> Option<&[u8]> = <Impl as entropy::Symbol>::as_bytes;
}

fn u8_is_symbol(it: u8) -> impl entropy::Symbol {
    it
}

fn u16_is_symbol(it: u16) -> impl entropy::Symbol {
    it
}

fn u32_is_symbol(it: u32) -> impl entropy::Symbol {
    it
}

fn entropy_histograms<'a>() {
    let _: fn(&'a [u8], NonZeroUsize) -> Result<entropy::Histograms<'a>, entropy::Error> =
        entropy::Histograms::new;
    let _: fn(&entropy::Histograms<'a>) -> usize = entropy::Histograms::distinct;
    let _: fn(&entropy::Histograms<'a>, Range<usize>) -> [u32; 256] = entropy::Histograms::of_bytes;
}

fn entropy_histograms_of_steps<'a>(
    it: &entropy::Histograms<'a>,
    steps: Range<usize>,
) -> impl Iterator<Item = u32> {
    entropy::Histograms::of_steps(it, steps)
}

fn entropy_histograms_traits<'a>(it: entropy::Histograms<'a>) -> impl Clone + Debug + AutoTraits {
    it
}

fn entropy_list_windows<'a>() {
    let _: fn(
        &'a entropy::Grams,
        &entropy::Cost,
        NonZeroUsize,
    ) -> Result<entropy::ListWindows<'a>, entropy::Error> = entropy::ListWindows::new;
}

fn entropy_list_windows_traits<'a>(
    it: entropy::ListWindows<'a>,
) -> impl Debug + entropy::Windows + AutoTraits {
    it
}

fn entropy_priced_windows<F: FnMut(Range<usize>) -> entropy::Bits>() {
    let _: fn(Vec<usize>, F) -> entropy::PricedWindows<F> = entropy::PricedWindows::<F>::new;
    let _: fn(entropy::PricedWindows<F>, Option<entropy::Bits>) -> entropy::PricedWindows<F> =
        entropy::PricedWindows::<F>::with_cut_cost;
}

fn entropy_priced_windows_is_send<F: Send>(it: entropy::PricedWindows<F>) -> impl Send {
    it
}

fn entropy_priced_windows_is_sync<F: Sync>(it: entropy::PricedWindows<F>) -> impl Sync {
    it
}

fn entropy_priced_windows_is_unpin<F: Unpin>(it: entropy::PricedWindows<F>) -> impl Unpin {
    it
}

fn entropy_priced_windows_is_unwind_safe<F: UnwindSafe>(
    it: entropy::PricedWindows<F>,
) -> impl UnwindSafe {
    it
}

fn entropy_priced_windows_is_ref_unwind_safe<F: RefUnwindSafe>(
    it: entropy::PricedWindows<F>,
) -> impl RefUnwindSafe {
    it
}

fn entropy_priced_windows_is_clone<F: Clone>(it: entropy::PricedWindows<F>) -> impl Clone {
    it
}

fn entropy_priced_windows_is_debug<F: Debug>(it: entropy::PricedWindows<F>) -> impl Debug {
    it
}

fn entropy_priced_windows_is_windows<F: FnMut(Range<usize>) -> entropy::Bits>(
    it: entropy::PricedWindows<F>,
) -> impl entropy::Windows {
    it
}

fn entropy_pricer() {
    let _: fn(&entropy::Cost, usize) -> Result<entropy::Pricer, entropy::Error> =
        entropy::Pricer::new;
}

fn entropy_pricer_of_counts(
    it: &entropy::Pricer,
    counts: impl IntoIterator<Item = u32>,
) -> entropy::Bits {
    entropy::Pricer::of_counts(it, counts)
}

fn entropy_pricer_traits(it: entropy::Pricer) -> impl Clone + Debug + AutoTraits {
    it
}

fn entropy_edge() {
    let _ = |end: usize, size: entropy::Bits| entropy::Edge { end, size };
}

fn entropy_edge_traits(
    it: entropy::Edge,
) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn entropy_reach() {
    let _ = |within: Option<entropy::Edge>, beyond: Option<entropy::Edge>| entropy::Reach {
        within,
        beyond,
    };
}

fn entropy_reach_traits(
    it: entropy::Reach,
) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits {
    it
}

struct OwnWindows;

impl entropy::Windows for OwnWindows {
    fn units(&self) -> usize {
        unreachable!()
    }

    fn offset(&self, _: usize) -> usize {
        unreachable!()
    }

    fn open(&mut self, _: usize) {
        unreachable!()
    }

    fn clear(&mut self) {
        unreachable!()
    }

    fn start(&self) -> usize {
        unreachable!()
    }

    fn end(&self, _: usize) -> usize {
        unreachable!()
    }

    fn remove(&mut self) {
        unreachable!()
    }

    fn append(&mut self, _: usize) {
        unreachable!()
    }

    fn size(&mut self, _: usize) -> entropy::Bits {
        unreachable!()
    }
}

fn entropy_windows<Impl: entropy::Windows>() {
    let _: fn(&Impl) -> usize = <Impl as entropy::Windows>::units;
    let _: fn(&Impl, usize) -> usize = <Impl as entropy::Windows>::offset;
    let _: fn(&mut Impl, usize) = <Impl as entropy::Windows>::open;
    let _: fn(&mut Impl) = <Impl as entropy::Windows>::clear;
    let _: fn(&Impl) -> usize = <Impl as entropy::Windows>::start;
    let _: fn(&Impl, usize) -> usize = <Impl as entropy::Windows>::end;
    let _: fn(&mut Impl) = <Impl as entropy::Windows>::remove;
    let _: fn(&mut Impl, usize) = <Impl as entropy::Windows>::append;
    let _: fn(&mut Impl, usize) -> entropy::Bits = <Impl as entropy::Windows>::size;
    let _: fn(&Impl) -> Option<entropy::Bits> = <Impl as entropy::Windows>::cut_cost;
    let _: fn(&mut Impl, usize, entropy::Bits, usize) -> entropy::Reach =
        <Impl as entropy::Windows>::grow;
    let _: Option<&dyn entropy::Windows> = None;
}

fn entropy_error() {
    let _: fn(usize) -> entropy::Error = entropy::Error::Order;
    let _: fn(usize) -> entropy::Error = entropy::Error::TooLong;
    let _ = |what: &'static str, max_bits: u64| entropy::Error::Price { what, max_bits };
}

fn entropy_error_traits(
    it: entropy::Error,
) -> impl Clone + Debug + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn huffman_error() {
    let _: fn(u8) -> huffman::Error = huffman::Error::MaxLength;
    let _ = |symbols: usize, max_length: u8| huffman::Error::TooManySymbols { symbols, max_length };
}

fn huffman_error_traits(
    it: huffman::Error,
) -> impl Clone + Debug + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn model_integer_code() {
    let _: model::IntegerCode = model::IntegerCode::Gamma;
    let _: model::IntegerCode = model::IntegerCode::Delta;
    let _: fn(NonZeroU32) -> model::IntegerCode = model::IntegerCode::Golomb;
    let _: fn(NonZeroU32) -> model::IntegerCode = model::IntegerCode::Truncated;
    let _: model::IntegerCode = model::IntegerCode::Lz4;
    let _: model::IntegerCode = model::IntegerCode::Bytes;
    let _: fn(model::IntegerCode, u32) -> Option<u32> = model::IntegerCode::bits;
}

const fn model_integer_code_max_value(it: model::IntegerCode) -> u32 {
    model::IntegerCode::max_value(it)
}

fn model_integer_code_traits(
    it: model::IntegerCode,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash + AutoTraits {
    it
}

fn model_limited<Model: model::CostModel>() {
    let _: fn(Model, u32, u32) -> model::Limited<Model> = model::Limited::<Model>::new;
}

fn model_limited_is_send<Model: Send>(it: model::Limited<Model>) -> impl Send {
    it
}

fn model_limited_is_sync<Model: Sync>(it: model::Limited<Model>) -> impl Sync {
    it
}

fn model_limited_is_unpin<Model: Unpin>(it: model::Limited<Model>) -> impl Unpin {
    it
}

fn model_limited_is_unwind_safe<Model: UnwindSafe>(it: model::Limited<Model>) -> impl UnwindSafe {
    it
}

fn model_limited_is_ref_unwind_safe<Model: RefUnwindSafe>(
    it: model::Limited<Model>,
) -> impl RefUnwindSafe {
    it
}

fn model_limited_is_clone<Model: Clone>(it: model::Limited<Model>) -> impl Clone {
    it
}

fn model_limited_is_copy<Model: Copy>(it: model::Limited<Model>) -> impl Copy {
    it
}

fn model_limited_is_debug<Model: Debug>(it: model::Limited<Model>) -> impl Debug {
    it
}

fn model_limited_is_partial_eq<Model: PartialEq>(it: model::Limited<Model>) -> impl PartialEq {
    it
}

fn model_limited_is_eq<Model: Eq>(it: model::Limited<Model>) -> impl Eq {
    it
}

fn model_limited_is_hash<Model: Hash>(it: model::Limited<Model>) -> impl Hash {
    it
}

fn model_limited_is_cost_model<Model: model::CostModel>(
    it: model::Limited<Model>,
) -> impl model::CostModel {
    it
}

fn model_bits() {
    let _ =
        |distance: model::IntegerCode, length: model::IntegerCode| model::Bits { distance, length };
}

const fn model_bits_new(code: model::IntegerCode) -> model::Bits {
    model::Bits::new(code)
}

fn model_bits_traits(
    it: model::Bits,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash + model::CostModel + AutoTraits {
    it
}

const fn model_phrases_new(code: model::Bits) -> model::Phrases {
    model::Phrases::new(code)
}

fn model_phrases_traits(
    it: model::Phrases,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash + model::CostModel + AutoTraits {
    it
}

fn model_cache_tiers_new(
    literal: u32,
    tiers: impl IntoIterator<Item = (u32, u32)>,
) -> model::CacheTiers {
    model::CacheTiers::new(literal, tiers)
}

fn model_cache_tiers_traits(
    it: model::CacheTiers,
) -> impl Clone
+ Debug
+ PartialEq
+ Eq
+ Hash
+ for<'r> From<&'r profile::Profile>
+ model::CostModel
+ AutoTraits {
    it
}

const fn model_log_time_new(code: model::Bits) -> model::LogTime {
    model::LogTime::new(code)
}

fn model_log_time_traits(
    it: model::LogTime,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash + model::CostModel + AutoTraits {
    it
}

struct OwnCostModel;

impl model::CostModel for OwnCostModel {
    fn literal(&self) -> u32 {
        unreachable!()
    }

    fn copy(&self, _: u32, _: u32) -> u32 {
        unreachable!()
    }
}

fn model_cost_model<Impl: model::CostModel>() {
    let _: fn(&Impl) -> u32 = <Impl as model::CostModel>::literal;
    let _: fn(&Impl, u32, u32) -> u32 = <Impl as model::CostModel>::copy;
    let _: fn(&Impl) -> u32 = <Impl as model::CostModel>::max_distance;
    let _: fn(&Impl) -> u32 = <Impl as model::CostModel>::max_length;
    let _: Option<&dyn model::CostModel> = None;
}

fn reference_is_cost_model<Model: model::CostModel + ?Sized>(it: &Model) -> impl model::CostModel {
    it
}

fn profile_step() {
    const _: () = assert!(profile::Step::Block as isize == 0);
    const _: () = assert!(profile::Step::ChecksumByte as isize == 1);
    const _: () = assert!(profile::Step::StoredByte as isize == 2);
    const _: () = assert!(profile::Step::OutputByte as isize == 3);
    const _: () = assert!(profile::Step::Section as isize == 4);
    const _: () = assert!(profile::Step::TableEntry as isize == 5);
    const _: () = assert!(profile::Step::PackedToken as isize == 6);
    const _: () = assert!(profile::Step::WideLiterals as isize == 7);
    const _: () = assert!(profile::Step::WideCopy as isize == 8);
    const _: () = assert!(profile::Step::PackedEscape as isize == 9);
    const _: () = assert!(profile::Step::DenseToken as isize == 10);
    const _: () = assert!(profile::Step::DenseEscape as isize == 11);
    const _: () = assert!(profile::Step::Overlap as isize == 12);
    const _: () = assert!(profile::Step::LongByte as isize == 13);
    const _: () = assert!(profile::Step::HuffmanTable as isize == 14);
    const _: () = assert!(profile::Step::HuffmanByte as isize == 15);
    const _: () = assert!(profile::Step::Within64 as isize == 16);
    const _: () = assert!(profile::Step::Within512 as isize == 17);
    const _: () = assert!(profile::Step::Within32K as isize == 18);
    const _: () = assert!(profile::Step::Within128K as isize == 19);
    const _: () = assert!(profile::Step::Within512K as isize == 20);
    const _: () = assert!(profile::Step::Within2M as isize == 21);
    const _: () = assert!(profile::Step::Within8M as isize == 22);
    const _: () = assert!(profile::Step::Beyond8M as isize == 23);
    const _: () = assert!(profile::Step::PrefetchedWithin4M as isize == 24);
    const _: () = assert!(profile::Step::PrefetchedBeyond4M as isize == 25);
    const _: () = assert!(profile::Step::Lz4Token as isize == 26);
    const _: () = assert!(profile::Step::Lz4LongLiterals as isize == 27);
    const _: () = assert!(profile::Step::Lz4LongCopy as isize == 28);
    const _: () = assert!(profile::Step::Lz4LoopingCopy as isize == 29);
    const _: () = assert!(profile::Step::Lz4LongByte as isize == 30);
    const _: () = assert!(profile::Step::Lz4Within32 as isize == 31);
    const _: () = assert!(profile::Step::Lz4Within16 as isize == 32);
    const _: () = assert!(profile::Step::Lz4NearByte as isize == 33);
    const _: () = assert!(profile::Step::Lz4ChecksumByte as isize == 34);
    const _: &[profile::Step] = profile::Step::ALL;
    let _: fn(u32, bool, bool) -> profile::Step = profile::Step::source;
}

const fn profile_step_key(it: profile::Step) -> &'static str {
    profile::Step::key(it)
}

fn profile_step_traits(
    it: profile::Step,
) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn profile_error() {
    let _: fn(lzkit_phrase::text::TextError) -> profile::ProfileError = profile::ProfileError::Text;
    let _ = |line: usize, reason: String| profile::ProfileError::Syntax { line, reason };
    let _: profile::ProfileError = profile::ProfileError::NotAProfile;
    let _: fn(i64) -> profile::ProfileError = profile::ProfileError::Version;
    let _: fn(String) -> profile::ProfileError = profile::ProfileError::UnknownStep;
    let _: fn(profile::Step) -> profile::ProfileError = profile::ProfileError::MissingStep;
    let _: fn(profile::Step) -> profile::ProfileError = profile::ProfileError::Time;
}

fn profile_error_traits(
    it: profile::ProfileError,
) -> impl Clone
+ Debug
+ PartialEq
+ Eq
+ StdError
+ Display
+ From<lzkit_phrase::text::TextError>
+ AutoTraits {
    it
}

fn profile_work_traits(
    it: profile::Work,
) -> impl Clone
+ Debug
+ PartialEq
+ Eq
+ Default
+ Index<profile::Step, Output = u64>
+ IndexMut<profile::Step>
+ for<'r> AddAssign<&'r profile::Work>
+ AutoTraits {
    it
}

fn profile() {
    let _: fn(&[u8]) -> Result<profile::Profile, profile::ProfileError> = profile::Profile::parse;
    const _: u64 = profile::Profile::MAX_PICOSECONDS;
    let _: fn(&profile::Profile, profile::Step) -> u64 = profile::Profile::picoseconds;
    let _: fn(&profile::Profile, &profile::Work) -> u64 = profile::Profile::predict;
    let _: fn(&profile::Profile) -> Vec<(u64, u64)> = profile::Profile::cache_tiers;
}

fn profile_from_fn(picoseconds: impl FnMut(profile::Step) -> u64) -> profile::Profile {
    profile::Profile::from_fn(picoseconds)
}

fn profile_traits(
    it: profile::Profile,
) -> impl Display + Clone + Debug + PartialEq + Eq + Default + AutoTraits {
    it
}

fn functions() {
    let _: fn(&[u32], u8) -> Result<Vec<u8>, huffman::Error> = huffman::code_lengths;
}

const _: usize = entropy::MAX_ORDER;
const _: u64 = entropy::MAX_PIECE_BITS;
const _: usize = entropy::MAX_SYMBOLS;
const _: u8 = huffman::MAX_LENGTH;
