//! `lzkit partition`, `entropy`, `boost` and `pages`, as a user runs them.

use std::fs;
use std::io::Read;
use std::process::{Command, Output};

use bzip2::read::{BzDecoder, BzEncoder};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tempfile::TempDir;

/// A folder with a file named `text`.
struct Folder(TempDir);

impl Folder {
    fn with(text: &[u8]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("text", text);
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn run(&self, args: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lzkit"));
        command.current_dir(&self.0).args(args.split_whitespace()).output().unwrap()
    }

    fn report(&self, args: &str) -> Value {
        let output = self.run(&format!("{args} --json"));
        assert!(output.status.success(), "{args}: {output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

fn real(report: &Value, name: &str) -> f64 {
    report[name].as_f64().unwrap()
}

/// Three stretches, each with an alphabet of its own.
fn patchwork(length: usize) -> Vec<u8> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let letter = |at: usize| rng.random_range([0..=3, 60..=90, 128..=255][at * 3 / length].clone());
    (0..length).map(letter).collect()
}

fn drain(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn the_pinned_cost_is_the_entropy_and_the_piece_bits() {
    let folder = Folder::with(&[b"ab".repeat(50), b"cdef".repeat(50)].concat());
    for search in ["--exact", "--epsilon 0.01", "--exact --step 50 --max-piece 200"] {
        let report = folder.report(&format!("partition text --cost h0 --piece-bits 10.5 {search}"));
        assert_eq!((&report["ends"], real(&report, "bits")), (&json!([100, 300]), 521.0));
    }
    let default = real(&folder.report("partition text"), "piece_bits");
    assert!((default - 6.0 * 6f64.log2()).abs() < 1e-5);
}

#[test]
fn every_cost_covers_every_text_in_bytes_or_words() {
    for text in [&b""[..], b"\0", "to be or not to be, être ou ne pas être".as_bytes()] {
        let folder = Folder::with(text);
        for cost in ["h0", "hk", "adaptive-h0", "adaptive-hk --order 3", "huffman", "arithmetic"] {
            for symbols in ["", "--words"] {
                let report = folder.report(&format!("partition text --cost {cost} {symbols}"));
                let last =
                    report["ends"].as_array().unwrap().last().map(|end| end.as_u64().unwrap());
                assert_eq!(last, (!text.is_empty()).then_some(text.len() as u64));
            }
        }
    }
}

#[test]
fn coded_pieces_expand_at_their_price_and_beat_fixed_blocks() {
    for text in [patchwork(9000), Vec::new(), vec![0]] {
        let folder = Folder::with(&text);
        for coder in ["huffman", "arithmetic", "adaptive"] {
            for flags in ["", "--order 1", "--exact --step 500", "--step 7 --max-piece 4000"] {
                let report =
                    folder.report(&format!("partition text --coder {coder} {flags} -fo out"));
                assert_eq!(folder.run("expand out -o -").stdout, text);
                let size = folder.read("out").len() as f64;
                assert_eq!(size, real(&report, "output_bytes"));
                assert!((size - real(&report, "bits") / 8.0).abs() < 9.0);
                assert!(text.len() < 2 || size < real(&report, "best_fixed_bytes"), "{report}");
                assert!(real(&report, "best_fixed_bytes") <= real(&report, "whole_bytes"));
            }
        }
    }
}

#[test]
fn the_bzip2_file_is_one_stream_and_no_larger_than_the_stock_one() {
    for (text, gain) in
        [(patchwork(30_000), 100), (vec![7; 20_000], 0), (vec![7], 0), (Vec::new(), 0)]
    {
        let folder = Folder::with(&text);
        let report = folder.report("partition text --coder bzip2 -o out");
        let (file, stock) =
            (folder.read("out"), drain(BzEncoder::new(&*text, bzip2::Compression::best())));
        assert_eq!(drain(BzDecoder::new(&*file)), text);
        assert_eq!(report["whole_bytes"], stock.len());
        assert_eq!((real(&report, "bits") / 8.0).ceil(), file.len() as f64);
        assert!(file.len() + gain <= stock.len());
        assert_eq!(folder.run("partition text --coder bzip2 -T1 -o -").stdout, file);
    }
    let folder = Folder::with(&patchwork(9000));
    for search in ["", "--exact"] {
        let report = folder
            .report(&format!("partition text --coder bzip2 --step 3000 --max-piece 4000 {search}"));
        assert_eq!(report["ends"], json!([3000, 6000, 9000]));
    }
}

#[test]
fn bad_flags_get_their_valid_range_and_leave_no_output() {
    let folder = Folder::with(&vec![0; 1 << 20]);
    for (flags, message) in [
        ("--epsilon 0", "above 0"),
        ("--epsilon -1", "above 0"),
        ("--epsilon nan", "above 0"),
        ("--cost hk --order -1", "from 0 to 64"),
        ("--cost h0 --order 2", "--cost hk"),
        ("--coder huffman --order 9 -o out", "from 0 to 8"),
        ("--step 0", "1 or more"),
        ("--step 8 --max-piece 7", "8 or more"),
        ("--piece-bits 0.5", "from 1 to"),
        ("--exact", "too long for the exact search"),
        ("--exact --coder arithmetic -o out", "too long for the exact search"),
        ("--exact --coder bzip2 -o out", "too long for the exact search"),
        ("--coder bzip2 --order 1", "no order"),
        ("--cost h0 -o out", "--coder"),
        ("--coder huffman -fo text", "also the input"),
    ] {
        let output = folder.run(&format!("partition text {flags}"));
        assert!(!output.status.success());
        assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{flags}: {output:?}");
    }
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 1);
}

#[test]
fn entropy_gives_the_papers_example() {
    let report = Folder::with(b"mississippi").report("entropy text --order 2");
    assert_eq!([real(&report, "bits"), real(&report, "adaptive_bits")], [2.0, 1.0]);
    let report = Folder::with(b"to be to be ").report("entropy text --words");
    assert_eq!(real(&report, "bits_per_symbol"), 1.5);
}

#[test]
fn the_best_cuts_of_the_transform_beat_the_booster() {
    let folder = Folder::with(&include_bytes!("partition.rs")[..3000]);
    for flags in ["--piece-bits 16", "--words", "--coder adaptive"] {
        let report = folder.report(&format!("boost text --exact {flags}"));
        assert!(real(&report, "bits") < real(&report, "booster_bits"));
        assert!(real(&report, "booster_bits") <= real(&report, "whole_bits"));
    }
    assert_eq!(Folder::with(b"").report("boost text --coder huffman")["pieces"], 0);
}

#[test]
fn pages_that_are_alike_are_grouped() {
    let (folder, text) = (Folder::with(b""), patchwork(6000));
    folder.write("genes", &text[..2000]);
    folder.write("noise", &text[4000..]);
    for search in ["--exact", "--epsilon 0.05"] {
        let report = folder.report(&format!("pages genes text genes noise noise {search}"));
        assert_eq!(report["ends"], json!([3, 5]));
        assert!(
            real(&report, "bits") < real(&report, "whole_bits").min(real(&report, "separate_bits"))
        );
    }
}
