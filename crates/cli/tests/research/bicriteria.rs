use std::fs;

use lzkit_cost::profile::Profile;
use serde_json::Value;

use crate::{assert_refused, folder_with, lzkit, report};

const PINNED: &str = "bicriteria --encoder gamma --time-model log";

fn squares() -> Vec<u8> {
    (0..400_u32).flat_map(|number| format!("{} ", number * number).into_bytes()).collect()
}

fn figures<const N: usize>(report: &Value, names: [&str; N]) -> [u64; N] {
    names.map(|name| report[name].as_u64().unwrap())
}

#[test]
fn the_pinned_model_gives_the_costs_worked_by_hand() {
    // Three literals, then a copy of 6 bytes from 3 back: 1 + 3 + 5 bits, and 2 more units of time.
    let found = report(b"abcabcabc", &format!("{PINNED} --level 1"));
    let names = ["bits", "time", "lower_bound_bits", "s_max", "t_max", "phrases", "passes"];
    assert_eq!(figures(&found, names), [36, 38, 36, 9, 12, 4, 1]);
}

#[test]
fn every_encoder_writes_the_bits_that_the_solver_counted() {
    let tuned = ["golomb --golomb-parameter 10 --window 99", "truncated --range 50"];
    for encoder in ["gamma", "delta", "golomb", "truncated", "lz4", "bytes"].iter().chain(&tuned) {
        for text in [squares(), Vec::new()] {
            let found = report(
                &text,
                &format!("bicriteria --encoder {encoder} --time-model log --level 1"),
            );
            assert_eq!(found["bits"], found["lower_bound_bits"], "{encoder}");
        }
    }
}

#[test]
fn distances_and_lengths_take_separate_codes_and_the_stream_expands() {
    let text = [&squares()[..], &squares()[..600]].concat();
    let folder = folder_with(&text);
    let run = |codes: &str| {
        let args =
            format!("bicriteria text {codes} --time-model log --level 1 --json -f --stream s");
        let found: Value = serde_json::from_slice(&lzkit(folder.path(), &args).stdout).unwrap();
        assert_eq!(lzkit(folder.path(), "expand s -o -").stdout, text, "{codes}");
        let [bits, bound] = figures(&found, ["bits", "lower_bound_bits"]);
        let stream_bytes = fs::metadata(folder.path().join("s")).unwrap().len() - 31;
        assert_eq!([bits, bits.div_ceil(8)], [bound, stream_bytes], "{codes}");
        found
    };
    let like_lz4 = run("--encoder lz4 --distance-encoder truncated --range 64K");
    assert_eq!(
        figures(&like_lz4, ["window", "max_length", "s_max"]),
        [65_536, 65_535, 1 + 16 + 24]
    );
    assert_eq!(
        run("--distance-encoder delta --length-encoder gamma"),
        run("--encoder delta --length-encoder gamma")
    );
    assert!(run("--encoder bytes --length-encoder golomb")["window"].is_null());
}

#[test]
fn a_list_of_levels_gives_what_each_level_gives_alone() {
    let folder = folder_with(&squares());
    let run = |flags: String| {
        let output = lzkit(folder.path(), &format!("{PINNED} text --json -f {flags}"));
        serde_json::from_slice::<Value>(&output.stdout).unwrap()
    };
    let read = |name: String| fs::read(folder.path().join(name)).unwrap();
    let all = run("--level 0.6,0,1,0.2 -T2 --stream s.lzb --phrases p.tsv".into());
    let alone = ["0.6", "0", "1", "0.2"].map(|level| {
        let found = run(format!("--level {level} --stream s.lzb --phrases p.tsv"));
        assert_eq!(read(format!("s-{level}.lzb")), read("s.lzb".into()));
        assert_eq!(read(format!("p-{level}.tsv")), read("p.tsv".into()));
        found
    });
    assert_eq!(all["runs"].as_array().unwrap(), &alone);
}

#[test]
fn each_kind_of_budget_keeps_its_guarantee() {
    let run = |goal: String| report(&squares(), &format!("{PINNED} {goal}"));
    let names = ["bits", "time", "lower_bound_bits", "s_max", "t_max", "max_time"];
    let [bits, time, bound, s_max, t_max, budget] = figures(&run("--level 0.5".into()), names);
    assert!(bits <= bound + s_max && time <= budget + 2 * t_max);
    for mode in ["--strict", "--epsilon 0.00001"] {
        let [bits, time] = figures(&run(format!("--max-time {budget} {mode}")), ["bits", "time"]);
        assert!(bits >= bound && time <= budget, "{mode}");
    }
    let names = ["bits", "time", "lower_bound_time"];
    let [bits, time, least_time] = figures(&run(format!("--max-bits {bound}")), names);
    assert!(bits <= bound + 2 * s_max && time <= least_time + t_max);
}

#[test]
fn counting_phrases_gives_the_size_of_greedy_lz77() {
    let fewest = report(&squares(), &format!("{PINNED} --space-model phrases --level 1"));
    assert_eq!(fewest["phrases"], report(&squares(), "lz77 --form pairs")["phrases"]);
}

#[test]
fn a_profile_is_read_and_takes_a_duration() {
    let folder = folder_with(&squares());
    fs::write(folder.path().join("profile"), Profile::default().to_string()).unwrap();
    let [read, built_in] = ["profile", "built-in"].map(|model| {
        let args =
            format!("bicriteria text --encoder bytes --time-model {model} --max-time 2ms --json");
        serde_json::from_slice::<Value>(&lzkit(folder.path(), &args).stdout).unwrap()
    });
    assert_eq!(read["max_time"], 2_000_000_000);
    assert_eq!(read, built_in);
}

#[test]
fn refusals_name_their_cause() {
    for (args, cause) in [
        ("gamma --time-model log --max-bits 9", "the best attainable is"),
        ("gamma --time-model log --level 1.5", "from 0 to 1"),
        ("gamma --time-model log --level 0.5,2", "from 0 to 1"),
        ("gamma --time-model log --level 1 --stream saved", "the same file"),
        ("gamma --time-model log --level 1 --epsilon 0", "above 0"),
        ("gamma --time-model log --max-time 2ms", "whole number"),
        ("gamma --time-model logs --level 1", "takes log, built-in or"),
        ("gamma --time-model text --level 1", "cannot use the profile"),
        ("gamma --time-model log --level 1 --range 9", "needs --encoder truncated"),
        ("golomb --time-model log --level 1 --golomb-parameter 1", "set --window"),
    ] {
        assert_refused(
            &squares(),
            &format!("bicriteria text --save saved --encoder {args}"),
            cause,
        );
    }
}
