//! Removing temporary files when a signal ends the program.

use std::fs;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// The exit status that shells give to a program stopped by Ctrl-C.
const INTERRUPTED: i32 = 130;

/// The files that a signal removes. The first call installs the handler.
pub(super) fn files_to_remove() -> MutexGuard<'static, Vec<PathBuf>> {
    static FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    static HANDLER: Once = Once::new();
    HANDLER.call_once(install_handler);
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn install_handler() {
    #[cfg(target_os = "linux")]
    if linux::install_handler().is_some() {
        return;
    }
    // This fails if the caller chose to ignore a signal, as `nohup` does; that choice stands.
    let _ = ctrlc::try_set_handler(|| remove_files_then(|| std::process::exit(INTERRUPTED)));
}

/// Keeps the list locked during `end`, so that no new file appears before the program is gone.
fn remove_files_then(end: impl FnOnce()) {
    let files = files_to_remove();
    for path in files.iter() {
        let _ = fs::remove_file(path);
    }
    end();
}

#[cfg(target_os = "linux")]
mod linux {
    use std::ffi::c_int;
    use std::sync::mpsc;
    use std::{fs, thread};

    use signal_hook::consts::signal::*;
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    /// The signals that end a program by default, and that come from outside it.
    const FATAL: [c_int; 10] =
        [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ];

    /// Handles each fatal signal that the caller did not choose to ignore. The program still dies
    /// of that signal, so that a shell or a supervisor sees the real cause.
    pub(super) fn install_handler() -> Option<()> {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
        let ignored = u128::from_str_radix(mask.trim(), 16).ok()?;
        // The thread starts first, since a signal that is caught with nobody to wait for it is lost.
        let (sender, receiver) = mpsc::channel::<Signals>();
        let wait = move || {
            if let Some(signal) = receiver.recv().ok().and_then(|mut it| it.forever().next()) {
                super::remove_files_then(|| drop(emulate_default_handler(signal)));
            }
        };
        thread::Builder::new().spawn(wait).ok()?;
        let handled = FATAL.into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0);
        sender.send(Signals::new(handled).ok()?).ok()
    }
}
