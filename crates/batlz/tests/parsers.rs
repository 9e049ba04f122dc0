//! Every parser against the definitions, by brute force.

use lzkit_batlz::{Index, MeanChainIndex, Parser, headroom_phrases, parse};
use lzkit_index::lz77;
use lzkit_phrase::{Parse, Phrase};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const PAPER: &[u8] = b"alabaralalabarda$";

/// Versions of a random text, each with a few edits to the one before.
fn versions(rng: &mut impl Rng, len: usize, count: usize, letters: u8) -> Vec<u8> {
    let mut text: Vec<u8> = (0..len).map(|_| rng.random_range(0..=letters - 1)).collect();
    for _ in 1..count {
        let start = text.len();
        text.extend_from_within(start - len..);
        for _ in 0..len.div_ceil(300) {
            text[start + rng.random_range(0..len)] = rng.random_range(0..letters);
        }
    }
    text
}

/// The long texts fill two levels of the trees, and have ties by the hundred.
fn texts() -> Vec<Vec<u8>> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut texts = vec![vec![], vec![0], vec![0; 1100], PAPER.to_vec(), b"\0ab\xff".repeat(300)];
    texts.push((0..=255).chain(0..=255).collect());
    texts.push((0..11).flat_map(|power| [vec![0; 1 << power], vec![1]].concat()).collect());
    texts.push((0..70).rev().flat_map(|run| [vec![9; run], vec![run as u8]].concat()).collect());
    let (mut shorter, mut fibonacci) = (vec![0], vec![0, 1]);
    while fibonacci.len() < 2500 {
        (fibonacci, shorter) = ([&*fibonacci, &shorter].concat(), fibonacci);
    }
    texts.push(fibonacci);
    texts.push((0..4096u32).map(|position| position.count_ones() as u8 % 2).collect());
    texts.push((0..5000).map(|_| u8::from(rng.random_bool(0.1))).collect());
    for (len, count, letters) in
        [(4000, 1, 2), (3000, 1, 4), (500, 7, 3), (40, 90, 2), (9, 300, 200)]
    {
        texts.push(versions(&mut rng, len, count, letters));
    }
    texts.extend((1..70).map(|len| versions(&mut rng, len, 1 + len % 3, 2 + len as u8 % 2)));
    texts
}

fn cases() -> impl Iterator<Item = (Vec<u8>, u32)> {
    texts().into_iter().enumerate().flat_map(|(number, text)| {
        let bounds: &[u32] = match (text.len(), number % 2) {
            (..1000, _) => &[0, 1, 2, 3, 5, 17, u32::MAX],
            (_, 0) => &[1, 3, 8],
            _ => &[2, 4, 256],
        };
        bounds.iter().map(move |&bound| (text.clone(), bound))
    })
}

/// The state before a phrase, kept with no help from the library.
struct Before<'a> {
    text: &'a [u8],
    chains: &'a [u32],
    max_chain: u32,
}

impl Before<'_> {
    fn rest(&self) -> &[u8] {
        &self.text[self.chains.len()..]
    }

    fn shared(&self, source: usize) -> usize {
        let (left, right, mut length) = (&self.text[source..], self.rest(), 0);
        while length < left.len() && length < right.len() && left[length] == right[length] {
            length += 1;
        }
        length
    }

    fn chain(&self, source: usize, offset: usize) -> u32 {
        1 + self.chains[source + offset % (self.chains.len() - source)]
    }

    fn valid(&self, source: usize) -> usize {
        let (position, mut length) = (self.chains.len(), 0);
        while position + length + 1 < self.text.len()
            && self.text[source + length] == self.text[position + length]
            && self.chain(source, length) <= self.max_chain
        {
            length += 1;
        }
        length
    }

    fn longest(&self) -> usize {
        (0..self.chains.len()).map(|source| self.valid(source)).max().unwrap_or(0)
    }

    fn cheapest(&self, length: usize) -> usize {
        let cost = |&source: &usize| (0..length).map(|offset| self.chain(source, offset)).max();
        let copy = &self.rest()[..length];
        let sources =
            (0..self.chains.len()).filter(|&source| self.text[source..].starts_with(copy));
        sources.min_by_key(cost).unwrap_or(0)
    }
}

/// Replays `parse`, checks its chains, and shows each phrase's source and length to `check`.
fn replay(
    text: &[u8],
    max_chain: u32,
    parse: &Parse,
    mut check: impl FnMut(&Before, usize, usize),
) -> Vec<u32> {
    let (mut spelled, mut chains) = (Vec::new(), Vec::new());
    for phrase in parse.phrases() {
        let (source, length) = (phrase.source as usize, phrase.length as usize);
        let before = Before { text, chains: &chains, max_chain };
        check(&before, source, length);
        let copied: Vec<u32> = (0..length).map(|offset| before.chain(source, offset)).collect();
        chains.extend(copied.into_iter().chain([0]));
        (source..source + length).for_each(|from| spelled.push(spelled[from]));
        spelled.push(phrase.byte.expect("every phrase ends with an explicit byte"));
    }
    assert_eq!(spelled, text);
    assert!(chains.iter().all(|&chain| chain <= max_chain));
    chains
}

