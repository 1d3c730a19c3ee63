//! A program that answers in lines while it runs.

use std::env;
use std::fs::File;
use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::tool::{Group, tail, timeout_override};
use crate::error::{Error, Result};

/// It is killed when dropped, and on Ctrl-C.
pub(crate) struct Dialogue {
    group: Group,
    /// A socket and not a pipe, so that a read can time out.
    answers: BufReader<UnixStream>,
    stderr: File,
    /// The last line heard.
    line: String,
    timeout: Duration,
}

impl Dialogue {
    /// `timeout` is for each answer, and `FIRSTPATH_TOOL_TIMEOUT` overrides it.
    pub fn start(command: &mut Command, timeout: Duration) -> Result<Self> {
        let timeout = timeout_override()?.unwrap_or(timeout);
        let program = PathBuf::from(command.get_program());
        let failed = |error| Error::io(&program, "run", error);
        let stderr =
            tempfile::tempfile().map_err(|error| Error::io(&env::temp_dir(), "write in", error))?;
        let (answers, stdout) = UnixStream::pair().map_err(failed)?;
        answers.set_read_timeout(Some(timeout)).map_err(failed)?;
        command.stdin(Stdio::piped()).stdout(OwnedFd::from(stdout));
        let group = Group::spawn(command.stderr(stderr.try_clone().map_err(failed)?));
        // Our copy of its end would hide its exit.
        command.stdout(Stdio::null());
        let (group, answers) = (group.map_err(failed)?, BufReader::new(answers));
        Ok(Self { group, answers, stderr, line: String::new(), timeout })
    }

    /// Writes to its standard input.
    pub fn say(&mut self, bytes: &[u8]) -> Result<()> {
        let stdin = self.group.0.stdin.as_mut().expect("it was piped");
        stdin.write_all(bytes).map_err(|_| self.ended())
    }

    /// Its next line.
    pub fn hear(&mut self) -> Result<&str> {
        let mut bytes = Vec::new();
        match self.answers.read_until(b'\n', &mut bytes) {
            Ok(1..) => {
                self.line = String::from_utf8_lossy(bytes.trim_ascii_end()).into_owned();
                Ok(&self.line)
            }
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                let seconds = self.timeout.as_secs_f64();
                Err(Error::new(
                    format!("the simulation timed out after {seconds} s and was stopped"),
                    "to wait longer, set FIRSTPATH_TOOL_TIMEOUT to a number of seconds",
                ))
            }
            _ => Err(self.ended()),
        }
    }

    fn ended(&self) -> Error {
        let stderr = self.stderr.try_clone().and_then(tail).unwrap_or_default();
        let last_words = stderr.lines().next_back().unwrap_or(&self.line);
        let last_words = if last_words.starts_with('@') { "" } else { last_words };
        Error::new(
            format!("the simulation stopped before its last clock\n{last_words}").trim_end(),
            "look for a $finish or $stop in the Verilog, and check that there is enough memory",
        )
    }
}
