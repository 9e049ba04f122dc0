//! Saved parses, phrase lists and saved grammars.

#![no_main]

use lzkit_grammar::Grammar;
use lzkit_phrase::Parse;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(grammar) = Grammar::from_msgpack(data)
        && grammar.text_len() <= lzkit_fuzz::MAX_LEN
    {
        let text = grammar.expand().unwrap();
        assert_eq!(grammar.byte_at(text.len() / 2), text.get(text.len() / 2).copied());
    }
    let Ok(parse) = Parse::load(data) else { return };
    let (mut list, mut saved) = (Vec::new(), Vec::new());
    parse.write_tsv(&mut list).and(parse.write_msgpack(&mut saved)).unwrap();
    assert!([list, saved].iter().all(|file| Parse::load(file).unwrap() == parse));
    if parse.text_len() <= lzkit_fuzz::MAX_LEN as u64 {
        assert_eq!(parse.replay().unwrap().len(), parse.chain_lengths().unwrap().len());
    }
});
