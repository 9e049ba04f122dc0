//! The examples in `docs/format-dictionaries.md`, and frozen files that need or hold a dictionary.

use std::fs;
use std::path::Path;

use lzkit_decode::{Archive, Decompressor, Dictionary, DictionaryError, Error, decompress};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::decode_fast_with;
use crate::specification::examples_in;

fn example(kind: &str) -> (Vec<u8>, Vec<u8>) {
    let page = include_str!("../../../../docs/format-dictionaries.md");
    let [example] = examples_in(page, kind).try_into().unwrap();
    example
}

/// Checks both readers of an archive.
fn check(archive: &[u8], dictionary: Option<&Dictionary>, original: &[u8]) {
    let mut decompressor =
        dictionary.into_iter().fold(Decompressor::new(), Decompressor::dictionary);
    assert!(decompressor.decompress(archive).unwrap() == original);
    let archive =
        dictionary.into_iter().fold(Archive::from_bytes(archive).unwrap(), Archive::dictionary);
    let mut tail = vec![0; original.len() / 3];
    archive.read_at((original.len() - tail.len()) as u64, &mut tail).unwrap();
    assert!(original.ends_with(&tail));
}

#[test]
fn every_example_decodes_to_what_it_says() {
    let (file, content) = example("dictionary");
    let dictionary = Dictionary::new(&file).unwrap();
    assert_eq!(dictionary.content(), content);
    let (bare, text) = example("bare");
    assert_eq!(decode_fast_with(&bare, Some(&dictionary), text.len()).as_ref(), Some(&text));
    for lacking in [None, Some(&Dictionary::new(&content).unwrap())] {
        assert_eq!(decode_fast_with(&bare, lacking, text.len()), None);
    }
    let (archive, text) = example("named");
    check(&archive, Some(&dictionary), &text);
    let missing = DictionaryError::Missing { needed: dictionary.id() };
    assert!(matches!(decompress(&archive), Err(Error::Dictionary(it)) if it == missing));
    let (archive, text) = example("archive");
    check(&archive, None, &text);
}

#[test]
fn differences_have_no_content_before_them() {
    // One token of no literals, which copies 2 bytes at the first repeat offset.
    let dictionary = Dictionary::new(b"x").unwrap();
    let decode =
        |layout| decode_fast_with(&[layout, 2, 1, 0, 0, 0, 2, 0, 0, 0], Some(&dictionary), 2);
    assert_eq!([decode(3), decode(4)], [Some(b"xx".to_vec()), None]);
}

pub(crate) struct FrozenFile {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
    pub(crate) dictionary: Option<Dictionary>,
    pub(crate) original: Vec<u8>,
}

/// Never change these files. `NAME-*` was written with `NAME.dictionary`, if there is one.
pub(crate) fn frozen_files() -> Vec<FrozenFile> {
    let paths = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let files = paths(&root).flat_map(|release| paths(&release)).filter_map(|path| {
        let name = path.file_name().unwrap().to_str().unwrap().to_owned();
        let (stem, _) = name.split_once('-')?;
        let read = |name: &str| fs::read(path.with_file_name(name));
        let dictionary =
            read(&format!("{stem}.dictionary")).ok().map(|it| Dictionary::new(&it).unwrap());
        let (bytes, original) = (read(&name).unwrap(), read("original").unwrap());
        Some(FrozenFile { name, bytes, dictionary, original })
    });
    files.collect()
}

#[test]
#[cfg_attr(miri, ignore = "slow, and the random tokens reach the same loops")]
fn frozen_files_still_decode_and_the_decoders_agree_on_their_damage() {
    let (mut archives, mut bare_forms) = (0, 0);
    for FrozenFile { name, bytes, dictionary, original } in frozen_files() {
        if name.ends_with(".lzk") {
            check(&bytes, dictionary.as_ref(), &original);
            archives += 1;
            continue;
        }
        let decode = |bare: &[u8]| decode_fast_with(bare, dictionary.as_ref(), original.len());
        assert!(decode(&bytes).as_ref() == Some(&original), "{name}");
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..100 {
            let mut damaged = bytes.clone();
            damaged[rng.random_range(0..bytes.len()) >> rng.random_range(0..10)] ^=
                1 << rng.random_range(0..8);
            decode(&damaged);
        }
        bare_forms += 1;
    }
    assert!(archives >= 9 && bare_forms >= 5);
}
