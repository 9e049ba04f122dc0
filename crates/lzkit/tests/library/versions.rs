//! Which format version an archive gets.

use lzkit::{Archive, Error, Format, Options, compress, decompress};

use crate::{BLOCK, kinds, sample};

fn version(input: &[u8], options: &Options) -> Option<u8> {
    let archive = compress(input, options).unwrap();
    assert_eq!(decompress(&archive).unwrap(), input);
    Archive::from_bytes(&archive).unwrap().contents().version
}

#[test]
fn every_kind_but_seekable_and_zstd_can_be_held_to_version_1() {
    for (name, options) in
        kinds().into_iter().filter(|&(name, _)| !["seekable", "zstd"].contains(&name))
    {
        let expected = (name != Format::Lz4.extension()).then_some(1);
        assert_eq!(version(&sample(3 * BLOCK, 1), &options.format_version(1)), expected, "{name}");
    }
}

#[test]
fn long_repeats_take_version_2_only_if_a_block_may_follow() {
    let options = Options::default().long(true).block_size(64);
    assert_eq!(version(&[0; 64], &options), Some(1));
    assert_eq!(version(&[0; 65], &options), Some(2));
}

#[test]
fn an_unknown_version_is_refused() {
    for unknown in [0, 3] {
        let refusal = Options::default().format_version(unknown).validate();
        assert!(matches!(refusal, Err(Error::FormatVersion(it)) if it == unknown));
        let mut archive = compress(b"a", &Options::default()).unwrap();
        archive[4] = unknown;
        assert!(decompress(&archive).unwrap_err().to_string().contains("is unknown"));
    }
}
