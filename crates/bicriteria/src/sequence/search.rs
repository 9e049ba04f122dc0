//! The pass from left to right, and the walk back along the best path.

use lzkit_cost::sequence::{Band, SequencePrices};
use lzkit_cost::token::Token;

use super::WindowMatches;
use super::lane::{Lane, Start};
use super::matches::Match;

const UNREACHED: u64 = u64::MAX;
/// The positions between two looks at the sleeping lanes.
const ROLL_CALL: u32 = 64;

/// The last steps of the best paths to a position.
#[derive(Clone, Copy, Default)]
struct Steps {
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
        let history = bands.map(|band| band.shortest as usize + 1).max().unwrap_or(1);
        let mut after_copy = History::new(history);
        let mut after_run = History::new(history);
        let mut runs = Lane::for_each(&prices.literals);
        let mut copies: Vec<Copies> =
            self.windows.iter().zip(&prices.copies).flat_map(Copies::for_each).collect();
        // Those of `copies` that wake before the position `alarm`.
        let (mut awake, mut alarm) = (Vec::new(), 0);
        let mut steps = vec![Steps::default(); self.text_length as usize + 1];
        let last_start = self.text_length.saturating_sub(prices.shape.final_margin);

        for (end, step) in (0..).zip(&mut steps) {
            let mut least = if end == 0 { 0 } else { UNREACHED };
            if end >= alarm {
                alarm = end + ROLL_CALL;
                awake.clear();
                awake.extend((0..copies.len()).filter(|&index| copies[index].wake < alarm));
            }
            for &index in &awake {
                if let Some((price, start)) = copies[index].best(end, last_start, &after_run)
                    && price < least
                {
                    (least, step.copy_start, step.distance) =
                        (price, start.position, start.distance);
                }
            }
            after_copy.set(end, least);

            least = UNREACHED;
            for lane in &mut runs {
                let Some(position) = end.checked_sub(lane.band.shortest) else { break };
                let price = after_copy.get(position);
                if price != UNREACHED {
                    lane.admit(Start { position, price, reach: u32::MAX, distance: 0 });
                }
                if let Some((price, start)) = lane.best(end).filter(|best| best.0 < least) {
                    (least, step.run_start) = (price, start.position);
                }
            }
            after_run.set(end, least);
        }
        trace(&steps)
    }
}

/// The copies of one window and one band.
struct Copies<'a> {
    lane: Lane,
    /// From the last match that starts at or before the latest start.
    matches: &'a [Match],
    /// No copy ends before this position. Near windows and long bands sleep most of the time.
    wake: u32,
}

impl<'a> Copies<'a> {
    fn for_each((matches, bands): (&'a Vec<Match>, &Vec<Band>)) -> impl Iterator<Item = Self> {
        Lane::for_each(bands).into_iter().map(|lane| Self {
            wake: lane.band.shortest,
            lane,
            matches,
        })
    }

    /// The least price of the text up to `end` through one of these copies, and the copy's start.
    #[inline]
    fn best(&mut self, end: u32, last_start: u32, after_run: &History) -> Option<(u64, Start)> {
        if end < self.wake {
            return None;
        }
        let shortest = self.lane.band.shortest;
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
            self.lane.admit(Start { position, price, reach: found.end, distance: found.distance });
        }
        let best = self.lane.best(end);
        if best.is_none() {
            let serves = |next: &Match| next.start > position && next.end - next.start >= shortest;
            let next = self.matches.iter().position(serves).unwrap_or(self.matches.len());
            self.matches = &self.matches[next..];
            self.wake = self.matches.first().map_or(u32::MAX, |next| next.start + shortest);
        }
        best
    }
}

/// The prices of the latest positions.
struct History(Vec<u64>);

impl History {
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

fn trace(steps: &[Steps]) -> Vec<Token> {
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
