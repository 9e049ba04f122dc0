//! The public items of `lzkit-codec`.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::io;
use std::ops::Range;

use lzkit_codec::{bits, container, fast, integer, long, piece, store};

use crate::AutoTraits;

fn bit_reader<'a>() {
    let _: fn(&'a [u8]) -> bits::BitReader<'a> = bits::BitReader::new;
    let _: fn(&bits::BitReader<'a>) -> u64 = bits::BitReader::position;
    let _: fn(&bits::BitReader<'a>) -> u64 = bits::BitReader::remaining;
    let _: fn(&bits::BitReader<'a>, u32) -> u64 = bits::BitReader::peek;
    let _: fn(&mut bits::BitReader<'a>, u64) -> Result<(), bits::OutOfBits> = bits::BitReader::skip;
    let _: fn(&mut bits::BitReader<'a>, u32) -> Result<u64, bits::OutOfBits> =
        bits::BitReader::read;
    let _: fn(&mut bits::BitReader<'a>) -> Result<u64, bits::OutOfBits> =
        bits::BitReader::read_unary;
}

fn bit_reader_traits<'a>(it: bits::BitReader<'a>) -> impl Clone + Debug + AutoTraits {
    it
}

fn bits_out_of_bits() {
    let _: bits::OutOfBits = bits::OutOfBits;
}

fn bits_out_of_bits_traits(
    it: bits::OutOfBits,
) -> impl Clone + Copy + Debug + PartialEq + Eq + StdError + Display + AutoTraits {
    it
}

fn bit_writer() {
    let _: fn() -> bits::BitWriter = bits::BitWriter::new;
    let _: fn(Vec<u8>) -> bits::BitWriter = bits::BitWriter::after;
    let _: fn(&mut bits::BitWriter, u64, u32) = bits::BitWriter::write;
    let _: fn(&mut bits::BitWriter, u64) = bits::BitWriter::write_unary;
    let _: fn(&bits::BitWriter) -> u64 = bits::BitWriter::bit_len;
    let _: fn(bits::BitWriter) -> Vec<u8> = bits::BitWriter::finish;
}

fn bit_writer_traits(it: bits::BitWriter) -> impl Clone + Debug + Default + AutoTraits {
    it
}

fn container_block_header() {
    let _: fn(container::BlockHeader) -> container::BlockKind = container::BlockHeader::kind;
    let _: fn(container::BlockHeader) -> usize = container::BlockHeader::size;
    let _: fn(container::BlockHeader) -> usize = container::BlockHeader::payload_len;
}

fn container_block_header_traits(
    it: container::BlockHeader,
) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn container_block_kind() {
    const _: () = assert!(container::BlockKind::Stored as isize == 1);
    const _: () = assert!(container::BlockKind::Fast as isize == 2);
    const _: () = assert!(container::BlockKind::Chain as isize == 3);
    const _: () = assert!(container::BlockKind::Long as isize == 4);
}

const fn container_block_kind_max_size(it: container::BlockKind) -> usize {
    container::BlockKind::max_size(it)
}

fn container_block_kind_traits(
    it: container::BlockKind,
) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn container_error() {
    let _: fn(io::Error) -> container::Error = container::Error::Io;
    let _: container::Error = container::Error::Truncated;
    let _: container::Error = container::Error::Magic;
    let _: fn(u8) -> container::Error = container::Error::Version;
    let _: fn(u8) -> container::Error = container::Error::Flags;
    let _: fn(u8) -> container::Error = container::Error::Kind;
    let _ = |size: u64, limit: usize| container::Error::BlockSize { size, limit };
    let _ = |size: usize, payload_len: u64| container::Error::PayloadLength { size, payload_len };
    let _: container::Error = container::Error::Varint;
    let _: container::Error = container::Error::UnannouncedLongBlock;
    let _ = |ordinal: u64| container::Error::BlockChecksum { ordinal };
    let _: container::Error = container::Error::TrailerChecksum;
    let _: container::Error = container::Error::Index;
}

fn container_error_traits(
    it: container::Error,
) -> impl Send + Sync + Unpin + Debug + StdError + Display + From<io::Error> {
    it
}

fn container_block_entry() {
    let _: fn(&container::BlockEntry) -> container::BlockHeader = container::BlockEntry::header;
    let _: fn(&container::BlockEntry) -> u64 = container::BlockEntry::offset;
    let _: fn(&container::BlockEntry) -> Range<u64> = container::BlockEntry::payload;
    let _: fn(&container::BlockEntry) -> Range<u64> = container::BlockEntry::record;
}

fn container_block_entry_verify<'a>(
    it: &container::BlockEntry,
    record: &'a [u8],
) -> Result<&'a [u8], container::Error> {
    container::BlockEntry::verify(it, record)
}

fn container_block_entry_traits(
    it: container::BlockEntry,
) -> impl Clone + Copy + Debug + AutoTraits {
    it
}

fn container_member_index() {
    let _: fn(container::MemberIndex) -> container::MemberHeader = |it| it.header;
    let _: fn(container::MemberIndex) -> u64 = |it| it.start;
    let _: fn(container::MemberIndex) -> Vec<container::BlockEntry> = |it| it.blocks;
    let _: fn(container::MemberIndex) -> Option<u64> = |it| it.predicted_ns;
}

fn container_member_index_read_backwards(
    archive: &mut (impl io::Read + io::Seek),
    end: u64,
) -> Result<container::MemberIndex, container::Error> {
    container::MemberIndex::read_backwards(archive, end)
}

fn container_member_index_traits(it: container::MemberIndex) -> impl Clone + Debug + AutoTraits {
    it
}

fn container_member_header() {
    let _: fn(container::MemberHeader) -> bool = |it| it.checksums;
    let _: fn(container::MemberHeader) -> bool = |it| it.long_copies;
    let _: fn(container::MemberHeader, usize, usize) -> u64 =
        container::MemberHeader::block_overhead;
    let _: fn(container::MemberHeader, u64, u64) -> u64 = container::MemberHeader::member_overhead;
}

const fn container_member_header_new(checksums: bool) -> container::MemberHeader {
    container::MemberHeader::new(checksums)
}

const fn container_member_header_with_long_copies(
    it: container::MemberHeader,
    long_copies: bool,
) -> container::MemberHeader {
    container::MemberHeader::with_long_copies(it, long_copies)
}

fn container_member_header_read(
    input: &mut impl io::Read,
) -> Result<container::MemberHeader, container::Error> {
    container::MemberHeader::read(input)
}

fn container_member_header_traits(
    it: container::MemberHeader,
) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn container_member_reader() {
    let _: fn(container::MemberHeader) -> container::MemberReader = container::MemberReader::new;
    let _: fn(&container::MemberReader) -> Option<u64> = container::MemberReader::predicted_ns;
}

fn container_member_reader_read_block_header(
    it: &mut container::MemberReader,
    input: &mut impl io::Read,
) -> Result<Option<container::BlockHeader>, container::Error> {
    container::MemberReader::read_block_header(it, input)
}

fn container_member_reader_read_seal(
    it: &mut container::MemberReader,
    header: container::BlockHeader,
    input: &mut impl io::Read,
) -> Result<container::Seal, container::Error> {
    container::MemberReader::read_seal(it, header, input)
}

fn container_member_reader_traits(it: container::MemberReader) -> impl Debug + AutoTraits {
    it
}

fn container_seal() {
    let _: fn(&container::Seal, &[u8]) -> Result<(), container::Error> = container::Seal::verify;
}

fn container_seal_traits(it: container::Seal) -> impl Clone + Copy + Debug + AutoTraits {
    it
}

fn container_member_writer_start(
    header: container::MemberHeader,
    out: &mut impl io::Write,
) -> io::Result<container::MemberWriter> {
    container::MemberWriter::start(header, out)
}

fn container_member_writer_write_block(
    it: &mut container::MemberWriter,
    kind: container::BlockKind,
    size: usize,
    payload: &[u8],
    out: &mut impl io::Write,
) -> io::Result<()> {
    container::MemberWriter::write_block(it, kind, size, payload, out)
}

fn container_member_writer_finish(
    it: container::MemberWriter,
    predicted_ns: Option<u64>,
    out: &mut impl io::Write,
) -> io::Result<()> {
    container::MemberWriter::finish(it, predicted_ns, out)
}

fn container_member_writer_traits(it: container::MemberWriter) -> impl Debug + AutoTraits {
    it
}

fn fast_error() {
    let _: fast::Error = fast::Error::Truncated;
    let _: fn(usize) -> fast::Error = fast::Error::Trailing;
    let _: fn(u8) -> fast::Error = fast::Error::Layout;
    let _ = |length: u64, limit: usize| fast::Error::Length { length, limit };
    let _: fast::Error = fast::Error::Table;
    let _: fn(u8) -> fast::Error = fast::Error::Token;
    let _: fast::Error = fast::Error::Huffman;
    let _ = |position: usize, distance: u32| fast::Error::Distance { position, distance };
    let _: fast::Error = fast::Error::Mismatch;
}

fn fast_error_traits(
    it: fast::Error,
) -> impl Clone + Copy + Debug + PartialEq + Eq + StdError + Display + From<bits::OutOfBits> + AutoTraits
{
    it
}

fn integer_error() {
    let _ =
        |code: lzkit_cost::model::IntegerCode, value: u64| integer::Error::NoWord { code, value };
    let _: fn(lzkit_cost::model::IntegerCode) -> integer::Error = integer::Error::BadWord;
    let _: fn(lzkit_cost::model::IntegerCode) -> integer::Error = integer::Error::UnknownCode;
    let _ = |position: u64, distance: u32, length: u32| integer::Error::BadCopy {
        position,
        distance,
        length,
    };
    let _: fn(bits::OutOfBits) -> integer::Error = integer::Error::Truncated;
}

fn integer_error_traits(
    it: integer::Error,
) -> impl Clone + Debug + PartialEq + Eq + StdError + Display + From<bits::OutOfBits> + AutoTraits {
    it
}

fn long_copy_list_error() {
    let _: long::CopyListError = long::CopyListError::Truncated;
    let _: long::CopyListError = long::CopyListError::Number;
    let _ = |start: u64, length: u64| long::CopyListError::Placement { start, length };
    let _ = |start: u64, distance: u64| long::CopyListError::Distance { start, distance };
}

fn long_copy_list_error_traits(
    it: long::CopyListError,
) -> impl Clone + Debug + StdError + Display + PartialEq + Eq + AutoTraits {
    it
}

fn long_copy() {
    let _ = |start: u64, length: u64, distance: u64| long::LongCopy { start, length, distance };
}

const fn long_copy_end(it: &long::LongCopy) -> u64 {
    long::LongCopy::end(it)
}

fn long_copy_traits(it: long::LongCopy) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn long_copies() {
    let _: fn(&[u8], u64, usize) -> Result<(long::Copies, &[u8]), long::CopyListError> =
        long::Copies::read;
    let _: fn(&mut long::Copies, long::LongCopy) -> Result<(), long::CopyListError> =
        long::Copies::push;
    let _: fn(&long::Copies, &mut Vec<u8>) = long::Copies::write;
    let _: fn(&long::Copies) -> &[long::LongCopy] = long::Copies::as_slice;
}

const fn long_copies_none(block_start: u64, block_len: usize) -> long::Copies {
    long::Copies::none(block_start, block_len)
}

const fn long_copies_block_start(it: &long::Copies) -> u64 {
    long::Copies::block_start(it)
}

const fn long_copies_block_len(it: &long::Copies) -> usize {
    long::Copies::block_len(it)
}

const fn long_copies_rest_len(it: &long::Copies) -> usize {
    long::Copies::rest_len(it)
}

fn long_copies_traits(it: long::Copies) -> impl Clone + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn piece_coder() {
    let _: fn(piece::Method, usize) -> Result<piece::Coder, piece::Error> = piece::Coder::new;
    let _: fn(piece::Coder) -> piece::Method = piece::Coder::method;
    let _: fn(piece::Coder) -> usize = piece::Coder::order;
    let _: fn(piece::Coder, &[u8], &[usize]) -> Result<Vec<u8>, piece::Error> =
        piece::Coder::encode;
}

fn piece_coder_traits(it: piece::Coder) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn piece_method() {
    const _: () = assert!(piece::Method::Huffman as isize == 0);
    const _: () = assert!(piece::Method::Arithmetic as isize == 1);
    const _: () = assert!(piece::Method::Adaptive as isize == 2);
    const _: &[piece::Method] = piece::Method::ALL;
    let _: fn(piece::Method) -> &'static str = piece::Method::name;
}

fn piece_method_traits(
    it: piece::Method,
) -> impl Clone + Copy + Debug + PartialEq + Eq + AutoTraits {
    it
}

fn piece_file<'a>() {
    let _: fn(&[u8]) -> bool = piece::PieceFile::has_magic;
    let _: fn(&'a [u8]) -> Result<piece::PieceFile<'a>, piece::Error> = piece::PieceFile::parse;
    let _: fn(&piece::PieceFile<'a>) -> piece::Coder = piece::PieceFile::coder;
    let _: fn(&piece::PieceFile<'a>) -> usize = piece::PieceFile::text_len;
    let _: fn(&piece::PieceFile<'a>) -> Result<Vec<u8>, piece::Error> = piece::PieceFile::decode;
}

fn piece_file_traits<'a>(it: piece::PieceFile<'a>) -> impl Clone + Copy + Debug + AutoTraits {
    it
}

fn piece_prices() {
    const _: lzkit_cost::entropy::Bits = piece::Prices::FRAME;
    let _: fn(piece::Coder, usize) -> Result<piece::Prices, piece::Error> = piece::Prices::new;
    let _: fn(&piece::Prices, &[u8]) -> lzkit_cost::entropy::Bits = piece::Prices::of;
    let _: fn(&piece::Prices, &[u32; 256]) -> lzkit_cost::entropy::Bits = piece::Prices::of_counts;
    let _: fn(&piece::Prices) -> lzkit_cost::entropy::Cost = piece::Prices::estimate;
}

fn piece_prices_traits(it: piece::Prices) -> impl Clone + Debug + AutoTraits {
    it
}

fn piece_error() {
    let _: fn(usize) -> piece::Error = piece::Error::Order;
    let _: fn(usize) -> piece::Error = piece::Error::TooLong;
    let _: fn(usize) -> piece::Error = piece::Error::Ends;
    let _: piece::Error = piece::Error::Magic;
    let _: fn(u8) -> piece::Error = piece::Error::Method;
    let _: fn(&'static str) -> piece::Error = piece::Error::Damaged;
    let _: fn(usize) -> piece::Error = piece::Error::Memory;
}

fn piece_error_traits(
    it: piece::Error,
) -> impl Clone + Debug + PartialEq + Eq + StdError + Display + From<bits::OutOfBits> + AutoTraits {
    it
}

fn store_error() {
    let _: fn(io::Error) -> store::Error = store::Error::Io;
    let _: fn(u8) -> store::Error = store::Error::Version;
    let _ = |page: usize| store::Error::Checksum { page };
    let _: fn(&'static str) -> store::Error = store::Error::Malformed;
    let _ = |max_chain: u32| store::Error::ChainTooLong { max_chain };
    let _: fn(usize) -> store::Error = store::Error::Size;
    let _ = |position: usize| store::Error::WrongPhrases { position };
    let _: store::Error = store::Error::TooManyPhrases;
}

fn store_error_traits(it: store::Error) -> impl Send + Sync + Unpin + Debug + StdError + Display {
    it
}

fn store<'a>() {
    let _: fn(&'a [u8], usize) -> Result<store::Store<'a>, store::Error> = store::Store::from_bytes;
    let _: fn(&store::Store<'a>) -> u32 = store::Store::max_chain;
    let _: fn(&store::Store<'a>, usize, &mut [u8]) -> Result<usize, store::Error> =
        store::Store::read_at;
}

fn store_from_reader<'a>(
    payload_len: usize,
    size: usize,
    fetch: impl Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync + 'static,
) -> Result<store::Store<'a>, store::Error> {
    store::Store::from_reader(payload_len, size, fetch)
}

fn store_traits<'a>(it: store::Store<'a>) -> impl Send + Sync + Unpin + Debug {
    it
}

fn call_store_encode(
    text: &[u8],
    phrases: impl IntoIterator<Item = lzkit_phrase::Phrase>,
    max_chain: u32,
    checksums: bool,
) -> Result<Vec<u8>, store::Error> {
    store::encode(text, phrases, max_chain, checksums)
}

fn functions() {
    let _: fn(&[u8], u64, u32) -> u64 = bits::bits_at;
    let _: fn(&[u8], &mut [u8]) -> Result<(), fast::Error> = fast::decode_plain;
    let _: fn(&[u8], usize) -> Result<lzkit_cost::profile::Work, fast::Error> = fast::survey;
    let _: fn(&[u8], &mut [u8]) -> Result<(), fast::Error> = fast::decode;
    let _: fn(
        &mut bits::BitReader<'_>,
        lzkit_cost::model::Bits,
        u64,
    ) -> Result<lzkit_phrase::Parse, integer::Error> = integer::read_parse;
    let _: fn(
        &mut bits::BitWriter,
        lzkit_cost::model::Bits,
        &lzkit_phrase::Parse,
    ) -> Result<(), integer::Error> = integer::write_parse;
    let _: fn(
        &mut bits::BitReader<'_>,
        lzkit_cost::model::IntegerCode,
    ) -> Result<u32, integer::Error> = integer::read;
    let _: fn(
        &mut bits::BitWriter,
        lzkit_cost::model::IntegerCode,
        u64,
    ) -> Result<(), integer::Error> = integer::write;
    let _: fn(&[u8], &mut [u8]) -> Result<(), store::Error> = store::decode;
    let _: fn(&[u8]) -> u32 = store::shortest_useful_copy;
}

const _: [u8; 4] = container::MAGIC;
const _: u8 = container::VERSION;
const _: usize = fast::MAX_SECTION;
const _: u64 = long::MIN_COPY_LENGTH;
const _: usize = piece::MAX_ORDER;
const _: usize = piece::MAX_TEXT_LEN;
const _: usize = store::MAX_SIZE;

reexports!(lzkit_codec::integer from lzkit_cost::model: Bits, IntegerCode);

reexports!(lzkit_codec::phrase::text from lzkit_phrase::text: TextError, decode);

reexports!(lzkit_codec::phrase from lzkit_phrase: ChainSummary, Error, PhraseError, Parse, Phrase);
