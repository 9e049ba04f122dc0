use lzkit_approx::Source;
use lzkit_decode::long::{Copies, LongCopy, join};
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::Error;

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
    let (mut splitter, mut spool, mut stored) = (Splitter::new(), Spool::new(), 0);
    for (block, start) in text.chunks(30_000).zip((0..).step_by(30_000)) {
        match splitter.split(&spool, block).unwrap() {
            Some(Split { list, rest }) => {
                stored += list.len() + rest.len();
                let (copies, _) = Copies::read(&list, start, block.len()).unwrap();
                let mut joined = [vec![0xee; block.len() - rest.len()], rest].concat();
                join(&copies, &mut joined, |position, to| spool.read_exact_at(position, to))
                    .unwrap();
                assert_eq!(joined, block);
            }
            None => stored += block.len(),
        }
        spool.append(block).unwrap();
    }
    assert!(stored < 51_000, "{stored}");
}

#[test]
fn a_copy_of_other_bytes_is_never_written() {
    // Copies from before the block, across its start, and from within it.
    let text: Vec<u8> = (0..100).cycle().take(200_000).collect();
    let (block_start, length) = (100_000, 70_000);
    for (start, distance) in [(100_000, 90_000), (100_050, 40_000), (110_000, 100)] {
        let mut copies = Copies::none(block_start as u64, 100_000);
        copies.push(LongCopy { start, length, distance }).unwrap();
        let mut list = Vec::new();
        copies.write(&mut list);
        let split = |list: &[u8], text: &[u8]| {
            Split::verified(list.into(), &text, block_start as u64, &text[block_start..])
        };
        assert_eq!(split(&list, &text).unwrap().rest.len(), 30_000);
        for position in [start - distance, start, start + length - 1] {
            let mut changed = text.clone();
            changed[position as usize] ^= 1;
            assert!(matches!(split(&list, &changed), Err(Error::Verification)));
        }
        for wrong in [&list[..list.len() - 1], &[&list[..], &[0]].concat()] {
            assert!(matches!(split(wrong, &text), Err(Error::Verification)));
        }
    }
}

#[test]
fn an_unusable_temporary_folder_is_named() {
    let parent = tempfile::tempdir().unwrap();
    let error = Spool::in_folder(parent.path().join("missing")).append(b"x").unwrap_err();
    let message = error.to_string();
    assert!(message.contains("missing") && message.contains("TMPDIR"), "{message}");
}
