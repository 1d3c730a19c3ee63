//! Outside programs: found on `PATH`, run with no shell, and never left running.

use std::env;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::interrupt;
use crate::formats::input::{self, Error, Result};

/// A program and the command that installs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tool {
    name: &'static str,
    install: &'static str,
}

impl Tool {
    pub const IVERILOG: Self = Self::new("iverilog", "sudo apt-get install iverilog");
    pub const VVP: Self = Self::new("vvp", "sudo apt-get install iverilog");
    pub const VERILATOR: Self = Self::new("verilator", "sudo apt-get install verilator g++ make");
    pub const YOSYS: Self = Self::new("yosys", "sudo apt-get install yosys");

    pub const fn new(name: &'static str, install: &'static str) -> Self {
        Self { name, install }
    }

    /// The program named by `FIRSTPATH_<NAME>`, such as `FIRSTPATH_YOSYS`, or the first on `PATH`.
    pub fn find(&self) -> Result<PathBuf> {
        let variable = format!("FIRSTPATH_{}", self.name.to_uppercase().replace('-', "_"));
        let chosen = env::var_os(&variable).filter(|value| !value.is_empty()).map(PathBuf::from);
        let wanted = chosen.as_deref().unwrap_or(Path::new(self.name));
        let folders = match wanted.components().count() {
            1 => env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect(),
            _ => vec![PathBuf::new()],
        };
        let runs = |path: &PathBuf| {
            path.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
        };
        let found = folders.iter().map(|folder| folder.join(wanted)).find(runs);
        found.and_then(|path| std::path::absolute(path).ok()).ok_or_else(|| match &chosen {
            Some(path) => Error::new(
                format!("{variable} is {}, which is not a program", path.display()),
                format!("correct or unset {variable}"),
            ),
            None => Error::new(
                format!("{} is not installed", self.name),
                format!("install it with `{}`", self.install),
            ),
        })
    }

    /// A command to give arguments to and then [`run`].
    pub fn command(&self) -> Result<Command> {
        self.find().map(Command::new)
    }

    /// Text that changes when the program is upgraded, for a cache key. It costs no run.
    pub fn identity(&self) -> Result<String> {
        let path = self.find()?;
        let path = path.canonicalize().unwrap_or(path);
        let stat = path.metadata().map_err(|error| Error::io(&path, "read", error))?;
        Ok(format!("{} {} {}", path.display(), stat.len(), stat.mtime()))
    }
}

/// How a program ended, and the last 64 MiB of each stream that it wrote.
#[derive(Debug)]
#[non_exhaustive]
pub struct Finished {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
    name: String,
}

impl Finished {
    /// Turns any exit but 0 into an error that quotes the program's last lines.
    pub fn checked(self) -> Result<Self> {
        if self.status.success() {
            return Ok(self);
        }
        let stream = if self.stderr.trim().is_empty() { &self.stdout } else { &self.stderr };
        let lines: Vec<&str> = stream.lines().collect();
        let tail = lines[lines.len().saturating_sub(15)..].join("\n");
        Err(Error::new(
            format!("{} failed ({})\n{tail}", self.name, self.status).trim_end(),
            format!("check what it reports, and that {} works and has enough memory", self.name),
        ))
    }
}

/// Runs `command` to its end with no input, then kills whatever it started and left.
/// `FIRSTPATH_TOOL_TIMEOUT`, in seconds, overrides `timeout`.
pub fn run(command: &mut Command, timeout: Duration) -> Result<Finished> {
    let timeout = timeout_override()?.unwrap_or(timeout);
    let program = PathBuf::from(command.get_program());
    let name = program.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let failed = |error| Error::io(&program, "run", error);
    // Files and not pipes, so that neither side can block the other.
    let stream =
        || tempfile::tempfile().map_err(|error| Error::io(&env::temp_dir(), "write in", error));
    let (stdout, stderr) = (stream()?, stream()?);
    command.stdin(Stdio::null());
    command.stdout(stdout.try_clone().map_err(failed)?).stderr(stderr.try_clone().map_err(failed)?);

    let mut group = Group::spawn(command).map_err(failed)?;
    let started = Instant::now();
    let status = loop {
        if let Some(status) = group.0.try_wait().map_err(failed)? {
            break status;
        }
        if started.elapsed() > timeout {
            return Err(Error::new(
                format!("{name} timed out after {} s and was stopped", timeout.as_secs_f64()),
                "to wait longer, set FIRSTPATH_TOOL_TIMEOUT to a number of seconds",
            ));
        }
        std::thread::sleep((started.elapsed() / 8).min(Duration::from_millis(25)));
    };
    drop(group);
    Ok(Finished {
        status,
        stdout: tail(stdout).map_err(failed)?,
        stderr: tail(stderr).map_err(failed)?,
        name,
    })
}

fn timeout_override() -> Result<Option<Duration>> {
    let Ok(text) = env::var("FIRSTPATH_TOOL_TIMEOUT") else { return Ok(None) };
    let seconds = input::number(&text).filter(|&seconds| seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).map(Some).ok_or_else(
        || Error::new("FIRSTPATH_TOOL_TIMEOUT is not a time", "set it to seconds, such as 600"),
    )
}

fn tail(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(64 << 20)))?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// A child that leads a process group, all of which is killed on drop and on Ctrl-C.
struct Group(Child);

impl Group {
    fn spawn(command: &mut Command) -> io::Result<Self> {
        command.process_group(0);
        #[cfg(target_os = "linux")]
        // SAFETY: prctl is safe to call between fork and exec. It covers our being killed outright.
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            });
        }
        let mut leftovers = interrupt::hold();
        let child = command.spawn()?;
        leftovers.process_groups.push(child.id());
        Ok(Self(child))
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let leader = self.0.id();
        interrupt::kill_group(leader);
        interrupt::hold().process_groups.retain(|&other| other != leader);
        let _ = self.0.wait();
    }
}
