use lzkit_cost::token::BIT;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const STRATEGIES: [Strategy; 3] = [Strategy::OneTable, Strategy::TwoTables, Strategy::Rows];

fn prices(token_bits: u32) -> GreedyPrices {
    let new_offset = std::array::from_fn(|width| (token_bits + width as u32) * BIT);
    GreedyPrices { new_offset, repeats: [token_bits * BIT; 3], ..GreedyPrices::default() }
}

/// The tokens of `text`, which is parsed `stride` bytes at a time. They are checked against it.
fn parse(strategy: Strategy, text: &[u8], stride: usize, prices: &GreedyPrices) -> Vec<Token> {
    let (mut parser, mut tokens) = (Parser::new(strategy, text.len(), text.len()), Vec::new());
    while parser.position() < text.len() {
        parser.parse(text, parser.position() + stride, prices, &mut tokens);
    }
    let mut position = 0;
    for &Token { literals, length, distance: offset } in &tokens {
        assert!(length >= prices.shortest_match && (1..=prices.max_offset).contains(&offset));
        position += literals as usize;
        assert!(position + 16 <= text.len());
        for _ in 0..length {
            assert_eq!(text[position], text[position - offset as usize]);
            position += 1;
        }
    }
    assert_eq!(position, parser.anchor());
    tokens
}

#[test]
fn tokens_spell_the_text_within_the_limits_of_a_format() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..300 {
        let len = rng.random_range(0..6000) >> rng.random_range(0..8);
        let (letters, longest) = (rng.random_range(1..=255), 1 << rng.random_range(1..9));
        let mut text = Vec::new();
        while text.len() < len {
            let offset = rng.random_range(0..=text.len()) >> rng.random_range(0..10);
            for _ in 0..rng.random_range(1..=longest) {
                text.push(if offset == 0 {
                    rng.random_range(0..letters)
                } else {
                    text[text.len() - offset]
                });
            }
        }
        let prices = GreedyPrices {
            overlap: rng.random_range(0..300 * BIT),
            max_offset: 1 << rng.random_range(2..14),
            shortest_match: rng.random_range(2..6),
            ..prices(rng.random_range(0..40))
        };
        for strategy in STRATEGIES {
            parse(strategy, &text, rng.random_range(1..2000), &prices);
        }
    }
}

#[test]
fn a_match_is_taken_if_and_only_if_it_costs_less_than_its_bytes() {
    let mut text: Vec<u8> = (0..=255).collect();
    text.extend_from_within(244..254);
    text.extend([7, 0].into_iter().chain((100..140).rev()));
    // Ten bytes take 80 bits, and their offset has 4.
    let (text, token) = (&text, Token { literals: 256, length: 10, distance: 12 });
    for strategy in STRATEGIES {
        let tokens_at = |bits| {
            let (mut parser, mut tokens) = (Parser::new(strategy, text.len(), 256), Vec::new());
            for stop in 1..=text.len() {
                // Steps stay at one byte.
                parser.cursor.misses = 0;
                parser.parse(text, stop, &prices(bits), &mut tokens);
            }
            tokens
        };
        assert_eq!(tokens_at(75), [token], "{strategy:?}");
        assert_eq!(tokens_at(76), [], "{strategy:?}");
    }
}

#[test]
fn a_long_repeat_of_noise_is_found_despite_the_skipping() {
    let mut text = vec![0; 30_000];
    ChaCha8Rng::seed_from_u64(2).fill(&mut text[..]);
    text.extend_from_within(..);
    for strategy in STRATEGIES {
        let tokens = parse(strategy, &text, 4096, &prices(24));
        assert_eq!(tokens, [Token { literals: 30_000, length: 30_000, distance: 30_000 }]);
    }
}

#[test]
fn tokens_after_a_dictionary_spell_the_block_and_copy_what_it_shares() {
    use lzkit_index::matches::dictionary::DictionaryIndex;
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for case in 0..200 {
        let (content_len, last_letter) =
            (rng.random_range(0..3000) * (case % 5), [0, 3, 255][case % 3]);
        let mut text =
            Vec::from_iter((0..content_len + 1).map(|_| rng.random_range(0..=last_letter)));
        for _ in 0..10 {
            let start = rng.random_range(0..=content_len);
            text.extend_from_within(start..content_len.min(start + 200));
        }
        let (index, end) = (DictionaryIndex::new(&text[..content_len]), text.len());
        text.extend([0; 32]);
        for strategy in STRATEGIES {
            let (mut tokens, mut position) = (Vec::new(), content_len);
            DictionaryParser::new(strategy, &index, &text).parse(end, &prices(16), &mut tokens);
            for token in &tokens {
                let (start, offset) = (position + token.literals as usize, token.distance as usize);
                position += token.span();
                assert!(text[start..position] == text[start - offset..position - offset]);
            }
            let copied: usize = tokens.iter().map(|token| token.length as usize).sum();
            assert!(position <= end && end - content_len - copied < 100, "case {case}");
        }
    }
}
