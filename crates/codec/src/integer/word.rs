use std::num::NonZeroU32;

use lzkit_cost::model::IntegerCode;

use super::Error;
use crate::bits::{BitReader, BitWriter, OutOfBits};

/// In LZ4's code, the byte that says that another follows.
const CONTINUATION: u64 = 255;
/// In the byte-oriented code, the bit that says so.
const MORE: u64 = 0x80;

/// Appends the word for `value`, in time linear in its length.
///
/// # Errors
/// [`Error::NoWord`] if `value` is 0 or beyond the code's range. Nothing is then written.
pub fn write(out: &mut BitWriter, code: IntegerCode, value: u64) -> Result<(), Error> {
    if !(1..=code.max_value().into()).contains(&value) {
        return Err(Error::NoWord { code, value });
    }
    let mut offset = value - 1;
    match code {
        IntegerCode::Gamma => write_gamma(out, value),
        IntegerCode::Delta => {
            write_gamma(out, u64::from(value.ilog2()) + 1);
            out.write(value, value.ilog2());
        }
        IntegerCode::Golomb(divisor) => {
            out.write_unary(offset / u64::from(divisor.get()));
            write_truncated(out, offset % u64::from(divisor.get()), divisor);
        }
        IntegerCode::Truncated(range) => write_truncated(out, offset, range),
        IntegerCode::Lz4 => {
            (0..offset / CONTINUATION).for_each(|_| out.write(CONTINUATION, 8));
            out.write(offset % CONTINUATION, 8);
        }
        IntegerCode::Bytes => {
            while offset >= MORE {
                out.write(offset | MORE, 8);
                offset >>= 7;
            }
            out.write(offset, 8);
        }
        _ => return Err(Error::UnknownCode(code)),
    }
    Ok(())
}

/// Reads one word, in time linear in its length.
///
/// # Errors
/// If the stream ends first, or holds something that [`write()`] never writes.
pub fn read(input: &mut BitReader, code: IntegerCode) -> Result<u32, Error> {
    let value = match code {
        IntegerCode::Gamma => read_gamma(input)?,
        IntegerCode::Delta => match read_gamma(input)? {
            Some(width) => read_below_top_bit(input, width - 1)?,
            None => None,
        },
        IntegerCode::Golomb(divisor) => {
            let multiple = input.read_unary()?.saturating_mul(divisor.get().into());
            multiple.checked_add(read_truncated(input, divisor)? + 1)
        }
        IntegerCode::Truncated(range) => Some(read_truncated(input, range)? + 1),
        IntegerCode::Lz4 => Some(read_lz4(input)? + 1),
        IntegerCode::Bytes => read_bytes(input)?.map(|offset| offset + 1),
        _ => return Err(Error::UnknownCode(code)),
    };
    value.and_then(|value| value.try_into().ok()).ok_or(Error::BadWord(code))
}

fn write_gamma(out: &mut BitWriter, value: u64) {
    out.write_unary(value.ilog2().into());
    out.write(value, value.ilog2());
}

fn read_gamma(input: &mut BitReader) -> Result<Option<u64>, OutOfBits> {
    let top_bit = input.read_unary()?;
    read_below_top_bit(input, top_bit)
}

fn read_below_top_bit(input: &mut BitReader, top_bit: u64) -> Result<Option<u64>, OutOfBits> {
    if top_bit >= u32::BITS.into() {
        return Ok(None);
    }
    Ok(Some(1 << top_bit | input.read(top_bit as u32)?))
}

/// The width of truncated binary's short words, and how many there are.
fn short_words(range: NonZeroU32) -> (u32, u64) {
    (range.ilog2(), (2 << range.ilog2()) - u64::from(range.get()))
}

fn write_truncated(out: &mut BitWriter, offset: u64, range: NonZeroU32) {
    let (width, count) = short_words(range);
    if offset < count {
        out.write(offset, width);
    } else {
        // The lowest bit goes last, so that the reader can tell a long word by the rest.
        out.write((offset + count) >> 1, width);
        out.write(offset + count, 1);
    }
}

fn read_truncated(input: &mut BitReader, range: NonZeroU32) -> Result<u64, OutOfBits> {
    let (width, count) = short_words(range);
    let head = input.read(width)?;
    Ok(if head < count { head } else { (head << 1 | input.read(1)?) - count })
}

fn read_lz4(input: &mut BitReader) -> Result<u64, OutOfBits> {
    let mut offset = 0;
    loop {
        let byte = input.read(8)?;
        offset += byte;
        if byte != CONTINUATION {
            return Ok(offset);
        }
    }
}

fn read_bytes(input: &mut BitReader) -> Result<Option<u64>, OutOfBits> {
    let mut offset = 0;
    for shift in (0..u32::BITS).step_by(7) {
        let byte = input.read(8)?;
        offset |= (byte % MORE) << shift;
        if byte < MORE {
            // A last byte of 0 would give a number a second, longer word.
            return Ok((byte > 0 || shift == 0).then_some(offset));
        }
    }
    Ok(None)
}
