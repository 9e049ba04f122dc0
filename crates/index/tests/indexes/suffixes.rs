use std::collections::BTreeSet;

use lzkit_index::{
    PreviousFactors, SuffixArray, SuffixTree, common_prefix, lz77, measures, prefetch,
};
use lzkit_phrase::{Parse, Phrase};
use rand::Rng;
use suffix::SuffixTable;

use crate::seeded;

fn texts() -> Vec<Vec<u8>> {
    let mut texts = vec![vec![], vec![0], vec![0; 70], vec![255; 33], b"\0ab\0ab\0".repeat(9)];
    texts.push((0..=255).chain(0..=255).collect());
    let mut rng = seeded(1);
    for len in 1..150 {
        let letters = [2, 3, 4, 256][len % 4];
        texts.push((0..len).map(|_| (rng.random_range(0..letters) * 255) as u8).collect());
    }
    texts
}

fn shared(left: &[u8], right: &[u8]) -> usize {
    left.iter().zip(right).take_while(|(left, right)| left == right).count()
}

fn occurrences(text: &[u8], pattern: &[u8]) -> Vec<u32> {
    (0..text.len() as u32).filter(|&start| text[start as usize..].starts_with(pattern)).collect()
}

fn sorted(positions: &[u32]) -> Vec<u32> {
    let mut positions = positions.to_vec();
    positions.sort_unstable();
    positions
}

fn longest_previous(text: &[u8], position: usize) -> usize {
    (0..position).map(|source| shared(&text[source..], &text[position..])).max().unwrap_or(0)
}

#[test]
fn arrays_match_a_plain_sort() {
    for text in texts() {
        let suffixes = SuffixArray::new(&text).unwrap();
        let mut expected: Vec<u32> = (0..text.len() as u32).collect();
        expected.sort_by_key(|&position| &text[position as usize..]);
        assert_eq!(suffixes.positions(), expected);

        let (inverse, lcp, permuted) =
            (suffixes.inverse(), suffixes.lcp(), suffixes.permuted_lcp());
        let mut before: &[u8] = &[];
        for (rank, &position) in expected.iter().enumerate() {
            let suffix = &text[position as usize..];
            prefetch(&text, usize::MAX - rank);
            assert_eq!(inverse[position as usize] as usize, rank);
            assert_eq!(lcp[rank] as usize, shared(before, suffix));
            assert_eq!(permuted[position as usize], lcp[rank]);
            assert_eq!(common_prefix(before, suffix), shared(before, suffix));
            before = suffix;
        }
    }
}

#[test]
fn every_short_text_and_long_zigzags_are_sorted() {
    let short = (0..=9).flat_map(|len| {
        let text = move |code: u32| (0..len).map(|at| (code / 3_u32.pow(at) % 3) as u8).collect();
        (0..3_u32.pow(len)).map(text)
    });
    let mut rng = seeded(3);
    let zigzags = (1000..1016).map(|len| {
        (0..len).map(|at| rng.random_range(0..3) + if at % 2 == 0 { 128 } else { 0 }).collect()
    });
    // The ruler sequence is a zigzag at every level of the sort's recursion.
    let rulers = (1..=4).flat_map(|first: u32| {
        (first..300).map(move |end| (first..end).map(|at| 9 - at.trailing_zeros() as u8).collect())
    });
    for text in short.chain(zigzags).chain(rulers).collect::<Vec<Vec<u8>>>() {
        let mut expected: Vec<u32> = (0..text.len() as u32).collect();
        expected.sort_by_key(|&position| &text[position as usize..]);
        assert_eq!(SuffixArray::new(&text).unwrap().positions(), expected, "{text:?}");
    }
}

#[test]
fn arrays_match_the_suffix_crate_and_convert_from_it() {
    let mut rng = seeded(2);
    for len in [0, 1, 2, 50, 20_000] {
        let letters = ['a', 'b', '\0', 'é', '☃', '🦀'];
        let text: String = (0..len).map(|_| letters[rng.random_range(0..6)]).collect();
        let table = SuffixTable::new(&*text);
        let suffixes = SuffixArray::new(text.as_bytes()).unwrap();
        assert_eq!(suffixes.positions(), table.table());
        assert_eq!(suffixes.lcp(), table.lcp_lens());
        assert_eq!(SuffixArray::try_from(&table), Ok(suffixes));
    }
}

#[test]
fn array_and_tree_find_every_occurrence() {
    let mut rng = seeded(3);
    for text in texts() {
        let tree = SuffixTree::new(&text).unwrap();
        let suffixes = tree.suffix_array();
        for _ in 0..30 {
            let start = rng.random_range(0..=text.len());
            let mut pattern = text[start..text.len().min(start + rng.random_range(0..9))].to_vec();
            if rng.random() {
                pattern.insert(rng.random_range(0..=pattern.len()), 255);
            }
            let expected = occurrences(&text, &pattern);
            assert_eq!(sorted(&suffixes.positions()[suffixes.find(&pattern)]), expected);
            let found = tree.find(&pattern).map_or(&[][..], |node| tree.occurrences(node));
            assert_eq!(sorted(found), expected);
        }
    }
}

