//! The decoder that is fed pieces, beside the one that has the whole archive.

use lzkit_decode::{Decompressor, Dictionary, Error, Result, StreamDecoder};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::dictionaries;
use crate::fixtures::{self, HELLO};

/// Feeds a whole stream. The decoder is then ready for another, also after an error.
fn feed(decoder: &mut StreamDecoder, archive: &[u8], piece_len: usize) -> Result<Vec<u8>> {
    let mut original = Vec::new();
    for mut piece in archive.chunks(piece_len) {
        while !piece.is_empty() {
            match decoder.decode(&mut piece) {
                Ok(block) => original.extend_from_slice(block),
                Err(error) => {
                    assert!(matches!(decoder.decode(&mut piece), Err(Error::Failed)));
                    assert!(matches!(decoder.finish(), Err(Error::Failed)));
                    return Err(error);
                }
            }
        }
    }
    decoder.finish().map(|()| original)
}

/// Every frozen archive, with its dictionary and its original.
fn cases() -> impl Iterator<Item = (Vec<u8>, Option<Dictionary>, Vec<u8>)> {
    let plain = fixtures::fixtures().into_iter().map(|(bytes, original)| (bytes, None, original));
    let frozen = dictionaries::frozen_files().into_iter().filter(|it| it.name.ends_with(".lzk"));
    plain.chain(frozen.map(|it| (it.bytes, it.dictionary, it.original)))
}

#[test]
fn pieces_of_any_size_give_the_original() {
    for (archive, dictionary, original) in cases() {
        let mut decoder = dictionary.iter().fold(StreamDecoder::new(), StreamDecoder::dictionary);
        let last = archive.len() - 24..=archive.len();
        for len in (1..24).chain([100, 1000, 4096]).chain(last) {
            assert!(feed(&mut decoder, &archive, len).unwrap() == original, "pieces of {len}");
        }
    }
    let (archive, original) = fixtures::joined();
    for len in [1, 7, 5000, usize::MAX] {
        assert!(feed(&mut StreamDecoder::new(), &archive, len).unwrap() == original);
    }
}

/// Requires the same bytes or the same error of both decoders.
fn compare(archive: &[u8], dictionary: Option<&Dictionary>, piece_len: usize) {
    let whole = dictionary.into_iter().fold(Decompressor::new(), Decompressor::dictionary);
    let mut stream = dictionary.into_iter().fold(StreamDecoder::new(), StreamDecoder::dictionary);
    let [whole, streamed] = [{ whole }.decompress(archive), feed(&mut stream, archive, piece_len)];
    let errors = [&whole, &streamed].map(|it| it.as_ref().err().map(Error::to_string));
    assert_eq!(errors[0], errors[1]);
    assert!(whole.ok() == streamed.ok());
}

#[test]
fn every_cut_and_flipped_bit_of_joined_members_ends_alike_in_pieces_of_every_size() {
    let joined = [HELLO, HELLO, b"\x1f\x8b..."].concat();
    for piece_len in 1..=joined.len() {
        (0..=joined.len()).for_each(|len| compare(&joined[..len], None, piece_len));
        for bit in 0..8 * joined.len() {
            let mut damaged = joined.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            compare(&damaged, None, piece_len);
        }
    }
}

#[test]
fn damaged_fixtures_end_alike() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (archive, dictionary, _) in cases() {
        compare(&archive, None, 50);
        for _ in 0..30 {
            let (mut damaged, at) = (archive.clone(), rng.random_range(0..archive.len()));
            compare(&archive[..at], dictionary.as_ref(), rng.random_range(1..500));
            damaged[at >> rng.random_range(0..12)] ^= 1 << rng.random_range(0..8);
            compare(&damaged, dictionary.as_ref(), rng.random_range(1..500));
        }
    }
}

#[test]
fn limits_are_exact_and_apply_before_the_payload_comes() {
    let (archive, original) = fixtures::joined();
    let run = |mut decoder, archive| feed(&mut decoder, archive, 1000);
    let limited = |bytes| StreamDecoder::new().max_output(bytes);
    assert!(run(limited(original.len() as u64), &archive).unwrap() == original);
    let refused = run(limited(original.len() as u64 - 1), &archive);
    assert!(matches!(refused, Err(Error::OutputLimit { .. })));

    // Each refusal names the cap that gets further.
    let mut cap = 0;
    while let Err(error) = run(StreamDecoder::new().memory(cap), &archive) {
        let Error::Memory { needed, .. } = error else { panic!("{error}") };
        assert!(needed > cap);
        cap = needed;
    }
    assert!((1..original.len() as u64 / 3).contains(&cap), "members are not held together");

    let huge_block = b"\x89LZK\x01\x02\x01\x80\x80\x80\x80\x01";
    assert!(matches!(run(limited(1 << 20), huge_block), Err(Error::OutputLimit { .. })));
    let capped = StreamDecoder::new().memory(1 << 20);
    assert!(matches!(run(capped, huge_block), Err(Error::Memory { .. })));
}

/// If each byte of a trailer made the decoder read it again, this would take minutes.
#[test]
fn a_long_index_comes_byte_by_byte() {
    let (blocks, header) = (500_000, b"\x89LZK\x01\x01");
    let mut trailer = [&[0, 0][..], &b"\x01\x01".repeat(blocks)].concat();
    trailer.extend(crc32fast::hash(&[header, &trailer[..]].concat()).to_le_bytes());
    let len = lzkit_decode::container::EncodedFields::backwards(trailer.len() as u64);
    let archive = [header, &b"\x01\x01x".repeat(blocks)[..], &trailer, &len].concat();
    assert!(feed(&mut StreamDecoder::new(), &archive, 1).unwrap() == b"x".repeat(blocks));
    let capped = feed(&mut StreamDecoder::new().memory(1000), &archive, usize::MAX);
    assert!(matches!(capped, Err(Error::Memory { needed: 1_000_000, .. })));
}
