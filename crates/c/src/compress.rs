//! Compressing whole inputs and streams.

use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_void};
use std::io::{self, Write};
use std::mem::MaybeUninit;

use lzkit::{Encoder, Error, Options, Profile};

use crate::arguments::{Bytes, cleared, misuse, readable, required, writable};
use crate::dictionary::Dictionary;
use crate::options::{self, OptionId};
use crate::status::{Failure, LZKIT_ERROR_OPTION, Result, Status, guard};

/// The options for compressing, and buffers that serve one input after another.
#[derive(Default)]
pub struct Compressor {
    /// All but the dictionary, which `Options` cannot give up again.
    options: Options,
    dictionary: Option<lzkit::Dictionary>,
    /// Made when the options are first used.
    whole: Option<lzkit::Compressor>,
    stream: Option<Stream>,
    /// What the last call of a stream gave as its output.
    lent: Vec<u8>,
}

enum Stream {
    Blocks(Box<Encoder<Pending>>),
    /// The input so far, for a goal that needs all of it.
    Held(Pending),
    /// An archive that lacks some input must never be finished.
    Failed,
}

/// Bytes that wait to be taken. If memory runs out, a write fails and does not abort.
#[derive(Default)]
struct Pending(RefCell<Vec<u8>>);

impl Write for Pending {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.get_mut().try_reserve(bytes.len())?;
        self.0.get_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Error::Write).into()
    }
}

impl Compressor {
    fn options(&self) -> Options {
        self.dictionary.iter().fold(self.options.clone(), Options::dictionary)
    }

    fn whole(&mut self) -> Result<&mut lzkit::Compressor> {
        let whole =
            self.whole.take().map_or_else(|| lzkit::Compressor::new(&self.options()), Ok)?;
        Ok(self.whole.insert(whole))
    }

    /// Takes out the stream, or starts one. Unless it is put back, it has failed.
    fn take_stream(&mut self) -> Result<Stream> {
        if self.stream.is_none() {
            self.whole()?;
        }
        match self.stream.replace(Stream::Failed) {
            Some(stream) => Ok(stream),
            None => match Encoder::new(Pending::default(), &self.options()) {
                // The options are valid, so the goal is a total.
                Err(Error::Unsupported(_)) => Ok(Stream::Held(Pending::default())),
                encoder => Ok(Stream::Blocks(encoder?.into())),
            },
        }
    }

    /// Applies `step` to the stream, and lends what that has written.
    fn advance(&mut self, step: impl FnOnce(&mut Stream) -> Result) -> Result<Bytes> {
        let mut stream = self.take_stream()?;
        step(&mut stream)?;
        self.lent = match &stream {
            Stream::Blocks(encoder) => encoder.get_ref().0.take(),
            _ => Vec::new(),
        };
        self.stream = Some(stream);
        Ok(self.lent.as_slice().into())
    }
}

fn change(
    compressor: Option<&mut Compressor>,
    edit: impl FnOnce(&mut Compressor) -> Result,
) -> Status {
    guard(|| {
        let this = required("compressor", compressor)?;
        if this.stream.is_some() {
            return Err(misuse("options cannot change within a stream: end or abandon it first"));
        }
        edit(this).map(|()| this.whole = None)
    })
}

/// Makes a compressor with the defaults: preset 5 at effort 4, with checksums, on all threads.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_compressor_new(
    compressor: Option<&mut MaybeUninit<Option<Box<Compressor>>>>,
) -> Status {
    guard(|| cleared("compressor", compressor).map(|place| *place = Some(Box::default())))
}

/// Sets a goal or another option. Nothing can be set within a stream. The options are checked
/// together by the next call that uses them.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_compressor_set(
    compressor: Option<&mut Compressor>,
    option: OptionId,
    value: u64,
) -> Status {
    change(compressor, |this| {
        options::with(this.options.clone(), option, value).map(|it| this.options = it)
    })
}

/// Sets the filter: "auto", the default, "none", "x86", "arm64", "delta:N" or "transpose:N".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_compressor_set_filter(
    compressor: Option<&mut Compressor>,
    filter: *const c_char,
) -> Status {
    change(compressor, |this| {
        // SAFETY: it is a C string, unless it is null.
        let name =
            unsafe { CStr::from_ptr(required("filter", (!filter.is_null()).then_some(filter))?) };
        this.options = this.options.clone().filter(name.to_string_lossy().parse()?);
        Ok(())
    })
}

