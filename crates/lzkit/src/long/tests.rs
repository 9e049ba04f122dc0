use lzkit_codec::long::{Copies, LongCopy};
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// A member's blocks, each as its copies and its rest.
#[derive(Default)]
struct Member {
    blocks: Vec<(Copies, Vec<u8>)>,
    /// The starts of the blocks whose copies were asked for.
    visits: Vec<u64>,
}

impl Member {
    fn block_at(&self, position: u64) -> &(Copies, Vec<u8>) {
        &self.blocks[self.blocks.partition_point(|block| block.0.block_start() <= position) - 1]
    }

    fn joined(&self) -> Vec<u8> {
        let (mut spool, mut text) = (Spool::new(), Vec::new());
        for (copies, rest) in &self.blocks {
            let mut block = [&vec![0xee; copies.block_len() - rest.len()][..], rest].concat();
            join(copies, &spool, &mut block).unwrap();
            spool.append(&block).unwrap();
            text.extend(block);
        }
        text
    }
}

impl Blocks for Member {
    type Error = LongError;

    fn copies(&mut self, position: u64) -> Result<Copies, LongError> {
        let copies = self.block_at(position).0.clone();
        self.visits.push(copies.block_start());
        Ok(copies)
    }

    fn rest(&mut self, block_start: u64) -> Result<&[u8], LongError> {
        Ok(&self.block_at(block_start).1)
    }
}

/// Arbitrary copies, and the text that they give when followed a byte at a time.
fn random_member(random: &mut ChaCha8Rng) -> (Member, Vec<u8>) {
    let (mut member, mut text) = (Member::default(), Vec::new());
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
        for max_stretches in [1, 7, usize::MAX] {
            let start = random.random_range(0..=text.len());
            let mut out = vec![0xee; random.random_range(0..=text.len() - start)];
            member.visits.clear();
            range::read_tracking_at_most(max_stretches, &mut member, start as u64, &mut out)
                .unwrap();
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
    let mut member = Member { blocks: vec![(copies, seed.clone())], visits: Vec::new() };
    let mut out = vec![0; 32 * depth / 2];
    read_range(&mut member, 32 * depth as u64 / 2, &mut out).unwrap();
    assert_eq!(out, seed.repeat(depth / 2));
}

#[test]
fn split_blocks_join_to_the_text_and_hold_only_what_is_new() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut version = vec![0; 50_000];
    random.fill_bytes(&mut version);
    let mut text = version.clone();
    for _ in 0..10 {
        version[random.random_range(0..50_000)] ^= 1;
        version.insert(random.random_range(0..50_000), 7);
        text.extend(&version);
    }
    let (mut splitter, mut member, mut stored) = (Splitter::new(), Member::default(), 0);
    for (block, start) in text.chunks(30_000).zip((0..).step_by(30_000)) {
        member.blocks.push(match splitter.split(&&text[..start as usize], block).unwrap() {
            Some(Split { list, rest }) => {
                stored += list.len();
                (Copies::read(&list, start, block.len()).unwrap().0, rest)
            }
            None => (Copies::none(start, block.len()), block.to_vec()),
        });
    }
    stored += member.blocks.iter().map(|block| block.1.len()).sum::<usize>();
    assert_eq!(member.joined(), text);
    assert!(stored < 51_000, "{stored}");
}

#[test]
fn a_rest_of_the_wrong_size_is_an_error() {
    let mut member = Member { blocks: vec![(Copies::none(0, 9), vec![0; 8])], visits: Vec::new() };
    for offset in [0, 9] {
        let outcome = read_range(&mut member, offset, &mut [0]);
        assert!(matches!(outcome, Err(LongError::Inconsistent { .. })));
    }
}

#[test]
fn an_unusable_temporary_folder_is_named() {
    let parent = tempfile::tempdir().unwrap();
    let error = Spool::in_folder(parent.path().join("missing")).append(b"x").unwrap_err();
    let message = error.to_string();
    assert!(message.contains("missing") && message.contains("TMPDIR"), "{message}");
}
