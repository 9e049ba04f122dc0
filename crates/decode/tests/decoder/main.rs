//! The public interface, with no compressor: these tests also run without `std`, on other
//! processors and under Miri.

mod fixtures;
mod specification;
mod tokens;

use lzkit_decode::fast;

type DecodeFast = fn(&[u8], &mut [u8]) -> Result<(), fast::Error>;

/// What every decoder makes of a fast payload, each into a buffer with other old content.
fn decode_fast(payload: &[u8], size: usize) -> Option<Vec<u8>> {
    // An exact allocation lets Miri see any read past the payload's end.
    let payload: Box<[u8]> = payload.into();
    let decoders: [(DecodeFast, u8); 3] =
        [(fast::decode_plain, 0), (fast::decode_portable, 0x55), (fast::decode, 0xff)];
    // Under Miri, `decode` is the portable decoder too.
    let mut outcomes = decoders[..if cfg!(miri) { 2 } else { 3 }].iter().map(|&(decode, old)| {
        let mut out = vec![old; size];
        decode(&payload, &mut out).ok().map(|()| out)
    });
    let plain = outcomes.next().unwrap();
    assert!(outcomes.all(|tuned| tuned == plain), "the decoders disagree");
    plain
}
