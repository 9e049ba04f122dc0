//! Opening a payload, to decode it whole or to read ranges of it.

use alloc::boxed::Box;
use core::fmt;

use super::header::Header;
use super::pages::{Pages, Payload, VerifiedPages};
use super::read::RangeReader;
use super::{Error, directory};
use crate::io;

/// Decodes a whole payload into `out`, which has the length of its text, in linear time and without
/// allocating.
///
/// Once this succeeds, every range reads the same, unless the payload understates its longest chain.
///
/// # Errors
/// If the payload is damaged. `out` then holds nothing of use.
pub fn decode(payload: &[u8], out: &mut [u8]) -> Result<(), Error> {
    let pages = Pages::all_verified(payload)?;
    let alphabet = &read_alphabet(&pages, out.len())?;
    directory::verify(&pages)?;
    RangeReader { pages, alphabet }.read_at(0, out).map(drop)
}

/// An open payload, from which any number of threads read ranges at once.
pub struct Store<'a> {
    block: OpenBlock,
    source: Source<'a>,
}

type BoxedFetch = Box<dyn Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync>;

enum Source<'a> {
    Memory(&'a [u8]),
    Fetched { len: usize, fetch: BoxedFetch },
}

impl Source<'_> {
    #[inline]
    fn payload(&self) -> Payload<'_> {
        match self {
            Self::Memory(bytes) => Payload::Memory(bytes),
            Self::Fetched { len, fetch } => Payload::Fetched { len: *len, fetch },
        }
    }
}

impl<'a> Store<'a> {
    /// Opens the payload of a text of `size` bytes. Verifies its first page, and allocates a byte
    /// for each page.
    ///
    /// # Errors
    /// If that page is damaged, or declares other lengths.
    pub fn from_bytes(payload: &'a [u8], size: usize) -> Result<Self, Error> {
        Self::open(Source::Memory(payload), size)
    }

    /// Like [`from_bytes`](Self::from_bytes), where `fetch` fills a buffer from an offset in the
    /// payload. Each page is fetched when a read first needs it, and kept until the store is dropped.
    ///
    /// # Errors
    /// Also [`Error::Io`], if `fetch` fails.
    pub fn from_reader(
        payload_len: usize,
        size: usize,
        fetch: impl Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Self::open(Source::Fetched { len: payload_len, fetch: Box::new(fetch) }, size)
    }

    /// The most copies that lie between any byte and a literal.
    pub fn max_chain(&self) -> u32 {
        self.block.header.max_chain
    }

    /// Fills `out` with the text from `offset` on, and returns how many bytes there were.
    ///
    /// Takes at most [`max_chain`](Self::max_chain) + 1 searches of the directory for each byte, and
    /// far fewer where bytes lie together. Uses no recursion, and at most 256 KiB of memory.
    ///
    /// # Errors
    /// If a page that the read needs is damaged or cannot be fetched. `out` then holds nothing of use.
    pub fn read_at(&self, offset: usize, out: &mut [u8]) -> Result<usize, Error> {
        self.block.read_at(self.source.payload(), offset, out)
    }

    fn open(source: Source<'a>, size: usize) -> Result<Self, Error> {
        Ok(Self { block: OpenBlock::new(source.payload(), size)?, source })
    }
}

impl fmt::Debug for Store<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Store").field("header", &self.block.header).finish_non_exhaustive()
    }
}

/// What is kept of a payload between reads. It does not borrow the payload, so that an
/// [`Archive`](crate::Archive) can own both.
pub(crate) struct OpenBlock {
    header: Header,
    alphabet: [u8; 256],
    verified: VerifiedPages,
}

impl OpenBlock {
    pub(crate) fn new(payload: Payload, size: usize) -> Result<Self, Error> {
        let header = payload.header()?;
        let verified = VerifiedPages::none(header, payload);
        let alphabet = read_alphabet(&Pages::on_demand(header, payload, &verified)?, size)?;
        Ok(Self { header, alphabet, verified })
    }

    /// Reads from `payload`, which must be the one that was opened.
    pub(crate) fn read_at(
        &self,
        payload: Payload,
        offset: usize,
        out: &mut [u8],
    ) -> Result<usize, Error> {
        let pages = Pages::on_demand(self.header, payload, &self.verified)?;
        RangeReader { pages, alphabet: &self.alphabet }.read_at(offset, out)
    }
}

/// Checks the header against the verified first page, and returns the byte for each digit.
fn read_alphabet(pages: &Pages, size: usize) -> Result<[u8; 256], Error> {
    let (header, first_page) = (pages.header(), pages.window(0)?);
    if Header::read(first_page)? != header || header.size as usize != size {
        return Err(Error::Malformed("its size is not the one that it declares"));
    }
    let mut alphabet = [0; 256];
    alphabet[..header.letters].copy_from_slice(&first_page[Header::LEN..header.buckets_start()]);
    Ok(alphabet)
}
