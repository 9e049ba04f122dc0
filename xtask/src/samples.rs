//! Small valid files of every kind, from seeded data: frozen for the tests, or to start a fuzzer.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use lzkit::{Format, Goal, Options, Profile};
use lzkit_codec::bits::BitWriter;
use lzkit_codec::container::{BlockKind, MemberIndex};
use lzkit_codec::integer::{self, Bits, IntegerCode, StreamFile};
use lzkit_codec::piece::{Coder, Huffword, Method};
use lzkit_partition::Words;

use crate::generate::Family;
use crate::{KIB, workspace_root};

/// A file's name and content.
type Sample = (String, Vec<u8>);

/// Writes this version's files into the fixtures of `lzkit-cli`. A version is frozen only once.
pub fn freeze_fixtures() -> Result<()> {
    let folder = workspace_root().join("crates/cli/tests/fixtures").join(env!("CARGO_PKG_VERSION"));
    ensure!(!folder.exists(), "{} exists, and a released version never changes", folder.display());
    let parts = [(Family::Text, 12), (Family::Records, 6), (Family::Random, 2), (Family::Runs, 4)];
    let mut original = parts.map(|(family, len)| family.generate(len * KIB, 0)).concat();
    original.extend_from_within(KIB..9 * KIB);
    let mut samples = samples(&original, 20 * KIB, true)?;
    // The noise fills two of these blocks, which are therefore stored.
    let small_blocks =
        lzkit::compress(&original, &Options::default().block_size(KIB).checksums(false))?;
    samples.extend([("unchecked.lzk".into(), small_blocks), ("original".into(), original)]);
    samples.iter().try_for_each(|(name, bytes)| write(&folder, name, bytes))
}

/// Fills `fuzz/corpus`. The files have no checksums, which would stop a fuzzer at the door.
pub fn seed_fuzzers() -> Result<()> {
    let corpus = workspace_root().join("fuzz/corpus");
    for family in [Family::Versions, Family::Mixed, Family::Records, Family::Genomes, Family::Runs]
    {
        for len in [300, 3000, 20_000] {
            let original = family.generate(len, 0).repeat(2);
            for (name, bytes) in samples(&original, len, false)? {
                let seed = |target: &str, bytes: &[u8]| {
                    write(&corpus.join(target), &format!("{}-{len}-{name}", family.name()), bytes)
                };
                match name.rsplit('.').next() {
                    Some("lzk" | "lz4" | "zst") => {
                        seed("container", &bytes).and(seed("ranges", &bytes))?
                    }
                    Some("tsv" | "msgpack") => seed("parse", &bytes)?,
                    Some(extension) => seed(extension, &bytes)?,
                    None => {}
                }
                if name.ends_with(".lzk") {
                    payloads(&bytes)?.iter().try_for_each(|(target, bytes)| seed(target, bytes))?;
                }
            }
        }
    }
    Ok(())
}

fn samples(original: &[u8], block_size: usize, checksums: bool) -> Result<Vec<Sample>> {
    let base = || Options::default().block_size(block_size).checksums(checksums);
    let mut samples = vec![("default.profile".into(), Profile::default().to_string().into_bytes())];
    for (name, options) in [
        ("preset-1.lzk", base().preset(1)),
        ("preset-5.lzk", base().preset(5)),
        ("preset-7.lzk", base().preset(7)),
        ("preset-9.lzk", base().preset(9)),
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
            _ => return None,
        };
        let size = u16::try_from(entry.header().size()).ok()?.to_le_bytes();
        let payload = &archive[entry.payload().start as usize..entry.payload().end as usize];
        Some((target.into(), [&size, payload].concat()))
    });
    Ok(payloads.collect())
}

fn write(folder: &Path, name: &str, bytes: &[u8]) -> Result<()> {
    fs::create_dir_all(folder)
        .and_then(|()| fs::write(folder.join(name), bytes))
        .with_context(|| format!("cannot write {name} in {}", folder.display()))
}
