//! The tuned decoders of fast blocks against the plain one.

#![no_main]

use lzkit_decode::fast;
use lzkit_fuzz::{decode_twice, sized};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((size, payload)) = sized(data) else { return };
    let mut plain = vec![0x55; size];
    let plain = fast::decode_plain(payload, &mut plain).map(|()| plain);
    for decode in [fast::decode, fast::decode_portable] {
        let tuned = decode_twice(size, |out| decode(payload, out).map(|()| size));
        assert!(tuned.as_ref().ok() == plain.as_ref().ok(), "{:?}, {:?}", tuned.err(), plain.err());
    }
});
