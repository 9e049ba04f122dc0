//! Farruggia, Ferragina, Frangioni and Venturini, *Bicriteria data compression*: Figures 4 and 5.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use lzkit_codec::integer::{StreamFile, decode_into};
use lzkit_index::MAX_TEXT_LEN;

use super::run::Measured;
use super::{Estimate, Paper, Run, Text};
use crate::bench::Race;
use crate::bench::codec::{Archive, Checksums, Codec};
use crate::report::{Cell, Plot, Series, Table};
use crate::row;

pub(super) const PAPER: Paper = Paper {
    name: "bicriteria",
    title: "Bicriteria data compression",
    // The paper names four downloads that have since been replaced, and not which gigabyte it took.
    own_files: None,
    stand_ins: &["english", "xml", "genomes", "table"],
    experiment,
};

/// The paper's levels. Those of one step share an index, and an interruption loses only that step.
const LEVELS: [[&str; 3]; 3] = [["0.2", "0.6", "1"], ["0.4", "0.8", "0.9"], ["0.3", "0.5", "0.7"]];
/// The paper's name for each space model, and ours.
const MODELS: [(&str, &str); 2] = [("full", "bits"), ("fixed", "phrases")];
/// The paper's peers, each with its nanoseconds per byte to compress. xz's format is LZMA2.
const PEERS: [(Codec, u64); 5] = [
    (Codec::Snappy, 3),
    (Codec::Lz4(9), 30),
    (Codec::Gzip(9), 80),
    (Codec::Xz(6), 500),
    (Codec::Bzip2(9), 80),
];
/// The last-level cache of a large processor.
const CACHE_BYTES: u64 = 24 << 20;
const ROUNDS: usize = 3;

/// Fills a buffer of the text's length.
type Decoder<'a> = Box<dyn Fn(&mut [u8]) -> Result<()> + 'a>;

/// The solver's parse at one level, in a stream file.
struct Solved {
    level: String,
    file: PathBuf,
    bytes: u64,
    phrases: u64,
    passes: u64,
    modelled: Duration,
}

fn experiment(run: &mut Run, texts: &[Text]) -> Result<()> {
    run.text(
        "Parses are exact, within the slack of the paper's Theorem 5, for the cache tiers of the \
         built-in profile. The full model counts their bits, and the fixed model their phrases. All \
         are written in the byte-oriented code. Each decoder is checked, and then timed in memory on \
         one thread, in turns with the others; the best of three counts. Modelled times leave out \
         moving the text's bytes. The booster has no decoder here, so it has only a size.",
    );
    let columns = ["File", "Model", "Level", "Bytes", "Decode", "Modelled", "Phrases", "Passes"];
    let mut figure_4 = Table::new("Figure 4: size and decoding time by level", columns);
    let columns = ["File", "Parsing", "Bytes", "Size", "Decode", "Decode speed", "Time ÷ LZ4's"];
    let mut figure_5 = Table::new("Figure 5: the full model beside other compressors", columns);
    let columns = ["File", "Model", "Levels", "Time", "Memory per input byte"];
    let mut work = Table::new("The solver, with as many levels at once as fit", columns);

    for text in texts {
        if text.len < CACHE_BYTES {
            run.text(format!("{} may fit in the cache, which flattens its curves.", text.name));
        }
        let mut curves = Vec::new();
        for model in MODELS {
            curves.push(solve_levels(run, text, model, &mut work)?);
        }
        let peers = compress_peers(run, text)?;
        let estimate = Estimate::per_byte(text, 300, 30).up_to(MAX_TEXT_LEN);
        let booster = run.lzkit(text, "boost --coder arithmetic --step 64K", estimate)?;
        let Some(times) = time_decoders(run, text, &curves, &peers)? else { continue };

        let (our_times, peer_times) = times.split_at(times.len() - peers.len());
        let lz4 = peers.iter().position(|peer| matches!(peer.0, Codec::Lz4(_)));
        let mut compare = |name: String, bytes: u64, time: Option<Duration>| {
            let size = Cell::percent(bytes as f64 / text.len as f64);
            let speed = time.map(|time| Cell::throughput(text.len as usize, time));
            let ratio = time.zip(lz4).map(|(time, lz4)| time.div_duration_f64(peer_times[lz4]));
            figure_5.push(row![&text.name, name, bytes, size, time, speed, ratio.map(Cell::ratio)]);
        };
        let title = format!("Figure 4: {}", text.name);
        let mut plot = Plot::new(title, "Decoding time (ms)", "Compressed size (MB)");
        let mut our_times = our_times.iter().copied();
        for ((model, _), curve) in MODELS.into_iter().zip(&curves) {
            let mut points = Vec::new();
            for (solved, time) in curve.iter().zip(&mut our_times) {
                let Solved { level, bytes, phrases, passes, modelled, .. } = solved;
                figure_4.push(row![
                    &text.name, model, level, *bytes, time, *modelled, *phrases, *passes
                ]);
                points.push((1e3 * time.as_secs_f64(), *bytes as f64 / 1e6));
                if model == MODELS[0].0 {
                    compare(format!("level {level}"), *bytes, Some(time));
                }
            }
            plot.push(Series::line(model, points).labelled(curve.iter().map(|it| &it.level)));
        }
        run.plot(plot);
        for ((codec, file), &time) in peers.iter().zip(peer_times) {
            compare(codec.to_string(), fs::metadata(file)?.len(), Some(time));
        }
        if let Some(booster) = booster {
            compare("BWT booster".to_owned(), booster.count("booster_bytes")?, None);
        }
    }
    [figure_4, figure_5, work].into_iter().for_each(|table| run.table(table));
    Ok(())
}

