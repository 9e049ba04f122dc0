//! Sixteen bytes, and the few operations on them that the compiler does not find by itself.

use core::array;

/// What restoring a filter and unpacking bits need of a processor.
pub(in crate::fast) trait Vector: Copy {
    fn new(bytes: [u8; 16]) -> Self;
    fn bytes(self) -> [u8; 16];
    fn add(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    /// Takes each two bytes as a little-endian number, and multiplies those modulo 2¹⁶.
    fn multiply_pairs(self, other: Self) -> Self;
    /// The bytes at these `indexes`, or 0 for an index of [`NO_BYTE`].
    fn shuffle(self, indexes: Self) -> Self;
    /// The bytes of the two in turn.
    fn zip(self, other: Self) -> [Self; 2];
    /// The top bit of each byte.
    fn top_bits(self) -> u16;
}

pub(super) const NO_BYTE: u8 = 0x80;

/// The safe twin of the others, for any processor.
impl Vector for [u8; 16] {
    #[inline(always)]
    fn new(bytes: Self) -> Self {
        bytes
    }

    #[inline(always)]
    fn bytes(self) -> Self {
        self
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        array::from_fn(|at| self[at].wrapping_add(other[at]))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        array::from_fn(|at| self[at] & other[at])
    }

    #[inline(always)]
    fn multiply_pairs(self, other: Self) -> Self {
        let pair = |bytes: Self, at: usize| u16::from_le_bytes([bytes[at & !1], bytes[at | 1]]);
        array::from_fn(|at| pair(self, at).wrapping_mul(pair(other, at)).to_le_bytes()[at % 2])
    }

    #[inline(always)]
    fn shuffle(self, indexes: Self) -> Self {
        indexes.map(|index| self.get(usize::from(index)).copied().unwrap_or(0))
    }

    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        [0, 8].map(|first| array::from_fn(|at| [self, other][at % 2][first + at / 2]))
    }

    #[inline(always)]
    fn top_bits(self) -> u16 {
        let word = u128::from_le_bytes(self) >> 7;
        let [low, high] = [word as u64, (word >> 64) as u64].map(super::copy::gather_bits);
        (high << 8 | low) as u16
    }
}

/// Implements [`Vector`] for a processor's own type, given a function for each operation.
#[allow(unused_macros, reason = "some processors have no vectors")]
macro_rules! implement {
    ($type:ty, $add:path, $and:path, $multiply_pairs:expr, $shuffle:path, $zip_low:path, $zip_high:path, $top_bits:expr) => {
        #[allow(unused_unsafe, reason = "WebAssembly's functions are safe")]
        impl Vector for $type {
            #[inline(always)]
            fn new(bytes: [u8; 16]) -> Self {
                // SAFETY: both are sixteen bytes of any value.
                unsafe { core::mem::transmute::<[u8; 16], Self>(bytes) }
            }

            #[inline(always)]
            fn bytes(self) -> [u8; 16] {
                // SAFETY: as above.
                unsafe { core::mem::transmute::<Self, [u8; 16]>(self) }
            }

            #[inline(always)]
            fn add(self, other: Self) -> Self {
                // SAFETY: only the decoder for a processor with these instructions uses this type.
                unsafe { $add(self, other) }
            }

            #[inline(always)]
            fn and(self, other: Self) -> Self {
                // SAFETY: as above.
                unsafe { $and(self, other) }
            }

            #[inline(always)]
            fn multiply_pairs(self, other: Self) -> Self {
                // SAFETY: as above.
                unsafe { $multiply_pairs(self, other) }
            }

            #[inline(always)]
            fn shuffle(self, indexes: Self) -> Self {
                // SAFETY: as above.
                unsafe { $shuffle(self, indexes) }
            }

            #[inline(always)]
            fn zip(self, other: Self) -> [Self; 2] {
                // SAFETY: as above.
                unsafe { [$zip_low(self, other), $zip_high(self, other)] }
            }

            #[inline(always)]
            fn top_bits(self) -> u16 {
                // SAFETY: as above.
                unsafe { $top_bits(self) as u16 }
            }
        }
    };
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use core::arch::x86_64::*;

    use super::Vector;

    implement!(
        __m128i,
        _mm_add_epi8,
        _mm_and_si128,
        _mm_mullo_epi16,
        _mm_shuffle_epi8,
        _mm_unpacklo_epi8,
        _mm_unpackhi_epi8,
        _mm_movemask_epi8
    );
}

cfg_select! {
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little", not(miri)) => {
        use core::arch::aarch64::*;

        /// The best that every processor of the target has.
        pub(in crate::fast) type Baseline = uint8x16_t;
        implement!(
            uint8x16_t,
            vaddq_u8,
            vandq_u8,
            (|a, b| vreinterpretq_u8_u16(vmulq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b)))),
            vqtbl1q_u8,
            vzip1q_u8,
            vzip2q_u8,
            (|it: uint8x16_t| it.bytes().top_bits())
        );
    }
    all(target_arch = "wasm32", target_feature = "simd128") => {
        use core::arch::wasm32::*;

        /// The best that every processor of the target has.
        pub(in crate::fast) type Baseline = v128;
        implement!(
            v128,
            u8x16_add,
            v128_and,
            i16x8_mul,
            u8x16_swizzle,
            u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>,
            u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>,
            u8x16_bitmask
        );
    }
    _ => {
        /// The best that every processor of the target has.
        pub(in crate::fast) type Baseline = [u8; 16];
    }
}
