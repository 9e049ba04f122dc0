//! The examples in `docs/format.md`, and its corner cases.

use lzkit_decode::{Archive, Error, chain, decompress};

use crate::decode_fast;

/// The bytes of each example of one kind, and what they decode to.
fn examples(kind: &str) -> Vec<(Vec<u8>, Vec<u8>)> {
    examples_in(include_str!("../../../../docs/format.md"), kind)
}

pub(crate) fn examples_in(page: &str, kind: &str) -> Vec<(Vec<u8>, Vec<u8>)> {
    let page = page.replace('\r', "");
    let parse = |example: &str| {
        let (lines, after) = example.split_once("\n= ").unwrap();
        let digits =
            lines.lines().flat_map(|line| line.split('#').next().unwrap().split_whitespace());
        let bytes = digits.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
        let parts: Vec<_> = after.lines().next().unwrap().split('"').skip(1).collect();
        let strings = parts.chunks(2).map(|pair| {
            pair[0].repeat(pair[1].trim().strip_prefix('×').map_or(1, |n| n.parse().unwrap()))
        });
        (bytes, strings.collect::<String>().into_bytes())
    };
    page.split(&format!("```text {kind}\n")).skip(1).map(parse).collect()
}

#[test]
fn every_example_decodes_to_what_it_says() {
    let [archives, fast, chains] = ["archive", "fast", "chain"].map(examples);
    assert_eq!([archives.len(), fast.len(), chains.len()], [2, 6, 1]);
    for (archive, text) in archives {
        assert_eq!(decompress(&archive).unwrap(), text);
        let mut tail = vec![0; text.len() - 1];
        Archive::from_bytes(&archive).unwrap().read_at(1, &mut tail).unwrap();
        assert_eq!(tail, text[1..]);
    }
    for (payload, text) in fast {
        assert_eq!(decode_fast(&payload, text.len()), Some(text));
    }
    for (payload, text) in chains {
        let mut out = vec![0; text.len()];
        chain::decode(&payload, &mut out).unwrap();
        assert_eq!(out, text);
    }
}

#[test]
fn the_value_of_padding_is_ignored() {
    let [packed, _, _, huffman, ..]: [_; 6] = examples("fast").try_into().unwrap();
    // The last bytes of a table and of extra bits, and of a code and of a lane.
    for ((mut payload, text), last_bytes) in [(packed, [10, 12]), (huffman, [13, 17])] {
        last_bytes.into_iter().for_each(|at| payload[at] |= 0x80);
        assert_eq!(decode_fast(&payload, text.len()), Some(text));
    }
}

#[test]
fn a_coded_stream_may_have_no_symbols() {
    assert_eq!(decode_fast(&[2, 1, 0, 1, 2, b'a', 1, 1], 1).unwrap(), b"a");
}

#[test]
fn a_lone_value_has_its_lanes_and_they_are_empty() {
    // The value 0 has a gap of 1, and its length falls by 8.
    let piece = |symbols: &[u8], lanes: &[u8]| [symbols, &[0x01, 0x03], lanes, &[0, 0]].concat();
    let short = |lanes| decode_fast(&piece(&[2, 9, 0, 0, 19, 9], lanes), 9);
    assert_eq!([short(&[0]), short(&[]), short(&[1, 0])], [Some(vec![0; 9]), None, None]);
    let long = |lanes| decode_fast(&piece(&[2, 0x80, 2, 0, 0, 0x81, 4, 0x80, 2], lanes), 256);
    assert_eq!([long(&[0; 8]), long(&[0])], [Some(vec![0; 256]), None]);
}

#[test]
fn a_match_of_length_0_needs_no_source() {
    // The shape (33, 0, 0) with a count of 0, at position 0, where no offset is valid.
    let payload = [1, 1, 0, 0, 0, 0x01, 0x10, 0, 0, 2, 0, 2, b'a', 2, 0];
    assert_eq!(decode_fast(&payload, 1).unwrap(), b"a");
}

#[test]
fn a_first_block_of_another_archive_fails_only_at_the_second() {
    let [_, (mut archive, _)] = examples("archive").try_into().unwrap();
    archive[8] = b'X';
    let checksum = crc32fast::hash(&archive[2..16]);
    archive[16..20].copy_from_slice(&checksum.to_le_bytes());
    let mut first = [0; 8];
    Archive::from_bytes(&archive).unwrap().read_at(0, &mut first).unwrap();
    assert_eq!(&first, b"Xbcdefgh");
    let Err(Error::Container(error)) = decompress(&archive) else { panic!("it decodes") };
    assert_eq!(error.to_string(), "the checksum of block 1 does not match");
}