/// The parses that could be found under one model, by ascending level.
fn solve_levels(
    run: &mut Run,
    text: &Text,
    (model, space_model): (&str, &str),
    work: &mut Table,
) -> Result<Vec<Solved>> {
    let mut curve = Vec::new();
    for levels in LEVELS {
        let args = format!("--space-model {space_model} --level {}", levels.join(","));
        let memory = format!("--memory={}", run.memory());
        let estimate = Estimate::per_byte(text, 4000, 18).up_to(MAX_TEXT_LEN);
        let found = run.step(text, &format!("bicriteria {args}"), estimate, |lzkit, stem| {
            let lzkit = lzkit.args("bicriteria --encoder bytes --time-model built-in".split(' '));
            let lzkit = lzkit.args(args.split(' ')).args([&memory, "--json", "-f", "--stream"]);
            Measured::of(&lzkit.arg(stem.with_extension("lzb")).arg(&text.path))
        })?;
        let Some(found) = found else { continue };
        let per_byte = found.peak_bytes as f64 / text.len as f64;
        work.push(row![&text.name, model, levels.join(", "), found.time, per_byte]);
        for (index, level) in levels.into_iter().enumerate() {
            let count = |field: &str| {
                let count = found.json["runs"][index][field].as_u64();
                count.with_context(|| format!("lzkit did not report {field}"))
            };
            let mut file = run.stem(text, &format!("bicriteria {args}")).into_os_string();
            file.push(format!("-{level}.lzb"));
            curve.push(Solved {
                level: level.to_owned(),
                file: file.into(),
                bytes: count("bits")?.div_ceil(8),
                phrases: count("phrases")?,
                passes: count("passes")?,
                modelled: Duration::from_nanos(count("time")? / 1000),
            });
        }
    }
    curve.sort_by(|one, other| one.level.cmp(&other.level));
    Ok(curve)
}

/// The peers that could compress the text, with their archives.
fn compress_peers(run: &mut Run, text: &Text) -> Result<Vec<(Codec, PathBuf)>> {
    let mut peers = Vec::new();
    for (codec, nanoseconds) in PEERS {
        let (name, estimate) = (codec.to_string(), Estimate::per_byte(text, nanoseconds, 3));
        let file = run.stem(text, &name).with_extension("archive");
        // LZ4's limit for one block is the least.
        let done = run.step(text, &name, estimate.up_to(0x7E00_0000), |_, _| {
            let archive = codec.compress(&fs::read(&text.path)?, Checksums::Omitted)?;
            Ok(fs::write(&file, archive.into_bytes())?)
        })?;
        peers.extend(done.map(|()| (codec, file)));
    }
    Ok(peers)
}

/// The decoding time of each parse, and then of each peer.
fn time_decoders(
    run: &mut Run,
    text: &Text,
    curves: &[Vec<Solved>],
    peers: &[(Codec, PathBuf)],
) -> Result<Option<Vec<Duration>>> {
    let streams = Vec::from_iter(curves.iter().flatten().map(|solved| &solved.file));
    let all = streams.iter().copied().chain(peers.iter().map(|peer| &peer.1));
    // A later run that has more to time must time it all again, to compare like with like.
    let names =
        Vec::from_iter(all.map(|file| file.file_name().unwrap_or_default().to_string_lossy()));
    let name = format!("decoding, set {:08x}", crc32fast::hash(names.concat().as_bytes()));
    let read =
        |file: &Path| fs::read(file).with_context(|| format!("cannot read {file:?}; use --fresh"));
    // The text, the output, and all archives at about a third of the text each.
    run.step(text, &name, Estimate::per_byte(text, 300, 10), |_, _| {
        let files = streams.iter().map(|file| read(file)).collect::<Result<Vec<_>>>()?;
        let mut decoders: Vec<(String, Decoder)> = Vec::new();
        for (path, file) in streams.iter().zip(&files) {
            let file = StreamFile::parse(file)?;
            ensure!(file.text_len() == text.len, "{path:?} holds another text");
            let decode =
                move |out: &mut [u8]| Ok(decode_into(file.stream(), file.code(), out).map(drop)?);
            decoders.push((path.display().to_string(), Box::new(decode)));
        }
        for (codec, file) in peers {
            let archive = Archive::from_bytes(read(file)?);
            let decode = move |out: &mut [u8]| codec.decompress(&archive, out, Checksums::Omitted);
            decoders.push((codec.to_string(), Box::new(decode)));
        }
        race(&read(&text.path)?, decoders)
    })
}

/// Checks that each named decoder gives `text`, and then times them in turns, into one buffer.
fn race(text: &[u8], decoders: Vec<(String, Decoder)>) -> Result<Vec<Duration>> {
    let out = &RefCell::new(vec![0; text.len()]);
    let mut race = Race::new();
    for (name, decoder) in decoders {
        let decode = move || decoder(&mut out.borrow_mut());
        out.borrow_mut().fill(0xA5);
        decode()?;
        ensure!(*out.borrow() == text, "{name} did not give the input back");
        race.enter(decode);
    }
    race.best_of(ROUNDS)
}
