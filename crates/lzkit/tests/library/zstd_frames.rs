//! zstd frames, against libzstd.

use std::io::{Read, Write};

use lzkit::{Archive, Decoder, Error, Format, Options, ZstdError, compress, decompress};
use rand::RngCore;
use zstd::zstd_safe::{self, CParameter};

use crate::ranges::check_random_reads;
use crate::{rng, sample};

const MIB: usize = 1 << 20;

fn options() -> Options {
    Options::default().format(Format::Zstd)
}

fn frame(text: &[u8], level: i32, parameters: &[CParameter]) -> Vec<u8> {
    let mut compressor = zstd::bulk::Compressor::new(level).unwrap();
    parameters.iter().for_each(|&parameter| compressor.set_parameter(parameter).unwrap());
    compressor.compress(text).unwrap()
}

/// Decodes one frame as a stream, with no more of a window than 2^`window_log`.
fn libzstd_stream(frame: &[u8], window_log: u32) -> Vec<u8> {
    assert_eq!(zstd_safe::find_frame_compressed_size(frame), Ok(frame.len()));
    let (mut decoder, mut out) = (zstd::Decoder::new(frame).unwrap(), Vec::new());
    decoder.window_log_max(window_log).unwrap();
    std::io::copy(&mut decoder, &mut out).unwrap();
    out
}

#[test]
fn libzstd_reads_our_one_frame_at_every_effort() {
    for (len, block_size) in [(0, 64), (1, 64), (700, 64), (300_000, 100_000), (300_000, MIB)] {
        let text = sample(len, 1);
        for (effort, preset) in [(1, 1), (2, 9), (3, 5), (4, 1), (5, 9)] {
            let options = options().effort(effort).preset(preset).block_size(block_size);
            let frame = compress(&text, &options.checksums(effort != 3)).unwrap();
            assert!(libzstd_stream(&frame, 20) == text);
            assert_eq!(zstd_safe::get_frame_content_size(&frame).unwrap(), Some(len as u64));
            assert_eq!(Archive::from_bytes(&frame).unwrap().contents().checksums, effort != 3);
        }
    }
}

#[test]
fn a_stream_tells_its_size_only_if_that_is_known_before_the_first_block() {
    let options = options().block_size(4096);
    for (len, is_known) in [(0, true), (4000, true), (10_000, false)] {
        let (text, mut frame) = (sample(len, 2), Vec::new());
        lzkit::compress_stream(text.as_slice(), &mut frame, &options, |_| ()).unwrap();
        assert!(libzstd_stream(&frame, 12) == text);
        assert_eq!(zstd_safe::get_frame_content_size(&frame).unwrap().is_some(), is_known);

        let (mut file, mut frame) = (tempfile::tempfile().unwrap(), Vec::new());
        file.write_all(&text).unwrap();
        lzkit::compress_file(&file, &mut frame, &options, |_| ()).unwrap();
        assert_eq!(frame, compress(&text, &options).unwrap());
    }
}

#[test]
fn libzstd_reads_all_that_was_flushed() {
    let mut encoder = lzkit::Encoder::new(Vec::new(), &options()).unwrap();
    for word in [b"ping", b"pong"] {
        encoder.write_all(word).and_then(|()| encoder.flush()).unwrap();
    }
    let mut heard = [0; 8];
    zstd::Decoder::new(encoder.get_ref().as_slice()).unwrap().read_exact(&mut heard).unwrap();
    assert_eq!(&heard, b"pingpong");
}

