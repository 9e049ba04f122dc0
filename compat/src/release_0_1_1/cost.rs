//! The public items that release 0.1.1 added to `lzkit-cost`.

use std::fmt::Debug;

use lzkit_cost::{entropy, profile, token};

use crate::AutoTraits;

const fn entropy_cost_with_entropy_factor(
    it: entropy::Cost,
    entropy_factor: entropy::Bits,
) -> entropy::Cost {
    entropy::Cost::with_entropy_factor(it, entropy_factor)
}

fn entropy_cost() {
    let _: fn(entropy::Cost) -> entropy::Bits = |it| it.entropy_factor;
}

fn entropy_error() {
    let _ = |max_factor: u64| entropy::Error::EntropyFactor { max_factor };
}

fn profile_profile_with_machine(it: profile::Profile, name: impl Into<String>) -> profile::Profile {
    profile::Profile::with_machine(it, name)
}

fn profile_profile() {
    let _: for<'s> fn(&'s profile::Profile) -> Option<&'s str> = profile::Profile::machine;
}

fn profile_profile_error() {
    let _: profile::ProfileError = profile::ProfileError::Machine;
}

fn profile_step() {
    let _: profile::Step = profile::Step::Lz4Misprediction;
    let _: profile::Step = profile::Step::ByteBeyond512K;
    let _: profile::Step = profile::Step::ByteBeyond8M;
    let _: profile::Step = profile::Step::ByteBeyond16M;
    let _: profile::Step = profile::Step::StridedSection;
    let _: profile::Step = profile::Step::StridedToken;
    let _: profile::Step = profile::Step::StridedOffset;
    let _: profile::Step = profile::Step::StridedCount;
    let _: profile::Step = profile::Step::DifferenceToken;
    let _: profile::Step = profile::Step::DifferenceByte;
    let _: profile::Step = profile::Step::BitPackedByte;
    let _: profile::Step = profile::Step::PlainPieceByte;
    let _: profile::Step = profile::Step::X86Byte;
    let _: profile::Step = profile::Step::Arm64Byte;
    let _: profile::Step = profile::Step::DeltaByte;
    let _: profile::Step = profile::Step::TransposedByte;
    let _: profile::Step = profile::Step::ZstdBlock;
    let _: profile::Step = profile::Step::ZstdSequence;
    let _: profile::Step = profile::Step::ZstdOutputByte;
    let _: profile::Step = profile::Step::ZstdCommonBranch;
    let _: profile::Step = profile::Step::ZstdRareBranch;
    let _: profile::Step = profile::Step::ZstdWithin16;
    let _: profile::Step = profile::Step::ZstdNearByte;
    let _: profile::Step = profile::Step::ZstdWithin256;
    let _: profile::Step = profile::Step::ZstdWithin2M;
    let _: profile::Step = profile::Step::ZstdWithin4M;
    let _: profile::Step = profile::Step::ZstdBeyond4M;
    let _: profile::Step = profile::Step::ZstdHuffmanTable;
    let _: profile::Step = profile::Step::ZstdHuffmanByte;
    let _: profile::Step = profile::Step::ZstdHuffmanBit;
    let _: profile::Step = profile::Step::ZstdFseState;
    let _: profile::Step = profile::Step::ZstdChecksumByte;
}

const fn token_lambda_new(bits: u64, picoseconds: u64) -> token::Lambda {
    token::Lambda::new(bits, picoseconds)
}

const fn token_lambda_price(it: token::Lambda, picoseconds: u64) -> u64 {
    token::Lambda::price(it, picoseconds)
}

const fn token_lambda_cost(it: token::Lambda, bytes: usize, picoseconds: u64) -> u64 {
    token::Lambda::cost(it, bytes, picoseconds)
}

fn token_lambda() {
    const _: token::Lambda = token::Lambda::SMALLEST;
    const _: token::Lambda = token::Lambda::FASTEST;
}

fn token_lambda_traits(
    it: token::Lambda,
) -> impl Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + AutoTraits {
    it
}

