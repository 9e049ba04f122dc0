//! The public interface, with no compressor: these tests also run without `std`, on other
//! processors and under Miri.

mod dictionaries;
mod fixtures;
mod specification;
// They are slow under Miri, and reach no more unsafe code.
#[cfg(not(miri))]
mod streams;
mod tokens;

use lzkit_decode::dictionary::Prepared;
use lzkit_decode::{Dictionary, fast};

type DecodeFast = fn(&[u8], Option<&Prepared>, &mut [u8]) -> Result<(), fast::Error>;

/// What every decoder makes of a fast payload, each into a buffer with other old content.
fn decode_fast(payload: &[u8], size: usize) -> Option<Vec<u8>> {
    decode_fast_with(payload, None, size)
}

fn decode_fast_with(
    payload: &[u8],
    dictionary: Option<&Dictionary>,
    size: usize,
) -> Option<Vec<u8>> {
    // An exact allocation lets Miri see any read past the payload's end.
    let payload: Box<[u8]> = payload.into();
    let decoders: [(DecodeFast, u8); 3] = [
        (fast::decode_plain_with, 0),
        (fast::decode_portable_with, 0x55),
        (
            |payload, dictionary, out| {
                fast::decode_reusing(payload, dictionary, out, &mut <_>::default())
            },
            0xff,
        ),
    ];
    // Under Miri, the last is the portable decoder too.
    let mut outcomes = decoders[..if cfg!(miri) { 2 } else { 3 }].iter().map(|&(decode, old)| {
        let mut out = vec![old; size];
        decode(&payload, dictionary.map(Dictionary::prepared), &mut out).ok().map(|()| out)
    });
    let plain = outcomes.next().unwrap();
    assert!(outcomes.all(|tuned| tuned == plain), "the decoders disagree");
    plain
}
