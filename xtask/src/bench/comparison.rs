//! Codecs measured on the same files, and the ratios between them.

use anyhow::Result;

use super::codec::Codec;
use super::measure::{Method, Outcome, measure};
use super::{Context, Set, geometric_mean, median};
use crate::report::{Cell, Plot, Series, Table};
use crate::row;

/// One of the figures of an [`Outcome`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Metric {
    Size,
    Compress,
    Decode,
}

impl Metric {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Size => "Size",
            Self::Compress => "Compression speed",
            Self::Decode => "Decode speed",
        }
    }

    fn of(self, outcome: Outcome) -> f64 {
        match self {
            Self::Size => outcome.size,
            Self::Compress => outcome.compress,
            Self::Decode => outcome.decode,
        }
    }

    fn cell(self, value: f64) -> Cell {
        if self == Self::Size { Cell::percent(value) } else { Cell::speed(value) }
    }
}

/// How a ratio between two codecs varies over the files.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ratio<'a> {
    /// The geometric mean.
    pub(crate) mean: f64,
    median: f64,
    /// The largest ratio of sizes, or the least of speeds.
    pub(crate) worst: f64,
    worst_file: &'a str,
}

impl From<Ratio<'_>> for Cell {
    fn from(Ratio { mean, median, worst, worst_file }: Ratio) -> Self {
        let text = |ratio: f64| format!("{ratio:.*}", if ratio < 10.0 { 2 } else { 0 });
        let [mean_text, median, worst] = [mean, median, worst].map(text);
        Self::new(mean, format!("{mean_text}× ({median}; {worst} on {worst_file})"))
    }
}

pub(crate) struct Comparison {
    /// The set's name, for the middle of a sentence.
    pub(crate) set: &'static str,
    codecs: Vec<Codec>,
    /// Each file's name, and its outcomes in the order of `codecs`.
    files: Vec<(String, Vec<Outcome>)>,
}

impl Comparison {
    pub(crate) fn measure(
        context: &Context,
        set: &Set,
        codecs: &[Codec],
        method: Method,
    ) -> Result<Self> {
        let mut files = Vec::new();
        for input in &set.inputs {
            files.push((input.name.clone(), measure(context, input, codecs, method)?));
        }
        Ok(Self { set: set.name, codecs: codecs.to_vec(), files })
    }

    pub(crate) fn file_count(&self) -> usize {
        self.files.len()
    }

    /// One codec's outcome on each file. It must have been measured.
    pub(crate) fn of(&self, codec: Codec) -> impl Iterator<Item = Outcome> {
        let index = self.codecs.iter().position(|&measured| measured == codec);
        let index = index.unwrap_or_else(|| panic!("{codec} was not measured"));
        self.files.iter().map(move |(_, outcomes)| outcomes[index])
    }

    fn mean(&self, codec: Codec, metric: Metric) -> f64 {
        geometric_mean(self.of(codec).map(|outcome| metric.of(outcome)))
    }

