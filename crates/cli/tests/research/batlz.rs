use std::fs;

use serde_json::Value;

use crate::{assert_refused, folder_with, lzkit, report};

const PAPER: &[u8] = b"alabaralalabarda$";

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
    assert_refused(PAPER, "lz77 absent --save saved", "cannot read absent");
    assert_refused(PAPER, "batlz text", "--max-chain");
    assert_refused(PAPER, "batlz text --max-chain -1", "'-1'");
    assert_refused(PAPER, "batlz text --max-chain 1 --rmq bits", "only to --parser greedy");
    assert_refused(PAPER, "batlz text --max-chain 1,,2", "invalid value ''");
    assert_refused(PAPER, "batlz text --max-chain 1,2 --save -", "none can be -");
    assert_refused(PAPER, "batlz text --max-chain 1,2,1 --save saved", "1 is given twice");
    assert_refused(PAPER, "batlz text --mean-chain -1", "0 or more");
    assert_refused(PAPER, "batlz text --mean-chain nan", "0 or more");
    assert_refused(PAPER, "batlz text --mean-chain 1 --parser greedy", "its own parser");
    assert_refused(PAPER, "batlz text --mean-chain 1,2 --max-chain 3,4", "only one of");
    assert_refused(PAPER, "lz77 text --fasta", "not FASTA");
}

#[test]
fn a_list_of_bounds_gives_what_each_gives_alone() {
    let without_time = |mut run: Value| {
        run["seconds"].take().as_f64().unwrap();
        run
    };
    for flags in ["--parser headroom -T2", "--parser greedy -T1", "--parser baseline1"] {
        let folder = folder_with(PAPER);
        let args = format!("batlz text --max-chain 2,0,1 {flags} --json --phrases list.tsv");
        let sweep: Value = serde_json::from_slice(&lzkit(folder.path(), &args).stdout).unwrap();
        assert_eq!(sweep["runs"].as_array().unwrap().len(), 3);
        for (index, bound) in [2, 0, 1].into_iter().enumerate() {
            let args = format!("batlz --max-chain {bound} {flags}");
            let alone = report(PAPER, &args);
            assert_eq!(without_time(sweep["runs"][index].clone()), without_time(alone));
            let list = lzkit(folder.path(), &format!("{args} text --phrases -")).stdout;
            assert_eq!(fs::read(folder.path().join(format!("list-{bound}.tsv"))).unwrap(), list);
        }
    }
}

#[test]
fn the_mean_is_bounded_with_or_without_the_longest() {
    for (flags, mean, longest) in [("0.5", 0.5, 2), ("0.7 --max-chain 1", 0.7, 1), ("0", 0.0, 0)] {
        let found = report(PAPER, &format!("batlz --mean-chain {flags}"));
        assert!(found["mean_chain"].as_f64().unwrap() <= mean, "{found}");
        assert!(found["max_chain"].as_u64().unwrap() <= longest, "{found}");
    }
    let folder = folder_with(PAPER);
    let output = lzkit(folder.path(), "batlz text --mean-chain 0,2.5 --json --save saved");
    let sweep: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!([&sweep["runs"][0]["phrases"], &sweep["runs"][1]["phrases"]], [17, 7]);
    assert_eq!(lzkit(folder.path(), "expand saved-2.5 -o -").stdout, PAPER);
}

#[test]
fn each_parser_is_held_to_its_own_need_of_memory() {
    let text = PAPER.repeat(600);
    let run = |flags: &str| format!("batlz text --max-chain 8 --parser {flags}");
    for flags in ["greedy --rmq values -M 500K", "greedy -M 200K", "minmax -M 100K"] {
        assert_refused(&text, &run(flags), "of memory");
    }
    // Greedy falls back on the form that fits.
    for flags in ["greedy -M 500K", "minmax -M 200K"] {
        assert!(lzkit(folder_with(&text).path(), &run(flags)).status.success(), "{flags}");
    }
}

#[test]
fn fasta_leaves_the_sequences_alone() {
    let folder = folder_with(b">one\nACGT\nAC\r\n>two\nGTAC\n");
    let bicriteria = "bicriteria --encoder gamma --time-model log --level 1";
    for command in ["lz77", "batlz --max-chain 2", "approx --shrink 4", bicriteria] {
        let output = lzkit(folder.path(), &format!("{command} text --fasta -f --save saved"));
        assert!(output.status.success(), "{output:?}");
        assert_eq!(lzkit(folder.path(), "expand saved -o -").stdout, b"ACGTACGTAC");
    }
}
