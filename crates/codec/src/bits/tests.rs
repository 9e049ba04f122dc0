use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

#[test]
fn streams_match_a_list_of_bits() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for count in 0..200 {
        let items: Vec<(u64, u32, u64)> = (0..count % 20)
            .map(|_| (rng.random(), rng.random_range(0..=64), rng.random_range(0..150)))
            .collect();
        let mut writer = BitWriter::after(vec![0xFF]);
        let mut bits = vec![true; 8];
        for &(value, width, zeros) in &items {
            writer.write(value, width);
            writer.write_unary(zeros);
            bits.extend((0..width).map(|bit| value >> bit & 1 == 1));
            bits.extend((0..=zeros).map(|bit| bit == zeros));
        }
        assert_eq!(writer.bit_len(), bits.len() as u64);
        let bytes = writer.finish();
        let pack = |bits: &[bool]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit));
        assert_eq!(bytes, bits.chunks(8).map(pack).collect::<Vec<_>>());

        let mut reader = BitReader::new(&bytes);
        reader.skip(8).unwrap();
        for &(value, width, zeros) in &items {
            assert_eq!(reader.read(width), Ok((u128::from(value) % (1 << width)) as u64));
            assert_eq!(reader.read_unary(), Ok(zeros));
        }
        assert_eq!(reader.position(), bits.len() as u64);
    }
}

#[test]
fn reads_past_the_end_fail_and_consume_nothing() {
    let mut reader = BitReader::new(&[0; 20]);
    assert_eq!(reader.read_unary(), Err(OutOfBits));
    assert_eq!(reader.skip(u64::MAX), Err(OutOfBits));
    reader.skip(155).unwrap();
    assert_eq!(reader.read(6), Err(OutOfBits));
    assert_eq!(reader.remaining(), 5);
    assert_eq!(bits_at(&[0xFF], 4, 64), 0xF);
    assert_eq!(bits_at(&[0xFF], u64::MAX, 64), 0);
}
