//! The ways in to the compressor.

mod blocks;
mod budget;
mod filler;
mod sink;
mod stream;
mod worker;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};

use lzkit_approx::{FileSource, Source};

pub use sink::Summary;
pub use stream::Encoder;
pub(crate) use worker::worker_memory;

use crate::settings::Settings;
use crate::{Error, Options, Result, memory};
use blocks::Blocks;

/// Compresses `input` into a new archive.
///
/// Time is linear in the input. Beyond the input and the archive, memory follows the block size
/// and the threads. Each block is decoded and compared with its input before it is written.
pub fn compress(input: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut archive = Vec::new();
    compress_source(&input, &mut archive, Settings::new(options)?, &mut |_| ())?;
    Ok(archive)
}

/// Compresses all of a file into `out`, in memory that does not grow with the file.
///
/// A budget covers the whole file, which is read more than once, and nothing is written if it
/// cannot be met. A pipe or a device is read as by [`compress_stream`]. `progress` is told how many
/// bytes of the input are done.
pub fn compress_file(
    mut file: &File,
    out: impl Write,
    options: &Options,
    mut progress: impl FnMut(u64),
) -> Result<Summary> {
    let metadata = file.metadata().map_err(Error::Read)?;
    if metadata.is_file() {
        file.rewind().map_err(Error::Read)?;
    }
    let settings = Settings::new(options)?;
    let rereads = settings.long || budget::for_whole(settings.goal, 0).is_some();
    match (rereads && metadata.is_file()).then(|| of_known_length(file)).flatten() {
        Some(source) => compress_source(&source, out, settings, &mut progress),
        None => compress_stream(file, out, options, progress),
    }
}

/// The files that a kernel makes up claim a length of 0 or of a page, whatever they hold.
fn of_known_length(file: &File) -> Option<FileSource> {
    let source = file.try_clone().and_then(FileSource::new).ok()?;
    source.read_exact_at(source.len().checked_sub(1)?, &mut [0]).ok().map(|()| source)
}

/// Compresses all that `input` yields into `out`, in memory that does not grow with the input.
///
/// A level or a speed holds block by block. For a total time or size, the input is first copied to
/// a temporary file. `progress` is told how many bytes of the input are done.
pub fn compress_stream(
    input: impl Read,
    out: impl Write,
    options: &Options,
    mut progress: impl FnMut(u64),
) -> Result<Summary> {
    if budget::is_total(options.goal) {
        let settings = Settings::new(options)?;
        return compress_source(&spool(input)?, out, settings, &mut progress);
    }
    let mut encoder = Encoder::new(out, options)?;
    encoder.read_from(input, &mut progress)?;
    Ok(encoder.finish_with_progress(&mut progress)?.1)
}

/// Copies a stream to a file that vanishes when it is closed.
pub(crate) fn spool(input: impl Read) -> Result<FileSource> {
    let mut file = tempfile::tempfile().map_err(Error::Spool)?;
    let mut input = BufReader::with_capacity(256 << 10, input);
    loop {
        let len = match input.fill_buf() {
            Ok([]) => return FileSource::new(file).map_err(Error::Spool),
            Ok(bytes) => file.write_all(bytes).map(|()| bytes.len()).map_err(Error::Spool)?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
            Err(error) => return Err(Error::Read(error)),
        };
        input.consume(len);
    }
}

fn compress_source(
    input: &dyn Source,
    out: impl Write,
    settings: Settings,
    progress: &mut dyn FnMut(u64),
) -> Result<Summary> {
    if let Some(whole) = budget::for_whole(settings.goal, input.len()) {
        return budget::compress_whole(input, out, &settings, whole, progress);
    }
    let block_size = settings.block_size;
    let mut blocks = Blocks::new(out, settings);
    for start in (0..input.len()).step_by(block_size) {
        let block = read_block(input, start, block_size)?;
        let is_last = start + block.len() as u64 == input.len();
        blocks.push(block, input, is_last, progress)?;
    }
    Ok(blocks.finish(progress)?.1)
}

fn read_block(input: &dyn Source, start: u64, block_size: usize) -> Result<Vec<u8>> {
    let mut block = memory::zeroed((input.len() - start).min(block_size as u64) as usize)?;
    input.read_exact_at(start, &mut block).map_err(Error::Read)?;
    Ok(block)
}
