//! Lipták, Masillo and Navarro, *BAT-LZ Out of Hell*: Table 1, and Figures 4 and 5.

use std::iter::successors;

use anyhow::{Result, ensure};
use lzkit_batlz::{MAX_TEXT_LEN, Parser};

use super::run::Measured;
use super::{Estimate, Paper, Run, Text};
use crate::report::{Cell, Plot, Series, Table};
use crate::row;

pub(super) const PAPER: Paper = Paper {
    name: "bat-lz",
    title: "BAT-LZ out of hell",
    own_files: Some("pizza-chili"),
    stand_ins: &["releases", "versions", "genomes"],
    experiment,
};

/// Each parser's name, its least demanding form, and its nanoseconds a byte for one bound.
const PARSERS: [(&str, Parser, u64); 6] = [
    ("baseline1", Parser::Baseline1, 30),
    ("baseline2", Parser::Baseline2, 30),
    ("greedy", Parser::GreedyCompact, 10_000),
    ("minmax", Parser::Minmax, 300),
    ("greedier", Parser::Greedier, 200),
    ("headroom", Parser::Headroom, 600),
];

/// The bounds that share an index. More would save little time, and lose more to an interruption.
const BOUNDS_PER_STEP: usize = 4;

/// The plan assumes this longest chain until it is measured. The paper's files mostly have 38 to 70.
const USUAL_LONGEST_CHAIN: u64 = 50;

/// Figure 5 (left) shows the parses within this factor of LZ77.
const ZOOM: f64 = 1.1;

/// What Elias-Fano takes for each of m numbers up to u, beyond log₂(u/m).
const ELIAS_FANO_BITS: f64 = 2.0;

/// One parser's result at one bound.
struct Point {
    bound: u64,
    phrases: u64,
    longest_chain: u64,
    mean_chain: f64,
}

fn experiment(run: &mut Run, texts: &[Text]) -> Result<()> {
    let columns = ["File", "σ", "n", "z", "n ÷ z", "Longest chain", "Mean chain"].into_iter();
    let columns = columns.chain(["Grammar size", "Rules", "Height", "Grammar's bits ÷ LZ77's"]);
    let mut files =
        Table::new("The files, their LZ77 parses and their grammars (Table 1)", columns);
    let columns =
        ["File", "Parser", "Bound c", "Phrases", "Phrases ÷ z", "Longest chain", "Mean chain"];
    let mut points = Table::new("Each parser at each bound (Figures 4 and 5)", columns);
    let mut plots = Vec::new();

    for text in texts {
        let estimate = |time, memory| Estimate::per_byte(text, time, memory).up_to(MAX_TEXT_LEN);
        let measures = run.lzkit(text, "measures --order 0", estimate(200, 13))?;
        let grammar = run.lzkit(text, "repair", estimate(400, 14))?;
        let count = |found: &Option<Measured>, name| found.as_ref().map(|it| it.count(name));
        let longest_chain = count(&measures, "max_chain").transpose()?;
        let bounds = bounds_up_to(longest_chain.unwrap_or(USUAL_LONGEST_CHAIN));
        let curves = PARSERS.iter().map(|&parser| curve(run, text, parser, &bounds));
        let curves = curves.collect::<Result<Vec<_>>>()?;
        let Some(measures) = measures else { continue };

        let (sigma, z) = (measures.count("sigma")?, measures.count("phrases")?);
        let [size, rules, height] = ["size", "rules", "height"].map(|name| count(&grammar, name));
        let (size, rules, height) = (size.transpose()?, rules.transpose()?, height.transpose()?);
        let bits = size.zip(rules).map(|(size, rules)| {
            grammar_bits(text.len, sigma, size, rules + 1) / parse_bits(text.len, z)
        });
        let (mean_span, mean_chain) = (text.len as f64 / z as f64, measures.real("mean_chain")?);
        let lz77 = row![&text.name, sigma, text.len, z, mean_span, longest_chain, mean_chain];
        files.push([lz77, row![size, rules, height, bits.map(Cell::ratio)]].concat());

        let plot = |figure: &str, y_label| {
            Plot::new(format!("{figure}: {}", text.name), "Chain bound c", y_label)
        };
        let mut whole = plot("Figure 4", "Phrases ÷ z").log_y();
        let mut zoomed = plot("Figure 5, left", "Phrases ÷ z");
        let mut means = plot("Figure 5, right", "Mean chain");
        for ((name, ..), curve) in PARSERS.into_iter().zip(curves) {
            let over_z = |point: &Point| point.phrases as f64 / z as f64;
            for point @ &Point { bound, phrases, longest_chain, mean_chain } in &curve {
                ensure!(
                    phrases >= z && longest_chain <= bound,
                    "{}, {name} at {bound}: {phrases} phrases and a chain of {longest_chain} cannot be",
                    text.name
                );
                let ratio = Cell::ratio(over_z(point));
                points.push(row![
                    &text.name,
                    name,
                    bound,
                    phrases,
                    ratio,
                    longest_chain,
                    mean_chain
                ]);
            }
            let ratios = curve.iter().map(|point| (point.bound as f64, over_z(point)));
            whole.push(Series::line(name, ratios.clone()));
            zoomed.push(Series::line(name, ratios.filter(|point| point.1 <= ZOOM)));
            means.push(Series::line(name, curve.iter().map(|it| (it.bound as f64, it.mean_chain))));
        }
        if let Some(point) = height.map(|height| height as f64).zip(bits) {
            whole.push(Series::points("RePair", [point]));
            if point.1 <= ZOOM {
                zoomed.push(Series::points("RePair", [point]));
            }
        }
        means.push(Series::points("LZ77", longest_chain.map(|chain| (chain as f64, mean_chain))));
        plots.extend([whole, zoomed, means]);
    }

    run.text(
        "z counts LZ77's phrases, each a copy from its leftmost source and then a byte. The grammar \
         is balanced RePair's, with the rules that are used once inlined. It stands in the figures at \
         its height, and at its bits over LZ77's, counted as in the paper's footnote 5; \
         docs/bat-lz.md has the formulas. Headroom is not in the paper.",
    );
    run.table(files);
    plots.into_iter().for_each(|plot| run.plot(plot));
    run.table(points);
    Ok(())
}

