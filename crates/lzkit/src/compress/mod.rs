//! The ways in to the compressor. All lead to the one route of [`blocks`].

mod blocks;
mod compressor;
mod encoder;
mod run_cache;
mod sink;
mod worker;

use std::fs::File;
use std::io::{Read, Write};

pub use compressor::Compressor;
pub use encoder::Encoder;
pub use sink::Summary;

use crate::{Options, Result};

/// Compresses `input` into a new archive.
///
/// Time is linear in the input. Beyond the input and the archive, memory follows the block size
/// and the threads. Each block is decoded and compared with its input before it is written.
pub fn compress(input: &[u8], options: &Options) -> Result<Vec<u8>> {
    Compressor::new(options)?.compress(input)
}

/// Compresses `input` into the start of `out`, and returns the archive's length.
///
/// A buffer of [`compress_bound`] bytes always suffices. If a shorter one does not, the error is
/// [`OutputTooSmall`](crate::Error::OutputTooSmall), and gives that bound.
pub fn compress_into(input: &[u8], out: &mut [u8], options: &Options) -> Result<usize> {
    Compressor::new(options)?.compress_into(input, out)
}

/// The most bytes that the archive of any `len` bytes can take: a few dozen more for each block.
pub fn compress_bound(len: usize, options: &Options) -> Result<usize> {
    Ok(Compressor::new(options)?.bound(len))
}

/// Compresses all of a file into `out`, in memory that does not grow with the file.
///
/// A budget covers the whole file, which is read more than once, and nothing is written if it
/// cannot be met. A pipe or a device is read as by [`compress_stream`]. `progress` is told how many
/// bytes of the input are done.
pub fn compress_file(
    file: &File,
    out: impl Write,
    options: &Options,
    progress: impl FnMut(u64),
) -> Result<Summary> {
    Compressor::new(options)?.compress_file(file, out, progress)
}

/// Compresses all that `input` yields into `out`, in memory that does not grow with the input.
///
/// A level or a speed holds block by block. For a total time or size, the input is first copied to
/// a temporary file. `progress` is told how many bytes of the input are done.
pub fn compress_stream(
    input: impl Read,
    out: impl Write,
    options: &Options,
    progress: impl FnMut(u64),
) -> Result<Summary> {
    Compressor::new(options)?.compress_stream(input, out, progress)
}
