//! Telling the line breaks that end CSV rows from those inside quoted fields.

use pyo3::prelude::*;

use crate::buffer::Input;

/// Scans `lines`, which start inside a quoted field if `is_quoted`. Returns whether they end inside
/// one, and the offset after the first line break that is outside all.
///
/// As in pandas, a quote opens a field only at its start, so `5" disk` is plain text.
#[pyfunction]
pub(crate) fn scan_csv(
    py: Python,
    lines: Input,
    mut is_quoted: bool,
    separator: u8,
    quote: u8,
) -> (bool, Option<usize>) {
    let lines = lines.bytes();
    py.detach(|| {
        // A quote just after a closing one is the second half of an escaped quote.
        let (mut first_row_end, mut after_closing) = (None, 0);
        for at in memchr::memchr3_iter(quote, b'\n', b'\r', lines) {
            if matches!(lines[at], b'\n' | b'\r') {
                let ends_row = !is_quoted && !lines[at..].starts_with(b"\r\n");
                first_row_end = first_row_end.or(ends_row.then_some(at + 1));
            } else if is_quoted {
                (is_quoted, after_closing) = (false, at + 1);
            } else {
                is_quoted =
                    at == after_closing || [separator, b'\n', b'\r'].contains(&lines[at - 1]);
            }
        }
        (is_quoted, first_row_end)
    })
}
