//! The exports of `lzkit.wasm`. Only `js/instance.ts` calls them, so they are free to change.
//!
//! A box or a reference is a number to JavaScript, with 0 for `None`. Sizes and offsets that can
//! pass 4 GiB are its own numbers, so a limit of `Infinity` is none.

#![no_std]
#![doc(hidden)]
#![allow(unsafe_code, reason = "exports and imports need it")]

extern crate alloc;

mod host;

use alloc::boxed::Box;
use alloc::vec::Vec;

use lzkit_decode::{Archive, Dictionary, Error, ReadAt, StreamDecoder, container, io, memory};

use host::attempt;

#[cfg(target_arch = "wasm32")]
#[global_allocator]
static ALLOCATOR: dlmalloc::GlobalDlmalloc = dlmalloc::GlobalDlmalloc;

/// Only a fault of ours panics. Without a message, the code that would format one is left out.
#[cfg(target_arch = "wasm32")]
#[panic_handler]
fn trap(_: &core::panic::PanicInfo) -> ! {
    core::arch::wasm32::unreachable()
}

/// Prepares the input as a dictionary.
#[unsafe(no_mangle)]
pub extern "C" fn dictionary_new(len: usize) -> Option<Box<Dictionary>> {
    attempt(|| Dictionary::new(&host::input(len)?)).map(Box::new)
}

/// Frees a dictionary. Streams and archives that use it keep their share.
#[unsafe(no_mangle)]
pub extern "C" fn dictionary_free(_: Box<Dictionary>) {}

/// Decodes the input, which is a whole archive. It plans the length of the original, and then writes
/// block by block, so that this memory never has to hold it all.
#[unsafe(no_mangle)]
pub extern "C" fn decompress(
    len: usize,
    dictionary: Option<&Dictionary>,
    max_output: f64,
    max_memory: f64,
) {
    let Some(archive) = archive_open(len as f64, None, max_output, max_memory) else { return };
    let (mut left, mut decoder) = (archive.len(), decoder(dictionary, max_output, max_memory));
    if !host::plan(0.0, left as f64) {
        return;
    }
    attempt(|| {
        let (input, false_index) = (host::input(len)?, || container::Error::Index.into());
        let mut rest = input.as_slice();
        while !rest.is_empty() {
            let block = decoder.decode(&mut rest)?;
            left = left.checked_sub(block.len() as u64).ok_or_else(false_index)?;
            host::write(block);
        }
        if left == 0 { decoder.finish() } else { Err(false_index()) }
    });
}

fn decoder(dictionary: Option<&Dictionary>, max_output: f64, max_memory: f64) -> StreamDecoder {
    let decoder = StreamDecoder::new().max_output(max_output as u64).memory(max_memory as u64);
    dictionary.into_iter().fold(decoder, StreamDecoder::dictionary)
}

/// A decoder, and the last piece of its input.
pub struct Stream {
    decoder: StreamDecoder,
    piece: Vec<u8>,
    taken: usize,
}

/// Starts a stream.
#[unsafe(no_mangle)]
pub extern "C" fn stream_new(
    dictionary: Option<&Dictionary>,
    max_output: f64,
    max_memory: f64,
) -> Box<Stream> {
    let decoder = decoder(dictionary, max_output, max_memory);
    Box::new(Stream { decoder, piece: Vec::new(), taken: 0 })
}

/// Takes the input as the next piece, once [`stream_next`] has used up the last.
#[unsafe(no_mangle)]
pub extern "C" fn stream_feed(stream: &mut Stream, len: usize) {
    (stream.piece, stream.taken) = (attempt(|| host::input(len)).unwrap_or_default(), 0);
}

/// Writes the next block, or no bytes if the piece is used up.
#[unsafe(no_mangle)]
pub extern "C" fn stream_next(stream: &mut Stream) {
    let mut rest = &stream.piece[stream.taken..];
    attempt(|| stream.decoder.decode(&mut rest).map(host::write));
    stream.taken = stream.piece.len() - rest.len();
}

/// Fails unless the stream is where an archive ends.
#[unsafe(no_mangle)]
pub extern "C" fn stream_finish(stream: &mut Stream) {
    attempt(|| stream.decoder.finish());
}

/// Frees a stream.
#[unsafe(no_mangle)]
pub extern "C" fn stream_free(_: Box<Stream>) {}

/// An archive of this many bytes, of which JavaScript has some. A call that needs others fails,
/// and JavaScript fetches them and calls again.
pub struct Remote(u64);

impl ReadAt for Remote {
    fn size(&self) -> io::Result<u64> {
        Ok(self.0)
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        if offset.saturating_add(buffer.len() as u64) > self.0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        if host::read(offset, buffer) { Ok(()) } else { Err(io::ErrorKind::Other.into()) }
    }
}

/// Opens an archive of `size` bytes.
#[unsafe(no_mangle)]
#[inline(never)]
pub extern "C" fn archive_open(
    size: f64,
    dictionary: Option<&Dictionary>,
    max_output: f64,
    max_memory: f64,
) -> Option<Box<Archive<Remote>>> {
    attempt(|| {
        let archive = Archive::new(Remote(size as u64))?.memory(max_memory as u64);
        if archive.len() > max_output as u64 {
            return Err(Error::OutputLimit { limit: max_output as u64 });
        }
        Ok(Box::new(dictionary.into_iter().fold(archive, Archive::dictionary)))
    })
}

/// The length of the original.
#[unsafe(no_mangle)]
pub extern "C" fn archive_size(archive: &Archive<Remote>) -> f64 {
    archive.len() as f64
}

/// The most that one call reads, and so what is decoded again after each fetch. A chain block needs
/// a fetch for each page that it meets, and any other a few in all.
const CHAIN_STEP: usize = 64 << 10;
const STEP: usize = 16 << 20;

/// Writes the first step of the `len` bytes at `offset` in the original, which all exist.
#[unsafe(no_mangle)]
pub extern "C" fn archive_read(archive: &Archive<Remote>, offset: f64, len: usize) {
    let step = if archive.contents().kinds.contains(&"chain") { CHAIN_STEP } else { STEP };
    let (offset, len) = (offset as u64, len.min(step));
    attempt(|| {
        let mut bytes = memory::zeroed(len)?;
        archive.read_at(offset, &mut bytes).map(|count| host::write(&bytes[..count]))
    });
    // Only now, since the attempt may have read the head that tells it.
    if let Some(extent) = archive.extent(offset..offset + len as u64) {
        host::plan(extent.start as f64, extent.end as f64);
    }
}

/// Frees an archive.
#[unsafe(no_mangle)]
pub extern "C" fn archive_free(_: Box<Archive<Remote>>) {}
