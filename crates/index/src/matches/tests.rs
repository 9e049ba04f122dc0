use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// For each length, the nearest source; then only those whose distance is narrower than the last.
fn brute_force(text: &[u8], position: usize) -> Vec<Match> {
    let mut nearest: Vec<Match> = Vec::new();
    for distance in 1..=position {
        let pairs = text[position..].iter().zip(&text[position - distance..]);
        let end = position + pairs.take_while(|(a, b)| a == b).count();
        if end >= position + SHORTEST && nearest.last().is_none_or(|last| end > last.end as usize) {
            nearest.push(Match { end: end as u32, distance: distance as u32 });
        }
    }
    nearest.reverse();
    nearest.dedup_by_key(|found| found.distance.ilog2());
    nearest
}

fn all_matches(finder: &mut MatchFinder, phrases: usize) -> Vec<Vec<Match>> {
    let (mut table, mut all) = (MatchTable::default(), Vec::new());
    while finder.next_table(phrases, &mut table) {
        assert_eq!(table.range().start, all.len());
        all.extend(table.range().map(|position| table.at(position).to_vec()));
    }
    all
}

#[test]
fn short_matches_are_those_of_a_brute_force() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200 {
        let (len, letters) = (rng.random_range(0..400), rng.random_range(2..6));
        let text: Vec<u8> = (0..len).map(|_| rng.random_range(0..letters)).collect();
        let mut finder = MatchFinder::new(&text).unwrap();
        let found = all_matches(&mut finder, rng.random_range(1..50));
        let expected: Vec<_> = (0..len).map(|position| brute_force(&text, position)).collect();
        assert_eq!(found, expected);
        finder.rewind();
        assert_eq!(all_matches(&mut finder, usize::MAX), expected);

        let mut near = expected;
        near.iter_mut().for_each(|list| list.retain(|found| found.distance < 32));
        finder.rewind();
        assert_eq!(all_matches(&mut finder.with_max_width(5), usize::MAX), near);
    }
}

#[test]
fn long_matches_are_real_and_maximal() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..30 {
        let mut text: Vec<u8> = (0..rng.random_range(1..50)).map(|_| rng.random()).collect();
        while text.len() < 3000 {
            let distance = rng.random_range(1..=text.len());
            for _ in 0..rng.random_range(1..900) {
                text.push(text[text.len() - distance]);
            }
            text.push(rng.random());
        }
        let found = all_matches(&mut MatchFinder::new(&text).unwrap(), 5);
        assert_eq!(found.len(), text.len());
        assert!(found.iter().filter(|list| list.is_empty()).count() < text.len() / 10);
        for (position, list) in found.iter().enumerate() {
            for &Match { end, distance } in list {
                let source = &text[position - distance as usize..];
                let length = crate::common_prefix(&text[position..], source);
                assert_eq!(position + length, end as usize);
            }
            assert!(list.is_sorted_by(|a, b| a.end > b.end && a.distance > b.distance));
        }
    }
}

/// The matches at each position, and where the tables end.
fn hashed(text: &[u8], phrases: usize, seeks_three_bytes: bool) -> (Vec<Vec<Match>>, Vec<usize>) {
    let (mut finder, mut table) = (HashFinder::new(text), MatchTable::default());
    let (mut all, mut ends) = (Vec::new(), Vec::new());
    finder.rewind(seeks_three_bytes);
    while finder.next_table(phrases, &mut table) {
        all.extend(table.range().map(|position| table.at(position).to_vec()));
        ends.push(all.len());
    }
    (all, ends)
}

