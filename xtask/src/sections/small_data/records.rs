//! Records of 4 KiB, each compressed alone with a trained dictionary.

use anyhow::{Result, ensure};
use lzkit::{Compressor, Decompressor, Dictionary, Options};
use lzzzz::{lz4, lz4_hc};
use zstd::zstd_safe::CParameter;

use super::ratios_table;
use crate::bench::{Context, Input, Race, Set};
use crate::report::{Cell, Section, Table, Targets};
use crate::{KIB, MIB, row};

const RECORD: usize = 4 * KIB;
const DICTIONARY_LEN: usize = 64 * KIB;

/// The files of the everyday set that are made of records.
const FILES: [&str; 4] = ["json", "csv", "database", "script"];

/// Each ratio, and its goal. A size or a time has an upper bound, and a speed a lower one.
const RATIOS: [(&str, f64); 6] = [
    ("-9 ÷ zstd -19: size", 1.0),
    ("-9 ÷ zstd -19: decode speed", 1.5),
    ("-5 ÷ lz4 -12: size", 0.9),
    ("-5 ÷ lz4 -12: decode speed", 1.1),
    ("-e2 -9 ÷ zstd -3: compression speed", 0.5),
    ("lzk ÷ zstd: training time", 3.0),
];

const CODECS: [&str; 6] = ["lzk -9", "zstd -19", "lzk -5", "lz4 -12", "lzk -e2 -9", "zstd -3"];

pub(crate) fn run(context: &Context, section: &mut Section) -> Result<()> {
    let set = context.sets(context.pick(MIB, 16 * MIB))?.swap_remove(0);
    section.text(
        "Each file is cut into records of 4 KiB. Dictionaries of 64 KiB are trained on the even \
         ones, and the odd ones are measured, on one thread, with no checksums, and with contexts reused \
         but for lz4's compressor. \
         Ours are in the bare form. zstd and lz4 use the dictionary of zstd's trainer. No size \
         counts a dictionary.",
    );
    let headings = ["File", "Codec", "Size, of the input", "Compression", "Decode"];
    let (mut absolute, mut files) = (Table::new("Records with a dictionary", headings), Vec::new());
    let is_everyday = set.name == Set::EVERYDAY;
    for input in set.inputs.iter().filter(|it| !is_everyday || FILES.contains(&it.name.as_str())) {
        let records: Vec<_> = input.bytes.chunks_exact(RECORD).collect();
        match Trained::new(&records) {
            Ok(trained) => files.push((&*input.name, measure(input, &trained, &mut absolute)?)),
            Err(error) => section.text(format!("{} is left out: {error}.", input.name)),
        }
    }
    if files.is_empty() {
        return Ok(());
    }
    let (table, means) = ratios_table("Records, over peers", RATIOS.map(|it| it.0), &files);
    section.table(table);
    section.table(absolute);
    section.text(format!("A bare form of 32 bytes decodes in {:.0} ns.", start_up_ns()?));

    let mut targets = Targets::new(format!("Records, from {}", set.name));
    for ((what, bound), mean) in RATIOS.into_iter().zip(means) {
        match what.ends_with("speed") {
            true => targets.at_least(what, mean, Cell::ratio(bound)),
            false => targets.at_most(what, mean, Cell::ratio(bound)),
        }
    }
    section.targets(targets);
    Ok(())
}

struct Trained {
    ours: Dictionary,
    zstd: Vec<u8>,
    /// Our training time over zstd's.
    time_ratio: f64,
}

impl Trained {
    fn new(records: &[&[u8]]) -> Result<Self> {
        let samples: Vec<_> = records.iter().step_by(2).collect();
        let ours = || Ok(Dictionary::train(&samples, DICTIONARY_LEN)?);
        let zstd = || Ok(zstd::dict::from_samples(&samples, DICTIONARY_LEN)?);
        let times = Race::new().enter(ours).enter(zstd).best_of(3)?;
        Ok(Self { ours: ours()?, zstd: zstd()?, time_ratio: times[0].div_duration_f64(times[1]) })
    }
}

/// A codec with its dictionary prepared.
struct Codec<'a> {
    compress: Compress<'a>,
    decode: Decode<'a>,
}

type Compress<'a> = Box<dyn FnMut(&[u8]) -> Result<Vec<u8>> + 'a>;
type Decode<'a> = Box<dyn FnMut(&[u8], &mut [u8]) -> Result<()> + 'a>;

impl<'a> Codec<'a> {
    fn ours(dictionary: &Dictionary, effort: u8, preset: u8) -> Result<Self> {
        let options = Options::default().dictionary(dictionary).threads(1);
        let mut compressor = Compressor::new(&options.effort(effort).preset(preset))?;
        let mut decompressor = Decompressor::new().dictionary(dictionary);
        Ok(Self {
            compress: Box::new(move |record| Ok(compressor.compress_bare(record)?)),
            decode: Box::new(move |bare, out| Ok(decompressor.decompress_bare(bare, out)?)),
        })
    }

