use std::num::NonZeroUsize;

use super::grams::Ids;
use super::pricer::Steps;
use super::{Bits, Cost, Error, Grams, Windows};

/// Windows in O(n) space whatever the alphabet, the order and their number: the paper's Lemmas 2
/// and 3.
///
/// A symbol enters a window in O(1) time, and leaves all w windows in O(w) time if their ends keep
/// their order. Takes about 24 bytes per symbol at order 0, and otherwise 40.
#[derive(Debug)]
pub struct ListWindows<'a> {
    text: &'a Grams,
    steps: Steps,
    step: usize,
    start: usize,
    grams: Lists<'a>,
    contexts: Option<Lists<'a>>,
    /// Each window's end in units, unless the start has passed that.
    ends: Vec<usize>,
    differences: Vec<i64>,
    /// The windows, which [`Windows::remove`] sorts by their ends.
    by_end: Vec<usize>,
}

impl<'a> ListWindows<'a> {
    /// Windows over units of `step` symbols, priced by `cost` at the order of `grams`.
    pub fn new(grams: &'a Grams, cost: &Cost, step: NonZeroUsize) -> Result<Self, Error> {
        Ok(Self {
            text: grams,
            steps: Steps::new(cost, grams)?,
            step: step.get(),
            start: 0,
            grams: Lists::new(&grams.grams),
            contexts: grams.contexts.as_ref().map(Lists::new),
            ends: Vec::new(),
            differences: Vec::new(),
            by_end: Vec::new(),
        })
    }

    /// The position after the last gram of a window that ends at `end`.
    #[inline]
    fn gram_end(&self, end: usize) -> usize {
        self.offset(end).saturating_sub(self.text.order)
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
        self.steps.cut_cost
    }

    fn open(&mut self, count: usize) {
        self.clear();
        for lists in self.contexts.iter_mut().chain([&mut self.grams]) {
            lists.first_slots = lists.string.first_slots();
        }
        (self.ends, self.differences) = (vec![0; count], vec![0; count]);
        self.by_end = (0..count).collect();
        self.start = 0;
    }

    fn clear(&mut self) {
        let last = self.ends.iter().max().map_or(0, |&end| self.gram_end(end));
        for position in self.offset(self.start)..last {
            self.contexts.iter_mut().chain([&mut self.grams]).for_each(|l| l.forget(position));
        }
        self.ends.fill(0);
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
        // They are nearly in order, which suits an insertion sort.
        for sorted in 1..self.by_end.len() {
            let mut place = sorted;
            while place > 0 && self.ends[self.by_end[place - 1]] > self.ends[self.by_end[place]] {
                self.by_end.swap(place - 1, place);
                place -= 1;
            }
        }
        let last = self.offset(self.start + 1).min(self.text.grams.ids.len());
        for position in self.offset(self.start)..last {
            let too_short = |&window: &usize| self.gram_end(self.ends[window]) <= position;
            let holders = &self.by_end[self.by_end.partition_point(too_short)..];
            let Self { steps, differences, .. } = self;
            self.grams.remove(position, holders, |window, count| {
                differences[window] += i64::from(steps.gram[count]);
            });
            let mut lower_context = |window: usize, count: usize| {
                differences[window] -= i64::from(steps.context[count]);
            };
            match &mut self.contexts {
                Some(contexts) => contexts.remove(position, holders, lower_context),
                None => holders.iter().for_each(|&window| {
                    let end = (self.ends[window] * self.step).min(self.text.length);
                    lower_context(window, end - position - 1);
                }),
            }
        }
        self.start += 1;
    }

    #[inline]
    fn append(&mut self, window: usize) {
        let (first, end) = (self.offset(self.start), self.end(window));
        for position in self.gram_end(end).max(first)..self.gram_end(end + 1) {
            let context = self.contexts.as_mut().map_or(position - first, |l| l.append(position));
            let gram = self.grams.append(position);
            self.differences[window] +=
                i64::from(self.steps.context[context]) - i64::from(self.steps.gram[gram]);
        }
        self.ends[window] = end + 1;
    }

    #[inline]
    fn size(&mut self, window: usize) -> Bits {
        let length = self.offset(self.end(window)) - self.offset(self.start);
        self.steps.pricer.size(length, self.differences[window])
    }
}

const NONE: u32 = u32::MAX;

/// For each id, a list of the occurrences that are the last one in some window.
///
/// An occurrence is known by its slot in a stable sort by id. So the one before it is in the slot
/// before, and the difference of two slots is a count: `slots` is the paper's R, and
/// `first_slots` its B.
#[derive(Debug)]
struct Lists<'a> {
    string: &'a Ids,
    slots: Vec<u32>,
    /// The slot of each id's first occurrence at or after the start.
    first_slots: Vec<u32>,
    heads: Vec<u32>,
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// In how many windows this is the last occurrence. The links are valid only if in any.
    windows: u32,
    previous: u32,
    next: u32,
}

impl<'a> Lists<'a> {
    fn new(string: &'a Ids) -> Self {
        Self {
            string,
            slots: string.slots().collect(),
            first_slots: string.first_slots(),
            heads: vec![NONE; string.counts.len()],
            nodes: vec![Node::default(); string.ids.len()],
        }
    }

    /// Adds `position` to a window that ends there, and returns its id's earlier count in it.
    #[inline]
    fn append(&mut self, position: usize) -> usize {
        let (id, slot) = (self.string.ids[position] as usize, self.slots[position]);
        let count = slot - self.first_slots[id];
        let (mut previous, mut next) = (NONE, self.heads[id]);
        if count > 0 {
            let before = &mut self.nodes[slot as usize - 1];
            before.windows -= 1;
            previous = if before.windows == 0 { before.previous } else { slot - 1 };
            next = before.next;
        }
        self.link(id, previous, slot);
        if self.nodes[slot as usize].windows == 0 {
            self.link(id, slot, next);
        }
        self.nodes[slot as usize].windows += 1;
        count as usize
    }

    /// Takes `position` out of `windows`: all those that hold it, by ascending end. Reports the
    /// count of its id that remains in each.
    #[inline]
    fn remove(
        &mut self,
        position: usize,
        mut windows: &[usize],
        mut report: impl FnMut(usize, usize),
    ) {
        let (id, first) = (self.string.ids[position] as usize, self.slots[position]);
        let mut slot = self.heads[id];
        while slot != NONE {
            let (node, sharing);
            node = self.nodes[slot as usize];
            (sharing, windows) = windows.split_at(node.windows as usize);
            sharing.iter().for_each(|&window| report(window, (slot - first) as usize));
            slot = node.next;
        }
        if self.heads[id] == first {
            self.nodes[first as usize].windows = 0;
            self.link(id, NONE, self.nodes[first as usize].next);
        }
        self.first_slots[id] += 1;
    }

    #[inline]
    fn link(&mut self, id: usize, left: u32, right: u32) {
        match left {
            NONE => self.heads[id] = right,
            _ => self.nodes[left as usize].next = right,
        }
        if right != NONE {
            self.nodes[right as usize].previous = left;
        }
    }

    /// Called for every position in any window, this empties the lists.
    fn forget(&mut self, position: usize) {
        self.heads[self.string.ids[position] as usize] = NONE;
        self.nodes[self.slots[position] as usize].windows = 0;
    }
}
