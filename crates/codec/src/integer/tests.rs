use std::num::NonZeroU32;

use lzkit_cost::model::IntegerCode::*;
use lzkit_cost::model::{Bits, CostModel};
use lzkit_phrase::{Parse, Phrase};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::bits::{BitReader, BitWriter};

fn codes() -> Vec<IntegerCode> {
    let parameters = [1, 2, 3, 10, 256, 1000, 1 << 31, u32::MAX].map(NonZeroU32::new);
    let tuned = parameters.into_iter().flatten().flat_map(|it| [Golomb(it), Truncated(it)]);
    [Gamma, Delta, Lz4, Bytes].into_iter().chain(tuned).collect()
}

#[test]
fn words_round_trip_at_their_stated_lengths() {
    let powers = (10..32).flat_map(|bit| [(1 << bit) - 1, 1 << bit, (1 << bit) + 1]);
    let values: Vec<u32> = (1..1100).chain(powers).chain([u32::MAX]).collect();
    for code in codes() {
        let words = values.iter().filter_map(|&value| Some((value, code.bits(value)?)));
        let words: Vec<_> = words.filter(|&(_, bits)| bits < 1 << 20).collect();
        let mut writer = BitWriter::new();
        for &(value, bits) in &words {
            let before = writer.bit_len();
            write(&mut writer, code, value.into()).unwrap();
            assert_eq!(writer.bit_len() - before, u64::from(bits), "{code:?} of {value}");
        }
        let bytes = writer.finish();
        let mut reader = BitReader::new(&bytes);
        for &(value, _) in &words {
            assert_eq!(read(&mut reader, code), Ok(value), "{code:?}");
        }
    }
}

#[test]
fn numbers_without_a_word_are_refused() {
    for code in codes() {
        for value in [0, u64::from(code.max_value()) + 1] {
            let mut writer = BitWriter::new();
            assert_eq!(write(&mut writer, code, value), Err(Error::NoWord { code, value }));
            assert_eq!(writer.bit_len(), 0);
        }
    }
    let too_wide = [0, 0, 0, 0, 1, 0, 0, 0, 0];
    let cases: [(_, &[u8]); 4] =
        [(Gamma, &too_wide), (Delta, &too_wide), (Bytes, &[0xFF; 6]), (Bytes, &[0x80, 0])];
    for (code, bytes) in cases {
        assert_eq!(read(&mut BitReader::new(bytes), code), Err(Error::BadWord(code)));
    }
}

fn random_parse(rng: &mut ChaCha8Rng, code: Bits) -> (Parse, u64) {
    let (mut parse, mut bits) = (Parse::new(), 0);
    for _ in 0..30 {
        let position = parse.text_len() as u32;
        if position == 0 || rng.random() {
            parse.push(Phrase::literal(rng.random())).unwrap();
            bits += code.literal();
        } else {
            let distance = rng.random_range(1..=position.min(code.max_distance()));
            let length = rng.random_range(1..=code.max_length().min(600));
            parse.push(Phrase::copy((position - distance).into(), length.into())).unwrap();
            bits += code.copy(distance, length);
        }
    }
    (parse, bits.into())
}

#[test]
fn parses_round_trip_at_their_cost_and_damage_never_panics() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for (distance, length) in codes().into_iter().zip(codes().into_iter().rev()) {
        let code = Bits { distance, length };
        let (parse, bits) = random_parse(&mut rng, code);
        let mut writer = BitWriter::new();
        write_parse(&mut writer, code, &parse).unwrap();
        assert_eq!(writer.bit_len(), bits);
        let bytes = writer.finish();
        let decode = |bytes: &[u8]| read_parse(&mut BitReader::new(bytes), code, parse.text_len());
        assert_eq!(decode(&bytes).as_ref(), Ok(&parse));
        assert!(matches!(decode(&bytes[..bytes.len() - 1]), Err(Error::Truncated(_))));
        for _ in 0..200 {
            let mut damaged = bytes.clone();
            damaged[rng.random_range(0..bytes.len())] = rng.random();
            if let Ok(other) = decode(&damaged) {
                assert_eq!(other.replay().unwrap().len() as u64, parse.text_len());
            }
        }
    }
}
