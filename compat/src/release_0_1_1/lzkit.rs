//! The public items that release 0.1.1 added to `lzkit`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::fs::File;
use std::str::FromStr;

use lzkit::{
    Archive, Calibrated, Calibration, Cancel, Compressor, Decoder, Decompressor, Dictionary,
    DictionaryError, DictionaryId, Encoder, Error, Filter, Filtering, Format, FrameError, Goal,
    Lz4Decoder, Options, Profile, ReadAt, Result, SeekReader, Storage, Summary, ZstdDecoder,
    ZstdError, compress_bound, compress_into,
};

use crate::AutoTraits;

fn archive<'a, R: std::io::Read + std::io::Seek>() {
    let _: fn(R) -> Result<Archive<'a, SeekReader<R>>> = Archive::<'a, SeekReader<R>>::from_reader;
}

fn archive_2<'a, R: ReadAt>() {
    let _: fn(R) -> Result<Archive<'a, R>> = Archive::<'a, R>::new;
    let _: fn(&Archive<'a, R>) -> Result<Vec<Filter>> = Archive::<'a, R>::filters;
}

fn archive_3<'a, R>() {
    let _: fn(Archive<'a, R>, &Dictionary) -> Archive<'a, R> = Archive::<'a, R>::dictionary;
    let _: for<'s> fn(&'s Archive<'a, R>) -> &'s R = Archive::<'a, R>::get_ref;
    let _: fn(Archive<'a, R>) -> R = Archive::<'a, R>::into_inner;
}

fn calibrated() {
    let _: fn(Calibrated) -> Profile = |it| it.profile;
    let _: fn(Calibrated) -> f64 = |it| it.margin;
    let _: fn(Calibrated) -> f64 = |it| it.median_error;
}

fn calibrated_traits(it: Calibrated) -> impl Clone + Debug + Send + Sync + Unpin {
    it
}

fn calibration() {
    const _: usize = Calibration::MAX_SAMPLE;
}

fn calibration_2<'a>() {
    let _: fn(Calibration<'a>, &'a [u8]) -> Calibration<'a> = Calibration::sample;
    let _: fn(Calibration<'a>, Lz4Decoder) -> Calibration<'a> = Calibration::lz4_decoder;
    let _: fn(Calibration<'a>, ZstdDecoder) -> Calibration<'a> = Calibration::zstd_decoder;
    let _: fn(&Calibration<'a>) -> Result<Calibrated> = Calibration::run;
}

fn calibration_traits<'a>(
    it: Calibration<'a>,
) -> impl Clone + Debug + Default + Send + Sync + Unpin {
    it
}

fn cancel() {
    let _: fn() -> Cancel = Cancel::new;
    let _: fn(&Cancel) = Cancel::cancel;
    let _: fn(&Cancel) -> bool = Cancel::is_cancelled;
}

fn cancel_traits(it: Cancel) -> impl Clone + Debug + Default + Send + Sync + Unpin {
    it
}

fn compressor_compress_file(
    it: &mut Compressor,
    file: &File,
    out: impl std::io::Write,
    progress: impl FnMut(u64),
) -> Result<Summary> {
    Compressor::compress_file(it, file, out, progress)
}

fn compressor_compress_stream(
    it: &mut Compressor,
    input: impl std::io::Read,
    out: impl std::io::Write,
    progress: impl FnMut(u64),
) -> Result<Summary> {
    Compressor::compress_stream(it, input, out, progress)
}

fn compressor() {
    let _: fn(&Options) -> Result<Compressor> = Compressor::new;
    let _: fn(&Compressor, usize) -> usize = Compressor::bound;
    let _: fn(&mut Compressor, &[u8]) -> Result<Vec<u8>> = Compressor::compress;
    let _: fn(&mut Compressor, &[u8], &mut [u8]) -> Result<usize> = Compressor::compress_into;
    let _: fn(&mut Compressor, &[u8]) -> Result<Vec<u8>> = Compressor::compress_bare;
}

fn compressor_traits(it: Compressor) -> impl Debug + Send + Sync + Unpin {
    it
}

fn decoder<R: std::io::Read + Send>() {
    let _: fn(Decoder<R>) -> Result<u64> = Decoder::<R>::verify_in_parallel;
}

fn decoder_2<R: std::io::Read>() {
    let _: fn(Decoder<R>, u64) -> Decoder<R> = Decoder::<R>::max_output;
    let _: fn(Decoder<R>, Cancel) -> Decoder<R> = Decoder::<R>::cancel;
    let _: fn(Decoder<R>, &Dictionary) -> Decoder<R> = Decoder::<R>::dictionary;
    let _: for<'s> fn(&'s Decoder<R>) -> &'s R = Decoder::<R>::get_ref;
    let _: for<'s> fn(&'s mut Decoder<R>) -> &'s mut R = Decoder::<R>::get_mut;
    let _: fn(Decoder<R>) -> R = Decoder::<R>::into_inner;
}

