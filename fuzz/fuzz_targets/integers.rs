//! Parses in each integer code: whatever is read is written back bit for bit.

#![no_main]

use std::num::NonZeroU32;

use lzkit_codec::bits::{BitReader, BitWriter};
use lzkit_codec::integer::{read_parse, write_parse};
use lzkit_cost::model::{Bits, IntegerCode};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[choice, amount, low, high], bytes)) = data.split_first_chunk() else { return };
    let parameter = NonZeroU32::MIN.saturating_add(u32::from(amount) << (choice >> 3));
    let code = Bits::new(match choice % 8 {
        0 => IntegerCode::Gamma,
        1 => IntegerCode::Delta,
        2 | 3 => IntegerCode::Golomb(parameter),
        4 | 5 => IntegerCode::Truncated(parameter),
        6 => IntegerCode::Lz4,
        _ => IntegerCode::Bytes,
    });
    let (mut input, text_len) = (BitReader::new(bytes), u16::from_le_bytes([low, high]).into());
    let Ok(parse) = read_parse(&mut input, code, text_len) else { return };
    assert_eq!(parse.text_len(), text_len);
    let mut out = BitWriter::new();
    write_parse(&mut out, code, &parse).unwrap();
    assert_eq!(out.bit_len(), input.position());
    assert!(out.finish().starts_with(&bytes[..input.position() as usize / 8]));
});
