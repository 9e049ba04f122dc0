//! Messages and progress on standard error, as `-q` and `-v` allow.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use indicatif::ProgressBar;
use lzkit_cli::output::is_closed_pipe;
use lzkit_cli::progress;

use crate::args::Cli;
use crate::hint;
use crate::input::Input;

#[derive(Clone, Copy)]
pub(crate) struct Console {
    /// 0 by default. Each `-v` adds one, and each `-q` takes one.
    verbosity: i16,
}

impl Console {
    pub(crate) fn new(cli: &Cli) -> Self {
        Self { verbosity: i16::from(cli.verbose) - i16::from(cli.quiet) }
    }

    pub(crate) fn error(self, error: &anyhow::Error) {
        if self.verbosity >= -1 && !is_closed_pipe(error) {
            let hint = hint::for_error(error).map(|hint| format!("; {hint}")).unwrap_or_default();
            print_line(format_args!("lzk: {error:#}{hint}"));
        }
    }

    pub(crate) fn warn(self, warning: impl Display) {
        if self.verbosity >= 0 {
            print_line(format_args!("lzk: {warning}"));
        }
    }

    /// Whether advice is welcome: a person is watching, or asked for more with `-v`.
    pub(crate) fn wants_hints(self) -> bool {
        self.verbosity > 0 || self.verbosity == 0 && io::stderr().is_terminal()
    }

    /// Tells how a file went: with `-v`, or to a person who sees no other output.
    pub(crate) fn summary(self, is_in_pipeline: bool, line: impl Display) {
        let is_watched = self.verbosity == 0 && !is_in_pipeline && io::stderr().is_terminal();
        if self.verbosity > 0 || is_watched {
            print_line(line);
        }
    }

    /// A bar over the bytes of `input`. A pipeline's other programs share the terminal, so there
    /// it takes `-v`.
    pub(crate) fn bar(self, input: &Input, is_in_pipeline: bool) -> ProgressBar {
        if self.verbosity < i16::from(is_in_pipeline) {
            return ProgressBar::hidden();
        }
        progress::bytes(&input.name, input.regular.as_ref().map(|metadata| metadata.len()))
    }

    /// A clock beside `message`, for work that is not counted in bytes.
    pub(crate) fn spinner(self, message: String) -> ProgressBar {
        if self.verbosity < 0 { ProgressBar::hidden() } else { progress::spinner(message) }
    }
}

/// A file's name on one line, with nothing in it that a terminal would obey.
pub(crate) fn shown(path: &Path) -> String {
    let mut name = String::new();
    for letter in path.to_string_lossy().chars() {
        if letter.is_control() {
            name.extend(letter.escape_default());
        } else {
            name.push(letter);
        }
    }
    name
}

fn print_line(line: impl Display) {
    // There is nowhere left to report a failure of standard error itself.
    let _ = writeln!(io::stderr(), "{line}");
}
