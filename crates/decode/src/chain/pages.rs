//! A payload's content, verified a page at a time.

use alloc::boxed::Box;
use alloc::vec;
use core::fmt;
use core::ops::Range;
use core::sync::atomic::{AtomicBool, Ordering};

use super::header::Header;
use super::{Error, u32_at};
use crate::crc::Hasher;
use crate::io;
use crate::sync::Once;

/// A read of a few bytes checks a few pages, and each page costs a checksum and its overlap.
const PAGE_LEN: usize = 8 << 10;

/// A page reaches this far into the next, so that no field or table of records straddles two.
const OVERLAP: usize = 256;

const CHECKSUM_LEN: usize = 4;

/// Fills a buffer from an offset in the payload.
pub(crate) type Fetch<'a> = &'a dyn Fn(u64, &mut [u8]) -> io::Result<()>;

/// Where a payload lies.
#[derive(Clone, Copy)]
pub(crate) enum Payload<'a> {
    Memory(&'a [u8]),
    Fetched { len: usize, fetch: Fetch<'a> },
}

impl Payload<'_> {
    /// Reads the header, and checks it against the payload's length, though not yet its checksum.
    pub(super) fn header(self) -> Result<Header, Error> {
        let (header, len) = match self {
            Self::Memory(bytes) => (Header::read(bytes)?, bytes.len()),
            Self::Fetched { len, fetch } => {
                let bytes = &mut [0; Header::LEN][..Header::LEN.min(len)];
                fetch(0, bytes).map_err(Error::Io)?;
                (Header::read(bytes)?, len)
            }
        };
        let checksums_len = if header.checksums { page_count(header) * CHECKSUM_LEN } else { 0 };
        if len.checked_sub(checksums_len) != Some(header.content_len as usize) {
            return Err(Error::Malformed("its length is not the one that it declares"));
        }
        Ok(header)
    }
}

/// Which pages have been verified: a flag for each if they lie in memory, or else their bytes.
pub(super) enum VerifiedPages {
    Flags(Box<[AtomicBool]>),
    Copies(Box<[Once<Box<[u8]>>]>),
}

impl VerifiedPages {
    pub(super) fn none(header: Header, payload: Payload) -> Self {
        let pages = 0..page_count(header);
        match payload {
            Payload::Memory(_) => Self::Flags(pages.map(|_| AtomicBool::new(false)).collect()),
            Payload::Fetched { .. } => Self::Copies(pages.map(|_| Once::new()).collect()),
        }
    }
}

/// The content of a payload, for the duration of one read.
pub(super) struct Pages<'a> {
    header: Header,
    storage: Storage<'a>,
}

enum Storage<'a> {
    /// With no flags, every page has been verified.
    Memory {
        content: &'a [u8],
        checksums: &'a [u8],
        verified: &'a [AtomicBool],
    },
    Fetched {
        fetch: Fetch<'a>,
        verified: &'a [Once<Box<[u8]>>],
    },
}

impl<'a> Storage<'a> {
    #[inline]
    fn in_memory(
        header: Header,
        payload: &'a [u8],
        verified: &'a [AtomicBool],
    ) -> Result<Self, Error> {
        match payload.split_at_checked(header.content_len as usize) {
            Some((content, checksums)) => Ok(Self::Memory { content, checksums, verified }),
            None => Err(Error::Malformed("its length is not the one that it declares")),
        }
    }
}

impl<'a> Pages<'a> {
    /// Verifies each page when it is first used. `header` and `verified` are those of `payload`.
    #[inline]
    pub(super) fn on_demand(
        header: Header,
        payload: Payload<'a>,
        verified: &'a VerifiedPages,
    ) -> Result<Self, Error> {
        let storage = match (payload, verified) {
            (Payload::Memory(payload), VerifiedPages::Flags(verified)) => {
                Storage::in_memory(header, payload, verified)?
            }
            (Payload::Fetched { fetch, .. }, VerifiedPages::Copies(verified)) => {
                Storage::Fetched { fetch, verified }
            }
            _ => return Err(Error::Io(io::Error::other(SourceMoved))),
        };
        Ok(Self { header, storage })
    }

    /// Verifies every page at once, which needs no allocation.
    pub(super) fn all_verified(payload: &'a [u8]) -> Result<Self, Error> {
        let header = Payload::Memory(payload).header()?;
        let pages = Self { header, storage: Storage::in_memory(header, payload, &[])? };
        (0..page_count(header)).try_for_each(|page| pages.load(page).map(drop))?;
        Ok(pages)
    }

    #[inline]
    pub(super) fn header(&self) -> Header {
        self.header
    }

    /// The verified content from `offset` on: more than [`OVERLAP`] bytes, or all that are left.
    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub(super) fn window(&self, offset: usize) -> Result<&'a [u8], Error> {
        let page = offset / PAGE_LEN;
        match self.storage {
            // The flag guards no data, as the payload never changes, so it needs no ordering.
            Storage::Memory { content, verified, .. }
                if offset < content.len()
                    && verified.get(page).is_none_or(|flag| flag.load(Ordering::Relaxed)) =>
            {
                let len = PAGE_LEN + OVERLAP - offset % PAGE_LEN;
                Ok(&content[offset..][..len.min(content.len() - offset)])
            }
            _ if offset >= self.header.content_len as usize => {
                Err(Error::Malformed("an offset lies beyond the end"))
            }
            Storage::Fetched { verified, .. } if let Some(bytes) = verified[page].get() => {
                Ok(&bytes[offset % PAGE_LEN..])
            }
            _ => Ok(&self.load(page)?[offset % PAGE_LEN..]),
        }
    }

    #[cold]
    fn load(&self, page: usize) -> Result<&'a [u8], Error> {
        let extent = extent(self.header, page);
        let checksum_at = self.header.content_len as usize + page * CHECKSUM_LEN;
        let verify = |bytes: &[u8], stored: u32| {
            let intact = checksum(self.header, page, bytes) == stored;
            if intact { Ok(()) } else { Err(Error::Checksum { page }) }
        };
        match self.storage {
            Storage::Memory { content, checksums, verified } => {
                if self.header.checksums {
                    verify(&content[extent.clone()], u32_at(checksums, page * CHECKSUM_LEN)?)?;
                }
                verified.get(page).inspect(|flag| flag.store(true, Ordering::Relaxed));
                Ok(&content[extent])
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

/// A string as the cause would link the tables that `Debug` escapes one with.
#[derive(Debug)]
struct SourceMoved;

impl fmt::Display for SourceMoved {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the source moved into or out of memory")
    }
}

impl core::error::Error for SourceMoved {}

/// The number of pages in the content.
pub fn page_count(header: Header) -> usize {
    (header.content_len as usize).div_ceil(PAGE_LEN)
}

/// The offsets of a page in the content.
#[inline]
pub fn extent(header: Header, page: usize) -> Range<usize> {
    let start = page * PAGE_LEN;
    start..start + (PAGE_LEN + OVERLAP).min(header.content_len as usize - start)
}

/// The checksum of a page with these `bytes`.
pub fn checksum(header: Header, page: usize, bytes: &[u8]) -> u32 {
    let mut hasher = Hasher::new_with_initial(header.salt ^ page as u32);
    hasher.update(bytes);
    hasher.finalize()
}
