//! `lzkit measures` and `lzkit repair`.

use serde_json::{Value, json};

use crate::{folder_with, lzkit};

fn assert_has(report: &[u8], expected: &Value) {
    let report: Value = serde_json::from_slice(report).unwrap();
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&report[name], value, "{name} in {report}");
    }
}

#[test]
fn measures_are_those_worked_by_hand() {
    // The phrases are a, b, and ababa with a final b. The BWT is bbbb$aaaa.
    let periodic = json!({"input_bytes": 8, "sigma": 2, "entropies": [1.0, 0.0, 0.0], "phrases": 3,
        "max_chain": 1, "mean_chain": 0.625, "bwt_runs": 3, "delta": 2.0});
    let empty = json!({"sigma": 0, "phrases": 0, "mean_chain": 0.0, "bwt_runs": 1, "delta": 0.0});
    for (text, expected) in [("abababab", periodic), ("", empty)] {
        let folder = folder_with(text.as_bytes());
        assert_has(&lzkit(folder.path(), "measures text --json").stdout, &expected);
    }
}

#[test]
fn a_saved_grammar_expands_within_the_memory_limit() {
    for (text, [rules, size, height]) in
        [("", [0, 0, 0]), ("a", [0, 1, 1]), ("abcdabcd", [1, 6, 2])]
    {
        let folder = folder_with(text.as_bytes());
        let report = lzkit(folder.path(), "repair text --json --save saved").stdout;
        assert_has(&report, &json!({"rules": rules, "size": size, "height": height}));
        let expanded = lzkit(folder.path(), "expand saved -o -");
        assert!(expanded.status.success() && expanded.stdout == text.as_bytes());
        assert_eq!(
            lzkit(folder.path(), "expand saved -o - -M 4").status.success(),
            text.len() <= 4
        );
    }
}
