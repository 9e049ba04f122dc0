//! zstd frames: any bytes as the blocks of one, and any tokens through the writer.

#![no_main]

use lzkit_codec::zstd::{Encoder, FrameWriter, MAGIC, survey};
use lzkit_cost::profile::Profile;
use lzkit_cost::token::{Lambda, Rates, Token};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    survey(data);
    lzkit_fuzz::decode_archive(&[&MAGIC[..], &[0, 7 << 3], data].concat());

    // Every three bytes are a token, whose literals are the bytes that follow them.
    let (mut text, mut tokens, mut rest) = (vec![0], Vec::new(), data);
    while let Some((&[lengths, low, high], after)) = rest.split_first_chunk()
        && let Some((literals, after)) = after.split_at_checked(usize::from(lengths & 7).pow(3) / 2)
        && text.len() < lzkit_fuzz::MAX_LEN
    {
        text.extend(literals);
        let (offset, length) = (
            1 + usize::from(u16::from_le_bytes([low, high])) % text.len(),
            usize::from(lengths >> 3).pow(2) / 4,
        );
        (0..length).for_each(|_| text.push(text[text.len() - offset]));
        let [literals, length, distance] = [literals.len(), length, offset].map(|it| it as u32);
        tokens.push(Token { literals: literals + u32::from(tokens.is_empty()), length, distance });
        rest = after;
    }
    let (profile, lambda) = (Profile::default(), Lambda::new(data.len() as u64 % 4, 1000));
    let encoder = Encoder::new(Rates { profile: &profile, lambda }, |unit_ends, _| unit_ends);
    let (section, mut frame) = (encoder.write(&text, 0..text.len(), &tokens), Vec::new());
    assert_eq!(profile.predict(&survey(&section.bytes).unwrap()), section.picoseconds);
    let mut writer = FrameWriter::start(18, Some(text.len() as u64), true, &mut frame).unwrap();
    writer.write(&text, Some(&section.bytes), &mut frame).unwrap();
    writer.finish(&mut frame).unwrap();
    assert!(lzkit::decompress(&frame).unwrap() == text);
});
