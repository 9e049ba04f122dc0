//! Writing the parts of a payload: groups, the directory and the checksums.

use lzkit_decode::chain::digits::Radix;
use lzkit_decode::chain::group::Record;
use lzkit_decode::chain::header::Header;
use lzkit_decode::chain::pages;

use crate::bits::BitWriter;

/// A read scans half a group, and a group costs 13 bytes: this balances the two.
pub(super) const MAX_RECORDS: usize = 16;

/// Where a group starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// In the text.
    pub(super) position: u32,
    /// In the bytes of all groups.
    pub(super) offset: u32,
}

/// Appends a group of 1 to [`MAX_RECORDS`] records, whose literals have these digits.
pub(super) fn write_group(records: &[Record], digits: &[u8], out: &mut Vec<u8>) {
    let fields = |record: &Record| [record.literals, record.length, record.source];
    let widths: [u32; 3] = std::array::from_fn(|field| {
        u32::BITS
            - records.iter().fold(0, |all, record| all | fields(record)[field]).leading_zeros()
    });
    let radix = Radix::covering(digits.iter().copied().max().unwrap_or(0));

    let mut bits = BitWriter::after(std::mem::take(out));
    bits.write(radix.largest_digit().into(), 8);
    bits.write(records.len() as u64 - 1, 4);
    widths.iter().for_each(|&width| bits.write(width.into(), 5));
    bits.write(0, 5);
    for record in records {
        for (value, width) in fields(record).into_iter().zip(widths) {
            bits.write(value.into(), width);
        }
    }
    *out = bits.finish();
    write_digits(radix, digits, out);
}

/// Appends big-endian words. The last one has only the leading bytes that its digits need.
fn write_digits(radix: Radix, digits: &[u8], out: &mut Vec<u8>) {
    let (per_word, radix) = (radix.digits_per_word(), u128::from(radix.largest_digit()) + 1);
    for digits in digits.chunks(per_word as usize) {
        let value = digits.iter().fold(0, |value, &digit| value * radix + u128::from(digit));
        let scale = radix.pow(digits.len() as u32);
        // A full word has more than 56 bits, or another digit would fit.
        let len = (scale - 1).ilog2() as usize / 8 + 1;
        let fraction = (value << (8 * len)).div_ceil(scale) as u64;
        out.extend_from_slice(&fraction.to_be_bytes()[8 - len..]);
    }
}

/// The shift that gives from a quarter to a half as many buckets as groups.
pub(super) fn bucket_shift(size: usize, groups: usize) -> u8 {
    (2 * size as u64 / groups as u64).next_power_of_two().ilog2().min(30) as u8
}

/// Appends the bucket table and the entries, of which the last ends the last group.
pub(super) fn write_directory(header: Header, entries: &[Entry], out: &mut Vec<u8>) {
    let starts = &entries[1..entries.len() - 1];
    for bucket in 0..header.bucket_entries() {
        let position = bucket << header.bucket_shift;
        let group = starts.partition_point(|entry| entry.position <= position);
        out.extend((group as u32).to_le_bytes());
    }
    for entry in entries {
        out.extend([entry.position, entry.offset].map(u32::to_le_bytes).as_flattened());
    }
}

/// Turns the content into the payload.
pub(super) fn append_checksums(header: Header, content: &mut Vec<u8>) {
    for page in 0..pages::page_count(header) {
        let checksum = pages::checksum(header, page, &content[pages::extent(header, page)]);
        content.extend(checksum.to_le_bytes());
    }
}