#[test]
fn inner_nodes_are_the_branching_substrings() {
    for text in texts() {
        let mut expected = BTreeSet::from([&text[..0]]);
        for later in 0..text.len() {
            for earlier in 0..later {
                expected.insert(&text[later..later + shared(&text[earlier..], &text[later..])]);
            }
        }
        let tree = SuffixTree::new(&text).unwrap();
        assert_eq!(tree.parent(tree.root()), None);
        assert_eq!(tree.leaf(text.len()), None);
        let (mut labels, mut leaves, mut indexes) = (Vec::new(), Vec::new(), Vec::new());
        let mut pending = vec![tree.root()];
        while let Some(node) = pending.pop() {
            indexes.push(node.index() as u32);
            if tree.is_leaf(node) {
                assert_eq!(tree.leaf(leaves.len()), Some(node));
                leaves.push((text.len() - tree.depth(node)) as u32);
                continue;
            }
            labels.push(tree.label(node));
            assert_eq!(sorted(tree.occurrences(node)), occurrences(&text, tree.label(node)));
            for &child in tree.children(node).iter().rev() {
                assert_eq!(tree.parent(child), Some(node));
                assert!(tree.label(child).starts_with(tree.label(node)));
                pending.push(child);
            }
        }
        assert_eq!(tree.inner_node_count(), expected.len());
        assert_eq!(labels, Vec::from_iter(expected));
        assert_eq!(leaves, tree.suffix_array().positions());
        assert_eq!(sorted(&indexes), Vec::from_iter(0..tree.node_count() as u32));
    }
}

#[test]
fn previous_factors_are_longest_and_leftmost() {
    for text in texts() {
        let factors = PreviousFactors::new(&text).unwrap();
        for position in 0..text.len() {
            let longest = longest_previous(&text, position);
            assert_eq!(factors.length(position), longest);
            assert_eq!(factors.leftmost_source(position, 0), None);
            assert_eq!(factors.leftmost_source(position, longest + 1), None);
            for length in (1..=longest).rev().take(5) {
                let first = occurrences(&text, &text[position..position + length])[0];
                assert_eq!(factors.leftmost_source(position, length), Some(first as usize));
            }
        }
    }
}

#[test]
fn measures_follow_their_definitions() {
    for text in texts() {
        let suffixes = SuffixArray::new(&text).unwrap();
        assert_eq!(measures::alphabet_size(&text), BTreeSet::from_iter(&text).len());

        let ended: Vec<Option<u8>> = text.iter().copied().map(Some).chain([None]).collect();
        let rotation = |start: usize| [&ended[start..], &ended[..start]].concat();
        let rotations = BTreeSet::from_iter((0..ended.len()).map(rotation));
        let mut transform = Vec::from_iter(rotations.iter().map(|rotation| rotation.last()));
        transform.dedup();
        assert_eq!(measures::bwt_runs(&suffixes), transform.len());

        let ratio = |length| BTreeSet::from_iter(text.windows(length)).len() as f64 / length as f64;
        let delta = measures::delta(&suffixes);
        assert_eq!(delta.value(), (1..=text.len()).map(ratio).fold(0.0, f64::max));
        assert_eq!(delta.value(), ratio(delta.length));
    }
}

#[test]
fn lz77_takes_the_longest_match_in_both_forms() {
    // These span several windows of ranks, and three levels of the tree of minima.
    let mut rng = seeded(4);
    let long =
        [0.5, 0.1, 0.01].map(|ones| (0..2500).map(|_| rng.random_bool(ones).into()).collect());
    for text in texts().into_iter().chain(long) {
        let (triples, pairs) = (lz77::triples(&text).unwrap(), lz77::pairs(&text).unwrap());
        assert_eq!(triples.replay().unwrap(), text);
        assert_eq!(pairs.replay().unwrap(), text);
        for (start, phrase) in triples.positioned().chain(pairs.positioned()) {
            let copy = &text[start as usize..][..phrase.length as usize];
            assert_eq!(phrase.source, occurrences(&text, copy)[0].into());
        }
        for (start, phrase) in triples.positioned() {
            let room = text.len() - start as usize - 1;
            assert_eq!(phrase.length as usize, longest_previous(&text, start as usize).min(room));
            assert!(phrase.byte.is_some());
        }
        for (start, phrase) in pairs.positioned() {
            assert_eq!(phrase.length as usize, longest_previous(&text, start as usize));
            assert_eq!(phrase.byte.is_some(), phrase.length == 0);
        }
    }
}

#[test]
fn lz77_gives_the_examples_of_the_bat_lz_paper() {
    let chains = lz77::triples(b"alabaralalabarda$").unwrap().chain_lengths().unwrap();
    assert_eq!(chains, [0, 0, 1, 0, 1, 0, 1, 1, 2, 0, 2, 1, 2, 1, 0, 1, 0]);
    let run = Parse::from_phrases(vec![Phrase::literal(b'a'), Phrase::triple(0, 4, b'$')]);
    assert_eq!(lz77::triples(b"aaaaa$").unwrap(), run.unwrap());
}