    fn zstd(dictionary: &[u8], level: i32) -> Result<Self> {
        let mut compressor = zstd::bulk::Compressor::with_dictionary(level, dictionary)?;
        // A bare form has neither.
        compressor.set_parameter(CParameter::DictIdFlag(false))?;
        compressor.set_parameter(CParameter::ContentSizeFlag(false))?;
        let mut decompressor = zstd::bulk::Decompressor::with_dictionary(dictionary)?;
        Ok(Self {
            compress: Box::new(move |record| Ok(compressor.compress(record)?)),
            decode: Box::new(move |frame, out| {
                Ok(decompressor.decompress_to_buffer(frame, out).map(drop)?)
            }),
        })
    }

    fn lz4(dictionary: &'a [u8], level: i32) -> Result<Self> {
        let prepared = lz4_hc::Compressor::with_dict(dictionary, level)?;
        Ok(Self {
            compress: Box::new(move |record| {
                // A stream that is kept would copy from the record before, and has no way to reset.
                let (mut compressor, mut block) = (lz4_hc::Compressor::new()?, Vec::new());
                compressor.set_compression_level(level);
                compressor.attach_dict(Some(&prepared), level);
                compressor.next_to_vec(record, &mut block)?;
                Ok(block)
            }),
            decode: Box::new(|block, out| {
                Ok(lz4::decompress_with_dict(block, out, dictionary).map(drop)?)
            }),
        })
    }
}

/// Adds a row for each of the [`CODECS`] to `table`, and returns the [`RATIOS`].
fn measure(input: &Input, trained: &Trained, table: &mut Table) -> Result<[f64; 6]> {
    let records: &[_] = &Vec::from_iter(input.bytes.chunks_exact(RECORD).skip(1).step_by(2));
    let Trained { ours, zstd, time_ratio } = trained;
    let codecs = [
        Codec::ours(ours, 4, 9)?,
        Codec::zstd(zstd, 19)?,
        Codec::ours(ours, 4, 5)?,
        Codec::lz4(zstd, 12)?,
        Codec::ours(ours, 2, 9)?,
        Codec::zstd(zstd, 3)?,
    ];
    let (mut compressing, mut decoding, mut sizes) = (Race::new(), Race::new(), Vec::new());
    for (Codec { mut compress, mut decode }, name) in codecs.into_iter().zip(CODECS) {
        let mut compress_all =
            move || records.iter().map(|it| compress(it)).collect::<Result<Vec<_>>>();
        let (packed, mut out) = (compress_all()?, vec![0; RECORD]);
        for (packed, record) in packed.iter().zip(records) {
            decode(packed, &mut out)?;
            ensure!(out == *record, "{name} changed a record of {}", input.name);
        }
        sizes.push(packed.iter().map(Vec::len).sum::<usize>() as f64);
        compressing.enter(compress_all);
        decoding.enter(move || packed.iter().try_for_each(|it| decode(it, &mut out)));
    }
    let (compress, decode) = (compressing.best_of(3)?, decoding.repeats(3).best_of(10)?);
    let len = records.len() * RECORD;
    for (index, name) in CODECS.into_iter().enumerate() {
        let [compress, decode] = [&compress, &decode].map(|it| Cell::throughput(len, it[index]));
        let size = Cell::percent(sizes[index] / len as f64);
        table.push(row![&*input.name, name, size, compress, decode]);
    }
    Ok([
        sizes[0] / sizes[1],
        decode[1].div_duration_f64(decode[0]),
        sizes[2] / sizes[3],
        decode[3].div_duration_f64(decode[2]),
        compress[5].div_duration_f64(compress[4]),
        *time_ratio,
    ])
}

/// The time of decoding a message that is so short that starting is most of the work.
fn start_up_ns() -> Result<f64> {
    const CALLS: u32 = 10_000;
    let message = |id| format!(r#"{{"id":{id},"status":"delivered"}}"#);
    let dictionary = Dictionary::train(&Vec::from_iter((1000..1200).map(message)), 4 * KIB)?;
    let Codec { mut compress, mut decode } = Codec::ours(&dictionary, 4, 5)?;
    let (bare, mut out) = (compress(message(1234).as_bytes())?, [0; 32]);
    ensure!(bare.len() < out.len(), "the message was stored");
    let decode_all = || (0..CALLS).try_for_each(|_| decode(&bare, &mut out));
    Ok(Race::new().enter(decode_all).best_of(10)?[0].as_nanos() as f64 / f64::from(CALLS))
}
