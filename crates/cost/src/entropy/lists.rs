use std::num::NonZeroUsize;

use super::grams::Ids;
use super::pricer::Increments;
use super::windows::grow_by_units;
use super::{Bits, Cost, Edge, Error, Grams, Reach, Windows};

/// Windows in O(n) space whatever the alphabet, the order and their number: the paper's Lemmas 2
/// and 3.
///
/// A symbol enters a window in O(1) time, and leaves all w windows in O(w) amortised time if their
/// ends keep their order. Takes about 20 bytes per symbol at order 0, and otherwise 32.
#[derive(Debug)]
pub struct ListWindows<'a> {
    text: &'a Grams,
    increments: Increments,
    step: usize,
    start: usize,
    grams: Occurrences<'a>,
    contexts: Option<Occurrences<'a>>,
    /// Each window's end in units, unless the start has passed that.
    ends: Vec<usize>,
    /// The position after each window's last gram.
    gram_ends: Vec<u32>,
    /// For each window, the sum over its contexts less the sum over its grams, which is its entropy.
    differences: Vec<i64>,
}

impl<'a> ListWindows<'a> {
    /// Windows over units of `step` symbols, priced by `cost` at the order of `grams`.
    pub fn new(grams: &'a Grams, cost: &Cost, step: NonZeroUsize) -> Result<Self, Error> {
        Ok(Self {
            text: grams,
            increments: Increments::new(cost, grams)?,
            step: step.get(),
            start: 0,
            grams: Occurrences::new(&grams.grams),
            contexts: grams.contexts.as_ref().map(Occurrences::new),
            ends: Vec::new(),
            gram_ends: Vec::new(),
            differences: Vec::new(),
        })
    }

    /// The position after the last gram of a window that ends at `end`.
    #[inline]
    fn gram_end(&self, end: usize) -> usize {
        self.offset(end).saturating_sub(self.text.order)
    }

    fn set_end(&mut self, window: usize, end: usize) {
        (self.ends[window], self.gram_ends[window]) = (end, self.gram_end(end) as u32);
    }

    /// What the gram at `position` adds to the window from the symbol `first` up to it.
    #[inline]
    fn gain(&self, first: usize, position: usize) -> i64 {
        let context = self.contexts.as_ref().map_or(position - first, |it| it.earlier(position));
        i64::from(self.increments.context[context])
            - i64::from(self.increments.gram[self.grams.earlier(position)])
    }
}

impl Windows for ListWindows<'_> {
    fn units(&self) -> usize {
        self.text.length.div_ceil(self.step)
    }

    #[inline]
    fn offset(&self, unit: usize) -> usize {
        (unit * self.step).min(self.text.length)
    }

    fn cut_cost(&self) -> Option<Bits> {
        self.increments.cut_cost
    }

    fn open(&mut self, count: usize) {
        self.contexts.iter_mut().chain([&mut self.grams]).for_each(|it| it.open(count));
        (self.ends, self.gram_ends) = (vec![0; count], vec![0; count]);
        (self.differences, self.start) = (vec![0; count], 0);
    }

    fn clear(&mut self) {
        self.ends.fill(0);
        self.gram_ends.fill(0);
        self.differences.fill(0);
    }

    #[inline]
    fn start(&self) -> usize {
        self.start
    }

    #[inline]
    fn end(&self, window: usize) -> usize {
        self.ends[window].max(self.start)
    }

    fn remove(&mut self) {
        let last = self.offset(self.start + 1).min(self.text.grams.ids.len());
        for position in self.offset(self.start)..last {
            let Self { increments, gram_ends, differences, .. } = self;
            self.grams
                .remove(position, gram_ends, differences, |count| increments.gram[count].into());
            let lower_context = |count: usize| -i64::from(increments.context[count]);
            if let Some(contexts) = &mut self.contexts {
                contexts.remove(position, gram_ends, differences, lower_context);
                continue;
            }
            for (&end, difference) in gram_ends.iter().zip(differences) {
                *difference += (end as usize).checked_sub(position + 1).map_or(0, lower_context);
            }
        }
        self.start += 1;
    }

    #[inline]
    fn append(&mut self, window: usize) {
        let (first, end) = (self.offset(self.start), self.end(window));
        for position in self.gram_end(end).max(first)..self.gram_end(end + 1) {
            self.differences[window] += self.gain(first, position);
        }
        self.set_end(window, end + 1);
    }

    #[inline]
    fn size(&mut self, window: usize) -> Bits {
        let length = self.offset(self.end(window)) - self.offset(self.start);
        self.increments.pricer.size(length, self.differences[window])
    }

    /// With cuts at any symbol, this loop is half of the solver's time.
    #[inline]
    fn grow(&mut self, window: usize, limit: Bits, last: usize) -> Reach {
        let (start, order, mut end) = (self.start, self.text.order, self.end(window));
        if self.step > 1 || end <= start + order {
            return grow_by_units(self, window, limit, last);
        }
        let (mut difference, mut within) = (self.differences[window], None);
        let beyond = loop {
            let edge = Edge { end, size: self.increments.pricer.size(end - start, difference) };
            if edge.size > limit {
                break Some(edge);
            }
            within = Some(edge);
            if end >= last {
                break None;
            }
            difference += self.gain(start, end - order);
            end += 1;
        };
        self.differences[window] = difference;
        self.set_end(window, end);
        Reach { within, beyond }
    }
}

