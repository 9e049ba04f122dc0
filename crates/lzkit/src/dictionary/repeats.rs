//! What each short string of the samples would save if a dictionary held it.
//!
//! A match of n bytes holds n − k + 1 strings of k bytes. So if a match pays from about k bytes on,
//! the strings that a sample shares with the dictionary count the bytes that it saves. Only a
//! string's first occurrence in a sample counts, since the later ones can copy that. The idea is from
//! Liao, Petri, Moffat and Wirth (WWW 2016). Here a suffix array names the strings exactly, and each
//! is weighed by the price of its bytes. Longer strings count too, which keeps phrases whole: two
//! matches cost a token more than one.

use std::ops::Range;

use lzkit_codec::fast::count_bytes;
use lzkit_index::{SuffixArray, common_prefix, prefetch};

/// The lengths of the strings, and the weight of each in quarters.
pub(super) const LENGTHS: [usize; 2] = [6, 16];
const QUARTERS: [u32; LENGTHS.len()] = [4, 1];

/// The name of every string that is worth nothing.
const WORTHLESS: u32 = 0;

/// How many suffixes ahead their bytes are fetched.
const LOOKAHEAD: usize = 16;

/// The strings of some samples.
pub(super) struct Repeats {
    /// For each position and each of the lengths, the name of the string that starts there. It is
    /// [`WORTHLESS`] unless that is its first occurrence in its sample, and lies within that.
    names: Vec<[u32; LENGTHS.len()]>,
    /// By name: the sixteenths of a bit that the string would save in the other samples.
    worth: Vec<u32>,
}

impl Repeats {
    /// Finds those of `text`, which is shorter than 2 GiB, and which the `samples` tile.
    pub(super) fn new(text: &[u8], samples: &[Range<usize>]) -> Self {
        let (mut names, count) = name_repeated_strings(text);
        let prices = byte_prices(text);
        // Each string's worth, and the end of the last sample that had it.
        let mut strings = vec![(0u32, 0); count];
        for sample in samples {
            for position in sample.clone() {
                for (index, name) in names[position].iter_mut().enumerate() {
                    let (worth, seen_until) = &mut strings[*name as usize];
                    if *name == WORTHLESS
                        || *seen_until == sample.end as u32
                        || position + LENGTHS[index] > sample.end
                    {
                        *name = WORTHLESS;
                        continue;
                    }
                    // The sample that a string is taken from says nothing about the future.
                    if std::mem::replace(seen_until, sample.end as u32) > 0 {
                        *worth += prices[usize::from(text[position + LENGTHS[index] / 2])]
                            * QUARTERS[index]
                            / 4;
                    }
                }
            }
        }
        Self { names, worth: strings.into_iter().map(|(worth, _)| worth).collect() }
    }

    /// The names of the strings of each length that start in `range`.
    pub(super) fn names(&self, range: Range<usize>) -> &[[u32; LENGTHS.len()]] {
        &self.names[range]
    }

    /// What the strings with these `names` are worth now.
    #[inline(always)]
    pub(super) fn worth(&self, [short, long]: [u32; LENGTHS.len()]) -> [i64; LENGTHS.len()] {
        [self.worth[short as usize].into(), self.worth[long as usize].into()]
    }

    /// Notes that the dictionary holds `range`, so that its strings are worth nothing elsewhere.
    pub(super) fn take(&mut self, range: Range<usize>) {
        for (index, length) in LENGTHS.into_iter().enumerate() {
            for position in range.start..(range.end + 1).saturating_sub(length) {
                self.worth[self.names[position][index] as usize] = 0;
            }
        }
    }
}

/// Gives equal strings equal names, and returns a bound on the names. Those of a string that occurs
/// once are [`WORTHLESS`].
fn name_repeated_strings(text: &[u8]) -> (Vec<[u32; LENGTHS.len()]>, usize) {
    let suffixes = SuffixArray::new(text).expect("the text is shorter than 2 GiB").into_positions();
    let mut names = vec![[WORTHLESS; LENGTHS.len()]; text.len()];
    lzkit_index::advise_huge_pages(&names);
    let (mut current, mut count) = ([WORTHLESS; LENGTHS.len()], 1);
    for (rank, &position) in suffixes.iter().enumerate() {
        if let Some(&ahead) = suffixes.get(rank + LOOKAHEAD) {
            prefetch(text, ahead as usize);
            prefetch(&names, ahead as usize);
        }
        let suffix = &text[position as usize..];
        let next = suffixes.get(rank + 1).map_or(&[][..], |&next| &text[next as usize..]);
        let shared = common_prefix(&suffix[..suffix.len().min(LENGTHS[1])], next);
        for (index, name) in current.iter_mut().enumerate() {
            let goes_on = shared >= LENGTHS[index];
            let is_new = goes_on & (*name == WORTHLESS);
            *name = std::hint::select_unpredictable(is_new, count, *name);
            count += u32::from(is_new);
            names[position as usize][index] = *name;
            *name = std::hint::select_unpredictable(goes_on, *name, WORTHLESS);
        }
    }
    (names, count as usize)
}

/// The price of each byte as a literal, in sixteenths of a bit.
fn byte_prices(text: &[u8]) -> [u32; 256] {
    let lengths = lzkit_cost::huffman::code_lengths(&count_bytes(text), 11);
    let lengths = lengths.expect("11 bits serve 256 symbols");
    std::array::from_fn(|byte| 16 * u32::from(lengths[byte]))
}
