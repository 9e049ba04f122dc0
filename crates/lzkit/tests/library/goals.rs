//! Budgets hold, and a refusal names a value that works.

use std::io::{self, Write};
use std::time::Duration;

use lzkit::{Archive, Error, Format, Goal, Options, Profile, Result, Summary, decompress};

use crate::{BLOCK, sample};

const FORMATS: [Format; 3] = [Format::Lzk, Format::Lz4, Format::Zstd];

fn compress(text: &[u8], format: Format, goal: Goal, as_file: bool) -> Result<Summary> {
    let options = Options::default().block_size(BLOCK).format(format).goal(goal);
    let mut archive = Vec::new();
    let outcome = if as_file {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(text).unwrap();
        lzkit::compress_file(&file, &mut archive, &options, |_| ())
    } else {
        lzkit::compress_stream(text, &mut archive, &options, |_| ())
    };
    match &outcome {
        Ok(summary) => {
            assert!(decompress(&archive).unwrap() == text);
            let listed = Archive::from_bytes(&archive).unwrap().contents().predicted_decode_time;
            assert_eq!(listed, summary.predicted_decode_time.filter(|_| format == Format::Lzk));
        }
        Err(_) => assert!(archive.is_empty()),
    }
    outcome
}

#[test]
fn the_best_size_is_attainable() {
    for (format, len) in FORMATS.into_iter().flat_map(|it| [(it, 0), (it, 1), (it, 3 * BLOCK)]) {
        let text = sample(len, 1);
        let within = |bytes| compress(&text, format, Goal::MaxSize(bytes), true);
        let Err(Error::SizeUnattainable { best }) = within(1) else { panic!("one byte sufficed") };
        for budget in [best, best + 1, best * 3 / 2, u64::MAX] {
            assert!(within(budget).unwrap().output_bytes <= budget, "{format:?} {len} {budget}");
        }
    }
}

#[test]
fn a_size_budget_that_binds_is_used_up() {
    let text = sample(3 * BLOCK, 1);
    let size = |goal| compress(&text, Format::Lzk, goal, true).unwrap().output_bytes;
    let (smallest, fastest) = (size(Goal::Level(1.0)), size(Goal::Level(0.0)));
    for quarter in 1..4 {
        let budget = smallest + (fastest - smallest) * quarter / 4;
        // A cut section has a second header and table, which a budget may be too tight for.
        let unused = budget - size(Goal::MaxSize(budget));
        assert!(unused <= 64 + budget / 200, "{unused} of {budget} bytes are unused");
    }
}

/// The size and the predicted nanoseconds of an archive.
fn cost(text: &[u8], options: &Options, goal: Goal) -> (u64, u64) {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(text).unwrap();
    let summary = lzkit::compress_file(&file, io::sink(), &options.clone().goal(goal), |_| ());
    let summary = summary.unwrap();
    (summary.output_bytes, summary.predicted_decode_time.unwrap().as_nanos() as u64)
}

/// Each budget is exactly what a preset takes, and then 2% more.
fn assert_no_preset_wins(text: &[u8], options: &Options, presets: &[u8]) {
    let all: Vec<_> = (1..=9).map(|preset| cost(text, options, Goal::Preset(preset))).collect();
    let check = |goal, is_size: bool, limit: Option<u64>| {
        let orient = |(size, time)| if is_size { (size, time) } else { (time, size) };
        let (resource, objective) = orient(cost(text, options, goal));
        let limit = limit.unwrap_or(resource);
        assert!(resource <= limit, "{goal:?} took {resource}");
        for (preset, (theirs, to_beat)) in (1..).zip(all.iter().copied().map(orient)) {
            let is_beaten = theirs <= limit && objective > to_beat + to_beat / 200;
            assert!(!is_beaten, "{goal:?}: {objective}, but {to_beat} at -{preset}");
        }
    };
    for (&preset, percent) in presets.iter().zip([100, 102].into_iter().cycle()) {
        let (size, time) = all[usize::from(preset) - 1];
        let (size, time) = (size * percent / 100, time * percent / 100);
        check(Goal::MaxSize(size), true, Some(size));
        check(Goal::MaxDecodeTime(Duration::from_nanos(time)), false, Some(time));
        check(Goal::Level(f64::from(preset) / 9.0), false, None);
    }
}

#[test]
fn no_preset_beats_a_budget_on_a_short_input() {
    for (format, len) in FORMATS.into_iter().flat_map(|it| [(it, 900), (it, 30_000)]) {
        let options = Options::default().format(format);
        assert_no_preset_wins(&sample(len, 5), &options, &[1, 4, 5, 6, 9]);
    }
}

#[test]
fn no_preset_beats_a_budget_on_a_long_input() {
    let text = sample(1 << 16, 6).repeat(17);
    assert_no_preset_wins(&text, &Options::default().block_size(400 << 10), &[6, 4]);
}

#[test]
fn a_preset_keeps_its_place_on_a_slower_machine() {
    let slower = Profile::from_fn(|step| 3 * Profile::default().picoseconds(step));
    let text = sample(70_000, 8);
    for (format, preset) in FORMATS.into_iter().flat_map(|it| [(it, 2), (it, 6)]) {
        let options = Options::default().format(format);
        let (size, _) = cost(&text, &options, Goal::Preset(preset));
        let (other, _) = cost(&text, &options.profile(slower.clone()), Goal::Preset(preset));
        assert!(size.abs_diff(other) <= size / 100, "{format:?} -{preset}: {size} and {other}");
    }
}

