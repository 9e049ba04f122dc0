//! LZ4 frames, against liblz4.

use lzkit::{Archive, Decoder, Error, Format, FrameError, Options, compress, decompress};
use lzzzz::lz4;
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
fn a_frame_that_does_not_name_its_dictionary_may_need_one() {
    let text = sample(3000, 4);
    let dictionary = lz4f::Dictionary::new(&text).unwrap();
    let mut writer =
        lz4f::WriteCompressor::with_dict(Vec::new(), Default::default(), dictionary).unwrap();
    std::io::Write::write_all(&mut writer, &text).unwrap();
    let frame = writer.into_inner();
    for error in [decompress(&frame).unwrap_err(), Archive::from_bytes(&frame).unwrap_err()] {
        assert!(error.to_string().contains("may need a dictionary"), "{error}");
    }
}

fn legacy_frame(text: &[u8]) -> Vec<u8> {
    let mut frame = b"\x02\x21\x4c\x18".to_vec();
    for block in text.chunks(8 << 20) {
        let mut payload = Vec::new();
        lz4::compress_to_vec(block, &mut payload, lz4::ACC_LEVEL_DEFAULT).unwrap();
        frame.extend((payload.len() as u32).to_le_bytes().iter().chain(&payload));
    }
    frame
}

#[test]
fn a_legacy_frame_ends_with_the_input_or_at_any_magic_number() {
    // Noise makes a payload longer than the largest block.
    let mut long = vec![0; (8 << 20) + 5];
    rand::RngCore::fill_bytes(&mut crate::rng(5), &mut long);
    let short = sample(1000, 5);
    let archive = [
        legacy_frame(&long),
        legacy_frame(&[]),
        legacy_frame(&short),
        compress(&short, &Options::default()).unwrap(),
        legacy_frame(&short),
        frame(&short, &mut PreferencesBuilder::new()),
        legacy_frame(&short),
    ]
    .concat();
    let (original, mut streamed) = ([long, short.repeat(5)].concat(), Vec::new());
    Decoder::new(&archive[..]).copy_to(&mut streamed).unwrap();
    assert!(streamed == original && decompress(&archive).unwrap() == original);
    check_random_reads(&Archive::from_bytes(&archive).unwrap(), &original, 0);

    let legacy = legacy_frame(&short);
    assert_eq!(Format::detect(&legacy), Some(Format::Lz4));
    for len in (1..legacy.len()).filter(|&len| len != 4) {
        assert!(matches!(decompress(&legacy[..len]), Err(Error::Truncated)), "{len}");
    }
    let junk = decompress(&[&legacy[..], b"junk"].concat());
    assert!(matches!(junk, Err(Error::TrailingJunk { offset }) if offset == legacy.len() as u64));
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
