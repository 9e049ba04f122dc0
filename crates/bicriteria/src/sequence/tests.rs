use lzkit_cost::sequence::{Band, STRIDE, SequencePrices, Shape};
use lzkit_cost::token::Token;
use lzkit_index::common_prefix;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// Small enough that short texts slide out of every window.
const SHAPE: Shape = Shape {
    windows: &[12..=40, 4..=11, 1..=3],
    shortest_copy: 3,
    final_literals: 2,
    final_margin: 7,
};

/// Letters from a small alphabet, with copies of earlier text and stretches that repeat nothing.
fn random_text(rng: &mut impl Rng, length: usize, longest_piece: usize) -> Vec<u8> {
    let letters = rng.random_range(1..=4);
    let mut text = Vec::new();
    while text.len() < length {
        let distance = rng.random_range(1..50);
        let kind = rng.random_range(0..4);
        for _ in 0..rng.random_range(1..=longest_piece) {
            text.push(match kind {
                0 => rng.random(),
                1 | 2 if distance <= text.len() => text[text.len() - distance],
                _ => rng.random_range(0..letters),
            });
        }
    }
    text.truncate(length);
    text
}

/// Prices in multiples of `unit`, which is also the price of a stride.
fn random_prices(rng: &mut impl Rng, unit: u64) -> SequencePrices {
    let mut bands = |starts: [u32; 3], per_byte: u64| {
        Vec::from(starts.map(|shortest| Band {
            shortest,
            base: unit * rng.random_range(0..6),
            per_byte: unit * rng.random_range(0..=1).max(per_byte),
            per_stride: unit,
            strides_from: shortest.min(starts[1]),
        }))
    };
    let literals = bands([0, 3, 8], 1);
    let mut copies = vec![bands([3, 6, 11], 0)];
    while copies.len() < SHAPE.windows.len() {
        let dearer =
            |band: &Band| Band { base: band.base + unit * rng.random_range(0..3), ..*band };
        copies.push(copies[copies.len() - 1].iter().map(dearer).collect());
    }
    SequencePrices { shape: SHAPE, literals, copies }
}

#[test]
fn the_share_of_long_copies_is_that_of_a_greedy_parse() {
    // Each piece is 12 new bytes, and then a copy of some of them: one of 10, and three of 5.
    let mut new = 0..=u8::MAX;
    let mut text = Vec::new();
    for length in [5, 10, 5, 5, 0] {
        let piece: Vec<u8> = new.by_ref().take(12).collect();
        text.extend([&piece, &piece[..length]].concat());
    }
    let matches = WindowMatches::new(&text, &SHAPE).unwrap();
    assert_eq!([5, 6, 10, 11].map(|length| matches.greedy_share(length)), [1000, 250, 250, 0]);
}

/// Tries every run and every copy from every source.
fn least_price(text: &[u8], prices: &SequencePrices) -> u64 {
    let run = |length: usize| prices.price(Token { literals: length as u32, ..Token::default() });
    let mut after_copy = vec![None; text.len() + 1];
    after_copy[0] = Some(0);
    let mut after_run = 0;
    for position in 0..=text.len() {
        let runs =
            (0..=position).filter_map(|start| Some(after_copy[start]? + run(position - start)?));
        after_run = runs.min().unwrap();
        if position + SHAPE.final_margin as usize > text.len() {
            continue;
        }
        let usable = &text[position..text.len() - SHAPE.final_literals as usize];
        for distance in 1..=position.min(50) {
            for length in 1..=common_prefix(usable, &text[position - distance..]) {
                let token = Token { literals: 0, length: length as u32, distance: distance as u32 };
                if let Some(price) = prices.price(token) {
                    let price = after_run + price - run(0).unwrap();
                    let known = &mut after_copy[position + length];
                    *known = Some(known.map_or(price, |known: u64| known.min(price)));
                }
            }
        }
    }
    after_run
}

/// Checks that `tokens` are a parse of `text` in the shape, and prices them.
fn checked_price(text: &[u8], tokens: &[Token], prices: &SequencePrices) -> u64 {
    let (last, copying) = tokens.split_last().unwrap();
    let mut position = 0;
    for token in copying {
        let start = position + token.literals as usize;
        position += token.span();
        assert!(token.length > 0);
        assert!(text[start - token.distance as usize..].starts_with(&text[start..position]));
        assert!(start + SHAPE.final_margin as usize <= text.len());
        assert!(position + SHAPE.final_literals as usize <= text.len());
    }
    assert_eq!((position + last.literals as usize, last.length), (text.len(), 0));
    tokens.iter().map(|&token| prices.price(token).unwrap()).sum()
}

#[test]
fn the_parse_is_as_cheap_as_any() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let short = (0..600).map(|case| (case % 120, 14));
    // These have runs and copies of more than a stride.
    for (length, longest_piece) in short.chain([(900, 600); 6]) {
        let text = random_text(rng, length, longest_piece);
        let prices = random_prices(rng, STRIDE.into());
        let tokens = WindowMatches::new(&text, &SHAPE).unwrap().parse(&prices);
        assert_eq!(checked_price(&text, &tokens, &prices), least_price(&text, &prices), "{text:?}");
    }
}

#[test]
fn every_splice_is_a_parse_that_starts_as_one_and_ends_as_the_other() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for length in 0..150 {
        let text = random_text(rng, length, 14);
        let matches = WindowMatches::new(&text, &SHAPE).unwrap();
        let prices = [random_prices(rng, 1), random_prices(rng, 1)];
        let [prefix, suffix] = prices.each_ref().map(|prices| matches.parse(prices));
        for position in 0..=length {
            checked_price(&text, &splice(&prefix, &suffix, position, &SHAPE), &prices[0]);
        }
        assert_eq!(splice(&prefix, &suffix, 0, &SHAPE), suffix);
        assert!(splice(&prefix, &suffix, length, &SHAPE).starts_with(&prefix[..prefix.len() - 1]));
    }
}

#[test]
fn a_text_past_the_limit_is_refused() {
    let length = WindowMatches::MAX_LENGTH + 1;
    assert_eq!(WindowMatches::new(&vec![0; length], &SHAPE).unwrap_err(), TooLong { length });
}