#[test]
fn matches_reach_to_the_end_of_the_window_and_no_further() {
    // Two pieces of noise come again: one from just within 8 MiB, and one from just beyond.
    const PIECE: usize = 20_000;
    let mut text = vec![0; 8 * MIB + 3 * PIECE];
    rng(3).fill_bytes(&mut text[..2 * PIECE]);
    text.copy_within(PIECE..2 * PIECE, 8 * MIB + PIECE - 1);
    text.copy_within(..PIECE, 8 * MIB + 2 * PIECE);
    for effort in [3, 4, 5] {
        let frame = compress(&text, &options().effort(effort).preset(9)).unwrap();
        assert!(libzstd_stream(&frame, 23) == text);
        assert!((3 * PIECE..7 * PIECE / 2).contains(&frame.len()), "{effort}: {}", frame.len());
    }
}

#[test]
fn the_smallest_preset_is_about_as_small_as_libzstds_best() {
    let text = sample(200_000, 4);
    let ours = compress(&text, &options().effort(5).preset(9).checksums(false)).unwrap().len();
    let theirs = frame(&text, 19, &[]).len();
    assert!(ours <= theirs + theirs / 50, "{ours} against {theirs}");
}

#[test]
fn every_layout_that_libzstd_writes_is_read() {
    for (layout, len) in (0..8).zip([0, 100, 300, 70_000, 300_000].into_iter().cycle()) {
        let (text, has) = (sample(len, 5), |bit: u64| layout >> bit & 1 == 1);
        let parameters = [
            CParameter::ChecksumFlag(has(0)),
            CParameter::ContentSizeFlag(has(1)),
            CParameter::WindowLog(if has(2) { 10 } else { 20 }),
        ];
        let frame = frame(&text, 3, &parameters);
        assert_eq!(Format::detect(&frame), Some(Format::Zstd));
        assert!(decompress(&frame).unwrap() == text);
        assert_eq!(Archive::from_bytes(&frame).unwrap().len(), len as u64);
    }
}

#[test]
fn ranges_of_long_frames_are_read_in_any_order() {
    let texts = [sample(50_000, 6).repeat(350), sample(60_000, 7).repeat(150)];
    let joined = texts.each_ref().map(|text| frame(text, 1, &[])).concat();
    let (archive, text) = (Archive::from_bytes(&joined).unwrap(), texts.concat());
    assert_eq!(archive.contents().kinds, ["zstd"]);
    for position in [9, 25, 0, 17, 16, 8, 26].map(|it| it * 1_000_000) {
        let mut part = vec![0; 500_000];
        assert_eq!(archive.read_at(position as u64, &mut part).unwrap(), part.len());
        assert!(part == text[position..][..part.len()], "{position}");
    }
    let short = &texts[0][..100_000];
    check_random_reads(&Archive::from_bytes(&frame(short, 1, &[])).unwrap(), short, 0);
}

#[test]
fn each_fault_of_a_frame_is_named() {
    let text = sample(200, 8);
    let whole = frame(&text, 3, &[CParameter::ChecksumFlag(true)]);
    let changed = |index: usize, mask: u8| {
        let mut frame = whole.clone();
        frame[index] ^= mask;
        frame
    };
    let mut needy = zstd::bulk::Compressor::with_dictionary(3, &text).unwrap();
    let cases = [
        (changed(4, 1 << 3), ZstdError::Header),
        (changed(5, 1), ZstdError::ContentSize(201)),
        (changed(5, 8), ZstdError::ContentSize(192)),
        (changed(whole.len() - 1, 1), ZstdError::Checksum),
        (needy.compress(&text).unwrap(), ZstdError::Block),
        (b"\x28\xb5\x2f\xfd\x01\0\x07\x01\0\0".into(), ZstdError::Dictionary(7)),
        (b"\x28\xb5\x2f\xfd\0\x90\x01\0\0".into(), ZstdError::Window(256 << 20)),
    ];
    for (frame, expected) in cases {
        let streamed = Decoder::new(frame.as_slice()).verify().map(drop);
        for outcome in
            [decompress(&frame).map(drop), Archive::from_bytes(&frame).map(drop), streamed]
        {
            assert!(matches!(&outcome, Err(Error::Zstd(it)) if *it == expected), "{outcome:?}");
        }
    }
}
