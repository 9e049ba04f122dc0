use std::ops::Range;

use lzkit_cost::profile::{Profile, Step, Work};
use lzkit_cost::token::{Lambda, Rates, Token, TokenPrices};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

type Decode = fn(&[u8], &mut [u8]) -> Result<(), Error>;
const DECODERS: [Decode; 3] = [decode_plain, lzkit_decode::fast::decode_portable, decode];

/// A text, and the distance that each of its bytes was copied from, or 0.
struct Planted {
    text: Vec<u8>,
    distances: Vec<u32>,
}

impl Planted {
    fn new(rng: &mut ChaCha8Rng, len: usize) -> Self {
        let (mut text, mut distances) = (vec![rng.random()], vec![0]);
        let alphabets = [(); 2].map(|()| [1, 4, 40, 256][rng.random_range(0..4)]);
        let [most_literals, longest] = [(); 2].map(|()| [3, 12, 40, 600][rng.random_range(0..4)]);
        let (mut recent, mut latest) = ([1; 3], 1);
        let (has_differences, stride) = (rng.random(), [1, 4, 12][rng.random_range(0..3)]);
        while text.len() < len {
            for _ in 0..rng.random_range(0..most_literals) {
                let letters = alphabets[text.len() / 8000 % 2];
                let letter = rng.random_range(0..letters).min(rng.random_range(0..letters)) as u8;
                text.push(letter.wrapping_add(if has_differences {
                    text[text.len() - latest]
                } else {
                    0
                }));
            }
            distances.resize(text.len(), 0);
            let slot = &mut recent[rng.random_range(0..3)];
            if rng.random_bool(0.7) {
                *slot = (rng.random_range(1..=text.len()) >> rng.random_range(0..10)).max(1);
                *slot = (*slot / stride * stride).max(1);
            }
            latest = *slot;
            for _ in 0..rng.random_range(1..longest) {
                text.push(text[text.len() - *slot]);
            }
            distances.resize(text.len(), *slot as u32);
        }
        text.truncate(len);
        Self { text, distances }
    }

    fn tokens(&self, range: Range<usize>) -> Vec<Token> {
        let (mut tokens, mut literals) = (Vec::new(), 0);
        for run in self.distances[range].chunk_by(|a, b| a == b) {
            match (run[0], run.len() as u32) {
                (0, count) => literals = count,
                (distance, length) => {
                    tokens.push(Token {
                        literals: std::mem::take(&mut literals),
                        length,
                        distance,
                    });
                }
            }
        }
        tokens.extend((literals > 0).then_some(Token { literals, ..Token::default() }));
        tokens
    }
}

/// Ignores the prices, so the encoder must write tokens that it did not plan for.
impl Parser for &Planted {
    fn parse<P: TokenPrices>(&mut self, range: Range<usize>, _: &P, tokens: &mut Vec<Token>) {
        tokens.extend(self.tokens(range));
    }
}

fn halves(stream: &[u8], _: u64) -> Vec<usize> {
    let mut ends = vec![stream.len().div_ceil(2), stream.len()];
    ends.dedup();
    ends
}

/// A profile in which only some steps take time, which steers the encoder away from them.
fn random_profile(rng: &mut ChaCha8Rng) -> Profile {
    let mut avoided = vec![Step::DenseToken, Step::PackedToken, Step::StridedToken];
    avoided[rng.random_range(0..3)] = Step::StoredByte;
    avoided.extend([Step::HuffmanByte, Step::BitPackedByte].into_iter().filter(|_| rng.random()));
    Profile::from_fn(|step| if avoided.contains(&step) { 100_000 } else { 0 })
}

fn rates(profile: &Profile) -> Rates<'_> {
    Rates { profile, lambda: Lambda::new(1, 1000) }
}

