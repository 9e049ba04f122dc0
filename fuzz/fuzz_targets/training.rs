//! Any input comes back after a dictionary: one trained on it, any other bytes, or a stored one.

#![no_main]

use lzkit::{Decompressor, Dictionary, Error, Options};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[choice, preset, effort, shape], text)) = data.split_first_chunk() else { return };
    let (size, (earlier, later)) = (64 << (shape % 8), text.split_at(text.len() / 2));
    let options = Options::default().preset(preset % 9 + 1).effort(effort % 5 + 1).threads(1);
    // Only a longer block gets a stored dictionary.
    let text =
        if choice % 3 == 0 { &text.repeat(1 + (16 << 10) / text.len().max(1)) } else { later };
    let dictionary = match choice % 3 {
        0 => None,
        1 => Some(Dictionary::new(earlier)),
        _ => Some(Dictionary::train(&Vec::from_iter(earlier.chunks(size)), 2048 << (shape >> 6))),
    };
    let dictionary = match dictionary.transpose() {
        Ok(dictionary) => dictionary,
        Err(Error::Dictionary(_)) => return assert!(earlier.starts_with(b"\x89LZD")),
        Err(Error::TooFewSamples { .. } | Error::NothingShared) => return,
        Err(error) => panic!("{error}"),
    };
    let options = options.block_size(size).seekable(dictionary.is_none());
    let archive = lzkit::compress(text, &dictionary.iter().fold(options, Options::dictionary));
    let mut decompressor = dictionary.iter().fold(Decompressor::new(), Decompressor::dictionary);
    assert!(decompressor.decompress(&archive.unwrap()).unwrap() == text);
});
