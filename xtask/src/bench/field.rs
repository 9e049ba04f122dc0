//! A field of codecs, measured on the same files, and the ratios between them.

use anyhow::Result;

use super::codec::{Codec, Outcome, measure};
use super::{Input, geometric_mean};
use crate::report::{Cell, Plot, Series, Table};
use crate::row;

pub(crate) struct Field {
    codecs: Vec<Codec>,
    /// Each file's name, and its outcomes in the order of `codecs`.
    files: Vec<(String, Vec<Outcome>)>,
}

impl Field {
    pub(crate) fn measure(
        inputs: &[Input],
        codecs: Vec<Codec>,
        timed_alone: &[Codec],
        rounds: usize,
    ) -> Result<Self> {
        let file = |input: &Input| {
            Ok((input.name.clone(), measure(&input.bytes, &codecs, timed_alone, rounds)?))
        };
        Ok(Self { files: inputs.iter().map(file).collect::<Result<_>>()?, codecs })
    }

    pub(crate) fn file_count(&self) -> usize {
        self.files.len()
    }

    /// One codec's outcome on each file.
    pub(crate) fn of(&self, codec: Codec) -> impl Iterator<Item = Outcome> {
        let index = self.codecs.iter().position(|&entered| entered == codec);
        self.files.iter().filter_map(move |(_, outcomes)| Some(outcomes[index?]))
    }

    /// The geometric means over the files.
    pub(crate) fn mean(&self, codec: Codec) -> Outcome {
        let compress: Option<Vec<f64>> = self.of(codec).map(|it| it.compress).collect();
        Outcome {
            size: geometric_mean(self.of(codec).map(|it| it.size)),
            decode: geometric_mean(self.of(codec).map(|it| it.decode)),
            compress: compress.map(geometric_mean),
        }
    }

    /// The means of `ours` over those of `peer`.
    pub(crate) fn ratio(&self, ours: Codec, peer: Codec) -> Outcome {
        let (ours, peer) = (self.mean(ours), self.mean(peer));
        Outcome {
            size: ours.size / peer.size,
            decode: ours.decode / peer.decode,
            compress: ours.compress.zip(peer.compress).map(|(ours, peer)| ours / peer),
        }
    }

    /// The number of files on which one of `ours` is both smaller and faster than `peer`.
    pub(crate) fn wins(&self, ours: &[Codec], peer: Codec) -> usize {
        let beaten = |&(file, peer): &(usize, Outcome)| {
            let mut outcomes = ours.iter().filter_map(|&codec| self.of(codec).nth(file));
            outcomes.any(|ours| ours.size < peer.size && ours.decode > peer.decode)
        };
        self.of(peer).enumerate().filter(beaten).count()
    }

    /// Each codec's means, and their ratios to those of `baseline`.
    pub(crate) fn summary(&self, baseline: Codec) -> Table {
        let against = [format!("Size ÷ {baseline}"), format!("Decode ÷ {baseline}")];
        let columns = ["Codec", "Size", "Decode", &against[0], &against[1], "Compress"];
        let mut table = Table::new("Geometric means over the files", columns);
        for &codec in &self.codecs {
            let (mean, ratio) = (self.mean(codec), self.ratio(codec, baseline));
            table.push(row![
                codec.to_string(),
                Cell::percent(mean.size),
                Cell::speed(mean.decode),
                Cell::ratio(ratio.size),
                Cell::ratio(ratio.decode),
                mean.compress.map(Cell::speed),
            ]);
        }
        table
    }

    pub(crate) fn by_file(&self) -> Table {
        let columns = ["Codec"].into_iter().chain(self.files.iter().map(|file| &*file.0));
        let mut table = Table::new("Size in percent of the input, at GB/s of decoding", columns);
        for &codec in &self.codecs {
            let cell = |it: Outcome| {
                Cell::new(it.size, format!("{:.2} at {:.1}", 100.0 * it.size, it.decode / 1e9))
            };
            table.push(
                [codec.to_string().into()].into_iter().chain(self.of(codec).map(cell)).collect(),
            );
        }
        table
    }

    /// Decode speed against size, with a line through each compressor's settings.
    pub(crate) fn plot(&self, title: &str, codecs: &[Codec]) -> Plot {
        let mut plot = Plot::new(title, "Size, % of the input", "Decode, GB/s");
        for family in codecs.chunk_by(|a, b| a.family() == b.family()) {
            let means = family.iter().map(|&codec| self.mean(codec));
            let points = means.map(|mean| (100.0 * mean.size, mean.decode / 1e9));
            let labels = family.iter().map(|codec| codec.setting());
            plot.push(Series::line(family[0].family(), points).labelled(labels));
        }
        plot
    }
}
