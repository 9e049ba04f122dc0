//! RePair against a naive one, and grammars against their definitions.

use std::cmp::Reverse;
use std::collections::HashMap;

use lzkit_grammar::{Error, FIRST_RULE, Grammar, Replacements, repair};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn texts() -> Vec<Vec<u8>> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut texts: Vec<Vec<u8>> = (0..20).map(|len| vec![0; len]).collect();
    texts.extend([(0..=255).chain(0..=255).collect(), b"\0ab\xff".repeat(99)]);
    texts.push((0..1024_u32).map(|position| position.count_ones() as u8 % 2).collect());
    texts.push((1..40).flat_map(|len| 0..len).collect());
    for round in 0..300 {
        let (letters, longest_run) = ([2, 3, 4, 26][round % 4], [1, 2, 7][round % 3]);
        let mut run = |_| vec![rng.random_range(0..letters); rng.random_range(1..=longest_run)];
        let mut text: Vec<u8> = (0..=round / 2).flat_map(&mut run).collect();
        for _ in 0..round % 5 {
            text.extend_from_within(rng.random_range(0..text.len())..);
        }
        texts.push(text);
    }
    texts
}

/// Each pair's occurrences that do not overlap, from the left.
fn naive_counts(symbols: &[u32]) -> HashMap<[u32; 2], usize> {
    let (mut counts, mut ends) = (HashMap::new(), HashMap::new());
    for (position, &pair) in symbols.array_windows().enumerate() {
        if ends.get(&pair).is_none_or(|&end| end <= position) {
            ends.insert(pair, position + 2);
            *counts.entry(pair).or_default() += 1;
        }
    }
    counts
}

fn naive_replace(symbols: &[u32], pair: [u32; 2], symbol: u32) -> Vec<u32> {
    let mut replaced = Vec::new();
    for &next in symbols {
        replaced.push(next);
        if replaced.ends_with(&pair) {
            replaced.splice(replaced.len() - 2.., [symbol]);
        }
    }
    replaced
}

/// The bytes that a symbol derives, each with the number of rules above it.
fn derive(rules: &[&[u32]], symbol: u32, depth: usize) -> Vec<(u8, usize)> {
    let Some(rule) = symbol.checked_sub(FIRST_RULE) else { return vec![(symbol as u8, depth)] };
    rules[rule as usize].iter().flat_map(|&used| derive(rules, used, depth + 1)).collect()
}

#[test]
fn each_round_is_one_that_a_naive_repair_could_take() {
    for text in texts() {
        let mut symbols: Vec<u32> = text.iter().map(|&byte| byte.into()).collect();
        let (mut heights, mut rounds) = (vec![0; 256], Replacements::new(&text).unwrap());
        for (symbol, round) in (FIRST_RULE..).zip(&mut rounds) {
            let height =
                |pair: [u32; 2]| 1 + heights[pair[0] as usize].max(heights[pair[1] as usize]);
            let counts = naive_counts(&symbols);
            let best = counts.iter().map(|(&pair, &count)| (count, Reverse(height(pair)))).max();
            assert_eq!(Some((round.count, Reverse(height(round.pair)))), best, "{text:?}");
            assert!(round.count >= 2 && round.count == counts[&round.pair]);
            heights.push(height(round.pair));
            symbols = naive_replace(&symbols, round.pair, symbol);
        }
        assert!(naive_counts(&symbols).into_values().all(|count| count < 2), "{text:?}");
        assert_eq!(rounds.next(), None);
        assert_eq!(rounds.into_symbols(), symbols);
    }
}

#[test]
fn the_grammar_derives_the_text_and_uses_each_rule_twice() {
    for text in texts() {
        let grammar = repair(&text).unwrap();
        let (rules, count) = (Vec::from_iter(grammar.rules()), grammar.rule_count() as u32);
        let (bytes, depths): (Vec<_>, Vec<_>) =
            derive(&rules, FIRST_RULE + count, 0).into_iter().unzip();
        assert_eq!([&bytes, &grammar.expand().unwrap()], [&text, &text]);
        assert_eq!(grammar.height(), depths.into_iter().max().unwrap_or(0));
        assert!((0..text.len() + 2).all(|at| grammar.byte_at(at) == text.get(at).copied()));

        let symbols = rules.concat();
        let uses = |rule| symbols.iter().filter(|&&symbol| symbol == FIRST_RULE + rule).count();
        assert!((0..count).all(|rule| uses(rule) >= 2));
        // Inlining a rule saves one symbol.
        let mut rounds = Replacements::new(&text).unwrap();
        let size = rounds.by_ref().count() + count as usize + rounds.into_symbols().len();
        assert_eq!([grammar.size(), symbols.len()], [size, size]);
    }
}

#[test]
fn a_run_has_logarithmic_size_and_height() {
    let grammar = repair(&vec![7; 1 << 16]).unwrap();
    assert_eq!((grammar.rule_count(), grammar.size(), grammar.height()), (15, 32, 16));
}

#[test]
fn bad_rules_are_refused() {
    let of = |rules: &[&[u32]]| Grammar::from_rules(rules.iter().map(|rule| rule.to_vec()));
    assert_eq!(of(&[]), repair(b""));
    assert_eq!(of(&[&[1], &[257]]), Err(Error::UndefinedSymbol { rule: 1, symbol: 257 }));
    assert_eq!(of(&[&[], &[1]]), Err(Error::EmptyRule(0)));
    let doubling = |rules: u32| Grammar::from_rules((0..rules).map(|rule| [255 + rule; 2]));
    assert_eq!(doubling(30).unwrap().byte_at((1 << 30) - 1), Some(255));
    assert_eq!(doubling(31), Err(Error::TooLong));
}

#[test]
fn a_saved_grammar_comes_back_whole_or_not_at_all() {
    let (grammar, mut saved) = (repair(&texts()[123]).unwrap(), Vec::new());
    grammar.write_msgpack(&mut saved).unwrap();
    assert_eq!(Grammar::from_msgpack(&saved), Ok(grammar.clone()));
    assert!(Grammar::from_msgpack(&[&saved[..], &[0]].concat()).is_err());
    for position in 0..saved.len() {
        assert!(Grammar::from_msgpack(&saved[..position]).is_err());
        for bit in 0..8 {
            let mut damaged = saved.clone();
            damaged[position] ^= 1 << bit;
            assert!(Grammar::from_msgpack(&damaged).ok().is_none_or(|read| read == grammar));
        }
    }
    let version = saved.windows(7).position(|key| key == b"version").unwrap() + 7;
    saved[version] = 2;
    assert_eq!(Grammar::from_msgpack(&saved), Err(Error::Version(2)));
}
