//! The subcommands of `lzkit`, as a user runs them.

mod approx;
mod batlz;
mod bicriteria;
mod measures;
mod partition;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

fn lzkit(folder: &Path, args: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lzkit"));
    command.current_dir(folder).args(args.split(' ')).output().unwrap()
}

/// A folder whose file `text` holds `text`.
fn folder_with(text: &[u8]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("text"), text).unwrap();
    folder
}

/// The report on `text`, once both of the parse's files have expanded to it.
fn report(text: &[u8], args: &str) -> Value {
    let folder = folder_with(text);
    let output = lzkit(folder.path(), &format!("{args} text --json --phrases list --save saved"));
    assert!(output.status.success(), "{output:?}");
    for parse in ["list", "saved"] {
        assert_eq!(lzkit(folder.path(), &format!("expand {parse} -o -")).stdout, text);
    }
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Checks that a command fails, names `cause`, and leaves no file behind.
fn assert_refused(text: &[u8], args: &str, cause: &str) {
    let folder = folder_with(text);
    let output = lzkit(folder.path(), args);
    assert!(!output.status.success(), "{args}");
    assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{args}: {output:?}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{args}");
}

#[test]
#[cfg(unix)]
fn a_file_too_long_to_hold_is_refused_with_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    fs::File::create(folder.path().join("sparse")).unwrap().set_len(1 << 32).unwrap();
    for (command, limit) in [
        ("lz77", i32::MAX as u32),
        ("batlz --max-chain 8", i32::MAX as u32),
        ("bicriteria --encoder gamma --time-model log --level 1", i32::MAX as u32),
        ("repair", i32::MAX as u32),
        ("measures", i32::MAX as u32),
        ("boost", i32::MAX as u32),
        ("pages", 1 << 29),
        ("partition", u32::MAX - 1),
        ("partition --coder huffman", u32::MAX - 1),
        ("entropy", u32::MAX - 1),
    ] {
        let output = lzkit(folder.path(), &format!("{command} sparse"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains(&format!("too long: the limit is {limit} bytes")), "{message}");
        assert_eq!(output.status.code(), Some(1), "{command}");
    }
}
