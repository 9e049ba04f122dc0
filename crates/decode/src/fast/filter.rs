//! Reversible filters, and the list of regions that a payload may start with.
//!
//! Tokens make the filtered bytes, and later matches copy those. So regions are restored after the
//! last section, the latest first, since that is the likeliest still to be in a near cache.

#![forbid(unsafe_code)]

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::{Error, field};
use crate::memory;

/// The first byte of a list of regions, in place of a section's layout.
pub const REGIONS: u8 = 5;

/// The most bytes in a transposed region, which a decoder needs a copy of.
pub const MAX_TRANSPOSED: usize = 1 << 20;

/// A reversible change that makes some kind of data compress better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// Makes the targets of x86 calls and of x86-64 addresses absolute.
    X86,
    /// Makes the targets of ARM64 calls and page addresses absolute.
    Arm64,
    /// Subtracts from each byte the one that is this stride before it, from 1 to 255.
    Delta(u8),
    /// Gathers the bytes of records of this size, from 1 to 255, by their place in the record. Each
    /// such *plane* is then replaced by its differences, up to three times.
    Transpose(u8),
}

impl Filter {
    /// Its byte in a list of regions.
    #[doc(hidden)]
    pub fn kind(self) -> u8 {
        match self {
            Self::X86 => 1,
            Self::Arm64 => 2,
            Self::Delta(_) => 3,
            Self::Transpose(_) => 4,
        }
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::X86 => write!(out, "x86"),
            Self::Arm64 => write!(out, "arm64"),
            Self::Delta(stride) => write!(out, "delta:{stride}"),
            Self::Transpose(stride) => write!(out, "transpose:{stride}"),
        }
    }
}

/// A filtered part of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region {
    /// Where it lies in the block.
    pub range: Range<usize>,
    /// Any stride is at least 1.
    pub filter: Filter,
    /// Two bits for each plane.
    orders: [u8; 64],
}

impl Region {
    /// A region in which no plane is replaced by its differences.
    pub fn new(range: Range<usize>, filter: Filter) -> Self {
        Self { range, filter, orders: [0; _] }
    }

    /// How many times a plane was replaced by its differences.
    #[inline(always)]
    pub fn order(&self, plane: usize) -> u8 {
        self.orders[plane / 4] >> (plane % 4 * 2) & 3
    }

    /// Raises the order of a plane from 0 to at most 3.
    pub fn set_order(&mut self, plane: usize, order: u8) {
        self.orders[plane / 4] |= order << (plane % 4 * 2);
    }

    /// The orders as they are stored.
    pub fn orders(&self) -> &[u8] {
        let planes = if let Filter::Transpose(stride) = self.filter { stride } else { 0 };
        &self.orders[..usize::from(planes).div_ceil(4)]
    }
}

/// The regions of a block, from the last to the first.
#[derive(Clone, Copy)]
pub struct Regions<'a> {
    list: &'a [u8],
    /// Where the region that was read last starts.
    end: usize,
}

impl<'a> Regions<'a> {
    /// Takes the list off the payload of a block of `size` bytes, if it has one.
    #[inline(always)]
    pub fn split_off(payload: &mut &'a [u8], size: usize) -> Result<Self, Error> {
        let mut list: &[u8] = &[];
        if let [REGIONS, rest @ ..] = *payload {
            *payload = rest;
            let len = field::read_size(payload, rest.len())?;
            list = payload.split_off(..len).ok_or(Error::Truncated)?;
        }
        Ok(Self { list, end: size })
    }

    fn read(&mut self) -> Result<Region, Error> {
        let list = &mut self.list;
        let end = self.end - field::read_length(list, self.end)?;
        let size = field::read_size(list, end)?;
        let filter = match field::read_byte(list)? {
            1 => Filter::X86,
            2 => Filter::Arm64,
            3 => Filter::Delta(field::read_byte(list)?),
            4 if size <= MAX_TRANSPOSED => Filter::Transpose(field::read_byte(list)?),
            _ => return Err(Error::Filter),
        };
        if matches!(filter, Filter::Delta(0) | Filter::Transpose(0)) {
            return Err(Error::Filter);
        }
        self.end = end - size;
        let mut region = Region::new(self.end..end, filter);
        let orders = list.split_off(..region.orders().len()).ok_or(Error::Truncated)?;
        region.orders[..orders.len()].copy_from_slice(orders);
        Ok(region)
    }
}

impl Iterator for Regions<'_> {
    type Item = Result<Region, Error>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        (!self.list.is_empty()).then(|| self.read().inspect_err(|_| self.list = &[]))
    }
}