    /// `ours` over `peer`.
    pub(crate) fn ratio(&self, ours: Codec, peer: Codec, metric: Metric) -> Ratio<'_> {
        let pairs = self.of(ours).zip(self.of(peer));
        let ratios: Vec<f64> =
            pairs.map(|(ours, peer)| metric.of(ours) / metric.of(peer)).collect();
        let badness = |ratio: f64| if metric == Metric::Size { ratio } else { -ratio };
        let named = ratios.iter().zip(&self.files);
        let (&worst, (worst_file, _)) =
            named.max_by(|a, b| badness(*a.0).total_cmp(&badness(*b.0))).expect("a set has a file");
        Ratio { mean: geometric_mean(ratios.clone()), median: median(ratios), worst, worst_file }
    }

    /// The number of files on which one of `ours` is both smaller and faster than `peer`.
    pub(crate) fn wins(&self, ours: &[Codec], peer: Codec) -> usize {
        let beaten = |&(file, peer): &(usize, Outcome)| {
            let mut outcomes = ours.iter().filter_map(|&codec| self.of(codec).nth(file));
            outcomes.any(|ours| ours.size < peer.size && ours.decode > peer.decode)
        };
        self.of(peer).enumerate().filter(beaten).count()
    }

    /// A row of means for each of `codecs`.
    pub(crate) fn means_table(&self, topic: &str, codecs: &[Codec], metrics: &[Metric]) -> Table {
        let columns = metrics.iter().map(|&metric| match metric {
            Metric::Size => "Size, of the input",
            _ => metric.name(),
        });
        let title = format!("{topic}: geometric means over {}", self.set);
        let mut table = Table::new(title, ["Codec"].into_iter().chain(columns));
        for &codec in codecs {
            let means = metrics.iter().map(|&metric| metric.cell(self.mean(codec, metric)));
            table.push(row![codec.to_string()].into_iter().chain(means).collect());
        }
        table
    }

    /// A row of ratios for each pair of one of ours and a peer.
    pub(crate) fn ratios_table(
        &self,
        topic: &str,
        pairs: &[(Codec, Codec)],
        metrics: &[Metric],
    ) -> Table {
        let columns = metrics.iter().map(|metric| format!("{} ÷ the peer's", metric.name()));
        let title = format!("{topic}, on {}: geometric mean (median; worst file)", self.set);
        let mut table =
            Table::new(title, ["Ours", "Peer"].map(String::from).into_iter().chain(columns));
        for &(ours, peer) in pairs {
            let ratios = metrics.iter().map(|&metric| self.ratio(ours, peer, metric).into());
            table
                .push(row![ours.to_string(), peer.to_string()].into_iter().chain(ratios).collect());
        }
        table
    }

    /// A row for each file, with the size and decode speed of each of `codecs`.
    pub(crate) fn files_table(&self, codecs: &[Codec]) -> Table {
        let title = format!("Each file of {}: percent of its size, at GB/s of decoding", self.set);
        let columns = ["File".to_owned()].into_iter().chain(codecs.iter().map(Codec::to_string));
        let mut table = Table::new(title, columns);
        for (index, (name, _)) in self.files.iter().enumerate() {
            let cells = codecs.iter().filter_map(|&codec| self.of(codec).nth(index)).map(|it| {
                Cell::new(it.size, format!("{:.2} at {:.1}", 100.0 * it.size, it.decode / 1e9))
            });
            table.push(row![name].into_iter().chain(cells).collect());
        }
        table
    }

    /// A speed against size, with a line through the settings of each family.
    pub(crate) fn plot(&self, codecs: &[Codec], speed: Metric) -> Plot {
        let (unit, unit_name) = if speed == Metric::Decode { (1e9, "GB/s") } else { (1e6, "MB/s") };
        let title = format!("{} against size, on {}", speed.name(), self.set);
        let y_label = format!("{}, {unit_name}", speed.name());
        let mut plot = Plot::new(title, "Size, % of the input (geometric means)", &y_label);
        for family in codecs.chunk_by(|a, b| a.family() == b.family()) {
            let point = |&it| (100.0 * self.mean(it, Metric::Size), self.mean(it, speed) / unit);
            let labels = family.iter().map(|codec| codec.setting());
            plot.push(Series::line(family[0].family(), family.iter().map(point)).labelled(labels));
        }
        plot
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worst_file_is_the_largest_or_the_slowest() {
        let (ours, peer) = (Codec::Lzk(5), Codec::Lz4(12));
        let outcome = |value| Outcome { size: value, decode: value, compress: value };
        let files = [("a", 0.5), ("b", 16.0), ("c", 1.0)]
            .map(|(name, ratio)| (name.to_owned(), vec![outcome(3.0 * ratio), outcome(3.0)]));
        let comparison = Comparison { set: "", codecs: vec![ours, peer], files: files.into() };
        let text = |metric| Cell::from(comparison.ratio(ours, peer, metric)).to_string();
        assert_eq!(text(Metric::Size), "2.00× (1.00; 16 on b)");
        assert_eq!(text(Metric::Decode), "2.00× (1.00; 0.50 on a)");
    }
}
