use std::num::NonZeroUsize;

use super::pricer::Increments;
use super::windows::grow_by_units;
use super::{Bits, Cost, Edge, Error, Grams, Reach, Windows};

/// Windows that each count every gram: the first structure of the paper's section 4.
///
/// A symbol enters or leaves a window in O(1) time. A window takes 4 bytes for each distinct gram
/// and context, and the tables take up to 8 bytes per symbol.
#[derive(Debug)]
pub struct CounterWindows<'a> {
    grams: &'a Grams,
    increments: Increments,
    step: usize,
    start: usize,
    windows: Vec<Window>,
}

/// A window catches up with the shared start only when it is used, and then in one tight loop.
#[derive(Clone, Debug, Default)]
struct Window {
    /// The unit at which it ends, unless the start has passed that.
    end: usize,
    /// The grams at `first..next` are counted.
    first: usize,
    next: usize,
    /// The sum over its contexts less the sum over its grams, which is its entropy.
    difference: i64,
    grams: Vec<u32>,
    contexts: Vec<u32>,
}

impl<'a> CounterWindows<'a> {
    /// Windows over units of `step` symbols, priced by `cost` at the order of `grams`.
    pub fn new(grams: &'a Grams, cost: &Cost, step: NonZeroUsize) -> Result<Self, Error> {
        let increments = Increments::new(cost, grams)?;
        Ok(Self { grams, increments, step: step.get(), start: 0, windows: Vec::new() })
    }

    /// Brings the counts of `window` in line with its start and end.
    #[inline]
    fn catch_up(&mut self, window: usize) {
        let first = self.offset(self.start);
        let next = self.offset(self.end(window)).saturating_sub(self.grams.order).max(first);
        let window = &mut self.windows[window];
        window.remove_up_to(first, self.grams, &self.increments);
        window.append_up_to(next, self.grams, &self.increments);
    }
}

impl Window {
    #[inline]
    fn remove_up_to(&mut self, first: usize, grams: &Grams, increments: &Increments) {
        let leaving = self.first..first.min(self.next);
        if !leaving.is_empty() {
            self.difference +=
                count_out(&mut self.grams, &grams.grams.ids[leaving.clone()], &increments.gram);
            self.difference -= match &grams.contexts {
                Some(contexts) => {
                    count_out(&mut self.contexts, &contexts.ids[leaving], &increments.context)
                }
                None => {
                    total(&increments.context[self.next - leaving.end..self.next - leaving.start])
                }
            };
        }
        self.first = first;
        self.next = self.next.max(first);
    }

    #[inline]
    fn append_up_to(&mut self, next: usize, grams: &Grams, increments: &Increments) {
        let entering = self.next..next;
        if !entering.is_empty() {
            self.difference -=
                count_in(&mut self.grams, &grams.grams.ids[entering.clone()], &increments.gram);
            self.difference += match &grams.contexts {
                Some(contexts) => {
                    count_in(&mut self.contexts, &contexts.ids[entering], &increments.context)
                }
                None => total(&increments.context[self.next - self.first..next - self.first]),
            };
            self.next = next;
        }
    }
}

#[inline]
fn count_in(counts: &mut [u32], ids: &[u32], increments: &[i32]) -> i64 {
    let add_one = |&id: &u32| {
        let count = &mut counts[id as usize];
        *count += 1;
        i64::from(increments[*count as usize - 1])
    };
    ids.iter().map(add_one).sum()
}

#[inline]
fn count_out(counts: &mut [u32], ids: &[u32], increments: &[i32]) -> i64 {
    let remove_one = |&id: &u32| {
        let count = &mut counts[id as usize];
        *count -= 1;
        i64::from(increments[*count as usize])
    };
    ids.iter().map(remove_one).sum()
}

#[inline]
fn total(increments: &[i32]) -> i64 {
    increments.iter().map(|&increment| i64::from(increment)).sum()
}

impl Windows for CounterWindows<'_> {
    fn units(&self) -> usize {
        self.grams.length.div_ceil(self.step)
    }

    #[inline]
    fn offset(&self, unit: usize) -> usize {
        (unit * self.step).min(self.grams.length)
    }

    fn cut_cost(&self) -> Option<Bits> {
        self.increments.cut_cost
    }

    fn open(&mut self, count: usize) {
        let contexts = self.grams.contexts.as_ref().map_or(0, |contexts| contexts.counts.len());
        let (grams, contexts) = (vec![0; self.grams.distinct()], vec![0; contexts]);
        self.windows = vec![Window { grams, contexts, ..Window::default() }; count];
        self.start = 0;
    }

    fn clear(&mut self) {
        for window in &mut self.windows {
            let first = window.first;
            window.remove_up_to(window.next, self.grams, &self.increments);
            (window.first, window.next, window.end) = (first, first, 0);
        }
    }

    #[inline]
    fn start(&self) -> usize {
        self.start
    }

    #[inline]
    fn end(&self, window: usize) -> usize {
        self.windows[window].end.max(self.start)
    }

    #[inline]
    fn remove(&mut self) {
        self.start += 1;
    }

    #[inline]
    fn append(&mut self, window: usize) {
        self.windows[window].end = self.end(window) + 1;
    }

    #[inline]
    fn size(&mut self, window: usize) -> Bits {
        self.catch_up(window);
        let length = self.offset(self.end(window)) - self.offset(self.start);
        self.increments.pricer.size(length, self.windows[window].difference)
    }

    /// At order 0 with cuts at any symbol, this loop is most of the solver's time.
    #[inline]
    fn grow(&mut self, window: usize, limit: Bits, last: usize) -> Reach {
        if self.step > 1 || self.grams.order > 0 {
            return grow_by_units(self, window, limit, last);
        }
        self.windows[window].end = self.end(window).max(self.start + 1);
        let mut size = self.size(window).raw();
        let (start, window) = (self.start, &mut self.windows[window]);
        let (first_size, per_symbol) = (size, self.increments.pricer.per_symbol().raw());
        let (mut end, mut last_size, unit_log) =
            (window.end, size, self.increments.pricer.unit_log);
        let (counts, gram_increments) = (&mut window.grams[..], &self.increments.gram[..]);
        let ids = &self.grams.grams.ids[end..last];
        for (&id, &length_increment) in ids.iter().zip(&self.increments.context[end - start..]) {
            if size > limit.raw() {
                break;
            }
            let count = &mut counts[id as usize];
            let gain = i64::from(length_increment) - i64::from(gram_increments[*count as usize]);
            *count += 1;
            (last_size, size) = (size, (size + per_symbol).wrapping_add_signed(gain << unit_log));
            end += 1;
        }
        let appended = (end - window.end) as u64;
        window.difference +=
            (size.wrapping_sub(first_size + appended * per_symbol) as i64) >> unit_log;
        (window.end, window.next) = (end, end);

        let edge = |end, size| Edge { end, size: Bits::from_raw(size) };
        if size <= limit.raw() {
            return Reach { within: Some(edge(end, size)), beyond: None };
        }
        let within = (appended > 0).then(|| edge(end - 1, last_size));
        Reach { within, beyond: Some(edge(end, size)) }
    }
}
