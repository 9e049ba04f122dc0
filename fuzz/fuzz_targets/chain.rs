//! Chain blocks: reads in place against decoding the whole.

#![no_main]

use lzkit_codec::store::{self, Store};
use lzkit_fuzz::{decode_twice, sized};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((size, payload)) = sized(data) else { return };
    let whole = decode_twice(size, |out| store::decode(payload, out).map(|()| size));
    let offset = crc32fast::hash(data) as usize % size;
    let part = Store::from_bytes(payload, size)
        .and_then(|store| decode_twice(300, |out| store.read_at(offset, out)));
    if let (Ok(whole), Ok(part)) = (whole, part) {
        assert!(part == whole[offset..size.min(offset + 300)]);
    }
});
