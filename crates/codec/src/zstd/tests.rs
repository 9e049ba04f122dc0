use std::ops::Range;

use lzkit_cost::profile::{Profile, Step};
use lzkit_cost::token::{
    BIT, Lambda, OffsetCode, Rates, RepeatOffsets, SHORT_MATCH, Token, TokenPrices,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::block::{BlockType, Header};
use super::codes::{Content, Match, OFFSET, Repeats};
use super::counts::Counts;
use super::fse::Distribution;
use super::*;

const LAMBDAS: [Lambda; 4] =
    [Lambda::SMALLEST, Lambda::new(1, 1000), Lambda::new(20, 1000), Lambda::FASTEST];

fn every_unit(unit_ends: Vec<usize>, _: &dyn Fn(Range<usize>) -> u64) -> Vec<usize> {
    unit_ends
}

/// A random text and its tokens. Their mix varies so widely that every form of block turns up.
fn parsed_text(rng: &mut ChaCha8Rng, len: usize) -> (Vec<u8>, Vec<Token>) {
    let (mut text, mut tokens, mut recent) = (Vec::<u8>::new(), Vec::new(), vec![1]);
    while text.len() < len {
        let (letters, skew) =
            (rng.random::<u8>() >> rng.random_range(0..8), rng.random_range(1..8));
        let [most_literals, longest] =
            [0; 2].map(|_| 1 << (rng.random_range(0..18) >> rng.random_range(0..4)));
        for _ in 0..1 << rng.random_range(0..12) {
            let literals = rng.random_range(0..most_literals).max(usize::from(text.is_empty()));
            text.extend(
                (0..literals).map(|_| rng.random_range(0..=letters) >> rng.random_range(0..skew)),
            );
            let offset = match rng.random_range(0..8) {
                rank @ 0..3 => recent[recent.len().saturating_sub(rank + 1)],
                3 => recent[recent.len() - 1] - 1,
                _ => rng.random_range(0..=text.len()) >> rng.random_range(0..12),
            };
            let (offset, length) =
                (offset.max(1), rng.random_range(0..longest) + rng.random_range(2..4));
            (0..length).for_each(|_| text.push(text[text.len() - offset]));
            recent.push(offset);
            let [literals, length, distance] = [literals, length, offset].map(|it| it as u32);
            tokens.push(Token { literals, length, distance });
            if text.len() >= len {
                break;
            }
        }
    }
    (text, tokens)
}

/// Puts `blocks` into a frame, and checks that libzstd decodes that to `text`.
fn check_frame(text: &[u8], blocks: Option<&[u8]>, knows_size: bool) {
    let (size, mut frame) = (knows_size.then_some(text.len() as u64), Vec::new());
    let mut writer = FrameWriter::start(21, size, true, &mut frame).unwrap();
    writer.write(text, blocks, &mut frame).unwrap();
    writer.finish(&mut frame).unwrap();
    let len = blocks.map_or(stored_len(text.len()), <[u8]>::len);
    assert_eq!(frame.len(), len + FrameWriter::overhead(21, size, true));
    assert_eq!(::zstd::zstd_safe::get_frame_content_size(&frame).unwrap(), size);
    assert!(::zstd::decode_all(frame.as_slice()).unwrap() == text);
}

#[test]
fn libzstd_reads_any_parse_in_every_form_of_block() {
    let (mut rng, profile) = (ChaCha8Rng::seed_from_u64(1), Profile::default());
    let (mut block_types, mut literals_types) = ([false; 3], [false; 4]);
    for round in 0..300 {
        let len = 1 << rng.random_range(0..19);
        let (text, tokens) = parsed_text(&mut rng, len);
        let encoder =
            Encoder::new(Rates { profile: &profile, lambda: LAMBDAS[round % 4] }, every_unit);
        let section = encoder.write(&text, 0..text.len(), &tokens);
        check_frame(&text, Some(&section.bytes), rng.random());
        assert_eq!(profile.predict(&survey(&section.bytes).unwrap()), section.picoseconds);
        let mut rest = section.bytes.as_slice();
        while let Some((header, content)) = Header::split_off(&mut rest) {
            block_types[header.kind as usize] = true;
            literals_types[usize::from(content[0] & 3)] |= header.kind == BlockType::Compressed;
        }
    }
    assert_eq!((block_types, literals_types), ([true; 3], [true; 4]));
}

#[test]
fn a_block_can_be_full_of_sequences() {
    // Three bytes a match, from two offsets in turn, are more than two bytes can count.
    let (text, profile) = (b"abc".repeat(MAX_BLOCK_SIZE / 3), Profile::default());
    let token = |index: u32| Token { literals: 0, length: 3, distance: 3 + index % 2 * 3 };
    let mut tokens: Vec<_> = (2..text.len() as u32 / 3).map(token).collect();
    tokens[0].literals = 6;
    let whole: Partitioner = |ends, _| vec![ends[ends.len() - 1]];
    let encoder = Encoder::new(Rates { profile: &profile, lambda: Lambda::SMALLEST }, whole);
    let section = encoder.write(&text, 0..text.len(), &tokens);
    assert_eq!(survey(&section.bytes).unwrap()[Step::ZstdSequence], tokens.len() as u64);
    check_frame(&text, Some(&section.bytes), true);
}

#[test]
fn literals_whose_weights_are_all_equal_are_coded() {
    // The last byte's weight is not written, and the others' are too many to write directly.
    let text: Vec<u8> = (0..=255).map(|byte: u8| byte.min(192)).cycle().take(4096).collect();
    let rates = Rates { profile: &Profile::default(), lambda: Lambda::SMALLEST };
    let section = Encoder::new(rates, every_unit).write(&text, 0..text.len(), &[]);
    assert!(section.bytes.len() < text.len() * 27 / 32);
    check_frame(&text, Some(&section.bytes), true);
}

#[test]
fn sections_cut_anywhere_can_be_joined() {
    let (mut rng, profile) = (ChaCha8Rng::seed_from_u64(2), Profile::default());
    let encoders =
        LAMBDAS.map(|lambda| Encoder::new(Rates { profile: &profile, lambda }, every_unit));
    for _ in 0..60 {
        let (text, tokens) = parsed_text(&mut rng, 50_000);
        let [early, late] =
            [0, 2].map(|it| encoders[it].write(&text, 0..text.len(), &tokens).bytes);
        let position = rng.random_range(1..text.len());
        let early = encoders[0].cut(&text, &early, 0, 0..position).unwrap();
        assert!(encoders[0].cut(&text, &early.bytes, 0, 0..position + 1).is_none());
        let late = encoders[0].cut(&text, &late, 0, position..text.len()).unwrap();
        check_frame(&text, Some(&[early.bytes, late.bytes].concat()), true);
    }
}

#[test]
fn a_header_holds_any_content_size_and_refuses_another() {
    for len in [0, 1, 255, 256, 65_791, 65_792, MAX_BLOCK_SIZE, 1 << 21, (1 << 21) + 1] {
        check_frame(&vec![7; len], None, true);
        check_frame(&vec![7; len], None, false);
    }
    let mut header = Vec::new();
    let mut writer = FrameWriter::start(23, Some(5 << 30), false, &mut header).unwrap();
    assert_eq!(::zstd::zstd_safe::get_frame_content_size(&header).unwrap(), Some(5 << 30));
    writer.write(b"a", None, &mut header).unwrap();
    assert!(writer.finish(&mut header).is_err());
    let mut writer = FrameWriter::start(23, Some(1), false, &mut header).unwrap();
    assert!(writer.write(b"ab", None, &mut header).is_err());
}

#[test]
fn a_fitted_distribution_is_as_good_as_any_and_survives_its_description() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..100 {
        let [first, second, third] =
            [0; 3].map(|_| 1 + (rng.random_range(0..5000) >> rng.random_range(0..12)));
        let counts = [first, 0, 0, 0, 0, 0, second, third];
        let fitted = Distribution::fit(&counts, 5).unwrap();
        assert_eq!(
            Distribution::read(&mut fitted.description().as_slice()).as_ref(),
            Some(&fitted)
        );
        let all =
            (1..31).flat_map(|a| (1..32 - a).map(move |b| vec![a, 0, 0, 0, 0, 0, b, 32 - a - b]));
        let least = all.filter_map(|shares| Distribution(shares).bits(&counts)).min().unwrap();
        assert!(fitted.bits(&counts).unwrap() <= least + least / 200 + 1, "{counts:?}");
    }
}

