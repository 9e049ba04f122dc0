//! The loop over packed tokens: two fixed moves each, and no branch that depends on a length.

use std::hint::select_unpredictable;

use super::copy::{self, vector};
use crate::fast::Error;
use crate::fast::plain::Output;
use crate::fast::section::Section;
use crate::fast::shape::Table;
use crate::fast::token::Cursor;

/// The tokens between two checks of the buffers' ends.
const GROUP: usize = 4;

/// Decodes a section. It is correct if no quick shape has more than `LITERALS` literals or a length
/// over `COPY`, and it panics otherwise.
#[inline(always)]
pub(super) fn decode<const LITERALS: usize, const COPY: usize>(
    section: &Section,
    table: &Table,
    block: &mut [u8],
) -> Result<(), Error> {
    assert!(usize::from(table.moves.literals) <= LITERALS && usize::from(table.moves.copy) <= COPY);
    let (mut cursor, mut output) = (Cursor::default(), Output::new(section, block));
    let heads = section.heads.bytes();
    // A group that starts below these limits stays within each buffer. A counted shape stops the
    // group, but only after its first move.
    let limits = Limits {
        head: heads.len().saturating_sub(GROUP - 1),
        bit: 8 * section.bits.room.len().saturating_sub(4 * GROUP),
        literal: output.literals.room.len().saturating_sub(GROUP * LITERALS),
        position: output.bytes.len().saturating_sub(GROUP * (LITERALS + COPY) + 1),
    };
    loop {
        // SAFETY: the table and the limits are as checked and made above.
        unsafe {
            quick_tokens::<LITERALS, COPY>(section, table, &limits, &mut cursor, &mut output)
        };
        let Some(&head) = heads.get(cursor.head) else { break };
        copy::apply(&mut output, cursor.packed(section, table, head)?)?;
    }
    cursor.finish(section)?;
    output.finish()
}

struct Limits {
    head: usize,
    bit: usize,
    literal: usize,
    position: usize,
}

/// Runs up to the first token that is counted, overlaps its source, is malformed or is near a limit.
///
/// # Safety
///
/// The table's quick shapes must fit the two moves, and `limits` must leave room for a group.
#[inline(always)]
unsafe fn quick_tokens<const LITERALS: usize, const COPY: usize>(
    section: &Section,
    table: &Table,
    limits: &Limits,
    cursor: &mut Cursor,
    output: &mut Output,
) {
    let (base, literals) = (output.bytes.as_mut_ptr(), output.literals.room.as_ptr());
    let (heads, bits) = (section.heads.room.as_ptr(), section.bits.room.as_ptr());
    let (mut head, mut bit, mut distance) = (cursor.head, cursor.bit, cursor.repeats.0[0]);
    let (mut position, mut literal) = (output.position, output.literal);
    'groups: while head < limits.head
        && position < limits.position
        && literal < limits.literal
        && bit < limits.bit
    {
        let mut word = 0;
        for index in 0..GROUP {
            // SAFETY: the limits leave room for the group's heads, for two loads of bits 56 bits
            // apart, and for its moves. A source starts within the block and before its target.
            unsafe {
                if index % 2 == 0 {
                    word = copy::bits(bits, bit);
                }
                let row = usize::from(*heads.add(head + index));
                let (shape, length) = (&table.shapes[row], table.quick_lengths[row]);
                let field = word as u32 & table.masks[row];
                distance = select_unpredictable(field == 0, distance, field);
                vector::<LITERALS>(literals.add(literal), base.add(position));
                let copy_at = position + usize::from(shape.literals);
                let (source, too_far) = copy_at.overflowing_sub(distance as usize);
                if distance < length || too_far {
                    head += index;
                    break 'groups;
                }
                vector::<COPY>(base.add(source), base.add(copy_at));
                position = copy_at + length as usize;
                literal += usize::from(shape.literals);
                bit += usize::from(shape.width);
                word >>= shape.width;
            }
        }
        head += GROUP;
    }
    // If the token that stopped the group has changed the distance, it will do so again.
    (cursor.head, cursor.bit, cursor.repeats.0[0]) = (head, bit, distance);
    (output.position, output.literal) = (position, literal);
}
