//! What a token takes in bytes, and in liblz4's decoder.
//!
//! That decoder has a quick way for up to 14 literals and a copy of up to 18 bytes from 8 or more
//! back. Every other token costs a branch that is hard to predict, and a near source waits for the
//! stores that wrote it. A branch that is taken by a share p of the tokens is mispredicted in
//! proportion to p·(1 − p). Prices are the slope of that: at p = 0 for long runs of literals, which
//! are rare, and at an expected p for long copies.

use lzkit_cost::profile::{Profile, Step, Work};
use lzkit_cost::sequence::{Band, STRIDE, SequencePrices};
use lzkit_cost::token::{BIT, GreedyPrices, Lambda, Rates, Token};

use super::block::{FULL_NIBBLE, SHAPE};

/// The shortest copy that takes a length byte.
pub const LONG_COPY: u32 = SHAPE.shortest_copy + FULL_NIBBLE;
/// The shortest copy that takes two turns of the decoder's copying loop.
const LOOPING_COPY: u32 = 33;
const ANY: u32 = u32::MAX;
/// This keeps the price of a largest block below 2⁶², whatever the profile.
const MAX_PRICE: u64 = 1 << 36;

/// A step that a run of literals, or a copy, takes if it is long enough and its source near enough.
struct Charge {
    step: Step,
    shortest: u32,
    farthest: u32,
    is_per_byte: bool,
}

const fn once(step: Step, shortest: u32, farthest: u32) -> Charge {
    Charge { step, shortest, farthest, is_per_byte: false }
}

const fn per_byte(step: Step, shortest: u32, farthest: u32) -> Charge {
    Charge { step, shortest, farthest, is_per_byte: true }
}

const LITERALS: &[Charge] = &[
    once(Step::Lz4Token, 0, ANY),
    once(Step::Lz4LongLiterals, FULL_NIBBLE, ANY),
    once(Step::Lz4Misprediction, FULL_NIBBLE, ANY),
    per_byte(Step::Lz4LongByte, FULL_NIBBLE, ANY),
];

const COPIES: &[Charge] = &[
    once(Step::Lz4LongCopy, LONG_COPY, ANY),
    once(Step::Lz4LoopingCopy, LOOPING_COPY, ANY),
    per_byte(Step::Lz4LongByte, LONG_COPY, ANY),
    once(Step::Lz4Within32, 0, 31),
    per_byte(Step::Lz4NearByte, LONG_COPY, 31),
    once(Step::Lz4Within16, 0, 15),
];

/// The steps that liblz4 takes to decode `tokens`.
pub fn work(tokens: &[Token]) -> Work {
    let mut work = Work::default();
    let mut count = |charges: &[Charge], length: u32, distance: u32| {
        for charge in charges.iter().filter(|charge| charge.applies(length, distance)) {
            work[charge.step] += if charge.is_per_byte { length.into() } else { 1 };
        }
    };
    for token in tokens {
        count(LITERALS, token.literals, 0);
        if token.length > 0 {
            count(COPIES, token.length, token.distance);
        }
    }
    let all = work[Step::Lz4Token];
    let mispredicted = |step| work[step] * (all - work[step]) / all.max(1);
    work[Step::Lz4Misprediction] =
        mispredicted(Step::Lz4LongLiterals) + mispredicted(Step::Lz4LongCopy);
    work
}

/// Prices in proportion to bits + λ·time. At [`Lambda::SMALLEST`] time only breaks ties. So many
/// thousandths of the copies are expected to be `long`: of [`LONG_COPY`] bytes or more.
pub fn prices(profile: &Profile, lambda: Lambda, long: u32) -> SequencePrices {
    let (byte, picosecond) = match lambda.ratio() {
        (0, _) => (u64::from(STRIDE) << 30, 1),
        (bits, picoseconds) => (8 * picoseconds, bits),
    };
    let time = |charges: &[Charge], length, distance, is_per_byte| {
        let due =
            charges.iter().filter(|c| c.is_per_byte == is_per_byte && c.applies(length, distance));
        (picosecond * due.map(|charge| profile.picoseconds(charge.step)).sum::<u64>())
            .min(MAX_PRICE)
    };
    // The token's own byte is counted with its literals, which every token has.
    let literals = [0, FULL_NIBBLE].map(|shortest| Band {
        shortest,
        base: byte * (1 + u64::from(shortest >= FULL_NIBBLE)) + time(LITERALS, shortest, 0, false),
        per_byte: byte + time(LITERALS, shortest, 0, true),
        per_stride: byte,
        strides_from: shortest,
    });
    // Where a share p of the copies are long, one more adds (1 − p)² mispredictions, and a short one p².
    let miss = |shortest| {
        let others = u64::from(if shortest < LONG_COPY { long } else { 1000 - long.min(1000) });
        let time = profile.picoseconds(Step::Lz4Misprediction) * others * others / 1_000_000;
        (picosecond * time).min(MAX_PRICE)
    };
    let copies = |distance| {
        [SHAPE.shortest_copy, LONG_COPY, LOOPING_COPY].map(|shortest| Band {
            shortest,
            base: byte * (2 + u64::from(shortest >= LONG_COPY))
                + time(COPIES, shortest, distance, false)
                + miss(shortest),
            per_byte: time(COPIES, shortest, distance, true),
            per_stride: byte,
            strides_from: shortest.min(LONG_COPY),
        })
    };
    let copies = SHAPE.windows.iter().map(|window| copies(*window.end()).into()).collect();
    SequencePrices { shape: SHAPE, literals: literals.into(), copies }
}

/// The same prices, for a parser that does not look at a token's lengths.
pub fn greedy_prices(rates: &Rates) -> GreedyPrices {
    let new_offset = std::array::from_fn(|width| {
        let offset = (1u64 << width >> 1) as u32;
        let due =
            COPIES.iter().filter(|it| !it.is_per_byte && it.applies(SHAPE.shortest_copy, offset));
        let steps = due.map(|charge| charge.step).chain([Step::Lz4Token]);
        // A token takes a byte for its lengths, and two for its offset.
        3 * 8 * BIT + steps.map(|step| rates.price(step, 1)).sum::<u32>()
    });
    let (max_offset, shortest_match) = (u16::MAX.into(), SHAPE.shortest_copy);
    GreedyPrices { new_offset, max_offset, shortest_match, ..GreedyPrices::default() }
}

impl Charge {
    #[inline]
    fn applies(&self, length: u32, distance: u32) -> bool {
        length >= self.shortest && distance <= self.farthest
    }
}
