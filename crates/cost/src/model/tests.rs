use std::num::NonZeroU32;

use super::IntegerCode::*;
use super::*;
use crate::profile::Profile;

fn positive(number: u32) -> NonZeroU32 {
    NonZeroU32::new(number).unwrap()
}

#[test]
fn words_have_their_textbook_lengths() {
    let cases: [(IntegerCode, &[(u32, u32)]); 7] = [
        (Gamma, &[(1, 1), (2, 3), (3, 3), (4, 5), (u32::MAX, 63)]),
        (Delta, &[(1, 1), (2, 4), (4, 5), (8, 8), (17, 9), (u32::MAX, 42)]),
        (Golomb(positive(3)), &[(1, 2), (2, 3), (3, 3), (4, 3), (5, 4)]),
        (Golomb(positive(1)), &[(1, 1), (u32::MAX, u32::MAX)]),
        (Truncated(positive(5)), &[(1, 2), (3, 2), (4, 3), (5, 3)]),
        (Lz4, &[(1, 8), (255, 8), (256, 16), (511, 24)]),
        (Bytes, &[(1, 8), (128, 8), (129, 16), (16_384, 16), (16_385, 24), (u32::MAX, 40)]),
    ];
    for (code, lengths) in cases {
        for &(value, bits) in lengths {
            assert_eq!(code.bits(value), Some(bits), "{code:?} of {value}");
        }
        assert_eq!(code.bits(0), None);
        assert!((1..=code.max_value().min(40_000)).map(|value| code.bits(value)).is_sorted());
    }
    assert_eq!(Truncated(positive(5)).bits(6), None);
}

#[test]
fn gamma_with_log_time_is_the_pinned_model() {
    let (space, time) = (Bits::new(Gamma), LogTime::new(Bits::new(Gamma)));
    assert_eq!((space.literal(), time.literal()), (9, 9));
    let gamma = |x: u32| 2 * f64::from(x).log2().floor() as u32 + 1;
    for (distance, length) in (1..70).flat_map(|distance| (1..20).map(move |l| (distance, l))) {
        let bits = 1 + gamma(distance) + gamma(length);
        assert_eq!(space.copy(distance, length), bits);
        assert_eq!(time.copy(distance, length), bits + f64::from(distance).log2().ceil() as u32);
    }
}

#[test]
fn tiers_are_ordered_and_never_get_faster() {
    let tiers = CacheTiers::new(1, [(1000, 3), (10, 5), (5000, 9)]);
    assert_eq!([1, 10, 11, 1000, 1001].map(|distance| tiers.copy(distance, 7)), [5, 5, 5, 5, 9]);
    assert_eq!(tiers.max_distance(), 5000);

    let profile = Profile::default();
    let machine = CacheTiers::from(&profile);
    for (reach, time) in profile.cache_tiers() {
        assert_eq!(u64::from(machine.copy(reach.try_into().unwrap_or(u32::MAX), 1)), time);
    }
    assert_eq!(machine.max_distance(), u32::MAX);
}
