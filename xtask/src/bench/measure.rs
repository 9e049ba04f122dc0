//! Measuring several codecs on one file.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::baseline::Driver;
use super::codec::{Archive, Checksums, Codec};
use super::{Context, Input, Race, timed};

/// A compression that takes less than this is repeated, since one interruption would distort it.
const SHORT_COMPRESSION: Duration = Duration::from_millis(400);
/// The same in a quick run, which has no time to repeat the slow codecs.
const QUICK_SHORT_COMPRESSION: Duration = Duration::from_millis(25);
const EXTRA_COMPRESSIONS: usize = 2;
/// The first decode of a turn brings the codec's archive back into the cache.
const DECODES_IN_A_ROW: usize = 3;

/// How to measure.
#[derive(Clone, Copy)]
pub(crate) struct Method {
    pub(crate) checksums: Checksums,
    /// Whether compression is timed. If not, the codecs compress in parallel.
    pub(crate) times_compression: bool,
    /// How many turns each codec gets to decode.
    pub(crate) rounds: usize,
}

/// What one codec did with one text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    /// The archive's length over the text's.
    pub(crate) size: f64,
    /// In bytes a second.
    pub(crate) decode: f64,
    /// In bytes a second, or NaN if compression was not timed.
    pub(crate) compress: f64,
}

/// The archives that slow peers have made in this run, by codec and checksum of the text.
#[derive(Debug, Default)]
pub(super) struct PeerArchives(Mutex<HashMap<(Codec, u64), Archive>>);

impl PeerArchives {
    fn lock(&self) -> MutexGuard<'_, HashMap<(Codec, u64), Archive>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// An archive, and what can decode it.
enum Compressed {
    Here(Archive),
    InDriver(Driver),
}

/// The outcomes of `codecs` on `input`, in their order.
pub(super) fn measure(
    context: &Context,
    input: &Input,
    codecs: &[Codec],
    method: Method,
) -> Result<Vec<Outcome>> {
    let text = input.bytes.as_slice();
    let (mut compressed, compress_times) = if method.times_compression {
        compress_in_turn(context, text, codecs, method.checksums)?
    } else {
        (compress_in_parallel(context, text, codecs, method.checksums)?, Vec::new())
    };

    let out = &RefCell::new(vec![0; text.len()]);
    let (mut timer, mut sizes) = (Race::new(), Vec::new());
    for (&codec, compressed) in codecs.iter().zip(&mut compressed) {
        match compressed {
            Compressed::InDriver(driver) => {
                sizes.push(driver.archive_bytes);
                timer.add_self_timed(|| driver.decode());
            }
            Compressed::Here(archive) => {
                if method.checksums == Checksums::Verified {
                    codec.add_checksum(archive, text);
                }
                sizes.push(archive.len());
                let decode =
                    move || codec.decompress(archive, &mut out.borrow_mut(), method.checksums);
                out.borrow_mut().fill(0xA5);
                decode()?;
                ensure!(*out.borrow() == text, "{codec} did not give {} back", input.name);
                timer.enter(decode);
            }
        }
    }
    let decode_times = timer.repeats(DECODES_IN_A_ROW).best_of(method.rounds)?;
    let speed = |time: &Duration| text.len() as f64 / time.as_secs_f64();
    let outcome = |index: usize| Outcome {
        size: sizes[index] as f64 / text.len() as f64,
        decode: speed(&decode_times[index]),
        compress: compress_times.get(index).map_or(f64::NAN, speed),
    };
    Ok((0..codecs.len()).map(outcome).collect())
}

fn compress_in_turn(
    context: &Context,
    text: &[u8],
    codecs: &[Codec],
    checksums: Checksums,
) -> Result<(Vec<Compressed>, Vec<Duration>)> {
    let (mut compressed, mut times) = (Vec::new(), Vec::new());
    let short = context.pick(QUICK_SHORT_COMPRESSION, SHORT_COMPRESSION);
    for &codec in codecs {
        if let Codec::LastRelease(preset) = codec {
            let file = context.scratch_file("text", text)?;
            let driver = Driver::compress(context.last_release()?, &file, preset)?;
            times.push(driver.compress_time);
            compressed.push(Compressed::InDriver(driver));
            continue;
        }
        let (archive, time) = timed(|| codec.compress(text, checksums));
        let archive = archive?;
        if !codec.is_ours() && time >= short {
            context.peer_archives().lock().insert((codec, key(text)), archive.clone());
        }
        times.push(time);
        compressed.push(Compressed::Here(archive));
    }
    for _ in 0..EXTRA_COMPRESSIONS {
        for (codec, best) in codecs.iter().zip(&mut times) {
            if *best < short && !matches!(codec, Codec::LastRelease(_)) {
                let (archive, time) = timed(|| codec.compress(text, checksums));
                *best = archive.map(|_| time.min(*best))?;
            }
        }
    }
    Ok((compressed, times))
}

fn compress_in_parallel(
    context: &Context,
    text: &[u8],
    codecs: &[Codec],
    checksums: Checksums,
) -> Result<Vec<Compressed>> {
    let key = key(text);
    let compress = |&codec: &Codec| {
        let known = context.peer_archives().lock().get(&(codec, key)).cloned();
        known.map_or_else(|| codec.compress(text, checksums), Ok).map(Compressed::Here)
    };
    codecs.par_iter().with_max_len(1).map(compress).collect()
}

/// Names do not tell texts apart: sections take prefixes of different lengths.
fn key(text: &[u8]) -> u64 {
    twox_hash::XxHash64::oneshot(0, text)
}
