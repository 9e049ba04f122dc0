use alloc::vec;
use alloc::vec::Vec;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::{Error, ReadAt, Result, varint};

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
fn each_distance_takes_its_shortest_code() {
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
            let read = Copies::read(&bytes[..cut], list.block_start(), BLOCK_LEN);
            assert_eq!(read, Err(CopyListError::Truncated));
        }
        let payload = [&bytes[..], b"inner"].concat();
        assert_eq!(
            Copies::read(&payload, list.block_start(), BLOCK_LEN),
            Ok((list, &b"inner"[..]))
        );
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
        let Ok((read, _)) = Copies::read(&bytes, list.block_start(), BLOCK_LEN) else {
            refused += 1;
            continue;
        };
        let (mut end, mut copied) = (list.block_start(), 0);
        for copy in read.as_slice() {
            assert!(copy.start >= end && (1..=copy.start).contains(&copy.distance));
            (end, copied) = (copy.end(), copied + copy.length as usize);
        }
        assert!(end <= list.block_start() + BLOCK_LEN as u64);
        assert_eq!(read.rest_len() + copied, BLOCK_LEN);
    }
    assert!((500..4900).contains(&refused), "{refused}");
}

/// A member's blocks, each as its copies and its rest.
#[derive(Default)]
struct Blocks {
    blocks: Vec<(Copies, Vec<u8>)>,
    /// The starts of the blocks whose copies were asked for.
    visits: Vec<u64>,
}

impl Blocks {
    fn block_at(&self, position: u64) -> &(Copies, Vec<u8>) {
        &self.blocks[self.blocks.partition_point(|block| block.0.block_start() <= position) - 1]
    }

    fn joined(&self) -> Vec<u8> {
        let mut text = Vec::new();
        for (copies, rest) in &self.blocks {
            let mut block = [&vec![0xee; copies.block_len() - rest.len()][..], rest].concat();
            join(copies, &mut block, |position, to| text.read_exact_at(position, to)).unwrap();
            text.extend(block);
        }
        text
    }
}

impl range::Member for Blocks {
    fn copies(&mut self, position: u64) -> Result<Copies> {
        let copies = self.block_at(position).0.clone();
        self.visits.push(copies.block_start());
        Ok(copies)
    }

    fn rest(&mut self, block_start: u64) -> Result<&[u8]> {
        Ok(&self.block_at(block_start).1)
    }
}

/// Arbitrary copies, and the text that they give when followed a byte at a time.
fn random_member(random: &mut ChaCha8Rng) -> (Blocks, Vec<u8>) {
    let (mut member, mut text) = (Blocks::default(), Vec::new());
    for _ in 0..random.random_range(1..8) {
        let block_len = random.random_range(1..900);
        let block_end = text.len() + block_len;
        let (mut copies, mut rest) = (Copies::none(text.len() as u64, block_len), Vec::new());
        while text.len() < block_end {
            let (start, length) = (text.len(), random.random_range(32..200));
            if start > 0 && start + length <= block_end && random.random_bool(0.3) {
                let distance = random.random_range(1..=start).div_ceil(random.random_range(1..9));
                (start..start + length).for_each(|at| text.push(text[at - distance]));
                let [start, length, distance] = [start, length, distance].map(|n| n as u64);
                copies.push(LongCopy { start, length, distance }).unwrap();
            } else {
                text.push(random.random());
                rest.push(text[start]);
            }
        }
        member.blocks.push((copies, rest));
    }
    (member, text)
}

#[test]
fn joining_and_range_reads_agree_with_bytewise_copying() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200 {
        let (mut member, text) = random_member(&mut random);
        assert_eq!(member.joined(), text);
        for max_ranges in [1, 7, usize::MAX] {
            let start = random.random_range(0..=text.len());
            let mut out = vec![0xee; random.random_range(0..=text.len() - start)];
            member.visits.clear();
            range::read_tracking_at_most(max_ranges, &mut member, start as u64, &mut out).unwrap();
            assert_eq!(out, text[start..start + out.len()]);
        }
        assert!(member.visits.is_sorted_by(|later, earlier| later > earlier));
    }
}

#[test]
fn a_very_deep_chain_of_copies_is_read() {
    let (seed, depth) = ((0..32).collect::<Vec<u8>>(), 200_000);
    let mut copies = Copies::none(0, 32 * (depth + 1));
    for link in 1..=depth as u64 {
        copies.push(LongCopy { start: 32 * link, length: 32, distance: 32 }).unwrap();
    }
    let mut member = Blocks { blocks: vec![(copies, seed.clone())], visits: Vec::new() };
    let mut out = vec![0; 32 * depth / 2];
    read_range(&mut member, 32 * depth as u64 / 2, &mut out).unwrap();
    assert_eq!(out, seed.repeat(depth / 2));
}

#[test]
fn a_rest_of_the_wrong_size_is_an_error() {
    let mut member = Blocks { blocks: vec![(Copies::none(0, 9), vec![0; 8])], visits: Vec::new() };
    for offset in [0, 9] {
        let outcome = read_range(&mut member, offset, &mut [0]);
        assert!(matches!(outcome, Err(Error::Long { .. })));
    }
}