const fn token_offset_code_repeat(rank: usize) -> token::OffsetCode {
    token::OffsetCode::repeat(rank)
}

const fn token_offset_code_new_offset(offset: u32) -> token::OffsetCode {
    token::OffsetCode::new_offset(offset)
}

const fn token_offset_code_index(it: token::OffsetCode) -> usize {
    token::OffsetCode::index(it)
}

const fn token_offset_code_width(it: token::OffsetCode) -> usize {
    token::OffsetCode::width(it)
}

fn token_offset_code() {
    const _: usize = token::OffsetCode::COUNT;
    const _: usize = token::OffsetCode::MAX_WIDTH;
}

fn token_offset_code_traits(
    it: token::OffsetCode,
) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn token_price_alias(it: token::Price) -> u32 {
    it
}

fn token_repeat_offsets() {
    let _: fn(token::RepeatOffsets) -> [u32; 3] = |it| it.0;
    let _: fn(token::RepeatOffsets, u32) -> token::RepeatOffsets = token::RepeatOffsets::after;
    let _: fn(token::RepeatOffsets, usize, u32) -> token::OffsetCode = token::RepeatOffsets::code;
    let _ = |it: token::RepeatOffsets| token::RepeatOffsets(it.0);
}

fn token_repeat_offsets_traits(
    it: token::RepeatOffsets,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Default + AutoTraits {
    it
}

const fn token_token_span(it: &token::Token) -> usize {
    token::Token::span(it)
}

fn token_token() {
    let _: fn(token::Token) -> u32 = |it| it.literals;
    let _: fn(token::Token) -> u32 = |it| it.length;
    let _: fn(token::Token) -> u32 = |it| it.distance;
    let _ = |it: token::Token| token::Token {
        literals: it.literals,
        length: it.length,
        distance: it.distance,
    };
}

fn token_token_traits(
    it: token::Token,
) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits {
    it
}

fn token_token_prices<T: token::TokenPrices>() {
    let _: usize = T::REPEATS;
    let _: bool = T::JOINT;
    let _: fn(&T) -> token::Price = <T as token::TokenPrices>::prune_margin;
    let _: fn(&T, u8) -> token::Price = <T as token::TokenPrices>::literal;
    let _: fn(&T, usize) -> token::Price = <T as token::TokenPrices>::run;
    let _: fn(&T, usize, token::OffsetCode, u32) -> token::Price = <T as token::TokenPrices>::base;
    let _: for<'s> fn(&'s T, usize, token::OffsetCode) -> &'s [token::Price; 33] =
        <T as token::TokenPrices>::short_lengths;
    let _: fn(&T, usize, token::OffsetCode, usize, u32) -> token::Price =
        <T as token::TokenPrices>::long_length;
}

struct OwnTokenPrices;

impl token::TokenPrices for OwnTokenPrices {
    const REPEATS: usize = 0;

    const JOINT: bool = false;

    fn prune_margin(&self) -> token::Price {
        unreachable!()
    }

    fn literal(&self, _: u8) -> token::Price {
        unreachable!()
    }

    fn run(&self, _: usize) -> token::Price {
        unreachable!()
    }

    fn base(&self, _: usize, _: token::OffsetCode, _: u32) -> token::Price {
        unreachable!()
    }

    fn short_lengths(&self, _: usize, _: token::OffsetCode) -> &[token::Price; 33] {
        unreachable!()
    }

    fn long_length(&self, _: usize, _: token::OffsetCode, _: usize, _: u32) -> token::Price {
        unreachable!()
    }
}

fn functions_and_constants() {
    const _: u64 = entropy::MAX_ENTROPY_FACTOR;
    const _: token::Price = token::BIT;
    const _: token::Price = token::MAX_PRICE;
    const _: usize = token::SHORT_MATCH;
    const _: token::Price = token::UNAVAILABLE;
}

reexports!(lzkit_cost::profile from lzkit_phrase::text: TextError);
