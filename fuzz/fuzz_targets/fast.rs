//! The tuned decoder of fast blocks against the plain one.

#![no_main]

use lzkit_codec::fast;
use lzkit_fuzz::{decode_twice, sized};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((size, payload)) = sized(data) else { return };
    let tuned = decode_twice(size, |out| fast::decode(payload, out).map(|()| size));
    let mut plain = vec![0x55; size];
    let plain = fast::decode_plain(payload, &mut plain).map(|()| plain);
    assert!(tuned.as_ref().ok() == plain.as_ref().ok(), "{:?}, {:?}", tuned.err(), plain.err());
});
