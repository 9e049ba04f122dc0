//! Reading ranges in place, a run of bytes at a time.

use std::io;
use std::ops::Range;

use super::group::Group;
use super::header::Header;
use super::pages::Pages;
use super::{Error, directory};

/// A longer run is followed in parts. Waiting tasks fill distinct bytes of one part, so this also
/// bounds their number, however long the chains are.
const MAX_RUN: usize = 4096;

/// Decodes a whole payload into `out`, which has the length of its text, in linear time.
///
/// Once this succeeds, every range reads the same, unless the payload understates its longest chain.
///
/// # Errors
/// If the payload is damaged. `out` then holds nothing of use.
pub fn decode(payload: &[u8], out: &mut [u8]) -> Result<(), Error> {
    let store = Store::from_bytes(payload, out.len())?;
    directory::verify(&store.pages)?;
    store.read_at(0, out).map(drop)
}

/// An open payload, from which any number of threads read ranges at once.
#[derive(Debug)]
pub struct Store<'a> {
    pages: Pages<'a>,
    /// The byte that each digit stands for.
    letters: [u8; 256],
}

/// The part of a copy that lies within a read.
struct Excerpt {
    /// From the copy's source to its own start. The copy repeats these bytes.
    period: Range<usize>,
    /// The bytes of the copy before the part.
    skipped: usize,
    /// Where the part goes in the output.
    target: Range<usize>,
}

/// Bytes of the output that are yet to be filled.
enum Task {
    /// With the text from `position` on, which is `depth` copies away.
    Read { target: Range<usize>, position: usize, depth: u32 },
    /// With the bytes `period` before them, which later tasks fill first.
    Repeat { target: Range<usize>, period: usize },
}

impl<'a> Store<'a> {
    /// Opens the payload of a text of `size` bytes. Verifies its first page, and allocates a byte
    /// for each page.
    ///
    /// # Errors
    /// If that page is damaged, or declares other lengths.
    pub fn from_bytes(payload: &'a [u8], size: usize) -> Result<Self, Error> {
        Self::open(Pages::in_memory(payload)?, size)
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
        Self::open(Pages::fetched(payload_len, Box::new(fetch))?, size)
    }

    /// The most copies that lie between any byte and a stored one.
    pub fn max_chain(&self) -> u32 {
        self.pages.header().max_chain
    }

    /// Fills `out` with the text from `offset` on, and returns how many bytes there were.
    ///
    /// Takes at most [`max_chain`](Self::max_chain) + 1 searches of the directory for each byte, and
    /// far fewer where bytes lie together. Uses no recursion, and at most 256 KiB of memory.
    ///
    /// # Errors
    /// If a page that the read needs is damaged or cannot be fetched. `out` then holds nothing of use.
    pub fn read_at(&self, offset: usize, out: &mut [u8]) -> Result<usize, Error> {
        let len = out.len().min((self.pages.header().size as usize).saturating_sub(offset));
        let mut tasks = Vec::new();
        self.spell(offset, out, 0..len, |out, copy| {
            if let Some(from) = copy.period.start.checked_sub(offset) {
                // The source is in the output already, which keeps a long read linear.
                repeat(out, from, copy.target);
                return Ok(());
            }
            tasks.reserve(24);
            self.schedule(copy, 0, &mut tasks)?;
            self.finish(&mut tasks, out)
        })?;
        Ok(len)
    }

    fn open(pages: Pages<'a>, size: usize) -> Result<Self, Error> {
        let (header, opening) = (pages.header(), pages.window(0)?);
        if Header::read(opening)? != header || header.size as usize != size {
            return Err(Error::Malformed("its size is not the one that it declares"));
        }
        let mut letters = [0; 256];
        letters[..header.letters].copy_from_slice(&opening[Header::LEN..header.buckets_start()]);
        Ok(Self { pages, letters })
    }

