use std::io::{Cursor, Write};
use std::thread;

use lzkit::{Archive, Error, Options, ReadAt, compress, decompress, decompress_into};
use rand::Rng;

use crate::{BLOCK, kinds, rng, sample};

/// An archive of every kind, with empty ones between, and its original.
fn joined() -> (Vec<u8>, Vec<u8>) {
    let (mut archive, mut original) = (Vec::new(), Vec::new());
    for (seed, (_, options)) in (0..).zip(kinds()) {
        let text = sample(4 * BLOCK + 100 * seed as usize, seed);
        archive.extend(compress(&text, &options).unwrap());
        archive.extend(compress(&[], &options).unwrap());
        original.extend(text);
    }
    (archive, original)
}

pub(crate) fn check_random_reads(archive: &Archive<impl ReadAt>, original: &[u8], seed: u64) {
    assert_eq!(archive.len(), original.len() as u64);
    let mut rng = rng(seed);
    for _ in 0..200 {
        let offset = rng.random_range(0..=original.len());
        let most = 1 << rng.random_range(0..17);
        let mut buffer = vec![0xee; rng.random_range(0..=most)];
        let expected = &original[offset..original.len().min(offset + buffer.len())];
        let count = archive.read_at(offset as u64, &mut buffer).unwrap();
        assert!(buffer[..count] == *expected, "{} bytes at {offset}", buffer.len());
        assert!(buffer[count..].iter().all(|&byte| byte == 0xee));
    }
}

#[test]
fn threads_share_an_archive_in_memory_or_in_a_file() {
    let (bytes, original) = joined();
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&bytes).unwrap();
    for archive in [Archive::from_bytes(&bytes).unwrap(), Archive::from_file(file).unwrap()] {
        thread::scope(|scope| {
            scope.spawn(|| check_random_reads(&archive, &original, 1));
            scope.spawn(|| check_random_reads(&archive, &original, 2));
        });
        let contents = archive.contents();
        assert_eq!(
            (contents.members, contents.archive_bytes),
            (2 * kinds().len() as u64, bytes.len() as u64)
        );
        for kind in ["fast", "chain", "long", "lz4"] {
            assert!(contents.kinds.contains(&kind), "{contents:?}");
        }
    }
}

#[test]
fn any_reader_serves_and_is_given_back() {
    let (bytes, original) = joined();
    let archive = Archive::from_reader(Cursor::new(&bytes)).unwrap();
    thread::scope(|scope| {
        scope.spawn(|| check_random_reads(&archive, &original, 1));
        scope.spawn(|| check_random_reads(&archive, &original, 2));
    });
    assert!(**archive.into_inner().into_inner().get_ref() == bytes);

    let owning = Archive::new(bytes.clone()).unwrap();
    check_random_reads(&owning, &original, 3);
    assert!(*owning.get_ref() == bytes);
}

#[test]
fn a_buffer_of_exactly_the_size_is_enough_and_more_is_left_alone() {
    let (bytes, original) = joined();
    assert!(decompress(&bytes).unwrap() == original);
    for spare in [0, 100] {
        let mut out = vec![0xee; original.len() + spare];
        assert_eq!(decompress_into(&bytes, &mut out).unwrap(), original.len());
        assert!(out == [original.clone(), vec![0xee; spare]].concat());
    }
    let short = decompress_into(&bytes, &mut vec![0; original.len() - 1]);
    assert!(matches!(short, Err(Error::OutputTooSmall { .. })));
}

#[test]
fn an_offset_beyond_the_end_gives_the_length() {
    let bytes = compress(b"hello", &Options::default()).unwrap();
    let archive = Archive::from_bytes(&bytes).unwrap();
    assert_eq!(archive.read_at(5, &mut [0]).unwrap(), 0);
    for offset in [6, u64::MAX] {
        assert!(matches!(archive.read_at(offset, &mut []), Err(Error::Offset { len: 5, .. })));
    }
}

#[test]
fn a_cut_that_ends_with_a_stored_archive_is_not_taken_for_it() {
    let inner = compress(b"inner", &Options::default()).unwrap();
    let outer = compress(&inner, &Options::default()).unwrap();
    let start = outer.windows(inner.len()).position(|window| window == inner).unwrap();
    assert!(matches!(Archive::from_bytes(&outer[..start + inner.len()]), Err(Error::Truncated)));
}
