//! Suffix sorting, and the common prefixes of neighbours, against a plain sort.

#![no_main]

use lzkit_index::SuffixArray;

/// The plain sort is quadratic on runs.
const MAX_LEN: usize = 4096;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&shape, bytes)) = data.split_first() else { return };
    // Few letters make the sort recurse. Alternating high and low ones give it the most LMS
    // suffixes, which is where libsais-rs has missorted.
    let (mask, flip) = (u8::MAX >> (shape % 8), shape & 0x80);
    let letter = |(at, &byte): (usize, &u8)| byte & mask ^ if at % 2 == 0 { flip } else { 0 };
    let text: Vec<u8> = bytes.iter().take(MAX_LEN).enumerate().map(letter).collect();
    let suffix = |position: u32| &text[position as usize..];

    let mut expected: Vec<u32> = (0..text.len() as u32).collect();
    expected.sort_by_key(|&position| suffix(position));
    let suffixes = SuffixArray::new(&text).unwrap();
    assert!(suffixes.positions() == expected, "the suffixes are out of order");

    for (pair, &lcp) in expected.windows(2).zip(suffixes.lcp().iter().skip(1)) {
        let (first, second, lcp) = (suffix(pair[0]), suffix(pair[1]), lcp as usize);
        assert!(first[..lcp] == second[..lcp] && first.get(lcp) != second.get(lcp));
    }
});
