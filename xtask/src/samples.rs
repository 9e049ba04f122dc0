//! Small valid files of every kind, from seeded data: frozen for the tests, or to start a fuzzer.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use lzkit::{Compressor, Dictionary, Filter, Filtering, Format, Goal, Options, Profile};
use lzkit_codec::bits::BitWriter;
use lzkit_codec::container::{BlockKind, MemberIndex};
use lzkit_codec::integer::{self, Bits, IntegerCode, StreamFile};
use lzkit_codec::piece::{Coder, Huffword, Method};
use lzkit_partition::Words;

use crate::generate::Family;
use crate::{KIB, workspace_root};

/// A file's name and content.
type Sample = (String, Vec<u8>);

/// Writes this version's files into the fixtures of `lzkit-cli` and `lzkit-decode`. A version is
/// frozen only once.
pub fn freeze_fixtures(name: &str) -> Result<()> {
    let folder = workspace_root().join("crates/cli/tests/fixtures").join(name);
    ensure!(!folder.exists(), "{} exists, and a released version never changes", folder.display());
    let parts = [
        (Family::Text, 12),
        (Family::Records, 6),
        (Family::Random, 2),
        (Family::Code, 4),
        (Family::Signal, 12),
        (Family::Runs, 4),
    ];
    let mut original = parts.map(|(family, len)| family.generate(len * KIB, 0)).concat();
    original.extend_from_within(KIB..9 * KIB);
    let mut samples = samples(&original, 20 * KIB, true)?;
    // The noise fills two of these blocks, which are therefore stored.
    let small_blocks =
        lzkit::compress(&original, &Options::default().block_size(KIB).checksums(false))?;
    samples.extend([("unchecked.lzk".into(), small_blocks), ("original".into(), original)]);
    samples.iter().try_for_each(|(name, bytes)| write(&folder, name, bytes))?;

    // These need more than a reader's defaults, so they have a test of their own, in the decoder.
    let folder = workspace_root().join("crates/decode/tests/fixtures").join(name);
    let samples = dictionary_samples(Family::Text, 18 * KIB, true)?;
    samples.iter().try_for_each(|(name, bytes)| write(&folder, name, bytes))
}

/// An `original` of `len` bytes, two dictionaries, and files that need one or hold their own.
fn dictionary_samples(family: Family, len: usize, checksums: bool) -> Result<Vec<Sample>> {
    let text = family.generate(len + 32 * KIB, 0);
    let (original, earlier) = text.split_at(len);
    let trained = Dictionary::train(&Vec::from_iter(earlier.chunks(KIB)), 6 * KIB)?;
    let content = Dictionary::new(&earlier[..2 * KIB])?;
    let mut samples = vec![("original".into(), original.to_vec())];
    // The sizes give shared sections each number of lanes.
    for (name, dictionary, sizes) in [
        ("trained", Some(trained), &[(5, 1024), (9, 64), (9, 512), (9, 8192)][..]),
        ("content", Some(content), &[(5, 8192), (9, 8192)]),
        ("seekable", None, &[(5, 512), (9, 256), (9, 32768)]),
    ] {
        let base = Options::default().checksums(checksums).seekable(dictionary.is_none());
        let base = dictionary.iter().fold(base, Options::dictionary);
        for &(preset, size) in sizes {
            let archive = lzkit::compress(original, &base.clone().preset(preset).block_size(size))?;
            samples.push((format!("{name}-{preset}-{size}.lzk"), archive));
        }
        let Some(dictionary) = dictionary else { continue };
        samples.push((format!("{name}.dictionary"), dictionary.as_bytes().to_vec()));
        for preset in [5, 9] {
            let bare = Compressor::new(&base.clone().preset(preset))?.compress_bare(original)?;
            samples.push((format!("{name}-{preset}.bare"), bare));
        }
    }
    let bare = Compressor::new(&Options::default().preset(9))?.compress_bare(original)?;
    samples.push(("plain-9.bare".into(), bare));
    Ok(samples)
}