fn section(
    rng: &mut ChaCha8Rng,
    mut planted: &Planted,
    range: Range<usize>,
    profile: &Profile,
) -> Encoded {
    let version = rng.random_range(1..=4).min(2);
    let (encoder, text) =
        (Encoder::new(rates(profile), halves).up_to_version(version), &planted.text);
    if rng.random() {
        let fitting = Fitting { sample_share: 4, samples_twice: rng.random() };
        return encoder.section(text, range, &mut planted, fitting);
    }
    encoder.write(text, range.clone(), &planted.tokens(range))
}

fn sections(rng: &mut ChaCha8Rng, planted: &Planted, profile: &Profile) -> Vec<Encoded> {
    let len = planted.text.len();
    let size = rng.random_range(len.div_ceil(3)..=len);
    let ranges = (0..len).step_by(size).map(|start| start..len.min(start + size));
    ranges.map(|range| section(rng, planted, range, profile)).collect()
}

fn payload(sections: &[Encoded]) -> Vec<u8> {
    sections.iter().flat_map(|section| &section.bytes).copied().collect()
}

/// What every decoder makes of `payload`, each into a buffer with other content.
fn agreed(payload: &[u8], size: usize) -> Option<Vec<u8>> {
    let outcomes = DECODERS.iter().zip([0, 0x55, 0xFF]).map(|(decode, stale)| {
        let mut out = vec![stale; size];
        decode(payload, &mut out).ok().map(|()| out)
    });
    outcomes.reduce(|first, other| {
        assert!(first == other, "the decoders disagree");
        first
    })?
}

#[test]
fn every_kind_of_token_survives_every_layout() {
    let (mut rng, mut work) = (ChaCha8Rng::seed_from_u64(1), Work::default());
    for _ in 0..200 {
        let len = (rng.random_range(1..40_000) >> rng.random_range(0..12)).max(1);
        let (planted, profile) = (Planted::new(&mut rng, len), random_profile(&mut rng));
        let sections = sections(&mut rng, &planted, &profile);
        assert!(agreed(&payload(&sections), len) == Some(planted.text));
        let steps = survey(&payload(&sections), len).unwrap();
        assert_eq!(profile.predict(&steps), sections.iter().map(|it| it.picoseconds).sum());
        let newer =
            steps[Step::StridedSection] + steps[Step::BitPackedByte] + steps[Step::PlainPieceByte];
        assert_eq!(newer > 0, sections.iter().any(|it| it.version == 2));
        work += &steps;
    }
    use Step::*;
    for step in [
        PackedEscape,
        DenseEscape,
        Overlap,
        HuffmanTable,
        StridedCount,
        DifferenceByte,
        BitPackedByte,
        PlainPieceByte,
    ] {
        assert!(work[step] > 100, "{step:?} was hardly tried");
    }
}

#[test]
fn parts_of_two_parses_join_at_any_byte() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..60 {
        let len = rng.random_range(2..8000);
        let planted = Planted::new(&mut rng, len);
        let cut = [1, rng.random_range(1..len), len - 1][rng.random_range(0..3)];
        let parts = [0..cut, cut..len].map(|range| {
            let profile = random_profile(&mut rng);
            let whole = section(&mut rng, &planted, 0..len, &profile);
            Encoder::new(rates(&profile), halves).cut(&planted.text, &whole, range).unwrap()
        });
        assert!(agreed(&payload(&parts), len) == Some(planted.text));
    }
}

#[test]
fn the_decoders_agree_on_damaged_payloads() {
    let (mut rng, mut refused) = (ChaCha8Rng::seed_from_u64(3), 0);
    for _ in 0..60 {
        let len = rng.random_range(1..6000);
        let (planted, profile) = (Planted::new(&mut rng, len), random_profile(&mut rng));
        let whole = payload(&sections(&mut rng, &planted, &profile));
        for _ in 0..150 {
            let mut damaged = whole.clone();
            damaged[rng.random_range(0..whole.len())] ^= 1 << rng.random_range(0..8);
            refused += usize::from(agreed(&damaged, len).is_none());
        }
        assert_eq!(agreed(&whole[..rng.random_range(0..whole.len())], len), None);
        assert_eq!(agreed(&whole, len - 1).or(agreed(&whole, len + 1)), None);
    }
    assert!(refused > 1000);
}

