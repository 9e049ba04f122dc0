//! The λ of each preset, in bits for a microsecond of decoding under the built-in profile.
//!
//! Under another profile, λ is scaled by that machine's speed. So a preset keeps its place between
//! small and fast, and only the profile's proportions matter to it.

use lzkit_codec::fast::MAX_SHARED_SIZE;
use lzkit_cost::profile::Step;
use lzkit_cost::token::Lambda;

use crate::Profile;

/// Presets 1 to 5 mostly choose packed tokens, and 7 to 9 dense ones. Each is a visible step in size
/// from its neighbours.
const LZK: [u64; 9] = [38_800, 29_700, 22_800, 16_800, 12_000, 5_800, 2_640, 1_020, 270];

/// Preset 9 is the smallest parse there is, and 5 is near `lz4 -12 --favor-decSpeed` in size.
const LZ4: [u64; 9] = [30_000, 19_000, 12_200, 7_900, 4_600, 3_800, 3_000, 2_000, 0];

/// Preset 9 is a little smaller than `zstd -19`, 5 a percent or two larger, and 1 over a fifth larger.
const ZSTD: [u64; 9] = [4_200, 2_800, 1_800, 1_150, 700, 450, 280, 170, 100];

/// The λ of `preset` in our own format, for a block of `size` bytes.
pub(super) fn lzk(preset: u8, size: usize, profile: &Profile) -> Lambda {
    use Step::{DenseToken, HuffmanByte, PackedToken, WideCopy, WideLiterals};
    // A short block has few long matches to offer, so the same λ would leave it mostly literals.
    let forty_eighths = u64::from(size.ilog2().clamp(16, 24)) + 24;
    let bits = LZK[usize::from(preset) - 1] * forty_eighths / 48;
    // A tiny one cannot even pay for its tables, and decodes in microseconds anyway.
    let bits = (size.ilog2()..16).fold(bits, |bits, _| bits * 2 / 3);
    scaled(bits, profile, &[PackedToken, WideLiterals, WideCopy, DenseToken, HuffmanByte])
}

/// The λ of `preset` for blocks that share a dictionary's tables. However short, they have none of
/// their own to pay for, so all get that of the longest.
pub(crate) fn shared(preset: u8, profile: &Profile) -> Lambda {
    lzk(preset, MAX_SHARED_SIZE, profile)
}

/// The λ of `preset` in the LZ4 format.
pub(super) fn lz4(preset: u8, profile: &Profile) -> Lambda {
    scaled(LZ4[usize::from(preset) - 1], profile, &[Step::Lz4Token])
}

/// The λ of `preset` in the zstd format, for a block of `size` bytes.
pub(super) fn zstd(preset: u8, size: usize, profile: &Profile) -> Lambda {
    // As in our own format. A long block also has far sources, which are cheap to give up.
    let twelfths = u64::from(size.ilog2().clamp(16, 24)) - 12;
    scaled(ZSTD[usize::from(preset) - 1] * twelfths / 12, profile, &[Step::ZstdSequence])
}

/// The λ at which the `common` steps are worth as many bits as under the built-in profile.
fn scaled(bits_per_microsecond: u64, profile: &Profile, common: &[Step]) -> Lambda {
    let time =
        |profile: &Profile| common.iter().map(|&step| profile.picoseconds(step)).sum::<u64>();
    Lambda::new(bits_per_microsecond * time(&Profile::default()), 1_000_000 * time(profile).max(1))
}
