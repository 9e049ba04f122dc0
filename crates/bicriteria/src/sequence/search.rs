//! The pass from left to right, and the walk back along the best path.

use lzkit_cost::sequence::{Band, SequencePrices};
use lzkit_cost::token::Token;

use super::WindowMatches;
use super::matches::Match;
use super::starts::{Start, StartQueue};

const UNREACHED: u64 = u64::MAX;
/// Most windows and bands have no copy that ends at a given position. So the pass lists those that may
/// within this many positions, and asks only them. A longer span lists less often, and asks more in vain.
const ACTIVE_SPAN: u32 = 64;

/// The last steps of the best paths to a position.
#[derive(Clone, Copy, Default)]
struct LastSteps {
    /// Of the path that ends with a copy, where that copy starts, and its distance.
    copy_start: u32,
    distance: u32,
    /// Of the path that ends with a run of literals, perhaps empty, where that run starts.
    run_start: u32,
}

impl WindowMatches {
    /// The tokens of least total price. The last, and only the last, has no copy.
    ///
    /// `prices` must have the shape that the matches were found for, and price no parse at 2⁶² or
    /// more. Takes O(n) time for each band, and 12 bytes per text byte.
    pub fn parse(&self, prices: &SequencePrices) -> Vec<Token> {
        let bands = prices.copies.iter().flatten().chain(&prices.literals);
        let lookback = bands.map(|band| band.shortest as usize + 1).max().unwrap_or(1);
        let mut after_copy = RecentPrices::new(lookback);
        let mut after_run = RecentPrices::new(lookback);
        let mut runs = StartQueue::for_bands(&prices.literals);
        let mut copies: Vec<BandCopies> =
            self.windows.iter().zip(&prices.copies).flat_map(BandCopies::for_bands).collect();
        // Those of `copies` that may end before the position `active_until`.
        let (mut active, mut active_until) = (Vec::new(), 0);
        let mut steps = vec![LastSteps::default(); self.text_length as usize + 1];
        let last_start = self.text_length.saturating_sub(prices.shape.final_margin);

        for (end, step) in (0..).zip(&mut steps) {
            let mut least = if end == 0 { 0 } else { UNREACHED };
            if end >= active_until {
                active_until = end + ACTIVE_SPAN;
                active.clear();
                active.extend(
                    (0..copies.len()).filter(|&index| copies[index].first_end < active_until),
                );
            }
            for &index in &active {
                if let Some((price, start)) = copies[index].best(end, last_start, &after_run)
                    && price < least
                {
                    (least, step.copy_start, step.distance) =
                        (price, start.position, start.distance);
                }
            }
            after_copy.set(end, least);

            least = UNREACHED;
            for starts in &mut runs {
                let Some(position) = end.checked_sub(starts.band.shortest) else { break };
                let price = after_copy.get(position);
                if price != UNREACHED {
                    starts.push(Start { position, price, last_end: u32::MAX, distance: 0 });
                }
                if let Some((price, start)) = starts.best(end).filter(|best| best.0 < least) {
                    (least, step.run_start) = (price, start.position);
                }
            }
            after_run.set(end, least);
        }
        trace(&steps)
    }
}

/// The copies of one window and one band.
struct BandCopies<'a> {
    starts: StartQueue,
    /// From the last match that starts at or before the latest start.
    matches: &'a [Match],
    /// No copy ends before this position. For near windows and long bands it is usually far ahead.
    first_end: u32,
}

impl<'a> BandCopies<'a> {
    fn for_bands((matches, bands): (&'a Vec<Match>, &Vec<Band>)) -> impl Iterator<Item = Self> {
        StartQueue::for_bands(bands).into_iter().map(|starts| Self {
            first_end: starts.band.shortest,
            starts,
            matches,
        })
    }

    /// The least price of the text up to `end` through one of these copies, and the copy's start.
    #[inline]
    fn best(
        &mut self,
        end: u32,
        last_start: u32,
        after_run: &RecentPrices,
    ) -> Option<(u64, Start)> {
        if end < self.first_end {
            return None;
        }
        let shortest = self.starts.band.shortest;
        let position = end - shortest;
        if self.matches.get(1).is_some_and(|next| next.start <= position) {
            self.matches = &self.matches[1..];
        }
        if let Some(found) = self.matches.first()
            && found.start <= position
            && found.end >= end
            && position <= last_start
        {
            let price = after_run.get(position);
            self.starts.push(Start {
                position,
                price,
                last_end: found.end,
                distance: found.distance,
            });
        }
        let best = self.starts.best(end);
        if best.is_none() {
            let serves = |next: &Match| next.start > position && next.end - next.start >= shortest;
            let next = self.matches.iter().position(serves).unwrap_or(self.matches.len());
            self.matches = &self.matches[next..];
            self.first_end = self.matches.first().map_or(u32::MAX, |next| next.start + shortest);
        }
        best
    }
}

/// The least prices of the text up to each of the latest positions, in a ring buffer.
struct RecentPrices(Vec<u64>);

impl RecentPrices {
    fn new(positions: usize) -> Self {
        Self(vec![UNREACHED; positions.next_power_of_two()])
    }

    #[inline]
    fn get(&self, position: u32) -> u64 {
        self.0[position as usize & (self.0.len() - 1)]
    }

    #[inline]
    fn set(&mut self, position: u32, price: u64) {
        let mask = self.0.len() - 1;
        self.0[position as usize & mask] = price;
    }
}

/// Follows the last steps back from the end of the text.
fn trace(steps: &[LastSteps]) -> Vec<Token> {
    let mut tokens = Vec::new();
    let (mut run_end, mut length, mut distance) = (steps.len() as u32 - 1, 0, 0);
    loop {
        let run_start = steps[run_end as usize].run_start;
        tokens.push(Token { literals: run_end - run_start, length, distance });
        if run_start == 0 {
            break;
        }
        let copy = steps[run_start as usize];
        (run_end, length, distance) = (copy.copy_start, run_start - copy.copy_start, copy.distance);
    }
    tokens.reverse();
    tokens
}
