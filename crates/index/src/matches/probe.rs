use super::SHORTEST;
use super::hash_table::{HashTable, WINDOW, window_match};
use crate::common_prefix;

/// Estimates how many bytes of `text` repeat earlier ones, at several hundred MB/s, so that a
/// compressor can pass over incompressible input without indexing it.
///
/// It looks up the 6 bytes at one position in 128, chosen by their content so that a repeat and its
/// source are sampled alike. A repeat of 400 bytes is nearly always seen, and short ones are scaled
/// up by the chance of seeing them. Takes at most a quarter of a byte of memory per text byte.
pub fn repeated_bytes(text: &[u8]) -> usize {
    const SAMPLED_BITS: u32 = 7;
    const KEY_BYTES: usize = 6;
    let slot_bits = (text.len() >> (SAMPLED_BITS - 1)).next_power_of_two().ilog2();
    // Each slot holds the sample's hash above its position, which spares a look at the text.
    let mut slots = vec![0u64; 1 << slot_bits.min(24)];
    let (mut repeated, mut position) = (0, 0);
    while let Some(bytes) = text.get(position..).and_then(<[u8]>::first_chunk::<8>) {
        let key = u64::from_le_bytes(*bytes) << (64 - 8 * KEY_BYTES) >> (64 - 8 * KEY_BYTES);
        let hash = key.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        // Text with a short period has too few keys to count on one being chosen.
        if hash >> (64 - SAMPLED_BITS) == 0 || position % 1024 == 1 {
            let tag = hash >> 27 & 0xFFFF_FFFF;
            let index = tag as usize & (slots.len() - 1);
            let earlier = std::mem::replace(&mut slots[index], tag << 32 | position as u32 as u64);
            if earlier >> 32 == tag && position > 0 {
                let length = common_prefix(&text[position..], &text[earlier as u32 as usize..]);
                if length >= KEY_BYTES {
                    repeated += length.max(1 << SAMPLED_BITS);
                    position += length - 1;
                }
            }
        }
        position += 1;
    }
    repeated.min(text.len())
}

/// Whether the start of `text` repeats strings of [`SHORTEST`] bytes far more often than noise does.
/// Those are too short for [`repeated_bytes`] to see.
pub fn has_short_repeats(text: &[u8]) -> bool {
    // In this many bytes of noise, about two strings occur twice.
    const SAMPLE: usize = 8 << 10;
    let sample = &text[..text.len().min(SAMPLE)];
    let mut table = HashTable::<1>::new(SHORTEST as u32, SAMPLE.ilog2(), sample.len());
    let repeats = (0..(sample.len() as u32).saturating_sub(WINDOW)).filter(|&position| {
        let [offset] = table.insert(table.slot(sample, position));
        offset.wrapping_sub(1) < position
            && window_match(sample, position, offset) >= SHORTEST as u32
    });
    repeats.count() > SAMPLE / 256
}