fn check_each_phrase(parser: Parser, check: impl Fn(&Before, usize, usize)) {
    for (text, max_chain) in cases() {
        replay(&text, max_chain, &parse(&text, max_chain, parser).unwrap(), &check);
    }
}

#[test]
fn greedy_takes_the_longest_valid_phrase() {
    check_each_phrase(Parser::Greedy, |before, _, length| assert_eq!(length, before.longest()));
}

#[test]
fn greedy_is_the_same_in_both_forms() {
    for (text, bound) in cases() {
        assert_eq!(parse(&text, bound, Parser::GreedyCompact), parse(&text, bound, Parser::Greedy));
    }
}

#[test]
fn greedier_takes_the_longest_valid_phrase_from_its_cheapest_source() {
    check_each_phrase(Parser::Greedier, |before, source, length| {
        assert_eq!((length, source), (before.longest(), before.cheapest(length)));
    });
}

#[test]
fn minmax_stops_at_the_deepest_node_with_a_valid_source() {
    check_each_phrase(Parser::Minmax, |before, source, length| {
        // The nodes above a suffix are the prefixes that it shares with each suffix.
        let (room, longest) = (before.rest().len() - 1, before.longest());
        let depths = (0..before.text.len()).map(|other| before.shared(other).min(room));
        let deepest = depths.filter(|&depth| depth <= longest).max().unwrap_or(0);
        assert_eq!((length, source), (deepest, before.cheapest(length)));
    });
}

#[test]
fn baseline1_cuts_lz77_only_where_it_must() {
    for (text, max_chain) in cases() {
        let mut whole = lz77::triples(&text).unwrap().into_phrases().into_iter();
        let (mut from, mut left) = (0, 0);
        let cut = parse(&text, max_chain, Parser::Baseline1).unwrap();
        replay(&text, max_chain, &cut, |before, source, length| {
            if left == 0 {
                let phrase = whole.next().unwrap();
                (from, left) = (phrase.source as usize, phrase.span() as usize);
            }
            assert!(length == 0 || source == from);
            assert!(length + 1 == left || length == before.valid(from));
            (from, left) = (from + length + 1, left - length - 1);
        });
    }
}

#[test]
fn baseline2_cuts_the_leftmost_longest_match() {
    check_each_phrase(Parser::Baseline2, |before, source, length| {
        let leftmost = (0..before.chains.len()).rev().max_by_key(|&source| before.shared(source));
        assert_eq!(length, leftmost.map_or(0, |source| before.valid(source)));
        assert!(length == 0 || Some(source) == leftmost);
    });
}

#[test]
fn headroom_is_valid_and_never_worse_than_greedier() {
    for (text, max_chain) in cases() {
        let headroom = parse(&text, max_chain, Parser::Headroom).unwrap();
        replay(&text, max_chain, &headroom, |_, _, _| ());
        assert!(headroom.len() <= parse(&text, max_chain, Parser::Greedier).unwrap().len());

        let sparse = Parse::from_phrases(headroom_phrases(&text, max_chain, 6).unwrap().collect());
        replay(&text, max_chain, &sparse.unwrap(), |_, _, length| {
            assert!(!(1..6).contains(&length))
        });
    }
}

#[test]
fn headroom_halves_the_phrases_of_versions() {
    let text = versions(&mut ChaCha8Rng::seed_from_u64(2), 20_000, 16, 4);
    let phrases = |parser| parse(&text, 6, parser).unwrap().len();
    assert!(2 * phrases(Parser::Headroom) < phrases(Parser::Greedier));
}

#[test]
fn an_index_serves_any_number_of_bounds() {
    let text = versions(&mut ChaCha8Rng::seed_from_u64(3), 600, 9, 4);
    for parser in [Parser::Baseline2, Parser::Greedy, Parser::Minmax, Parser::Headroom] {
        let index = Index::new(&text, parser).unwrap();
        for bound in [5, 1, 200, 3, 0] {
            assert_eq!(index.parse(bound), parse(&text, bound, parser).unwrap());
        }
    }
}

#[test]
fn a_bound_on_the_mean_holds_with_or_without_one_on_the_longest() {
    let bounds =
        [(0.0, None), (0.4, None), (1.1, None), (2.5, None), (0.9, Some(1)), (1.6, Some(3))];
    for text in texts() {
        let index = MeanChainIndex::new(&text).unwrap();
        for (mean, longest) in bounds.into_iter().chain([(9.0, Some(0))]) {
            let chains = replay(
                &text,
                longest.unwrap_or(u32::MAX),
                &index.parse(mean, longest),
                |_, _, _| (),
            );
            assert!(f64::from(chains.iter().sum::<u32>()) / text.len().max(1) as f64 <= mean);
        }
        assert_eq!(index.parse(f64::INFINITY, None).len(), lz77::triples(&text).unwrap().len());
        assert!([-1.0, f64::NAN].iter().all(|&mean| index.parse(mean, None).len() == text.len()));
    }
}

