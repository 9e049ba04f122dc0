//! The public items that release 0.1.1 added to `lzkit-decode`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::fs::File;
use std::hash::Hash;
use std::ops::Deref;
use std::sync::Arc;

use lzkit_decode::{
    Archive, Contents, Decompressor, Dictionary, DictionaryError, DictionaryId, Error, ReadAt,
    Result, SeekReader, StreamDecoder, chain, container, decompress, decompress_into, fast, long,
};

use crate::AutoTraits;

fn archive_is_debug<R>(it: Archive<R>) -> impl Debug {
    it
}

fn archive<R: ReadAt>() {
    let _: fn(&Archive<R>) -> Result<Vec<fast::Filter>> = Archive::<R>::filters;
    let _: fn(R) -> Result<Archive<R>> = Archive::<R>::new;
    let _: fn(&Archive<R>, u64, &mut [u8]) -> Result<usize> = Archive::<R>::read_at;
}

fn archive_2<'a>() {
    let _: fn(&'a [u8]) -> Result<Archive<&'a [u8]>> = Archive::from_bytes;
}

fn archive_3<R>() {
    let _: fn(Archive<R>, u64) -> Archive<R> = Archive::<R>::memory;
    let _: fn(Archive<R>, &Dictionary) -> Archive<R> = Archive::<R>::dictionary;
    let _: fn(&Archive<R>) -> u64 = Archive::<R>::len;
    let _: fn(&Archive<R>) -> bool = Archive::<R>::is_empty;
    let _: for<'s> fn(&'s Archive<R>) -> &'s Contents = Archive::<R>::contents;
    let _: for<'s> fn(&'s Archive<R>) -> &'s R = Archive::<R>::get_ref;
    let _: fn(Archive<R>) -> R = Archive::<R>::into_inner;
}

fn archive_traits(it: Archive<File>) -> impl Send + Sync + Unpin {
    it
}

fn contents() {
    let _: fn(Contents) -> Option<u8> = |it| it.version;
    let _: fn(Contents) -> Vec<DictionaryId> = |it| it.dictionaries;
}

fn decompressor() {
    let _: fn() -> Decompressor = Decompressor::new;
    let _: fn(Decompressor, u64) -> Decompressor = Decompressor::max_output;
    let _: fn(Decompressor, &Dictionary) -> Decompressor = Decompressor::dictionary;
    let _: fn(&mut Decompressor, &[u8], &mut [u8]) -> Result<()> = Decompressor::decompress_bare;
    let _: fn(&mut Decompressor, &[u8]) -> Result<Vec<u8>> = Decompressor::decompress;
    let _: fn(&mut Decompressor, &[u8], &mut [u8]) -> Result<usize> = Decompressor::decompress_into;
}

