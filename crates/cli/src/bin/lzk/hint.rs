//! Advice for a user whose command did not do what they probably meant.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use lzkit::{DictionaryError, Error, Format, Options, Summary};

use crate::input::{Input, format_by_extension};

/// Extensions that promise a format which `lzk` does not write.
const FOREIGN_EXTENSIONS: [&str; 8] = ["7z", "br", "bz2", "gz", "lz", "tgz", "xz", "zip"];

/// A sample is large enough for code tables to pay, and compresses in a few hundredths of a second.
const SAMPLE_BYTES: usize = 256 << 10;
/// A file is sampled in this many evenly spaced places, since its start may be a header.
const SAMPLE_PLACES: u64 = 4;
/// A smaller input saves no block of the disk, however well it is compressed.
const MIN_INPUT_BYTES: u64 = 4 << 10;
/// An archive over this fraction of its input counts as not compressed.
const UNCOMPRESSED_RATIO: f64 = 0.95;
/// The least fraction of a sample that another preset must save to be worth a line.
const MIN_SAVING: f64 = 0.1;

/// What to try after `error`.
pub(crate) fn for_error(error: &anyhow::Error) -> Option<String> {
    match *error.downcast_ref()? {
        Error::Level(level) if level.fract() == 0.0 && (2.0..=9.0).contains(&level) => {
            Some(format!("for preset {level}, use -{level}"))
        }
        Error::Level(level) if level > 9.0 => Some("the presets are -1 to -9".to_owned()),
        Error::Dictionary(DictionaryError::Missing { .. }) => {
            Some("name its file with -D".to_owned())
        }
        Error::TooFewSamples { .. } => {
            Some("give more files, or cut them into samples with -B 4K".to_owned())
        }
        Error::Memory { needed, .. } => {
            Some(format!("give more, such as -M {}M", needed.div_ceil(1 << 20)))
        }
        Error::Allocation(_) => Some(match lzkit::installed_memory() {
            // The other half is for what a cap does not count: libraries, and unused address space.
            Some(bytes) => format!("cap it with -M, such as -M {}M", bytes / 2 / (1 << 20)),
            None => "cap it with -M".to_owned(),
        }),
        _ => None,
    }
}

/// Why the name `output` is misleading for an archive in `format`.
pub(crate) fn for_extension(output: &Path, format: Format) -> Option<String> {
    let (extension, written) = (output.extension()?.to_str()?, format.extension());
    let remedy = match format_by_extension(output) {
        Some(Format::Zstd) if format != Format::Zstd => "; use --format zstd".to_owned(),
        Some(named) if named != format => format!("; use --format {extension}"),
        None if FOREIGN_EXTENSIONS.contains(&extension) => String::new(),
        _ => return None,
    };
    Some(format!("ends in .{extension}, but gets the {written} format{remedy}"))
}

/// A higher preset that would shrink an input which `preset` left about as it was.
///
/// A low preset stores data that only entropy coding shrinks, because that decodes too slowly for
/// it. This names the lowest preset that saves at least half of what the highest does, on a sample.
pub(crate) fn for_stored(
    summary: Summary,
    preset: u8,
    options: &Options,
    sample: impl FnOnce() -> Vec<u8>,
) -> Option<String> {
    let ratio = summary.output_bytes as f64 / summary.input_bytes as f64;
    if summary.input_bytes < MIN_INPUT_BYTES || ratio < UNCOMPRESSED_RATIO || preset == 9 {
        return None;
    }
    let sample = sample();
    let saving = |preset| {
        let archive = lzkit::compress(&sample, &options.clone().preset(preset)).ok()?;
        Some(1.0 - archive.len() as f64 / sample.len() as f64)
    };
    let most = saving(9).filter(|&most| most >= MIN_SAVING)?;
    let (higher, saving) = (preset + 1..=9)
        .filter_map(|higher| Some((higher, saving(higher)?)))
        .find(|&(_, saving)| saving >= most / 2.0)?;
    Some(format!(
        "-{preset} saves next to nothing here; a higher preset would shrink it: -{higher} to about \
         {:.0}%, with slower decoding",
        100.0 * (1.0 - saving)
    ))
}

/// A sample of a regular file.
pub(crate) fn sample_file(input: &Input) -> Option<Vec<u8>> {
    let (mut file, mut sample) = (&input.file, Vec::new());
    let stride = input.regular.as_ref()?.len() / SAMPLE_PLACES;
    for place in 0..SAMPLE_PLACES {
        file.seek(SeekFrom::Start(place * stride)).ok()?;
        file.take(stride.min(SAMPLE_BYTES as u64 / SAMPLE_PLACES)).read_to_end(&mut sample).ok()?;
    }
    Some(sample)
}

/// Keeps the start of a stream as its sample, since it cannot be read again.
pub(crate) struct SamplingReader<'a, R> {
    pub(crate) reader: R,
    pub(crate) sample: &'a mut Vec<u8>,
}

impl<R: Read> Read for SamplingReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.sample.extend_from_slice(&buffer[..count.min(SAMPLE_BYTES - self.sample.len())]);
        Ok(count)
    }
}