/// Bytes in which every filter finds much to change.
fn code_and_records(rng: &mut ChaCha8Rng, len: usize) -> Vec<u8> {
    let common = [0, 0, 0xFF, 0xE8, 0x8B, 0x8D, 0x05, 0x3D, 0x94, 0x90];
    let share = [0.1, 0.5, 1.0][rng.random_range(0..3)];
    let mut byte =
        || if rng.random_bool(share) { common[rng.random_range(0..10)] } else { rng.random() };
    (0..len).map(|_| byte()).collect()
}

/// A payload of `block` with random regions, whose filtered bytes are all literals.
fn filtered_payload(rng: &mut ChaCha8Rng, block: &[u8]) -> Vec<u8> {
    let (mut regions, mut start) = (Vec::new(), 0);
    while start < block.len() {
        let stride = (rng.random_range(1..=u8::MAX) >> rng.random_range(0..6)).max(1);
        let filters =
            [Filter::X86, Filter::Arm64, Filter::Delta(stride), Filter::Transpose(stride)];
        let end = rng.random_range(start + 1..=block.len());
        let mut region = filter::Region::new(start..end, filters[rng.random_range(0..4)]);
        (0..4 * region.orders().len())
            .for_each(|plane| region.set_order(plane, rng.random_range(0..4)));
        regions.push(region);
        start = end + rng.random_range(0..3);
    }
    let profile = Profile::default();
    let text = filter::apply(block, &regions);
    let literals = Encoder::new(rates(&profile), halves).literals(&text, 0..block.len());
    let sections = [filter::list(&regions, block.len(), &profile).unwrap(), literals];
    let steps = survey(&payload(&sections), block.len()).unwrap();
    assert_eq!(profile.predict(&steps), sections.iter().map(|it| it.picoseconds).sum());
    payload(&sections)
}

#[test]
fn every_decoder_undoes_every_filter() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for _ in 0..400 {
        let len = (rng.random_range(1..30_000) >> rng.random_range(0..10)).max(1);
        let block = code_and_records(&mut rng, len);
        let mut payload = filtered_payload(&mut rng, &block);
        assert!(agreed(&payload, len) == Some(block));
        // They also agree on whatever a damaged list asks for.
        let at = rng.random_range(0..payload.len().min(24));
        payload[at] ^= 1 << rng.random_range(0..8);
        agreed(&payload, len);
    }
}

#[test]
fn a_source_before_the_block_is_named() {
    // One dense token: a literal, then 3 bytes from the second repeat, which starts as 2.
    let payload = [lzkit_decode::fast::section::DENSE, 4, 0, 0, 2, b'a', 2, 1 << 5 | 1, 2, 2];
    for decode in DECODERS {
        let error = Error::Distance { position: 1, distance: 2 };
        assert_eq!(decode(&payload, &mut [0; 4]), Err(error));
    }
    let mut mended = payload;
    mended[7] = 1 << 5;
    assert_eq!(agreed(&mended, 4).unwrap(), b"aaaa");
}

#[test]
fn the_quick_entropy_is_within_a_thousandth() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..100 {
        let most = 1 << rng.random_range(4..16);
        let counts: [u32; 256] =
            std::array::from_fn(|_| rng.random_range(0..most) >> rng.random_range(0..8));
        let all = f64::from(counts.iter().sum::<u32>());
        let present = counts.iter().filter(|&&count| count > 0).map(|&count| f64::from(count));
        let exact: f64 = present.map(|count| count * (all / count).log2()).sum();
        assert!((entropy_bits(&counts) as f64 - exact).abs() <= 1.0 + exact / 1000.0);
    }
}
