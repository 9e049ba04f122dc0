//! `lzkit lz77` and `lzkit batlz`, as a user runs them.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

const PAPER: &[u8] = b"alabaralalabarda$";

fn lzkit(folder: &Path, args: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lzkit"));
    command.current_dir(folder).args(args.split(' ')).output().unwrap()
}

/// The report on `text`, once both of the parse's files have expanded to it.
fn report(text: &[u8], args: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("text"), text).unwrap();
    let output = lzkit(folder.path(), &format!("{args} text --json --phrases list --save saved"));
    assert!(output.status.success(), "{output:?}");
    for parse in ["list", "saved"] {
        assert_eq!(lzkit(folder.path(), &format!("expand {parse} -o -")).stdout, text);
    }
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn lz77_reports_both_forms() {
    let triples = report(PAPER, "lz77");
    assert_eq!([&triples["phrases"], &triples["max_chain"]], [7, 2]);
    assert!((triples["mean_chain"].as_f64().unwrap() - 13.0 / 17.0).abs() < 1e-9);
    assert_eq!(report(PAPER, "lz77 --form pairs")["phrases"], 11);
}

#[test]
fn every_parser_keeps_its_bound() {
    let parsers =
        ["greedy", "greedy --rmq bits", "minmax", "greedier", "headroom", "baseline1", "baseline2"];
    for parser in parsers {
        let run = |text, bound: u32| {
            report(text, &format!("batlz --max-chain {bound} --parser {parser}"))
        };
        assert_eq!(run(PAPER, 0)["phrases"], PAPER.len());
        assert_eq!(run(PAPER, 1)["max_chain"], 1);
        assert_eq!(run(PAPER, u32::MAX)["phrases"], 7);
        assert_eq!(run(b"", 8)["phrases"], 0);
    }
}

#[test]
fn refusals_name_their_cause() {
    let folder = tempfile::tempdir().unwrap();
    for (args, cause) in [
        ("lz77 absent", "cannot read absent"),
        ("batlz absent", "--max-chain"),
        ("batlz absent --max-chain -1", "'-1'"),
        ("batlz absent --max-chain 1 --rmq bits", "only to --parser greedy"),
    ] {
        let output = lzkit(folder.path(), args);
        assert!(!output.status.success());
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
    }
}
