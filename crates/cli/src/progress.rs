//! Progress bars on standard error.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

/// A bar that counts bytes up to `total`, or a spinner if the total is unknown.
///
/// It is drawn only if standard error is a terminal, and erases itself when dropped. `label` is
/// the bar's message, which [`ProgressBar::set_message`] changes.
pub fn bytes(label: impl Into<String>, total: Option<u64>) -> ProgressBar {
    let template = match total {
        Some(_) => "{msg} [{wide_bar}] {bytes}/{total_bytes} {elapsed}",
        None => "{msg} {spinner} {bytes} {elapsed}",
    };
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::stderr())
        .with_style(style.progress_chars("=> "))
        .with_message(label.into())
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        // One block can take seconds, and the clock shows that the program is alive.
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// A clock and a message, for work that is not counted in bytes. It is drawn as [`bytes`] is.
pub fn spinner(message: impl Into<String>) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
    bytes(message, None).with_style(style.expect("the template is well formed"))
}
