//! Packing a parse.

use std::cmp::Reverse;

use lzkit_decode::chain::digits::Radix;
use lzkit_decode::chain::group::Record;
use lzkit_decode::chain::header::Header;
use lzkit_phrase::Phrase;

use super::fields::{self, Entry, MAX_RECORDS};
use super::{Error, MAX_SIZE};

/// A group ends at this many literals, so that one rare byte raises the radix of few others.
const MAX_LITERALS: usize = 1 << 15;

/// What a record takes beyond its source: two lengths, and its share of the group and directory.
const RECORD_BITS: u32 = 18;

/// The bytes that a copy must save, since following it slows every read that meets it.
const TIME_PREMIUM: u32 = 3;

/// Packs `phrases`, which spell `text`, in linear time.
///
/// No chain of theirs may be longer than `max_chain`. That is not checked here, but
/// [`Store::read_at`](super::Store::read_at) refuses to follow a longer one.
///
/// # Errors
/// If the text is empty or longer than [`MAX_SIZE`], if the phrases do not spell it, or if they
/// take more than 4 GiB.
pub fn encode(
    text: &[u8],
    phrases: impl IntoIterator<Item = Phrase>,
    max_chain: u32,
    checksums: bool,
) -> Result<Vec<u8>, Error> {
    if !(1..=MAX_SIZE).contains(&text.len()) {
        return Err(Error::Size(text.len()));
    }
    let letters: Vec<u8> = by_frequency(text).into_iter().map(|(letter, _)| letter).collect();
    let mut groups = Groups::new(&letters);
    for phrase in phrases {
        if !continues(text, groups.position, phrase) {
            return Err(Error::WrongPhrases { position: groups.position });
        }
        groups.push(phrase);
    }
    if groups.position != text.len() {
        return Err(Error::WrongPhrases { position: groups.position });
    }
    groups.close();

    let Groups { entries, bytes, .. } = groups;
    let mut header = Header {
        checksums,
        bucket_shift: fields::bucket_shift(text.len(), entries.len() - 1),
        letters: letters.len(),
        size: text.len() as u32,
        max_chain,
        groups: entries.len() as u32 - 1,
        content_len: 0,
        salt: 0,
    };
    let content_len = header.groups_start() + bytes.len() as u64;
    header.content_len = content_len.try_into().map_err(|_| Error::TooManyPhrases)?;
    let mut payload = [&[0; Header::LEN][..], &letters].concat();
    fields::write_directory(header, &entries, &mut payload);
    payload.extend_from_slice(&bytes);
    header.salt = crc32fast::hash(&payload[Header::LEN..]);
    header.write(&mut payload);
    if checksums {
        fields::append_checksums(header, &mut payload);
    }
    Ok(payload)
}

/// The shortest copy in `text` that is worth its room and its time, in linear time. It is at least 6.
pub fn shortest_useful_copy(text: &[u8]) -> u32 {
    // Bytes as rare as this are absent from most groups, and do not raise their radix.
    let rare = text.len() / 2000;
    let common = by_frequency(text).into_iter().filter(|&(_, count)| count > rare).count();
    let per_word = Radix::covering(common.saturating_sub(1) as u8).digits_per_word();
    ((text.len().max(1).ilog2() + RECORD_BITS) * per_word).div_ceil(u64::BITS) + TIME_PREMIUM
}

/// The bytes that occur, with their counts, from the most frequent down.
fn by_frequency(text: &[u8]) -> Vec<(u8, usize)> {
    let mut counts = [0; 256];
    text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let mut letters: Vec<_> = (0..=u8::MAX).zip(counts).filter(|&(_, count)| count > 0).collect();
    letters.sort_by_key(|&(_, count)| Reverse(count));
    letters
}

/// Whether `phrase` spells the text from `position` on.
fn continues(text: &[u8], position: usize, phrase: Phrase) -> bool {
    let rest = &text[position..];
    let (source, length) = (phrase.source as usize, phrase.length as usize);
    phrase.span() <= rest.len() as u64
        && phrase.byte.is_none_or(|byte| byte == rest[length])
        && (length == 0
            || phrase.source < position as u64 && text[source..].starts_with(&rest[..length]))
}

/// The groups so far, and the one that is open.
struct Groups {
    digit_of: [u8; 256],
    /// One for each closed group, and one for the open one.
    entries: Vec<Entry>,
    bytes: Vec<u8>,
    /// The text's bytes so far.
    position: usize,
    records: Vec<Record>,
    digits: Vec<u8>,
    /// How many of the last `digits` belong to no record yet.
    literals: u32,
}

impl Groups {
    fn new(letters: &[u8]) -> Self {
        let mut digit_of = [0; 256];
        (0..=u8::MAX)
            .zip(letters)
            .for_each(|(digit, &letter)| digit_of[usize::from(letter)] = digit);
        let entries = vec![Entry { position: 0, offset: 0 }];
        let (bytes, records, digits) = Default::default();
        Self { digit_of, entries, bytes, position: 0, records, digits, literals: 0 }
    }

    fn push(&mut self, phrase: Phrase) {
        if phrase.length > 0 {
            self.position += phrase.length as usize;
            self.end_record(phrase.source as u32, phrase.length as u32);
            if self.records.len() == MAX_RECORDS {
                self.close();
            }
        }
        if let Some(byte) = phrase.byte {
            self.position += 1;
            self.literals += 1;
            self.digits.push(self.digit_of[usize::from(byte)]);
            if self.digits.len() == MAX_LITERALS {
                self.close();
            }
        }
    }

    fn end_record(&mut self, source: u32, length: u32) {
        self.records.push(Record { literals: std::mem::take(&mut self.literals), length, source });
    }

    fn close(&mut self) {
        if self.literals > 0 {
            self.end_record(0, 0);
        }
        if !self.records.is_empty() {
            fields::write_group(&self.records, &self.digits, &mut self.bytes);
            // An offset that does not fit makes the whole payload too long, which is refused.
            let offset = self.bytes.len() as u32;
            self.entries.push(Entry { position: self.position as u32, offset });
            self.records.clear();
            self.digits.clear();
        }
    }
}
