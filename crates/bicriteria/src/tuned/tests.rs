use std::cell::Cell;

use lzkit_cost::token::{BIT, OffsetCode, Price, UNAVAILABLE};
use lzkit_index::matches::{MatchFinder, SHORTEST};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// Lengths cost any amount; wider offsets cost more; literal counts are free.
struct Toy<const JOINT: bool, const REPEATS: usize> {
    lengths: [Price; SHORT_MATCH + 1],
}

impl<const JOINT: bool, const REPEATS: usize> TokenPrices for Toy<JOINT, REPEATS> {
    const REPEATS: usize = REPEATS;
    const JOINT: bool = JOINT;

    fn prune_margin(&self) -> Price {
        UNAVAILABLE
    }

    fn literal(&self, byte: u8) -> Price {
        (3 + Price::from(byte % 4)) * BIT
    }

    fn run(&self, _: usize) -> Price {
        0
    }

    fn base(&self, _: usize, code: OffsetCode, _: u32) -> Price {
        (4 + code.width() as Price) * BIT
    }

    fn short_lengths(&self, _: usize, _: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        &self.lengths
    }

    fn long_length(&self, _: usize, _: OffsetCode, _: usize, _: u32) -> Price {
        1000 * BIT
    }
}

fn parse(text: &[u8], prices: &impl TokenPrices, is_thorough: bool) -> Vec<Token> {
    let (mut finder, mut table) = (MatchFinder::new(text).unwrap(), MatchTable::default());
    let (mut parser, mut repeats, mut tokens) =
        (Parser { is_thorough, ..Parser::default() }, RepeatOffsets::default(), Vec::new());
    while finder.next_table(5000, &mut table) {
        parser.parse(text, &table, table.range(), prices, &mut repeats, &mut tokens);
    }
    tokens
}

#[test]
fn a_whole_text_is_parsed_within_the_window_and_only_its_end_lacks_a_match() {
    // The noise outlasts a chunk, and its copy is beyond the window.
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let noise: Vec<u8> = (0..3 * CHUNK).map(|_| rng.random()).collect();
    let text = [&noise, &noise[..500], &noise[..500], &noise[900..990]].concat();
    let prices = Toy::<false, 0> { lengths: [BIT; _] };
    let tokens = super::parse(&text, 10, &prices).unwrap();
    replay(&text, &tokens, &prices);
    let others = tokens.split_last().unwrap().1;
    assert!(others.iter().all(|token| token.length > 0 && token.distance < 1 << 10));
    assert!(others.iter().any(|token| token.distance == 500));
    assert_eq!(super::parse(b"", 10, &prices), Ok(Vec::new()));
}

/// Checks that the tokens spell the text, and prices them as if no offset were a repeat.
fn replay(text: &[u8], tokens: &[Token], prices: &impl TokenPrices) -> u64 {
    let (mut position, mut total) = (0, 0);
    for &Token { literals, length, distance: offset } in tokens {
        let (literals, length) = (literals as usize, length as usize);
        let bytes = text[position..position + literals].iter();
        total += bytes.map(|&byte| u64::from(prices.literal(byte))).sum::<u64>();
        position += literals;
        total += u64::from(match length {
            0 => 0,
            _ => match_price(prices, length, offset as usize),
        });
        assert!((position..position + length).all(|at| text[at] == text[at - offset as usize]));
        position += length;
    }
    assert_eq!(position, text.len());
    total
}

fn match_price(prices: &impl TokenPrices, length: usize, offset: usize) -> Price {
    let code = OffsetCode::new_offset(offset as u32);
    prices.base(0, code, offset as u32)
        + match length <= SHORT_MATCH.min(offset) {
            true => prices.short_lengths(0, code)[length],
            false => prices.long_length(0, code, length, offset as u32),
        }
}

/// The shortest path through every literal and every match from every source.
fn brute_force(text: &[u8], prices: &impl TokenPrices) -> u64 {
    let mut best = vec![u64::MAX; text.len() + 1];
    best[0] = 0;
    for position in 0..text.len() {
        let literal = best[position] + u64::from(prices.literal(text[position]));
        best[position + 1] = best[position + 1].min(literal);
        for offset in 1..=position {
            let longest = common_prefix(&text[position..], &text[position - offset..]);
            for length in SHORTEST..=longest {
                let price = best[position] + u64::from(match_price(prices, length, offset));
                best[position + length] = best[position + length].min(price);
            }
        }
    }
    best[text.len()]
}

/// Random letters, with no match that overlaps its source, which the parser searches only in part.
fn text_without_overlaps(rng: &mut ChaCha8Rng) -> Vec<u8> {
    let (len, letters) = (rng.random_range(1..250), rng.random_range(3..6));
    let mut text = Vec::new();
    while text.len() < len {
        text.push(rng.random_range(0..letters));
        let overlaps = |offset: usize| {
            let tail = &text[text.len() - 2 * offset - 1..];
            tail[offset..] == tail[..offset + 1]
        };
        if (1..text.len().div_ceil(2)).any(overlaps) {
            text.truncate(text.len().saturating_sub(2));
        }
    }
    text
}

