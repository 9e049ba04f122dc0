use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use lzkit_phrase::{Parse, Phrase};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// A text and its payload, from random phrases of every shape.
fn sample(seed: u64, phrases: usize, max_byte: u8, checksums: bool) -> (Vec<u8>, Vec<u8>) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut parse = Parse::new();
    let copy_share = [0.0, 0.05, 0.5, 1.0][seed as usize % 4];
    for _ in 0..phrases {
        let (byte, position) = (rng.random_range(0..=max_byte), parse.text_len());
        let phrase = if position > 0 && rng.random_bool(copy_share) {
            let reach = if rng.random() { position } else { position.min(9) };
            let longest = if rng.random_bool(0.01) { 10_000 } else { 30 };
            let (distance, length) = (rng.random_range(1..=reach), rng.random_range(1..longest));
            Phrase {
                source: position - distance,
                length,
                byte: rng.random_bool(0.7).then_some(byte),
            }
        } else {
            Phrase::literal(byte)
        };
        parse.push(phrase).unwrap();
    }
    let (text, max_chain) = (parse.replay().unwrap(), parse.chain_summary().unwrap().max);
    let payload = encode(&text, parse.into_phrases(), max_chain, checksums).unwrap();
    (text, payload)
}

fn fetching(
    payload: &[u8],
    size: usize,
    fetched: &Arc<AtomicUsize>,
) -> Result<Store<'static>, Error> {
    let (payload, fetched) = (payload.to_vec(), Arc::clone(fetched));
    Store::from_reader(payload.len(), size, move |offset, out| {
        fetched.fetch_add(out.len(), Ordering::Relaxed);
        out.copy_from_slice(&payload[offset as usize..][..out.len()]);
        Ok(())
    })
}

fn read(store: &Store, offset: usize, len: usize, fill: u8) -> Result<Vec<u8>, Error> {
    let mut out = vec![fill; len];
    let len = store.read_at(offset, &mut out)?;
    Ok(out[..len].to_vec())
}

#[test]
fn every_range_is_the_text() {
    let (mut rng, fetched) = (ChaCha8Rng::seed_from_u64(1), Arc::default());
    for seed in 0..48 {
        let phrases = [1, 2, 16, 17, 33, 400, 5000][seed % 7];
        let (text, payload) = sample(seed as u64, phrases, [0, 4, 255][seed % 3], seed % 5 > 0);
        let mut whole = vec![0xAA; text.len()];
        decode(&payload, &mut whole).unwrap();
        assert_eq!(whole, text);
        let stores =
            [Store::from_bytes(&payload, text.len()), fetching(&payload, text.len(), &fetched)];
        for store in stores.map(Result::unwrap) {
            for _ in 0..100 {
                let longest = if rng.random_bool(0.03) { 20_000 } else { 100 };
                let (offset, len) =
                    (rng.random_range(0..=text.len()), rng.random_range(0..longest));
                let expected = &text[offset..text.len().min(offset + len)];
                assert_eq!(read(&store, offset, len, 0xAA).unwrap(), expected);
            }
            assert_eq!(read(&store, usize::MAX, 9, 0).unwrap(), []);
        }
    }
}

#[test]
fn every_radix_packs_its_extreme_digits_at_every_length() {
    for largest in 0..=u8::MAX {
        for len in 0..66 {
            // The first group ranks the letters, and the second holds the digits under test.
            let mut text: Vec<u8> = (0..=largest).flat_map(|letter| [letter; 2]).collect();
            text.extend([0; 16]);
            let head = text.len();
            let mut phrases: Vec<_> =
                text[..head - 16].iter().copied().map(Phrase::literal).collect();
            phrases.extend([Phrase::copy(0, 1); 16]);
            text.extend((0..len).map(|at| if len % 3 == 0 && at % 5 > 0 { 0 } else { largest }));
            phrases.extend(text[head..].iter().copied().map(Phrase::literal));
            let mut decoded = vec![0xAA; text.len()];
            decode(&encode(&text, phrases, 1, false).unwrap(), &mut decoded).unwrap();
            assert_eq!(decoded, text);
        }
    }
}

#[test]
fn random_bytes_grow_by_under_a_thousandth_and_a_read_fetches_few() {
    let (text, payload) = sample(0, 1 << 20, 255, true);
    assert!(payload.len() < text.len() + text.len() / 1000 + 300, "{}", payload.len());
    let fetched = Arc::default();
    let store = fetching(&payload, text.len(), &fetched).unwrap();
    assert!(fetched.load(Ordering::Relaxed) < 9000);
    assert_eq!(read(&store, 700_000, 64, 0).unwrap(), text[700_000..700_064]);
    assert!(fetched.load(Ordering::Relaxed) < 4 * 9000);
}

