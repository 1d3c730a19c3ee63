//! Runs the `firstpath` binary as a user would.

// Each test binary uses its own part of this.
#![allow(dead_code)]

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A path in the repository.
pub fn repo(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A Python tool: the one that `make test` installed in `.venv`, or else the one on `PATH`.
pub fn venv(program: &str) -> PathBuf {
    Some(repo(".venv/bin").join(program)).filter(|path| path.exists()).unwrap_or(program.into())
}

/// Checks that a page of the manual is `current`. Under `make pins`, writes it instead.
#[track_caller]
pub fn assert_recorded(page: &str, current: &str) {
    if std::env::var_os("FIRSTPATH_REPIN").is_some() {
        fs::write(repo(page), current).unwrap();
    }
    let is_current = fs::read_to_string(repo(page)).unwrap() == current;
    assert!(is_current, "{page} is out of date: run `make pins ONLY=manual`");
}

/// The binary, with a cache under `target/` that all tests share.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_firstpath"));
    command.env("FIRSTPATH_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    command.env("NO_COLOR", "1");
    command
}

/// Runs the binary in the repository's root.
pub fn firstpath(args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
    Run::of(command().current_dir(repo("")).args(args))
}

/// A finished program. Its checks show both streams when they fail.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Runs any program. One that is missing fails the test.
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0)
    }

    /// Exit 2, with each of `words` on standard error.
    #[track_caller]
    pub fn refused(self, words: &[&str]) -> Self {
        for word in words {
            assert!(self.stderr.contains(word), "no {word:?} in:\n{}", self.stderr);
        }
        self.exits(2)
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

/// An empty folder that is removed after the test.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// Runs a command line that has no quoting in it.
    pub fn run(&self, line: &str) -> Run {
        self.firstpath(line.split_whitespace())
    }

    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The binary, set to run in this folder.
    pub fn command(&self) -> Command {
        let mut command = command();
        command.current_dir(self.0.path());
        command
    }

    /// Runs the binary in this folder.
    pub fn firstpath(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Run {
        Run::of(self.command().args(args))
    }
}
