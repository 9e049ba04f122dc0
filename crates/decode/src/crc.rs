//! CRC-32. WebAssembly has no instruction for it, and the tables of `crc32fast` would add 16 KiB
//! that do not compress to every download, so it gets a method of its own.

#![forbid(unsafe_code)]

#[cfg(not(target_arch = "wasm32"))]
pub(crate) use crc32fast::{Hasher, hash};
#[cfg(target_arch = "wasm32")]
pub(crate) use sparse::{Hasher, hash};

/// Adding a multiple of the CRC's polynomial to a message leaves its CRC as it is. One multiple has
/// only five terms, x³⁰⁰ + x¹⁵⁵ + x¹¹⁷ + x⁸⁹ + 1, and its eighth power has the same, whole bytes
/// apart. So a byte can be cleared by XORing it into four later ones, which vectors do quickly.
/// Only the last 300 bytes are then left for a table. The idea is that of Russell's Chorba.
#[cfg(any(target_arch = "wasm32", test))]
mod sparse {
    /// How far before a byte lie the four that are XORed into it.
    const DISTANCES: [usize; 4] = [SPAN - 155, SPAN - 117, SPAN - 89, SPAN];
    const SPAN: usize = 300;
    /// The bytes cleared between two moves of the window. It stays in the first-level cache.
    const STRETCH: usize = 4 << 10;

    static TABLE: [u32; 256] = {
        let (mut table, mut step) = ([0; 256], 0);
        while step < 256 * 8 {
            let state = if step % 8 == 0 { step as u32 / 8 } else { table[step / 8] };
            table[step / 8] = (state >> 1) ^ ((state & 1) * 0xEDB8_8320);
            step += 1;
        }
        table
    };

    /// The part of `crc32fast::Hasher` that this crate uses.
    #[derive(Clone, Debug)]
    pub(crate) struct Hasher(u32);

    impl Hasher {
        pub(crate) fn new() -> Self {
            Self::new_with_initial(0)
        }

        pub(crate) fn new_with_initial(crc: u32) -> Self {
            Self(crc)
        }

        #[inline(never)]
        pub(crate) fn update(&mut self, bytes: &[u8]) {
            let (body, tail) = bytes.split_at(bytes.len().saturating_sub(SPAN) / 16 * 16);
            let step = |state: u32, byte: u8| (state >> 8) ^ TABLE[usize::from(state as u8 ^ byte)];
            self.0 = !if body.is_empty() {
                tail.iter().copied().fold(!self.0, step)
            } else {
                let window = clear(!self.0, body);
                let earlier =
                    |at| DISTANCES.iter().fold(0, |sum, back| sum ^ window[SPAN + at - back]);
                tail.iter().enumerate().map(|(at, byte)| byte ^ earlier(at)).fold(0, step)
            };
        }

        pub(crate) fn finalize(self) -> u32 {
            self.0
        }
    }

    pub(crate) fn hash(bytes: &[u8]) -> u32 {
        let mut hasher = Hasher::new();
        hasher.update(bytes);
        hasher.finalize()
    }

    /// Clears `body`, and returns what its last [`SPAN`] bytes were when their turn came, then zeros.
    #[inline(always)]
    fn clear(state: u32, body: &[u8]) -> [u8; SPAN + STRETCH] {
        let mut window = [0; SPAN + STRETCH];
        // From here it reaches the first four bytes, and no others.
        window[..4].copy_from_slice(&state.to_le_bytes());
        for stretch in body.chunks(STRETCH) {
            for (at, &bytes) in (SPAN..SPAN + STRETCH).step_by(16).zip(stretch.as_chunks::<16>().0)
            {
                let mut sum = bytes;
                for back in DISTANCES {
                    let earlier = &window[at - back..][..16];
                    (0..16).for_each(|lane| sum[lane] ^= earlier[lane]);
                }
                window[at..][..16].copy_from_slice(&sum);
            }
            window.copy_within(stretch.len()..stretch.len() + SPAN, 0);
        }
        window[SPAN..2 * SPAN + 16].fill(0);
        window
    }

    #[test]
    #[cfg_attr(miri, ignore = "slow, and it has no unsafe code")]
    fn it_agrees_with_crc32fast_at_every_length() {
        use rand::{Rng, SeedableRng};

        let (mut rng, mut bytes) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), [0; 3 * STRETCH]);
        rng.fill(&mut bytes[..]);
        for len in (0..3 * SPAN).chain(STRETCH..STRETCH + 2 * SPAN).chain([bytes.len()]) {
            let (first, second) = bytes.split_at(len);
            assert_eq!(hash(first), crc32fast::hash(first), "{len} bytes");
            let mut hasher = Hasher::new_with_initial(hash(first));
            hasher.update(second);
            assert_eq!(hasher.finalize(), crc32fast::hash(&bytes), "after {len} bytes");
        }
    }
}
