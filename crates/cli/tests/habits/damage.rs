//! Archives that are cut, flipped, forged or foreign.

use lzkit_codec::container::{BlockKind, MemberHeader, MemberWriter};

use crate::folder::{Folder, piped};
use crate::{KINDS, text};

/// Gives all of `archives` to one run, and returns the numbers of those that it did not refuse.
pub(crate) fn accepted(folder: &Folder, mode: &str, archives: &[Vec<u8>]) -> Vec<usize> {
    let mut line = mode.to_owned();
    for (number, archive) in archives.iter().enumerate() {
        folder.write(number.to_string(), archive);
        line += &format!(" {number}");
    }
    let messages = folder.lzk(&line).fails("lzk: ");
    (0..archives.len()).filter(|number| !messages.contains(&format!("lzk: {number}: "))).collect()
}

pub(crate) fn truncations(archive: &[u8]) -> Vec<Vec<u8>> {
    (0..archive.len()).map(|len| archive[..len].to_vec()).collect()
}

/// A copy for each bit, with that bit flipped.
pub(crate) fn flips(archive: &[u8]) -> Vec<Vec<u8>> {
    let flip = |bit: usize| {
        let mut damaged = archive.to_vec();
        damaged[bit / 8] ^= 1 << (bit % 8);
        damaged
    };
    (0..8 * archive.len()).map(flip).collect()
}

#[test]
fn every_truncation_is_refused_by_every_mode() {
    for kind in KINDS.into_iter().chain(["--no-check"]) {
        let archive = piped(&format!("{kind} -B 1K"), &text(2000)).succeeds();
        let (folder, cuts) = (Folder::new(), truncations(&archive));
        for mode in ["-t", "-dc", "-l", "-b 0 -s 1"] {
            assert_eq!(accepted(&folder, mode, &cuts), [0_usize; 0], "{kind} {mode}");
        }
        piped("-d", &cuts[archive.len() / 2]).fails("truncated");
    }
}

#[test]
fn no_flipped_bit_gives_wrong_bytes() {
    let original = text(200).repeat(6);
    for kind in KINDS {
        let flipped = flips(&piped(kind, &original).succeeds());
        for bit in accepted(&Folder::new(), "-t", &flipped) {
            // LZ4 and zstd check the content, so they cannot see a copy that finds the same bytes elsewhere.
            assert!(kind.contains("--format "), "{kind}: bit {bit}");
            piped("-d", &flipped[bit]).prints(&original);
        }
    }
}

#[test]
fn junk_and_nothing_are_named_and_leave_no_output() {
    for kind in KINDS {
        let archive = piped(kind, &text(500)).succeeds();
        for junk in [&b"\0"[..], b"\n", b"trailing words"] {
            let folder = Folder::with("f.lzk", &[&archive, junk].concat());
            for mode in ["-d --rm", "-dcf", "-t", "-l", "-b 0"] {
                folder.lzk(&format!("{mode} f.lzk")).fails("trailing junk");
            }
            assert_eq!(folder.names(), ["f.lzk"]);
        }
    }
    for mode in ["-d", "-t", "-l", "-b 0"] {
        piped(mode, b"").fails("empty");
    }
}

#[test]
fn a_huge_claim_is_refused_and_the_cap_binds_the_decoder() {
    for kind in 1..=4 {
        let terabyte = [b"\x89LZK\x01\x05", &[kind][..], b"\x80\x80\x80\x80\x80\x20\x09"].concat();
        piped("-d", &terabyte).fails("claims 1099511627776 bytes");
    }
    let original = vec![0; 300_000];
    for kind in KINDS {
        let archive = piped(kind, &original).succeeds();
        for mode in ["-d", "-t", "-s 300000"] {
            // A range of a chain block is read in place.
            if !(mode.starts_with("-s") && kind.contains("chain")) {
                piped(&format!("{mode} -M 100K"), &archive).fails("memory");
            }
        }
        piped("-d -M 9M", &archive).prints(&original);
    }
}

#[test]
fn a_copy_from_nowhere_is_an_error() {
    for distance in [0, 9] {
        // One literal, a copy of four bytes, and twelve literals, in a frame without checksums.
        let block = [&[0x10, b'a', distance, 0, 0xc0][..], b"twelve bytes"].concat();
        let frame = [&b"\x04\x22\x4d\x18\x60\x40\x82\x11\0\0\0"[..], &block, &[0; 4]].concat();
        let cause = if distance == 0 { "a block is not valid" } else { "before its start" };
        piped("-d", &frame).fails(cause);

        // One long-range copy of 32 bytes at position 1, and that first byte stored.
        let payload = [1, 1, 0, distance << 1 | 1, BlockKind::Stored as u8, b'a'];
        let (header, mut member) = (MemberHeader::new(true).with_long_copies(true), Vec::new());
        let mut writer = MemberWriter::start(header, &mut member).unwrap();
        writer.write_block(BlockKind::Long, 33, &payload, &mut member).unwrap();
        writer.finish(None, &mut member).unwrap();
        for mode in ["-d", "-t", "-b 1"] {
            let run = piped(mode, &member);
            assert!(run.output.stdout.is_empty());
            run.fails(&format!(" {distance}"));
        }
    }
}

#[test]
fn other_formats_are_named_or_passed_through() {
    let samples: [(&str, &[u8]); 3] =
        [("gzip", b"\x1f\x8b\x08\0\0\0\0\0"), ("xz", b"\xfd7zXZ\0\0\x04"), ("not an lzk", b"hi")];
    for (format, bytes) in samples {
        let folder = Folder::with("f.old", bytes);
        for mode in ["-d", "-df", "-dc", "-df -o out", "-t", "-l"] {
            folder.lzk(&format!("{mode} f.old")).fails(format);
        }
        folder.lzk("-dcf f.old").prints(bytes);
        assert_eq!(folder.names(), ["f.old"]);
    }
}