fn decompressor() {
    let _: fn() -> Decompressor = Decompressor::new;
    let _: fn(Decompressor, usize) -> Decompressor = Decompressor::threads;
    let _: fn(Decompressor, u64) -> Decompressor = Decompressor::max_output;
    let _: fn(Decompressor, Cancel) -> Decompressor = Decompressor::cancel;
    let _: fn(Decompressor, &Dictionary) -> Decompressor = Decompressor::dictionary;
    let _: fn(&mut Decompressor, &[u8], &mut [u8]) -> Result<()> = Decompressor::decompress_bare;
    let _: fn(&mut Decompressor, &[u8]) -> Result<Vec<u8>> = Decompressor::decompress;
    let _: fn(&mut Decompressor, &[u8], &mut [u8]) -> Result<usize> = Decompressor::decompress_into;
}

fn decompressor_traits(it: Decompressor) -> impl Default + Debug + Send + Sync + Unpin {
    it
}

fn dictionary_train(samples: &[impl AsRef<[u8]>], max_len: usize) -> Result<Dictionary> {
    Dictionary::train(samples, max_len)
}

fn dictionary() {
    const _: usize = Dictionary::MAX_LEN;
    let _: fn(&[u8]) -> Result<Dictionary> = Dictionary::new;
    let _: fn(&Dictionary) -> DictionaryId = Dictionary::id;
    let _: for<'s> fn(&'s Dictionary) -> &'s [u8] = Dictionary::as_bytes;
    let _: for<'s> fn(&'s Dictionary) -> &'s [u8] = Dictionary::content;
}

fn dictionary_traits(it: Dictionary) -> impl Clone + Debug + Send + Sync + Unpin {
    it
}

fn encoder<W: std::io::Write>() {
    let _: for<'s> fn(&'s Encoder<W>) -> &'s W = Encoder::<W>::get_ref;
    let _: fn(Encoder<W>) -> W = Encoder::<W>::into_inner;
}

fn error() {
    let _: fn(u8) -> Error = Error::Effort;
    let _: fn(u8) -> Error = Error::FormatVersion;
    let _ = |size: usize, min: usize, max: usize| Error::DictionarySize { size, min, max };
    let _ = |count: usize, min: usize| Error::TooFewSamples { count, min };
    let _: Error = Error::NothingShared;
    let _: fn(DictionaryError) -> Error = Error::Dictionary;
    let _: Error = Error::Cancelled;
    let _: fn(&'static str) -> Error = Error::Seekable;
    let _: fn(ZstdError) -> Error = Error::Zstd;
    let _ = |limit: u64| Error::OutputLimit { limit };
}

fn error_traits(it: Error) -> impl From<DictionaryError> + From<ZstdError> {
    it
}

fn filtering() {
    let _: Filtering = Filtering::Auto;
    let _: Filtering = Filtering::None;
    let _: fn(Filter) -> Filtering = Filtering::Always;
}

fn filtering_traits(
    it: Filtering,
) -> impl Clone + Copy + Debug + Default + PartialEq + Eq + FromStr<Err = Error> + Display + AutoTraits
{
    it
}

fn format() {
    let _: Format = Format::Zstd;
}

fn frame_error() {
    let _: FrameError = FrameError::OffsetBeforeStart;
}

fn goal() {
    let _: fn(u64) -> Goal = Goal::ReadSpeed;
}

fn lz4_decoder_alias(it: Lz4Decoder) -> fn(&[u8], &mut [u8]) -> bool {
    it
}

fn options() {
    let _: fn(Options, u8) -> Options = Options::effort;
    let _: fn(Options, u8) -> Options = Options::format_version;
    let _: fn(Options, Filtering) -> Options = Options::filter;
    let _: fn(Options, &Dictionary) -> Options = Options::dictionary;
    let _: fn(Options, bool) -> Options = Options::seekable;
    let _: fn(Options, Cancel) -> Options = Options::cancel;
}

fn storage_traits<'a>(it: Storage<'a>) -> impl ReadAt + Debug + Send + Sync + Unpin {
    it
}

fn zstd_decoder_alias(it: ZstdDecoder) -> fn(&[u8], &mut [u8]) -> bool {
    it
}

fn zstd_error() {
    let _: ZstdError = ZstdError::Header;
    let _: fn(u32) -> ZstdError = ZstdError::Dictionary;
    let _: fn(u64) -> ZstdError = ZstdError::Window;
    let _: ZstdError = ZstdError::Block;
    let _: ZstdError = ZstdError::Checksum;
    let _: fn(u64) -> ZstdError = ZstdError::ContentSize;
}

fn zstd_error_traits(
    it: ZstdError,
) -> impl Clone + Debug + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn functions_and_constants() {
    let _: fn(usize, &Options) -> Result<usize> = compress_bound;
    let _: fn(&[u8], &mut [u8], &Options) -> Result<usize> = compress_into;
}

fn container_error_is_renamed(it: lzkit::ContainerError) -> lzkit_decode::container::Error {
    it
}

fn fast_error_is_renamed(it: lzkit::FastError) -> lzkit_decode::fast::Error {
    it
}

fn store_error_is_renamed(it: lzkit::StoreError) -> lzkit_decode::chain::Error {
    it
}

reexports!(lzkit from lzkit_decode::long: CopyListError);

reexports!(lzkit from lzkit_decode: DictionaryError, DictionaryId, ReadAt, SeekReader);

reexports!(lzkit from lzkit_decode::fast: Filter);

reexports!(lzkit from lzkit_phrase::text: TextError);

reexports!(lzkit from lzkit_cost::profile: Work);
