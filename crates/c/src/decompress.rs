//! Decoding whole archives and streams.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use lzkit_decode::{Archive, StreamDecoder};

use crate::arguments::{Bytes, cleared, misuse, readable, required, writable};
use crate::dictionary::Dictionary;
use crate::options::{self, LZKIT_MAX_MEMORY, LZKIT_MAX_OUTPUT, OptionId};
use crate::status::{Result, Status, guard};

/// The options for decoding, and buffers that serve one archive after another.
#[derive(Default)]
pub struct Decompressor {
    pub(crate) settings: Settings,
    whole: lzkit_decode::Decompressor,
    stream: StreamDecoder,
    is_streaming: bool,
}

#[derive(Clone)]
pub(crate) struct Settings {
    pub(crate) dictionary: Option<lzkit_decode::Dictionary>,
    pub(crate) max_output: u64,
    pub(crate) max_memory: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { dictionary: None, max_output: u64::MAX, max_memory: u64::MAX }
    }
}

fn change(
    decompressor: Option<&mut Decompressor>,
    edit: impl FnOnce(&mut Settings) -> Result,
) -> Status {
    guard(|| {
        let this = required("decompressor", decompressor)?;
        if this.is_streaming {
            return Err(misuse("options cannot change within a stream: end it first"));
        }
        edit(&mut this.settings)?;
        let Settings { ref dictionary, max_output, max_memory } = this.settings;
        let whole = lzkit_decode::Decompressor::new().max_output(max_output);
        this.whole = dictionary.iter().fold(whole, lzkit_decode::Decompressor::dictionary);
        let stream = StreamDecoder::new().max_output(max_output).memory(max_memory);
        this.stream = dictionary.iter().fold(stream, StreamDecoder::dictionary);
        Ok(())
    })
}

/// Makes a decompressor with no limits and no dictionary.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_decompressor_new(
    decompressor: Option<&mut MaybeUninit<Option<Box<Decompressor>>>>,
) -> Status {
    guard(|| cleared("decompressor", decompressor).map(|place| *place = Some(Box::default())))
}

/// Sets LZKIT_MAX_OUTPUT or LZKIT_MAX_MEMORY. Nothing can be set within a stream.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_decompressor_set(
    decompressor: Option<&mut Decompressor>,
    option: OptionId,
    value: u64,
) -> Status {
    change(decompressor, |settings| {
        match option {
            LZKIT_MAX_OUTPUT => settings.max_output = value,
            LZKIT_MAX_MEMORY => settings.max_memory = value,
            _ => return Err(options::unknown("decompressor", option)),
        }
        Ok(())
    })
}

/// Sets the dictionary for archives that name one. NULL takes it away.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_decompressor_set_dictionary(
    decompressor: Option<&mut Decompressor>,
    dictionary: Option<&Dictionary>,
) -> Status {
    change(decompressor, |settings| {
        settings.dictionary = dictionary.map(Dictionary::decoding).cloned();
        Ok(())
    })
}

/// Frees a decompressor.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_decompressor_free(decompressor: Option<Box<Decompressor>>) {
    drop(decompressor);
}

/// Tells the length of the original, from the index alone. A small archive can be valid and huge,
/// so compare this with a limit of your own before you allocate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_decoded_size(
    input: *const c_void,
    input_size: usize,
    size: Option<&mut MaybeUninit<u64>>,
) -> Status {
    guard(|| {
        let size = cleared("size", size)?;
        // SAFETY: as the header demands.
        let input = unsafe { readable("input", input.cast(), input_size)? };
        *size = Archive::new(crate::archive::Source::Memory(input))?.len();
        Ok(())
    })
}

/// Decodes a whole archive, or several joined end to end, on the calling thread. `out` may be exactly
/// as long as the original, and any more of it is left alone.
///
/// `decompressor` may be NULL. With one, it allocates nothing once the buffers have grown to fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_decompress(
    decompressor: Option<&mut Decompressor>,
    input: *const c_void,
    input_size: usize,
    out: *mut c_void,
    capacity: usize,
    out_size: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let out_size = cleared("out_size", out_size)?;
        // SAFETY: as the header demands.
        let input = unsafe { readable("input", input.cast(), input_size)? };
        // SAFETY: as above.
        let out = unsafe { writable(out, capacity, input)? };
        *out_size = match decompressor {
            Some(this) => this.whole.decompress_into(input, out)?,
            None => lzkit_decode::decompress_into(input, out)?,
        };
        Ok(())
    })
}

/// Takes bytes off the front of `input` until a block is whole, and lends that block, checked and
/// decoded, as `output`. If `input` runs out first, `output` is empty. Call it until `input` is empty.
///
/// `output` lasts until the next call with this decompressor. A stream holds one block and its
/// payload, but all the output of an archive that was written with LZKIT_LONG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_decompress_stream(
    decompressor: Option<&mut Decompressor>,
    input: Option<&mut Bytes>,
    output: Option<&mut MaybeUninit<Bytes>>,
) -> Status {
    guard(|| {
        let output = cleared("output", output)?;
        let (this, input) = (required("decompressor", decompressor)?, required("input", input)?);
        // SAFETY: as the header demands.
        let mut rest = unsafe { readable("input", input.data.cast(), input.size)? };
        this.is_streaming = true;
        *output = this.stream.decode(&mut rest)?.into();
        *input = rest.into();
        Ok(())
    })
}

/// Ends a stream, and fails unless it ends where an archive does: only this finds truncation.
/// Whatever has failed, the decompressor is then ready for another stream.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_decompress_end(decompressor: Option<&mut Decompressor>) -> Status {
    guard(|| {
        let this = required("decompressor", decompressor)?;
        this.is_streaming = false;
        Ok(this.stream.finish()?)
    })
}
