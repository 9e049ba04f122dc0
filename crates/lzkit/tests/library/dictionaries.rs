//! Dictionaries: training them, archives that name one, patches and bare forms.

use std::thread;

use lzkit::{
    Archive, Compressor, Decoder, Decompressor, Dictionary, DictionaryError, Error, Filter,
    Filtering, Format, Goal, Options, compress, decompress,
};
use rand::{Rng, RngCore};

use crate::ranges::check_random_reads;
use crate::{BLOCK, rng, sample};

/// A message that has much in common with any other, and little within itself.
pub(crate) fn message(seed: u64) -> Vec<u8> {
    let mut rng = rng(seed);
    let field = |_| {
        let name = crate::rng(rng.random_range(0..300)).random::<u64>();
        format!("\"{name:x}\": {},\n", rng.random_range(0..1000))
    };
    (0..20).map(field).collect::<String>().into_bytes()
}

fn trained() -> Dictionary {
    Dictionary::train(&Vec::from_iter((0..200).map(message)), 8 << 10).unwrap()
}

fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    rng(seed).fill_bytes(&mut bytes);
    bytes
}

fn decode(archive: &[u8], dictionary: &Dictionary) -> Vec<u8> {
    Decompressor::new().dictionary(dictionary).decompress(archive).unwrap()
}

#[test]
fn threads_share_a_trained_dictionary_that_shrinks_new_messages_at_every_effort() {
    let dictionary = &trained();
    let check = |preset| {
        for effort in 1..=5 {
            let options = Options::default().effort(effort).preset(preset);
            let mut plain = Compressor::new(&options).unwrap();
            let mut compressor = Compressor::new(&options.dictionary(dictionary)).unwrap();
            for message in (1000..1005).map(message) {
                let (bare, mut out) =
                    (compressor.compress_bare(&message).unwrap(), message.clone());
                out.fill(0);
                Decompressor::new()
                    .dictionary(dictionary)
                    .decompress_bare(&bare, &mut out)
                    .unwrap();
                assert!(out == message);
                let without = plain.compress_bare(&message).unwrap().len();
                assert!(3 * bare.len() < 2 * without, "-e{effort} -{preset}: {}", bare.len());
            }
        }
    };
    thread::scope(|scope| [1, 5, 9].map(|preset| drop(scope.spawn(move || check(preset)))));
}

#[test]
fn a_bare_form_of_any_input_is_never_longer_and_comes_back() {
    let contents = [vec![], vec![0], message(1)].map(|it| Dictionary::new(&it).unwrap());
    let mut inputs = vec![vec![], vec![0], vec![0; 50], (0..=255).collect(), noise(500, 1)];
    inputs.extend([vec![7; 32 << 10], sample(33 << 10, 1), message(1).repeat(3), message(2)]);
    for dictionary in contents.iter().chain([&trained()]).map(Some).chain([None]) {
        for (effort, preset) in [(1, 1), (2, 9), (3, 5), (4, 5), (4, 9), (5, 7)] {
            let options = Options::default().effort(effort).preset(preset);
            let options = dictionary.into_iter().fold(options, Options::dictionary);
            let mut compressor = Compressor::new(&options).unwrap();
            let mut decoder =
                dictionary.into_iter().fold(Decompressor::new(), Decompressor::dictionary);
            for input in &inputs {
                let (bare, mut out) =
                    (compressor.compress_bare(input).unwrap(), vec![9; input.len()]);
                decoder.decompress_bare(&bare, &mut out).unwrap();
                assert!(out == *input && bare.len() <= input.len(), "{options:?}");
            }
        }
    }
}

#[test]
fn a_patch_costs_little_more_than_what_changed() {
    let old = noise(700_000, 1);
    let new = [&old[400_000..], b"something new", &old[..399_000], &old[699_990..]].concat();
    let dictionary = Dictionary::new(&old).unwrap();
    for effort in 1..=5 {
        let patch = compress(&new, &Options::default().effort(effort).dictionary(&dictionary));
        let patch = patch.unwrap();
        assert!(patch.len() < 300 && decode(&patch, &dictionary) == new, "-e{effort}");
    }
}

#[test]
fn a_patch_does_not_pay_for_the_phrases_of_what_is_unchanged() {
    // Alone, this text would take about ten sections.
    let mut rng = rng(1);
    let old = Vec::from_iter((0..2_000_000).map(|_| rng.random_range(b'a'..b'i')));
    let new = [&old[..1_000_000], b"something new", &old[1_000_010..]].concat();
    let dictionary = Dictionary::new(&old).unwrap();
    for effort in [1, 4] {
        let options = Options::default().preset(9).effort(effort).dictionary(&dictionary);
        let patch = compress(&new, &options).unwrap();
        assert!(patch.len() < 200, "-e{effort}: {}", patch.len());
        assert!(decode(&patch, &dictionary) == new);
    }
}

