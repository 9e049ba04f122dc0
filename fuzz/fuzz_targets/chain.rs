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
    // Only a read in place follows chains, and so can tell that their bound is false.
    if let Ok(whole) = whole
        && !matches!(part, Err(store::Error::ChainTooLong { .. }))
    {
        assert!(part.unwrap() == whole[offset..size.min(offset + 300)]);
    }
});
