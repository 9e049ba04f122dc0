//! Seeded mutations. `fuzz/` searches much further.

use lzkit::{Archive, Decoder, Result, compress, decompress_into};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::{kinds, rng, sample};

const LEN: usize = 6000;

fn mutate(archive: &[u8], rng: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = archive.to_vec();
    for _ in 0..rng.random_range(1..4) {
        let at = rng.random_range(0..bytes.len());
        match rng.random_range(0..8) {
            0 => drop(bytes.remove(at)),
            1 => bytes.insert(at, rng.random()),
            2 => bytes[at] = 0,
            3 => bytes[at] = 0xff,
            4 => bytes[at] = rng.random(),
            _ => bytes[at] ^= 1 << rng.random_range(0..8),
        }
    }
    bytes
}

fn in_memory(archive: &[u8], prefill: u8) -> Result<Vec<u8>> {
    let mut out = vec![prefill; 2 * LEN];
    decompress_into(archive, &mut out).map(|len| out[..len].to_vec())
}

fn as_stream(archive: &[u8]) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    Decoder::new(archive).memory(1 << 20).copy_to(&mut out).map(|_| out)
}

fn by_range(archive: &[u8], offset: usize, len: usize) -> Result<Vec<u8>> {
    let mut out = vec![0; len];
    let count = Archive::from_bytes(archive)?.read_at(offset as u64, &mut out)?;
    Ok(out[..count].to_vec())
}

#[test]
fn with_checksums_no_reader_gives_wrong_bytes() {
    let (text, mut rng) = (sample(LEN, 1), rng(1));
    for (name, options) in kinds() {
        let archive = compress(&text, &options.block_size(LEN / 2)).unwrap();
        let mut refused = 0;
        for _ in 0..500 {
            let (damaged, offset) = (mutate(&archive, &mut rng), rng.random_range(0..LEN - 64));
            let whole = [in_memory(&damaged, 0), as_stream(&damaged), by_range(&damaged, 0, LEN)];
            assert!(whole.iter().flatten().all(|bytes| *bytes == text), "{name}");
            refused += usize::from(whole[0].is_err());
            if let Ok(bytes) = by_range(&damaged, offset, 64) {
                assert_eq!(bytes, text[offset..offset + 64], "{name}");
            }
        }
        assert!(refused > 450, "{name}: {refused}");
    }
}

#[test]
fn without_checksums_nothing_panics_and_no_stale_byte_shows() {
    let (text, mut rng) = (sample(LEN, 2), rng(2));
    for (name, options) in kinds() {
        let archive = compress(&text, &options.block_size(LEN / 2).checksums(false)).unwrap();
        for _ in 0..1000 {
            let damaged = mutate(&archive, &mut rng);
            let decoded = in_memory(&damaged, 0).ok();
            assert!(decoded == in_memory(&damaged, 0xff).ok(), "{name}");
            let (streamed, ranged) = (as_stream(&damaged), by_range(&damaged, 0, 2 * LEN));
            if let Some(decoded) = decoded {
                assert!(streamed.unwrap() == decoded, "{name}");
                assert!(ranged.iter().all(|bytes| *bytes == decoded), "{name}");
            }
        }
    }
}
