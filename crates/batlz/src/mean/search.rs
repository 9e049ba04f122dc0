//! The search for the price of a link at which a parse just meets the bound.
//!
//! The weights follow the parse, and the parse follows the weights, so each pass moves both them
//! and λ. That leaves a parse on each side of the bound, and a splice of the two closes the gap.

use lzkit_index::PreviousFactors;

use super::path;
use super::prices::Prices;
use super::weights::Weights;
use crate::copies::{Copies, Match};
use crate::headroom::BreakCosts;

/// Each pass moves the weights this share of the way to its own. Going all the way invites a cycle.
const NEW_WEIGHT_SHARE: f64 = 0.5;

/// After this many passes, the first weights count for only 3%.
const MIN_PASSES: usize = 5;

/// Where the sum of chains jumps across the bound, no pass gets close to it.
const MAX_PASSES: usize = 14;

/// Parses on both sides whose sums differ by this share of the bound are close enough to splice.
const CLOSE_ENOUGH: f64 = 0.05;

/// The first λ makes all links together cost this share of the phrases.
const FIRST_SHARE: f64 = 0.5;

/// On real texts the sum of chains falls about as this root of λ.
const ELASTICITY: u32 = 4;

/// One pass changes λ by no greater factor than this.
const MAX_STEP: f64 = 8.0;

/// The splice is placed to within one part in this many of the text.
const SPLICE_POINTS: usize = 1024;

pub(super) struct Search<'a> {
    pub(super) text: &'a [u8],
    pub(super) factors: &'a PreviousFactors,
    pub(super) max_chain: u32,
    pub(super) max_sum: u64,
    pub(super) breaks: Option<&'a BreakCosts>,
}

impl Search<'_> {
    /// A parse within the bounds, from one with few phrases whose sum of chains is `over` the bound.
    pub(super) fn run(&self, mut over: Copies) -> Copies {
        let Self { text, factors, max_chain, max_sum, breaks } = *self;
        let text_len = text.len();
        let mut within = Copies::choosing(text_len, 0, |_, _| Match::default());
        if max_sum == 0 {
            return within;
        }
        let mut weights = Weights::new(&over, text_len);
        let mut lambda = FIRST_SHARE * over.size(text_len, 1) as f64 / max_sum as f64;
        let (mut step_scale, mut was_over) = (1.0, None);
        for pass in 1..=MAX_PASSES {
            let prices = Prices { text, factors, lambda, weights: &weights, breaks };
            let parse = path::parse(&prices, max_chain);
            weights.blend(&Weights::new(&parse, text_len), NEW_WEIGHT_SHARE);
            let (ratio, is_over) =
                (parse.chain_sum as f64 / max_sum as f64, parse.chain_sum > max_sum);
            *(if is_over { &mut over } else { &mut within }) = parse;
            let gap = (over.chain_sum - within.chain_sum) as f64 / max_sum as f64;
            if pass >= MIN_PASSES && gap <= CLOSE_ENOUGH {
                break;
            }
            // Steps grow until one crosses the bound, and shrink when it does.
            if let Some(was_over) = was_over.replace(is_over) {
                step_scale *= if was_over == is_over { 1.5 } else { 0.5 };
            }
            // A product, since `powi` may round differently on another machine.
            let step = (0..ELASTICITY).map(|_| ratio).product::<f64>();
            let change = 1.0 + step_scale * (step.max(1.0 / step) - 1.0);
            lambda *= if is_over { change.min(MAX_STEP) } else { 1.0 / change.min(MAX_STEP) };
        }
        self.best_splice(&within, &over)
    }

    /// The best of the splices within the bound that a binary search meets.
    fn best_splice(&self, within: &Copies, over: &Copies) -> Copies {
        let (mut best, mut cuts) = (within.clone(), 0..self.text.len());
        while cuts.len() > (self.text.len() / SPLICE_POINTS).max(1) {
            let cut = cuts.start.midpoint(cuts.end);
            let spliced = self.splice(within, over, cut);
            if spliced.chain_sum > self.max_sum {
                cuts.start = cut;
                continue;
            }
            cuts.end = cut;
            if spliced.size(self.text.len(), 1) < best.size(self.text.len(), 1) {
                best = spliced;
            }
        }
        best
    }

    /// The copies of `first` before `cut`, and those of `second` from there. One whose chains would
    /// now be too long is cut, and goes on from the same source.
    fn splice(&self, first: &Copies, second: &Copies, cut: usize) -> Copies {
        let mut sides = [(&first.matches[..], cut), (&second.matches[..], self.text.len())];
        Copies::choosing(self.text.len(), self.max_chain, |chains, _| {
            let position = chains.len();
            let (copies, end) = &mut sides[usize::from(position >= cut)];
            while let [copy, later @ ..] = *copies
                && (copy.position + copy.length) as usize <= position
            {
                *copies = later;
            }
            let Some(copy) = copies.first().filter(|copy| copy.position as usize <= position)
            else {
                return Match::default();
            };
            let done = position - copy.position as usize;
            let length = (copy.length as usize - done).min(*end - position - 1);
            let source = copy.source as usize + done;
            Match { source, length: chains.valid_length(source, self.max_chain, length) }
        })
    }
}