fn decompressor_traits(it: Decompressor) -> impl Default + Debug + Send + Sync + Unpin {
    it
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

fn dictionary_error_is_from(it: Error) -> impl From<DictionaryError> {
    it
}

fn dictionary_error() {
    let _ = |needed: DictionaryId| DictionaryError::Missing { needed };
    let _ = |needed: DictionaryId, given: DictionaryId| DictionaryError::Wrong { needed, given };
    let _: DictionaryError = DictionaryError::Damaged;
    let _: fn(u8) -> DictionaryError = DictionaryError::Version;
    let _: DictionaryError = DictionaryError::TooLong;
}

fn dictionary_error_traits(
    it: DictionaryError,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Display + StdError + AutoTraits {
    it
}

fn dictionary_id() {
    let _: fn(DictionaryId) -> u64 = |it| it.0;
    let _ = |it: DictionaryId| DictionaryId(it.0);
}

fn dictionary_id_traits(
    it: DictionaryId,
) -> impl Clone + Copy + Debug + PartialEq + Eq + Hash + Display + AutoTraits {
    it
}

fn error() {
    let _: fn(std::io::Error) -> Error = Error::Read;
    let _: fn(usize) -> Error = Error::Allocation;
    let _ = |needed: u64, cap: u64| Error::Memory { needed, cap };
    let _ = |needed: u64, available: usize| Error::OutputTooSmall { needed, available };
    let _ = |limit: u64| Error::OutputLimit { limit };
    let _ = |offset: u64, len: u64| Error::Offset { offset, len };
    let _: Error = Error::Failed;
    let _: Error = Error::Empty;
    let _: Error = Error::NotAnArchive;
    let _: fn(&'static str) -> Error = Error::Foreign;
    let _ = |offset: u64| Error::TrailingJunk { offset };
    let _: Error = Error::Truncated;
    let _: fn(container::Error) -> Error = Error::Container;
    let _: fn(fast::Error) -> Error = Error::Fast;
    let _: fn(chain::Error) -> Error = Error::Chain;
    let _: fn(&'static str) -> Error = Error::Seekable;
    let _: fn(DictionaryError) -> Error = Error::Dictionary;
    let _: fn(long::CopyListError) -> Error = Error::CopyList;
    let _ = |position: u64| Error::Long { position };
}

fn error_traits(
    it: Error,
) -> impl Debug
+ Display
+ StdError
+ From<std::io::Error>
+ From<container::Error>
+ From<fast::Error>
+ From<chain::Error>
+ From<long::CopyListError>
+ From<DictionaryError>
+ Send
+ Sync
+ Unpin {
    it
}

fn read_at<T: ReadAt>() {
    let _: fn(&T) -> std::io::Result<u64> = <T as ReadAt>::size;
    let _: fn(&T, u64, &mut [u8]) -> std::io::Result<()> = <T as ReadAt>::read_exact_at;
    let _: for<'s> fn(&'s T) -> Option<&'s [u8]> = <T as ReadAt>::in_memory;
}

struct OwnReadAt;

impl ReadAt for OwnReadAt {
    fn size(&self) -> std::io::Result<u64> {
        unreachable!()
    }

    fn read_exact_at(&self, _: u64, _: &mut [u8]) -> std::io::Result<()> {
        unreachable!()
    }
}

fn read_at_is_dyn(_: &dyn ReadAt) {}

fn read_at_for_slice(it: &[u8]) -> &(impl ReadAt + ?Sized) {
    it
}

fn read_at_for_vec(it: Vec<u8>) -> impl ReadAt {
    it
}

fn read_at_for_reference<R: ReadAt + ?Sized>(it: &R) -> impl ReadAt {
    it
}

fn read_at_for_box<R: ReadAt + ?Sized>(it: Box<R>) -> impl ReadAt {
    it
}

fn read_at_for_arc<R: ReadAt + ?Sized>(it: Arc<R>) -> impl ReadAt {
    it
}

fn result_alias<T, E>(it: Result<T, E>) -> std::result::Result<T, E> {
    it
}

fn seek_reader_get_ref<R>(it: &SeekReader<R>) -> impl Deref<Target = R> {
    SeekReader::<R>::get_ref(it)
}

fn seek_reader_is_debug<R: Debug>(it: SeekReader<R>) -> impl Debug {
    it
}

fn seek_reader_is_read_at<R: std::io::Read + std::io::Seek>(it: SeekReader<R>) -> impl ReadAt {
    it
}

fn seek_reader<R>() {
    let _: fn(R) -> SeekReader<R> = SeekReader::<R>::new;
    let _: fn(SeekReader<R>) -> R = SeekReader::<R>::into_inner;
}

fn seek_reader_traits(it: SeekReader<File>) -> impl Send + Sync + Unpin {
    it
}

fn stream_decoder() {
    let _: fn() -> StreamDecoder = StreamDecoder::new;
    let _: fn(StreamDecoder, u64) -> StreamDecoder = StreamDecoder::max_output;
    let _: fn(StreamDecoder, u64) -> StreamDecoder = StreamDecoder::memory;
    let _: fn(StreamDecoder, &Dictionary) -> StreamDecoder = StreamDecoder::dictionary;
    let _: for<'s> fn(&'s mut StreamDecoder, &mut &[u8]) -> Result<&'s [u8]> =
        StreamDecoder::decode;
    let _: fn(&mut StreamDecoder) -> Result<()> = StreamDecoder::finish;
}

fn stream_decoder_traits(it: StreamDecoder) -> impl Default + Debug + Send + Sync + Unpin {
    it
}

fn container_block_kind() {
    const _: () = assert!(container::BlockKind::Seekable as isize == 5);
}

const fn container_member_header_with_version(
    it: container::MemberHeader,
    version: u8,
) -> container::MemberHeader {
    container::MemberHeader::with_version(it, version)
}

const fn container_member_header_with_dictionary(
    it: container::MemberHeader,
    dictionary: Option<DictionaryId>,
) -> container::MemberHeader {
    container::MemberHeader::with_dictionary(it, dictionary)
}

fn container_member_header() {
    let _: fn(container::MemberHeader) -> u8 = |it| it.version;
    let _: fn(container::MemberHeader) -> Option<DictionaryId> = |it| it.dictionary;
}

fn container_member_reader() {
    let _: fn(&container::MemberReader) -> container::MemberHeader =
        container::MemberReader::header;
}

fn container_member_reader_traits(it: container::MemberReader) -> impl Clone {
    it
}

fn fast_error() {
    let _: fn(usize) -> fast::Error = fast::Error::Allocation;
    let _: fast::Error = fast::Error::Piece;
    let _: fast::Error = fast::Error::Filter;
    let _: fast::Error = fast::Error::Shared;
}

fn fast_filter() {
    let _: fast::Filter = fast::Filter::X86;
    let _: fast::Filter = fast::Filter::Arm64;
    let _: fn(u8) -> fast::Filter = fast::Filter::Delta;
    let _: fn(u8) -> fast::Filter = fast::Filter::Transpose;
}

fn fast_filter_traits(
    it: fast::Filter,
) -> impl Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Display + AutoTraits {
    it
}

fn long_copy_list_error_is_from(it: Error) -> impl From<long::CopyListError> {
    it
}

fn long_copy_list_error() {
    let _: fn(usize) -> long::CopyListError = long::CopyListError::Allocation;
}

fn functions_and_constants() {
    const _: u8 = container::LATEST_VERSION;
    let _: fn(&[u8]) -> Result<Vec<u8>> = decompress;
    let _: fn(&[u8], &mut [u8]) -> Result<usize> = decompress_into;
}

fn block_checksum_is_renamed(
    it: lzkit_decode::container::BlockChecksum,
) -> lzkit_codec::container::Seal {
    it
}

reexports!(lzkit_decode from lzkit: Contents);

reexports!(lzkit_decode::chain from lzkit_codec::store: Error, MAX_SIZE, Store, decode);

reexports!(lzkit_decode::container from lzkit_codec::container: BlockEntry, BlockHeader, BlockKind, Error, MAGIC, MemberHeader, MemberIndex, MemberReader, VERSION);

reexports!(lzkit_decode::fast from lzkit_codec::fast: Error, MAX_SECTION, decode, decode_plain);

reexports!(lzkit_decode::long from lzkit_codec::long: Copies, CopyListError, LongCopy, MIN_COPY_LENGTH);

reexports!(lzkit_decode::io from std::io: Error, ErrorKind, Read, Result);