#[test]
fn a_deep_chain_needs_no_stack_and_a_false_bound_is_refused() {
    let text = vec![b'a'; 200_000];
    let copies = (0..text.len() as u64 - 1).map(|source| Phrase::copy(source, 1));
    let read_last = |max_chain| {
        let phrases = [Phrase::literal(b'a')].into_iter().chain(copies.clone());
        let payload = encode(&text, phrases, max_chain, true).unwrap();
        read(&Store::from_bytes(&payload, text.len()).unwrap(), text.len() - 1, 1, 0)
    };
    assert_eq!(read_last(199_999).unwrap(), b"a");
    assert!(matches!(read_last(199_998), Err(Error::ChainTooLong { max_chain: 199_998 })));
}

#[test]
fn damage_is_an_error_or_unseen_but_never_wrong_bytes() {
    let (text, mut payload) = sample(2, 9000, 255, true);
    let (mut rng, fetched) = (ChaCha8Rng::seed_from_u64(2), Arc::default());
    assert!(payload.len() > 2 * 8192);
    let bits = 8 * payload.len();
    for bit in (0..256).chain((256..bits - 128).step_by(499)).chain(bits - 128..bits) {
        payload[bit / 8] ^= 1 << (bit % 8);
        assert!(decode(&payload, &mut vec![0; text.len()]).is_err(), "bit {bit}");
        if let Ok(store) = fetching(&payload, text.len(), &fetched) {
            let offset = rng.random_range(0..text.len() - 64);
            assert!(read(&store, offset, 64, 0).ok().is_none_or(|out| out == text[offset..][..64]));
        }
        payload[bit / 8] ^= 1 << (bit % 8);
    }
    for len in (0..40).chain(payload.len() - 20..payload.len()) {
        assert!(Store::from_bytes(&payload[..len], text.len()).is_err());
        assert!(fetching(&payload[..len], text.len(), &fetched).is_err());
    }
    assert!(Store::from_bytes(&payload, text.len() - 1).is_err());
}

#[test]
fn a_page_of_another_payload_is_refused() {
    let [(text, mut payload), (_, other)] = [0, 4].map(|seed| sample(seed, 30_000, 255, true));
    assert_eq!(payload.len(), other.len());
    // The last page, with its overlap, and the checksums of all but the first two.
    let checksums = payload.len() - 16;
    payload[3 * 8192..checksums].copy_from_slice(&other[3 * 8192..checksums]);
    payload[checksums + 8..].copy_from_slice(&other[checksums + 8..]);
    let store = Store::from_bytes(&payload, text.len()).unwrap();
    assert!(matches!(read(&store, 29_000, 1, 0), Err(Error::Checksum { page: 3 })));
}

#[test]
fn unchecked_damage_never_panics_or_shows_the_buffer() {
    let (text, intact) = sample(6, 120, 20, false);
    let (mut rng, mut refused) = (ChaCha8Rng::seed_from_u64(3), 0);
    for _ in 0..6000 {
        let mut payload = intact.clone();
        for _ in 0..rng.random_range(1..4) {
            payload[rng.random_range(0..intact.len())] = rng.random();
        }
        let Ok(store) = Store::from_bytes(&payload, text.len()) else { continue };
        for offset in [0, rng.random_range(0..text.len())] {
            let [first, second] = [0, 0xFF].map(|fill| read(&store, offset, 2000, fill).ok());
            assert_eq!(first, second);
            refused += usize::from(first.is_none());
        }
    }
    assert!(refused > 0);
}

#[test]
fn what_decodes_whole_reads_the_same_in_parts() {
    let (text, mut payload) = sample(6, 120, 20, false);
    let mut whole = vec![0; text.len()];
    for bit in 0..8 * payload.len() {
        payload[bit / 8] ^= 1 << (bit % 8);
        if decode(&payload, &mut whole).is_ok() {
            let store = Store::from_bytes(&payload, text.len()).unwrap();
            for offset in (0..text.len()).step_by(text.len() / 24).chain([text.len() - 1]) {
                match read(&store, offset, 1, 0) {
                    Err(Error::ChainTooLong { .. }) => {}
                    byte => assert_eq!(byte.unwrap(), [whole[offset]], "bit {bit}"),
                }
            }
        }
        payload[bit / 8] ^= 1 << (bit % 8);
    }
}

#[test]
fn wrong_phrases_and_failed_fetches_are_named() {
    let first = Phrase::literal(b'a');
    let wrong =
        [Phrase::literal(b'x'), Phrase::copy(1, 1), Phrase::copy(0, 2), Phrase::copy(0, u64::MAX)];
    for second in wrong {
        let result = encode(b"aab", [first, second], 1, true);
        assert!(matches!(result, Err(Error::WrongPhrases { position: 1 })), "{second:?}");
    }
    assert!(matches!(encode(b"ab", [first], 1, true), Err(Error::WrongPhrases { position: 1 })));
    assert!(matches!(encode(b"", [], 1, true), Err(Error::Size(0))));
    let failing = Store::from_reader(99, 9, |_, _| Err(io::ErrorKind::TimedOut.into()));
    assert!(matches!(failing, Err(Error::Io(error)) if error.kind() == io::ErrorKind::TimedOut));
}
