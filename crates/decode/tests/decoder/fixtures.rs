//! The archives that releases have written, which `crates/cli` keeps.

use std::cell::Cell;
use std::fs;
use std::path::{Path, PathBuf};

use lzkit_decode::{Archive, Decompressor, Error, ReadAt, Result, decompress, decompress_into, io};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) const HELLO: &[u8] =
    b"\x89LZK\x01\x02\x01\x05hello\xb9\x10\x1a\xc4\x00\x33\x01\x05\xe1\x6a\x16\xbd\x08";

/// Each frozen `.lzk` archive, and its original.
pub(crate) fn fixtures() -> Vec<(Vec<u8>, Vec<u8>)> {
    let paths = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../cli/tests/fixtures");
    let mut archives: Vec<_> = paths(&root)
        .filter(|release| release.is_dir())
        .flat_map(|release| paths(&release))
        .filter(|path| path.extension().is_some_and(|it| it == "lzk"))
        .collect();
    // Miri takes about half a minute for each.
    let is_sampled = |path: &PathBuf| {
        ["0.1.0/preset-5.lzk", "0.1.0/preset-9.lzk", "thorough.lzk"]
            .iter()
            .any(|it| path.ends_with(it))
    };
    archives.retain(|path| !cfg!(miri) || is_sampled(path));
    archives.sort();
    let read = |path: &Path| fs::read(path).unwrap();
    archives.iter().map(|path| (read(path), read(&path.with_file_name("original")))).collect()
}

pub(crate) fn joined() -> (Vec<u8>, Vec<u8>) {
    let (archives, originals): (Vec<_>, Vec<_>) = fixtures().into_iter().unzip();
    (archives.concat(), originals.concat())
}

/// Fails once it has served so many bytes.
struct Remote<'a> {
    bytes: &'a [u8],
    allowance: Cell<usize>,
}

impl ReadAt for Remote<'_> {
    fn size(&self) -> io::Result<u64> {
        self.bytes.size()
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let left = self.allowance.get().checked_sub(buffer.len());
        self.allowance.set(left.ok_or_else(|| io::Error::other("offline"))?);
        self.bytes.read_exact_at(offset, buffer)
    }
}

#[test]
fn every_kind_decodes_into_a_buffer_of_its_exact_size() {
    let mut kinds = Vec::<&str>::new();
    for (archive, original) in fixtures() {
        let mut out = vec![0xee; original.len()];
        assert_eq!(decompress_into(&archive, &mut out).unwrap(), original.len());
        assert!(out == original);
        kinds.extend(&Archive::from_bytes(&archive).unwrap().contents().kinds);
    }
    assert!(
        cfg!(miri) || ["stored", "fast", "chain", "long"].iter().all(|kind| kinds.contains(kind))
    );
}

#[test]
#[cfg_attr(miri, ignore = "slow, and it reaches no more unsafe code")]
fn joined_archives_decode_within_a_limit_or_are_refused() {
    let (archive, original) = joined();
    let len = original.len() as u64;
    assert!(Decompressor::new().max_output(len).decompress(&archive).unwrap() == original);
    let mut limited = Decompressor::new().max_output(len - 1);
    let mut out = vec![0; original.len()];
    assert!(matches!(limited.decompress(&archive), Err(Error::OutputLimit { .. })));
    assert!(matches!(limited.decompress_into(&archive, &mut out), Err(Error::OutputLimit { .. })));
    let short = decompress_into(&archive, &mut out[1..]);
    assert!(matches!(short, Err(Error::OutputTooSmall { needed, .. }) if needed == len));
}

#[test]
#[cfg_attr(miri, ignore = "slow, and it reaches no more unsafe code")]
fn ranges_are_read_from_bytes_and_through_a_reader() {
    let ((bytes, original), mut rng) = (joined(), ChaCha8Rng::seed_from_u64(1));
    let remote = || Archive::new(Remote { bytes: &bytes, allowance: usize::MAX.into() }).unwrap();
    let (in_memory, kept, capped) =
        (Archive::from_bytes(&bytes).unwrap(), remote(), remote().memory(100_000));
    for _ in 0..300 {
        let offset = rng.random_range(0..=original.len());
        let len = rng.random_range(0..100_000) >> rng.random_range(0..16);
        let expected = &original[offset..original.len().min(offset + len)];
        let check = |read: &dyn Fn(u64, &mut [u8]) -> Result<usize>| {
            let mut out = vec![0xee; len];
            let count = read(offset as u64, &mut out).unwrap();
            assert!(out[..count] == *expected, "{len} bytes at {offset}");
        };
        check(&|offset, out| in_memory.read_at(offset, out));
        check(&|offset, out| kept.read_at(offset, out));
        check(&|offset, out| capped.read_at(offset, out));
    }
    assert!(matches!(kept.read_at(u64::MAX, &mut []), Err(Error::Offset { .. })));
}

#[test]
#[cfg_attr(miri, ignore = "slow, and it reaches no more unsafe code")]
fn a_readers_failure_and_a_cap_are_not_taken_for_damage() {
    for (bytes, _) in fixtures() {
        let open =
            |allowance: usize| Archive::new(Remote { bytes: &bytes, allowance: allowance.into() });
        assert!(matches!(open(0), Err(Error::Read(_))));
        // Opening reads only the index and the header of each member.
        let members = Archive::from_bytes(&bytes).unwrap().contents().members as usize;
        let archive = open(200 * members).unwrap();
        archive.get_ref().allowance.set(0);
        let error = archive.read_at(0, &mut [0]).unwrap_err();
        assert_eq!(error.to_string(), "cannot read: offline");
        archive.get_ref().allowance.set(usize::MAX);
        let archive = archive.memory(100);
        assert!(matches!(archive.read_at(0, &mut [0]), Err(Error::Memory { cap: 100, .. })));
        assert_eq!(archive.memory(u64::MAX).read_at(0, &mut [0]).unwrap(), 1);
    }
}

#[test]
fn what_is_not_an_archive_is_named() {
    let check = |bytes: &[u8], message: &str| {
        for error in [decompress(bytes).unwrap_err(), Archive::from_bytes(bytes).unwrap_err()] {
            assert!(error.to_string().contains(message), "{error}");
        }
    };
    check(b"", "empty");
    check(b"hello", "not an lzk archive");
    check(b"\x04\x22\x4d\x18", "LZ4");
    check(&[HELLO, &b"junk"[..]].concat(), "at byte 26");
    check(b"\x89LZK\x7f\x02", "version 127");
    (1..HELLO.len()).for_each(|len| check(&HELLO[..len], "truncated"));
}
