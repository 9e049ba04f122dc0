use std::io::Read;

use lzkit_cost::profile::{Profile, Step};
use lzkit_cost::token::{Lambda, Token};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// A text and a parse of it, with counts on both sides of every border of the format.
fn random_parse(rng: &mut ChaCha8Rng) -> (Vec<u8>, Vec<Token>) {
    let (mut text, mut parse) = (Vec::new(), Vec::new());
    for left in (0..rng.random_range(1..12)).rev() {
        let mut count = || [0, 12, 27, 267, 522][rng.random_range(0..5)] + rng.random_range(0..6);
        let literals = count().max(if left == 0 { 8 } else { u32::from(text.is_empty()) });
        let mut token = Token { literals, length: 4 + count(), distance: 0 };
        text.extend((0..literals).map(|_| rng.random::<u8>()));
        if left == 0 {
            token.length = 0;
        } else {
            token.distance =
                (rng.random_range(1..=text.len() as u32) >> rng.random_range(0..8)).max(1);
            (0..token.length).for_each(|_| text.push(text[text.len() - token.distance as usize]));
        }
        parse.push(token);
    }
    (text, parse)
}

#[test]
fn both_decoders_read_any_parse_and_it_costs_what_it_is_priced_at() {
    let (mut rng, profile) = (ChaCha8Rng::seed_from_u64(1), Profile::default());
    let lambda = Lambda::new(3, 1000);
    let (prices, (rate, unit)) = (prices(&profile, lambda, 0), lambda.ratio());
    for _ in 0..500 {
        let (text, parse) = random_parse(&mut rng);
        let block = encode(&text, &parse).unwrap();
        let mut decoded = vec![0; text.len()];
        assert_eq!(lzzzz::lz4::decompress(&block, &mut decoded), Ok(text.len()));
        assert_eq!(decoded, text);
        assert_eq!(lz4_flex::block::decompress(&block, text.len()).unwrap(), text);
        assert_eq!(tokens(&block).unwrap(), parse);

        assert_eq!(parse.iter().map(encoded_len).sum::<usize>(), block.len());
        let price: u64 = parse.iter().map(|&token| prices.price(token).unwrap()).sum();
        // The prices take every long token to be mispredicted, as it is while they are rare.
        let mut work = work(&parse);
        let long = work[Step::Lz4LongLiterals] + work[Step::Lz4LongCopy];
        assert!(work[Step::Lz4Misprediction] <= long.min(parse.len() as u64 / 2));
        work[Step::Lz4Misprediction] = long;
        assert_eq!(price, 8 * unit * block.len() as u64 + rate * profile.predict(&work));
    }
}

#[test]
fn the_rarer_kind_of_copy_pays_for_mispredictions() {
    let profile = Profile::from_fn(|step| if step == Step::Lz4Misprediction { 16_000 } else { 0 });
    // A long copy also takes a length byte, and here a nanosecond is worth a byte.
    for (long, more_bytes) in [(0, 17), (250, 9), (500, 1), (750, -7)] {
        let prices = prices(&profile, Lambda::new(8, 1000), long);
        let price = |length| prices.price(Token { literals: 0, length, distance: 99 }).unwrap();
        let byte = prices.literals[0].per_stride as i64;
        assert_eq!(price(LONG_COPY) as i64 - price(LONG_COPY - 1) as i64, more_bytes * byte);
    }
}

#[test]
fn a_parse_that_breaks_a_rule_is_refused() {
    let copy = |literals, length, distance| Token { literals, length, distance };
    let is_written = |text: &[u8], first: Token| {
        encode(text, &[first, copy((text.len() - first.span()) as u32, 0, 0)]).is_ok()
    };
    let zeros = [0; 70_000];
    assert!(is_written(&zeros[..13], copy(1, 7, 1)));
    assert!(!is_written(&zeros[..13], copy(1, 8, 1)), "the last five bytes are literals");
    assert!(!is_written(&zeros[..13], copy(2, 4, 1)), "the last copy starts twelve from the end");
    assert!(!is_written(&zeros[..13], copy(1, 3, 1)));
    assert!(!is_written(&zeros[..13], copy(1, 4, 0)) && !is_written(&zeros[..13], copy(1, 4, 2)));
    assert!(
        is_written(&zeros, copy(66_000, 4, 65_535)) && !is_written(&zeros, copy(66_000, 4, 65_536))
    );
    assert!(!is_written(b"aaaabaaaaaaaa", copy(1, 4, 1)));
    assert_eq!(encode(&zeros[..20], &[copy(1, 7, 1)]), Err(UnwritableParse { position: 8 }));
    assert_eq!(tokens(&[0x10, 0, 1]), None);
}

#[test]
fn both_decoders_read_frames_of_every_block_size() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for (round, block_size) in
        [20_000, 64 << 10, 65_537, 1 << 20, MAX_BLOCK_SIZE].into_iter().enumerate()
    {
        let (mut frame, mut whole, checksum) = (Vec::new(), Vec::new(), round % 2 == 0);
        let mut writer = FrameWriter::start(block_size, checksum, &mut frame).unwrap();
        let mut expected = FrameWriter::overhead(checksum);
        for _ in 0..3 * round {
            let (text, parse) = random_parse(&mut rng);
            let payload = encode(&text, &parse).unwrap();
            writer.write_block(&text, Some(&payload), &mut frame).unwrap();
            expected += FrameWriter::BLOCK_OVERHEAD + payload.len().min(text.len());
            whole.extend(text);
        }
        assert!(writer.write_block(&vec![0; block_size + 1], None, &mut frame).is_err());
        writer.finish(&mut frame).unwrap();
        assert_eq!(frame.len(), expected);
        let (mut by_liblz4, mut by_flex) = (Vec::new(), Vec::new());
        lzzzz::lz4f::decompress_to_vec(&frame, &mut by_liblz4).unwrap();
        lz4_flex::frame::FrameDecoder::new(&frame[..]).read_to_end(&mut by_flex).unwrap();
        assert!(by_liblz4 == whole && by_flex == whole);
    }
    assert!(FrameWriter::start(MAX_BLOCK_SIZE + 1, true, &mut Vec::new()).is_err());
}
