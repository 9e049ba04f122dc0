//! The search itself: its speed, what ε buys, and where the cuts fall.

use anyhow::Result;
use lzkit_partition::{Bits, Cost, Measure, Options, Search, partition};

use super::coders::share;
use super::{Figures, one_like};
use crate::bench::{Context, timed};
use crate::report::{Cell, Plot, Section, Series, Table, Targets};
use crate::{KIB, MIB, row};

const EPSILONS: [f64; 7] = [2.0, 1.0, 0.5, 0.2, 0.1, 0.05, 0.02];

fn h0(piece_bits: u64) -> Cost {
    Cost::new(Measure::Plain, 0).with_piece_bits(Bits::whole(piece_bits))
}

pub(super) fn speed(context: &Context, section: &mut Section, targets: &mut Targets) -> Result<()> {
    let input = one_like(context, "english", context.pick(8 * MIB, 40 * MIB))?;
    let sample = &input.bytes[..input.bytes.len().min(context.pick(256 * KIB, 2 * MIB))];
    let (peer, peer_time) = timed(|| zstd::bulk::compress(sample, 19));
    peer?;
    let peer_speed = sample.len() as f64 / peer_time.as_secs_f64();

    let title =
        format!("lzkit partition --cost h0 --epsilon 0.1 on {}, the whole program", input.name);
    let columns = ["Step", "Bytes", "Speed", "To zstd -19's", "Time to that of a tenth", "Memory"];
    let mut table = Table::new(title, columns);
    for (step, limit, goal) in [("1", context.pick(MIB, 10 * MIB), 1e6), ("1024", usize::MAX, 30e6)]
    {
        let text = &input.bytes[..input.bytes.len().min(limit)];
        let run = |text: &[u8]| {
            let path = context.scratch_file("text", text)?;
            context.lzkit()?.args(["partition", "--cost", "h0", "--step", step]).arg(path).run()
        };
        let (tenth, all) = (run(&text[..text.len() / 10])?, run(text)?);
        let speed = text.len() as f64 / all.time.as_secs_f64();
        let growth = Cell::ratio(all.time.as_secs_f64() / tenth.time.as_secs_f64());
        let to_peer = Cell::ratio(speed / peer_speed);
        let memory = Cell::memory(all.peak_bytes);
        table.push(row![step, text.len(), Cell::speed(speed), to_peer, growth.clone(), memory]);
        targets.at_least(&format!("Speed at step {step}"), Cell::speed(speed), Cell::speed(goal));
        targets.at_most(
            &format!("Time for ten times the input, at step {step}"),
            growth,
            Cell::ratio(13.0),
        );
    }
    section.table(table);
    Ok(())
}

pub(super) fn against_epsilon(context: &Context, section: &mut Section) -> Result<()> {
    let input = one_like(context, "binary", context.pick(8 * KIB, 24 * KIB))?;
    let solve = |search| {
        let (found, time) = timed(|| partition(&input.bytes, &h0(64), &Options::new(search)));
        found.map(|found| (found, time))
    };
    let (best, best_time) = solve(Search::Exact)?;
    let title = format!("H0 and 64 bits a piece, on {} bytes of {}", input.bytes.len(), input.name);
    let mut table = Table::new(title, ["ε", "Pieces", "Cost above the best", "Time"]);
    let (mut excesses, mut times) = (Vec::new(), Vec::new());
    for epsilon in EPSILONS {
        let (found, time) = solve(Search::Within(epsilon))?;
        let excess = found.bits.to_f64() / best.bits.to_f64() - 1.0;
        table.push(row![epsilon.to_string(), found.ends.len(), share(excess), time]);
        excesses.push((epsilon, 100.0 * excess));
        times.push((epsilon, 1e3 * time.as_secs_f64()));
    }
    table.push(row!["exact", best.ends.len(), share(0.0), best_time]);
    section.table(table);

    let mut cost = Plot::new("Cost against ε", "ε", "Above the best (%)").log_x().log_y();
    cost.push(Series::line("found", excesses));
    cost.push(Series::line("the bound", EPSILONS.map(|epsilon| (epsilon, 100.0 * epsilon))));
    section.plot(cost);
    let mut time = Plot::new("Time against ε", "ε", "Milliseconds").log_x().log_y();
    time.push(Series::line("pruned", times));
    time.push(Series::line(
        "exact",
        EPSILONS.map(|epsilon| (epsilon, 1e3 * best_time.as_secs_f64())),
    ));
    section.plot(time);
    Ok(())
}

pub(super) fn picture(context: &Context, section: &mut Section) -> Result<()> {
    let input = one_like(context, "mixed", 64 * MIB)?;
    let text = &input.bytes;
    // Dear pieces leave few enough cuts to tell apart.
    let piece_bits = (text.len() as u64 / 1000).max(1);
    let program = context.lzkit()?.args(["partition", "--json", "--step", "1024", "--piece-bits"]);
    let run = program.arg(piece_bits.to_string()).arg(context.scratch_file("text", text)?).run()?;
    let ends: Vec<usize> = serde_json::from_value(Figures::of(&run)?.0["ends"].take())?;
    section.plot(entropy_plot(&input.name, text, piece_bits, &ends)?.published("cuts"));
    Ok(())
}

/// The cuts at `ends`, over the text's local entropy.
pub(crate) fn entropy_plot(
    name: &str,
    text: &[u8],
    piece_bits: u64,
    ends: &[usize],
) -> Result<Plot> {
    let stretch = text.len().div_ceil(600);
    let mebibytes = |offset: usize| offset as f64 / MIB as f64;
    let entropy = |(index, piece): (usize, &[u8])| {
        let middle = mebibytes(index * stretch + piece.len() / 2);
        Ok((middle, h0(0).of(piece)?.to_f64() / piece.len() as f64))
    };
    let entropies: Vec<_> = text.chunks(stretch).enumerate().map(entropy).collect::<Result<_>>()?;
    let title = format!("Cuts along {name}, at {piece_bits} bits a piece");
    let mut plot = Plot::new(title, "Offset (MiB)", "Bits per byte");
    plot.push(Series::marks("cuts", ends.iter().copied().map(mebibytes)));
    plot.push(Series::line("local H0", entropies));
    Ok(plot)
}