    /// Adds the tasks that fill a copy which is itself `depth` copies away.
    #[inline(always)]
    fn schedule(&self, copy: Excerpt, depth: u32, tasks: &mut Vec<Task>) -> Result<(), Error> {
        if depth == self.max_chain() {
            return Err(Error::ChainTooLong { max_chain: depth });
        }
        let (Excerpt { period, mut skipped, mut target }, depth) = (copy, depth + 1);
        if skipped + target.len() > period.len() {
            skipped %= period.len();
            if target.len() > period.len() {
                let rest = target.start + period.len()..target.end;
                target.end = rest.start;
                tasks.push(Task::Repeat { target: rest, period: period.len() });
            }
            let wrap = target.start + period.len() - skipped;
            if wrap < target.end {
                tasks.push(Task::Read { target: wrap..target.end, position: period.start, depth });
                target.end = wrap;
            }
        }
        tasks.push(Task::Read { target, position: period.start + skipped, depth });
        Ok(())
    }

    fn finish(&self, tasks: &mut Vec<Task>, out: &mut [u8]) -> Result<(), Error> {
        while let Some(task) = tasks.pop() {
            match task {
                Task::Repeat { target, period } => repeat(out, target.start - period, target),
                Task::Read { mut target, position, depth } => {
                    if target.len() > MAX_RUN {
                        let rest = target.start + MAX_RUN..target.end;
                        target.end = rest.start;
                        tasks.push(Task::Read {
                            target: rest,
                            position: position + MAX_RUN,
                            depth,
                        });
                    }
                    self.spell(position, out, target, |_, copy| self.schedule(copy, depth, tasks))?;
                }
            }
        }
        Ok(())
    }

    /// Goes through the text from `position` on, for as long as `target` is. Writes the explicit
    /// bytes there, and leaves the others to `visit`, from left to right.
    #[inline(always)]
    fn spell(
        &self,
        mut position: usize,
        out: &mut [u8],
        mut target: Range<usize>,
        mut visit: impl FnMut(&mut [u8], Excerpt) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if target.is_empty() {
            return Ok(());
        }
        let mut number = directory::find(&self.pages, position)?;
        loop {
            let (positions, bytes) = directory::extents(&self.pages, number)?;
            if !positions.contains(&position) {
                return Err(Error::Malformed("its groups are out of order"));
            }
            let mut group = Group::read(&self.pages, bytes)?;
            let (mut copy_end, mut literals_end) = (positions.start, 0);
            while let Some(record) = group.next() {
                if (record.literals + record.length) as usize > positions.end - copy_end {
                    return Err(Error::Malformed("a record reaches beyond its group"));
                }
                let copy_start = copy_end + record.literals as usize;
                copy_end = copy_start + record.length as usize;
                literals_end += record.literals;
                if copy_end <= position {
                    continue;
                }
                if position < copy_start {
                    let first = literals_end - (copy_start - position) as u32;
                    let piece = take(&mut target, copy_start - position);
                    group.literals(&self.pages, &self.letters, first, &mut out[piece])?;
                    position = copy_start;
                }
                let piece = take(&mut target, copy_end - position);
                if !piece.is_empty() {
                    let period = record.source as usize..copy_start;
                    if period.is_empty() {
                        return Err(Error::Malformed("a copy starts before its source"));
                    }
                    visit(out, Excerpt { period, skipped: position - copy_start, target: piece })?;
                }
                if target.is_empty() {
                    return Ok(());
                }
                position = copy_end;
            }
            number += 1;
        }
    }
}

/// Splits off up to `len` from the front of `range`.
#[inline]
fn take(range: &mut Range<usize>, len: usize) -> Range<usize> {
    let front = range.start..range.start + len.min(range.end - range.start);
    range.start = front.end;
    front
}

/// Fills `target` by repeating the bytes from `from` up to it, doubling the stretch at each step.
#[inline]
fn repeat(out: &mut [u8], from: usize, mut target: Range<usize>) {
    while !target.is_empty() {
        let available = target.start - from;
        let piece = take(&mut target, available);
        out.copy_within(from..from + piece.len(), piece.start);
    }
}
