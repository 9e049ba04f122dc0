//! Every effort, with every kind of goal and format.

use lzkit::{Archive, Error, Format, Goal, Options, compress, compress_stream, decompress};
use rand::Rng;

use crate::{rng, sample};

const EFFORTS: [u8; 5] = [1, 2, 3, 4, 5];

fn size(input: &[u8], options: &Options) -> usize {
    let archive = compress(input, options).unwrap();
    assert!(decompress(&archive).unwrap() == input, "{options:?}");
    archive.len()
}

fn fibonacci_word(len: usize) -> Vec<u8> {
    let (mut word, mut shorter) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let longer = word.len();
        word.extend_from_within(..shorter);
        shorter = longer;
    }
    word
}

#[test]
fn every_effort_round_trips_odd_inputs_in_every_format() {
    let doubling_runs = (0..14).flat_map(|bits| vec![bits; 1 << bits]).collect();
    let mut inputs =
        vec![vec![0; 20_000], b"abc".repeat(5000), fibonacci_word(20_000), doubling_runs];
    inputs.extend([0, 1, 12, 31, 32, 33, 40, 70, 2047, 2080, 2100, 9000].map(|len| sample(len, 1)));
    for (effort, input) in
        EFFORTS.into_iter().flat_map(|it| inputs.iter().map(move |input| (it, input)))
    {
        for preset in [1, 5, 7, 9] {
            let options = Options::default().effort(effort).preset(preset).threads(1);
            assert!(size(input, &options) <= input.len() + 40);
            size(input, &options.clone().format(Format::Lz4));
            size(input, &options.format(Format::Zstd));
        }
        size(input, &Options::default().effort(effort).long(true));
    }
}

#[test]
fn more_effort_gives_a_smaller_archive() {
    let input = sample(150_000, 2);
    for format in [Format::Lzk, Format::Lz4, Format::Zstd] {
        let options = Options::default().preset(9).format(format);
        let sizes = EFFORTS.map(|effort| size(&input, &options.clone().effort(effort)));
        assert!(sizes.is_sorted_by(|less, more| less + less / 100 >= *more), "{sizes:?}");
        assert!(sizes[4] < sizes[0] * 95 / 100, "{sizes:?}");
    }
}

#[test]
fn the_sections_of_one_block_are_the_same_on_any_threads_and_from_a_pipe() {
    // Few letters make many short phrases, and so several sections.
    let mut rng = rng(3);
    let input: Vec<u8> = (0..700_000).map(|_| rng.random_range(0..5)).collect();
    for effort in EFFORTS {
        let options = Options::default().effort(effort).preset(if effort % 2 == 0 { 5 } else { 8 });
        let mut piped = Vec::new();
        compress_stream(input.as_slice(), &mut piped, &options.clone().threads(3), |_| ()).unwrap();
        assert!(piped == compress(&input, &options.threads(1)).unwrap(), "effort {effort}");
    }
}

#[test]
fn budgets_hold_at_every_effort() {
    let input = sample(120_000, 4);
    let predicted = |archive: &[u8]| {
        Archive::from_bytes(archive).unwrap().contents().predicted_decode_time.unwrap()
    };
    for effort in EFFORTS {
        let options = |goal| Options::default().effort(effort).goal(goal);
        let [fast, small] = [3, 9].map(|it| compress(&input, &options(Goal::Preset(it))).unwrap());
        let bytes = (fast.len() + small.len()) / 2;
        assert!(
            (bytes * 9 / 10..=bytes).contains(&size(&input, &options(Goal::MaxSize(bytes as u64))))
        );
        let time = (predicted(&fast) + predicted(&small)) / 2;
        let archive = compress(&input, &options(Goal::MaxDecodeTime(time))).unwrap();
        assert!(predicted(&archive) <= time && archive.len() < fast.len(), "effort {effort}");
    }
}

#[test]
fn an_effort_out_of_range_is_refused() {
    for effort in [0, 6] {
        let error = Options::default().effort(effort).validate().unwrap_err();
        assert!(matches!(error, Error::Effort(refused) if refused == effort));
    }
}

#[test]
fn a_higher_preset_is_no_larger_on_counting_lines() {
    let input: Vec<u8> = (0..150_000).flat_map(|line| format!("{line}\n").into_bytes()).collect();
    for effort in [4, 5] {
        let sizes =
            [6, 7, 8, 9].map(|it| size(&input, &Options::default().effort(effort).preset(it)));
        assert!(sizes.is_sorted_by(|lower, higher| lower + lower / 100 >= *higher), "{sizes:?}");
    }
}

#[test]
fn noise_made_of_few_short_values_is_not_stored() {
    let mut rng = rng(5);
    let values: Vec<[u8; 3]> = (0..4096).map(|_| rng.random()).collect();
    let input: Vec<u8> = (0..250_000).flat_map(|_| values[rng.random_range(0..4096)]).collect();
    for effort in [4, 5] {
        // zstd -19 takes two thirds.
        assert!(size(&input, &Options::default().effort(effort).preset(9)) < input.len() * 7 / 10);
    }
}

#[test]
fn cuts_do_as_well_as_blocks_that_follow_the_regions() {
    let mut rng = rng(6);
    let input: Vec<u8> =
        (0..1 << 20).map(|at| rng.random_range(0..[4, 128][at / 4096 % 2])).collect();
    for (effort, preset) in [(4, 5), (4, 9), (5, 9)] {
        let options = Options::default().effort(effort).preset(preset);
        let (ours, fixed) = (size(&input, &options), size(&input, &options.block_size(4096)));
        assert!(ours <= fixed + fixed / 100, "-e{effort} -{preset}: {ours} against {fixed}");
    }
}
