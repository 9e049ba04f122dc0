//! Writing blocks, each in the form that has the least bits + λ·time (RFC 8878, 3.1.1.2).

use std::array;
use std::borrow::Cow;
use std::ops::Range;

use lzkit_cost::profile::Work;
use lzkit_cost::token::Rates;

use super::codes::{ALPHABETS, Content, Match, Repeats};
use super::counts::Counts;
use super::fse::Distribution;
use super::huffman::Code;
use super::literals::{LiteralsPlan, LiteralsType};
use super::model::{self, Outline};
use super::sequences::{self, Table};

/// The most bytes that one block decodes to: 128 KiB.
pub const MAX_BLOCK_SIZE: usize = 128 << 10;

/// The three bytes before a block.
#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) kind: BlockType,
    /// The bytes that follow, or for a run those that it decodes to.
    pub(super) size: usize,
}

/// Each has its number in the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BlockType {
    Raw,
    Run,
    Compressed,
}

impl Header {
    pub(super) const LEN: usize = 3;
    /// In the first byte, marks the last block of a frame.
    pub(super) const LAST: u8 = 1;

    pub(super) fn bytes(self) -> [u8; Self::LEN] {
        let [bytes @ .., _] = ((self.size as u32) << 3 | (self.kind as u32) << 1).to_le_bytes();
        bytes
    }

    /// Takes a whole block from the start of `bytes`, and returns its header and its content.
    pub(super) fn split_off<'a>(bytes: &mut &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (&[low, middle, high], rest) = bytes.split_first_chunk()?;
        let word = u32::from_le_bytes([low, middle, high, 0]) as usize;
        let kind = *[BlockType::Raw, BlockType::Run, BlockType::Compressed].get(word >> 1 & 3)?;
        let content;
        (content, *bytes) =
            rest.split_at_checked(if kind == BlockType::Run { 1 } else { word >> 3 })?;
        Some((Self { kind, size: word >> 3 }, content))
    }
}

/// Writes the blocks of one section, and knows what they leave with the decoder.
pub(super) struct BlockWriter<'a> {
    rates: Rates<'a>,
    text: &'a [u8],
    pub(super) bytes: Vec<u8>,
    pub(super) work: Work,
    repeats: Repeats,
    code: Option<Code>,
    tables: Option<[Distribution; 3]>,
    content: Content,
}

impl<'a> BlockWriter<'a> {
    pub(super) fn new(rates: Rates<'a>, text: &'a [u8]) -> Self {
        let (bytes, work, repeats, code, tables, content) = Default::default();
        Self { rates, text, bytes, work, repeats, code, tables, content }
    }

    /// Writes `range` of the text as one block, with what `matches` have there. Its literals stay
    /// raw unless it `may_code` them.
    pub(super) fn write(&mut self, range: Range<usize>, matches: &[Match], may_code: bool) {
        let (rates, bytes, size) = (&self.rates, &self.text[range.clone()], range.len());
        // The zstd program up to 1.4.3 fails on a frame that starts with a run.
        if range.start > 0 && bytes.starts_with(&bytes[1..]) {
            self.bytes.extend(Header { kind: BlockType::Run, size }.bytes());
            self.bytes.push(bytes[0]);
            self.work += &model::stored_work(size);
            return;
        }
        let (start, mut repeats) = (self.bytes.len(), self.repeats);
        self.content.fill(self.text, range.clone(), matches, &mut repeats);
        let (Content { literals, sequences }, counts) = (&self.content, Counts::of(&self.content));
        let plan = match may_code {
            true => LiteralsPlan::new(rates, &counts.literals, self.code.as_ref()),
            false => LiteralsPlan::RAW,
        };
        let tables = (!sequences.is_empty()).then(|| {
            array::from_fn(|field| {
                let last = self.tables.as_ref().map(|tables| &tables[field]);
                Table::choose(rates, &ALPHABETS[field], &counts.codes[field], last)
            })
        });
        self.bytes.extend([0; Header::LEN]);
        plan.write(literals, &mut self.bytes);
        let literals_len = self.bytes.len() - start - Header::LEN;
        sequences::write(sequences, tables.as_ref(), &mut self.bytes);

        let outline = Outline {
            literals: literals.len(),
            literals_len,
            literals_type: plan.kind,
            is_single_stream: plan.is_single_stream,
            built_states: tables.iter().flatten().map(Table::built_states).sum(),
        };
        let (len, work) =
            (self.bytes.len() - start - Header::LEN, model::work(&outline, sequences));
        let cost = |len, work| rates.lambda.cost(len, rates.profile.predict(work));
        if len >= size || cost(len, &work) >= cost(size, &model::stored_work(size)) {
            self.bytes.truncate(start);
            return self.write_raw(range);
        }
        let header = Header { kind: BlockType::Compressed, size: len };
        self.bytes[start..][..Header::LEN].copy_from_slice(&header.bytes());
        self.work += &work;
        self.repeats = repeats;
        if plan.kind == LiteralsType::NewCode {
            self.code = plan.code.map(Cow::into_owned);
        }
        if let Some(tables) = tables {
            self.tables = Some(tables.map(|table| table.distribution));
        }
    }

    /// Writes `range` of the text as it is, in as few blocks as hold it.
    pub(super) fn write_raw(&mut self, range: Range<usize>) {
        for bytes in self.text[range].chunks(MAX_BLOCK_SIZE) {
            self.bytes.extend(Header { kind: BlockType::Raw, size: bytes.len() }.bytes());
            self.bytes.extend_from_slice(bytes);
            self.work += &model::stored_work(bytes.len());
        }
    }
}
