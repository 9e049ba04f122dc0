//! From RePair's pairs to a grammar in which every rule is used twice or more.

use std::iter::from_fn;

use crate::grammar::rule_of;
use crate::{FIRST_RULE, Grammar};

/// Stands for the new symbol of a rule that is inlined. Real ones are above the bytes.
const INLINED: u32 = 0;

/// Puts each rule that is used once in the place of that use. Takes linear time.
pub(super) fn inline_single_uses(pairs: &[[u32; 2]], start: &[u32]) -> Grammar {
    let mut uses = vec![0_u8; pairs.len()];
    for rule in pairs.as_flattened().iter().chain(start).copied().filter_map(rule_of) {
        uses[rule] = uses[rule].saturating_add(1);
    }
    let mut unused_symbols = FIRST_RULE..;
    let new_symbol = |uses| if uses > 1 { unused_symbols.next() } else { None }.unwrap_or(INLINED);
    let new_symbols: &[u32] = &Vec::from_iter(uses.into_iter().map(new_symbol));

    let kept = pairs.iter().zip(new_symbols).filter(|&(_, &symbol)| symbol != INLINED);
    let rules = kept.map(|(pair, _)| &pair[..]).chain([start]).map(|symbols| {
        let (mut symbols, mut pending) = (symbols.iter().copied(), Vec::new());
        from_fn(move || {
            let mut symbol = pending.pop().or_else(|| symbols.next())?;
            while let Some(rule) = rule_of(symbol) {
                if new_symbols[rule] != INLINED {
                    return Some(new_symbols[rule]);
                }
                pending.push(pairs[rule][1]);
                symbol = pairs[rule][0];
            }
            Some(symbol)
        })
    });
    Grammar::from_rules(rules).expect("a pair holds only earlier symbols")
}
