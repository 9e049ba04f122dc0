//! The public items of `lzkit`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use lzkit::{
    Archive, Contents, Decoder, Encoder, Error, Format, FrameError, Goal, LongError, Options,
    Result, Summary, calibrate, compress, compress_file, compress_stream, decompress,
    decompress_into,
};

use crate::AutoTraits;

fn archive<'a>() {
    let _: fn(File) -> Result<Archive<'a>> = Archive::from_file;
    let _: fn(&'a [u8]) -> Result<Archive<'a>> = Archive::from_bytes;
    let _: fn(Archive<'a>, u64) -> Archive<'a> = Archive::memory;
    let _: fn(&Archive<'a>) -> u64 = Archive::len;
    let _: fn(&Archive<'a>) -> bool = Archive::is_empty;
    let _: for<'s> fn(&'s Archive<'a>) -> &'s Contents = Archive::contents;
    let _: fn(&Archive<'a>, u64, &mut [u8]) -> Result<usize> = Archive::read_at;
}

fn archive_open<'a>(path: impl AsRef<Path>) -> Result<Archive<'a>> {
    Archive::open(path)
}

fn archive_traits<'a>(it: Archive<'a>) -> impl Send + Sync + Unpin + Debug {
    it
}

fn contents() {
    let _: fn(Contents) -> u64 = |it| it.archive_bytes;
    let _: fn(Contents) -> u64 = |it| it.original_bytes;
    let _: fn(Contents) -> u64 = |it| it.members;
    let _: fn(Contents) -> u64 = |it| it.blocks;
    let _: fn(Contents) -> Vec<&'static str> = |it| it.kinds;
    let _: fn(Contents) -> bool = |it| it.checksums;
    let _: fn(Contents) -> Option<Duration> = |it| it.predicted_decode_time;
}

fn contents_traits(it: Contents) -> impl Clone + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn decoder<R: io::Read>() {
    let _: fn(R) -> Decoder<R> = Decoder::<R>::new;
    let _: fn(Decoder<R>, usize) -> Decoder<R> = Decoder::<R>::threads;
    let _: fn(Decoder<R>, u64) -> Decoder<R> = Decoder::<R>::memory;
    let _: fn(Decoder<R>, &File) -> Result<u64> = Decoder::<R>::copy_to_file;
    let _: fn(Decoder<R>) -> Result<u64> = Decoder::<R>::verify;
}

fn decoder_copy_to<R: io::Read>(it: Decoder<R>, out: impl io::Write) -> Result<u64> {
    Decoder::<R>::copy_to(it, out)
}

fn decoder_is_send<R: io::Read + Send>(it: Decoder<R>) -> impl Send {
    it
}

fn decoder_is_unpin<R: io::Read + Unpin>(it: Decoder<R>) -> impl Unpin {
    it
}

fn decoder_traits<R: io::Read>(it: Decoder<R>) -> impl io::BufRead + io::Read + Debug {
    it
}

fn frame_error() {
    let _: FrameError = FrameError::Header;
    let _: FrameError = FrameError::Dictionary;
    let _: FrameError = FrameError::Block;
    let _: FrameError = FrameError::Checksum;
    let _ = |claimed: u64, actual: u64| FrameError::ContentSize { claimed, actual };
}

fn frame_error_traits(
    it: FrameError,
) -> impl Clone + Debug + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn encoder<W: io::Write>() {
    let _: fn(W, &Options) -> Result<Encoder<W>> = Encoder::<W>::new;
    let _: fn(Encoder<W>) -> Result<W> = Encoder::<W>::finish;
}

fn encoder_is_send<W: io::Write + Send>(it: Encoder<W>) -> impl Send {
    it
}

fn encoder_is_unpin<W: io::Write + Unpin>(it: Encoder<W>) -> impl Unpin {
    it
}

fn encoder_is_write<W: io::Write>(it: Encoder<W>) -> impl io::Write + Debug {
    it
}

fn summary() {
    let _: fn(Summary) -> u64 = |it| it.input_bytes;
    let _: fn(Summary) -> u64 = |it| it.output_bytes;
    let _: fn(Summary) -> u64 = |it| it.blocks;
    let _: fn(Summary) -> usize = |it| it.block_size;
    let _: fn(Summary) -> Option<Duration> = |it| it.predicted_decode_time;
}

fn summary_traits(it: Summary) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn call_compress_file(
    file: &File,
    out: impl io::Write,
    options: &Options,
    progress: impl FnMut(u64),
) -> Result<Summary> {
    compress_file(file, out, options, progress)
}

fn call_compress_stream(
    input: impl io::Read,
    out: impl io::Write,
    options: &Options,
    progress: impl FnMut(u64),
) -> Result<Summary> {
    compress_stream(input, out, options, progress)
}

fn error() {
    let _: fn(io::Error) -> Error = Error::Read;
    let _: fn(io::Error) -> Error = Error::Write;
    let _: fn(io::Error) -> Error = Error::Spool;
    let _: fn(u8) -> Error = Error::Preset;
    let _: fn(f64) -> Error = Error::Level;
    let _ = |size: usize, min: usize, max: usize| Error::BlockSize { size, min, max };
    let _: fn(&'static str) -> Error = Error::Unsupported;
    let _ = |best: u64| Error::SizeUnattainable { best };
    let _ = |best: Duration| Error::TimeUnattainable { best };
    let _ = |best: u64| Error::SpeedUnattainable { best };
    let _ = |needed: u64, cap: u64| Error::Memory { needed, cap };
    let _: fn(usize) -> Error = Error::Allocation;
    let _: Error = Error::Verification;
    let _: Error = Error::Failed;
    let _: Error = Error::Empty;
    let _: Error = Error::NotAnArchive;
    let _: fn(&'static str) -> Error = Error::Foreign;
    let _ = |offset: u64| Error::TrailingJunk { offset };
    let _: Error = Error::Truncated;
    let _: fn(lzkit_codec::container::Error) -> Error = Error::Container;
    let _: fn(lzkit_codec::fast::Error) -> Error = Error::Fast;
    let _: fn(lzkit_codec::store::Error) -> Error = Error::Store;
    let _: fn(FrameError) -> Error = Error::Frame;
    let _: fn(LongError) -> Error = Error::Long;
    let _ = |needed: u64, available: usize| Error::OutputTooSmall { needed, available };
    let _ = |offset: u64, len: u64| Error::Offset { offset, len };
}

fn error_traits(
    it: Error,
) -> impl Send
+ Sync
+ Unpin
+ Debug
+ StdError
+ Display
+ From<FrameError>
+ From<LongError>
+ From<lzkit_codec::container::Error>
+ From<lzkit_codec::store::Error> {
    it
}

fn error_is_from(it: io::Error) -> impl From<Error> {
    it
}

fn result_alias<T, E>(it: Result<T, E>) -> std::result::Result<T, E> {
    it
}

fn long_error() {
    let _ = |folder: PathBuf, written: u64, cause: io::Error| LongError::Spool {
        folder,
        written,
        cause,
    };
    let _: fn(io::Error) -> LongError = LongError::Read;
    let _: fn(lzkit_codec::long::CopyListError) -> LongError = LongError::List;
    let _ = |position: u64| LongError::Inconsistent { position };
}

fn long_error_traits(
    it: LongError,
) -> impl Send + Sync + Unpin + Debug + StdError + Display + From<lzkit_codec::long::CopyListError>
{
    it
}

fn format() {
    const _: () = assert!(Format::Lzk as isize == 0);
    const _: () = assert!(Format::Lz4 as isize == 1);
    let _: fn(&[u8]) -> Option<Format> = Format::detect;
    let _: fn(Format) -> &'static str = Format::extension;
}

fn format_traits(it: Format) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + AutoTraits {
    it
}

fn goal() {
    let _: fn(u8) -> Goal = Goal::Preset;
    let _: fn(f64) -> Goal = Goal::Level;
    let _: fn(Duration) -> Goal = Goal::MaxDecodeTime;
    let _: fn(u64) -> Goal = Goal::MinDecodeSpeed;
    let _: fn(u64) -> Goal = Goal::MaxSize;
    let _: fn(u32) -> Goal = Goal::MaxChain;
}

fn goal_traits(it: Goal) -> impl Clone + Copy + Debug + PartialEq + AutoTraits {
    it
}

fn options() {
    let _: fn(Options, Goal) -> Options = Options::goal;
    let _: fn(Options, u8) -> Options = Options::preset;
    let _: fn(Options, Format) -> Options = Options::format;
    let _: fn(Options, bool) -> Options = Options::long;
    let _: fn(Options, usize) -> Options = Options::block_size;
    let _: fn(Options, usize) -> Options = Options::threads;
    let _: fn(Options, u64) -> Options = Options::memory;
    let _: fn(Options, bool) -> Options = Options::checksums;
    let _: fn(Options, lzkit_cost::profile::Profile) -> Options = Options::profile;
    let _: fn(&Options) -> Result<()> = Options::validate;
}

fn options_traits(it: Options) -> impl Clone + Debug + Default + AutoTraits {
    it
}

fn functions() {
    let _: fn() -> Result<lzkit_cost::profile::Profile> = calibrate;
    let _: fn(&[u8]) -> Result<Vec<u8>> = decompress;
    let _: fn(&[u8], &mut [u8]) -> Result<usize> = decompress_into;
    let _: fn(&[u8], &Options) -> Result<Vec<u8>> = compress;
}

reexports!(lzkit from lzkit_cost::profile: Profile, ProfileError, Step);
