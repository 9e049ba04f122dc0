//! `lzkit partition`, `entropy`, `boost` and `pages`, as a user runs them.

use std::fs;
use std::io::Read;

use bzip2::read::{BzDecoder, BzEncoder};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{assert_refused, folder_with, lzkit};

fn figures(folder: &TempDir, args: &str) -> Value {
    let output = lzkit(folder.path(), &format!("{} --json", args.replace("  ", " ").trim_end()));
    assert!(output.status.success(), "{args}: {output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn real(report: &Value, name: &str) -> f64 {
    report[name].as_f64().unwrap()
}

/// Three stretches, with alphabets of different sizes.
fn patchwork(length: usize) -> Vec<u8> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    (0..length).map(|at| rng.random_range(0..[2, 16, 4][at * 3 / length])).collect()
}

fn drain(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn the_pinned_cost_is_the_entropy_and_the_piece_bits() {
    let folder = folder_with(&[b"ab".repeat(50), b"cdef".repeat(50)].concat());
    for search in ["--exact", "--epsilon 0.01", "--exact --step 50 --max-piece 200"] {
        let report =
            figures(&folder, &format!("partition text --cost h0 --piece-bits 10.5 {search}"));
        assert_eq!(report["ends"], json!([100, 300]));
        assert!((real(&report, "bits") - 521.0).abs() < 1e-5);
    }
    let default = real(&figures(&folder, "partition text"), "piece_bits");
    assert!((default - 6.0 * 6f64.log2()).abs() < 1e-5);
}

#[test]
fn lambda_multiplies_the_entropy_and_not_the_model() {
    let folder = folder_with(&[b"ab".repeat(50), b"cd".repeat(50)].concat());
    for (lambda, bits, pieces) in
        [(2.5, 2.5 * 200.0 + 200.0, 2.0), (0.25, 0.25 * 400.0 + 100.0, 1.0)]
    {
        let report =
            figures(&folder, &format!("partition text --piece-bits 100 --lambda {lambda}"));
        assert!((real(&report, "bits") - bits).abs() < 1e-5, "{report}");
        assert_eq!([real(&report, "lambda"), real(&report, "pieces")], [lambda, pieces]);
    }
}

#[test]
fn huffword_cuts_where_the_vocabulary_changes() {
    let word = |(at, &number): (usize, &u8)| format!("w{}x{number} ", at / 1000).into_bytes();
    let prose: Vec<u8> = patchwork(3000).iter().enumerate().flat_map(word).collect();
    for text in [&prose[..], b"", b" ", "\0être, ou".as_bytes()] {
        let folder = folder_with(text);
        for flags in ["huffword", "huffman --words", "huffword --words --exact --step 500"] {
            let report = figures(&folder, &format!("partition text --coder {flags} -fo out"));
            assert_eq!(lzkit(folder.path(), "expand out -o -").stdout, text);
            let size = fs::read(folder.path().join("out")).unwrap().len() as f64;
            assert_eq!(
                [real(&report, "output_bytes"), (real(&report, "bits") / 8.0).ceil()],
                [size; 2]
            );
            if text == prose {
                assert!(size < real(&report, "best_fixed_bytes"), "{report}");
                assert_eq!(report["ends"][2], text.len());
            }
        }
    }
}

#[test]
fn the_gzip_file_is_one_member_and_beats_fixed_blocks() {
    let mut noise = vec![0; 200_000];
    ChaCha8Rng::seed_from_u64(2).fill(&mut noise[..]);
    for (text, gain) in [(patchwork(30_000), 200), (noise, 0), (vec![7], 0), (Vec::new(), 0)] {
        let folder = folder_with(&text);
        let report = figures(&folder, "partition text --coder deflate -o out");
        let file = fs::read(folder.path().join("out")).unwrap();
        // This reader stops after one member, and checks its checksum and length.
        let mut member = flate2::bufread::GzDecoder::new(&*file);
        assert_eq!(drain(&mut member), text);
        assert!(member.into_inner().is_empty());
        assert_eq!(report["output_bytes"], file.len());
        assert_eq!(real(&report, "bits"), 8.0 * file.len() as f64);
        assert!((file.len() + gain) as f64 <= real(&report, "best_fixed_bytes"), "{report}");
        assert_eq!(lzkit(folder.path(), "partition text --coder gzip -T1 -o -").stdout, file);
        assert_refused(&file, "expand text -o out", "gzip -d");
    }
}

#[test]
fn every_cost_covers_every_text_in_bytes_or_words() {
    for text in [&b""[..], b"\0", "to be or not to be, être ou ne pas être".as_bytes()] {
        let folder = folder_with(text);
        for cost in ["h0", "hk", "adaptive-h0", "adaptive-hk --order 3", "huffman", "arithmetic"] {
            for symbols in ["", "--words"] {
                let report = figures(&folder, &format!("partition text --cost {cost} {symbols}"));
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
        let folder = folder_with(&text);
        for coder in ["huffman", "arithmetic", "adaptive"] {
            for flags in ["", "--order 1", "--exact --step 500", "--step 7 --max-piece 4000"] {
                let report =
                    figures(&folder, &format!("partition text --coder {coder} {flags} -fo out"));
                assert_eq!(lzkit(folder.path(), "expand out -o -").stdout, text);
                let size = fs::read(folder.path().join("out")).unwrap().len() as f64;
                assert_eq!(size, real(&report, "output_bytes"));
                assert!((size - real(&report, "bits") / 8.0).abs() < 9.0);
                assert!(text.len() < 2 || size < real(&report, "best_fixed_bytes"), "{report}");
                assert!(real(&report, "pieces") <= 4.0, "{report}");
                assert!(real(&report, "best_fixed_bytes") <= real(&report, "whole_bytes"));
            }
        }
    }
}

#[test]
fn the_bzip2_file_is_one_stream_and_no_larger_than_the_stock_one() {
    for (text, gain) in
        [(patchwork(30_000), 20), (vec![7; 20_000], 0), (vec![7], 0), (Vec::new(), 0)]
    {
        let folder = folder_with(&text);
        let report = figures(&folder, "partition text --coder bzip2 -o out");
        let (file, stock) = (
            fs::read(folder.path().join("out")).unwrap(),
            drain(BzEncoder::new(&*text, bzip2::Compression::best())),
        );
        assert_eq!(drain(BzDecoder::new(&*file)), text);
        assert_eq!(report["whole_bytes"], stock.len());
        assert_eq!((real(&report, "bits") / 8.0).ceil(), file.len() as f64);
        assert!(file.len() + gain <= stock.len());
        assert_eq!(lzkit(folder.path(), "partition text --coder bzip2 -T1 -o -").stdout, file);
    }
    let folder = folder_with(&patchwork(9000));
    for search in ["", "--exact"] {
        let report = figures(
            &folder,
            &format!("partition text --coder bzip2 --step 3000 --max-piece 4000 {search}"),
        );
        assert_eq!(report["ends"], json!([3000, 6000, 9000]));
    }
}

#[test]
fn bad_flags_get_their_valid_range_and_leave_no_output() {
    let text = vec![0; 1 << 20];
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
        ("--coder deflate --epsilon 0.1", "no bound"),
        ("--coder deflate --words", "--coder huffword"),
        ("--coder huffword --order 1", "order 0"),
        ("--lambda 0", "above 0"),
        ("--lambda 65", "at most 64"),
        ("--lambda 2 --coder huffman", "cannot be used with"),
        ("--cost h0 -o out", "--coder"),
        ("--coder huffman -fo text", "also the input"),
    ] {
        assert_refused(&text, &format!("partition text {flags}"), message);
    }
    // All pieces of zeros cost the same, so any ε does for them.
    assert_refused(&b"ab".repeat(1 << 17), "partition text --epsilon 1e-9", "use 0.05");
}

#[test]
fn entropy_gives_the_papers_example() {
    let report = figures(&folder_with(b"mississippi"), "entropy text --order 2");
    assert_eq!([real(&report, "bits"), real(&report, "adaptive_bits")], [2.0, 1.0]);
    let report = figures(&folder_with(b"to be to be "), "entropy text --words");
    assert_eq!(real(&report, "bits_per_symbol"), 1.5);
}

#[test]
fn the_best_cuts_of_the_transform_beat_the_booster() {
    let folder = folder_with(&include_bytes!("partition.rs")[..3000]);
    for flags in ["--piece-bits 16", "--words", "--coder adaptive"] {
        let report = figures(&folder, &format!("boost text --exact {flags}"));
        assert!(real(&report, "bits") < real(&report, "booster_bits"));
        assert!(real(&report, "booster_bits") <= real(&report, "whole_bits"));
    }
    assert_eq!(figures(&folder_with(b""), "boost text --coder huffman")["pieces"], 0);
}

#[test]
fn pages_that_are_alike_are_grouped() {
    let (folder, text) = (folder_with(b""), patchwork(6000));
    fs::write(folder.path().join("genes"), &text[..2000]).unwrap();
    fs::write(folder.path().join("noise"), &text[2000..4000]).unwrap();
    for search in ["--exact", "--epsilon 0.05"] {
        let report = figures(&folder, &format!("pages genes text genes noise noise {search}"));
        assert_eq!(report["ends"], json!([3, 5]));
        assert!(
            real(&report, "bits") < real(&report, "whole_bits").min(real(&report, "separate_bits"))
        );
    }
}
