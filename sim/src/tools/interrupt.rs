//! What Ctrl-C must clean up.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io, ptr, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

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

/// Whether the parent, such as `nohup`, asked for `signal` to be ignored.
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and a null new action only reads the current one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