#[test]
fn without_repeats_the_path_is_the_shortest() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..150 {
        let text = text_without_overlaps(&mut rng);
        let lengths = std::array::from_fn(|_| rng.random_range(0..8 * BIT));
        let (joint, apart) = (Toy::<true, 0> { lengths }, Toy::<false, 0> { lengths });
        let least = brute_force(&text, &joint);
        assert_eq!(replay(&text, &parse(&text, &joint, true), &joint), least);
        assert_eq!(replay(&text, &parse(&text, &apart, true), &apart), least);

        // The quick search tries only the longest few lengths, which is enough if all cost alike.
        let lengths =
            std::array::from_fn(|length| if length < SHORTEST { UNAVAILABLE } else { BIT });
        let flat = Toy::<false, 0> { lengths };
        assert_eq!(replay(&text, &parse(&text, &flat, false), &flat), brute_force(&text, &flat));
    }
}

/// Like a [`Toy`], but a literal that is one more than the byte at the latest offset is cheap.
struct Differences(Toy<false, 0>);

impl TokenPrices for Differences {
    const REPEATS: usize = 3;
    const JOINT: bool = false;
    const DIFFERENCES: bool = true;
    const RIVALS: bool = true;

    fn prune_margin(&self) -> Price {
        UNAVAILABLE
    }

    fn literal(&self, difference: u8) -> Price {
        if difference == 1 { BIT / 2 } else { 9 * BIT }
    }

    fn run(&self, _: usize) -> Price {
        0
    }

    fn base(&self, literals: usize, code: OffsetCode, offset: u32) -> Price {
        self.0.base(literals, code, offset)
    }

    fn short_lengths(&self, literals: usize, code: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        self.0.short_lengths(literals, code)
    }

    fn long_length(&self, literals: usize, code: OffsetCode, length: usize, offset: u32) -> Price {
        self.0.long_length(literals, code, length, offset)
    }
}

#[test]
fn a_dearer_match_is_taken_if_it_makes_the_next_literals_cheap() {
    // Five bytes match from far back, and their first four from near. Only after the near source do
    // the bytes that follow differ by one.
    let (key, values) = ([200, 150, 210, 160], (10..100).step_by(3));
    let mut text: Vec<u8> = key.into_iter().chain([11]).chain((101..140).rev()).collect();
    text.extend(key.into_iter().chain(values.clone()).chain(key).chain(values.map(|it| it + 1)));
    let prices = Differences(Toy { lengths: [BIT; _] });
    let tokens = parse(&text, &prices, true);
    replay(&text, &tokens, &prices);
    assert_eq!(tokens[tokens.len() - 2], Token { literals: 30, length: 4, distance: 34 });
}

#[test]
fn tokens_spell_texts_of_many_chunks() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for longest in [4, 40, 400, 40_000] {
        let mut text = vec![0];
        while text.len() < 100_000 {
            let offset = rng.random_range(1..=text.len()) >> rng.random_range(0..12);
            for _ in 0..rng.random_range(0..longest) {
                text.push(if offset == 0 { rng.random() } else { text[text.len() - offset] });
            }
        }
        let lengths = [BIT; SHORT_MATCH + 1];
        let (joint, apart) = (Toy::<true, 1> { lengths }, Toy::<false, 3> { lengths });
        for is_thorough in [false, true] {
            replay(&text, &parse(&text, &joint, is_thorough), &joint);
            replay(&text, &parse(&text, &apart, is_thorough), &apart);
            replay(&text, &parse(&text, &Differences(Toy { lengths }), is_thorough), &apart);
        }
    }
}

/// Copying a byte costs more than its literal. It counts the long lengths that it prices.
struct DearCopies(Cell<usize>);

impl TokenPrices for DearCopies {
    const REPEATS: usize = 1;
    const JOINT: bool = false;

    fn prune_margin(&self) -> Price {
        UNAVAILABLE
    }

    fn literal(&self, _: u8) -> Price {
        BIT
    }

    fn run(&self, _: usize) -> Price {
        0
    }

    fn base(&self, _: usize, _: OffsetCode, _: u32) -> Price {
        BIT
    }

    fn short_lengths(&self, _: usize, _: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        &[UNAVAILABLE; _]
    }

    fn long_length(&self, _: usize, _: OffsetCode, length: usize, _: u32) -> Price {
        self.0.update(|count| count + 1);
        2 * BIT * length as Price
    }
}

#[test]
fn a_long_match_that_does_not_pay_is_not_tried_from_every_position() {
    let (text, prices) = (vec![0; 4 * CHUNK], DearCopies(Cell::new(0)));
    let tokens = parse(&text, &prices, false);
    assert_eq!(tokens.iter().map(|token| token.literals as usize).sum::<usize>(), text.len());
    // Each try prices 16 lengths of three sources.
    assert!(prices.0.get() < 4 * text.len(), "{}", prices.0.get());
}