/// Marks an id that has no row of `end_slots`.
const RARE: u32 = u32::MAX;

/// For each id, the list of its occurrences.
///
/// An occurrence is known by its slot in a stable sort by id, so the difference of two slots is a
/// count: `slots` is the paper's R, and `first_slots` its B. The paper also links the occurrences
/// that are the last in some window, which costs a cache miss at every move of every window. Here a
/// window that grows changes nothing, and its last occurrence is looked for only when the id leaves.
#[derive(Debug)]
struct Occurrences<'a> {
    string: &'a Ids,
    slots: Vec<u32>,
    /// The position in each slot.
    positions: Vec<u32>,
    /// The slot of each id's first occurrence at or after the start.
    first_slots: Vec<u32>,
    /// The slot after each id's last occurrence, and where its row of `end_slots` starts.
    lists: Vec<(u32, u32)>,
    /// A row for each id that has more occurrences than there are windows: the slot at which each
    /// window ended when the id last left. The search resumes there. Other ids' lists are scanned.
    end_slots: Vec<u32>,
}

impl<'a> Occurrences<'a> {
    fn new(string: &'a Ids) -> Self {
        let (slots, mut positions) = (Vec::from_iter(string.slots()), vec![0; string.ids.len()]);
        (0..).zip(&slots).for_each(|(position, &slot)| positions[slot as usize] = position);
        let (first_slots, lists, end_slots) = (string.first_slots(), Vec::new(), Vec::new());
        Self { string, slots, positions, first_slots, lists, end_slots }
    }

    fn open(&mut self, windows: usize) {
        self.first_slots = self.string.first_slots();
        let mut entries = 0;
        let list = |(&first, &count): (&u32, &u32)| {
            let row = if count as usize > windows { entries as u32 } else { RARE };
            entries += if row == RARE { 0 } else { windows };
            (first + count, row)
        };
        self.lists = self.first_slots.iter().zip(&self.string.counts).map(list).collect();
        self.end_slots = vec![0; entries];
    }

    /// How often the id at `position` occurs from the start up to there.
    #[inline]
    fn earlier(&self, position: usize) -> usize {
        (self.slots[position] - self.first_slots[self.string.ids[position] as usize]) as usize
    }

    /// Moves the start past `position`. Each window that held it gains the `change` for the count of
    /// its id that remains in the window.
    #[inline]
    fn remove(
        &mut self,
        position: usize,
        window_ends: &[u32],
        differences: &mut [i64],
        change: impl Fn(usize) -> i64,
    ) {
        let id = self.string.ids[position] as usize;
        self.first_slots[id] += 1;
        let (first, (list_end, row)) = (self.first_slots[id], self.lists[id]);
        let later = &self.positions[first as usize..list_end as usize];
        // The last count found, which holds for all ends in `same`, and its change.
        let (mut count, mut same, mut gain) = (0, 0..0, 0);
        for (window, (&end, difference)) in window_ends.iter().zip(differences).enumerate() {
            if !same.contains(&end) {
                if end as usize <= position {
                    continue;
                }
                let end_slot = (row != RARE).then(|| &mut self.end_slots[row as usize + window]);
                count = end_slot.as_ref().map_or(count, |slot| slot.saturating_sub(first) as usize);
                count += later[count..].iter().take_while(|&&other| other < end).count();
                count -= later[..count].iter().rev().take_while(|&&other| other >= end).count();
                if let Some(slot) = end_slot {
                    *slot = first + count as u32;
                }
                let last_held = later[..count].last().map_or(position as u32, |&last| last);
                same = last_held + 1..later.get(count).map_or(u32::MAX, |&next| next + 1);
                gain = change(count);
            }
            *difference += gain;
        }
    }
}
