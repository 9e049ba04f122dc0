//! The two sorted lists of distinct tokens. They are front coded, and then stored as a piece file.

use std::collections::{HashMap, HashSet};

use foldhash::fast::RandomState;

use crate::bits::{BitReader, BitWriter};
use crate::integer::{self, IntegerCode};
use crate::piece::{Coder, Error, Method, PieceFile};

const BAD_LEXICON: Error = Error::Damaged("a lexicon is not valid");
/// Front coding leaves the ends of words, in which one byte of context helps and two are too sparse.
const ORDER: usize = 1;

pub(super) fn sorted<'a>(spellings: impl Iterator<Item = &'a [u8]>) -> Vec<&'a [u8]> {
    let mut lexicon = Vec::from_iter(spellings.collect::<HashSet<_, RandomState>>());
    lexicon.sort_unstable();
    lexicon
}

pub(super) fn places<'a>(lexicon: &[&'a [u8]]) -> HashMap<&'a [u8], u32, RandomState> {
    lexicon.iter().copied().zip(0..).collect()
}

pub(super) fn encode(lexicons: &[Vec<&[u8]>; 2]) -> Result<Vec<u8>, Error> {
    let mut out = BitWriter::new();
    let write_number = |out: &mut BitWriter, number: usize| {
        integer::write(out, IntegerCode::Bytes, number as u64 + 1).expect("the text's length fits");
    };
    for lexicon in lexicons {
        write_number(&mut out, lexicon.len());
        let mut last: &[u8] = &[];
        for &spelling in lexicon {
            let shared = last.iter().zip(spelling).take_while(|(one, other)| one == other).count();
            write_number(&mut out, shared);
            write_number(&mut out, spelling.len() - shared - 1);
            spelling[shared..].iter().for_each(|&byte| out.write(byte.into(), 8));
            last = spelling;
        }
    }
    let front_coded = out.finish();
    Coder::new(Method::Adaptive, ORDER)?.encode(&front_coded, &[front_coded.len()])
}

/// The lexicons of a text of `text_len` bytes, which bounds the memory that they may take.
pub(super) fn decode(stored: &[u8], text_len: usize) -> Result<[Vec<Vec<u8>>; 2], Error> {
    let file = PieceFile::parse(stored).map_err(|_| BAD_LEXICON)?;
    // An entry's two numbers take at most twice its bytes, and each list's size five.
    if file.text_len() as u64 > 3 * text_len as u64 + 2 * 5 {
        return Err(BAD_LEXICON);
    }
    let front_coded = file.decode()?;
    let (mut input, mut room) = (BitReader::new(&front_coded), text_len);
    let read_number = |input: &mut BitReader| {
        integer::read(input, IntegerCode::Bytes).map(|it| it as usize - 1).map_err(|_| BAD_LEXICON)
    };
    let mut lexicons: [Vec<Vec<u8>>; 2] = Default::default();
    for lexicon in &mut lexicons {
        for _ in 0..read_number(&mut input)? {
            let (shared, new) = (read_number(&mut input)?, read_number(&mut input)? + 1);
            room = room.checked_sub(shared.saturating_add(new)).ok_or(BAD_LEXICON)?;
            let last = lexicon.last().map_or(&[][..], Vec::as_slice);
            let mut spelling = last.get(..shared).ok_or(BAD_LEXICON)?.to_vec();
            for _ in 0..new {
                spelling.push(input.read(8)? as u8);
            }
            lexicon.push(spelling);
        }
    }
    Ok(lexicons)
}
