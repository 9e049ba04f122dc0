//! How often move-to-front writes each rank, and how one more byte changes that.

use std::ops::Range;

use super::rows::{Rows, Side};

/// The paper's F_w.
pub(super) type Ranks = [u32; 256];

/// Runs move-to-front over the transform of `bytes`. The list starts in ascending order.
pub(super) fn recount(rows: &mut Rows, bytes: Range<usize>) -> Ranks {
    // Only the first letter of each run changes the list. Finding those first takes no branches.
    let (mut heads, mut runs, mut last) = (vec![0; bytes.len()], 0, 0);
    rows.for_each_letter(bytes.clone(), |letter| {
        heads[runs] = letter;
        runs += usize::from(std::mem::replace(&mut last, letter) != letter);
    });
    // Keeping each letter's place, in place of the list, lets the processor move all of them at once.
    let (mut ranks, mut places) = ([0; 256], std::array::from_fn::<u8, 256, _>(|byte| byte as u8));
    ranks[0] = (bytes.len() - runs) as u32;
    for &letter in &heads[..runs] {
        let rank = places[usize::from(letter)];
        ranks[usize::from(rank)] += 1;
        for place in &mut places {
            *place = if *place == rank { 0 } else { *place + u8::from(*place < rank) };
        }
    }
    ranks
}

/// The space in which changes are worked out.
#[derive(Debug, Default)]
pub(super) struct Editor {
    before: Side,
    after: Side,
}

impl Editor {
    /// Adds `sign` times the change that `byte` makes when it joins the active ones.
    pub(super) fn apply(
        &mut self,
        rows: &Rows,
        byte: usize,
        limit: usize,
        sign: i32,
        ranks: &mut Ranks,
    ) {
        let Self { before, after } = self;
        let mut add = |rank: usize, count: i32| {
            ranks[rank] = ranks[rank].wrapping_add_signed(sign * count);
        };
        rows.find_side::<false>(byte, limit, before);
        if !before.is_closed {
            let unmoved: Vec<u8> =
                (0..rows.letter(byte)).filter(|l| !before.letters.contains(l)).collect();
            before.letters.extend(unmoved);
        }
        // These are the letters ahead of the new one in the list. With none, the list stays as it is.
        let ahead = &before.letters;
        add(ahead.len(), 1);
        if ahead.is_empty() {
            return;
        }
        // The new letter overtakes them, which raises the rank of the next use of each by one.
        rows.find_side::<true>(byte, limit, after);
        let mut places = [None; 256];
        (0..=u8::MAX)
            .zip(ahead)
            .for_each(|(place, &letter)| places[usize::from(letter)] = Some(place));
        let (mut is_used, mut used) = ([0u8; 256], 0);
        for (earlier, &letter) in after.letters.iter().enumerate() {
            let Some(place) = places[usize::from(letter)].map(usize::from) else { continue };
            let counted_twice =
                is_used[..place].iter().fold(0u8, |sum, &one| sum.wrapping_add(one));
            let rank = place + earlier - usize::from(counted_twice);
            add(rank, -1);
            add(rank + 1, 1);
            (is_used[place], used) = (1, used + 1);
        }
        if after.is_closed {
            add(ahead.len() + after.letters.len() - used, -1);
            add(after.letters.len(), 1);
        }
    }
}
