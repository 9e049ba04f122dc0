use crate::{assert_refused, report};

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
}