#[test]
fn every_reader_takes_the_right_dictionary_and_names_any_other() {
    let (dictionary, other) = (trained(), Dictionary::new(b"another").unwrap());
    let text = &Vec::from_iter((300..450).flat_map(message)).repeat(8);
    let base = || Options::default().effort(2).block_size(BLOCK).dictionary(&dictionary);
    for options in [base(), base().long(true), base().checksums(false)] {
        let bytes = compress(text, &options).unwrap();
        assert!(bytes == compress(text, &options.threads(1)).unwrap());
        let open = || Archive::from_bytes(&bytes).unwrap();
        assert_eq!(open().contents().dictionaries, [dictionary.id()]);
        check_random_reads(&open().dictionary(&dictionary), text, 1);

        let needed = dictionary.id();
        for (given, fault) in [
            (Some(&dictionary), None),
            (Some(&other), Some(DictionaryError::Wrong { needed, given: other.id() })),
            (None, Some(DictionaryError::Missing { needed })),
        ] {
            let whole = || given.into_iter().fold(Decompressor::new(), Decompressor::dictionary);
            let stream = given.into_iter().fold(Decoder::new(&*bytes), Decoder::dictionary);
            let (mut streamed, mut ranged) = (Vec::new(), vec![0; text.len()]);
            let archive = given.into_iter().fold(open(), Archive::dictionary);
            for outcome in [
                whole().decompress(&bytes),
                whole().threads(2).decompress(&bytes),
                stream.copy_to(&mut streamed).map(|_| streamed),
                archive.read_at(0, &mut ranged).map(|_| ranged),
            ] {
                match outcome {
                    Ok(decoded) => assert!(fault.is_none() && decoded == *text),
                    Err(error) => {
                        assert!(matches!(error, Error::Dictionary(it) if Some(it) == fault))
                    }
                }
            }
        }
    }
    let plain = compress(text, &Options::default().effort(1)).unwrap();
    assert!(decode(&plain, &other) == decompress(&plain).unwrap());
}

#[test]
fn budgets_hold_with_a_dictionary() {
    let (dictionary, text) = (trained(), Vec::from_iter((300..400).flat_map(message)));
    for block_size in [BLOCK, 1 << 20] {
        let options = Options::default().block_size(block_size).dictionary(&dictionary);
        let size = |goal| {
            let archive = compress(&text, &options.clone().goal(goal)).unwrap();
            assert!(decode(&archive, &dictionary) == text);
            archive.len() as u64
        };
        let [fast, small] = [1, 9].map(Goal::Preset).map(size);
        for budget in [small, (small + fast) / 2] {
            assert!(size(Goal::MaxSize(budget)) <= budget);
        }
        assert!(size(Goal::Level(1.0)) < size(Goal::Level(0.0)));
        assert!(size(Goal::MinDecodeSpeed(1_000_000)) <= small);
    }
}

#[test]
fn training_is_repeatable_keeps_its_limit_and_says_why_it_cannot() {
    let messages = Vec::from_iter((0..200).map(message));
    let dictionary = trained();
    assert!(dictionary.as_bytes() == trained().as_bytes());
    assert!(Dictionary::new(dictionary.as_bytes()).unwrap().content() == dictionary.content());
    for max_len in [2 << 10, 3000, 1 << 20] {
        assert!(Dictionary::train(&messages, max_len).unwrap().as_bytes().len() <= max_len);
    }
    let fault = |samples: &[Vec<u8>], max_len| Dictionary::train(samples, max_len).unwrap_err();
    assert!(matches!(fault(&messages, 100), Error::DictionarySize { size: 100, .. }));
    assert!(matches!(fault(&messages[..4], 4096), Error::TooFewSamples { count: 4, .. }));
    assert!(matches!(fault(&vec![vec![]; 9], 4096), Error::TooFewSamples { count: 0, .. }));
    for len in [1, 1000] {
        let samples = Vec::from_iter((0..50).map(|seed| noise(len, seed)));
        assert!(matches!(fault(&samples, 4096), Error::NothingShared));
    }
    let copies = Dictionary::train(&vec![noise(40_000, 1); 5], 2048).unwrap();
    assert!((2000..=2048).contains(&copies.as_bytes().len()));
}

#[test]
fn a_damaged_dictionary_is_refused_or_has_another_name() {
    let dictionary = trained();
    for at in (0..dictionary.as_bytes().len()).filter(|at| *at < 50 || at % 97 == 0) {
        let mut flipped = dictionary.as_bytes().to_vec();
        flipped[at] ^= 1 << (at % 8);
        for damaged in [&flipped, &dictionary.as_bytes()[..at]] {
            match Dictionary::new(damaged) {
                // Without its magic number it is any other file.
                Ok(other) => assert!(at < 4 && other.id() != dictionary.id()),
                Err(error) => assert!(matches!(error, Error::Dictionary(_))),
            }
        }
    }
}

#[test]
fn what_cannot_be_served_is_refused_with_the_reason() {
    let dictionary = Dictionary::new(b"content").unwrap();
    let given = || Options::default().dictionary(&dictionary);
    let seekable = || Options::default().seekable(true);
    for (options, reason) in [
        (given().format_version(1), "version 2"),
        (given().format(Format::Lz4), "lzk format"),
        (given().goal(Goal::MaxChain(3)), "chain bound"),
        (given().filter(Filtering::Always(Filter::X86)), "filter"),
        (given().seekable(true), "its own dictionaries"),
        (seekable().format_version(1), "version 2"),
        (seekable().format(Format::Lz4), "lzk format"),
        (seekable().goal(Goal::MaxChain(3)), "choose one"),
        (seekable().long(true), "long-range"),
        (seekable().goal(Goal::MaxSize(100)), "budget"),
    ] {
        assert!(matches!(options.validate(), Err(Error::Unsupported(it)) if it.contains(reason)));
    }
    for options in [given().block_size(256 << 20), seekable().block_size(2 << 20)] {
        assert!(matches!(options.validate(), Err(Error::BlockSize { .. })));
    }
    for options in [seekable(), given().long(true), given().block_size(64)] {
        let outcome = Compressor::new(&options).unwrap().compress_bare(&[0; 65]);
        assert!(matches!(outcome, Err(Error::Unsupported(it)) if it.contains("bare form")));
    }
}
