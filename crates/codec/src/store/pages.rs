//! A payload's content, verified a page at a time.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fmt, io};

use crc32fast::Hasher;

use super::header::Header;
use super::{Error, u32_at};

const PAGE_LEN: usize = 8 << 10;

/// A page reaches this far into the next, so that no field or table of records straddles two.
const OVERLAP: usize = 256;

const CHECKSUM_LEN: usize = 4;

/// Fills a buffer from an offset in the payload.
pub(super) type Fetch = Box<dyn Fn(u64, &mut [u8]) -> io::Result<()> + Send + Sync>;

pub(super) struct Pages<'a> {
    header: Header,
    storage: Storage<'a>,
}

enum Storage<'a> {
    Memory { payload: &'a [u8], verified: Box<[AtomicBool]> },
    Fetched { fetch: Fetch, verified: Box<[OnceLock<Box<[u8]>>]> },
}

impl<'a> Pages<'a> {
    pub(super) fn in_memory(payload: &'a [u8]) -> Result<Self, Error> {
        let header = Header::read(payload)?;
        let verified = per_page(header, payload.len())?;
        Ok(Self { header, storage: Storage::Memory { payload, verified } })
    }

    pub(super) fn fetched(payload_len: usize, fetch: Fetch) -> Result<Self, Error> {
        let opening = &mut [0; Header::LEN][..Header::LEN.min(payload_len)];
        fetch(0, opening).map_err(Error::Io)?;
        let header = Header::read(opening)?;
        let verified = per_page(header, payload_len)?;
        Ok(Self { header, storage: Storage::Fetched { fetch, verified } })
    }

    /// Unverified until it has been compared with the window at 0.
    #[inline]
    pub(super) fn header(&self) -> Header {
        self.header
    }

    /// The verified content from `offset` on: more than [`OVERLAP`] bytes, or all that are left.
    #[inline(always)]
    pub(super) fn window(&self, offset: usize) -> Result<&[u8], Error> {
        if offset >= self.header.content_len as usize {
            return Err(Error::Malformed("an offset lies beyond the end"));
        }
        let page = offset / PAGE_LEN;
        match &self.storage {
            // The flag guards no data, as the payload never changes, so it needs no ordering.
            Storage::Memory { payload, verified } if verified[page].load(Ordering::Relaxed) => {
                Ok(&payload[offset..extent(self.header, page).end])
            }
            Storage::Fetched { verified, .. } if let Some(bytes) = verified[page].get() => {
                Ok(&bytes[offset % PAGE_LEN..])
            }
            _ => Ok(&self.load(page)?[offset % PAGE_LEN..]),
        }
    }

    #[cold]
    fn load(&self, page: usize) -> Result<&[u8], Error> {
        let extent = extent(self.header, page);
        let checksum_at = self.header.content_len as usize + page * CHECKSUM_LEN;
        let verify = |bytes: &[u8], stored: u32| {
            let intact = checksum(self.header, page, bytes) == stored;
            if intact { Ok(()) } else { Err(Error::Checksum { page }) }
        };
        match &self.storage {
            Storage::Memory { payload, verified } => {
                if self.header.checksums {
                    verify(&payload[extent.clone()], u32_at(payload, checksum_at)?)?;
                }
                verified[page].store(true, Ordering::Relaxed);
                Ok(&payload[extent])
            }
            Storage::Fetched { fetch, verified } => {
                let mut bytes = vec![0; extent.len()].into_boxed_slice();
                fetch(extent.start as u64, &mut bytes).map_err(Error::Io)?;
                if self.header.checksums {
                    let mut stored = [0; CHECKSUM_LEN];
                    fetch(checksum_at as u64, &mut stored).map_err(Error::Io)?;
                    verify(&bytes, u32::from_le_bytes(stored))?;
                }
                Ok(verified[page].get_or_init(|| bytes))
            }
        }
    }
}

impl fmt::Debug for Pages<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Pages").field("header", &self.header).finish_non_exhaustive()
    }
}

/// Turns the content into the payload.
pub(super) fn append_checksums(header: Header, content: &mut Vec<u8>) {
    for page in 0..page_count(header) {
        let checksum = checksum(header, page, &content[extent(header, page)]);
        content.extend(checksum.to_le_bytes());
    }
}

/// A slot for each page, once the payload's real length has confirmed their number.
fn per_page<T: Default>(header: Header, payload_len: usize) -> Result<Box<[T]>, Error> {
    let checksums_len = if header.checksums { page_count(header) * CHECKSUM_LEN } else { 0 };
    if payload_len.checked_sub(checksums_len) != Some(header.content_len as usize) {
        return Err(Error::Malformed("its length is not the one that it declares"));
    }
    Ok((0..page_count(header)).map(|_| T::default()).collect())
}

fn page_count(header: Header) -> usize {
    (header.content_len as usize).div_ceil(PAGE_LEN)
}

#[inline]
fn extent(header: Header, page: usize) -> Range<usize> {
    let start = page * PAGE_LEN;
    start..start + (PAGE_LEN + OVERLAP).min(header.content_len as usize - start)
}

fn checksum(header: Header, page: usize, bytes: &[u8]) -> u32 {
    let mut hasher = Hasher::new_with_initial(header.salt ^ page as u32);
    hasher.update(bytes);
    hasher.finalize()
}
