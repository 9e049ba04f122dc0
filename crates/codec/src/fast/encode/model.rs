//! The two layouts whose prices are those of their streams' codes, and so follow the text.

use std::ops::Range;

use lzkit_cost::token::Token;

use super::histogram::ONE;
use super::sample::Sample;
use super::streams::StreamWriter;
use super::{Encoded, Parser, Text, dense, strided};

/// A section is parsed in about this many parts, each at prices that have learnt from those before.
const PARTS: usize = 8;
/// Each part ends in a cut token, and a short one teaches little.
const SHORTEST_PART: usize = 16 << 10;

/// Strided tokens must save one part in this many of a sample. Their larger codes flatter them there
/// by about as much, and a tie is better left in a version that every release reads.
const STRIDED_MARGIN: u64 = 80;

/// A layout, and what its streams are expected to hold.
pub(super) enum Model {
    Dense(Box<dense::Statistics>),
    Strided(Box<strided::Statistics>),
}

/// Evaluates `$body` with the model's `$prices`, whose type depends on the layout.
macro_rules! with_prices {
    ($model:expr, $writer:expr, $prices:ident => $body:expr) => {
        match $model {
            Model::Dense(statistics) => {
                let $prices = &statistics.prices($writer);
                $body
            }
            Model::Strided(statistics) if statistics.form.has_differences => {
                let $prices = &statistics.prices::<true>($writer);
                $body
            }
            Model::Strided(statistics) => {
                let $prices = &statistics.prices::<false>($writer);
                $body
            }
        }
    };
}

impl Model {
    /// The model in which `sample` costs least, and that cost.
    pub(super) fn fit(writer: &StreamWriter, text: &Text, sample: &Sample) -> (Self, u64) {
        let priced = |model: Self| {
            let cost = with_prices!(&model, writer, prices => sample.cost(prices));
            (model, cost)
        };
        let dense = priced(Self::Dense(dense::Statistics::of(sample).into()));
        if writer.max_version < 2 {
            return dense;
        }
        let strided =
            priced(Self::Strided(strided::Statistics::of(writer, text, sample, None).into()));
        if strided.1 + strided.1 / STRIDED_MARGIN < dense.1 { strided } else { dense }
    }

    /// Strided tokens whose literals are differences, unless this model's are.
    pub(super) fn with_differences(
        &self,
        writer: &StreamWriter,
        text: &Text,
        sample: &Sample,
    ) -> Option<Self> {
        let is_other = matches!(self, Self::Strided(it) if !it.form.has_differences);
        is_other.then(|| {
            Self::Strided(strided::Statistics::of(writer, text, sample, Some(true)).into())
        })
    }

    pub(super) fn parse(
        &self,
        writer: &StreamWriter,
        range: Range<usize>,
        parser: &mut impl Parser,
        tokens: &mut Vec<Token>,
    ) {
        with_prices!(self, writer, prices => parser.parse(range, prices, tokens));
    }

    /// Parses and writes all of `text`.
    pub(super) fn encode(
        mut self,
        writer: &StreamWriter,
        text: &Text,
        parser: &mut impl Parser,
    ) -> Encoded {
        let parts = (text.range.len() / SHORTEST_PART).clamp(1, PARTS);
        let (size, mut tokens) = (text.range.len().div_ceil(parts), Vec::new());
        for start in text.range.clone().step_by(size) {
            let (first, end) = (tokens.len(), text.range.end.min(start + size));
            self.parse(writer, start..end, parser, &mut tokens);
            if end < text.range.end {
                self.learn(&Sample::of(
                    text.block,
                    start,
                    &tokens[first..],
                    ONE * parts as u64 / 2,
                ));
            }
        }
        self.write(writer, text, &tokens)
    }

    pub(super) fn write(&self, writer: &StreamWriter, text: &Text, tokens: &[Token]) -> Encoded {
        match self {
            Self::Dense(_) => dense::write(writer, text, tokens),
            Self::Strided(statistics) => strided::write(writer, text, tokens, statistics.form),
        }
    }

    /// Halves the counts first, so that they still add up to about a section's, and the latest weigh
    /// most.
    fn learn(&mut self, sample: &Sample) {
        let histograms = match self {
            Self::Dense(statistics) => statistics.histograms(),
            Self::Strided(statistics) => statistics.histograms(),
        };
        histograms.into_iter().flat_map(|it| &mut it.0).for_each(|count| *count /= 2);
        match self {
            Self::Dense(statistics) => statistics.add(sample),
            Self::Strided(statistics) => statistics.add(sample),
        }
    }
}