/// The room that restoring `region` needs, from `buffer`.
#[inline(always)]
pub(super) fn room<'a>(region: &Region, buffer: &'a mut Vec<u8>) -> Result<&'a mut [u8], Error> {
    if matches!(region.filter, Filter::Transpose(_)) && buffer.len() < region.range.len() {
        *buffer = memory::zeroed(region.range.len().next_power_of_two())?;
    }
    Ok(buffer)
}

/// Restores a region of `block`, as the specification does.
pub(super) fn restore_plain(region: &Region, block: &mut [u8], copy: &mut [u8]) {
    let (start, bytes) = (region.range.start, &mut block[region.range.clone()]);
    match region.filter {
        Filter::X86 => move_x86_targets::<false>(bytes, start),
        Filter::Arm64 => move_arm64_targets::<false>(bytes, start),
        Filter::Delta(stride) => add_differences(bytes, stride.into(), 0),
        Filter::Transpose(stride) => {
            let (stride, copy) = (usize::from(stride), &mut copy[..bytes.len()]);
            let records = bytes.len() / stride;
            copy.copy_from_slice(bytes);
            for plane in 0..stride {
                let values = &mut copy[plane * records..][..records];
                (0..region.order(plane)).for_each(|_| add_differences(values, 1, 0));
                (0..records).for_each(|record| bytes[record * stride + plane] = values[record]);
            }
        }
    }
}

/// Adds to each byte from `first` on the one that is `stride` before it, if there is one.
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) fn add_differences(bytes: &mut [u8], stride: usize, first: usize) {
    for at in first.max(stride)..bytes.len() {
        bytes[at] = bytes[at].wrapping_add(bytes[at - stride]);
    }
}

/// Whether four bytes of relative address follow `byte`: it is a call, or it names the instruction
/// pointer as the base of a load, a store or an address.
#[inline(always)]
pub fn precedes_x86_target(before: u8, byte: u8) -> bool {
    (byte == 0xE8) | (byte & 0xC7 == 0x05) & ((before | 2 == 0x8B) | (before == 0x8D))
}

/// Converts an address that ends at `position` of the block, if it is within 16 MiB. The
/// result is within 16 MiB too, so that the other way converts the same ones.
#[inline(always)]
pub fn move_x86_target<const TO_ABSOLUTE: bool>(field: &mut [u8; 4], position: usize) {
    let (old, position) = (*field, position as u32);
    // With its high bytes first, an absolute address lengthens the matches of its instruction.
    let word = if TO_ABSOLUTE { u32::from_le_bytes(old) } else { u32::from_be_bytes(old) };
    let moved = if TO_ABSOLUTE { word.wrapping_add(position) } else { word.wrapping_sub(position) };
    let is_near = word.wrapping_add(1 << 24) < 1 << 25;
    let word = core::hint::select_unpredictable(is_near, ((moved << 7) as i32 >> 7) as u32, word);
    *field = if TO_ABSOLUTE { word.to_be_bytes() } else { word.to_le_bytes() };
}

/// Applies or undoes [`Filter::X86`] on a region that starts at `start`.
#[inline(always)]
pub fn move_x86_targets<const TO_ABSOLUTE: bool>(bytes: &mut [u8], start: usize) {
    let (mut at, mut before) = (0, 0);
    while let Some([byte, field @ ..]) = bytes.get_mut(at..).and_then(<[u8]>::first_chunk_mut::<5>)
    {
        (at, before) = if precedes_x86_target(before, *byte) {
            move_x86_target::<TO_ABSOLUTE>(field, start + at + 5);
            (at + 5, 0)
        } else {
            (at + 1, *byte)
        };
    }
}

/// Applies or undoes [`Filter::Arm64`] on a region that starts at `start`. It compiles to vectors.
#[inline(always)]
pub fn move_arm64_targets<const TO_ABSOLUTE: bool>(bytes: &mut [u8], start: usize) {
    let signed = |value: u32| if TO_ABSOLUTE { value } else { value.wrapping_neg() };
    let mut position = start as u32;
    for bytes in bytes.as_chunks_mut::<4>().0 {
        let word = u32::from_le_bytes(*bytes);
        // BL has 26 bits of words.
        let call = word & 0xFC00_0000 | word.wrapping_add(signed(position >> 2)) & 0x03FF_FFFF;
        // ADRP has 21 bits of pages, of which the lowest two stand apart.
        let page = (word >> 29 & 3 | word >> 3 & 0x1F_FFFC).wrapping_add(signed(position >> 12));
        let address = word & 0x9F00_001F | (page & 3) << 29 | (page & 0x1F_FFFC) << 3;
        let word = if word >> 26 == 0x25 { call } else { word };
        *bytes = (if word & 0x9F00_0000 == 0x9000_0000 { address } else { word }).to_le_bytes();
        position += 4;
    }
}