/// Sets the time model of the machine that will decode, from a file of `lzkit calibrate`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_compressor_set_profile(
    compressor: Option<&mut Compressor>,
    bytes: *const c_void,
    size: usize,
) -> Status {
    change(compressor, |this| {
        // SAFETY: as the header demands.
        let profile = Profile::parse(unsafe { readable("bytes", bytes.cast(), size)? });
        let invalid =
            |error| Failure(LZKIT_ERROR_OPTION, format!("the profile is not valid: {error}"));
        let profile = profile.map_err(invalid)?;
        this.options = this.options.clone().profile(profile);
        Ok(())
    })
}

/// Sets the dictionary, which decoding then needs too. NULL takes it away.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_compressor_set_dictionary(
    compressor: Option<&mut Compressor>,
    dictionary: Option<&Dictionary>,
) -> Status {
    change(compressor, |this| {
        this.dictionary = dictionary.map(|it| it.0.clone());
        Ok(())
    })
}

/// Frees a compressor, and abandons any stream.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_compressor_free(compressor: Option<Box<Compressor>>) {
    // Dropping a stream joins its threads.
    guard(|| {
        drop(compressor);
        Ok(())
    });
}

/// Tells a capacity for lzkit_compress that suffices for any input of this size. `compressor` may
/// be NULL, for the defaults.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_compress_bound(
    compressor: Option<&mut Compressor>,
    input_size: usize,
    bound: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guard(|| {
        let bound = cleared("bound", bound)?;
        *bound = compressor.unwrap_or(&mut Compressor::default()).whole()?.bound(input_size);
        Ok(())
    })
}

/// Compresses `input` into a whole archive. Each block is decoded and compared with its input before
/// it is written. `compressor` may be NULL, for the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_compress(
    compressor: Option<&mut Compressor>,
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
        *out_size =
            compressor.unwrap_or(&mut Compressor::default()).whole()?.compress_into(input, out)?;
        Ok(())
    })
}

/// Takes up to a block off the front of `input`, and lends the next bytes of the archive, if any are
/// ready, as `output`. Call it until `input` is empty. How the input is split changes nothing.
///
/// `output` lasts until the next call with this compressor. A level or a speed holds block by block.
/// For LZKIT_MAX_SIZE and LZKIT_MAX_DECODE_NS, all of the input is held in memory until the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lzkit_compress_stream(
    compressor: Option<&mut Compressor>,
    input: Option<&mut Bytes>,
    output: Option<&mut MaybeUninit<Bytes>>,
) -> Status {
    guard(|| {
        let output = cleared("output", output)?;
        let (this, input) = (required("compressor", compressor)?, required("input", input)?);
        // SAFETY: as the header demands.
        let bytes = unsafe { readable("input", input.data.cast(), input.size)? };
        *output = this.advance(|stream| {
            let taken = match stream {
                Stream::Blocks(encoder) => encoder.write(bytes)?,
                Stream::Held(held) => held.write(bytes)?,
                Stream::Failed => return Err(Error::Failed.into()),
            };
            *input = bytes[taken..].into();
            Ok(())
        })?;
        Ok(())
    })
}

/// Ends the block early, and lends all that a decoder needs for the input so far. With a goal that
/// holds all of the input, this fails the stream.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_compress_flush(
    compressor: Option<&mut Compressor>,
    output: Option<&mut MaybeUninit<Bytes>>,
) -> Status {
    guard(|| {
        let output = cleared("output", output)?;
        *output = required("compressor", compressor)?.advance(|stream| match stream {
            Stream::Blocks(encoder) => Ok(encoder.flush()?),
            Stream::Held(_) => {
                Err(Error::Unsupported("a total time or size cannot be flushed").into())
            }
            Stream::Failed => Err(Error::Failed.into()),
        })?;
        Ok(())
    })
}

/// Ends a stream, and lends the rest of its archive. Whatever has failed, the compressor is then ready
/// for another stream.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_compress_end(
    compressor: Option<&mut Compressor>,
    output: Option<&mut MaybeUninit<Bytes>>,
) -> Status {
    guard(|| {
        let (output, this) = (cleared("output", output)?, required("compressor", compressor)?);
        let stream = this.take_stream();
        this.stream = None;
        this.lent = match stream? {
            Stream::Blocks(encoder) => encoder.finish()?.0.into_inner(),
            Stream::Held(input) => this.whole()?.compress(&input.0.into_inner())?,
            Stream::Failed => return Err(Error::Failed.into()),
        };
        *output = this.lent.as_slice().into();
        Ok(())
    })
}

/// Gives up on a stream, whose output so far is then a truncated archive. The options stay.
#[unsafe(no_mangle)]
pub extern "C" fn lzkit_compress_abandon(compressor: Option<&mut Compressor>) -> Status {
    guard(|| required("compressor", compressor).map(|this| this.stream = None))
}
