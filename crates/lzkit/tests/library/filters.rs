//! Filters: where they are found, and that every mode works with them.

use lzkit::{Archive, Error, Filter, Filtering, Format, Goal, Options, compress, decompress};
use rand::Rng;

use crate::{rng, sample};

/// Records of `stride` bytes, each of which starts with a 16-bit number that drifts.
fn records(len: usize, stride: usize) -> Vec<u8> {
    let (mut rng, mut fields) = (rng(1), vec![0u16; stride.div_ceil(2)]);
    fields.iter_mut().for_each(|field| *field = rng.random());
    let mut bytes = Vec::new();
    while bytes.len() < len {
        fields.iter_mut().for_each(|field| *field = field.wrapping_add(rng.random_range(257..260)));
        bytes.extend(fields.iter().flat_map(|field| field.to_le_bytes()).take(stride));
    }
    bytes.truncate(len);
    bytes
}

/// Instructions that call a few functions, each given its position and its target.
fn code<const N: usize>(len: usize, call: impl Fn(u32, u32) -> [u8; N]) -> Vec<u8> {
    let (mut rng, mut bytes) = (rng(2), Vec::new());
    let others: [[u8; 12]; 64] = rng.random();
    while bytes.len() < len {
        bytes.extend(others[rng.random_range(0..64)]);
        bytes.extend(call(bytes.len() as u32, rng.random_range(0..16) * 4444));
    }
    bytes.truncate(len);
    bytes
}

fn x86(len: usize) -> Vec<u8> {
    code(len, |position, target| {
        let [a, b, c, d] = target.wrapping_sub(position + 5).to_le_bytes();
        [0xE8, a, b, c, d]
    })
}

fn arm64(len: usize) -> Vec<u8> {
    code(len, |position, target| {
        (0x9400_0000 | (target.wrapping_sub(position) / 4) & 0x03FF_FFFF).to_le_bytes()
    })
}

/// The size of a checked archive, and its filters.
fn packed(input: &[u8], options: &Options) -> (usize, Vec<Filter>) {
    let bytes = compress(input, options).unwrap();
    assert!(decompress(&bytes).unwrap() == input, "{options:?}");
    let (archive, mut middle) = (Archive::from_bytes(&bytes).unwrap(), vec![0; input.len() / 3]);
    archive.read_at(middle.len() as u64, &mut middle).unwrap();
    assert!(middle == input[middle.len()..2 * middle.len()]);
    (bytes.len(), archive.filters().unwrap())
}

#[test]
fn each_kind_of_data_gets_its_filter_at_every_effort() {
    let inputs = [
        (x86(64 << 10), [Filter::X86; 2]),
        (arm64(64 << 10), [Filter::Arm64; 2]),
        (records(64 << 10, 6), [Filter::Transpose(6), Filter::Delta(6)]),
        (records(64 << 10, 13), [Filter::Transpose(13), Filter::Delta(13)]),
    ];
    for (input, suitable) in inputs {
        for effort in 1..=5 {
            let options = Options::default().preset(9).effort(effort);
            let (size, filters) = packed(&input, &options);
            let (plain, none) = packed(&input, &options.filter(Filtering::None));
            assert!(
                filters.len() == 1 && suitable.contains(&filters[0]),
                "-e{effort}: {filters:?}"
            );
            assert!(size < plain && none.is_empty(), "-e{effort} {filters:?}: {size}, {plain}");
        }
    }
}

#[test]
fn the_members_of_a_tar_get_filters_of_their_own() {
    let input =
        [sample(50_000, 1), x86(70_000), records(90_000, 4), sample(40_000, 2), arm64(70_000)]
            .concat();
    for options in [Options::default(), Options::default().long(true).block_size(200_000)] {
        let (_, filters) = packed(&input, &options.preset(9));
        assert!(matches!(filters[..], [Filter::X86, Filter::Arm64, _, ..]), "{filters:?}");
    }
}

#[test]
fn a_filter_that_would_hide_a_far_repeat_is_left_out() {
    let (input, options) = (x86(40_000).repeat(8), Options::default().preset(9));
    assert_eq!(packed(&input, &options), packed(&input, &options.filter(Filtering::None)));
}

#[test]
fn a_named_filter_works_on_any_input() {
    for name in
        ["x86", "arm64", "delta:1", "delta:255", "transpose:1", "transpose:7", "transpose:255"]
    {
        let filtering: Filtering = name.parse().unwrap();
        assert_eq!(filtering.to_string(), name);
        for (effort, len) in [(1, 300_000), (2, 0), (3, 1), (4, 100), (5, 5000)] {
            let (_, filters) =
                packed(&vec![7; len], &Options::default().effort(effort).filter(filtering));
            assert!(len < 5000 || filtering == Filtering::Always(filters[0]), "{name}");
            packed(&sample(len, 3), &Options::default().effort(effort).filter(filtering));
        }
    }
}

#[test]
fn a_filter_that_cannot_be_used_is_refused_with_the_reason() {
    for name in ["", "delta", "delta:0", "delta:256", "transpose:x", "x86:1", "X86"] {
        assert!(name.parse::<Filtering>().unwrap_err().to_string().contains("from 1 to 255"));
    }
    let x86 = || Options::default().filter(Filtering::Always(Filter::X86));
    for (options, reason) in [
        (x86().format_version(1), "version 2"),
        (x86().format(Format::Lz4), "lzk format"),
        (x86().goal(Goal::MaxChain(3)), "chain bound"),
        (x86().filter(Filtering::Always(Filter::Delta(0))), "stride"),
    ] {
        assert!(matches!(options.validate(), Err(Error::Unsupported(it)) if it.contains(reason)));
    }
}

#[test]
fn a_budget_holds_between_parses_whose_filters_differ() {
    let input = [x86(40_000), records(40_000, 2), arm64(40_000)].concat();
    let options = Options::default().effort(2);
    let [(fast, few), (small, more)] = [1, 9].map(|it| packed(&input, &options.clone().preset(it)));
    assert!(few != more);
    for quarter in 0..4 {
        let budget = small + (fast - small) * quarter / 4;
        let (size, _) = packed(&input, &options.clone().goal(Goal::MaxSize(budget as u64)));
        assert!(size <= budget);
    }
}

#[test]
fn version_1_has_no_filter_and_nothing_else_that_is_new() {
    let input = [x86(40_000), records(40_000, 12)].concat();
    for (effort, preset) in [(1, 5), (2, 9), (4, 5), (5, 9)] {
        let options = Options::default().effort(effort).preset(preset);
        let [old, new] =
            [1, 2].map(|it| compress(&input, &options.clone().format_version(it)).unwrap());
        let versions = [&old, &new].map(|it| Archive::from_bytes(it).unwrap().contents().version);
        assert!(versions == [Some(1), Some(2)] && new.len() < old.len(), "-e{effort} -{preset}");
    }
}