#[test]
fn a_read_speed_gives_the_archive_that_loads_soonest() {
    let text = sample(100_000, 7);
    for format in FORMATS {
        let options = Options::default().format(format);
        let presets = [1, 5, 7, 9].map(|preset| cost(&text, &options, Goal::Preset(preset)));
        for speed in [10_000_000, 300_000_000, 2_000_000_000, u64::MAX] {
            let load_time = |(size, time)| size * 1_000_000_000 / speed + time;
            let ours = load_time(cost(&text, &options, Goal::ReadSpeed(speed)));
            let best = presets.map(load_time).into_iter().min().unwrap();
            assert!(ours <= best + best / 50, "{format:?} at {speed}: {ours} ns, and not {best}");
        }
    }
    assert!(Options::default().goal(Goal::ReadSpeed(0)).validate().is_err());
}

#[test]
fn a_long_budget_takes_few_passes_and_the_same_on_any_threads() {
    const BLOCKS: usize = 16;
    const BLOCK: usize = 64 << 10;
    let text: Vec<u8> = (0..BLOCKS as u64).flat_map(|seed| sample(BLOCK, seed)).collect();
    let options = Options::default().block_size(BLOCK);
    let budget = lzkit::compress(&text, &options.clone().preset(6)).unwrap().len() as u64;
    let budget = budget * 101 / 100;
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&text).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let options = options.clone().goal(Goal::MaxSize(budget)).threads(threads);
        let (mut archive, mut parsed) = (Vec::new(), 0);
        lzkit::compress_file(&file, &mut archive, &options, |_| parsed += 1).unwrap();
        assert!((BLOCKS..BLOCKS * 5 / 2).contains(&parsed), "{parsed} blocks were parsed");
        archive
    });
    assert!(one == three && one.len() as u64 <= budget && decompress(&one).unwrap() == text);
}

#[test]
fn a_budget_gives_the_same_bytes_whether_or_not_it_may_keep_matches() {
    let text: Vec<u8> = (0..9).flat_map(|seed| sample(120_000, seed)).collect();
    // The first of these needs matches of three bytes, and so a second search.
    for level in [0.9, 0.1] {
        let options = Options::default().goal(Goal::Level(level)).block_size(2 << 20);
        let capped = lzkit::compress(&text, &options.clone().memory(1 << 30)).unwrap();
        assert!(lzkit::compress(&text, &options).unwrap() == capped, "level {level}");
    }
}

#[test]
fn a_level_keeps_the_order_of_any_number_of_blocks() {
    for blocks in 0..7 {
        let text = sample(blocks * BLOCK * 7 / 8, 3);
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&text).unwrap();
        let options = Options::default().block_size(BLOCK).goal(Goal::Level(0.5)).threads(2);
        let (mut archive, mut most_done) = (Vec::new(), 0);
        lzkit::compress_file(&file, &mut archive, &options, |done| most_done = done.max(most_done))
            .unwrap();
        assert!(decompress(&archive).unwrap() == text, "{blocks} blocks");
        assert_eq!(most_done, text.len() as u64);
    }
}

#[test]
fn the_best_time_is_attainable() {
    let text = sample(3 * BLOCK, 2);
    for format in FORMATS {
        let within = |time| compress(&text, format, Goal::MaxDecodeTime(time), true);
        let Err(Error::TimeUnattainable { best }) = within(Duration::ZERO) else {
            panic!("no time sufficed");
        };
        for budget in [best, best * 2, best * 4, Duration::MAX] {
            assert!(within(budget).unwrap().predicted_decode_time.unwrap() <= budget);
        }
    }
}

#[test]
fn the_best_speed_is_attainable_even_with_a_last_block_of_one_byte() {
    let mut text = sample(BLOCK, 3).repeat(2);
    text.push(0);
    for (format, as_file) in FORMATS.into_iter().flat_map(|it| [(it, true), (it, false)]) {
        let at = |speed| compress(&text, format, Goal::MinDecodeSpeed(speed), as_file);
        let Err(Error::SpeedUnattainable { best }) = at(u64::MAX) else { panic!("no speed limit") };
        for speed in [best, best / 2, best / 8, 1] {
            let time = at(speed).unwrap().predicted_decode_time.unwrap();
            assert!(time.as_nanos() * u128::from(speed) <= text.len() as u128 * 1_000_000_000);
        }
    }
}

#[test]
fn a_higher_level_is_smaller_and_slower() {
    let text = sample(3 * BLOCK, 4);
    for (format, as_file) in FORMATS.into_iter().flat_map(|it| [(it, true), (it, false)]) {
        let [low, high] = [0.0, 1.0].map(|it| compress(&text, format, Goal::Level(it), as_file));
        let (low, high) = (low.unwrap(), high.unwrap());
        assert!(high.output_bytes < low.output_bytes);
        assert!(high.predicted_decode_time > low.predicted_decode_time);
    }
}

#[test]
fn the_default_preset_compresses_a_short_text() {
    for len in [1000, 3000] {
        let text = &include_bytes!("goals.rs")[..len];
        let archive = lzkit::compress(text, &Options::default()).unwrap();
        assert!(archive.len() <= lz4_flex::compress(text).len() + 24, "{}", archive.len());
    }
}