#[test]
fn tokens_cost_about_the_bits_that_they_are_written_in() {
    // These offsets take every repeat code, both after literals and after none.
    let (mut rng, profile) = (ChaCha8Rng::seed_from_u64(4), Profile::default());
    let (mut text, mut tokens) =
        (Vec::from_iter((0..2000).map(|_| rng.random::<u8>() / 8)), Vec::new());
    let (mut repeats, mut named, mut literals) = (RepeatOffsets([100, 200, 300]), Vec::new(), 2000);
    while text.len() < 100_000 {
        let (code, offset) = match rng.random_range(0..16u32).trailing_zeros() as usize {
            rank @ 0..3 => {
                (OffsetCode::repeat(rank), Prices::repeat_offset(&repeats, rank, literals))
            }
            _ => (OffsetCode::new_offset(1000), rng.random_range(1000..1020)),
        };
        let length = 3 + (rng.random_range(0..60) >> rng.random_range(0..4));
        (0..length).for_each(|_| text.push(text[text.len() - offset as usize]));
        tokens.push(Token { literals: literals as u32, length, distance: offset });
        named.push(code);
        (repeats, literals) = (repeats.after(offset), rng.random_range(0..3));
        text.extend((0..literals).map(|_| rng.random::<u8>() / 8));
    }
    let (mut matches, mut content) = (Vec::new(), Content::default());
    Match::extend(&mut matches, 0, &tokens);
    content.fill(&text, 0..text.len(), &matches, &mut Repeats::default());
    assert!(content.sequences.iter().any(|it| it.literals() == 0 && it.values[OFFSET] == 3));

    let rates = Rates { profile: &profile, lambda: Lambda::SMALLEST };
    let prices = Prices::new(&rates, &Counts::of(&content));
    let token_price = |(token, &code): (&Token, &OffsetCode)| {
        let (literals, length) = (token.literals as usize, token.length as usize);
        prices.base(literals, code, token.distance)
            + match length {
                ..=SHORT_MATCH => prices.short_lengths(literals, code)[length],
                _ => prices.long_length(literals, code, length, token.distance),
            }
    };
    let literals = content.literals.iter().map(|&byte| prices.literal(byte));
    let priced = tokens.iter().zip(&named).map(token_price).chain(literals).sum::<u32>() / BIT / 8;
    let whole: Partitioner = |ends, _| vec![ends[ends.len() - 1]];
    let written = Encoder::new(rates, whole).write(&text, 0..text.len(), &tokens).bytes.len();
    assert!(written.abs_diff(priced as usize) < written / 50, "{priced} against {written}");
}