fn seed_dictionary_fuzzers(corpus: &Path) -> Result<()> {
    for (family, len) in [Family::Text, Family::Records]
        .into_iter()
        .flat_map(|it| [(it, 100), (it, 2000), (it, 18_000)])
    {
        let samples = BTreeMap::from_iter(dictionary_samples(family, len, false)?);
        for (name, bytes) in &samples {
            let seed = |target: &str, parts: &[&[u8]]| {
                write(
                    &corpus.join(target),
                    &format!("{}-{len}-{name}", family.name()),
                    &parts.concat(),
                )
            };
            match name.split_once('-') {
                Some((stem, _)) if name.ends_with(".bare") => {
                    let Some(file) = samples.get(&format!("{stem}.dictionary")) else { continue };
                    let [size, file_len] = [len, file.len()].map(|it| (it as u16).to_le_bytes());
                    seed("dictionary", &[&size, &file_len, file, bytes])?;
                }
                Some(("seekable", _)) => {
                    payloads(bytes)?
                        .iter()
                        .try_for_each(|(target, bytes)| seed(target, &[bytes]))?;
                }
                Some(_) => {}
                None => seed("training", &[bytes])?,
            }
        }
    }
    Ok(())
}

/// The fuzz targets that take whole archives.
const ARCHIVE_TARGETS: [&str; 3] = ["container", "ranges", "stream"];

/// Fills `fuzz/corpus`. The files have no checksums, which would stop a fuzzer at the door.
pub fn seed_fuzzers() -> Result<()> {
    let corpus = workspace_root().join("fuzz/corpus");
    // The one that the targets give to their readers.
    let dictionary = workspace_root().join("crates/decode/tests/fixtures/0.1.1/trained.dictionary");
    let dictionary = Dictionary::new(&fs::read(dictionary)?)?;
    for family in [
        Family::Text,
        Family::Versions,
        Family::Mixed,
        Family::Records,
        Family::Genomes,
        Family::Runs,
        Family::Code,
        Family::Signal,
    ] {
        for len in [300, 3000, 20_000] {
            let original = family.generate(len, 0).repeat(2);
            let mut samples = samples(&original, len, false)?;
            for preset in [5, 9] {
                let options = Options::default().preset(preset).dictionary(&dictionary);
                let archive =
                    lzkit::compress(&original, &options.block_size(len).checksums(false))?;
                samples.push((format!("dictionary-{preset}.lzk"), archive));
            }
            let seekable = Options::default().seekable(true).block_size(KIB).checksums(false);
            samples.push(("seekable.lzk".into(), lzkit::compress(&original, &seekable)?));
            for (name, bytes) in samples {
                let seed = |target: &str, bytes: &[u8]| {
                    write(&corpus.join(target), &format!("{}-{len}-{name}", family.name()), bytes)
                };
                match name.rsplit('.').next() {
                    Some("lzk" | "lz4" | "zst") => {
                        ARCHIVE_TARGETS.iter().try_for_each(|it| seed(it, &bytes))?
                    }
                    Some("tsv" | "msgpack") => seed("parse", &bytes)?,
                    Some(extension) => seed(extension, &bytes)?,
                    None => {}
                }
                if name.ends_with(".zst") {
                    seed("zstd", zstd_blocks(&bytes))?;
                }
                if name.ends_with(".lzk") && !name.starts_with("dictionary") {
                    payloads(&bytes)?.iter().try_for_each(|(target, bytes)| seed(target, bytes))?;
                }
            }
        }
    }
    seed_dictionary_fuzzers(&corpus)
}

