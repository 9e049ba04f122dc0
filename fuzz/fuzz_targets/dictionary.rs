//! Dictionary files, and the tuned decoders against the plain one on payloads and bare forms
//! that follow them.

#![no_main]

use lzkit_decode::dictionary::MAGIC;
use lzkit_decode::{Decompressor, Dictionary, fast};
use lzkit_fuzz::{decode_twice, sized};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((size, rest)) = sized(data) else { return };
    let Some((file, payload)) = sized(rest).and_then(|(len, it)| it.split_at_checked(len)) else {
        return;
    };
    // A wrong checksum would stop the fuzzer at the door.
    let mut file = file.to_vec();
    if file.starts_with(&MAGIC) && file.len() >= 9 {
        let checksum = crc32fast::hash(&file[9..]);
        file[5..9].copy_from_slice(&checksum.to_le_bytes());
    }
    let Ok(dictionary) = Dictionary::new(&file) else { return };
    let (prepared, mut plain) = (Some(dictionary.prepared()), vec![0x55; size]);
    let plain = fast::decode_plain_with(payload, prepared, &mut plain).map(|()| plain).ok();
    let portable = |out: &mut [u8]| fast::decode_portable_with(payload, prepared, out);
    let tuned = |out: &mut [u8]| fast::decode_reusing(payload, prepared, out, &mut <_>::default());
    assert!(decode_twice(size, |out| portable(out).map(|()| size)).ok() == plain);
    assert!(decode_twice(size, |out| tuned(out).map(|()| size)).ok() == plain);
    // A bare form is a payload only if it is shorter than what it stands for.
    let decompressor = || Decompressor::new().dictionary(&dictionary);
    let bare =
        decode_twice(size, |out| decompressor().decompress_bare(payload, out).map(|()| size));
    assert!(payload.len() >= size || bare.ok() == plain);
});
