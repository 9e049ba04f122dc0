//! LZ4 frames, against liblz4.

use lzkit::{Archive, Error, Format, FrameError, Options, compress, decompress};
use lzzzz::lz4f::{self, BlockChecksum, BlockMode, ContentChecksum, PreferencesBuilder};

use crate::ranges::check_random_reads;
use crate::sample;

fn frame(text: &[u8], preferences: &mut PreferencesBuilder) -> Vec<u8> {
    let mut frame = Vec::new();
    lz4f::compress_to_vec(text, &mut frame, &preferences.build()).unwrap();
    frame
}

#[test]
fn every_layout_that_liblz4_writes_is_read() {
    let text = sample(300_000, 1);
    for layout in 0..16 {
        let has = |bit: u32| layout >> bit & 1 == 1;
        let mut preferences = PreferencesBuilder::new();
        preferences
            .block_mode(if has(0) { BlockMode::Linked } else { BlockMode::Independent })
            .block_checksum(if has(1) { BlockChecksum::Enabled } else { BlockChecksum::Disabled })
            .content_size(if has(2) { text.len() } else { 0 });
        if has(3) {
            preferences.content_checksum(ContentChecksum::Enabled);
        }
        let frame = frame(&text, &mut preferences);
        assert!(decompress(&frame).unwrap() == text);
        check_random_reads(&Archive::from_bytes(&frame).unwrap(), &text, layout);
    }
}

#[test]
fn a_read_resumes_linked_blocks_with_their_window() {
    let text = sample(50_000, 2).repeat(180);
    let frame = frame(&text, PreferencesBuilder::new().block_mode(BlockMode::Linked));
    check_random_reads(&Archive::from_bytes(&frame).unwrap(), &text, 0);
}

#[test]
fn skippable_frames_are_skipped_and_dictionaries_are_named() {
    let skippable = b"\x5a\x2a\x4d\x18\x03\0\0\0abc";
    let joined =
        [skippable, &frame(b"text", &mut PreferencesBuilder::new())[..], skippable].concat();
    assert_eq!(decompress(&joined).unwrap(), b"text");
    assert_eq!(Archive::from_bytes(&joined).unwrap().len(), 4);
    assert!(matches!(decompress(&joined[..joined.len() - 1]), Err(Error::Truncated)));

    let needy = frame(b"text", PreferencesBuilder::new().dict_id(7));
    assert!(matches!(decompress(&needy), Err(Error::Frame(FrameError::Dictionary))));
}

#[test]
fn liblz4_reads_our_frames() {
    let text = sample(100_000, 3);
    for checksums in [true, false] {
        let options =
            Options::default().format(Format::Lz4).block_size(40_000).checksums(checksums);
        let mut decoded = Vec::new();
        lz4f::decompress_to_vec(&compress(&text, &options).unwrap(), &mut decoded).unwrap();
        assert!(decoded == text);
    }
}

#[test]
fn the_smallest_preset_is_never_larger_than_liblz4s_best() {
    let lengths = (0..40).chain([300, 5_000, 70_000]);
    let samples = lengths.flat_map(|length| [sample(length, length as u64), vec![0; length]]);
    for text in samples {
        let options = Options::default().format(Format::Lz4).checksums(false).preset(9);
        let ours = compress(&text, &options).unwrap();
        let mut best = PreferencesBuilder::new();
        let theirs = frame(&text, best.compression_level(12).block_size(lz4f::BlockSize::Max4MB));
        assert!(ours.len() <= theirs.len(), "{} bytes", text.len());
        let mut decoded = Vec::new();
        lz4f::decompress_to_vec(&ours, &mut decoded).unwrap();
        assert!(decoded == text);
    }
}
