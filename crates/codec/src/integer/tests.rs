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

/// Decodes `stream` both ways, into a buffer that holds other bytes.
fn assert_decoders_agree(stream: &[u8], code: Bits, text_len: u64) {
    let mut input = BitReader::new(stream);
    let parse = read_parse(&mut input, code, text_len);
    let expected = parse.map(|parse| (input.position(), parse.replay().unwrap()));
    let mut text = vec![0xA5; text_len as usize];
    assert!(decode_into(stream, code, &mut text).map(|bits| (bits, text)) == expected, "{code:?}");
}

#[test]
fn the_direct_decoder_equals_replaying_the_parse_also_on_damage() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for code in codes().into_iter().chain([Bytes; 20]).map(Bits::new) {
        let parse = random_parse(&mut rng, code).0;
        let mut writer = BitWriter::new();
        write_parse(&mut writer, code, &parse).unwrap();
        let stream = writer.finish();
        assert_decoders_agree(&stream, code, parse.text_len());
        for _ in 0..100 {
            let mut damaged = stream[..stream.len() - rng.random_range(0..2)].to_vec();
            let place = rng.random_range(0..damaged.len());
            damaged[place] = [0, 0xFF, rng.random()][rng.random_range(0..3)];
            assert_decoders_agree(&damaged, code, parse.text_len());
        }
    }
}

#[test]
fn the_direct_decoder_takes_byte_codes_of_every_width() {
    let mut parse = Parse::from_phrases((0..=255).map(Phrase::literal).collect()).unwrap();
    let edges = [1, 2, 31, 32, 33, 128, 129, 1 << 14, (1 << 14) + 1, 1 << 21, (1 << 21) + 1];
    parse.push(Phrase::copy(1, 1 << 22)).unwrap();
    for (distance, length) in edges.into_iter().flat_map(|far| edges.map(|long| (far, long))) {
        if length < 1 << 21 || distance >= 1 << 21 {
            parse.push(Phrase::triple(parse.text_len() - distance, length, length as u8)).unwrap();
        }
    }
    let mut writer = BitWriter::new();
    write_parse(&mut writer, Bits::new(Bytes), &parse).unwrap();
    assert_decoders_agree(&writer.finish(), Bits::new(Bytes), parse.text_len());
}

fn stream_file(code: Bits, parse: &Parse) -> Vec<u8> {
    let mut writer = BitWriter::new();
    write_parse(&mut writer, code, parse).unwrap();
    StreamFile::write(code, &parse.replay().unwrap(), &writer.finish()).unwrap()
}

fn expand(file: &[u8]) -> Result<Vec<u8>, Error> {
    StreamFile::parse(file)?.decode()
}

#[test]
fn stream_files_round_trip_and_every_cut_or_flipped_bit_is_refused() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for (distance, length) in codes().into_iter().zip(codes().into_iter().cycle().skip(1)) {
        let code = Bits { distance, length };
        let parse = random_parse(&mut rng, code).0;
        let file = stream_file(code, &parse);
        assert_eq!(StreamFile::parse(&file).unwrap().code(), code);
        assert_eq!(expand(&file).unwrap(), parse.replay().unwrap());
        assert!((0..file.len()).all(|len| expand(&file[..len]).is_err()));
        assert!(expand(&[&file[..], &[0]].concat()).is_err());
        for bit in 0..8 * file.len().min(200) {
            let mut damaged = file.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(expand(&damaged).is_err(), "bit {bit}");
        }
    }
}

/// The example of `docs/bicriteria.md`. Files like it are stored, so it must always be read.
const EXAMPLE: &[u8] = b"\x89LZB\x01\x00\x00\x00\x00\x00\x05\x00\x00\x00\x00\
    \x07\x00\x00\x00\x00\x00\x00\x00\xf7\xae\x87\xe4\xc2\x88\x15\x01\x7e\x40\x36\x78";

#[test]
fn the_specifications_example_is_read_and_written() {
    let phrases = vec![Phrase::literal(b'a'), Phrase::literal(b'b'), Phrase::copy(0, 5)];
    let code = Bits { distance: Gamma, length: Bytes };
    assert_eq!(stream_file(code, &Parse::from_phrases(phrases).unwrap()), EXAMPLE);
    assert_eq!(expand(EXAMPLE).unwrap(), b"abababa");
}

#[test]
fn a_wrong_field_under_a_right_checksum_is_named() {
    for (offset, byte, cause) in [
        (4, 2, "format version 2"),
        (5, 6, "unknown code 6"),
        (6, 1, "with parameter 1"),
        (15, 2, "goes on after"),
        (15, 6, "does not fit"),
        (15, 9, "ends too soon"),
        (22, 0xFF, "not enough memory"),
        (23, 0, "checksum of its text"),
        (30, 0x81, "goes on after"),
    ] {
        let mut file = EXAMPLE[..EXAMPLE.len() - 4].to_vec();
        file[offset] = byte;
        file.extend(crc32fast::hash(&file).to_le_bytes());
        let message = expand(&file).unwrap_err().to_string();
        assert!(message.contains(cause), "byte {offset}: {message}");
    }
}