/// Lowers `least[k]` to the least sum of chains among the parses of k phrases that go on from here.
fn try_all_parses(text: &[u8], chains: &[u32], phrases: usize, least: &mut [u32]) {
    if chains.len() == text.len() {
        least[phrases] = least[phrases].min(chains.iter().sum());
        return;
    }
    let before = Before { text, chains, max_chain: u32::MAX };
    let lengths = |source| (1..=before.valid(source)).map(move |length| (source, length));
    for (source, length) in (0..chains.len()).flat_map(lengths).chain([(0, 0)]) {
        let copied = (0..length).map(|offset| before.chain(source, offset));
        let longer: Vec<u32> = chains.iter().copied().chain(copied).chain([0]).collect();
        try_all_parses(text, &longer, phrases + 1, least);
    }
}

#[test]
fn a_bounded_mean_is_within_a_phrase_of_the_optimum_on_short_texts() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for letters in [2, 3].repeat(20) {
        let text = versions(&mut rng, 12, 1, letters);
        let (mut least, index) = ([u32::MAX; 13], MeanChainIndex::new(&text).unwrap());
        try_all_parses(&text, &[], 0, &mut least);
        for sum in 0..12 {
            let fewest = least.iter().position(|&least| least <= sum).unwrap();
            let found = index.parse(f64::from(sum) / 12.0, None).len();
            assert!((fewest..=fewest + 1).contains(&found), "{text:?} at {sum}: {found}, {fewest}");
        }
    }
}

#[test]
fn a_bounded_mean_needs_fewer_phrases_than_headroom_at_that_mean() {
    let text = versions(&mut ChaCha8Rng::seed_from_u64(2), 5000, 16, 4);
    let index = MeanChainIndex::new(&text).unwrap();
    for bound in [3, 6] {
        let headroom = parse(&text, bound, Parser::Headroom).unwrap();
        assert!(index.parse(headroom.chain_summary().unwrap().mean, None).len() < headroom.len());
    }
}

#[test]
fn a_mean_that_single_links_can_fill_gives_the_optimum() {
    let text = versions(&mut ChaCha8Rng::seed_from_u64(2), 2000, 8, 4);
    let index = MeanChainIndex::new(&text).unwrap();
    let copied = text.len() - parse(&text, 1, Parser::Headroom).unwrap().len();
    for links in [1, copied / 3, copied - 1, copied] {
        let found = index.parse(links as f64 / text.len() as f64, None);
        assert_eq!(replay(&text, 1, &found, |_, _, _| ()).iter().sum::<u32>() as usize, links);
        assert_eq!(found.len(), text.len() - links);
    }
}

#[test]
fn a_mean_of_one_link_takes_two_phrases_a_run() {
    let text: Vec<u8> = (100..200).flat_map(|run| [vec![0; run], vec![1]].concat()).collect();
    assert!(MeanChainIndex::new(&text).unwrap().parse(1.0, None).len() <= 200);
}

#[test]
fn chains_beyond_a_byte_are_counted() {
    // Each prefix can be copied only from the one before.
    let text: Vec<u8> =
        (1..400).flat_map(|len| (0..len).map(|at: u32| (at * at / 7) as u8)).collect();
    for parser in [Parser::Greedier, Parser::Baseline2] {
        for max_chain in [255, 256, 300] {
            let chains =
                replay(&text, max_chain, &parse(&text, max_chain, parser).unwrap(), |_, _, _| ());
            assert_eq!(chains.into_iter().max(), Some(max_chain));
        }
    }
}

#[test]
fn the_papers_examples() {
    let chains = |max_chain, parser| {
        replay(PAPER, max_chain, &parse(PAPER, max_chain, parser).unwrap(), |_, _, _| ())
    };
    for parser in [Parser::Greedy, Parser::Greedier] {
        assert_eq!(chains(1, parser), [0, 0, 1, 0, 1, 0, 1, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0]);
    }
    assert_eq!(chains(2, Parser::Greedier), [0, 0, 1, 0, 1, 0, 1, 1, 2, 0, 2, 1, 2, 1, 0, 1, 0]);

    // Section 6: a parse of 8 phrases is greedy too, if it copies `ar` from the wrong place.
    let copies = [(0, 0), (0, 0), (0, 1), (2, 1), (0, 3), (2, 2), (5, 1), (0, 1)];
    let phrases = copies.iter().zip(b"albrlad$");
    let unlucky = phrases.map(|(&(source, length), &byte)| Phrase::triple(source, length, byte));
    let unlucky = Parse::from_phrases(unlucky.collect()).unwrap();
    let chains =
        replay(PAPER, 2, &unlucky, |before, _, length| assert_eq!(length, before.longest()));
    assert_eq!(chains, [0, 0, 1, 0, 2, 0, 1, 1, 2, 0, 2, 1, 0, 1, 0, 1, 0]);
}