fn samples(original: &[u8], block_size: usize, checksums: bool) -> Result<Vec<Sample>> {
    let base = || Options::default().block_size(block_size).checksums(checksums);
    let filtered =
        |preset, filter| base().preset(preset).effort(5).filter(Filtering::Always(filter));
    let mut samples = vec![("default.profile".into(), Profile::default().to_string().into_bytes())];
    for (name, options) in [
        ("preset-1.lzk", base().preset(1)),
        ("preset-5.lzk", base().preset(5)),
        ("preset-7.lzk", base().preset(7)),
        ("preset-9.lzk", base().preset(9)),
        (
            "thorough.lzk",
            base().preset(9).effort(5).block_size(block_size / 4).filter(Filtering::None),
        ),
        ("x86.lzk", filtered(9, Filter::X86)),
        ("arm64.lzk", filtered(7, Filter::Arm64)),
        ("delta.lzk", filtered(5, Filter::Delta(2))),
        ("transposed.lzk", filtered(5, Filter::Transpose(2))),
        ("greedy.lzk", base().preset(9).effort(1)),
        ("version-1.lzk", base().preset(9).format_version(1)),
        ("chain.lzk", base().goal(Goal::MaxChain(4))),
        ("long.lzk", base().long(true)),
        ("frame.lz4", base().format(Format::Lz4)),
        ("frame.zst", base().format(Format::Zstd)),
    ] {
        samples.push((name.into(), lzkit::compress(original, &options)?));
    }
    for (&method, order) in Method::ALL.iter().zip(0..) {
        let file = Coder::new(method, order)?.encode(original, &[block_size, original.len()])?;
        samples.push((format!("{method:?}.pieces").to_lowercase(), file));
    }
    let words = Words::new(original);
    let tokens = words.symbols().len();
    let huffword = Huffword::new(original, (1..=tokens).map(|end| words.offset(end)))?;
    let ends = Vec::from_iter([tokens / 2, tokens].into_iter().filter(|&end| end > 0));
    samples.push(("huffword.pieces".into(), huffword.encode(&ends)?));
    let parse = lzkit_index::lz77::triples(original)?;
    let (code, mut stream) = (Bits::new(IntegerCode::Bytes), BitWriter::new());
    integer::write_parse(&mut stream, code, &parse)?;
    samples.push(("stream.pieces".into(), StreamFile::write(code, original, &stream.finish())?));
    let (mut list, mut saved) = (Vec::new(), Vec::new());
    parse.write_tsv(&mut list).and(parse.write_msgpack(&mut saved))?;
    let mut grammar = Vec::new();
    lzkit_grammar::repair(original)?.write_msgpack(&mut grammar)?;
    samples.push(("grammar.msgpack".into(), grammar));
    samples.extend([("parse.tsv".into(), list), ("parse.msgpack".into(), saved)]);
    Ok(samples)
}

/// Each payload of a member with its fuzz target, after its block's size as two bytes.
fn payloads(archive: &[u8]) -> Result<Vec<Sample>> {
    let index =
        MemberIndex::read_backwards(&mut std::io::Cursor::new(archive), archive.len() as u64)?;
    let payloads = index.blocks.iter().filter_map(|entry| {
        let target = match entry.header().kind() {
            BlockKind::Fast => "fast",
            BlockKind::Chain => "chain",
            BlockKind::Long => "long",
            BlockKind::Seekable => "seekable",
            _ => return None,
        };
        let size = u16::try_from(entry.header().size()).ok()?.to_le_bytes();
        let payload = &archive[entry.payload().start as usize..entry.payload().end as usize];
        Some((target.into(), [&size, payload].concat()))
    });
    Ok(payloads.collect())
}

/// What follows the header of a frame that has no checksum and names no dictionary.
fn zstd_blocks(frame: &[u8]) -> &[u8] {
    let descriptor = frame[4];
    let is_single_segment = descriptor & 0x20 != 0;
    let size_len = [usize::from(is_single_segment), 2, 4, 8][usize::from(descriptor >> 6)];
    &frame[5 + usize::from(!is_single_segment) + size_len..]
}

fn write(folder: &Path, name: &str, bytes: &[u8]) -> Result<()> {
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(folder.join(name), bytes))
        .with_context(|| format!("cannot write {name} in {}", folder.display()))
}

#[cfg(test)]
mod tests {
    use lzkit_codec::fast;
    use lzkit_cost::profile::Step::*;
    use lzkit_cost::profile::Work;

    use super::*;

    #[test]
    fn the_frozen_archives_use_all_that_version_2_adds() {
        let mut work = Work::default();
        let folder = workspace_root().join("crates/cli/tests/fixtures/0.1.1");
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.extension().is_some_and(|it| it == "lzk") {
                let payloads = payloads(&fs::read(path).unwrap()).unwrap();
                for (_, bytes) in payloads.iter().filter(|(target, _)| target == "fast") {
                    let (size, payload) = bytes.split_first_chunk().unwrap();
                    work += &fast::survey(payload, u16::from_le_bytes(*size).into()).unwrap();
                }
            }
        }
        let tokens = [StridedOffset, StridedCount, DifferenceToken, BitPackedByte, PlainPieceByte];
        let filters = [X86Byte, Arm64Byte, DeltaByte, TransposedByte];
        for step in [PackedToken, DenseToken].into_iter().chain(tokens).chain(filters) {
            assert!(work[step] > 0, "{step:?}");
        }
    }
}
