//! LZ4 blocks of random tokens, which between them take every step of liblz4's decoder.

use std::hint::black_box;

use lzkit_bicriteria::sequence::WindowMatches;
use lzkit_codec::lz4::{self, SHAPE};
use lzkit_cost::profile::{Step, Work};
use lzkit_cost::token::{Lambda, Token};
use rand_chacha::ChaCha8Rng;
use twox_hash::XxHash32;

use super::Lz4Decoder;
use super::recipe::Recipe;
use super::workload::Workload;
use crate::{Error, Profile, Result};

/// Long enough that the processor cannot learn a block's branches from one decode to the next.
const BLOCK: usize = lz4::MAX_BLOCK_SIZE;

/// A sample is parsed once for size alone, and once at a λ that leaves mostly quick tokens.
const SAMPLE_LAMBDAS: [Lambda; 2] = [Lambda::SMALLEST, Lambda::new(10, 1000)];

/// Each workload's archive is one bare block.
pub(super) fn workloads(
    rng: &mut ChaCha8Rng,
    samples: &[&[u8]],
    decode: Lz4Decoder,
) -> Result<Vec<Workload>> {
    let workload = |text: &[u8], tokens: &[Token]| {
        let archive = lz4::encode(text, tokens).map_err(|_| Error::Verification)?;
        Ok::<_, Error>(Workload { archive, size: text.len(), work: lz4::work(tokens), decode })
    };
    let mut workloads = vec![checksum()];
    for tokens in recipes(rng).into_iter().map(tokens) {
        // In a text of zeros, every token matches.
        workloads.push(workload(&vec![0; tokens.iter().map(Token::span).sum()], &tokens)?);
    }
    for sample in samples {
        let text = &sample[..sample.len().min(BLOCK)];
        let matches = WindowMatches::new(text, &SHAPE).expect("the block is short");
        for lambda in SAMPLE_LAMBDAS {
            let long = matches.greedy_share(lz4::LONG_COPY);
            let tokens = matches.parse(&lz4::prices(&Profile::default(), lambda, long));
            workloads.push(workload(text, &tokens)?);
        }
    }
    Ok(workloads)
}

/// A frame's checksum of its content.
fn checksum() -> Workload {
    let mut work = Work::default();
    work[Step::Lz4ChecksumByte] = BLOCK as u64;
    let decode = |content: &[u8], _: &mut [u8]| {
        black_box(XxHash32::oneshot(0, content));
        true
    };
    Workload { archive: vec![1; BLOCK], size: 0, work, decode }
}

fn recipes(rng: &mut ChaCha8Rng) -> Vec<Recipe> {
    let mut recipes = Vec::new();
    // Real parses have long tokens in any share. The commoner they are, the less each costs.
    for share in [50, 200, 500, 800] {
        let mut plain = || Recipe::plain_lz4(rng);
        recipes.extend([
            plain(),
            Recipe { long_literals: share, long: 15..32, ..plain() },
            Recipe { long_matches: share, long: 19..33, ..plain() },
            Recipe { long_matches: share, long: 33..65, ..plain() },
            Recipe { long_matches: share, long_literals: share / 2, long: 64..600, ..plain() },
            Recipe { probed_widths: 3..=4, probed: share / 2, ..plain() },
            Recipe { probed_widths: 5..=5, probed: share / 2, ..plain() },
            Recipe { overlaps: share / 4, long: 19..2 * share, ..plain() },
        ]);
    }
    recipes
}

fn tokens(mut recipe: Recipe) -> Vec<Token> {
    let mut tokens = Vec::new();
    recipe.deal(0..BLOCK, &mut tokens);
    // The last was cut to fit, and a block must end in literals.
    tokens.pop();
    tokens.iter_mut().for_each(|token| token.length = token.length.max(SHAPE.shortest_copy));
    tokens.push(Token { literals: SHAPE.final_margin, ..Token::default() });
    tokens
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn liblz4_decodes_the_workloads_and_they_take_every_step() {
        let decode: Lz4Decoder = |block, out| lzzzz::lz4::decompress(block, out) == Ok(out.len());
        let (mut rng, mut total) = (ChaCha8Rng::seed_from_u64(0), Work::default());
        for it in workloads(&mut rng, &[b"a", include_bytes!("lz4.rs")], decode).unwrap() {
            assert!((it.decode)(&it.archive, &mut vec![1; it.size]));
            total += &it.work;
        }
        for &step in Step::ALL {
            assert_eq!(total[step] > 0, step.key().starts_with("lz4_"), "{step:?}");
        }
    }
}
