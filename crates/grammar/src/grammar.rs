//! A grammar that derives one text, and random access to that text.

use std::ops::Range;

use crate::{Error, MAX_TEXT_LEN};

/// The symbol of rule 0. Lower symbols are bytes, and rule r has the symbol `FIRST_RULE + r`.
pub const FIRST_RULE: u32 = 256;

/// A list of rules, each a sequence of bytes and earlier rules. The last one, the start rule,
/// derives the text.
///
/// It takes 8 bytes for each symbol on a right-hand side, and 8 for each rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grammar {
    /// All right-hand sides, end to end.
    symbols: Vec<u32>,
    /// For each of `symbols`, where its text ends within that of its rule.
    text_ends: Vec<u32>,
    /// Where each rule starts in `symbols`, and then where the last one ends. There is a start rule.
    rule_starts: Vec<usize>,
}

impl Grammar {
    /// The grammar with these right-hand sides. No rules at all derive the empty text.
    ///
    /// # Errors
    /// If a rule uses a symbol that is not yet defined, is empty without being the last, or derives
    /// more than [`MAX_TEXT_LEN`] bytes.
    pub fn from_rules(
        rules: impl IntoIterator<Item = impl IntoIterator<Item = u32>>,
    ) -> Result<Self, Error> {
        let mut grammar = Self { symbols: Vec::new(), text_ends: Vec::new(), rule_starts: vec![0] };
        for (rule, symbols) in rules.into_iter().enumerate() {
            if rule > 0 && grammar.slots(rule - 1).is_empty() {
                return Err(Error::EmptyRule(rule - 1));
            }
            let mut text_end = 0;
            for symbol in symbols {
                text_end += match rule_of(symbol) {
                    None => 1,
                    Some(used) if used < rule => grammar.derived_len(used),
                    Some(_) => return Err(Error::UndefinedSymbol { rule, symbol }),
                };
                if text_end > MAX_TEXT_LEN {
                    return Err(Error::TooLong);
                }
                grammar.symbols.push(symbol);
                grammar.text_ends.push(text_end as u32);
            }
            grammar.rule_starts.push(grammar.symbols.len());
        }
        if grammar.rule_starts.len() == 1 {
            grammar.rule_starts.push(0);
        }
        Ok(grammar)
    }

    /// The right-hand sides in order, the start rule's last.
    pub fn rules(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.rule_starts.windows(2).map(|ends| &self.symbols[ends[0]..ends[1]])
    }

    /// The number of rules beside the start rule, which is also the start rule's own number.
    pub fn rule_count(&self) -> usize {
        self.rule_starts.len() - 2
    }

    /// The symbols on all right-hand sides, the start rule's too.
    pub fn size(&self) -> usize {
        self.symbols.len()
    }

    /// The length of the text.
    pub fn text_len(&self) -> usize {
        self.derived_len(self.rule_count())
    }

    /// The most rules on a path from the start rule to a byte, the start rule included: 0 for the
    /// empty text. Takes time linear in the [`size`](Self::size).
    pub fn height(&self) -> usize {
        let mut heights = Vec::with_capacity(self.rules().len());
        for symbols in self.rules() {
            let through = |&symbol: &u32| 1 + rule_of(symbol).map_or(0, |rule| heights[rule]);
            heights.push(symbols.iter().map(through).max().unwrap_or(0));
        }
        heights[self.rule_count()]
    }

    /// The byte at `position` of the text, by one binary search in each of at most
    /// [`height`](Self::height) rules. `None` beyond the end.
    pub fn byte_at(&self, position: usize) -> Option<u8> {
        let (mut rule, mut offset) = (self.rule_count(), u32::try_from(position).ok()?);
        loop {
            let ends = &self.text_ends[self.slots(rule)];
            let index = ends.partition_point(|&end| end <= offset);
            let &symbol = self.symbols[self.slots(rule)].get(index)?;
            let Some(used) = rule_of(symbol) else { return Some(symbol as u8) };
            (rule, offset) = (used, offset - ends[..index].last().unwrap_or(&0));
        }
    }

    /// The whole text, in time linear in its length and the grammar's size.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the text cannot be allocated.
    pub fn expand(&self) -> Result<Vec<u8>, Error> {
        let mut text = Vec::new();
        text.try_reserve_exact(self.text_len()).map_err(|_| Error::OutOfMemory(self.text_len()))?;
        // A rule is walked once, and copied from that place afterwards.
        let mut first_uses = vec![None; self.rule_count()];
        let mut path = vec![self.slots(self.rule_count())];
        while let Some(slots) = path.last_mut() {
            let Some(symbol) = slots.next().map(|slot| self.symbols[slot]) else {
                path.pop();
                continue;
            };
            match rule_of(symbol).map(|rule| (rule, first_uses[rule])) {
                None => text.push(symbol as u8),
                Some((rule, Some(start))) => {
                    text.extend_from_within(start..start + self.derived_len(rule));
                }
                Some((rule, None)) => {
                    first_uses[rule] = Some(text.len());
                    path.push(self.slots(rule));
                }
            }
        }
        Ok(text)
    }

    /// Where a rule lies in `symbols` and `text_ends`.
    fn slots(&self, rule: usize) -> Range<usize> {
        self.rule_starts[rule]..self.rule_starts[rule + 1]
    }

    fn derived_len(&self, rule: usize) -> usize {
        self.text_ends[self.slots(rule)].last().map_or(0, |&end| end as usize)
    }
}

/// The number of a symbol's rule, or `None` for a byte.
pub(crate) fn rule_of(symbol: u32) -> Option<usize> {
    symbol.checked_sub(FIRST_RULE).map(|rule| rule as usize)
}
