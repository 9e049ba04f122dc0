use lzkit_cost::token::{BIT, OffsetCode, Price, UNAVAILABLE};
use lzkit_index::matches::{MatchFinder, SHORTEST};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// Lengths cost any amount; wider distances cost more; literal counts are free.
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

    fn literals_only(&self, _: usize) -> Price {
        4 * BIT
    }

    fn lead(&self, _: usize, reach: OffsetCode, _: u32) -> Price {
        (4 + reach.width() as Price) * BIT
    }

    fn short_lengths(&self, _: usize, _: OffsetCode) -> &[Price; SHORT_MATCH + 1] {
        &self.lengths
    }

    fn long_length(&self, _: usize, _: OffsetCode, _: usize, _: u32) -> Price {
        1000 * BIT
    }
}

fn parse(text: &[u8], prices: &impl TokenPrices) -> Vec<Token> {
    let (mut finder, mut table) = (MatchFinder::new(text).unwrap(), MatchTable::default());
    let (mut parser, mut repeats, mut tokens) =
        (Parser::default(), RepeatOffsets::default(), Vec::new());
    while finder.next_table(5000, &mut table) {
        parser.parse(text, &table, table.range(), prices, &mut repeats, &mut tokens);
    }
    tokens
}

/// Checks that the tokens spell the text, and prices them as if no distance were a repeat.
fn replay(text: &[u8], tokens: &[Token], prices: &impl TokenPrices) -> u64 {
    let (mut position, mut total) = (0, 0);
    for &Token { literals, length, distance } in tokens {
        let (literals, length) = (literals as usize, length as usize);
        let bytes = text[position..position + literals].iter();
        total += bytes.map(|&byte| u64::from(prices.literal(byte))).sum::<u64>();
        position += literals;
        total += u64::from(match length {
            0 => prices.literals_only(literals),
            _ => copy_price(prices, length, distance as usize),
        });
        assert!((position..position + length).all(|at| text[at] == text[at - distance as usize]));
        position += length;
    }
    assert_eq!(position, text.len());
    total
}

fn copy_price(prices: &impl TokenPrices, length: usize, distance: usize) -> Price {
    let reach = OffsetCode::new_offset(distance as u32);
    prices.lead(0, reach, distance as u32)
        + match length <= SHORT_MATCH.min(distance) {
            true => prices.short_lengths(0, reach)[length],
            false => prices.long_length(0, reach, length, distance as u32),
        }
}

/// The shortest path through every literal and every copy from every source.
fn brute_force(text: &[u8], prices: &impl TokenPrices) -> u64 {
    let mut best = vec![u64::MAX; text.len() + 1];
    best[0] = 0;
    let mut ends_in_copy = 0;
    for position in 0..text.len() {
        let literal = best[position] + u64::from(prices.literal(text[position]));
        ends_in_copy = if position + 1 == text.len() { best[text.len()] } else { ends_in_copy };
        best[position + 1] = best[position + 1].min(literal);
        for distance in 1..=position {
            let longest = common_prefix(&text[position..], &text[position - distance..]);
            for length in SHORTEST..=longest {
                let price = best[position] + u64::from(copy_price(prices, length, distance));
                best[position + length] = best[position + length].min(price);
            }
        }
    }
    ends_in_copy.min(best[text.len()] + u64::from(prices.literals_only(1)))
}

/// Random letters, with no match that overlaps its source, which the parser searches only in part.
fn text_without_overlaps(rng: &mut ChaCha8Rng) -> Vec<u8> {
    let (len, letters) = (rng.random_range(1..250), rng.random_range(3..6));
    let mut text = Vec::new();
    while text.len() < len {
        text.push(rng.random_range(0..letters));
        let overlaps = |distance: usize| {
            let tail = &text[text.len() - 2 * distance - 1..];
            tail[distance..] == tail[..distance + 1]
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
        assert_eq!(replay(&text, &parse(&text, &joint), &joint), least);
        assert_eq!(replay(&text, &parse(&text, &apart), &apart), least);
    }
}

#[test]
fn tokens_spell_texts_of_many_chunks() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for longest in [4, 40, 400, 40_000] {
        let mut text = vec![0];
        while text.len() < 100_000 {
            let distance = rng.random_range(1..=text.len()) >> rng.random_range(0..12);
            for _ in 0..rng.random_range(0..longest) {
                text.push(if distance == 0 { rng.random() } else { text[text.len() - distance] });
            }
        }
        let lengths = [BIT; SHORT_MATCH + 1];
        let (joint, apart) = (Toy::<true, 1> { lengths }, Toy::<false, 3> { lengths });
        replay(&text, &parse(&text, &joint), &joint);
        replay(&text, &parse(&text, &apart), &apart);
    }
}
