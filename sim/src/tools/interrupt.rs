//! What Ctrl-C must clean up, and a panic that does not unwind.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, io, panic, process, ptr, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

const PANIC_STATUS: i32 = 101;
const RETRY: Duration = Duration::from_millis(10);

pub(crate) struct Leftovers {
    pub process_groups: Vec<u32>,
    pub scratch: Vec<PathBuf>,
}

impl Leftovers {
    fn clean_up(&self) {
        self.process_groups.iter().copied().for_each(kill_group);
        for folder in &self.scratch {
            // A dying tool or another thread may still be adding a file.
            let _ = (0..10).any(|_| fs::remove_dir_all(folder).is_ok());
        }
    }
}

static LEFTOVERS: Mutex<Leftovers> =
    Mutex::new(Leftovers { process_groups: Vec::new(), scratch: Vec::new() });

/// A signal waits for as long as this is held.
pub(crate) fn hold() -> MutexGuard<'static, Leftovers> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn kill_group(leader: u32) {
    // SAFETY: kill takes no pointer. The group is one that `tool::run` made.
    unsafe { libc::kill(-(leader as libc::pid_t), libc::SIGKILL) };
}

/// From now on Ctrl-C, or a request to terminate, first kills any running tools and removes
/// unfinished output. A program calls this once, at its start.
pub fn clean_up_on_signals() -> io::Result<()> {
    let hang_up = (!is_ignored(SIGHUP)).then_some(SIGHUP);
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGQUIT, SIGXFSZ].into_iter().chain(hang_up))?;
    thread::Builder::new().spawn(move || {
        // With SIGXFSZ caught, a write past the file size limit fails as it would on a full disk.
        let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) else { return };
        let leftovers = hold();
        leftovers.clean_up();
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    })?;
    Ok(())
}

/// From now on a panic cleans up likewise, and ends the program as one that unwinds would.
#[doc(hidden)]
pub fn clean_up_on_panic() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        report(info);
        // The thread that panicked may hold the lock itself.
        let attempt = |_| LEFTOVERS.try_lock().map_err(|_| thread::sleep(RETRY)).ok();
        let leftovers = (0..100).find_map(attempt);
        leftovers.iter().for_each(|leftovers| leftovers.clean_up());
        process::exit(PANIC_STATUS);
    }));
}

/// Whether the parent, such as `nohup`, asked for `signal` to be ignored.
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and a null new action only reads the current one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools::Scratch;

    #[test]
    fn a_panic_that_runs_no_destructor_leaves_no_scratch_folder() {
        const CHILD: &str = "FIRSTPATH_TEST_PANIC";
        if std::env::var_os(CHILD).is_some() {
            clean_up_on_panic();
            std::mem::forget(Scratch::new().unwrap());
            assert_eq!(fs::read_dir(std::env::temp_dir()).unwrap().count(), 1);
            panic!("planted");
        }
        let folder = tempfile::tempdir().unwrap();
        let mut child = process::Command::new(std::env::current_exe().unwrap());
        child
            .args(["--nocapture", "a_panic_that_runs"])
            .env(CHILD, "1")
            .env("TMPDIR", folder.path());
        let output = child.output().unwrap();
        assert!(String::from_utf8_lossy(&output.stderr).contains("planted"), "{output:?}");
        assert_eq!(output.status.code(), Some(PANIC_STATUS));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
