//! Reusing a compressor, compressing into a buffer, and stopping.

use std::io::Write;

use lzkit::{Cancel, Compressor, Encoder, Error, Goal, Options, compress, compress_stream};
use rand::Rng;

use crate::{BLOCK, kinds, rng, sample};

#[test]
fn a_reused_compressor_gives_the_bytes_of_a_new_one() {
    for (kind, options) in kinds() {
        let mut compressor = Compressor::new(&options.clone().threads(2)).unwrap();
        for len in [2 * BLOCK + 1, 100, 0, BLOCK] {
            let text = sample(len, len as u64);
            assert!(
                compressor.compress(&text).unwrap() == compress(&text, &options).unwrap(),
                "{kind}"
            );
        }
    }
}

#[test]
fn the_bound_is_enough_for_noise_and_one_byte_less_than_the_archive_is_not() {
    let mut noise = vec![0; 70_000];
    rng(1).fill(&mut noise[..]);
    for (kind, options) in kinds() {
        for (block_size, len) in [(64, 0), (64, 1), (64, 1000), (1 << 20, noise.len())] {
            let (text, options) = (&noise[..len], options.clone().block_size(block_size));
            let bound = lzkit::compress_bound(len, &options).unwrap();
            let mut out = vec![0; bound];
            let written = lzkit::compress_into(text, &mut out, &options).unwrap();
            assert!(out[..written] == compress(text, &options).unwrap(), "{kind}");
            assert!(bound <= written + 32 + 8 * len.div_ceil(block_size) + len / 4096, "{kind}");
            let error = lzkit::compress_into(text, &mut out[..written - 1], &options).unwrap_err();
            assert!(
                matches!(error, Error::OutputTooSmall { needed, .. } if needed == bound as u64)
            );
        }
    }
}

#[test]
fn progress_advances_within_a_block_and_a_cancel_stops_there() {
    let mut rng = rng(2);
    let text: Vec<u8> = (0..700_000).map(|_| rng.random_range(0..24)).collect();
    for threads in [1, 2] {
        let (cancel, mut reports) = (Cancel::new(), Vec::new());
        let options = Options::default().threads(threads).cancel(cancel.clone());
        let outcome = compress_stream(&text[..], Vec::new(), &options, |done| {
            reports.push(done);
            cancel.cancel();
        });
        assert!(matches!(outcome, Err(Error::Cancelled)));
        assert!((1..text.len() as u64).contains(&reports[0]));
    }
}

#[test]
fn a_cancel_stops_every_kind_of_goal() {
    let budget = ("budget", Options::default().goal(Goal::MaxSize(5000)));
    for (kind, options) in kinds().into_iter().chain([budget]) {
        let cancel = Cancel::new();
        let mut compressor = Compressor::new(&options.cancel(cancel.clone())).unwrap();
        cancel.cancel();
        assert!(matches!(compressor.compress(&sample(BLOCK, 1)), Err(Error::Cancelled)), "{kind}");
    }
}

#[test]
fn an_encoder_lends_and_returns_its_writer() {
    let mut encoder = Encoder::new(Vec::new(), &Options::default()).unwrap();
    encoder.write_all(b"hello").and_then(|()| encoder.flush()).unwrap();
    let flushed = encoder.get_ref().clone();
    assert!(flushed.windows(5).any(|bytes| bytes == b"hello"));
    assert_eq!(encoder.into_inner(), flushed);
}
