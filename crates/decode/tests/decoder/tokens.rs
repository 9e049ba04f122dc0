//! Random tokens, written from the specification and applied a byte at a time. Unlike a parser's,
//! they reach every loop of the tuned decoder, at every distance from the ends of its buffers.

use std::collections::BTreeSet;

use lzkit_decode::Dictionary;
use lzkit_decode::fast::MAX_SECTION;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{decode_fast, decode_fast_with};

/// The most literals and the longest match that choose each width of moves, and counts of each size.
const LIMITS: [(usize, usize); 7] =
    [(8, 16), (16, 16), (8, 32), (16, 32), (32, 32), (40, 70), (300, 700)];

#[derive(Default)]
struct Bits(Vec<bool>);

impl Bits {
    fn push(&mut self, value: usize, width: u32) {
        self.0.extend((0..width).map(|bit| value >> bit & 1 == 1));
    }

    fn bytes(&self) -> Vec<u8> {
        let byte = |bits: &[bool]| bits.iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit));
        self.0.chunks(8).map(byte).collect()
    }

    /// Returns the byte of a count, and adds its extra bits.
    fn count(&mut self, count: usize) -> u8 {
        let Some(excess @ 1..) = count.checked_sub(223) else { return count as u8 };
        self.push(excess, excess.ilog2());
        224 + excess.ilog2() as u8
    }
}

fn varint(value: usize) -> Vec<u8> {
    let low = value as u8 & 0x7f;
    if value < 0x80 { vec![low] } else { [vec![low | 0x80], varint(value >> 7)].concat() }
}

/// Appends a section's bytes to `text`, and returns the section.
fn section(rng: &mut ChaCha8Rng, case: usize, tokens: usize, text: &mut Vec<u8>) -> Vec<u8> {
    let (is_packed, (most_literals, longest)) =
        (case.is_multiple_of(2), LIMITS[case / 2 % LIMITS.len()]);
    let (start, mut bits, mut repeats) = (text.len(), Bits::default(), vec![1, 2, 3]);
    let [mut counts, mut literals, mut heads, mut lengths] = [const { Vec::new() }; 4];
    let mut keys = Vec::new();
    for _ in 0..tokens {
        let count = rng.random_range(usize::from(text.is_empty())..=most_literals);
        literals.extend((0..count).map(|_| rng.random::<u8>()));
        text.extend(&literals[literals.len() - count..]);
        let length = rng.random_range(1..=longest);
        let offset = match repeats[rng.random_range(0..3)] {
            repeat if repeat <= text.len() && rng.random_bool(0.3) => repeat,
            _ => rng.random_range(1..=text.len()).div_ceil(1 << rng.random_range(0..8)),
        };
        (0..length).for_each(|_| text.push(text[text.len() - offset]));

        if is_packed {
            let width = if offset == repeats[0] { 0 } else { offset.ilog2() + 1 };
            bits.push(offset, width);
            repeats[0] = offset;
            counts.extend((count >= 33).then(|| bits.count(count)));
            counts.extend((length >= 33).then(|| bits.count(length - 1)));
            keys.push(2048 * count.min(33) + 64 * width as usize + length.min(33));
        } else {
            let repeat = repeats.iter().position(|&repeat| repeat == offset);
            let code = repeat.unwrap_or_else(|| {
                bits.push(offset, offset.ilog2());
                3 + offset.ilog2() as usize
            });
            repeats.remove(code.min(2));
            repeats.insert(0, offset);
            heads.push((32 * count.min(7) + code) as u8);
            counts.extend((count >= 7).then(|| bits.count(count - 7)));
            lengths.push(bits.count(length - 1));
        }
    }
    let last_literals = vec![b'.'; rng.random_range(0..200) >> rng.random_range(0..8)];
    literals.extend(&last_literals);
    text.extend(last_literals);

    let mut bytes = [vec![if is_packed { 1 } else { 2 }], varint(text.len() - start)].concat();
    if is_packed {
        let (table, mut gaps) = (Vec::from_iter(BTreeSet::from_iter(&keys)), Bits::default());
        for (&&key, &&before) in table.iter().zip([&&0].into_iter().chain(&table)) {
            let width = (key - before).ilog2();
            gaps.push(1 << width, width + 1);
            gaps.push(key - before, width);
        }
        bytes.push((table.len() - 1) as u8);
        bytes.extend(gaps.bytes());
        heads.extend(keys.iter().map(|key| table.binary_search(&key).unwrap() as u8));
    }
    bytes.extend([varint(bits.bytes().len()), bits.bytes()].concat());
    for stream in &[counts, literals, heads, lengths][..if is_packed { 3 } else { 4 }] {
        bytes.extend(varint(2 * stream.len()).iter().chain(stream));
    }
    bytes
}

#[test]
fn every_decoder_agrees_with_bytewise_copying_and_on_damage() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (cases, most_tokens, flips) = if cfg!(miri) { (14, 24, 4) } else { (700, 256, 20) };
    let mut refused = 0;
    for (case, has_dictionary) in (0..cases).flat_map(|case| [(case, false), (case, true)]) {
        let content_len =
            if has_dictionary { 1 + (rng.random_range(0..2000) >> (case % 5)) } else { 0 };
        let (mut text, mut payload) =
            (Vec::from_iter((0..content_len).map(|_| rng.random())), Vec::new());
        let dictionary = has_dictionary.then(|| Dictionary::new(&text).unwrap());
        for case in [case, rng.random_range(0..=case)] {
            let tokens = rng.random_range(1..=most_tokens);
            payload.extend(section(&mut rng, case, tokens, &mut text));
        }
        let decode = |payload: &[u8]| {
            decode_fast_with(payload, dictionary.as_ref(), text.len() - content_len)
        };
        assert!(decode(&payload).as_deref() == Some(&text[content_len..]), "case {case}");
        for _ in 0..flips {
            let mut damaged = payload.clone();
            damaged[rng.random_range(0..payload.len())] ^= 1 << rng.random_range(0..8);
            refused += usize::from(decode(&damaged).is_none());
        }
    }
    assert!(refused > cases * flips / 10, "{refused}");
}

/// Appends a section of the largest size to `text`, and returns it. Its period is a prime, so an
/// offset into it that is wrong in any one bit gives other bytes.
fn full_section(rng: &mut ChaCha8Rng, text: &mut Vec<u8>) -> Vec<u8> {
    const PERIOD: usize = 251;
    let (literals, mut bits) = (rng.random::<[u8; PERIOD]>(), Bits::default());
    text.extend(&literals.repeat(MAX_SECTION / PERIOD + 1)[..MAX_SECTION]);
    bits.push(PERIOD, PERIOD.ilog2());
    let head = 32 * 7 + 3 + PERIOD.ilog2() as u8;
    let (count, length) = (bits.count(PERIOD - 7), bits.count(MAX_SECTION - PERIOD - 1));
    let mut bytes =
        [vec![2], varint(MAX_SECTION), varint(bits.bytes().len()), bits.bytes()].concat();
    for stream in [&[count][..], &literals, &[head], &[length]] {
        bytes.extend(varint(2 * stream.len()).iter().chain(stream));
    }
    bytes
}

#[test]
#[cfg_attr(miri, ignore = "the block is too large")]
fn offsets_of_every_width_reach_across_full_sections() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let (mut text, mut payload) = (Vec::new(), Vec::new());
    // Some of the last offsets then have 28 bits, which is the most.
    for case in 0..40 {
        payload.extend(full_section(&mut rng, &mut text));
        payload.extend(section(&mut rng, case, 256, &mut text));
    }
    assert!(decode_fast(&payload, text.len()) == Some(text));
}
