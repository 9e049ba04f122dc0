use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const BLOCK_LEN: usize = 1 << 16;

fn random_list(random: &mut ChaCha8Rng) -> Copies {
    let block_start = random.random::<u64>() >> random.random_range(3..50) | 1;
    let mut list = Copies::none(block_start, BLOCK_LEN);
    let mut distance = 1;
    for _ in 0..random.random_range(0..20) {
        let start = list.covered_end() + random.random_range(0..300);
        distance = match random.random_range(0..3) {
            0 => distance,
            1 => u64::saturating_add_signed(distance, random.random_range(-40..40)).clamp(1, start),
            _ => random.random_range(1..=start),
        };
        list.push(LongCopy { start, length: random.random_range(32..2000), distance }).unwrap();
    }
    list
}

fn stored(list: &Copies) -> Vec<u8> {
    let mut bytes = Vec::new();
    list.write(&mut bytes);
    bytes
}

#[test]
fn the_documented_example_has_its_bytes() {
    let mut list = Copies::none(1000, 500);
    for (start, length, distance) in [(1000, 100, 900), (1101, 200, 900), (1301, 32, 897)] {
        list.push(LongCopy { start, length, distance }).unwrap();
    }
    assert_eq!(stored(&list), [3, 0, 0x44, 0x89, 0x0e, 1, 0xa8, 1, 0, 0, 0, 0x0e]);
    assert_eq!(list.rest_len(), 168);
}

#[test]
fn lists_round_trip_and_every_truncation_is_refused() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200 {
        let list = random_list(&mut random);
        let bytes = stored(&list);
        for cut in 0..bytes.len() {
            let read = Copies::read(&bytes[..cut], list.block_start, BLOCK_LEN);
            assert_eq!(read, Err(CopyListError::Truncated));
        }
        let payload = [&bytes[..], b"inner"].concat();
        assert_eq!(Copies::read(&payload, list.block_start, BLOCK_LEN), Ok((list, &b"inner"[..])));
    }
}

#[test]
fn impossible_copies_are_refused() {
    let read = |numbers: &[u64]| {
        let mut bytes = Vec::new();
        numbers.iter().for_each(|&number| varint::write(number, &mut bytes));
        Copies::read(&bytes, 100, 50).unwrap_err()
    };
    assert_eq!(read(&[1, 0, 0, 0]), CopyListError::Distance { start: 100, distance: 0 });
    assert_eq!(read(&[1, 0, 0, 203]), CopyListError::Distance { start: 100, distance: 101 });
    assert_eq!(read(&[1, 0, 0, 6]), CopyListError::Distance { start: 100, distance: u64::MAX });
    assert_eq!(read(&[1, 19, 0, 3]), CopyListError::Placement { start: 119, length: 32 });
    assert!(matches!(read(&[1, u64::MAX, u64::MAX, 3]), CopyListError::Placement { .. }));
    assert_eq!(read(&[u64::MAX, 0, 0, 3]), CopyListError::Truncated);
    assert_eq!(Copies::read(&[0xff; 11], 0, 0), Err(CopyListError::Number));
}

#[test]
fn a_damaged_list_is_refused_or_stays_inside_its_block() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut refused = 0;
    for _ in 0..5000 {
        let list = random_list(&mut random);
        let mut bytes = stored(&list);
        for _ in 0..random.random_range(1..4) {
            let at = random.random_range(0..bytes.len());
            bytes[at] = random.random();
        }
        let Ok((read, _)) = Copies::read(&bytes, list.block_start, BLOCK_LEN) else {
            refused += 1;
            continue;
        };
        let (mut end, mut copied) = (list.block_start, 0);
        for copy in read.as_slice() {
            assert!(copy.start >= end && (1..=copy.start).contains(&copy.distance));
            (end, copied) = (copy.end(), copied + copy.length as usize);
        }
        assert!(end <= list.block_start + BLOCK_LEN as u64);
        assert_eq!(read.rest_len() + copied, BLOCK_LEN);
    }
    assert!((500..4900).contains(&refused), "{refused}");
}