/// Every bound to 8, then steps of about an eighth, and `longest_chain` itself.
fn bounds_up_to(longest_chain: u64) -> Vec<u64> {
    let next =
        |&bound: &u64| (bound < longest_chain).then(|| longest_chain.min(bound + bound / 8 + 1));
    successors(Some(1), next).collect()
}

/// A parser's results at those of the `bounds` whose steps are measured.
fn curve(
    run: &mut Run,
    text: &Text,
    (name, parser, nanoseconds): (&str, Parser, u64),
    bounds: &[u64],
) -> Result<Vec<Point>> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let limit = format!("--memory={}", run.memory());
    let mut points = Vec::new();
    for bounds in bounds.chunks(BOUNDS_PER_STEP) {
        let list = Vec::from_iter(bounds.iter().map(u64::to_string)).join(",");
        let args = format!("batlz --parser {name} --max-chain {list}");
        // The least bound has the most phrases, and `lzkit` runs several at once only if they fit.
        let memory = parser.memory(text.len as usize, bounds[0] as u32);
        let memory = 1 + memory.least.max(memory.index + memory.per_parse).div_ceil(text.len);
        let time = 100 + nanoseconds * bounds.len().div_ceil(cores) as u64;
        let estimate = Estimate::per_byte(text, time, memory).up_to(MAX_TEXT_LEN);
        let found = run.step(text, &args, estimate, |lzkit, _| {
            Measured::of(&lzkit.args(args.split(' ')).args([&limit, "--json"]).arg(&text.path))
        })?;
        let Some(found) = found else { continue };
        for (index, &bound) in bounds.iter().enumerate() {
            // One bound alone gives no list of runs.
            let json = found.json["runs"].get(index).unwrap_or(&found.json).clone();
            let one = Measured { json, ..found };
            let (phrases, longest_chain) = (one.count("phrases")?, one.count("max_chain")?);
            points.push(Point {
                bound,
                phrases,
                longest_chain,
                mean_chain: one.real("mean_chain")?,
            });
        }
    }
    Ok(points)
}

/// For each phrase: its source, its end in Elias-Fano, and its last byte.
fn parse_bits(text_len: u64, phrases: u64) -> f64 {
    let (text_len, phrases) = (text_len as f64, phrases as f64);
    phrases * (text_len.log2() + (text_len / phrases).log2() + ELIAS_FANO_BITS + 8.0)
}

/// For each symbol on a right-hand side: itself, and where its text ends. For each of the `rules`,
/// the start rule among them: its end in Elias-Fano.
fn grammar_bits(text_len: u64, sigma: u64, size: u64, rules: u64) -> f64 {
    let [text_len, sigma, size, rules] = [text_len, sigma, size, rules].map(|count| count as f64);
    size * ((sigma + rules).log2() + text_len.log2())
        + rules * ((size / rules).log2() + ELIAS_FANO_BITS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_run_from_1_to_the_longest_chain() {
        assert_eq!(bounds_up_to(0), [1]);
        assert_eq!(bounds_up_to(17), [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 17]);
    }

    #[test]
    fn bit_counts_are_those_worked_by_hand() {
        assert_eq!(parse_bits(1024, 16), 16.0 * (10.0 + 6.0 + 2.0 + 8.0));
        assert_eq!(grammar_bits(1024, 8, 32, 8), 32.0 * (4.0 + 10.0) + 8.0 * (2.0 + 2.0));
    }
}
