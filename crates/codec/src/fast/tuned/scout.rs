//! Running ahead of packed tokens to prefetch their sources. It is only a hint, so it may lose its
//! place at a rare token, and finds it again in the next batch.

use super::copy;
use crate::fast::section::Section;
use crate::fast::shape::{COUNTED, Shape, Table};
use crate::fast::token::Cursor;

/// The tokens in a batch, whose sources must fit the first-level cache together.
const BATCH: usize = 128;

/// What the scout needs to know of a shape.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Stride {
    mask: u32,
    width: u8,
    /// The literals and the length, less any count.
    literals: u8,
    length: u8,
    /// The number of counts, and all ones if there is any.
    counts: u8,
    count_mask: u8,
}

pub(super) struct Scout([Stride; 256]);

impl Scout {
    #[inline(always)]
    pub(super) fn new(table: &Table) -> Self {
        Self(std::array::from_fn(|row| {
            let Shape { literals, width, length } = table.shapes[row];
            let counts = u8::from(literals == COUNTED) + u8::from(length == COUNTED);
            Stride {
                mask: table.masks[row],
                width,
                literals: if literals == COUNTED { 0 } else { literals },
                length: if length == COUNTED { 1 } else { length },
                counts,
                count_mask: if counts > 0 { u8::MAX } else { 0 },
            }
        }))
    }

    /// Prefetches for the batch at `cursor`, whose output goes to `target`. Returns the batch's end.
    #[inline(always)]
    pub(super) fn prefetch<const COPY: usize>(
        &self,
        section: &Section,
        cursor: &Cursor,
        mut target: *const u8,
    ) -> usize {
        let (bits, counts) = (section.bits.room, section.counts.room);
        let (mut bit, mut count) = (cursor.bit, cursor.count);
        let heads = section.heads.room.get(cursor.head..).and_then(<[u8]>::first_chunk::<BATCH>);
        let has_room = bit / 8 + 4 * BATCH + 8 <= bits.len() && count + 2 * BATCH <= counts.len();
        if let Some(heads) = heads.filter(|_| has_room) {
            for pair in heads.as_chunks::<2>().0 {
                // SAFETY: no token takes more than 28 bits, and `has_room` allows for 32.
                let mut word = unsafe { copy::bits(bits.as_ptr(), bit) };
                for &head in pair {
                    let stride = &self.0[usize::from(head)];
                    // SAFETY: no token takes more than two counts, which `has_room` allows for.
                    let more = unsafe { *counts.get_unchecked(count) } & stride.count_mask;
                    let length = usize::from(stride.length) + usize::from(more);
                    target = target.wrapping_add(stride.literals.into());
                    copy::prefetch::<COPY>(
                        target.wrapping_sub((word as u32 & stride.mask) as usize),
                    );
                    target = target.wrapping_add(length);
                    (bit, word) = (bit + usize::from(stride.width), word >> stride.width);
                    count += usize::from(stride.counts);
                }
            }
        }
        cursor.head + BATCH
    }
}