#[test]
fn hash_tables_find_real_matches_nearly_as_long_as_a_brute_force() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    let (mut found_bytes, mut best_bytes) = (0, 0);
    for _ in 0..40 {
        let len = rng.random_range(0..7000) >> rng.random_range(0..8);
        let (letters, longest) = (rng.random_range(2..=255), 1 << rng.random_range(2..13));
        let mut text = Vec::new();
        while text.len() < len {
            let offset = rng.random_range(0..=text.len()) * rng.random_range(0..2);
            for _ in 0..rng.random_range(1..if offset == 0 { 12 } else { longest }) {
                text.push(if offset == 0 {
                    rng.random_range(0..letters)
                } else {
                    text[text.len() - offset]
                });
            }
        }
        let phrases = rng.random_range(1..500);
        let (found, ends) = hashed(&text, phrases, true);
        assert_eq!(found.len(), text.len());
        assert_eq!(ends, hashed(&text, phrases, false).1);
        for (position, list) in found.iter().enumerate() {
            for &Match { end, distance: offset } in list {
                let (end, source) = (end as usize, position - offset as usize);
                assert!(offset > 0 && end >= position + SHORTEST && end <= list[0].end as usize);
                assert_eq!(text[position..end], text[source..][..end - position]);
            }
            if position % 37 == 0 && position + 32 <= text.len() {
                let length = |list: &[Match]| {
                    list.first().map_or(0, |it| (it.end as usize - position).min(64))
                };
                found_bytes += length(list);
                best_bytes += length(&brute_force(&text, position));
            }
        }
    }
    assert!(found_bytes >= best_bytes * 95 / 100, "{found_bytes} of {best_bytes}");
}

#[test]
fn the_probe_tells_noise_from_repeats() {
    let mut noise = vec![0; 1 << 16];
    ChaCha8Rng::seed_from_u64(3).fill(noise.as_mut_slice());
    assert_eq!(repeated_bytes(&noise), 0);
    assert!(repeated_bytes(&noise.repeat(2)) > noise.len() * 9 / 10);
    assert!(repeated_bytes(&b"ab".repeat(1 << 15)) > noise.len() * 9 / 10);
    assert_eq!(repeated_bytes(b""), 0);

    let mut rng = ChaCha8Rng::seed_from_u64(4);
    let triples = (0..4096).flat_map(|_| &noise[3 * rng.random_range(0..4096)..][..3]);
    assert!(has_short_repeats(&triples.copied().collect::<Vec<u8>>()));
    assert!(!has_short_repeats(&noise) && !has_short_repeats(b""));
}

#[test]
fn a_dictionarys_matches_are_real_and_the_long_ones_those_of_a_brute_force() {
    use super::dictionary::{DictionaryFinder, DictionaryIndex, KEYS};
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for case in 0..200 {
        // Among few letters a key has more sources than a row holds, so the longest can be missed.
        let last_letter = [0, 2, 255, 255][case % 4];
        let content_len = rng.random_range(0..600) >> rng.random_range(0..3);
        let mut text = Vec::from_iter((0..content_len).map(|_| rng.random_range(0..=last_letter)));
        for _ in 0..rng.random_range(1..8) {
            text.extend((0..rng.random_range(1..5)).map(|_| rng.random_range(0..=last_letter)));
            let start = rng.random_range(0..=content_len);
            text.extend_from_within(start..content_len.min(start + rng.random_range(0..200)));
        }
        let padded = [&text[..], &[0; hash_table::WINDOW as usize]].concat();
        let index = DictionaryIndex::new(&text[..content_len]);
        let mut own_finder = MatchFinder::new(&text[content_len..]).unwrap();
        let (mut own, mut merged) = Default::default();
        own_finder.next_table(usize::MAX, &mut own);
        DictionaryFinder::default().merge(&index, &padded, &own, &mut merged);

        assert_eq!(merged.range(), content_len..text.len());
        for position in merged.range() {
            let ends = merged.at(position).iter().map(|&Match { end, distance }| {
                let (end, distance) = (end as usize, distance as usize);
                assert_eq!(padded[position..end], padded[position - distance..end - distance]);
                end.min(text.len())
            });
            let found = ends.max().unwrap_or(position);
            if last_letter < 255 {
                continue;
            }
            let longest = brute_force(&text, position).first().map_or(0, |it| it.end as usize);
            // The content's last bytes are not indexed, and leave a match fewer keys to be found by.
            if longest >= position + 2 * KEYS[2] as usize {
                assert_eq!(found, longest, "case {case}, at {position}");
            }
        }
    }
}
